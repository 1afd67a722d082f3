// SPDX-License-Identifier: GPL-2.0

//! The mode that the IMX317's registers add up to.

use super::tables;
use crate::chip::{require, Checked, Violation};
use crate::picture::Subject;
use crate::registers::{Registers, Run};
use crate::sensor::Output;

const READOUT: u16 = 0x3004;
const WINDOW_MODE: u16 = 0x3007;
const COLUMN_TRIM: u16 = 0x3037;
const FIRST_COLUMN: u16 = 0x3038;
const END_COLUMN: u16 = 0x303a;
const PATTERN: u16 = 0x303d;
const ROW_TRIM: u16 = 0x30dd;
const ROWS_CUT: u16 = 0x30de;
const LINK_RATE: [u16; 2] = [0x3123, 0x3ac4];
const LANES: [u16; 2] = [0x312e, 0x3aa2];
const ROWS_READ: u16 = 0x3130;
const ROWS_SENT: u16 = 0x3132;
const LINK_WIDTH: u16 = 0x3a54;

/// In [`WINDOW_MODE`].
const TRIMMED: u8 = 0xa0;

const ARRAY_WIDTH: u32 = 3864;

/// A way to read the array.
struct Scan {
    table: &'static [Run],
    window_mode: u8,
    binning: u32,
    rows_read: u32,
    rows_sent: u32,
    /// The smallest values that anyone ships.
    min_vmax: u32,
    min_shr: u32,
}

const ALL_PIXELS: Scan = Scan {
    table: tables::ALL_PIXELS,
    window_mode: 0x02,
    binning: 1,
    rows_read: 2182,
    rows_sent: 2174,
    min_vmax: 4550,
    min_shr: 12,
};

const BINNED: Scan = Scan {
    table: tables::BINNED,
    window_mode: 0x11,
    binning: 2,
    rows_read: 1102,
    rows_sent: 1094,
    min_vmax: 2272,
    min_shr: 8,
};

#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub(super) output: Output,
    pub(super) min_vmax: u32,
    pub(super) min_shr: u32,
    pub(super) pattern: Option<Subject>,
}

impl Mode {
    pub(super) fn read(registers: &Registers) -> Checked<Self> {
        registers.expect(tables::COMMON)?;
        for address in tables::UNSET_OR_ZERO {
            registers.expect_unset_or(address, 0)?;
        }
        let scan = match registers.required(READOUT)? {
            0x01 => &ALL_PIXELS,
            0x02 => &BINNED,
            _ => return Err(Violation::at(READOUT, "unknown readout mode")),
        };
        registers.expect(scan.table)?;

        registers.expect_one_of(WINDOW_MODE, &[scan.window_mode, scan.window_mode | TRIMMED])?;
        let (width, height) = if registers.get(WINDOW_MODE) & TRIMMED != 0 {
            trimmed_size(registers, scan)?
        } else {
            whole_size(registers, scan)?
        };
        Ok(Self {
            output: Output {
                width,
                height,
                lanes: lanes(registers)?,
                lane_mbps: lane_mbps(registers, width)?,
            },
            min_vmax: scan.min_vmax,
            min_shr: scan.min_shr,
            pattern: pattern(registers)?,
        })
    }
}

fn expect_pair(registers: &Registers, address: u16, value: u32) -> Checked {
    let right = registers.little_endian(address, 2) == value;
    require(right, address, "does not match the mode's size")
}

fn whole_size(registers: &Registers, scan: &Scan) -> Checked<(u32, u32)> {
    for address in (COLUMN_TRIM..COLUMN_TRIM + 5).chain(ROW_TRIM..ROW_TRIM + 5) {
        registers.expect_unset_or(address, 0)?;
    }
    expect_pair(registers, ROWS_READ, scan.rows_read)?;
    expect_pair(registers, ROWS_SENT, scan.rows_sent)?;
    Ok((ARRAY_WIDTH / scan.binning, scan.rows_sent))
}

/// With trimming, the registers count rows and columns before binning.
fn trimmed_size(registers: &Registers, scan: &Scan) -> Checked<(u32, u32)> {
    const HEIGHT: u32 = 2160;
    const MARGIN_ROWS: u32 = 22;

    registers.expect(&[(COLUMN_TRIM, &[1]), (ROW_TRIM, &[1])])?;
    let first = registers.little_endian(FIRST_COLUMN, 2);
    let end = registers.little_endian(END_COLUMN, 2);
    let columns = end.saturating_sub(first);
    let rows = HEIGHT.saturating_sub(2 * registers.little_endian(ROWS_CUT, 2));

    let whole_quads = |size: u32| size != 0 && size % (2 * scan.binning) == 0;
    let inside = first % 2 == 0 && end <= ARRAY_WIDTH;
    require(inside && whole_quads(columns), END_COLUMN, "bad window")?;
    require(whole_quads(rows), ROWS_CUT, "bad window")?;
    expect_pair(registers, ROWS_READ, rows + MARGIN_ROWS)?;
    expect_pair(registers, ROWS_SENT, rows)?;
    Ok((columns / scan.binning, rows / scan.binning))
}

fn lanes(registers: &Registers) -> Checked<u8> {
    match LANES.map(|address| registers.written(address).unwrap_or(0x03)) {
        [0x03, 0x03] => Ok(4),
        [0x01, 0x01] => Ok(2),
        _ => Err(Violation::at(LANES[0], "no such lane count")),
    }
}

fn lane_mbps(registers: &Registers, width: u32) -> Checked<u32> {
    if LINK_RATE.map(|address| registers.get(address)) == [0, 0] {
        return Ok(1440);
    }
    registers.expect(tables::SLOW_LINK)?;
    let [one, other] = tables::SLOW_LINK_TIMINGS;
    registers.expect(one).or_else(|_| registers.expect(other))?;
    expect_pair(registers, LINK_WIDTH, width)?;
    Ok(720)
}

fn pattern(registers: &Registers) -> Checked<Option<Subject>> {
    // The top ten bits of 0x000, 0x555, 0xaaa and 0xfff.
    const NONE: u16 = 0x000;
    const THIRD: u16 = 0x155;
    const TWO_THIRDS: u16 = 0x2aa;
    const FULL: u16 = 0x3ff;

    if tables::PATTERN_SWITCHES.map(|address| registers.get(address)) == [0; 4] {
        return Ok(None);
    }
    registers.expect(tables::PATTERN_ON)?;
    Ok(Some(match registers.get(PATTERN) {
        0 => Subject::Columns(NONE, NONE),
        1 => Subject::Columns(FULL, FULL),
        2 => Subject::Columns(THIRD, THIRD),
        3 => Subject::Columns(TWO_THIRDS, TWO_THIRDS),
        4 => Subject::Columns(THIRD, TWO_THIRDS),
        5 => Subject::Columns(TWO_THIRDS, THIRD),
        6 => Subject::Columns(NONE, THIRD),
        7 => Subject::Columns(THIRD, NONE),
        8 => Subject::Columns(NONE, FULL),
        9 => Subject::Columns(FULL, NONE),
        10 => Subject::UprightBars,
        11 => Subject::LyingBars,
        _ => return Err(Violation::at(PATTERN, "no such pattern")),
    }))
}
