// SPDX-License-Identifier: GPL-2.0

//! `frames png`: a captured frame as a picture, with its brightness and colours left as they are.
//!
//! Each colour is scaled down from the places where it was really sampled, so the colours stay
//! in register. The filter is a Gaussian, which neither rings nor jags.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{ensure, Context, Result};

use crate::pixels::{Cell, Format, Fourcc, Image, Size};

/// The filter's standard deviation, in pixels of the picture.
const SIGMA: f32 = 0.4;
/// Its least value, in pixels of the frame: it must bridge samples that are two apart.
const MIN_SIGMA: f32 = 1.0;

#[derive(clap::Args)]
pub struct Args {
    /// Size of the frame
    #[arg(long, value_name = "WxH")]
    size: Size,
    /// Its V4L2 pixel format
    #[arg(long)]
    fourcc: Fourcc,
    /// Code of a pixel that sees no light
    #[arg(long, default_value_t = 64)]
    black: u16,
    /// Width of the picture, if the frame is that wide
    #[arg(long, default_value_t = 896, value_parser = clap::value_parser!(u16).range(1..))]
    width: u16,
    /// Tile four frames two by two, in reading order
    #[arg(long)]
    mosaic: bool,
    /// File that holds one frame, or four such files
    #[arg(required = true)]
    inputs: Vec<PathBuf>,
    /// PNG file to write
    output: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let across = if args.mosaic { 2 } else { 1 };
    ensure!(
        args.inputs.len() == across * across,
        "expected one frame, or four with --mosaic"
    );
    let format = Format::unpadded(args.fourcc, args.size)?;
    let width = args
        .size
        .width
        .min(usize::from(args.width).div_ceil(across));
    let height = (args.size.height * width + args.size.width / 2) / args.size.width.max(1);
    let size = Size {
        width,
        height: height.max(1),
    };

    let mut tiles = Vec::new();
    for input in &args.inputs {
        let data = read(input, format)?;
        tiles.push(develop(&Image::new(&data, format, args.black)?, size));
    }
    let whole = Size {
        width: across * size.width,
        height: across * size.height,
    };
    let png = encode(&tile(&tiles, size, across), whole)?;
    let output = args.output.display();
    fs::write(&args.output, png).with_context(|| format!("cannot write {output}"))
}

fn read(path: &Path, format: Format) -> Result<Vec<u8>> {
    let name = path.display();
    let data = fs::read(path).with_context(|| format!("cannot read {name}"))?;
    ensure!(
        data.len() == format.bytes(),
        "{name} has {} bytes, but a {} frame has {}",
        data.len(),
        format.size,
        format.bytes()
    );
    Ok(data)
}

/// Joins pictures of one size, `across` of them side by side.
fn tile(tiles: &[Vec<u8>], size: Size, across: usize) -> Vec<u8> {
    let stride = 3 * size.width;
    let mut rgb = Vec::new();
    for neighbours in tiles.chunks(across) {
        for row in 0..size.height {
            for tile in neighbours {
                rgb.extend(&tile[row * stride..][..stride]);
            }
        }
    }
    rgb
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

/// Returns the rows of the picture as 8-bit sRGB.
fn develop(image: &Image<'_>, size: Size) -> Vec<u8> {
    let cells = image.cells();
    let columns = Taps::axis(cells.width, image.sites().map(|(x, _)| x), size.width);
    let rows = Taps::axis(cells.height, image.sites().map(|(_, y)| y), size.height);

    let mut rgb = Vec::with_capacity(3 * size.width * size.height);
    for row in &rows {
        let line: Vec<Cell> = (0..cells.width)
            .map(|x| row.apply(|y| image.cell(x, y)))
            .collect();
        for column in &columns {
            let [red, green, other_green, blue] = column.apply(|x| line[x]);
            let values = [red, (green + other_green) / 2.0, blue];
            rgb.extend(values.map(|value| match image.is_raw() {
                true => srgb(value / image.white()),
                false => value.round() as u8,
            }));
        }
    }
    rgb
}

fn srgb(light: f32) -> u8 {
    let value = match light.clamp(0.0, 1.0) {
        dark if dark <= 0.003_130_8 => 12.92 * dark,
        light => 1.055 * light.powf(1.0 / 2.4) - 0.055,
    };
    (255.0 * value).round() as u8
}

fn encode(rgb: &[u8], size: Size) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, size.width.try_into()?, size.height.try_into()?);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(rgb)?;
    writer.finish()?;
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synthetic::{capture, view, ORDERS};

    const SMALL: Size = Size {
        width: 132,
        height: 99,
    };

    #[test]
    fn a_flat_colour_keeps_its_value_up_to_the_borders() {
        for (fourcc, order) in ORDERS {
            // 21.6 % of the light is the middle of the sRGB scale.
            let data = capture(order, |_, _| [959, 207, 0]);
            let rgb = develop(&view(&data, fourcc), SMALL);
            assert_eq!(rgb, [255, 128, 0].repeat(SMALL.width * SMALL.height));
        }
    }

    #[test]
    fn a_grey_edge_gets_no_coloured_fringe() {
        for (fourcc, order) in ORDERS {
            // Some four pixels wide, as behind a lens.
            let edge = |x: f32, y: f32| (450.0 + 350.0 * ((x + y - 0.9) * 150.0).tanh()) as u16;
            let data = capture(order, |x, y| [edge(x, y); 3]);
            let rgb = develop(&view(&data, fourcc), SMALL);
            assert!(rgb.first() < rgb.last());
            let inner = rgb.chunks(3 * SMALL.width).skip(1).take(SMALL.height - 2);
            for pixel in inner.flat_map(|row| row[3..row.len() - 3].chunks(3)) {
                let spread = pixel.iter().max().unwrap() - pixel.iter().min().unwrap();
                assert!(spread <= 3, "{order}: {pixel:?}");
            }
        }
    }

    #[test]
    fn video_keeps_its_gamma() {
        let format = Format::unpadded(Fourcc(*b"BGR3"), SMALL).unwrap();
        let data = [200, 100, 50].repeat(SMALL.width * SMALL.height);
        let rgb = develop(&Image::new(&data, format, 64).unwrap(), SMALL);
        assert_eq!(rgb, [50, 100, 200].repeat(SMALL.width * SMALL.height));
    }

    #[test]
    fn a_mosaic_is_in_reading_order() {
        let size = Size {
            width: 1,
            height: 2,
        };
        let tiles = [10, 20, 30, 40].map(|top| [[top; 3], [top + 1; 3]].concat());
        let reds: Vec<u8> = tile(&tiles, size, 2).into_iter().step_by(3).collect();
        assert_eq!(reds, [10, 20, 11, 21, 30, 40, 31, 41]);
    }

    #[test]
    fn the_file_holds_the_picture() {
        let rgb: Vec<u8> = (0..=255).cycle().take(3 * 132 * 99).collect();
        let file = std::io::Cursor::new(encode(&rgb, SMALL).unwrap());
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut decoded = vec![0; rgb.len()];
        let info = reader.next_frame(&mut decoded).unwrap();
        assert_eq!((info.width, info.height, decoded), (132, 99, rgb));
    }
}
