// SPDX-License-Identifier: GPL-2.0

//! A raw frame as a picture of the same size, by bilinear interpolation.
//!
//! Each sample is balanced and given the sRGB curve by a table, and the rest is done in bytes.

use std::{array, sync::LazyLock};

use super::yuv::{self, YuvFrame, LUMA};
use crate::{picture::srgb, pixels::Image};

/// A table has an entry for each code of 12 bits.
const CODES: usize = 4096;
/// The steps from black to white in which the curve is kept.
const STEPS: usize = 8192;

static CURVE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    (0..=STEPS)
        .map(|it| srgb(it as f32 / STEPS as f32))
        .collect()
});

type Lookup = [u8; CODES];

fn table(image: &Image<'_>, gain: f32) -> Lookup {
    let (curve, scale) = (&*CURVE, gain * STEPS as f32 / image.white());
    let black = f32::from(image.black());
    array::from_fn(|code| curve[(((code as f32 / 4.0 - black) * scale) as usize).min(STEPS)])
}

/// Fills `out` from `samples`, with the nearest pixel of the same colour added at each end.
fn encode(samples: &[u16], [even, odd]: [&Lookup; 2], out: &mut [u8]) {
    for (out, pair) in out[1..].chunks_exact_mut(2).zip(samples.chunks_exact(2)) {
        out[0] = even[usize::from(pair[0] >> 4)];
        out[1] = odd[usize::from(pair[1] >> 4)];
    }
    (out[0], out[samples.len() + 1]) = (out[2], out[samples.len() - 1]);
}

/// For each pixel of a row: the shares in its luma of itself, and of each neighbour beside it,
/// above or below it, and at its corners.
type Shares = [Vec<u16>; 4];

/// Returns those of a row whose even and odd pixels have `colours`, where the next row has
/// `others`.
fn shares(colours: [usize; 2], others: [usize; 2], width: usize) -> Shares {
    let of = |x: usize| match [
        colours[x % 2],
        colours[1 - x % 2],
        others[x % 2],
        others[1 - x % 2],
    ] {
        [1, 1, ..] => [LUMA.iter().sum(), 0, 0, 0],
        [1, beside, above, _] => [LUMA[1], LUMA[beside] / 2, LUMA[above] / 2, 0],
        [own, _, _, corner] => [LUMA[own], LUMA[1] / 4, LUMA[1] / 4, LUMA[corner] / 4],
    };
    array::from_fn(|kind| (0..width).map(|x| of(x)[kind]).collect())
}

fn luma(rows: [&[u8]; 3], shares: &Shares, out: &mut [u8]) {
    let width = out.len();
    let [above, own, below] = rows.map(|row| [&row[..width], &row[1..=width], &row[2..width + 2]]);
    let shares = shares.each_ref().map(|it| &it[..width]);
    for (x, out) in out.iter_mut().enumerate() {
        let sides = |row: [&[u8]; 3]| u16::from(row[0][x]) + u16::from(row[2][x]);
        let middle = |row: [&[u8]; 3]| u16::from(row[1][x]);
        *out = yuv::luma(
            shares[0][x] * middle(own)
                + shares[1][x] * sides(own)
                + shares[2][x] * (middle(above) + middle(below))
                + shares[3][x] * (sides(above) + sides(below)),
        );
    }
}

/// Fills `out` with one colour at the centre of each cell, from its own row and its row in the
/// nearest other cell.
fn centre(near: &[u8], far: &[u8], column: usize, out: &mut [u8]) {
    // With the added pixel, a row's pairs are of the cell's first column and the one before it.
    fn pairs(row: &[u8], column: usize) -> impl Iterator<Item = u16> + '_ {
        let both = row.chunks_exact(2).zip(row[2..].chunks_exact(2));
        both.map(move |(left, right)| match column {
            0 => 3 * u16::from(left[1]) + u16::from(right[1]),
            _ => 3 * u16::from(right[0]) + u16::from(left[0]),
        })
    }
    for (out, (near, far)) in out
        .iter_mut()
        .zip(pairs(near, column).zip(pairs(far, column)))
    {
        *out = ((3 * near + far + 8) / 16) as u8;
    }
}

/// Makes `picture` of a raw frame, with these gains for red, green and blue.
pub fn demosaic(image: &Image<'_>, gains: [f32; 3], picture: &mut YuvFrame) {
    let (width, height, sites) = (picture.size.width, picture.size.height, image.sites());
    let mut colours = [[1; 2]; 2];
    if image.is_bayer() {
        colours[sites[0].1][sites[0].0] = 0;
        colours[sites[3].1][sites[3].0] = 2;
    }
    let tables = gains.map(|gain| table(image, gain));
    let shares = [0, 1].map(|y| shares(colours[y], colours[1 - y], width));
    let mut samples = vec![0; width];
    let mut read = |y: usize, out: &mut Vec<u8>| {
        image.samples(y, &mut samples);
        encode(&samples, colours[y % 2].map(|it| &tables[it]), out);
    };

    // The rows from the one above a cell to the one below it.
    let mut rows = [(); 4].map(|()| vec![0; width + 2]);
    let (mut centres, mut green) = ([(); 3].map(|()| vec![0; width / 2]), vec![0; width / 2]);
    read(1, &mut rows[2]);
    read(0, &mut rows[3]);
    for (row, (lumas, chromas)) in picture.row_pairs().enumerate() {
        rows.rotate_left(2);
        read(2 * row + 1, &mut rows[2]);
        read((2 * row + 2).min(height - 2), &mut rows[3]);
        for (y, out) in lumas.into_iter().enumerate() {
            luma([&rows[y], &rows[y + 1], &rows[y + 2]], &shares[y], out);
        }
        if image.is_bayer() {
            let [red, first_green, blue] = &mut centres;
            for ((x, y), out) in sites.into_iter().zip([red, first_green, &mut green, blue]) {
                centre(&rows[1 + y], &rows[3 - 3 * y], x, out);
            }
            centres[1]
                .iter_mut()
                .zip(&green)
                .for_each(|(out, &it)| *out = (u16::from(*out) + u16::from(it)).div_ceil(2) as u8);
            yuv::chroma(&centres, chromas);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pixels::Format;

    const ORDERS: [(&str, [usize; 4]); 4] = [
        ("BG10", [2, 1, 1, 0]),
        ("GB10", [1, 2, 0, 1]),
        ("BA10", [1, 0, 2, 1]),
        ("RG10", [0, 1, 1, 2]),
    ];

    /// Returns the planes of 40x40 pixels of `light`.
    fn shoot(
        (fourcc, filter): (&str, [usize; 4]),
        gains: [f32; 3],
        light: impl Fn(usize, usize) -> [u16; 3],
    ) -> [Vec<u8>; 3] {
        let sample = |at: usize| light(at % 40, at / 40)[filter[at / 40 % 2 * 2 + at % 2]] + 64;
        let data = Vec::from_iter((0..1600).map(sample).flat_map(u16::to_le_bytes));
        let format = Format::unpadded(fourcc.parse().unwrap(), "40x40".parse().unwrap()).unwrap();
        let mut picture = YuvFrame::new(format.size);
        demosaic(&Image::new(&data, format, 64).unwrap(), gains, &mut picture);
        [6..1606, 1606..2006, 2006..2406].map(|it| picture.bytes()[it].to_vec())
    }

    #[test]
    fn a_flat_colour_has_its_codes_up_to_the_borders() {
        for order in ORDERS {
            // 21.6 % of the light is the middle of the sRGB scale.
            for (light, gains, [y, u, v]) in [
                ([0, 0, 959], [1.0; 3], [32, 240, 118]),
                ([104, 208, 52], [2.0, 1.0, 4.0], [126, 128, 128]),
            ] {
                assert_eq!(
                    shoot(order, gains, |_, _| light),
                    [vec![y; 1600], vec![u; 400], vec![v; 400]],
                    "{order:?}"
                );
            }
        }
    }

    #[test]
    fn a_grey_slope_gets_no_colour() {
        for order in ORDERS {
            let [luma, u, v] = shoot(order, [1.0; 3], |x, y| [(100 + 14 * x + 7 * y) as u16; 3]);
            assert!(luma[800..840].is_sorted() && luma[839] - luma[800] > 70);
            let inner = |plane: &[u8]| {
                Vec::from_iter(
                    plane
                        .chunks(20)
                        .skip(1)
                        .take(18)
                        .flat_map(|it| it[1..19].to_vec()),
                )
            };
            assert_eq!([inner(&u), inner(&v)], [[128; 324]; 2], "{order:?}");
        }
    }

    #[test]
    fn a_frame_without_filters_keeps_every_pixel() {
        let [luma, u, _] = shoot(("Y10 ", [0; 4]), [1.0; 3], |x, _| [959 * (x as u16 % 2); 3]);
        assert_eq!((luma, u), ([16, 235].repeat(800), vec![128; 400]));
    }
}
