// SPDX-License-Identifier: GPL-2.0

//! The mode that the OS05A10's registers add up to.

use super::{tables, BLACK_LEVEL, FLIP, MIRROR, REVERSE};
use crate::chip::{require, Checked, Violation};
use crate::registers::Registers;
use crate::sensor::Output;

const PLL_PREDIVIDER: u16 = 0x0303;
const PLL_MULTIPLIER: u16 = 0x0305;
const PLL_DIVIDER: u16 = 0x0307;
const LANES: u16 = 0x3012;
const WIDTH: u16 = 0x3808;
const HEIGHT: u16 = 0x380a;
const LINK_PERIOD: u16 = 0x4837;

/// In [`MIRROR`].
const HDR: u8 = 1 << 5;

/// The largest values that anyone ships.
const MAX_WIDTH: u32 = 2692;
const MAX_HEIGHT: u32 = 1948;
const MAX_LANE_MBPS: u32 = 1504;

#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub(super) output: Output,
    pub(super) hdr: bool,
}

impl Mode {
    pub(super) fn read(registers: &Registers) -> Checked<Self> {
        let hdr = registers.get(MIRROR) & HDR != 0;
        registers.expect(tables::COMMON)?;
        registers.expect(if hdr { tables::HDR } else { tables::LINEAR })?;
        check_choices(registers)?;

        let lanes = match registers.required(LANES)? {
            0x11 => 1,
            0x21 => 2,
            0x41 => 4,
            _ => return Err(Violation::at(LANES, "no such lane count")),
        };
        let output = Output {
            width: size(registers, WIDTH, MAX_WIDTH)?,
            height: size(registers, HEIGHT, MAX_HEIGHT)?,
            lanes,
            lane_mbps: lane_mbps(registers)?,
        };
        Ok(Self { output, hdr })
    }
}

/// Checks the registers that shipped drivers set in more than one way.
fn check_choices(registers: &Registers) -> Checked {
    registers.expect_one_of(0x3813, &[0x03, 0x04])?;
    registers.expect_one_of(FLIP, &[0, REVERSE])?;
    registers.expect_one_of(MIRROR, &[0, REVERSE, HDR, HDR | REVERSE])?;
    registers.expect_one_of(0x4000, &[0x78, 0x79, 0x7c, 0xf8])?;
    registers.expect_one_of(0x4028, &[0x2f, 0x6f])?;
    registers.expect_one_of(0x4800, &[0x00, 0x40, 0x60])?;
    registers.expect_unset_or(0x030c, 0)?;
    registers.expect_unset_or(0x0322, 0)?;
    registers.expect_unset_or(0x3822, 0x54)?;
    for address in [0x3798, 0x3799, BLACK_LEVEL, BLACK_LEVEL + 1] {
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

fn lane_mbps(registers: &Registers) -> Checked<u32> {
    let reference_mhz = match registers.required(PLL_PREDIVIDER)? {
        0 => 24,
        1 => 16,
        _ => return Err(Violation::at(PLL_PREDIVIDER, "unknown pre-divider")),
    };
    let multiplier = u32::from(registers.required(PLL_MULTIPLIER)?);
    let divider = u32::from(registers.required(PLL_DIVIDER)? & 0x0f) + 1;
    let mbps = reference_mhz * multiplier / divider;

    let in_range = (1..=MAX_LANE_MBPS).contains(&mbps);
    require(in_range, PLL_MULTIPLIER, "link rate out of range")?;
    let follows = u32::from(registers.required(LINK_PERIOD)?) == 16000 / mbps;
    require(follows, LINK_PERIOD, "does not match the link rate")?;
    Ok(mbps)
}
