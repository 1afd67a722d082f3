// SPDX-License-Identifier: GPL-2.0

//! The rows of an array in C or Python, among which markers stand for a wait and for the end.

use super::table::{Action, ByteOrder, Loose, Number, Row, Table};

/// The value of an expression.
#[derive(Clone, Copy, Default)]
pub struct Constant {
    pub number: i64,
    /// As in [`Number`].
    pub digits: usize,
    /// The bytes of a register that is written as `CCI_REG16(...)` or the like.
    pub cci: Option<(usize, ByteOrder)>,
}

impl From<i64> for Constant {
    fn from(number: i64) -> Self {
        Self {
            number,
            ..Self::default()
        }
    }
}

impl Constant {
    pub fn unsigned(self) -> Result<Number, String> {
        let (number, digits) = (self.number, self.digits);
        let value = u32::try_from(number).map_err(|_| format!("{number} is out of range"))?;
        Ok(Number { value, digits })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Marker {
    /// With the microseconds of its unit.
    Wait(u32),
    End,
}

/// Tells whether a number is none of those that drivers like to give their markers.
fn is_ordinary(number: i64) -> bool {
    matches!(number, 3..0xf0 | 0x100..0xff00)
}

/// Tells a marker by its name, since its number is a real register on some chip.
///
/// A name such as `X_END` may be a register's too. It counts only with a number near 0xffff.
pub fn marker(name: &str, value: Option<i64>) -> Option<Marker> {
    const WAITS: [&str; 5] = ["DELAY", "DLY", "WAIT", "SLEEP", "MSLEEP"];
    const ENDS: [&str; 6] = ["END", "NULL", "TERM", "TAIL", "EOT", "EOF"];
    const OWNERS: [&str; 11] = [
        "REG", "REGS", "REGLIST", "TABLE", "TBL", "LIST", "TOK", "TOKEN", "SEQ", "SEQUENCE", "CMD",
    ];

    let name = name.to_uppercase();
    let words = Vec::from_iter(name.split('_').filter(|word| !word.is_empty()));
    let (unit, words) = match &words[..] {
        [rest @ .., unit @ ("MS" | "US" | "MARKER" | "FLAG")] => (Some(*unit), rest),
        all => (None, all),
    };
    let (last, before) = words.split_last()?;
    let is_sure = before.last().is_none_or(|word| OWNERS.contains(word))
        || matches!(unit, Some("MS" | "US" | "MARKER")) && !value.is_some_and(is_ordinary)
        || value.is_some_and(|value| value >= 0xfff0);
    match is_sure {
        true if WAITS.contains(last) => {
            Some(Marker::Wait(if unit == Some("US") { 1 } else { 1000 }))
        }
        true if ENDS.contains(last) => Some(Marker::End),
        _ => None,
    }
}

/// One expression in a row.
#[derive(Clone)]
pub struct Cell {
    pub value: Result<Constant, String>,
    pub marker: Option<Marker>,
}

impl Cell {
    pub fn new(text: &str, value: Result<Constant, String>) -> Self {
        let is_name = text
            .chars()
            .all(|c| c.is_alphanumeric() || "_.".contains(c));
        let name = text.rsplit('.').next().filter(|_| is_name);
        let number = value.as_ref().ok().map(|value| value.number);
        Self {
            marker: name.and_then(|name| marker(name, number)),
            value,
        }
    }

    fn number(&self) -> Result<u32, String> {
        Ok(self.value.clone()?.unsigned()?.value)
    }
}

/// The cells of a row, by what they mean.
#[derive(Default)]
pub struct Cells {
    pub line: u32,
    pub register: Option<Cell>,
    pub value: Option<Cell>,
    /// One of 0 stands for all bits.
    pub mask: Option<Cell>,
    /// A wait after the write, with the microseconds of its unit.
    pub wait: Option<(Cell, u32)>,
    /// The bytes of the value.
    pub width: Option<usize>,
    /// One that stands in place of the width.
    pub marker: Option<Marker>,
    /// Why the row cannot be read, unless it is the end.
    pub fault: Option<String>,
}

impl Cells {
    fn marker(&self) -> Option<Marker> {
        self.marker.or(self.register.as_ref()?.marker)
    }

    /// Tells whether these are the numbers with which a table commonly ends.
    fn looks_like_the_end(&self) -> bool {
        let number = |cell: &Option<Cell>| cell.as_ref().map_or(Ok(0), Cell::number);
        let numbers = (number(&self.register), number(&self.value));
        self.fault.is_none()
            && matches!(
                numbers,
                (Ok(0xffff), _) | (Ok(0xff), Ok(0xff)) | (Ok(0), Ok(0))
            )
    }

    pub fn rows(&self) -> Result<Vec<Row>, String> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let (Some(register), Some(value)) = (&self.register, &self.value) else {
            return Err("a row has a register and a value".into());
        };
        if let Some(Marker::Wait(us)) = self.marker() {
            let mut rows = vec![Row::wait(f64::from(value.number()?) * f64::from(us))?];
            if register.marker.is_some() && register.number().is_ok_and(|it| is_ordinary(it.into()))
            {
                let cause = "this is taken for a wait by its name, but may be a register";
                rows.push(Row::Warn(cause.into()));
            }
            return Ok(rows);
        }

        let (register, value) = (register.value.clone()?, value.value.clone()?);
        let mut loose = Loose::new(register.unsigned()?, value.unsigned()?);
        loose.widths.value = register.cci.map(|(bytes, _)| bytes).or(self.width);
        loose.order = register.cci.unwrap_or_default().1;
        let optional = |cell: &Option<Cell>| cell.as_ref().map_or(Ok(0), Cell::number);
        if let mask @ 1.. = optional(&self.mask)? {
            loose.action = Action::Update { mask };
        }

        let mut rows = vec![Row::Loose(loose)];
        if register.number >= 0xfffe {
            let cause = "this is sent as a write, but some drivers take its register for a wait";
            rows.push(Row::Warn(cause.into()));
        }
        if let Some((time, unit)) = &self.wait {
            let us = f64::from(time.number()?) * f64::from(*unit);
            rows.extend((us > 0.0).then(|| Row::wait(us)).transpose()?);
        }
        Ok(rows)
    }
}

/// Adds the rows of an array to `table`, up to its end.
pub fn add(table: &mut Table, all: &[Cells]) {
    for (index, cells) in all.iter().enumerate() {
        let mut warn = |line, cause: &str| table.push(line, Ok(Row::Warn(cause.into())));
        match (cells.marker(), all.get(index + 1)) {
            (Some(Marker::End), Some(next)) => {
                return warn(next.line, "the table has ended, and this is not sent")
            }
            (Some(Marker::End), None) => (),
            (None, None) if index > 0 && cells.looks_like_the_end() => warn(
                cells.line,
                "this last row is taken for the end, and is not sent",
            ),
            _ => match cells.rows() {
                Ok(rows) => (table.rows).extend(rows.into_iter().map(|row| (cells.line, row))),
                Err(cause) => table.push(cells.line, Err(cause)),
            },
        }
    }
}

/// Makes a row of each two cells of a flat array.
pub fn pairs(cells: &[(u32, Cell)]) -> Vec<Cells> {
    let row = |pair: &[(u32, Cell)]| Cells {
        line: pair[0].0,
        register: Some(pair[0].1.clone()),
        value: pair.get(1).map(|(_, cell)| cell.clone()),
        ..Cells::default()
    };
    cells.chunks(2).map(row).collect()
}
