// SPDX-License-Identifier: GPL-2.0

//! The `.cpp` and `.csv` exports of Analog Devices' GMSL GUI.

use super::{
    c::without_comments,
    note::lines,
    table::{byte, eight_bit, Action, Loose, Number, Row, Table, Widths},
};

/// Returns the fields of each line that has any.
fn rows(text: &str) -> impl Iterator<Item = (u32, Vec<&str>)> {
    lines(text).filter_map(|(line, text)| {
        let text = text.split('#').next()?.trim_end_matches([',', ';', ' ']);
        // A spreadsheet may have saved it with semicolons, or with tabs, which are blanks here.
        let separator = [',', ';'].into_iter().find(|&it| text.contains(it));
        let fields = text.trim_start().split(separator.unwrap_or(' '));
        let fields = fields.map(|field| field.trim_matches([' ', '"']));
        (!text.is_empty() && text != "sep=").then(|| (line, fields.collect()))
    })
}

/// A count is below any device's address.
fn is_count(field: &str) -> bool {
    Number::hex(field).is_ok_and(|count| count.value < 0x10)
}

pub fn recognises(text: &str) -> bool {
    let text = without_comments(text);
    let mut rows = rows(&text).map(|(_, fields)| fields);
    let Some(fields) = rows.find(|fields| !fields[0].eq_ignore_ascii_case("delay")) else {
        return false;
    };
    let numbers = fields
        .iter()
        .map(|field| Number::hex(field).map(|it| it.value));
    match numbers.collect::<Result<Vec<_>, _>>().as_deref() {
        Ok([0, _] | [1..0x10, _, ..] | [0x10..0x100, _, _]) => true,
        Ok([device, _, _, 0..0x100]) => device % 2 == 1,
        _ => false,
    }
}

/// The GUI's own loader sets the bits of `value` that are outside `mask`, too.
fn masked(device: u32, register: u32, bytes: usize, value: u32, mask: u32) -> Result<Row, String> {
    Ok(Row::Loose(Loose {
        device: Some(eight_bit(device & !1)?),
        action: Action::Update { mask: mask | value },
        widths: Widths::new(bytes, 1),
        ..Loose::new(Number::computed(register), Number::computed(value))
    }))
}

fn counted(fields: &[u32]) -> Result<Row, String> {
    match *fields {
        [0, ms] => Row::wait_ms(ms),
        [0, ..] => Err("a wait has one number, its milliseconds".into()),
        [3, device, register, value, mask] => masked(device, register, 1, value, mask),
        [4, device, high, low, value, mask] => {
            let register = u16::from_be_bytes([byte(high)?, byte(low)?]);
            masked(device, register.into(), 2, value, mask)
        }
        [count @ 3..0x100, device, ref bytes @ ..] if count as usize == bytes.len() + 1 => {
            let bytes = bytes.iter().map(|&value| byte(value));
            Ok(Row::Message(
                eight_bit(device)?,
                bytes.collect::<Result<_, _>>()?,
            ))
        }
        _ => Err(format!(
            "the count is {}, and {} fields follow",
            fields[0],
            fields.len() - 1
        )),
    }
}

fn plain(fields: &[u32]) -> Result<Row, String> {
    match *fields {
        [device, register, value] => Ok(Row::Loose(Loose {
            device: Some(eight_bit(device)?),
            widths: Widths::new(2, 1),
            ..Loose::new(Number::computed(register), Number::computed(value))
        })),
        [device, register, value, mask] if device % 2 == 1 => {
            masked(device, register, 2, value, mask)
        }
        _ => Err("a row is device,register,value, or has an odd device and a mask".into()),
    }
}

pub fn read(text: &str) -> Vec<Table> {
    let (text, mut table, mut has_counts) = (without_comments(text), Table::default(), None);
    for (line, fields) in rows(&text) {
        if fields[0].eq_ignore_ascii_case("delay") {
            let cause = "the unit of this delay is not established: \
                         convert the file without it, and add a wait";
            table.push(line, Err(cause.into()));
            continue;
        }
        let read = if *has_counts.get_or_insert(is_count(fields[0])) {
            counted
        } else {
            plain
        };
        let numbers = fields.iter().map(|field| Ok(Number::hex(field)?.value));
        let numbers = numbers.collect::<Result<Vec<_>, _>>();
        table.push(line, numbers.and_then(|numbers| read(&numbers)));
    }
    vec![table]
}
