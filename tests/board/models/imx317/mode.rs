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
const ROW_MODE: u16 = 0x30e2;
pub(super) const PLL_MULTIPLIER: u16 = 0x3120;
const LINK_RATE: [u16; 2] = [0x3123, 0x3ac4];
const LANES: [u16; 2] = [0x312e, 0x3aa2];
const ROWS_READ: u16 = 0x3130;
const ROWS_SENT: u16 = 0x3132;
const CLOCK_LANE: u16 = 0x3a43;
const LINK_WIDTH: u16 = 0x3a54;

/// In [`WINDOW_MODE`].
const TRIMMED: u8 = 0xa0;

const ARRAY_WIDTH: u32 = 3864;

/// A way to read the array.
struct Scan {
    table: &'static [Run],
    bits: u8,
    window_mode: u8,
    /// The values of [`ROW_MODE`] that are shipped.
    row_modes: &'static [u8],
    binning: u32,
    rows_read: u32,
    rows_sent: u32,
    /// The smallest values that anyone ships.
    min_vmax: u32,
    min_shr: u32,
}

const ALL_PIXELS: Scan = Scan {
    table: tables::ALL_PIXELS,
    bits: 10,
    window_mode: 0x02,
    row_modes: &[1],
    binning: 1,
    rows_read: 2182,
    rows_sent: 2174,
    min_vmax: 4550,
    min_shr: 12,
};

/// By the value of [`READOUT`].
static SCANS: [Scan; 5] = [
    Scan {
        table: tables::DEEP,
        bits: 12,
        row_modes: &[0, 1],
        rows_read: 2218,
        rows_sent: 2202,
        min_vmax: 4500,
        ..ALL_PIXELS
    },
    ALL_PIXELS,
    Scan {
        table: tables::BINNED,
        window_mode: 0x11,
        row_modes: &[2],
        binning: 2,
        rows_read: 1102,
        rows_sent: 1094,
        min_vmax: 2272,
        min_shr: 8,
        ..ALL_PIXELS
    },
    Scan {
        table: tables::THIRDS,
        window_mode: 0x09,
        row_modes: &[3],
        binning: 3,
        rows_read: 738,
        rows_sent: 734,
        min_vmax: 1538,
        ..ALL_PIXELS
    },
    Scan {
        table: tables::QUARTERS,
        row_modes: &[4],
        binning: 3,
        rows_read: 550,
        rows_sent: 546,
        min_vmax: 1155,
        ..ALL_PIXELS
    },
];

#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub(super) output: Output,
    pub(super) min_vmax: u32,
    pub(super) min_shr: u32,
    pub(super) pattern: Checked<Option<Subject>>,
}

impl Mode {
    pub(super) fn read(registers: &Registers) -> Checked<Self> {
        registers.expect(tables::COMMON)?;
        for (address, value) in tables::UNSET_OR {
            registers.expect_unset_or(address, value)?;
        }
        // Some of Allwinner's tables have the two values the other way round.
        let dol = [0x3042, 0x3043].map(|address| registers.written(address));
        let linear = matches!(dol, [None, None] | [Some(8), Some(1)] | [Some(1), Some(8)]);
        require(linear, 0x3042, "wrong value")?;

        let scan = SCANS.get(usize::from(registers.required(READOUT)?));
        let scan = scan.ok_or(Violation::at(READOUT, "unknown readout mode"))?;
        registers.expect(if scan.bits == 12 {
            tables::RAW12
        } else {
            tables::RAW10
        })?;
        registers.expect(scan.table)?;
        registers.expect_one_of(ROW_MODE, scan.row_modes)?;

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
                bits: scan.bits,
                lanes: lanes(registers)?,
                lane_mbps: lane_mbps(registers, [width, ARRAY_WIDTH / scan.binning])?,
                gated_clock: registers.bit(CLOCK_LANE, 0),
            },
            min_vmax: scan.min_vmax,
            min_shr: scan.min_shr,
            pattern: pattern(registers),
        })
    }
}

fn expect_pair(registers: &Registers, address: u16, value: u32) -> Checked {
    let right = registers.little_endian(address, 2) == value;
    require(right, address, "does not match the mode's size")
}

fn whole_size(registers: &Registers, scan: &Scan) -> Checked<(u32, u32)> {
    // Rockchip's 1080p tables cut the end off each row, and trim nothing else.
    let cut = registers.big_endian(COLUMN_TRIM, 3) == 0x01_0000
        && registers.little_endian(END_COLUMN, 2) == 0x0f00;
    let column_trim = (COLUMN_TRIM..COLUMN_TRIM + 5).filter(|_| !cut);
    for address in column_trim.chain(ROW_TRIM..ROW_TRIM + 5) {
        registers.expect_unset_or(address, 0)?;
    }
    expect_pair(registers, ROWS_READ, scan.rows_read)?;
    expect_pair(registers, ROWS_SENT, scan.rows_sent)?;
    let columns = if cut { 0x0f00 } else { ARRAY_WIDTH };
    Ok((columns / scan.binning, scan.rows_sent))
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

/// After a reset the D-PHY is timed for the fastest link. `widths` are those that it may be told.
fn lane_mbps(registers: &Registers, widths: [u32; 2]) -> Checked<u32> {
    registers.expect_one_of(PLL_MULTIPLIER, &[0xf0, 0xc0])?;
    let divider = match LINK_RATE.map(|address| registers.get(address)) {
        [0, 0] => 1,
        [1, 1] => 2,
        _ => return Err(Violation::at(LINK_RATE[0], "no such link rate")),
    };
    let mbps = 6 * u32::from(registers.get(PLL_MULTIPLIER)) / divider;

    let first = tables::PHY_TIMING;
    if mbps == 1440 && (first..first + 16).all(|address| registers.written(address).is_none()) {
        return Ok(mbps);
    }
    let timing = core::array::from_fn(|n| registers.little_endian(first + 2 * n as u16, 2));
    let shipped = tables::PHY_TIMINGS.contains(&(mbps, timing));
    require(shipped, first, "D-PHY timing does not match the link rate")?;
    registers.expect(tables::LINK)?;
    expect_pair(registers, LINK_WIDTH, widths[0])
        .or_else(|_| expect_pair(registers, LINK_WIDTH, widths[1]))?;
    Ok(mbps)
}

fn pattern(registers: &Registers) -> Checked<Option<Subject>> {
    const NONE: u16 = 0x000;
    const THIRD: u16 = 0x555;
    const TWO_THIRDS: u16 = 0xaaa;
    const FULL: u16 = 0xfff;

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
