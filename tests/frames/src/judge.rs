// SPDX-License-Identifier: GPL-2.0

//! Names the colours of the four corner patches of the board's scene.

use std::{array, fmt};

use senctl::pixels::{Cell, Image};

/// The patches' centres in thousandths of the width and height, in reading order.
const CENTRES: [(usize, usize); 4] = [(150, 150), (850, 150), (150, 850), (850, 850)];
/// Each patch is probed on a square grid of this many cells a side...
const PROBES: usize = 4;
/// ...this many thousandths apart, which stays inside the patch under a slight crop.
const PROBE_PITCH: usize = 10;
/// Codes by which rounding alone can move a value.
const ROUNDING: f32 = 2.0;
/// The fraction by which two values may differ and still count as equal.
const EQUAL_WITHIN: f32 = 0.05;
/// How many times stronger than both others a primary colour must be.
const DOMINANCE: f32 = 2.0;

/// The verdict on a patch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Colour {
    Red,
    Green,
    Blue,
    Grey,
    Black,
    /// A mixed colour, an uneven patch, or codes that the format does not allow.
    Other,
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Red => "red",
            Self::Green => "green",
            Self::Blue => "blue",
            Self::Grey => "grey",
            Self::Black => "black",
            Self::Other => "other",
        })
    }
}

/// What a frame shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Verdict {
    /// Top left, top right, bottom left and bottom right.
    pub corners: [Colour; 4],
    /// The mean above black of the grey patch, or 0 if there is none.
    ///
    /// Overexposure bleaches the other patches too, so the last grey corner counts.
    pub level: f32,
    /// Whether the grey patch is saturated, so that more light would not raise `level`.
    pub clipped: bool,
    /// Which way the eight colour bars run, if the frame has those instead of the scene.
    pub bars: Option<&'static str>,
}

/// Judges `image` from a few dozen of its cells.
pub fn judge(image: &Image<'_>) -> Verdict {
    let patches = CENTRES.map(|centre| patch(image, centre));
    let corners = patches.map(|patch| patch.map_or(Colour::Other, colour));
    let grey = patches
        .into_iter()
        .flatten()
        .rfind(|&patch| colour(patch) == Colour::Grey)
        .unwrap_or_default();
    Verdict {
        corners,
        level: grey.iter().sum::<f32>() / grey.len() as f32,
        clipped: grey.contains(&image.white()),
        bars: (!corners.contains(&Colour::Grey))
            .then(|| bars(image))
            .flatten(),
    }
}

/// Looks for the bars from white to black, by the channels that are lit in the middle of each.
fn bars(image: &Image<'_>) -> Option<&'static str> {
    const LIT: [u8; 8] = [0b111, 0b110, 0b011, 0b010, 0b101, 0b100, 0b001, 0b000];

    let size = image.cells();
    let lit = |x, y| {
        let [red, green, _, blue] = image
            .cell(x, y)
            .map(|it| u8::from(it > image.white() / 2.0));
        (red << 2) | (green << 1) | blue
    };
    let middle = |bar: usize, cells: usize| (2 * bar + 1) * cells / (2 * LIT.len());
    let across = array::from_fn(|bar| lit(middle(bar, size.width), size.height / 2));
    let down = array::from_fn(|bar| lit(size.width / 2, middle(bar, size.height)));
    let found = [(across, "upright"), (down, "lying")]
        .into_iter()
        .find(|it| it.0 == LIT);
    found.map(|(_, name)| name)
}

/// Returns the mean of the patch around `centre`, if it is flat and its codes are valid.
fn patch(image: &Image<'_>, centre: (usize, usize)) -> Option<Cell> {
    let size = image.cells();
    let place = |centre: usize, probe: usize, cells: usize| {
        (centre + probe * PROBE_PITCH - (PROBES - 1) * PROBE_PITCH / 2) * cells / 1000
    };
    let probes: [Cell; PROBES * PROBES] = array::from_fn(|i| {
        image.cell(
            place(centre.0, i % PROBES, size.width),
            place(centre.1, i / PROBES, size.height),
        )
    });
    let mean: Cell =
        array::from_fn(|i| probes.iter().map(|cell| cell[i]).sum::<f32>() / probes.len() as f32);
    probes
        .iter()
        .flat_map(|cell| cell.iter().zip(mean))
        .all(|(&value, mean)| value <= image.white() && equal(value, mean))
        .then_some(mean)
}

fn equal(a: f32, b: f32) -> bool {
    (a - b).abs() <= ROUNDING.max(EQUAL_WITHIN * a.max(b))
}

fn colour(cell: Cell) -> Colour {
    let [red, green, other_green, blue] = cell;
    let dominates = |this: f32, a: f32, b: f32| this >= DOMINANCE * a.max(b).max(ROUNDING);
    if cell.iter().all(|value| value.abs() <= ROUNDING) {
        Colour::Black
    } else if cell.iter().any(|&value| value < -ROUNDING) || !equal(green, other_green) {
        Colour::Other
    } else if dominates(red, green, blue) {
        Colour::Red
    } else if dominates(green, red, blue) {
        Colour::Green
    } else if dominates(blue, red, green) {
        Colour::Blue
    } else if equal(red, green) && equal(green, blue) && equal(blue, red) {
        Colour::Grey
    } else {
        Colour::Other
    }
}

#[cfg(test)]
mod tests {
    use super::{Colour::*, *};
    use crate::synthetic::{capture, scene, view, ORDERS};

    #[test]
    fn the_scene_is_recognised_in_every_order() {
        for (fourcc, order) in ORDERS {
            let verdict = judge(&view(&capture(order, scene), fourcc));
            assert_eq!(verdict.corners, [Red, Green, Blue, Grey], "{order}");
            assert_eq!((verdict.level, verdict.clipped), (200.0, false));
        }
    }

    #[test]
    fn flips_move_the_patches_and_keep_the_level() {
        for (fourcc, order) in ORDERS {
            let mirrored = judge(&view(&capture(order, |x, y| scene(1.0 - x, y)), fourcc));
            assert_eq!(mirrored.corners, [Green, Red, Grey, Blue]);
            let flipped = judge(&view(&capture(order, |x, y| scene(x, 1.0 - y)), fourcc));
            assert_eq!(flipped.corners, [Blue, Grey, Red, Green]);
            assert_eq!((mirrored.level, flipped.level), (200.0, 200.0));
        }
    }

    #[test]
    fn a_wrong_order_looks_like_no_orientation_of_the_scene() {
        let orientations = [
            [Red, Green, Blue, Grey],
            [Green, Red, Grey, Blue],
            [Blue, Grey, Red, Green],
            [Grey, Blue, Green, Red],
        ];
        for (true_fourcc, order) in ORDERS {
            let data = capture(order, scene);
            for (fourcc, _) in ORDERS.into_iter().filter(|&(f, _)| f != true_fourcc) {
                let corners = judge(&view(&data, fourcc)).corners;
                assert!(!orientations.contains(&corners), "{order} as {fourcc}");
                assert_ne!(corners[0], Red, "{order} as {fourcc}");
            }
        }
    }

    #[test]
    fn the_level_follows_the_light_until_it_clips() {
        let lit = |gain: u16| {
            let data = capture("RGGB", |x, y| scene(x, y).map(|v| (v * gain).min(959)));
            let verdict = judge(&view(&data, "RG10"));
            (verdict.level, verdict.clipped)
        };
        assert_eq!(lit(0), (0.0, false));
        assert_eq!(lit(2), (400.0, false));
        assert_eq!(lit(5), (959.0, true));
    }

    #[test]
    fn doubtful_patches_get_no_colour() {
        let corners = |data: &[u8]| judge(&view(data, "RG10")).corners;
        let flat = |rgb: [u16; 3]| corners(&capture("RGGB", |_, _| rgb));
        assert_eq!(flat([0, 1, 0]), [Black; 4]);
        assert_eq!(flat([400, 400, 40]), [Other; 4], "yellow");
        assert_eq!(flat([400, 250, 250]), [Other; 4], "pink");
        assert_eq!(flat([200, 200, 170]), [Other; 4], "tinted grey");
        assert_eq!(flat([4000; 3]), [Other; 4], "more than ten bits");

        let mut data = capture("RGGB", |x, _| [(x * 100.0) as u16 % 2 * 400; 3]);
        assert_eq!(corners(&data), [Other; 4], "stripes");
        data.fill(0);
        assert_eq!(corners(&data), [Other; 4], "a buffer that was never filled");
    }
}
