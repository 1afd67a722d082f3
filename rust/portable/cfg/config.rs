// SPDX-License-Identifier: GPL-2.0

//! What a cfg file holds, and its limits.

/// The size of the largest file that is read, in bytes.
pub const MAX_SIZE: usize = 64 * 1024;

/// The most warnings that one file gets. The last of them says that there are more.
pub const MAX_WARNINGS: u32 = 32;

/// The number of sensor ids.
pub(super) const IDS: usize = 8;

/// A clock output or a pin of the vendor's SoC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VendorPin {
    /// No such output or pin, which the file writes as `0xFFFFFFFF`.
    Unused,
    /// The vendor's number for the output or pin.
    Number(u32),
}

/// What a file says about one id. A field is `None` where it says nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CfgSettings {
    /// The initial exposure, in microseconds.
    pub expt_time: Option<u32>,
    /// The initial gain, in thousandths.
    pub gain_ratio: Option<u32>,
    /// Whether left and right start out swapped.
    pub mirror: Option<bool>,
    /// Whether top and bottom start out swapped.
    pub flip: Option<bool>,
    /// The sensor's clock.
    pub mclk: Option<VendorPin>,
    /// The power-down pin.
    pub pwdn_pin: Option<VendorPin>,
    /// The reset pin.
    pub rst_pin: Option<VendorPin>,
    /// How long reset is held, in milliseconds.
    pub rst_time: Option<u32>,
    /// The wait after reset, in milliseconds.
    pub stable_time: Option<u32>,
    /// The number of the I2C adapter.
    pub i2c_id: Option<u32>,
    /// The 7-bit I2C address. The filler `0xFF` reads as `None`.
    pub i2c_addr: Option<u16>,
}

/// The content of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    /// The settings of each id; `None` if its path is off or no key gives it a value.
    pub ids: [Option<CfgSettings>; IDS],
}

impl Config {
    /// The configuration without a file.
    pub const EMPTY: Self = Self { ids: [None; IDS] };
}
