// SPDX-License-Identifier: GPL-2.0

//! Spelling a draft's values: hexadecimal numbers, lists of rows, and remarks beside them.

use toml_edit::{Array, InlineTable, Item, Table, Value};

use vendor_files::{driver::Finding, DraftRow};

use crate::{
    portable::register::{Endian, Poke, Reg},
    sensor::format::UNKNOWN,
};

/// How long a line of the draft gets.
const COLUMNS: usize = 100;

/// Returns `text` as a word that needs no quotes.
pub fn word(text: &str, most: usize) -> String {
    let plain = |c: char| {
        if c.is_ascii_alphanumeric() || c == '-' {
            c
        } else {
            '_'
        }
    };
    text.chars().take(most).map(plain).collect()
}

/// Returns `number` with the hexadecimal digits of `bytes` bytes.
pub fn hex(number: u32, bytes: usize) -> Value {
    let spelt = format!("{number:#0digits$x}", digits = 2 + 2 * bytes).parse();
    spelt.unwrap_or(i64::from(number).into())
}

pub fn numbers(numbers: impl IntoIterator<Item = u32>) -> Value {
    Value::from_iter(numbers.into_iter().map(i64::from))
}

/// Returns `text` as the lines of a comment.
pub fn comment(text: &str) -> String {
    String::from_iter(
        text.lines()
            .map(|line| format!("# {}\n", line.replace(char::is_control, "?"))),
    )
}

/// Returns `value` with a remark after it.
pub fn remarked(value: impl Into<Value>, remark: &str) -> Item {
    let remark = format!("  {}", comment(&remark.replace('\n', " ")).trim_end());
    Item::Value(value.into().decorated(" ", remark))
}

/// Returns the mark for a value that the user has to fill in.
pub fn unknown(remark: &str) -> Item {
    remarked(UNKNOWN, remark)
}

/// Returns a value with what there is to say about it.
pub fn found<T: Clone>(finding: &Finding<T>, spell: impl Fn(T) -> Value) -> Item {
    match finding.clone() {
        Finding::Stated(value) => Item::Value(spell(value)),
        Finding::Estimate(value, remark) => remarked(spell(value), &remark),
        Finding::Unknown(why) => unknown(&why),
    }
}

/// Sets `key` to a list, over several lines if it does not fit on one.
pub fn set_list(table: &mut Table, key: &str, items: Vec<Value>) {
    let lengths = Vec::from_iter(items.iter().map(|item| item.to_string().len() + 2));
    let mut list = Array::from_iter(items);
    if key.len() + lengths.iter().sum::<usize>() + 4 > COLUMNS {
        let mut column = COLUMNS;
        for (item, length) in list.iter_mut().zip(lengths) {
            let breaks = column + length > COLUMNS;
            item.decor_mut()
                .set_prefix(if breaks { "\n  " } else { " " });
            column = length + if breaks { 1 } else { column };
        }
        list.set_trailing_comma(true);
        list.set_trailing("\n");
    }
    table[key] = Item::Value(list.into());
}

/// How a sensor's rows are written.
#[derive(Clone, Copy)]
pub struct Spelling {
    /// The bytes of an address and of a value.
    pub widths: [usize; 2],
    pub endian: Endian,
}

impl Spelling {
    /// Returns the keys that name `reg`, without those that have their defaults.
    pub fn location(&self, reg: Reg) -> Vec<(&'static str, Value)> {
        let mut keys = vec![("register", hex(reg.address().into(), self.widths[0]))];
        keys.extend(
            (reg.width() != self.widths[1]).then(|| ("bytes", (reg.width() as i64).into())),
        );
        if reg.width() > 1 && reg.endian() != self.endian {
            let is_big = reg.endian() == Endian::Big;
            keys.push((
                "byte_order",
                if is_big { "high-first" } else { "low-first" }.into(),
            ));
        }
        keys
    }

    fn keyed(&self, poke: Poke, poll_ms: Option<u32>) -> Value {
        let (mut keys, bytes) = (self.location(poke.reg), poke.reg.width());
        keys.extend((!poke.is_whole()).then(|| ("mask", hex(poke.mask, bytes))));
        keys.push(("value", hex(poke.value, bytes)));
        keys.extend(poll_ms.map(|ms| ("poll_ms", i64::from(ms).into())));
        InlineTable::from_iter(keys).into()
    }

    pub fn row(&self, row: &DraftRow) -> Vec<Value> {
        let [register_bytes, value_bytes] = self.widths;
        let wait = |key, time: u32| vec![InlineTable::from_iter([(key, i64::from(time))]).into()];
        match *row {
            DraftRow::Bytes(register, ref bytes) if bytes.len() % value_bytes == 0 => {
                let each = Reg::new(0, value_bytes as u8, self.endian);
                let values = bytes
                    .chunks(value_bytes)
                    .map(|it| hex(each.decode(it), value_bytes));
                vec![[hex(register.into(), register_bytes)]
                    .into_iter()
                    .chain(values)
                    .collect()]
            }
            DraftRow::Bytes(first, ref bytes) => ((first..=u16::MAX).zip(bytes))
                .map(|(register, &byte)| {
                    self.keyed(Poke::new(Reg::byte(register), byte.into()), None)
                })
                .collect(),
            DraftRow::Masked(poke, ms) => vec![self.keyed(poke, ms)],
            DraftRow::Wait(us) if us % 1000 == 0 && us > 0 => wait("wait_ms", us / 1000),
            DraftRow::Wait(us) => wait("wait_us", us),
        }
    }

    /// Sets `key` to `rows`.
    pub fn set_rows(&self, table: &mut Table, key: &str, rows: &[DraftRow]) {
        set_list(
            table,
            key,
            rows.iter().flat_map(|row| self.row(row)).collect(),
        );
    }
}

/// Returns the section `[stream]`, with a hint for each key that is not known.
pub fn stream(
    spelling: Spelling,
    start: Option<&Vec<DraftRow>>,
    stop: &Finding<Vec<DraftRow>>,
) -> Table {
    let (mut stream, mut missing) = (Table::new(), String::new());
    for (key, rows, example) in [("start", start, "0x01"), ("stop", stop.value(), "0x00")] {
        match rows {
            Some(rows) => spelling.set_rows(&mut stream, key, rows),
            None => {
                missing += &format!(
                    "\n# {key} = [[0x0100, {example}]]  # unknown: the rows that {key} the output"
                )
            }
        }
    }
    if let (Some(mut key), Finding::Estimate(_, remark)) = (stream.key_mut("stop"), stop) {
        key.leaf_decor_mut()
            .set_prefix(comment(&format!("The stop is {remark}.")));
    }
    stream.decor_mut().set_suffix(missing);
    stream
}
