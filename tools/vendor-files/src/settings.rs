// SPDX-License-Identifier: GPL-2.0

//! OmniVision's settings and NVIDIA's scripts, whose rows are bare hexadecimal.

use super::{
    note::{lines, quote},
    table::{eight_bit, Facts, Loose, Number, Row, Table},
};

/// The 8-bit address of the FPGA on OmniVision's evaluation boards.
const EVALUATION_BOARD: u32 = 0xc8;

fn words(line: &str) -> Vec<&str> {
    let row = line.split([';', '#']).next().unwrap_or_default();
    let row = row.split("//").next().unwrap_or_default();
    row.split_whitespace().collect()
}

pub fn recognises(text: &str) -> bool {
    let is_row = |words: Vec<&str>| {
        (words.len(), words[0].len()) == (3, 2) && words.iter().all(|it| Number::bare(it).is_ok())
    };
    let mut rows = text.lines().map(words).filter(|words| !words.is_empty());
    // Another form may quote such rows, but would not begin with one.
    let begins = |words: Vec<&str>| {
        words[0].starts_with("@@") || ["100", "102", "sl"].contains(&words[0]) || is_row(words)
    };
    rows.next().is_some_and(begins) && text.lines().map(words).any(|it| it.len() == 3)
}

/// Reads what follows a `;` at the start of a line, which for NVIDIA is a command.
fn command(text: &str, facts: &mut Facts) -> Option<Result<Row, String>> {
    let text = text.split('#').next()?.trim().to_lowercase();
    if let Some(size) = text.strip_prefix("resolution:") {
        facts.size = super::table::size(&size.replace(' ', ""));
    } else if let Some(lanes) = text.strip_prefix("csi lanes:") {
        facts.lanes = lanes.trim().parse().ok();
    } else if let Some(time) = text.strip_prefix("delay") {
        let time = time.replace(' ', "");
        let read = |unit, us: f64| Some(time.strip_suffix(unit)?.parse::<f64>().ok()? * us);
        let us = read("ms", 1e3).or(read("us", 1.0));
        let us = us.ok_or("a delay is a number and ms or us".into());
        return Some(us.and_then(Row::wait));
    } else if text.starts_with("rw ") {
        return Some(Err("rw writes what it has read, which no script can".into()));
    } else if text.starts_with("r ") {
        return Some(Ok(Row::Warn("this read is left out".into())));
    }
    None
}

fn write(words: &[&str], is_omnivision: bool) -> Result<Row, String> {
    let [device, register, value] = words else {
        let row = quote(&words.join(" "));
        return Err(format!(
            "\"{row}\": expected a device, a register and a value"
        ));
    };
    let device = Number::bare(device)?.value;
    let mut loose = Loose::new(Number::bare(register)?, Number::bare(value)?);
    if is_omnivision && device == EVALUATION_BOARD {
        let cause = "device c8 is the evaluation board, and this row is left out";
        return Ok(Row::Warn(cause.into()));
    }
    loose.device = Some(eight_bit(device)?);
    if !is_omnivision {
        let width = |number: Number| Some(if number.digits > 2 { 2 } else { 1 });
        loose.widths.register = width(loose.register);
        loose.widths.value = width(loose.values[0]);
    }
    Ok(Row::Loose(loose))
}

pub fn read(text: &str) -> Vec<Table> {
    let is_omnivision = text.lines().map(words).any(|words| {
        let first = words.first().copied().unwrap_or_default();
        first.starts_with("@@") || ["100", "102", "sl"].contains(&first)
    });
    let (mut tables, mut table) = (Vec::new(), Table::default());
    for (line, text) in lines(text) {
        let text = text.trim();
        if let Some(title) = text.strip_prefix("@@") {
            tables.push(std::mem::replace(&mut table, Table::new(title.trim())));
            continue;
        }
        let row = match (text.strip_prefix(';'), &words(text)[..]) {
            (Some(text), _) if !is_omnivision => command(text, &mut table.facts),
            (Some(text), _) => match command(text, &mut Facts::default()) {
                Some(Ok(Row::Step(_))) => Some(Ok(Row::Warn(
                    "this delay is a comment, and is left out".into(),
                ))),
                _ => None,
            },
            (_, ["100", "99", width, height]) => {
                table.facts.size = super::table::size(&format!("{width}x{height}"));
                None
            }
            (_, ["102", "3601", rate]) => {
                table.facts.fps = Number::bare(rate)
                    .ok()
                    .map(|it| f64::from(it.value) / 100.0);
                None
            }
            (_, [] | ["100" | "102", ..]) => None,
            // Whether the time is decimal is not established, and hexadecimal is the longer.
            (_, ["sl" | "SL", time, ..]) => {
                Some(Number::bare(time).and_then(|ms| Row::wait_ms(ms.value)))
            }
            (_, words) => Some(write(words, is_omnivision)),
        };
        if let Some(row) = row {
            table.push(line, row);
        }
    }
    tables.push(table);
    tables
}
