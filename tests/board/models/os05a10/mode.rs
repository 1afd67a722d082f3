// SPDX-License-Identifier: GPL-2.0

//! The mode that the OS05A10's registers add up to.

use super::{tables, BLACK_LEVEL, FLIP, MIRROR, REVERSE};
use crate::chip::{require, Checked, Violation};
use crate::registers::Registers;
use crate::sensor::{Output, Start};

const PLL_PREDIVIDER: u16 = 0x0303;
const PLL_MULTIPLIER: u16 = 0x0305;
const PLL_DIVIDER: u16 = 0x0307;
const DEPTH: u16 = 0x031e;
const LANES: u16 = 0x3012;
const EDITION: u16 = 0x3010;
const WIDTH: u16 = 0x3808;
const HEIGHT: u16 = 0x380a;
const COLUMN_OFFSET: u16 = 0x3811;
const ROW_OFFSET: u16 = 0x3813;
const CENTRING: u16 = 0x383d;
const CLOCK_LANE: u16 = 0x4800;
const LINK_PERIOD: u16 = 0x4837;

/// In [`MIRROR`].
const HDR: u8 = 1 << 5;
/// In [`FLIP`] and [`MIRROR`].
const BINNED: u8 = 1 << 0;

/// The largest values that anyone ships.
const MAX_WIDTH: u32 = 2692;
const MAX_HEIGHT: u32 = 1948;
const MAX_LANE_MBPS: u64 = 1504;

#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub(super) output: Output,
    pub(super) hdr: bool,
    /// The smallest value that anyone ships for this width and depth.
    pub(super) min_hts: u32,
    /// The window starts one column off its place.
    pub(super) shifted: bool,
}

impl Mode {
    pub(super) fn read(registers: &Registers) -> Checked<Self> {
        let hdr = registers.get(MIRROR) & HDR != 0;
        let binned = registers.get(FLIP) & BINNED != 0;
        let bits = match registers.required(DEPTH)? {
            0x09 => 10,
            0x0a => 12,
            _ => return Err(Violation::at(DEPTH, "no such depth")),
        };
        registers.expect(tables::COMMON)?;
        registers.expect(if hdr { tables::HDR } else { tables::LINEAR })?;
        registers.expect(match (hdr, bits) {
            (false, 12) => tables::CONVERTER_12,
            _ => tables::CONVERTER_10,
        })?;
        registers.expect_one_of(0x3660, &[converter_mode(hdr, bits)])?;
        registers.expect(if binned {
            tables::BINNED
        } else {
            tables::UNBINNED
        })?;
        check_edition(registers, hdr)?;
        check_choices(registers, binned)?;

        let lanes = match registers.required(LANES)? {
            0x11 => 1,
            0x21 => 2,
            0x41 => 4,
            _ => return Err(Violation::at(LANES, "no such lane count")),
        };
        let output = Output {
            width: size(registers, WIDTH, MAX_WIDTH >> u8::from(binned))?,
            height: size(registers, HEIGHT, MAX_HEIGHT >> u8::from(binned))?,
            bits,
            lanes,
            lane_mbps: lane_mbps(registers)?,
            gated_clock: registers.bit(CLOCK_LANE, 5),
        };
        let mirrored = registers.get(MIRROR) & REVERSE != 0;
        Ok(Self {
            output,
            hdr,
            min_hts: match (hdr, bits, output.width) {
                (false, 12, _) => 1028,
                (false, _, ..=1924) => 669,
                _ => 720,
            },
            shifted: registers.get(CENTRING) == 0xef && registers.bit(COLUMN_OFFSET, 0) != mirrored,
        })
    }

    /// Checks the link's settings against the rate that the real input clock gives it.
    pub(super) fn check_link(&self, registers: &Registers, start: &Start) -> Checked {
        let kbps = start.rate(u64::from(self.output.lane_mbps) * 1000);
        // A crystal may be a thousandth fast.
        let in_range = (1..=MAX_LANE_MBPS * 1001).contains(&kbps);
        require(in_range, PLL_MULTIPLIER, "link rate out of range")?;

        let period = registers.required(LINK_PERIOD)?;
        // HiSilicon's binned table keeps the period of a faster link.
        let shipped = (self.output.lane_mbps, period) == (1008, 0x0a);
        let follows = u32::from(period) == 16_000_000 / kbps as u32;
        require(
            follows || shipped,
            LINK_PERIOD,
            "does not match the link rate",
        )
    }
}

fn converter_mode(hdr: bool, bits: u8) -> u8 {
    match (hdr, bits) {
        (true, _) => 0x42,
        (false, 12) => 0xd3,
        (false, _) => 0x43,
    }
}

/// The older edition of the settings leaves some registers alone that the newer one sets.
fn check_edition(registers: &Registers, hdr: bool) -> Checked {
    let later = [
        (COLUMN_OFFSET, registers.get(COLUMN_OFFSET)),
        (BLACK_LEVEL, registers.get(BLACK_LEVEL)),
        (0x3026, 0x00),
        (0x3027, 0x00),
        (0x3740, 0x18),
        (0x3833, hdr.into()),
    ];
    if registers.get(EDITION) == 0x04 {
        registers.expect(tables::OLDER_EDITION)?;
        (later.iter()).try_for_each(|&(address, value)| registers.expect_unset_or(address, value))
    } else {
        registers.expect(tables::NEWER_EDITION)?;
        (later.iter()).try_for_each(|&(address, value)| registers.expect_one_of(address, &[value]))
    }
}

/// Checks the registers that shipped drivers set in more than one way.
fn check_choices(registers: &Registers, binned: bool) -> Checked {
    registers.expect_one_of(CENTRING, &[0xff, 0xef])?;
    match (registers.written(COLUMN_OFFSET), registers.get(CENTRING)) {
        (Some(0x0e), _) => registers.expect_one_of(ROW_OFFSET, &[0x02])?,
        (None | Some(0x10), _) | (Some(0x0f), 0xef) => {
            registers.expect_one_of(ROW_OFFSET, &[0x03, 0x04])?
        }
        _ => return Err(Violation::at(COLUMN_OFFSET, "wrong value")),
    }
    let binning = if binned { BINNED } else { 0 };
    registers.expect_one_of(FLIP, &[0, REVERSE].map(|bits| bits | binning))?;
    let horizontal = [0, REVERSE, HDR, HDR | REVERSE];
    registers.expect_one_of(MIRROR, &horizontal.map(|bits| bits | binning))?;
    registers.expect_one_of(0x4000, &[0x78, 0x79, 0x7c, 0xf8])?;
    registers.expect_one_of(0x4028, &[0x2f, 0x6f])?;
    registers.expect_one_of(CLOCK_LANE, &[0x00, 0x40, 0x60])?;
    if registers.get(MIRROR) & HDR == 0 {
        registers.expect_one_of(0x3425, &[0x01, 0x51])?;
    }
    registers.expect_unset_or(0x030c, 0)?;
    registers.expect_unset_or(0x0322, 0)?;
    registers.expect_unset_or(0x3822, 0x54)?;
    for address in [0x3798, 0x3799, BLACK_LEVEL + 1] {
        registers.required(address)?;
    }
    Ok(())
}

fn size(registers: &Registers, address: u16, max: u32) -> Checked<u32> {
    let size = registers.big_endian(address, 2);
    let valid = (2..=max).contains(&size) && size % 2 == 0;
    require(valid, address, "output size odd or out of range")?;
    Ok(size)
}

/// At the nominal input clock.
fn lane_mbps(registers: &Registers) -> Checked<u32> {
    let reference_mhz = match registers.required(PLL_PREDIVIDER)? {
        0 => 24,
        1 => 16,
        _ => return Err(Violation::at(PLL_PREDIVIDER, "unknown pre-divider")),
    };
    let multiplier = u32::from(registers.required(PLL_MULTIPLIER)?);
    let divider = u32::from(registers.required(PLL_DIVIDER)? & 0x0f) + 1;
    Ok(reference_mhz * multiplier / divider)
}
