// SPDX-License-Identifier: GPL-2.0

//! Pixel formats: the only module that knows how colours are laid out in bytes.

use std::{fmt, str::FromStr};

use anyhow::{bail, ensure, Context, Error, Result};

/// The largest code of a 10-bit sample.
const FULL_SCALE: u16 = 1023;
const BYTES_PER_PIXEL: usize = 2;

/// A V4L2 pixel format code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fourcc(pub [u8; 4]);

impl FromStr for Fourcc {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let code = text.as_bytes().try_into().ok();
        code.map(Self).context("expected four characters")
    }
}

impl fmt::Display for Fourcc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.escape_ascii().fmt(f)
    }
}

/// The width and height of a frame, in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub width: usize,
    pub height: usize,
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (width, height) = text.split_once('x').context("expected WIDTHxHEIGHT")?;
        Ok(Self {
            width: width.parse::<u16>()?.into(),
            height: height.parse::<u16>()?.into(),
        })
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

/// How a frame is stored.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub fourcc: Fourcc,
    pub size: Size,
    /// Bytes from the start of one row to the start of the next.
    pub stride: usize,
}

impl Format {
    /// The format whose rows have no padding.
    pub fn unpadded(fourcc: Fourcc, size: Size) -> Self {
        Self {
            fourcc,
            size,
            stride: size.width * BYTES_PER_PIXEL,
        }
    }

    /// The length of one frame.
    pub fn bytes(&self) -> usize {
        self.stride * self.size.height
    }
}

/// The colours of 2x2 pixels: red, the green in its row, the other green, and blue.
///
/// The greens stay apart because their disagreement gives away a wrong Bayer order.
pub type Cell = [f32; 4];

/// A frame whose colours can be read, in codes above black.
pub struct Image<'a> {
    data: &'a [u8],
    format: Format,
    black: u16,
    sites: [(usize, usize); 4],
}

impl<'a> Image<'a> {
    /// Checks that `data` holds a frame of a known format. No pixel is read yet.
    pub fn new(data: &'a [u8], format: Format, black: u16) -> Result<Self> {
        let Format { fourcc, size, .. } = format;
        let (x, y) = match &fourcc.0 {
            b"RG10" => (0, 0),
            b"BA10" => (1, 0),
            b"GB10" => (0, 1),
            b"BG10" => (1, 1),
            _ => bail!("cannot decode {fourcc}, only RG10, BA10, GB10 and BG10"),
        };
        ensure!(size.width >= 2 && size.height >= 2, "{size} is too small");
        ensure!(black < FULL_SCALE, "black must be below {FULL_SCALE}");
        ensure!(
            format.stride >= size.width * BYTES_PER_PIXEL && data.len() >= format.bytes(),
            "{} bytes in rows of {} cannot hold {size} {fourcc}",
            data.len(),
            format.stride
        );
        Ok(Self {
            data,
            format,
            black,
            sites: [(x, y), (1 - x, y), (x, 1 - y), (1 - x, 1 - y)],
        })
    }

    /// The size in cells.
    pub fn cells(&self) -> Size {
        Size {
            width: self.format.size.width / 2,
            height: self.format.size.height / 2,
        }
    }

    /// The column and row, within a cell, at which each of its colours was sampled.
    pub fn sites(&self) -> [(usize, usize); 4] {
        self.sites
    }

    /// The value of a saturated colour.
    pub fn white(&self) -> f32 {
        f32::from(FULL_SCALE - self.black)
    }

    /// Reads the cell in the given column and row of [`Self::cells`].
    pub fn cell(&self, column: usize, row: usize) -> Cell {
        self.sites.map(|(x, y)| {
            let at = (2 * row + y) * self.format.stride + (2 * column + x) * BYTES_PER_PIXEL;
            let code = u16::from_le_bytes([self.data[at], self.data[at + 1]]);
            f32::from(code) - f32::from(self.black)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn format(fourcc: &str, size: &str) -> Format {
        Format::unpadded(fourcc.parse().unwrap(), size.parse().unwrap())
    }

    #[test]
    fn each_order_finds_its_colours() {
        let data = [65, 0, 66, 0, 67, 0, 0xff, 3];
        for (fourcc, cell) in [
            ("RG10", [1.0, 2.0, 3.0, 959.0]),
            ("BA10", [2.0, 1.0, 959.0, 3.0]),
            ("GB10", [3.0, 959.0, 1.0, 2.0]),
            ("BG10", [959.0, 3.0, 2.0, 1.0]),
        ] {
            let image = Image::new(&data, format(fourcc, "2x2"), 64).unwrap();
            assert_eq!(image.cell(0, 0), cell, "{fourcc}");
        }
    }

    #[test]
    fn padding_is_skipped() {
        let data = [1, 0, 2, 0, 9, 9, 3, 0, 4, 0, 9, 9];
        let padded = Format {
            stride: 6,
            ..format("RG10", "2x2")
        };
        let image = Image::new(&data, padded, 0).unwrap();
        assert_eq!(image.cell(0, 0), [1.0, 2.0, 3.0, 4.0]);
    }

    #[test]
    fn what_cannot_be_decoded_is_refused() {
        assert!(Image::new(&[0; 8], format("YUYV", "2x2"), 64).is_err());
        assert!(Image::new(&[0; 7], format("RG10", "2x2"), 64).is_err());
        assert!(Image::new(&[0; 8], format("RG10", "0x2"), 64).is_err());
        assert!(Image::new(&[0; 8], format("RG10", "2x2"), 1023).is_err());
    }
}
