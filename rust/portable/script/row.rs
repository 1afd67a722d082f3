// SPDX-License-Identifier: GPL-2.0

//! Turning the cells of a line into a step.

use core::iter;

use super::{
    super::text,
    cells::{Cell, Cells},
    report::{Fault, Field},
    Access, Burst, Step, Write, MAX_BURST, VERSION,
};

/// The columns between the row number and the fields, in a row as the fixture software exports it.
const KEYS: [&str; 3] = ["platform", "sensor", "preview_i2c"];

/// The words that begin the rows which version 2 has added.
const VERBS: [&str; 4] = ["send", "update", "poll", "wait_us"];

/// What a line says.
pub(super) enum Row {
    Version(u32),
    Step(Step),
}

/// Reads a line. Returns `None` if it is empty or a comment.
///
/// `version` is `None` until the file's first row.
pub(super) fn read(mut cells: Cells<'_>, version: Option<u32>) -> Result<Option<Row>, Fault> {
    let first = match cells.next() {
        // As a comment, it would take the row with it.
        Some(cell) if cell.is_formula_error() => return Err(Fault::Formula(cell.text)),
        Some(cell) if !cell.starts_comment() => cell,
        _ => return Ok(None),
    };
    let mut cells = cells.take_while(|cell| !cell.starts_comment());

    if first.after_semicolon {
        return is_prose(first, cells)
            .then_some(None)
            .ok_or(Fault::Semicolon);
    }
    // Spreadsheets may name their separator on a line of its own.
    if first.is("sep=") && cells.next().is_none() {
        return Ok(None);
    }

    let row = if first.is("version") {
        match (decimal(Field::Version, &mut cells)?, version) {
            (_, Some(_)) => return Err(Fault::LateVersion),
            (number @ 1..=VERSION, None) => Row::Version(number),
            (number, None) => return Err(Fault::Version(number)),
        }
    } else if VERBS.iter().any(|verb| first.is(verb)) {
        if version < Some(2) {
            return Err(Fault::NeedsVersion(first.text));
        }
        Row::Step(verb(&first, &mut cells)?)
    } else {
        let device = if first.is_hex() {
            first
        } else {
            skip_keys(&first, &mut cells)?;
            cells.next().ok_or(Fault::Missing(Field::Device))?
        };
        let fields = fields(number(Field::Device, &device)?, &mut cells)?;
        return end(cells).and_then(|()| Ok(Some(Row::Step(step(fields)?))));
    };
    end(cells).map(|()| Some(row))
}

/// Checks that nothing but a comment is left.
fn end(mut cells: impl Iterator<Item = Cell>) -> Result<(), Fault> {
    match cells.next() {
        Some(extra) if !(extra.after_semicolon && is_prose(extra, cells)) => {
            Err(Fault::Extra(extra.text))
        }
        _ => Ok(()),
    }
}

/// Reads the register, the value and the access type that follow `device`.
fn fields(device: u32, cells: &mut impl Iterator<Item = Cell>) -> Result<[u32; 4], Fault> {
    Ok([
        device,
        next_field(Field::Register, cells)?,
        next_field(Field::Value, cells)?,
        next_field(Field::Access, cells)?,
    ])
}

/// Reads the fields that follow one of the [`VERBS`].
fn verb(verb: &Cell, cells: &mut impl Iterator<Item = Cell>) -> Result<Step, Fault> {
    if verb.is("wait_us") {
        let us = decimal(Field::Time, cells)?;
        return Ok(Step::Delay { us });
    }
    let device = next_field(Field::Device, cells)?;
    if verb.is("send") {
        return burst(seven_bit(device)?, cells).map(Step::Burst);
    }

    let write = write(fields(device, cells)?)?;
    let mask = fit(Field::Mask, next_field(Field::Mask, cells)?, write.access)?;
    if write.value & !mask != 0 {
        return Err(Fault::OutsideMask(write.value, mask));
    }
    if verb.is("update") {
        return Ok(Step::Update { write, mask });
    }
    Ok(Step::Poll {
        until: write,
        mask,
        ms: decimal(Field::Time, cells)?.max(1),
    })
}

/// Reads bytes to the end of the line.
fn burst(device: u8, cells: &mut impl Iterator<Item = Cell>) -> Result<Burst, Fault> {
    let (mut bytes, mut length) = ([0; MAX_BURST], 0usize);
    for cell in cells {
        let byte = next_field(Field::Value, &mut iter::once(cell))?;
        *bytes.get_mut(length).ok_or(Fault::LongBurst)? =
            byte.try_into().map_err(|_| Fault::NotByte(byte))?;
        length = length.saturating_add(1);
    }
    (bytes.get(..length))
        .and_then(|bytes| Burst::new(device, bytes))
        .ok_or(Fault::Missing(Field::Value))
}

/// Tells whether what follows a `;` can only be a comment, and not more cells of a table.
///
/// It could be cells if it has nothing but numbers and keys, or three of them in succession.
fn is_prose(first: Cell, rest: impl Iterator<Item = Cell>) -> bool {
    let (mut has_words, mut run) = (false, 0u8);
    for cell in iter::once(first).chain(rest) {
        if cell.is_numeric() || KEYS.iter().any(|key| cell.is(key)) {
            run = run.saturating_add(1);
        } else {
            (has_words, run) = (true, 0);
        }
        if run == 3 {
            return false;
        }
    }
    has_words
}

/// Consumes the row number, if there is one, and the [`KEYS`].
fn skip_keys(first: &Cell, rest: &mut impl Iterator<Item = Cell>) -> Result<(), Fault> {
    let not_row = || Fault::NotRow(first.text);
    let mut cell = *first;

    // A thousands separator makes two cells of a row number.
    for _ in 0..2 {
        if cell.is_numeric() && !cell.is_hex() {
            cell = rest.next().ok_or_else(not_row)?;
        }
    }

    let [platform, others @ ..] = KEYS;
    if !cell.is(platform) {
        return Err(if first.is_numeric() && !cell.is_numeric() {
            Fault::Key(cell.text, platform)
        } else {
            not_row()
        });
    }
    for key in others {
        cell = rest.next().ok_or(Fault::Missing(Field::Device))?;
        if !cell.is(key) {
            return Err(Fault::Key(cell.text, key));
        }
    }
    Ok(())
}

/// Reads a field that must directly follow another.
fn next_field(field: Field, cells: &mut impl Iterator<Item = Cell>) -> Result<u32, Fault> {
    let cell = cells.next().filter(|cell| !cell.after_empty);
    number(field, &cell.ok_or(Fault::Missing(field))?)
}

/// Insists on `0x`, since register lists use bare digits for hexadecimal and decimal alike.
fn number(field: Field, cell: &Cell) -> Result<u32, Fault> {
    text::number(cell.text.as_str())
        .filter(|_| cell.is_hex())
        .ok_or(Fault::NotHex(field, cell.text))
}

/// Reads a time or a version, which are the only fields in decimal.
fn decimal(field: Field, cells: &mut impl Iterator<Item = Cell>) -> Result<u32, Fault> {
    let cell = cells.next().filter(|cell| !cell.after_empty);
    let word = cell.ok_or(Fault::Missing(field))?.text;
    (word.as_str().parse()).map_err(|_| Fault::NotDecimal(field, word))
}

fn access(code: u32) -> Result<Access, Fault> {
    Access::ALL
        .into_iter()
        .find(|access| u32::from(access.code()) == code)
        .ok_or(Fault::Access(code))
}

fn fit(field: Field, number: u32, access: Access) -> Result<u16, Fault> {
    let max = match field {
        Field::Register => access.max_register(),
        _ => access.max_value(),
    };
    let fitting = u16::try_from(number).ok().filter(|&number| number <= max);
    fitting.ok_or(Fault::TooWide(field, number, access))
}

/// Checks the four fields of a write against each other.
fn write([device, register, value, code]: [u32; 4]) -> Result<Write, Fault> {
    let access = access(code)?;
    Ok(Write {
        device: seven_bit(device)?,
        register: fit(Field::Register, register, access)?,
        value: fit(Field::Value, value, access)?,
        access,
    })
}

/// Makes a write or a delay of the four fields.
fn step(fields @ [device, register, value, code]: [u32; 4]) -> Result<Step, Fault> {
    let access = access(code)?;
    match (device, register) {
        (0, 0) if value > access.max_value().into() => Err(Fault::WideDelay(value, access)),
        (0, 0) => Ok(Step::Delay {
            us: value.saturating_mul(1000),
        }),
        (0, _) => Err(Fault::DelayRegister(register)),
        _ => write(fields).map(Step::Write),
    }
}

/// Converts an 8-bit write address. I2C reserves eight 7-bit addresses at each end of the range.
fn seven_bit(device: u32) -> Result<u8, Fault> {
    match u8::try_from(device) {
        Ok(address) if address & 1 == 0 && super::DEVICES.contains(&(address >> 1)) => {
            Ok(address >> 1)
        }
        Ok(address @ 0x09..=0xef) if address & 1 == 1 => Err(Fault::OddDevice(address)),
        _ => Err(Fault::ReservedDevice(device)),
    }
}
