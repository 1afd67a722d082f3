// SPDX-License-Identifier: GPL-2.0

//! How a driver describes its chip.

use super::attr::Vendor;
use crate::{
    linux::v4l2::{code, Colour, Format, Rect, Size},
    portable::{
        burst::AddressWidth,
        gain::Amplifiers,
        register::{Endian, Table},
        timing::Timing,
    },
};
use kernel::prelude::*;

/// What is true of a chip on every board.
pub(crate) struct Info {
    /// The name of the I2C driver, and the first word of the subdevice's.
    pub(crate) name: &'static CStr,
    pub(crate) vendor: Vendor,
    pub(crate) address_width: AddressWidth,
    /// The order of a value that spans registers, for `r_reg` and `w_reg`.
    pub(crate) endian: Endian,
    pub(crate) power: PowerInfo,
    /// Present if the core is to manage modes, exposure and gain.
    pub(crate) sensor: Option<SensorInfo>,
}

impl Info {
    /// Returns the name, for printing.
    pub(crate) fn name(&self) -> &'static str {
        self.name.to_str().unwrap_or_default()
    }
}

/// What a chip needs before it answers.
pub(crate) struct PowerInfo {
    /// The names of its supplies, in the order they come on. A board may leave any out.
    pub(crate) supplies: &'static [&'static CStr],
    /// The rates of the input clock that it takes: its sources' first, then inferred ones.
    /// Without any, a board may give it any.
    pub(crate) clocks: &'static [u32],
    /// How long it stays in reset once supplies and clock are on.
    pub(crate) reset_us: u32,
    /// How long after that it answers.
    pub(crate) stable_us: u32,
    /// Whether it has inputs to watch, and so stays on while it is bound.
    pub(crate) always_on: bool,
}

/// What is true of a raw sensor in every mode.
pub(crate) struct SensorInfo {
    /// The first that the board can carry is the default.
    pub(crate) modes: &'static [Mode],
    /// The pixels that can be read out.
    pub(crate) array: Size,
    /// Those that are meant for the picture.
    pub(crate) nominal: Rect,
    pub(crate) gain: Amplifiers,
    /// Which of [`Flip`](super::Flip)'s fields work.
    pub(crate) flips: super::Flip,
    /// Whether gain acts one frame sooner than an exposure written with it.
    pub(crate) sync_timing: bool,
    pub(crate) hold: Hold,
    /// The menu, "Disabled" first, or nothing.
    pub(crate) test_patterns: &'static [&'static CStr],
}

/// The writes around others that make a running sensor take those at once.
pub(crate) struct Hold {
    pub(crate) begin: Table,
    pub(crate) end: Table,
}

/// The colours of the first two pixels of the first two rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bayer {
    Rggb,
    Grbg,
    Gbrg,
    Bggr,
}

impl Bayer {
    /// Returns the order that a crop has which starts at `corner`.
    pub(crate) fn at(self, corner: Rect) -> Self {
        let order = match (self, corner.left & 1 == 1) {
            (order, false) => order,
            (Self::Rggb, true) => Self::Grbg,
            (Self::Grbg, true) => Self::Rggb,
            (Self::Gbrg, true) => Self::Bggr,
            (Self::Bggr, true) => Self::Gbrg,
        };
        match (order, corner.top & 1 == 1) {
            (order, false) => order,
            (Self::Rggb, true) => Self::Gbrg,
            (Self::Gbrg, true) => Self::Rggb,
            (Self::Grbg, true) => Self::Bggr,
            (Self::Bggr, true) => Self::Grbg,
        }
    }
}

/// The bits in a pixel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Raw10 = 10,
    Raw12 = 12,
}

/// One way to run a sensor. Exposure N of a frame goes out on virtual channel N.
pub(crate) struct Mode {
    /// What the sensor sends.
    pub(crate) size: Size,
    /// The order of what it sends, however it is flipped.
    pub(crate) order: Bayer,
    pub(crate) depth: Depth,
    /// The part of the array that it reads for that.
    pub(crate) crop: Rect,
    /// The part of what it sends that a receiver should keep.
    pub(crate) active: Rect,
    /// At the first of [`PowerInfo::clocks`].
    pub(crate) timing: Timing,
    /// The line time in the vendor's terms: `hd_period` clocks of `pclk` hertz.
    pub(crate) hd_period: u32,
    pub(crate) pclk: u32,
    /// The vendor's figure for what binning does to the signal, in hundredths.
    pub(crate) binning_ratio: u32,
    /// The lane counts that carry it.
    pub(crate) lanes: &'static [u8],
    /// The link frequencies that do, in hertz.
    pub(crate) links: &'static [u32],
    /// Its own registers, for `chgmode`.
    pub(crate) registers: Table,
}

impl Mode {
    /// Tells whether a frame has two staggered exposures.
    pub(crate) fn is_hdr(&self) -> bool {
        self.timing.exposures() > 1
    }

    /// Returns the format on the bus.
    pub(crate) fn format(&self) -> Format {
        let code = match (self.depth, self.order) {
            (Depth::Raw10, Bayer::Rggb) => code::SRGGB10,
            (Depth::Raw10, Bayer::Grbg) => code::SGRBG10,
            (Depth::Raw10, Bayer::Gbrg) => code::SGBRG10,
            (Depth::Raw10, Bayer::Bggr) => code::SBGGR10,
            (Depth::Raw12, Bayer::Rggb) => code::SRGGB12,
            (Depth::Raw12, Bayer::Grbg) => code::SGRBG12,
            (Depth::Raw12, Bayer::Gbrg) => code::SGBRG12,
            (Depth::Raw12, Bayer::Bggr) => code::SBGGR12,
        };
        Format {
            code,
            size: self.size,
            colour: Colour::RAW,
        }
    }
}

/// A mode, as one board carries it.
#[derive(Clone, Copy)]
pub(crate) struct Setup {
    /// The mode's index in [`SensorInfo::modes`].
    pub(crate) index: usize,
    pub(crate) mode: &'static Mode,
    pub(crate) lanes: u8,
    /// One of [`PowerInfo::clocks`].
    pub(crate) clock_hz: u32,
    /// One of [`Mode::links`] and the mode's timing, both as they are at that clock.
    pub(crate) link_hz: u32,
    pub(crate) timing: Timing,
    pub(crate) continuous_clock: bool,
}

impl Setup {
    /// Returns the number by which users know the mode.
    pub(crate) fn number(&self) -> u32 {
        (self.index as u32).saturating_add(1)
    }
}
