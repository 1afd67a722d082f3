// SPDX-License-Identifier: GPL-2.0

//! Whether each flip turns the picture, and leaves the Bayer order as the module says.

use anyhow::Result;

use super::{
    brightness::Scene,
    meter::{Meter, Patches, GRID},
    verdicts::Verdicts,
};
use crate::v4l2::uapi::{V4L2_CID_EXPOSURE, V4L2_CID_HFLIP, V4L2_CID_VFLIP};

/// By how much the best explanation of a picture has to beat the others.
const CLEARLY: f64 = 2.0;

/// Returns the mean difference of two frames, if the second is turned by the bits of `turn`, and
/// its colours have moved by those of `moved`. Bit 0 is across, and bit 1 down.
fn distance(plain: &Patches, other: &Patches, turn: usize, moved: usize) -> f64 {
    let side = |axis: usize, at: usize| {
        if (turn >> axis) & 1 == 1 {
            GRID[axis] - 1 - at
        } else {
            at
        }
    };
    let apart = |(place, cell): (usize, &[f32; 4])| {
        let other = other.cells[side(1, place / GRID[0]) * GRID[0] + side(0, place % GRID[0])];
        (0..4)
            .map(|colour| f64::from((cell[colour] - other[colour ^ moved]).abs()))
            .sum::<f64>()
    };
    // The one keeps two pictures without any noise from seeming infinitely alike.
    1.0 + plain.cells.iter().enumerate().map(apart).sum::<f64>() / (4 * plain.cells.len()) as f64
}

pub fn check(meter: &mut Meter, scene: &Scene, verdicts: &mut Verdicts) -> Result<()> {
    meter.set(V4L2_CID_EXPOSURE, scene.lines)?;
    let plain = meter.settled()?;
    let flips = [
        (V4L2_CID_HFLIP, 1, ["mirror", "mirror.moves_order"]),
        (V4L2_CID_VFLIP, 2, ["flip", "flip.moves_order"]),
    ];
    for (id, own, [key, order_key]) in flips {
        if !meter.has(id) {
            continue;
        }
        let flipped = meter.restart(Some(id))?;
        let mut all = Vec::from_iter(
            (0..16).map(|it| (distance(&plain, &flipped, it / 4, it % 4), it / 4, it % 4)),
        );
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (least, turn, moved) = all[0];
        let is_rival = |it: &&(f64, usize, usize)| it.0 < CLEARLY * least;
        let mut rivals = all.iter().filter(is_rival);
        match (turn, moved) {
            _ if rivals.clone().any(|it| it.1 != turn) => {
                verdicts.unknown(key, "the scene looks too much the same when it is turned")
            }
            (0, _) => verdicts.wrong(key, "it does not turn the picture: check register and mask"),
            _ if turn != own => verdicts.wrong(
                key,
                "it turns the picture in the other direction: check register and mask",
            ),
            _ if rivals.any(|it| it.2 != moved) => verdicts.unknown(
                order_key,
                "the picture turns, but the scene has too little colour",
            ),
            (_, 0) => verdicts.ok(key, "it turns the picture, and the colours stay"),
            _ => verdicts.wrong(
                order_key,
                "the picture turns, but its colours change: the other value would fit",
            ),
        }
    }
    verdicts.unknown(
        "mode.format",
        "no scene shows which colour is red, nor which way is up: look at 'senctl snap'",
    );
    Ok(())
}
