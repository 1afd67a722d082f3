// SPDX-License-Identifier: GPL-2.0

//! The sections and keys of a cfg file, and the values that each key takes.

use core::fmt;

use super::{CfgSettings, VendorPin, IDS};

/// Stands for "no clock" or "no pin".
const UNUSED_LINE: u32 = 0xffff_ffff;
/// Stands for "no address".
const FILLER_ADDRESS: u32 = 0xff;

/// A section that the format knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Map,
    Preset,
    Direction,
    Power,
    I2c,
    Spi,
}

impl Section {
    /// Looks up a name, in any letter case.
    pub(super) fn find(name: &str) -> Option<Self> {
        use Section::*;

        [Map, Preset, Direction, Power, I2c, Spi]
            .into_iter()
            .find(|section| section.name().eq_ignore_ascii_case(name))
    }

    /// Returns the name, without brackets.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Map => "MAP",
            Self::Preset => "PRESET",
            Self::Direction => "DIRECTION",
            Self::Power => "POWER",
            Self::I2c => "I2C",
            Self::Spi => "SPI",
        }
    }
}

/// The values that a key takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Values {
    /// 0 or 1.
    Switch,
    /// The lowest value, the highest, and their unit.
    Range(u32, u32, &'static str),
    /// A number up to this one, or [`UNUSED_LINE`].
    Line(u32),
    /// Seven bits, or [`FILLER_ADDRESS`].
    Address,
}

impl Values {
    /// Tells whether the key takes `value`.
    pub(super) fn contains(self, value: u32) -> bool {
        match self {
            Self::Switch => value <= 1,
            Self::Range(least, most, _) => (least..=most).contains(&value),
            Self::Line(most) => value <= most || value == UNUSED_LINE,
            Self::Address => matches!(value, 0x01..=0x7f | FILLER_ADDRESS),
        }
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch => f.write_str("0 or 1"),
            Self::Range(least, most, unit) => write!(f, "{least} to {most} ({unit})"),
            Self::Line(most) => write!(f, "0 to {most}, or 0xFFFFFFFF for none"),
            Self::Address => f.write_str("a 7-bit address (0x01 to 0x7F), or 0xFF for none"),
        }
    }
}

/// What a key does.
#[derive(Clone, Copy)]
pub(super) enum Effect {
    /// The key switches its id on or off.
    Path,
    /// The key takes one of these values, which this function stores.
    Set(&'static Values, fn(&mut CfgSettings, u32)),
    /// The key is accepted and ignored.
    Unused,
}

/// A key's name after `id_N_`, its section and its effect.
struct KeyDefinition(&'static str, Section, Effect);

const EXPOSURE: Values = Values::Range(1, 60_000_000, "microseconds");
const GAIN: Values = Values::Range(1000, 32_768_000, "1000 is 1x");
const CLOCK: Values = Values::Line(15);
const PIN: Values = Values::Line(1023);
const TIME: Values = Values::Range(0, 1000, "milliseconds");
const BUS: Values = Values::Range(0, 1023, "the adapter's number");

#[rustfmt::skip]
static FIELDS: [KeyDefinition; 15] = {
    use {Effect::*, Section::*, Values::{Address, Switch}};
    [
        KeyDefinition("expt_time",   Preset,    Set(&EXPOSURE, |s, v| s.expt_time = Some(v))),
        KeyDefinition("gain_ratio",  Preset,    Set(&GAIN,     |s, v| s.gain_ratio = Some(v))),
        KeyDefinition("mirror",      Direction, Set(&Switch,   |s, v| s.mirror = Some(v != 0))),
        KeyDefinition("flip",        Direction, Set(&Switch,   |s, v| s.flip = Some(v != 0))),
        KeyDefinition("mclk",        Power,     Set(&CLOCK,    |s, v| s.mclk = Some(line(v)))),
        KeyDefinition("pwdn_pin",    Power,     Set(&PIN,      |s, v| s.pwdn_pin = Some(line(v)))),
        KeyDefinition("rst_pin",     Power,     Set(&PIN,      |s, v| s.rst_pin = Some(line(v)))),
        KeyDefinition("rst_time",    Power,     Set(&TIME,     |s, v| s.rst_time = Some(v))),
        KeyDefinition("stable_time", Power,     Set(&TIME,     |s, v| s.stable_time = Some(v))),
        KeyDefinition("i2c_id",      I2c,       Set(&BUS,      |s, v| s.i2c_id = Some(v))),
        KeyDefinition("i2c_addr",    I2c,       Set(&Address,  |s, v| s.i2c_addr = address(v))),
        KeyDefinition("spi_id",      Spi,       Unused),
        KeyDefinition("spi_speed",   Spi,       Unused),
        KeyDefinition("spi_fmt",     Spi,       Unused),
        KeyDefinition("spi_mode",    Spi,       Unused),
    ]
};

/// Converts a value of [`Values::Line`].
fn line(value: u32) -> VendorPin {
    match value {
        UNUSED_LINE => VendorPin::Unused,
        number => VendorPin::Number(number),
    }
}

/// Converts a value of [`Values::Address`].
fn address(value: u32) -> Option<u16> {
    match value {
        FILLER_ADDRESS => None,
        address => address.try_into().ok(),
    }
}

/// A key that the format knows.
#[derive(Clone, Copy)]
pub(super) struct Key {
    /// The id that the key concerns, which is below [`IDS`].
    pub(super) id: usize,
    /// A number below 32 that no other key of this id has.
    pub(super) index: usize,
    pub(super) section: Section,
    pub(super) effect: Effect,
    /// Whether `pwdn_pin` was spelled as in the vendor's example.
    pub(super) misprinted: bool,
}

impl Key {
    /// Looks up a name, in any letter case.
    pub(super) fn find(name: &str) -> Option<Self> {
        let (prefix, rest) = name.split_once('_')?;
        if prefix.eq_ignore_ascii_case("path") {
            return Some(Self {
                id: id(rest, b'1')?,
                index: FIELDS.len(),
                section: Section::Map,
                effect: Effect::Path,
                misprinted: false,
            });
        }
        if !prefix.eq_ignore_ascii_case("id") {
            return None;
        }

        let (digit, name) = rest.split_once('_')?;
        let misprinted = name.eq_ignore_ascii_case("pwn pin");
        let name = if misprinted { "pwdn_pin" } else { name };
        let (index, &KeyDefinition(_, section, effect)) = FIELDS
            .iter()
            .enumerate()
            .find(|(_, field)| field.0.eq_ignore_ascii_case(name))?;
        Some(Self {
            id: id(digit, b'0')?,
            index,
            section,
            effect,
            misprinted,
        })
    }
}

/// Returns the id that a single digit stands for, where `first` stands for id 0.
fn id(digit: &str, first: u8) -> Option<usize> {
    let &[digit] = digit.as_bytes() else {
        return None;
    };
    Some(digit.checked_sub(first)?.into()).filter(|&id| id < IDS)
}
