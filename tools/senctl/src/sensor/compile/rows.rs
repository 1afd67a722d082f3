// SPDX-License-Identifier: GPL-2.0

//! The rows of a description: writes, masked writes, polls and waits.

use std::{collections::BTreeMap, rc::Rc};

use toml::de::DeValue;

use super::section::{Item, Section};
use crate::{
    portable::register::{Endian, Poke, Reg},
    script::forms::quote,
};

/// The most rows of one script, with those of the tables that it names.
const MAX_ROWS: usize = 50_000;

#[derive(Clone, PartialEq)]
pub enum Row {
    /// Bytes for the registers from this address up.
    Run(u16, Vec<u8>),
    Masked(Poke),
    Poll(Poke, u32),
    Wait(u32),
}

impl Row {
    pub fn write(poke: Poke) -> Self {
        match poke
            .reg
            .with(poke.value)
            .filter(|_| poke.mask == poke.reg.max())
        {
            Some(write) => Self::Run(
                poke.reg.address(),
                write.bytes().map(|(_, byte)| byte).collect(),
            ),
            None => Self::Masked(poke),
        }
    }

    /// Returns the row as a write to one value, if it is that.
    pub fn poke(&self) -> Option<Poke> {
        match self {
            Self::Run(first, bytes) if bytes.len() <= 4 => {
                let reg = Reg::be(*first, bytes.len() as u8);
                Some(Poke::new(reg, reg.decode(bytes)))
            }
            Self::Masked(poke) => Some(*poke),
            _ => None,
        }
    }

    /// Returns each register that it changes, with the value if that is known.
    pub fn effects(&self) -> Vec<(u16, Option<u8>)> {
        match self {
            Self::Run(first, bytes) => (*first..=u16::MAX)
                .zip(bytes.iter().copied().map(Some))
                .collect(),
            Self::Masked(poke) => (poke.reg.address()..=u16::MAX)
                .zip(vec![None; poke.reg.width()])
                .collect(),
            _ => Vec::new(),
        }
    }
}

/// Tables of rows, which run in turn.
#[derive(Clone, Default, PartialEq)]
pub struct Script(pub Vec<Rc<[Row]>>);

impl Script {
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &Row> {
        self.0.iter().flat_map(|table| table.iter())
    }

    pub fn add(&mut self, rows: Vec<Row>) {
        self.0.extend((!rows.is_empty()).then(|| rows.into()));
    }

    pub fn extend(&mut self, other: &Self) {
        self.0.extend_from_slice(&other.0);
    }
}

/// What the reading of registers and rows depends on.
pub struct Dialect<'a> {
    pub last_register: u16,
    pub value_bytes: u8,
    pub endian: Endian,
    pub tables: BTreeMap<&'a str, Rc<[Row]>>,
}

pub fn byte_order(section: &Section) -> Option<Endian> {
    let choice = section
        .get("byte_order")?
        .choice(&["high-first", "low-first"]);
    Some([Endian::Big, Endian::Little][choice as usize])
}

impl Dialect<'_> {
    pub fn at(&self, address: &Item) -> Reg {
        let address = address.between(0, self.last_register.into());
        Reg::new(address as u16, self.value_bytes, self.endian)
    }

    /// Reads the keys `register`, `bytes` and `byte_order`.
    pub fn reg(&self, section: &Section) -> Reg {
        let address = section
            .need("register")
            .map_or(0, |it| self.at(&it).address());
        let bytes = section
            .get("bytes")
            .map_or(self.value_bytes, |it| it.between(1, 4) as u8);
        Reg::new(address, bytes, byte_order(section).unwrap_or(self.endian))
    }

    fn keyed(&self, section: &Section) -> Row {
        if let Some(us) = section.get("wait_us") {
            return Row::Wait(us.number());
        } else if let Some(ms) = section.get("wait_ms") {
            return Row::Wait((ms.real() * 1e3).ceil() as u32);
        }
        let reg = self.reg(section);
        let mask = section
            .get("mask")
            .map_or(reg.max(), |it| it.between(1, reg.max()));
        let value = section
            .need("value")
            .map_or(0, |it| match it.between(0, reg.max()) {
                value if value & !mask == 0 => value,
                _ => it.refuse("has bits outside the mask"),
            });
        let poke = Poke { reg, mask, value };
        section
            .number("poll_ms")
            .map_or(Row::write(poke), |ms| Row::Poll(poke, ms))
    }

    pub fn row(&self, item: &Item) -> Option<Row> {
        let shape = "has a row that is neither [register, value, ...] nor { key = value, ... }";
        let cells = match item.raw() {
            DeValue::Table(_) => return Some(self.keyed(&item.section())),
            DeValue::Array(cells) if cells.len() > 1 => item.list(),
            _ => return item.refuse(shape),
        };
        let first = self.at(&cells[0]);
        let each = Reg::new(0, self.value_bytes, self.endian);
        let values = cells[1..]
            .iter()
            .filter_map(|it| each.with(it.between(0, each.max())));
        let bytes = Vec::from_iter(values.flat_map(|write| write.bytes()).map(|(_, byte)| byte));
        match usize::from(self.last_register - first.address()) + 1 >= bytes.len() {
            true => Some(Row::Run(first.address(), bytes)),
            false => item.refuse("has a row that goes past the last register"),
        }
    }

    /// Reads a list of rows and names of tables. Without the list, the script is empty.
    pub fn script(&self, list: Option<Item>) -> Script {
        let (mut script, mut rows) = (Script::default(), Vec::new());
        let Some(list) = list else { return script };
        for item in list.list() {
            let Some(name) = item.raw().as_str() else {
                rows.extend(self.row(&item));
                continue;
            };
            script.add(std::mem::take(&mut rows));
            let missing = || {
                item.refuse(format_args!(
                    "names \"{}\", which is not in [tables]",
                    quote(name)
                ))
            };
            script
                .0
                .extend(self.tables.get(name).cloned().or_else(missing));
        }
        script.add(rows);
        let size = |row: &Row| {
            if let Row::Run(_, bytes) = row {
                bytes.len()
            } else {
                1
            }
        };
        let room = script
            .rows()
            .try_fold(MAX_ROWS, |left, row| left.checked_sub(size(row)));
        match room {
            Some(_) => script,
            None => list.refuse(format_args!("writes more than {MAX_ROWS} registers")),
        }
    }

    /// Reads a list that has nothing but writes to single values.
    pub fn pokes(&self, list: Option<Item>) -> Vec<Poke> {
        let script = self.script(list.clone());
        let pokes = script.rows().map(Row::poke).collect::<Option<_>>();
        pokes
            .or_else(|| list?.refuse("takes only writes of up to 4 bytes"))
            .unwrap_or_default()
    }
}
