// SPDX-License-Identifier: GPL-2.0

//! Pixel formats: with `rows`, the only module that knows how colours are laid out in bytes.

mod rows;

use std::{fmt, str::FromStr};

use anyhow::{ensure, Context, Error, Result};

pub use rows::Plane;
use rows::Samples;

/// The largest code of a 10-bit sample.
const FULL_SCALE: u16 = 1023;
/// White in the formats that are not raw.
const VIDEO_WHITE: f32 = 255.0;
/// How far past black or white the rounding of YUV codes can carry a colour.
const YUV_ROUNDING: f32 = 2.0;

/// `RGB888_1X24` and `BGR888_1X24`. On CSI-2 they are two names for the same packets.
pub const RGB_CODES: [u32; 2] = [0x100a, 0x1013];

/// A V4L2 pixel format code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fourcc(pub [u8; 4]);

impl Fourcc {
    pub fn is_raw(self) -> bool {
        matches!(Layout::of(self), Ok(Layout::Bayer(..) | Layout::Grey(_)))
    }

    pub fn is_bayer(self) -> bool {
        matches!(Layout::of(self), Ok(Layout::Bayer(..)))
    }

    /// Tells whether `other` is another way to store the same frames.
    pub fn is_alternative_to(self, other: Self) -> bool {
        let own = FORMATS.iter().filter(|(known, ..)| **known == self.0);
        let mut codes = own.flat_map(|(.., codes)| *codes);
        self != other && codes.any(|&code| fourccs_of(code).any(|fourcc| fourcc == other))
    }
}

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

impl From<[u16; 2]> for Size {
    fn from(sides: [u16; 2]) -> Self {
        let [width, height] = sides.map(usize::from);
        Self { width, height }
    }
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
    pub fn unpadded(fourcc: Fourcc, size: Size) -> Result<Self> {
        Ok(Self {
            fourcc,
            size,
            stride: Layout::of(fourcc)?.row_bytes(size.width),
        })
    }

    /// The length of one frame.
    pub fn bytes(&self) -> usize {
        let chroma_rows = match Layout::of(self.fourcc) {
            Ok(Layout::Nv12) => self.size.height.div_ceil(2),
            _ => 0,
        };
        self.stride * (self.size.height + chroma_rows)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// Red is in this column and row of each 2x2 pixels.
    Bayer(usize, usize, Samples),
    /// Raw, without colour filters.
    Grey(Samples),
    /// The places of red, green and blue among this many bytes.
    Rgb([usize; 3], usize),
    /// The places of the first luma, U and V among four bytes.
    Yuv422([usize; 3]),
    Y210,
    Nv12,
}

/// Each format that can be read, with the media bus codes that receivers store as it.
///
/// Of those that share a code, the first needs the least conversion.
#[rustfmt::skip]
const FORMATS: [(&[u8; 4], Layout, &[u32]); 48] = {
    use {Layout::*, Samples::*};
    const RGB: &[u32] = &RGB_CODES;
    [
        (b"RGGB", Bayer(0, 0, Bytes), &[0x3014]),      (b"GRBG", Bayer(1, 0, Bytes), &[0x3002]),
        (b"GBRG", Bayer(0, 1, Bytes), &[0x3013]),      (b"BA81", Bayer(1, 1, Bytes), &[0x3001]),
        (b"RG10", Bayer(0, 0, Words(10)), &[0x300f]),  (b"BA10", Bayer(1, 0, Words(10)), &[0x300a]),
        (b"GB10", Bayer(0, 1, Words(10)), &[0x300e]),  (b"BG10", Bayer(1, 1, Words(10)), &[0x3007]),
        (b"pRAA", Bayer(0, 0, Packed(10)), &[0x300f]), (b"pgAA", Bayer(1, 0, Packed(10)), &[0x300a]),
        (b"pGAA", Bayer(0, 1, Packed(10)), &[0x300e]), (b"pBAA", Bayer(1, 1, Packed(10)), &[0x3007]),
        (b"RG12", Bayer(0, 0, Words(12)), &[0x3012]),  (b"BA12", Bayer(1, 0, Words(12)), &[0x3011]),
        (b"GB12", Bayer(0, 1, Words(12)), &[0x3010]),  (b"BG12", Bayer(1, 1, Words(12)), &[0x3008]),
        (b"pRCC", Bayer(0, 0, Packed(12)), &[0x3012]), (b"pgCC", Bayer(1, 0, Packed(12)), &[0x3011]),
        (b"pGCC", Bayer(0, 1, Packed(12)), &[0x3010]), (b"pBCC", Bayer(1, 1, Packed(12)), &[0x3008]),
        (b"RG14", Bayer(0, 0, Words(14)), &[0x301c]),  (b"GR14", Bayer(1, 0, Words(14)), &[0x301b]),
        (b"GB14", Bayer(0, 1, Words(14)), &[0x301a]),  (b"BG14", Bayer(1, 1, Words(14)), &[0x3019]),
        (b"pREE", Bayer(0, 0, Packed(14)), &[0x301c]), (b"pgEE", Bayer(1, 0, Packed(14)), &[0x301b]),
        (b"pGEE", Bayer(0, 1, Packed(14)), &[0x301a]), (b"pBEE", Bayer(1, 1, Packed(14)), &[0x3019]),
        (b"RG16", Bayer(0, 0, Words(16)), &[0x3020]),  (b"GR16", Bayer(1, 0, Words(16)), &[0x301f]),
        (b"GB16", Bayer(0, 1, Words(16)), &[0x301e]),  (b"BYR2", Bayer(1, 1, Words(16)), &[0x301d]),
        (b"GREY", Grey(Bytes), &[0x2001]),
        (b"Y10 ", Grey(Words(10)), &[0x200a]),         (b"Y10P", Grey(Packed(10)), &[0x200a]),
        (b"Y12 ", Grey(Words(12)), &[0x2013]),         (b"Y12P", Grey(Packed(12)), &[0x2013]),
        (b"Y14 ", Grey(Words(14)), &[0x202d]),         (b"Y14P", Grey(Packed(14)), &[0x202d]),
        (b"Y16 ", Grey(Words(16)), &[0x202e]),
        (b"BGR3", Rgb([2, 1, 0], 3), RGB),             (b"XR24", Rgb([2, 1, 0], 4), RGB),
        (b"RGB3", Rgb([0, 1, 2], 3), RGB),             (b"XB24", Rgb([0, 1, 2], 4), RGB),
        (b"UYVY", Yuv422([1, 0, 2]), &[0x200f, 0x2006]),
        (b"YUYV", Yuv422([0, 1, 3]), &[0x200f, 0x2006, 0x2011, 0x2008, 0x2025]),
        (b"Y210", Y210, &[0x201a]),                    (b"NV12", Nv12, &[0x2026, 0x200f]),
    ]
};

/// Returns the readable formats that frames with a media bus code may be stored in.
pub fn fourccs_of(code: u32) -> impl Iterator<Item = Fourcc> {
    let fitting = FORMATS
        .into_iter()
        .filter(move |(.., codes)| codes.contains(&code));
    fitting.map(|(fourcc, ..)| Fourcc(*fourcc))
}

impl Layout {
    fn of(fourcc: Fourcc) -> Result<Self> {
        let known = FORMATS.iter().find(|(known, ..)| **known == fourcc.0);
        Ok(known.with_context(|| format!("cannot decode {fourcc}"))?.1)
    }

    fn row_bytes(self, width: usize) -> usize {
        let (pixels, bytes) = match self {
            Self::Bayer(.., samples) | Self::Grey(samples) => samples.group(),
            Self::Rgb(_, bytes) => (1, bytes),
            Self::Yuv422(_) => (2, 4),
            Self::Y210 => (2, 8),
            Self::Nv12 => (2, 2),
        };
        width.div_ceil(pixels) * bytes
    }
}

/// Limited-range BT.709, in 8-bit units, as red, green and blue.
///
/// Codes that are no colour stay out of range, so that they cannot pass for one.
fn from_yuv([y, u, v]: [f32; 3]) -> [f32; 3] {
    const RED: f32 = 0.2126;
    const BLUE: f32 = 0.0722;

    let luma = (y - 16.0) / 219.0;
    let red = luma + (1.0 - RED) * (v - 128.0) / 112.0;
    let blue = luma + (1.0 - BLUE) * (u - 128.0) / 112.0;
    let green = (luma - RED * red - BLUE * blue) / (1.0 - RED - BLUE);
    [red, green, blue].map(|part| {
        let (value, legal) = (part * VIDEO_WHITE, part.clamp(0.0, 1.0) * VIDEO_WHITE);
        if (value - legal).abs() <= YUV_ROUNDING {
            legal
        } else {
            value
        }
    })
}

/// The colours of 2x2 pixels: red, the green in its row, the other green, and blue.
///
/// The greens stay apart because their disagreement gives away a wrong Bayer order.
pub type Cell = [f32; 4];

pub enum Components<'a> {
    Rgb([Plane<'a>; 3]),
    /// U and V have a value for every second pixel of a row.
    Yuv([Plane<'a>; 3]),
}

/// A frame whose colours can be read: in 10-bit codes above black if it is raw, else from 0 to 255.
pub struct Image<'a> {
    data: &'a [u8],
    format: Format,
    layout: Layout,
    black: u16,
}

impl<'a> Image<'a> {
    /// Checks that `data` holds a frame of a known format. No pixel is read yet.
    pub fn new(data: &'a [u8], format: Format, black: u16) -> Result<Self> {
        let Format { fourcc, size, .. } = format;
        let layout = Layout::of(fourcc)?;
        ensure!(size.width >= 2 && size.height >= 2, "{size} is too small");
        ensure!(black < FULL_SCALE, "black must be below {FULL_SCALE}");
        ensure!(
            format.stride >= layout.row_bytes(size.width) && data.len() >= format.bytes(),
            "{} bytes in rows of {} cannot hold {size} {fourcc}",
            data.len(),
            format.stride
        );
        Ok(Self {
            data,
            format,
            layout,
            black,
        })
    }

    /// Whether its values are linear in light, as a sensor gives them.
    pub fn is_raw(&self) -> bool {
        matches!(self.layout, Layout::Bayer(..) | Layout::Grey(_))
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
        match self.layout {
            Layout::Bayer(x, y, _) => [(x, y), (1 - x, y), (x, 1 - y), (1 - x, 1 - y)],
            _ => [(0, 0); 4],
        }
    }

    /// The value of a saturated colour.
    pub fn white(&self) -> f32 {
        if self.is_raw() {
            f32::from(FULL_SCALE - self.black)
        } else {
            VIDEO_WHITE
        }
    }

    /// Reads the cell in the given column and row of [`Self::cells`].
    ///
    /// Unless the frame is raw, that is the cell's first pixel.
    pub fn cell(&self, column: usize, row: usize) -> Cell {
        let Format { stride, size, .. } = self.format;
        let byte = |at: usize| f32::from(self.data[at]);
        let word = |at: usize| f32::from(u16::from_le_bytes([self.data[at], self.data[at + 1]]));
        let at = 2 * row * stride + self.layout.row_bytes(2 * column);

        let [red, green, blue] = match self.layout {
            Layout::Bayer(.., samples) | Layout::Grey(samples) => {
                let read =
                    |(x, y)| samples.read(&self.data[(2 * row + y) * stride..], 2 * column + x);
                return self.sites().map(|site| self.light(read(site)));
            }
            Layout::Rgb(places, _) => places.map(|place| byte(at + place)),
            Layout::Yuv422(places) => from_yuv(places.map(|place| byte(at + place))),
            Layout::Y210 => from_yuv([at, at + 2, at + 6].map(|at| word(at) / 256.0)),
            Layout::Nv12 => {
                let chroma = (size.height + row) * stride + 2 * column;
                from_yuv([at, chroma, chroma + 1].map(byte))
            }
        };
        [red, green, green, blue]
    }

    /// Whether it is raw, and has colour filters.
    pub fn is_bayer(&self) -> bool {
        matches!(self.layout, Layout::Bayer(..))
    }

    /// The level of a raw pixel without light, on the scale of 10 bits.
    pub fn black(&self) -> u16 {
        self.black
    }

    /// Reads the start of row `y` of a raw frame into `out`, on the scale of 16 bits and with black
    /// in it.
    pub fn samples(&self, y: usize, out: &mut [u16]) {
        if let Layout::Bayer(.., samples) | Layout::Grey(samples) = self.layout {
            samples.unpack(&self.data[y * self.format.stride..], out);
        }
    }

    /// Reads a whole row of [`Self::cells`].
    pub fn cell_row(&self, row: usize) -> Vec<Cell> {
        let columns = 0..self.cells().width;
        if !self.is_raw() {
            return columns.map(|column| self.cell(column, row)).collect();
        }
        let rows = [0, 1].map(|y| {
            let mut samples = vec![0; 2 * columns.len()];
            self.samples(2 * row + y, &mut samples);
            samples
        });
        let cell = |column: usize| {
            self.sites()
                .map(|(x, y)| self.light(rows[y][2 * column + x]))
        };
        columns.map(cell).collect()
    }

    fn light(&self, sample: u16) -> f32 {
        f32::from(sample) / 64.0 - f32::from(self.black)
    }

    /// Returns the upper bytes of the three components of a frame that is not raw.
    pub fn components(&self) -> Option<Components<'a>> {
        let Format { stride, size, .. } = self.format;
        let plane = |step, place| Plane {
            data: self.data,
            stride,
            step,
            place,
            shared_rows: 1,
        };
        Some(match self.layout {
            Layout::Bayer(..) | Layout::Grey(_) => return None,
            Layout::Rgb(places, step) => Components::Rgb(places.map(|place| plane(step, place))),
            Layout::Yuv422([y, u, v]) => Components::Yuv([plane(2, y), plane(4, u), plane(4, v)]),
            Layout::Y210 => Components::Yuv([plane(4, 1), plane(8, 3), plane(8, 7)]),
            Layout::Nv12 => {
                let data = &self.data[size.height * stride..];
                let chroma = |place| Plane {
                    data,
                    shared_rows: 2,
                    ..plane(2, place)
                };
                Components::Yuv([plane(1, 0), chroma(0), chroma(1)])
            }
        })
    }

    /// Red, green and blue in the middle of a frame that is not raw.
    pub fn centre(&self) -> Option<[u8; 3]> {
        let Size { width, height } = self.cells();
        let [red, green, _, blue] = self.cell(width / 2, height / 2);
        (!self.is_raw()).then(|| [red, green, blue].map(|value| value.round() as u8))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn format(fourcc: &str, size: &str) -> Format {
        Format::unpadded(fourcc.parse().unwrap(), size.parse().unwrap()).unwrap()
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
    fn every_depth_and_packing_is_read_on_one_scale() {
        // Two rows of four samples, whose third and fourth make the second cell.
        let words = |codes: [u16; 4]| codes.map(u16::to_le_bytes).concat();
        for (fourcc, row, red, green) in [
            ("RGGB", vec![0, 0, 100, 200], 400.0, 800.0),
            ("RG12", words([0, 0, 1604, 3210]), 401.0, 802.5),
            ("pRAA", vec![0, 0, 100, 200, 0b1001_1111], 401.0, 802.0),
            ("RG14", words([0, 0, 6416, 12840]), 401.0, 802.5),
            ("RG16", words([0, 0, 25664, 51360]), 401.0, 802.5),
            ("pREE", vec![0, 0, 100, 200, 0xff, 0x0f, 0xa1], 401.0, 802.5),
            ("pRCC", vec![0, 0, 0xff, 100, 200, 0xa4], 401.0, 802.5),
        ] {
            let data = row.repeat(2);
            let image = Image::new(&data, format(fourcc, "4x2"), 0).unwrap();
            assert_eq!(image.cell(1, 0), [red, green, red, green], "{fourcc}");
        }
    }

    #[test]
    fn each_video_format_finds_its_colours() {
        // BT.709 has blue at 32, 240, 118, or at 127, 960, 471 in ten bits.
        let deep = [127u16, 960, 127, 471].map(|code| (code << 6).to_le_bytes());
        for (fourcc, data, centre) in [
            ("BGR3", [30, 20, 10].repeat(4), [10, 20, 30]),
            ("RGB3", [10, 20, 30].repeat(4), [10, 20, 30]),
            ("XR24", [30, 20, 10, 255].repeat(4), [10, 20, 30]),
            ("XB24", [10, 20, 30, 255].repeat(4), [10, 20, 30]),
            ("YUYV", [32, 240, 32, 118].repeat(2), [1, 0, 255]),
            ("UYVY", [240, 32, 118, 32].repeat(2), [1, 0, 255]),
            ("Y210", deep.concat().repeat(2), [0, 0, 255]),
            ("NV12", vec![32, 32, 32, 32, 240, 118], [1, 0, 255]),
        ] {
            let image = Image::new(&data, format(fourcc, "2x2"), 64).unwrap();
            assert_eq!(image.centre(), Some(centre), "{fourcc}");
        }
    }

    #[test]
    fn a_pixel_of_four_bytes_is_found_in_its_row() {
        let data: Vec<u8> = (0..32).collect();
        let image = Image::new(&data, format("XR24", "4x2"), 64).unwrap();
        assert_eq!(image.cell(1, 0), [10.0, 9.0, 9.0, 8.0]);
    }

    #[test]
    fn alternatives_share_a_bus_code() {
        let of = |one: &[u8; 4], other: &[u8; 4]| Fourcc(*one).is_alternative_to(Fourcc(*other));
        assert!(of(b"BA10", b"pgAA") && of(b"RGB3", b"XR24"));
        assert!(!of(b"BA10", b"BA10") && !of(b"BA10", b"BG10") && !of(b"BGR3", b"UYVY"));
    }

    #[test]
    fn an_unfilled_yuv_buffer_has_no_colour() {
        let image = Image::new(&[0; 8], format("UYVY", "2x2"), 64).unwrap();
        assert!(image.cell(0, 0)[0] < -100.0);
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
        assert!(Format::unpadded(Fourcc(*b"MJPG"), "2x2".parse().unwrap()).is_err());
        assert!(Image::new(&[0; 5], format("NV12", "2x2"), 64).is_err());
        assert!(Image::new(&[0; 7], format("RG10", "2x2"), 64).is_err());
        assert!(Image::new(&[0; 8], format("RG10", "0x2"), 64).is_err());
        assert!(Image::new(&[0; 8], format("RG10", "2x2"), 1023).is_err());
    }
}
