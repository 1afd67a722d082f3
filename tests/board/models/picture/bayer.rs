// SPDX-License-Identifier: GPL-2.0

//! What a raw sensor makes of the scene.

use super::card::{self, Colour, COLUMNS, ROWS};
use super::packing::{Packing, Pair};
use super::Layout;
use crate::chip::{Nanos, MILLISECOND};
use crate::ffi::mul_div;
use crate::random::Random;

/// The signal from white at the reference exposure and unity gain, in 10-bit codes.
const WHITE: u64 = 940;
const REFERENCE_EXPOSURE: Nanos = 10 * MILLISECOND;

/// 1 in the fixed-point format of gains and brightness.
pub(crate) const UNITY: u64 = 1 << 16;

/// White, yellow, cyan, green, magenta, red, blue, black.
const BARS: [Colour; 8] = [
    0xffffff, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff, 0x000000,
];

/// The scene as a sensor sees it.
#[derive(Clone, Copy)]
pub(crate) struct Shot {
    pub(crate) scene: u8,
    /// From [`brightness`].
    pub(crate) brightness: u32,
    pub(crate) black: u16,
    pub(crate) mirror: bool,
    pub(crate) flip: bool,
    pub(crate) noise: Noise,
}

/// Read noise and shot noise. Drawing it for each pixel would take the guest longer than a frame,
/// so it is the same within a patch of [`Noise::PAIRS`] pairs by one band.
#[derive(Clone, Copy, Default)]
pub(crate) struct Noise {
    /// The standard deviation at full scale, in codes. In the dark it is a fifth of that.
    pub(crate) codes: u8,
    pub(crate) seed: u32,
}

impl Noise {
    const PAIRS: usize = 8;

    fn add(self, code: u16, bits: u8, random: &mut Random) -> u16 {
        // The sum of four bytes has a mean of 510 and a standard deviation of 148.
        let [a, b, c, d, ..] = random.next().to_le_bytes().map(i32::from);
        let full = u32::from(full_scale(bits));
        let share = (400 + 9600 * u32::from(code) / full).isqrt() as i32;
        let error = (a + b + c + d - 510) * i32::from(self.codes) * share / 14800;
        (i32::from(code) + error).clamp(0, full as i32) as u16
    }
}

/// The signal relative to that of the reference exposure at unity gain.
pub(crate) fn brightness(exposure: Nanos, gain: u64) -> u32 {
    u32::try_from(mul_div(exposure, gain, REFERENCE_EXPOSURE)).unwrap_or(u32::MAX)
}

#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Scene(Shot),
    /// Colour bars side by side.
    UprightBars,
    /// Colour bars one above the other.
    LyingBars,
    /// One 12-bit code in the even columns and one in the odd.
    Columns(u16, u16),
}

/// A Bayer picture.
#[derive(Clone, Copy)]
pub(crate) struct Bayer {
    pub(crate) subject: Subject,
    /// Of a sample: 10 or 12.
    pub(crate) bits: u8,
    /// Red is in the odd columns.
    pub(crate) red_column_odd: bool,
    /// Red is in the odd rows.
    pub(crate) red_row_odd: bool,
}

impl Bayer {
    /// Draws a picture of even width and height. It is made of [`ROWS`] bands of [`COLUMNS`]
    /// flat cells, so that nearly every row is a copy of one above it.
    pub(super) fn draw(&self, layout: &Layout, buffer: &mut [u8]) {
        let Layout { width, height, .. } = *layout;
        // A Bayer pattern repeats after a strip of two rows.
        let strips = height / 2;
        let strip_bytes = 2 * layout
            .stride
            .max(layout.packing.row_bytes(width, self.bits));
        if width == 0 || width % 2 != 0 || buffer.len() < strip_bytes * strips {
            return;
        }

        let (mut cells, mut cells_above) = (&mut [0; COLUMNS], &mut [0; COLUMNS]);
        let (mut band_above, noise) = (None, self.noise());
        let mut random = Random(noise.seed.into());
        for strip in 0..strips {
            let band = self.band(strip, strips);
            let changed = band_above.replace(band) != Some(band) && {
                core::mem::swap(&mut cells, &mut cells_above);
                self.paint(band, width, height, cells);
                strip == 0 || cells != cells_above || noise.codes != 0
            };

            let start = strip * strip_bytes;
            if changed {
                let rows = &mut buffer[start..start + strip_bytes];
                self.expose(cells, width / 2, layout.packing, rows, &mut random);
            } else {
                buffer.copy_within(start - strip_bytes..start, start);
            }
        }
    }

    fn noise(&self) -> Noise {
        match self.subject {
            Subject::Scene(shot) => shot.noise,
            _ => Noise::default(),
        }
    }

    /// Which band a strip shows.
    fn band(&self, strip: usize, strips: usize) -> usize {
        match self.subject {
            Subject::Scene(shot) => {
                let strip = if shot.flip { strips - 1 - strip } else { strip };
                strip * ROWS / strips
            }
            Subject::LyingBars => strip * BARS.len() / strips,
            Subject::UprightBars | Subject::Columns(..) => 0,
        }
    }

    fn paint(&self, band: usize, width: usize, height: usize, cells: &mut [Colour; COLUMNS]) {
        match self.subject {
            Subject::Scene(shot) => card::paint(shot.scene, band, width, height, cells),
            Subject::UprightBars => {
                for (bar, colour) in cells.chunks_mut(COLUMNS / BARS.len()).zip(BARS) {
                    bar.fill(colour);
                }
            }
            Subject::LyingBars => cells.fill(BARS[band]),
            Subject::Columns(..) => cells.fill(0),
        }
    }

    /// Turns a row of cells into the two rows of a strip, each of that many pairs.
    fn expose(
        &self,
        cells: &[Colour; COLUMNS],
        pairs: usize,
        packing: Packing,
        strip: &mut [u8],
        random: &mut Random,
    ) {
        let mirror = matches!(self.subject, Subject::Scene(Shot { mirror: true, .. }));
        let (upper, lower) = strip.split_at_mut(strip.len() / 2);
        let mut fill = |span: core::ops::Range<usize>, [above, below]: [[u16; 2]; 2]| {
            packing.fill(upper, span.clone(), above, self.bits);
            packing.fill(lower, span, below, self.bits);
        };

        let noise = self.noise();
        let mut column = 0;
        for run in cells.chunk_by(|a, b| a == b) {
            let from = column * pairs / COLUMNS;
            column += run.len();
            let to = column * pairs / COLUMNS;
            let span = if mirror {
                pairs - to..pairs - from
            } else {
                from..to
            };

            let quad = self.quad(run[0]);
            if noise.codes == 0 {
                fill(span, quad);
                continue;
            }
            for start in span.clone().step_by(Noise::PAIRS) {
                let noisy = quad.map(|pair| pair.map(|code| noise.add(code, self.bits, random)));
                fill(start..span.end.min(start + Noise::PAIRS), noisy);
            }
        }
    }

    /// The 2x2 samples of a colour.
    fn quad(&self, colour: Colour) -> [Pair; 2] {
        let [_, channels @ ..] = colour.to_be_bytes();
        let [red, green, blue] = match self.subject {
            Subject::Scene(shot) => channels.map(|channel| shot.code(channel, self.bits)),
            Subject::UprightBars | Subject::LyingBars => channels.map(|channel| {
                if channel == 0 {
                    0
                } else {
                    full_scale(self.bits)
                }
            }),
            Subject::Columns(even, odd) => {
                return [[even, odd].map(|code| code >> (12 - self.bits)); 2]
            }
        };

        let (red_row, blue_row) = if self.red_column_odd {
            ([green, red], [blue, green])
        } else {
            ([red, green], [green, blue])
        };
        if self.red_row_odd {
            [blue_row, red_row]
        } else {
            [red_row, blue_row]
        }
    }
}

fn full_scale(bits: u8) -> u16 {
    (1 << bits) - 1
}

impl Shot {
    /// The code for one channel of a colour, which has a gamma of 2.
    fn code(&self, channel: u8, bits: u8) -> u16 {
        let reflectance = u32::from(channel).pow(2) * 0xffff / (255 * 255);
        let white = WHITE << (bits - 10);
        let signal =
            (white * u64::from(reflectance) * u64::from(self.brightness) + (1 << 31)) >> 32;
        (signal + u64::from(self.black)).min(full_scale(bits).into()) as u16
    }
}
