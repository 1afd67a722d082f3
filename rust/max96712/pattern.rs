// SPDX-License-Identifier: GPL-2.0

//! The test pattern generator.

use super::registers::PIPES_ON;
use crate::{
    linux::v4l2::{code, Colour, Format, Interval, Size},
    portable::{field::Field, register::Reg},
    sen_core::Bus,
};
use kernel::prelude::*;

/// The pattern generator's clock, where 1 selects 75 MHz.
const PATTERN_CLOCK: Field = Field::new(0x0009, 0x03);
const PATTERN_MODE: Reg = Reg::byte(0x1051);

/// What the pattern generator sends, at 75 MHz with totals of 2200 x 1125.
pub(super) const PATTERN_FORMAT: Format = Format {
    code: code::RGB888,
    size: Size::new(1920, 1080),
    colour: Colour::SRGB,
};
pub(super) const PATTERN_INTERVAL: Interval = Interval::from_micros(2200 * 1125 / 75);
pub(super) const PATTERN_MBPS: u32 = 75 * 24;

/// The generator's timing in pixel clocks, a gradient's step, and white and blue squares of 120
/// pixels.
const PATTERN_SETTINGS: [(Reg, u32); 16] = [
    (Reg::be(0x1052, 3), 0),
    (Reg::be(0x1055, 3), 11_000),
    (Reg::be(0x1058, 3), 2_464_000),
    (Reg::be(0x105b, 3), 0),
    (Reg::be(0x105e, 2), 44),
    (Reg::be(0x1060, 2), 2156),
    (Reg::be(0x1062, 2), 1125),
    (Reg::be(0x1064, 3), 90_392),
    (Reg::be(0x1067, 2), 1920),
    (Reg::be(0x1069, 2), 280),
    (Reg::be(0x106b, 2), 1080),
    (Reg::byte(0x106d), 0x10),
    (Reg::be(0x106e, 3), 0xffffff),
    (Reg::be(0x1071, 3), 0x0000ff),
    (Reg::be(0x1074, 3), 0x787878),
    (Reg::byte(0x1050), 0xfb),
];

/// A test pattern, by its code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pattern {
    Checkerboard = 0x10,
    Gradient = 0x20,
}

/// Feeds a pattern to the pipes, or none. Unmapped, pipe N goes to controller N.
pub(super) fn show(bus: &Bus, pattern: Option<Pattern>) -> Result {
    if pattern.is_some() {
        bus.set(&[(PATTERN_CLOCK, 1)])?;
        (PATTERN_SETTINGS.iter()).try_for_each(|&(reg, value)| bus.write(reg, value))?;
    }
    bus.set(&[(PIPES_ON, if pattern.is_some() { 0x0f } else { 0 })])?;
    bus.write(PATTERN_MODE, pattern.map_or(0, |pattern| pattern as u32))
}
