// SPDX-License-Identifier: GPL-2.0

//! Turning the cells of a line into a step.

use core::iter;

use super::{
    super::text,
    cells::{Cell, Cells},
    report::{Fault, Field},
    Access, Step, Write,
};

/// The columns between the row number and the fields, in a row as the fixture software exports it.
const KEYS: [&str; 3] = ["platform", "sensor", "preview_i2c"];

/// Reads a line. Returns `None` if it is empty or a comment.
pub(super) fn read(mut cells: Cells<'_>) -> Result<Option<Step>, Fault> {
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

    let device = if first.is_hex() {
        first
    } else {
        skip_keys(&first, &mut cells)?;
        cells.next().ok_or(Fault::Missing(Field::Device))?
    };
    let device = number(Field::Device, &device)?;
    let register = next_field(Field::Register, &mut cells)?;
    let value = next_field(Field::Value, &mut cells)?;
    let access = next_field(Field::Access, &mut cells)?;

    if let Some(extra) = cells.next() {
        if !(extra.after_semicolon && is_prose(extra, cells)) {
            return Err(Fault::Extra(extra.text));
        }
    }
    step(device, register, value, access).map(Some)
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

/// Checks the four fields against each other.
fn step(device: u32, register: u32, value: u32, code: u32) -> Result<Step, Fault> {
    let access = Access::ALL
        .into_iter()
        .find(|access| u32::from(access.code()) == code)
        .ok_or(Fault::Access(code))?;
    let fit = |field, number: u32, max| {
        let fitting = u16::try_from(number).ok().filter(|&number| number <= max);
        fitting.ok_or(Fault::TooWide(field, number, access))
    };

    match (device, register) {
        (0, 0) if value > access.max_value().into() => Err(Fault::WideDelay(value, access)),
        (0, 0) => Ok(Step::Delay { ms: value }),
        (0, _) => Err(Fault::DelayRegister(register)),
        _ => Ok(Step::Write(Write {
            device: seven_bit(device)?,
            register: fit(Field::Register, register, access.max_register())?,
            value: fit(Field::Value, value, access.max_value())?,
            access,
        })),
    }
}

/// Converts an 8-bit write address. I2C reserves eight 7-bit addresses at each end of the range.
fn seven_bit(device: u32) -> Result<u8, Fault> {
    match u8::try_from(device) {
        Ok(address @ 0x10..=0xee) if address & 1 == 0 => Ok(address >> 1),
        Ok(address @ 0x09..=0xef) if address & 1 == 1 => Err(Fault::OddDevice(address)),
        _ => Err(Fault::ReservedDevice(device)),
    }
}
