// SPDX-License-Identifier: GPL-2.0

//! Turning a line of a script into a step.

use core::iter;

use super::{
    super::text::{self, TextLine},
    report::{QuotedWord, RowField, ScriptFault},
    Access, Burst, Step, Write, MAX_BURST, VERSION,
};

/// The columns between the row number and the fields, in a row as the fixture software exports it.
pub const KEYS: [&str; 3] = ["platform", "sensor", "preview_i2c"];

/// The words that begin the rows which need version 2.
const VERBS: [&str; 4] = ["send", "update", "poll", "wait_us"];

/// What a line says.
pub(super) enum Statement {
    Version(u32),
    Step(Step),
}

/// The words of a line. An empty word stands for a comma that has no word before or after it.
type Cells<'a, 'b> = &'a mut dyn Iterator<Item = &'b str>;

fn is_hex(word: &str) -> bool {
    matches!(word.as_bytes(), [b'0', b'x' | b'X', ..])
}

/// Tells whether a comment may be a spreadsheet's cells, so that skipping it could lose a write.
///
/// Cells may be parted by `;`, and the first may be an error such as `#REF!`. Prose has a word of
/// letters, and no three numbers in succession.
fn may_be_cells(line: &TextLine<'_>) -> bool {
    let mut words =
        (line.comment.split(|byte| b" \t,;\"'".contains(byte))).filter(|word| !word.is_empty());
    if !line.comment.starts_with(b";") {
        let is_error = matches!(
            words.next(),
            Some(b"#N/A" | [b'#', b'A'..=b'Z', .., b'!' | b'?'])
        );
        return is_error && text::words(line.code).next().is_none();
    }
    let (mut numbers, mut has_prose) = (0u8, false);
    for word in words {
        let is_key = KEYS
            .iter()
            .any(|key| word.eq_ignore_ascii_case(key.as_bytes()));
        if is_key || word.first().is_some_and(u8::is_ascii_digit) {
            numbers = numbers.saturating_add(1);
        } else if numbers < 3 {
            (numbers, has_prose) = (0, true);
        }
    }
    numbers >= 3 || numbers > 0 && !has_prose
}

/// Reads a line. Returns `None` if it is empty or a comment.
///
/// `version` is `None` until the file's first row.
pub(super) fn read(
    line: &TextLine<'_>,
    version: Option<u32>,
) -> Result<Option<Statement>, ScriptFault> {
    if may_be_cells(line) {
        return Err(ScriptFault::Cells);
    } else if text::words(line.code).next().is_none() {
        return Ok(None);
    }
    let cells: Cells<'_, '_> = &mut line.code.split(',').flat_map(|part| {
        let mut words = text::words(part);
        iter::once(words.next().unwrap_or_default()).chain(words)
    });
    let first = cells.next().unwrap_or_default();

    let statement = if first.eq_ignore_ascii_case("version") {
        match (decimal(RowField::Version, cells)?, version) {
            (_, Some(_)) => return Err(ScriptFault::LateVersion),
            (number @ 1..=VERSION, None) => Statement::Version(number),
            (number, None) => return Err(ScriptFault::Version(number)),
        }
    } else if VERBS.iter().any(|verb| first.eq_ignore_ascii_case(verb)) {
        if version < Some(2) {
            return Err(ScriptFault::NeedsVersion(QuotedWord::new(first)));
        }
        Statement::Step(verb(first, cells)?)
    } else {
        let device = if is_hex(first) {
            number(RowField::Device, first)?
        } else {
            skip_keys(first, cells)?;
            next_field(RowField::Device, cells)?
        };
        Statement::Step(step(fields(device, cells)?)?)
    };
    match Iterator::find(&mut &mut *cells, |cell| !cell.is_empty()) {
        Some(extra) => Err(ScriptFault::Extra(QuotedWord::new(extra))),
        None => Ok(Some(statement)),
    }
}

/// Reads the register, the value and the access type that follow `device`.
fn fields(device: u32, cells: Cells<'_, '_>) -> Result<[u32; 4], ScriptFault> {
    Ok([
        device,
        next_field(RowField::Register, cells)?,
        next_field(RowField::Value, cells)?,
        next_field(RowField::Access, cells)?,
    ])
}

/// Reads the fields that follow one of the [`VERBS`].
fn verb(verb: &str, cells: Cells<'_, '_>) -> Result<Step, ScriptFault> {
    if verb.eq_ignore_ascii_case("wait_us") {
        let us = decimal(RowField::Time, cells)?;
        return Ok(Step::Delay { us });
    }
    let device = next_field(RowField::Device, cells)?;
    if verb.eq_ignore_ascii_case("send") {
        return burst(seven_bit(device)?, cells).map(Step::Burst);
    }

    let write = write(fields(device, cells)?)?;
    let mask = fit(
        RowField::Mask,
        next_field(RowField::Mask, cells)?,
        write.access,
    )?;
    if write.value & !mask != 0 {
        return Err(ScriptFault::OutsideMask(write.value, mask));
    }
    if verb.eq_ignore_ascii_case("update") {
        return Ok(Step::Update { write, mask });
    }
    Ok(Step::Poll {
        until: write,
        mask,
        ms: decimal(RowField::Time, cells)?.max(1),
    })
}

/// Reads bytes to the end of the line.
fn burst(device: u8, cells: Cells<'_, '_>) -> Result<Burst, ScriptFault> {
    let (mut bytes, mut length) = ([0; MAX_BURST], 0usize);
    for cell in cells {
        let byte = next_field(RowField::Value, &mut iter::once(cell))?;
        *bytes.get_mut(length).ok_or(ScriptFault::LongBurst)? =
            byte.try_into().map_err(|_| ScriptFault::NotByte(byte))?;
        length = length.saturating_add(1);
    }
    (bytes.get(..length))
        .and_then(|bytes| Burst::new(device, bytes))
        .ok_or(ScriptFault::Missing(RowField::Value))
}

/// Consumes the row number, if there is one, and the [`KEYS`].
fn skip_keys(first: &str, rest: Cells<'_, '_>) -> Result<(), ScriptFault> {
    let is_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
    let word = if is_number(first) {
        rest.next()
    } else {
        Some(first)
    };
    let [platform, others @ ..] = KEYS;
    match word {
        Some(word) if word.eq_ignore_ascii_case(platform) => (),
        Some(word) if is_number(first) && !is_number(word) => {
            return Err(ScriptFault::Key(QuotedWord::new(word), platform))
        }
        _ => return Err(ScriptFault::NotRow(QuotedWord::new(first))),
    }
    for key in others {
        let word = rest.next().ok_or(ScriptFault::Missing(RowField::Device))?;
        if !word.eq_ignore_ascii_case(key) {
            return Err(ScriptFault::Key(QuotedWord::new(word), key));
        }
    }
    Ok(())
}

fn next_word<'a>(field: RowField, cells: Cells<'_, 'a>) -> Result<&'a str, ScriptFault> {
    (cells.next().filter(|word| !word.is_empty())).ok_or(ScriptFault::Missing(field))
}

fn next_field(field: RowField, cells: Cells<'_, '_>) -> Result<u32, ScriptFault> {
    number(field, next_word(field, cells)?)
}

/// Reads a hexadecimal field. It insists on `0x`, since register lists use bare digits for
/// hexadecimal and decimal alike.
fn number(field: RowField, word: &str) -> Result<u32, ScriptFault> {
    (text::number(word).filter(|_| is_hex(word)))
        .ok_or_else(|| ScriptFault::NotHex(field, QuotedWord::new(word)))
}

/// Reads a time or a version, which are the only fields in decimal.
fn decimal(field: RowField, cells: Cells<'_, '_>) -> Result<u32, ScriptFault> {
    let word = next_word(field, cells)?;
    (word.parse()).map_err(|_| ScriptFault::NotDecimal(field, QuotedWord::new(word)))
}

fn access(code: u32) -> Result<Access, ScriptFault> {
    Access::ALL
        .into_iter()
        .find(|access| u32::from(access.code()) == code)
        .ok_or(ScriptFault::Access(code))
}

fn fit(field: RowField, number: u32, access: Access) -> Result<u16, ScriptFault> {
    let max = match field {
        RowField::Register => access.max_register(),
        _ => access.max_value(),
    };
    let fitting = u16::try_from(number).ok().filter(|&number| number <= max);
    fitting.ok_or(ScriptFault::TooWide(field, number, access))
}

/// Checks the four fields of a write against each other.
fn write([device, register, value, code]: [u32; 4]) -> Result<Write, ScriptFault> {
    let access = access(code)?;
    Ok(Write {
        device: seven_bit(device)?,
        register: fit(RowField::Register, register, access)?,
        value: fit(RowField::Value, value, access)?,
        access,
    })
}

/// Makes a write or a delay of the four fields.
fn step(fields @ [device, register, value, code]: [u32; 4]) -> Result<Step, ScriptFault> {
    let access = access(code)?;
    match (device, register) {
        (0, 0) if value > access.max_value().into() => Err(ScriptFault::WideDelay(value, access)),
        (0, 0) => Ok(Step::Delay {
            us: value.saturating_mul(1000),
        }),
        (0, _) => Err(ScriptFault::DelayRegister(register)),
        _ => write(fields).map(Step::Write),
    }
}

/// Converts an 8-bit write address. I2C reserves eight 7-bit addresses at each end of the range.
fn seven_bit(device: u32) -> Result<u8, ScriptFault> {
    match u8::try_from(device) {
        Ok(address) if address & 1 == 0 && super::DEVICES.contains(&(address >> 1)) => {
            Ok(address >> 1)
        }
        Ok(address @ 0x09..=0xef) if address & 1 == 1 => Err(ScriptFault::OddDevice(address)),
        _ => Err(ScriptFault::ReservedDevice(device)),
    }
}
