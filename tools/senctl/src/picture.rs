// SPDX-License-Identifier: GPL-2.0

//! A captured frame as a picture.
//!
//! Each colour is scaled down from the places where it was really sampled, so the colours stay
//! in register. The filter is a Gaussian, which neither rings nor jags.

use anyhow::Result;

use crate::pixels::{Cell, Image, Size};

/// The filter's standard deviation, in pixels of the picture.
const SIGMA: f32 = 0.4;
/// Its least value, in pixels of the frame: it must bridge samples that are two apart.
const MIN_SIGMA: f32 = 1.0;

/// The share of white that the average of a well exposed picture has.
pub const MIDDLE_GREY: f32 = 0.18;

/// Rows of 8-bit sRGB.
pub struct Picture {
    rgb: Vec<u8>,
    size: Size,
}

impl Picture {
    /// Scales a frame down to `width`. With `balance`, a raw one is made grey on average.
    pub fn develop(image: &Image<'_>, width: usize, balance: bool) -> Self {
        let cells = image.cells();
        let width = width.clamp(1, 2 * cells.width);
        let height = ((cells.height * width + cells.width / 2) / cells.width).max(1);
        let size = Size { width, height };
        let pixels = scale(image, size);

        let average = |colour: usize| {
            pixels.iter().map(|rgb| f64::from(rgb[colour])).sum::<f64>() / pixels.len() as f64
        };
        let whites = [0, 1, 2].map(|colour| {
            if balance {
                (average(colour) as f32).max(1.0) / MIDDLE_GREY
            } else {
                image.white()
            }
        });
        let encode = |(value, white): (f32, f32)| {
            if image.is_raw() {
                srgb(value / white)
            } else {
                value.round() as u8
            }
        };
        let rgb = pixels
            .iter()
            .flat_map(|rgb| rgb.iter().copied().zip(whites).map(encode))
            .collect();
        Self { rgb, size }
    }

    /// Joins pictures in reading order, `across` of them in a row, on black.
    pub fn tile(tiles: &[Self], across: usize) -> Self {
        let most = |side: fn(&Self) -> usize| tiles.iter().map(side).max().unwrap_or(0);
        let (width, height) = (most(|tile| tile.size.width), most(|tile| tile.size.height));
        let size = Size {
            width: across * width,
            height: tiles.len().div_ceil(across) * height,
        };
        let mut rgb = vec![0; 3 * size.width * size.height];
        for (index, tile) in tiles.iter().enumerate() {
            for (y, row) in (index / across * height..).zip(tile.rgb.chunks(3 * tile.size.width)) {
                rgb[3 * (y * size.width + index % across * width)..][..row.len()]
                    .copy_from_slice(row);
            }
        }
        Self { rgb, size }
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        let (mut file, Size { width, height }) = (Vec::new(), self.size);
        let mut encoder = png::Encoder::new(&mut file, width.try_into()?, height.try_into()?);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.rgb)?;
        writer.finish()?;
        Ok(file)
    }
}

/// The weighted cells that make up one pixel of the picture, along one axis.
struct Taps {
    first: usize,
    /// For each cell, the weight of each of its colours.
    weights: Vec<Cell>,
}

impl Taps {
    /// The taps of all `pixels`, from `cells` whose colours lie `offsets` pixels into them.
    fn axis(cells: usize, offsets: [usize; 4], pixels: usize) -> Vec<Self> {
        let scale = (2 * cells) as f32 / pixels as f32;
        let sigma = (SIGMA * scale).max(MIN_SIGMA);
        let taps = |pixel: usize| {
            let centre = (pixel as f32 + 0.5) * scale;
            let first = ((centre - 3.0 * sigma) / 2.0).max(0.0) as usize;
            let last = (((centre + 3.0 * sigma) / 2.0) as usize).min(cells - 1);
            let weight = |at: usize| (-0.5 * ((at as f32 + 0.5 - centre) / sigma).powi(2)).exp();
            let mut weights: Vec<Cell> = (first..=last)
                .map(|cell| offsets.map(|offset| weight(2 * cell + offset)))
                .collect();
            for colour in 0..offsets.len() {
                let total: f32 = weights.iter().map(|cell| cell[colour]).sum();
                weights.iter_mut().for_each(|cell| cell[colour] /= total);
            }
            Self { first, weights }
        };
        (0..pixels).map(taps).collect()
    }

    fn apply(&self, cell_at: impl Fn(usize) -> Cell) -> Cell {
        let mut sum = Cell::default();
        for (index, weights) in (self.first..).zip(&self.weights) {
            for ((sum, value), weight) in sum.iter_mut().zip(cell_at(index)).zip(weights) {
                *sum += value * weight;
            }
        }
        sum
    }
}

/// Returns the red, green and blue of each pixel of the picture, in the frame's units.
fn scale(image: &Image<'_>, size: Size) -> Vec<[f32; 3]> {
    let cells = image.cells();
    let columns = Taps::axis(cells.width, image.sites().map(|(x, _)| x), size.width);
    let rows = Taps::axis(cells.height, image.sites().map(|(_, y)| y), size.height);

    let mut rgb = Vec::with_capacity(size.width * size.height);
    for row in &rows {
        let read = Vec::from_iter((0..row.weights.len()).map(|y| image.cell_row(row.first + y)));
        let line: Vec<Cell> = (0..cells.width)
            .map(|x| row.apply(|y| read[y - row.first][x]))
            .collect();
        for column in &columns {
            let [red, green, other_green, blue] = column.apply(|x| line[x]);
            rgb.push([red, (green + other_green) / 2.0, blue]);
        }
    }
    rgb
}

/// Returns the code of sRGB for a share of white.
pub fn srgb(light: f32) -> u8 {
    let value = match light.clamp(0.0, 1.0) {
        dark if dark <= 0.003_130_8 => 12.92 * dark,
        light => 1.055 * light.powf(1.0 / 2.4) - 0.055,
    };
    (255.0 * value).round() as u8
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pixels::{Format, Fourcc};

    const SMALL: Size = Size {
        width: 132,
        height: 99,
    };
    const ORDERS: [(&[u8; 4], [usize; 4]); 4] = [
        (b"BG10", [2, 1, 1, 0]),
        (b"GB10", [1, 2, 0, 1]),
        (b"BA10", [1, 0, 2, 1]),
        (b"RG10", [0, 1, 1, 2]),
    ];

    /// Samples `light`, which covers the unit square, through each colour filter in turn.
    fn shoot(light: impl Fn(f32, f32) -> [u16; 3], balance: bool) -> [Vec<u8>; 4] {
        ORDERS.map(|(fourcc, filter)| {
            let sample = |index: usize| {
                let (x, y) = (index % 400, index / 400);
                light((x as f32 + 0.5) / 400.0, (y as f32 + 0.5) / 300.0)[filter[y % 2 * 2 + x % 2]]
                    + 64
            };
            let data: Vec<_> = (0..400 * 300)
                .map(sample)
                .flat_map(u16::to_le_bytes)
                .collect();
            let format = Format::unpadded(Fourcc(*fourcc), "400x300".parse().unwrap()).unwrap();
            Picture::develop(
                &Image::new(&data, format, 64).unwrap(),
                SMALL.width,
                balance,
            )
            .rgb
        })
    }

    #[test]
    fn a_flat_colour_keeps_its_value_up_to_the_borders() {
        // 21.6 % of the light is the middle of the sRGB scale.
        for rgb in shoot(|_, _| [959, 207, 0], false) {
            assert_eq!(rgb, [255, 128, 0].repeat(SMALL.width * SMALL.height));
        }
    }

    #[test]
    fn balance_takes_out_a_cast() {
        for rgb in shoot(|_, _| [20, 50, 30], true) {
            assert_eq!(rgb, [118].repeat(3 * SMALL.width * SMALL.height));
        }
    }

    #[test]
    fn a_grey_edge_gets_no_coloured_fringe() {
        // Some four pixels wide, as behind a lens.
        let edge = |x: f32, y: f32| (450.0 + 350.0 * ((x + y - 0.9) * 150.0).tanh()) as u16;
        for rgb in shoot(|x, y| [edge(x, y); 3], false) {
            assert!(rgb.first() < rgb.last());
            let inner = rgb.chunks(3 * SMALL.width).skip(1).take(SMALL.height - 2);
            for pixel in inner.flat_map(|row| row[3..row.len() - 3].chunks(3)) {
                let spread = pixel.iter().max().unwrap() - pixel.iter().min().unwrap();
                assert!(spread <= 3, "{pixel:?}");
            }
        }
    }

    #[test]
    fn video_keeps_its_gamma() {
        let format = Format::unpadded(Fourcc(*b"BGR3"), SMALL).unwrap();
        let data = [200, 100, 50].repeat(SMALL.width * SMALL.height);
        let picture = Picture::develop(&Image::new(&data, format, 64).unwrap(), 66, true);
        assert_eq!(picture.rgb, [50, 100, 200].repeat(66 * 49));
    }

    #[test]
    fn a_mosaic_is_in_reading_order() {
        let tile = |(red, height)| Picture {
            rgb: vec![red; 3 * height],
            size: Size { width: 1, height },
        };
        let mosaic = Picture::tile(&[(10, 2), (20, 1), (30, 2)].map(tile), 2);
        let reds: Vec<u8> = mosaic.rgb.into_iter().step_by(3).collect();
        assert_eq!(reds, [10, 20, 10, 0, 30, 0, 30, 0]);
    }

    #[test]
    fn the_file_holds_the_picture() {
        let rgb: Vec<u8> = (0..=255).cycle().take(3 * 132 * 99).collect();
        let picture = Picture { rgb, size: SMALL };
        let mut reader = png::Decoder::new(std::io::Cursor::new(picture.png().unwrap()))
            .read_info()
            .unwrap();
        let mut decoded = vec![0; picture.rgb.len()];
        let info = reader.next_frame(&mut decoded).unwrap();
        assert_eq!((info.width, info.height, decoded), (132, 99, picture.rgb));
    }
}
