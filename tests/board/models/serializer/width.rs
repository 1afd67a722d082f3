// SPDX-License-Identifier: GPL-2.0

//! The one width that a pipe has in pixel mode, and the doubling and padding that lead to it.
//!
//! Doubling sends pixels in pairs, and padding widens them, which counts against the link's
//! bandwidth. The serializer's addresses are pipe Z's. The last column is the deserializer's
//! register for its controller c.
//!
//! | Data in the pipe        | Serializer          | Its 0x031e    | 0x0933 + 0x40 * c          |
//! |-------------------------|---------------------|---------------|----------------------------|
//! | Pixels, not doubled     | No doubling of them | Off, or width | No bit for their width     |
//! | RAW10, doubled          | 0x0313 bit 2        | 0x34          | Bit 2                      |
//! | RAW12, doubled          | 0x0313 bit 6        | 0x38          | Bit 0                      |
//! | Embedded and 16-bit     | 0x0312 bit 2        | 0x30          | Bit 4, and not bit 1       |
//! | Embedded and RAW10 / 12 | The same, padded    | 0x2a / 0x2c   | The same, no bit for width |
//!
//! For padding, bit 3 of 0x0110 and bit 1 of 0x0112 are clear, and 0x0111 holds the width.

use super::video::of_pipe;
use crate::chip::{require, Checked, Frame};
use crate::registers::Registers;

/// Eight registers apart for each pipe.
const AUTOMATIC: u16 = 0x0100;
const PADDED_WIDTH: u16 = 0x0101;
const DRIFT: u16 = 0x0102;
/// A bit for each pipe.
const DOUBLE_8: u16 = 0x0312;
/// A bit for each pipe for 10 bits, then one for 12.
const DOUBLE_10_12: u16 = 0x0313;
/// One for each pipe, with the width of its narrowest data after doubling.
const NARROWEST: u16 = 0x031c;

const AUTOMATIC_BIT: usize = 3;
const DRIFT_BIT: usize = 1;
const NARROWEST_ON: u8 = 0x20;

/// That of embedded data, once it is doubled.
const EMBEDDED_WIDTH: u8 = 16;
const MAX_WIDTH: u8 = 24;
const MAX_PIXEL_HZ: u64 = 375_000_000;

pub(super) fn load_defaults(registers: &mut Registers, pipe: u8) {
    registers.set(of_pipe(AUTOMATIC, 8, pipe), 1 << AUTOMATIC_BIT);
    registers.set(of_pipe(DRIFT, 8, pipe), 1 << DRIFT_BIT);
}

/// Sets every kind of doubling, and padding, as no stream can use them.
pub(super) fn load_stale(registers: &mut Registers, pipe: u8) {
    registers.set(DOUBLE_8, 1 << pipe);
    registers.set(DOUBLE_10_12, 0x11 << pipe);
    registers.set(of_pipe(NARROWEST, 1, pipe), NARROWEST_ON | 14);
    registers.load(of_pipe(AUTOMATIC, 8, pipe), &[0, 14, 0]);
}

/// The video that a link carries, in Mb/s.
pub(super) fn payload_mbps(gbps: u8) -> u64 {
    u64::from(gbps) * 2600 / 3
}

/// The rate of all lanes together while a packet lasts, in bits per second.
fn burst(frame: &Frame) -> u64 {
    2 * frame.link.frequency * u64::from(frame.link.lanes)
}

pub(super) fn burst_fits(frame: &Frame, gbps: u8) -> bool {
    burst(frame) <= payload_mbps(gbps) * 1_000_000
}

/// How a pipe carries a frame's pixels.
#[derive(Clone, Copy)]
pub(super) struct Width {
    pub(super) doubled: bool,
    /// Of the one or two pixels that pass with each clock.
    used: u8,
    /// With padding.
    whole: u8,
}

impl Width {
    /// Fails unless the pipe's registers agree with each other and with the frame.
    pub(super) fn of(registers: &Registers, pipe: u8, frame: &Frame) -> Checked<Self> {
        let (bits, index) = (frame.picture.bits_per_pixel() as u8, usize::from(pipe));
        let doubled = match bits {
            8 => registers.bit(DOUBLE_8, index),
            10 => registers.bit(DOUBLE_10_12, index),
            12 => registers.bit(DOUBLE_10_12, 4 + index),
            _ => false,
        };
        let used = bits << u8::from(doubled);
        let padded = !registers.bit(of_pipe(AUTOMATIC, 8, pipe), AUTOMATIC_BIT);
        let padding = of_pipe(PADDED_WIDTH, 8, pipe);
        let whole = if padded {
            registers.get(padding) & 0x3f
        } else {
            used
        };

        let embedded = frame.embedded_rows != 0;
        let alike = registers.bit(DOUBLE_8, index) && whole == EMBEDDED_WIDTH;
        require(!embedded || alike, DOUBLE_8, "two widths in one pipe")?;

        let narrowest = of_pipe(NARROWEST, 1, pipe);
        let stated = registers.get(narrowest) & 0x3f;
        let optional = !doubled && !embedded && stated & NARROWEST_ON == 0;
        let agrees = optional || stated == NARROWEST_ON | used;
        require(agrees, narrowest, "not the width after doubling")?;

        let holds = (used..=MAX_WIDTH).contains(&whole);
        require(holds, padding, "the pixels do not fit the padded width")?;
        let drift = of_pipe(DRIFT, 8, pipe);
        let steady = !padded || !registers.bit(drift, DRIFT_BIT);
        require(steady, drift, "padding with drift detection")?;

        Ok(Self {
            doubled,
            used,
            whole,
        })
    }

    /// The frame's average rate, with padding.
    pub(super) fn mbps(&self, frame: &Frame) -> u64 {
        frame.mbps() * u64::from(self.whole) / u64::from(self.used)
    }

    /// Whether the pipe's clock, and the link, keep up with the sensor's lanes.
    pub(super) fn keeps_up(&self, frame: &Frame, gbps: u8) -> bool {
        let pixel_hz = burst(frame) / u64::from(self.used);
        let link_use = pixel_hz * u64::from(self.whole.max(9) + 1) * 10 / 9 * 2048 / 2047;
        pixel_hz <= MAX_PIXEL_HZ
            && link_use <= u64::from(gbps) * 1_000_000_000
            && burst_fits(frame, gbps)
    }
}
