// SPDX-License-Identifier: GPL-2.0

//! The version and the limits of the format.

/// The size of the largest file that is read, in bytes.
pub const MAX_SIZE: usize = 256 * 1024;

/// The 7-bit addresses that I2C leaves to devices.
pub const DEVICES: core::ops::RangeInclusive<u8> = 0x08..=0x77;

/// The newest version of the format. A file without a `version` row is of version 1.
pub const VERSION: u32 = 2;

/// The most that the delays and the polls of one file may add up to, in milliseconds.
pub const MAX_DELAY_MS: u32 = 10_000;

/// The pause after each write that the scripts' own tool makes, in microseconds.
pub const PACE_US: u32 = 200;

/// The longest side of a picture that a camera or a link may have.
pub const MAX_SIDE: u32 = 16384;
