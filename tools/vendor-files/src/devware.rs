// SPDX-License-Identifier: GPL-2.0

//! The presets of onsemi's DevWare, and ArduCAM's files, which borrow its commands.

use super::{
    note::{lines, quote},
    table::{eight_bit, Action, Facts, Loose, Number, Row, Table, Widths},
};

/// The section that every ArduCAM file runs. Others follow it, one for each USB speed.
const ARDUCAM_REGISTERS: &str = "register parameter";

fn without_comment(line: &str) -> &str {
    let line = line.split([';', '#']).next().unwrap_or_default();
    line.split("//").next().unwrap_or_default().trim()
}

/// Splits a command into its key, in capitals, and its arguments.
fn command(line: &str) -> Option<(String, Vec<&str>)> {
    let (key, arguments) = without_comment(line).split_once('=')?;
    let arguments = arguments.trim_end_matches(',').split(',').map(str::trim);
    Some((key.trim().to_uppercase(), arguments.collect()))
}

pub fn recognises(text: &str) -> bool {
    let keys = ["REG", "REG_BURST", "BITFIELD", "FIELD_WR", "SERIAL_REG"];
    // C and Python have braces or a list wherever they have registers.
    let is_code = |line: &str| line.contains("= [") || line.starts_with('{') || line.ends_with('{');
    let mut commands = text.lines().filter_map(command);
    commands.any(|(key, arguments)| keys.contains(&&*key) && arguments.len() > 1)
        && (text.lines().map(without_comment))
            .take_while(|line| !line.starts_with('['))
            .all(|line| !is_code(line))
}

fn number(word: &str) -> Result<Number, String> {
    (Number::hex(word)
        .ok()
        .or(word.parse().ok().map(Number::computed)))
    .ok_or_else(|| format!("\"{}\" is no number", quote(word)))
}

/// Drops the page that may stand before `count` arguments.
fn unpaged<'a>(arguments: &'a [&'a str], count: usize) -> Result<&'a [&'a str], String> {
    match arguments {
        [page, rest @ ..] if rest.len() == count => match number(page)?.value {
            0 => Ok(rest),
            _ => Err("which register selects this page is in the sensor's data file".into()),
        },
        _ => Ok(arguments),
    }
}

/// Moves `value` up to the bits of `mask`.
fn field(register: &str, mask: &str, value: &str) -> Result<(Loose, u32), String> {
    let (mask, value) = (number(mask)?, number(value)?.value);
    let shifted = u64::from(value) << mask.value.trailing_zeros();
    if mask.value == 0 || shifted & !u64::from(mask.value) != 0 {
        return Err(format!(
            "{value:#x} does not fit the mask {:#x}",
            mask.value
        ));
    }
    let value = Number {
        value: shifted as u32,
        ..mask
    };
    Ok((Loose::new(number(register)?, value), mask.value))
}

/// DevWare goes on polling for as long as the condition is true.
fn poll(register: &str, mask: &str, rest: &[&str]) -> Result<Row, String> {
    let rest = Vec::from_iter(rest.iter().map(|it| it.replace(' ', "").to_uppercase()));
    let find = |key| rest.iter().find_map(|word| word.strip_prefix(key));
    let is_one_bit = number(mask)?.value.is_power_of_two();
    let until = match (find("!="), find("==").map(number).transpose()?) {
        (Some(value), _) => value,
        (_, Some(Number { value: 0, .. })) if is_one_bit => "1",
        (_, Some(Number { value: 1, .. })) if is_one_bit => "0",
        _ => return Err("a script can poll only until some bits have one value".into()),
    };
    let (Some(delay), Some(count)) = (find("DELAY="), find("TIMEOUT=")) else {
        return Err("a poll needs DELAY= and TIMEOUT=".into());
    };
    let (mut loose, mask) = field(register, mask, until)?;
    let ms = number(delay)?.value.saturating_mul(number(count)?.value);
    loose.action = Action::Poll { mask, ms };
    Ok(Row::Loose(loose))
}

fn row(key: &str, arguments: &[&str]) -> Result<Row, String> {
    let arguments = match key {
        "REG" => unpaged(arguments, 2)?,
        "BITFIELD" => unpaged(arguments, 3)?,
        _ => arguments,
    };
    Ok(match (key, arguments) {
        ("DELAY", [ms]) => Row::wait_ms(number(ms)?.value)?,
        ("LOAD", [name]) => Row::Include(name.to_string()),
        ("REG", [register, value]) => Row::Loose(Loose::new(number(register)?, number(value)?)),
        ("REG_BURST", [register, values @ ..]) if !values.is_empty() => Row::Loose(Loose {
            register: number(register)?,
            values: values
                .iter()
                .map(|it| number(it))
                .collect::<Result<_, _>>()?,
            ..Loose::default()
        }),
        ("BITFIELD", [register, mask, value]) => {
            let (mut loose, mask) = field(register, mask, value)?;
            loose.action = Action::Update { mask };
            Row::Loose(loose)
        }
        ("SERIAL_REG", [device, register, value, widths]) => Row::Loose(Loose {
            device: Some(eight_bit(number(device)?.value)?),
            widths: widths.replace(':', ",").parse()?,
            ..Loose::new(number(register)?, number(value)?)
        }),
        ("POLL_REG", [register, mask, rest @ ..]) => poll(register, mask, rest)?,
        ("FIELD_WR" | "POLL_FIELD" | "IF_FIELD" | "VAR" | "VAR8", _) => {
            return Err(format!("{key} needs the sensor's data file for its names"))
        }
        _ => {
            let command = quote(&format!("{key}= {}", arguments.join(", ")));
            return Err(format!("\"{command}\" cannot be read, and may write"));
        }
    })
}

/// What an ArduCAM file says of its camera, for all its tables.
#[derive(Default)]
struct Camera {
    device: Option<u8>,
    widths: Widths,
    facts: Facts,
}

impl Camera {
    fn set(&mut self, key: &str, arguments: &[&str]) -> Result<(), String> {
        match (key, arguments) {
            ("I2C_ADDR", [address]) => self.device = Some(eight_bit(number(address)?.value)?),
            ("SIZE", [width, height]) => {
                self.facts.size = super::table::size(&format!("{width}x{height}"))
            }
            ("I2C_MODE", [mode]) => match number(mode)?.value as usize {
                mode @ ..4 => self.widths = Widths::new(1 + mode / 2, 1 + mode % 2),
                _ => return Err("I2C_MODE is from 0 to 3".into()),
            },
            _ => (),
        }
        Ok(())
    }
}

/// Has the main section of an ArduCAM file warn of the others, which it does not run.
fn arrange_arducam(tables: &mut [Table], camera: &Camera) {
    let mut notes = Vec::new();
    for table in tables.iter_mut() {
        (table.device, table.widths, table.facts) = (camera.device, camera.widths, camera.facts);
        table.hidden = table.name != ARDUCAM_REGISTERS;
        if let Some((line, _)) = table.rows.first().filter(|_| table.hidden) {
            let cause = format!("the section \"{}\" is left out", quote(&table.name));
            notes.push((*line, Row::Warn(cause)));
        }
    }
    if let Some(main) = tables.iter_mut().find(|table| !table.hidden) {
        main.rows.extend(notes);
    }
}

pub fn read(text: &str) -> Vec<Table> {
    let header = format!("[{ARDUCAM_REGISTERS}]");
    let is_arducam = text.lines().any(|line| without_comment(line) == header);
    let (mut tables, mut table) = (Vec::new(), Table::default());
    let (mut camera, mut in_code) = (Camera::default(), false);

    for (line, text) in lines(text) {
        let bare = without_comment(text);
        in_code |= text.contains("CODE_BLOCK_START");
        if in_code || bare.is_empty() {
            in_code &= !text.contains("CODE_BLOCK_END");
        } else if let Some(name) = text.trim().strip_prefix('[') {
            let name = name.rsplit_once(']').map_or(name, |(name, _)| name);
            let name = name.replace("][", " ");
            tables.push(std::mem::replace(&mut table, Table::new(name.trim())));
        } else if let Some((key, arguments)) = command(text) {
            match &*key {
                // These set up the viewer.
                "STATE" | "IMAGE" | "ICON" | "TOOLTIP" | "MENUITEM" | "LOG" => (),
                "REG" | "DELAY" | "VRCMD" => table.push(line, row(&key, &arguments)),
                _ if is_arducam && !table.name.starts_with(ARDUCAM_REGISTERS) => {
                    if let Err(cause) = camera.set(&key, &arguments) {
                        table.push(line, Err(cause));
                        return vec![table];
                    }
                }
                _ => table.push(line, row(&key, &arguments)),
            }
        } else {
            table.push(line, Err(format!("\"{}\" is no command", quote(bare))));
        }
    }
    tables.push(table);
    tables.iter_mut().for_each(|table| table.has_words = true);
    if is_arducam {
        arrange_arducam(&mut tables, &camera);
    }
    tables
}
