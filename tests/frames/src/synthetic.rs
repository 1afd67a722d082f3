// SPDX-License-Identifier: GPL-2.0

//! Frames for the unit tests.

use std::time::Duration;

use senctl::pixels::{Format, Fourcc, Image, Size};

use crate::{
    camera::Shot,
    judge::{Colour, Verdict},
};

pub const SIZE: Size = Size {
    width: 400,
    height: 300,
};
const BLACK: u16 = 64;

/// Each format code, with its filter colours in reading order.
pub const ORDERS: [(&str, &str); 4] = [
    ("BG10", "BGGR"),
    ("GB10", "GBRG"),
    ("BA10", "GRBG"),
    ("RG10", "RGGB"),
];

/// The light at a point of the unit square: the smallest patches allowed, on yellow.
pub fn scene(x: f32, y: f32) -> [u16; 3] {
    let near = |cx: f32, cy: f32| (x - cx).abs() <= 0.06 && (y - cy).abs() <= 0.06;
    [
        (near(0.15, 0.15), [300, 30, 20]),
        (near(0.85, 0.15), [30, 300, 40]),
        (near(0.15, 0.85), [20, 40, 300]),
        (near(0.85, 0.85), [200, 200, 200]),
    ]
    .into_iter()
    .find_map(|(inside, rgb)| inside.then_some(rgb))
    .unwrap_or([150, 150, 10])
}

/// Samples `light` through the colour filter `order`.
pub fn capture(order: &str, light: impl Fn(f32, f32) -> [u16; 3]) -> Vec<u8> {
    let mut data = Vec::new();
    for y in 0..SIZE.height {
        for x in 0..SIZE.width {
            let filter = order.as_bytes()[y % 2 * 2 + x % 2];
            let channel = b"RGB".iter().position(|&c| c == filter).unwrap();
            let rgb = light(
                (x as f32 + 0.5) / SIZE.width as f32,
                (y as f32 + 0.5) / SIZE.height as f32,
            );
            data.extend((BLACK + rgb[channel]).to_le_bytes());
        }
    }
    data
}

/// Reads a result of [`capture`] as `fourcc`.
pub fn view<'a>(data: &'a [u8], fourcc: &str) -> Image<'a> {
    Image::new(
        data,
        Format::unpadded(fourcc.parse().unwrap(), SIZE).unwrap(),
        BLACK,
    )
    .unwrap()
}

/// A whole frame of the upright scene, whose grey patch is at `level`.
pub fn shot(sequence: u32, time_us: u64, level: f32) -> Shot {
    Shot {
        sequence,
        time: Duration::from_micros(time_us),
        whole: true,
        format: Format::unpadded(Fourcc(*b"BA10"), SIZE).unwrap(),
        centre: None,
        verdict: Verdict {
            corners: [Colour::Red, Colour::Green, Colour::Blue, Colour::Grey],
            level,
            clipped: false,
            bars: None,
        },
    }
}
