// SPDX-License-Identifier: GPL-2.0

//! What a reader finds: rows that may still lack their device and their widths.

use std::str::FromStr;

use super::note::quote;
use portable::script::{Access, Burst, Step, Write, DEVICES, MAX_BURST};

/// The bytes of a register's address and of its value.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Widths {
    pub register: Option<usize>,
    pub value: Option<usize>,
}

impl Widths {
    pub fn new(register: usize, value: usize) -> Self {
        Self {
            register: Some(register),
            value: Some(value),
        }
    }

    /// Fills in from `other` what this leaves open.
    pub fn or(self, other: Self) -> Self {
        Self {
            register: self.register.or(other.register),
            value: self.value.or(other.value),
        }
    }
}

impl FromStr for Widths {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "8,8" => Ok(Self::new(1, 1)),
            "8,16" => Ok(Self::new(1, 2)),
            "16,8" => Ok(Self::new(2, 1)),
            "16,16" => Ok(Self::new(2, 2)),
            _ => Err("the widths are 8,8 or 8,16 or 16,8 or 16,16"),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum ByteOrder {
    #[default]
    HighFirst,
    LowFirst,
}

/// A number, with the way it was written.
#[derive(Clone, Copy, Default)]
pub struct Number {
    pub value: u32,
    /// How many digits it had, if it was written out in hexadecimal, and else 0.
    pub digits: usize,
}

impl Number {
    pub fn computed(value: u32) -> Self {
        Self { value, digits: 0 }
    }

    /// Reads hexadecimal digits without a prefix.
    pub fn bare(word: &str) -> Result<Self, String> {
        match u32::from_str_radix(word, 16) {
            Ok(value) if !word.starts_with('+') => Ok(Self {
                value,
                digits: word.len(),
            }),
            _ => Err(format!("\"{}\" is no hexadecimal number", quote(word))),
        }
    }

    /// Reads hexadecimal digits after `0x`.
    pub fn hex(word: &str) -> Result<Self, String> {
        let digits = word.strip_prefix("0x").or(word.strip_prefix("0X"));
        (digits.and_then(|digits| Self::bare(digits).ok()))
            .ok_or_else(|| format!("\"{}\" is no hexadecimal number with 0x", quote(word)))
    }
}

#[derive(Clone, Copy, Default)]
pub enum Action {
    #[default]
    Set,
    Update {
        mask: u32,
    },
    Poll {
        mask: u32,
        ms: u32,
    },
}

/// An access to a register, as far as its row describes it.
#[derive(Clone, Default)]
pub struct Loose {
    pub device: Option<u8>,
    pub register: Number,
    /// More than one fill successive registers.
    pub values: Vec<Number>,
    pub action: Action,
    pub widths: Widths,
    pub order: ByteOrder,
}

impl Loose {
    pub fn new(register: Number, value: Number) -> Self {
        Self {
            register,
            values: vec![value],
            ..Self::default()
        }
    }
}

#[derive(Clone)]
pub enum Row {
    Step(Step),
    Loose(Loose),
    /// A message, whose bytes are cut into a register and a value only to be shown.
    Message(u8, Vec<u8>),
    /// Two bytes before a read, which are a write only on a chip with 8-bit addresses.
    BeforeRead(u8, [u8; 2]),
    /// The rows of the table with that name.
    Include(String),
    Warn(String),
    Refuse(String),
}

impl Row {
    pub fn wait(us: f64) -> Result<Self, String> {
        if (0.0..=1e9).contains(&us) {
            Ok(Self::Step(Step::Delay {
                us: us.round() as u32,
            }))
        } else {
            Err("a wait is from 0 to 1000 s".into())
        }
    }

    pub fn wait_ms(ms: u32) -> Result<Self, String> {
        Self::wait(f64::from(ms) * 1e3)
    }

    /// Tells whether it writes, or may do so.
    pub fn may_write(&self) -> bool {
        !matches!(
            self,
            Self::Warn(_) | Self::BeforeRead(..) | Self::Step(Step::Delay { .. })
        )
    }
}

/// What a file says about its picture.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    pub size: Option<[u16; 2]>,
    pub fps: Option<f64>,
    pub lanes: Option<u8>,
}

/// Reads a size such as `1920x1080`.
pub fn size(text: &str) -> Option<[u16; 2]> {
    let (width, height) = text.split_once('x')?;
    Some([width.parse().ok()?, height.parse().ok()?])
}

/// A mode, as a structure in a piece of a driver lists it.
pub struct ListedMode {
    pub size: [u16; 2],
    pub lanes: Option<u16>,
    pub has_hdr: bool,
    /// The names that it uses, in their order, among which are those of its tables.
    pub tables: Vec<String>,
}

/// What a reader finds in a file.
#[derive(Default)]
pub struct Contents {
    pub tables: Vec<Table>,
    pub modes: Vec<ListedMode>,
}

impl From<Vec<Table>> for Contents {
    fn from(tables: Vec<Table>) -> Self {
        Self {
            tables,
            ..Self::default()
        }
    }
}

#[derive(Default)]
pub struct Table {
    pub name: String,
    pub rows: Vec<(u32, Row)>,
    /// It is read only if the user names it.
    pub hidden: bool,
    /// For the rows that name none, unless the user does. So is `widths`.
    pub device: Option<u8>,
    pub widths: Widths,
    /// Its values have 16 bits, but for those written with two digits.
    pub has_words: bool,
    pub facts: Facts,
}

impl Table {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    pub fn of_steps(steps: impl Iterator<Item = (u32, Step)>) -> Self {
        Self {
            rows: steps.map(|(line, step)| (line, Row::Step(step))).collect(),
            ..Self::default()
        }
    }

    pub fn push(&mut self, line: u32, row: Result<Row, String>) {
        self.rows.push((line, row.unwrap_or_else(Row::Refuse)));
    }
}

pub fn seven_bit(address: u32) -> Result<u8, String> {
    match address {
        _ if u8::try_from(address).is_ok_and(|it| DEVICES.contains(&it)) => Ok(address as u8),
        _ => Err(format!(
            "{address:#04x} is no 7-bit address: those are from 0x08 to 0x77"
        )),
    }
}

/// Converts an 8-bit write address.
pub fn eight_bit(address: u32) -> Result<u8, String> {
    (seven_bit(address >> 1).ok().filter(|_| address % 2 == 0)).ok_or_else(|| {
        format!("{address:#04x} is no 8-bit write address: those are even, from 0x10 to 0xee")
    })
}

pub fn byte(value: u32) -> Result<u8, String> {
    u8::try_from(value).map_err(|_| format!("{value:#x} is more than a byte"))
}

/// Makes a step of a message whose register has `register_bytes`.
pub fn message(device: u8, bytes: &[u8], register_bytes: usize) -> Result<Step, String> {
    let number = |bytes: &[u8]| bytes.iter().fold(0, |all, &it| (all << 8) | u16::from(it));
    let access = match (register_bytes, bytes.len()) {
        (_, 2) => Access::Reg8Value8,
        (1, 3) => Access::Reg8Value16,
        (2, 3) => Access::Reg16Value8,
        (2, 4) => Access::Reg16Value16,
        _ => {
            return (Burst::new(device, bytes).map(Step::Burst))
                .ok_or(format!("a message has from 1 to {MAX_BURST} bytes"))
        }
    };
    let (register, value) = bytes.split_at(access.register_bytes());
    Ok(Step::Write(Write {
        device,
        register: number(register),
        value: number(value),
        access,
    }))
}
