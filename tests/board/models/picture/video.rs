// SPDX-License-Identifier: GPL-2.0

//! Finished pictures, in RGB or in limited-range BT.709 YUV.

use core::ops::Range;

use super::card::{self, Colour, COLUMNS, ROWS};
use super::packing::repeat;
use super::Layout;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    /// The test card with this view.
    Card(u8),
    /// Part `index` of `count`, from the left, of the card with view 0.
    Slice {
        index: u8,
        count: u8,
    },
    Flat(Colour),
    /// Runs of two colours, which change places after every `lines` rows. No length is 0.
    Checkerboard {
        colours: [Colour; 2],
        runs: [u8; 2],
        lines: u8,
    },
    /// Grey that rises from the left by this many sixteenths of a code per pixel, and wraps.
    Gradient(u8),
}

impl Content {
    /// Rows of one band are alike.
    fn band(&self, row: usize, rows: usize) -> usize {
        match *self {
            Self::Card(_) | Self::Slice { .. } => row * ROWS / rows,
            Self::Checkerboard { lines, .. } => row / usize::from(lines) % 2,
            Self::Flat(_) | Self::Gradient(_) => 0,
        }
    }

    /// Calls `fill` for each run of pixels in a band.
    fn paint(&self, band: usize, size: (usize, usize), mut fill: impl FnMut(Range<usize>, Colour)) {
        let (width, height) = size;
        match *self {
            Self::Card(scene) => paint_card(scene, band, size, &mut fill),
            Self::Slice { index, count } => {
                let left = usize::from(index) * width;
                let cut = |x: usize| x.clamp(left, left + width) - left;
                let mut fill_part =
                    |run: Range<usize>, colour| fill(cut(run.start)..cut(run.end), colour);
                paint_card(
                    0,
                    band,
                    (usize::from(count) * width, height),
                    &mut fill_part,
                );
            }
            Self::Flat(colour) => fill(0..width, colour),
            Self::Checkerboard { colours, runs, .. } => {
                let (mut from, mut which) = (0, band);
                while from < width {
                    let to = width.min(from + usize::from(runs[which]));
                    fill(from..to, colours[which]);
                    (from, which) = (to, 1 - which);
                }
            }
            Self::Gradient(step) => {
                for x in 0..width {
                    let grey = x as u32 * u32::from(step) / 16 % 256;
                    fill(x..x + 1, grey * 0x010101);
                }
            }
        }
    }
}

fn paint_card(
    scene: u8,
    band: usize,
    (width, height): (usize, usize),
    fill: &mut impl FnMut(Range<usize>, Colour),
) {
    let mut cells = [0; COLUMNS];
    card::paint(scene, band, width, height, &mut cells);
    let mut column = 0;
    for run in cells.chunk_by(|a, b| a == b) {
        let from = column * width / COLUMNS;
        column += run.len();
        fill(from..column * width / COLUMNS, run[0]);
    }
}

/// A format on the link, each of which the receiver stores in one way.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    /// Stored as BGR24.
    Rgb888,
    /// Stored as UYVY.
    Yuv422,
    /// Stored as Y210.
    Yuv422Deep,
    /// Stored as NV12.
    Yuv420Legacy,
}

impl Encoding {
    pub(crate) fn data_type(self) -> u8 {
        match self {
            Self::Rgb888 => 0x24,
            Self::Yuv422 => 0x1e,
            Self::Yuv422Deep => 0x1f,
            Self::Yuv420Legacy => 0x1a,
        }
    }

    pub(crate) fn bits_per_pixel(self) -> u32 {
        match self {
            Self::Rgb888 => 24,
            Self::Yuv422 => 16,
            Self::Yuv422Deep => 20,
            Self::Yuv420Legacy => 12,
        }
    }

    pub(super) fn draw(self, content: &Content, layout: &Layout, buffer: &mut [u8]) {
        let Layout { width, height, .. } = *layout;
        let plane = |group, rows| Plane {
            content,
            layout,
            group,
            rows,
        };
        let bytes = |colour| yuv(colour, 8).map(|code| code as u8);
        match self {
            Self::Rgb888 => plane(1, height).draw(buffer, |colour| {
                let [blue, green, red, _] = colour.to_le_bytes();
                [blue, green, red]
            }),
            Self::Yuv422 => plane(2, height).draw(buffer, |colour| {
                let [y, u, v] = bytes(colour);
                [u, y, v, y]
            }),
            Self::Yuv422Deep => plane(2, height).draw(buffer, |colour| {
                let [y, u, v] = yuv(colour, 10).map(|code| (code << 6).to_le_bytes());
                [y[0], y[1], u[0], u[1], y[0], y[1], v[0], v[1]]
            }),
            Self::Yuv420Legacy => {
                let luma_bytes = layout.stride.max(width.next_multiple_of(2)) * height;
                let Some((luma, chroma)) = buffer.split_at_mut_checked(luma_bytes) else {
                    return;
                };
                plane(2, height).draw(luma, |colour| [bytes(colour)[0]; 2]);
                plane(2, height.div_ceil(2)).draw(chroma, |colour| {
                    let [_, u, v] = bytes(colour);
                    [u, v]
                });
            }
        }
    }
}

/// Y, Cb and Cr as codes of 8 or 10 bits.
fn yuv(colour: Colour, bits: u32) -> [u16; 3] {
    const ONE: i64 = 10_000;
    const RED: i64 = 2126;
    const BLUE: i64 = 722;

    let [_, red, green, blue] = colour.to_be_bytes().map(i64::from);
    let luma = RED * red + (ONE - RED - BLUE) * green + BLUE * blue;
    let code = |zero: i64, range: i64, value: i64, full: i64| {
        let full = 255 * full;
        ((((zero * full + range * value) << (bits - 8)) + full / 2) / full) as u16
    };
    [
        code(16, 219, luma, ONE),
        code(128, 112, ONE * blue - luma, ONE - BLUE),
        code(128, 112, ONE * red - luma, ONE - RED),
    ]
}

/// A plane whose rows are made of groups of `group` pixels.
struct Plane<'a> {
    content: &'a Content,
    layout: &'a Layout,
    group: usize,
    rows: usize,
}

impl Plane<'_> {
    fn draw<const N: usize>(&self, buffer: &mut [u8], encode: impl Fn(Colour) -> [u8; N]) {
        let groups = |pixels: usize| pixels.div_ceil(self.group);
        let size = (self.layout.width, self.layout.height);
        let stride = self.layout.stride.max(groups(size.0) * N);
        let Some(plane) = buffer.get_mut(..stride * self.rows) else {
            return;
        };

        let mut band_above = None;
        for row in 0..self.rows {
            let (band, start) = (self.content.band(row, self.rows), row * stride);
            if band_above.replace(band) == Some(band) {
                plane.copy_within(start - stride..start, start);
                continue;
            }
            self.content.paint(band, size, |pixels, colour| {
                let span = groups(pixels.start) * N..groups(pixels.end) * N;
                repeat(&mut plane[start..][span], encode(colour));
            });
        }
    }
}
