// SPDX-License-Identifier: GPL-2.0

//! The brightness of a raw frame, and the gains that balance its colours.

use crate::pixels::Image;

/// The columns and rows of cells that are read.
const GRID: [usize; 2] = [32, 24];
/// A cell above this share of white may have lost a colour.
const SATURATED: f32 = 0.95;
/// Below this share of white, noise decides a colour.
const DARK: f32 = 0.01;
/// The most by which one colour is raised above another.
const MAX_GAIN: f32 = 4.0;
/// The power of the mean that is made grey. A high one favours bright cells, which are likelier to
/// be white.
const POWER: i32 = 6;
/// In each round, a cell counts as grey if its balanced colours are within this factor.
const NEARLY_GREY: [f32; 3] = [1.5, 1.2, 1.1];
/// Fewer cells than this decide nothing.
const FEW: usize = 8;
/// The share of the way to a new balance that one frame goes.
const SPEED: f32 = 0.25;

#[derive(Clone, Copy)]
pub struct Light {
    /// The mean of the balanced colours, as a share of white.
    pub level: f32,
    /// For red, green and blue. None is below 1, so that what is saturated stays white.
    pub gains: [f32; 3],
}

fn most(colours: [f32; 3]) -> f32 {
    colours.into_iter().fold(0.0, f32::max)
}

fn balanced(colours: [f32; 3], gains: [f32; 3]) -> [f32; 3] {
    [0, 1, 2].map(|it| colours[it] * gains[it])
}

/// Returns the gains that make the mean of `cells` grey, unless they are too few or too dark.
fn grey_world<'a>(cells: impl Iterator<Item = &'a [f32; 3]>) -> Option<[f32; 3]> {
    let add = |(sums, count): ([f32; 3], usize), cell: &[f32; 3]| {
        (
            [0, 1, 2].map(|it| sums[it] + cell[it].powi(POWER)),
            count + 1,
        )
    };
    let (sums, count) = cells.fold(([0.0; 3], 0), add);
    let means = sums.map(|it| (it / count as f32).powf(1.0 / POWER as f32));
    (count >= FEW && most(means) > DARK)
        .then(|| means.map(|it| most(means) / it.max(most(means) / MAX_GAIN)))
}

impl Light {
    /// Measures a frame. The balance moves on from that of the frame `before`.
    pub fn measure(image: &Image<'_>, before: Option<Self>) -> Self {
        let size = image.cells();
        let along = |index: usize, count: usize, side: usize| (2 * index + 1) * side / (2 * count);
        let read = |at: usize| {
            let cell = image.cell(
                along(at % GRID[0], GRID[0], size.width),
                along(at / GRID[0], GRID[1], size.height),
            );
            [cell[0], (cell[1] + cell[2]) / 2.0, cell[3]].map(|it| it / image.white())
        };
        let cells = Vec::from_iter((0..GRID[0] * GRID[1]).map(read));
        let usable = || cells.iter().filter(|&&it| most(it) < SATURATED);

        // The mean is a first guess. What is nearly grey under it corrects for the scene's own
        // colours.
        let refine = |guess: [f32; 3], factor: f32| {
            let is_grey = |cell: &&[f32; 3]| {
                let colours = balanced(**cell, guess);
                colours.iter().all(|&it| it * factor >= most(colours))
            };
            grey_world(usable().filter(is_grey)).unwrap_or(guess)
        };
        let wanted = grey_world(usable()).map(|first| NEARLY_GREY.into_iter().fold(first, refine));
        let gains = match (before, wanted) {
            (Some(old), Some(new)) => {
                [0, 1, 2].map(|it| old.gains[it] + SPEED * (new[it] - old.gains[it]))
            }
            (old, new) => new.or(old.map(|it| it.gains)).unwrap_or([1.0; 3]),
        };
        let sum: f32 = cells
            .iter()
            .flat_map(|&it| balanced(it, gains))
            .map(|it| it.min(1.0))
            .sum();
        Self {
            level: sum / (3 * cells.len()) as f32,
            gains,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pixels::Format;

    fn gains(left: [u8; 3], right: [u8; 3]) -> [f32; 3] {
        let sample = |at: usize| (if at % 64 < 52 { left } else { right })[at % 2 + at / 64 % 2];
        let data = Vec::from_iter((0..64 * 48).map(sample));
        let format = Format::unpadded("RGGB".parse().unwrap(), "64x48".parse().unwrap()).unwrap();
        let gains = Light::measure(&Image::new(&data, format, 0).unwrap(), None).gains;
        gains.map(|it| (it * 100.0).round() / 100.0)
    }

    #[test]
    fn a_cast_is_taken_out_whatever_is_beside_the_grey() {
        for right in [[50, 100, 40], [255; 3], [60, 20, 10]] {
            assert_eq!(gains([50, 100, 40], right), [2.0, 1.0, 2.5], "{right:?}");
        }
    }

    #[test]
    fn darkness_and_a_pure_colour_keep_the_gains_in_bounds() {
        assert_eq!(gains([0; 3], [0; 3]), [1.0; 3]);
        assert_eq!(gains([0, 200, 0], [0, 200, 0]), [4.0, 1.0, 4.0]);
    }
}
