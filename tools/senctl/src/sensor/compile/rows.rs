// SPDX-License-Identifier: GPL-2.0

//! The rows of a description: writes, masked writes, polls and waits.

use std::collections::BTreeMap;

use toml::Spanned;
use vendor_files::quote;

use super::{
    keys::{Checked, Mistake},
    writer::{FirmwareBuilder, Script},
};
use crate::{
    portable::{
        burst::AddressWidth,
        description::Extent,
        register::{Poke, Reg},
        row::Row,
    },
    sensor::format::{Description, Entry, KeyedRow, Location},
};

/// The most registers that one list of rows writes, with those of the tables that it names.
const MAX_WRITES: usize = 50_000;

/// Returns `row` as a write to one value, if it is that.
pub fn as_poke(row: Row) -> Option<Poke> {
    match row {
        Row::Run(first, bytes) if bytes.len() <= 4 => {
            let reg = Reg::be(first, bytes.len() as u8);
            Some(Poke::new(reg, reg.decode(bytes)))
        }
        Row::Poke(poke) => Some(poke),
        _ => None,
    }
}

/// Returns each register that `row` changes, with the value if that is known.
pub fn effects(row: Row) -> Vec<(u16, Option<u8>)> {
    let (first, values) = match row {
        Row::Run(first, bytes) => (first, bytes.iter().copied().map(Some).collect()),
        Row::Poke(poke) => (poke.reg.address(), vec![None; poke.reg.width()]),
        _ => (0, Vec::new()),
    };
    (first..=u16::MAX).zip(values).collect()
}

/// Returns `number`, unless it is outside `least` to `most`.
pub fn between(number: u32, least: u32, most: u32) -> Result<u32, String> {
    (least..=most)
        .contains(&number)
        .then_some(number)
        .ok_or_else(|| format!("takes a whole number from {least} to {most}"))
}

/// A description on its way into a firmware file.
pub struct Compiler<'a> {
    pub source: &'a Description,
    pub out: FirmwareBuilder,
    named: BTreeMap<&'a str, Extent>,
}

impl<'a> Compiler<'a> {
    /// Starts with the `[tables]` of `source`.
    pub fn new(source: &'a Description) -> Checked<Self> {
        let mut this = Self {
            source,
            out: FirmwareBuilder::new(source.version),
            named: BTreeMap::new(),
        };
        for (name, entries) in &source.tables {
            let start = this.out.at();
            entries.iter().try_for_each(|entry| this.row(entry))?;
            this.named.insert(name, [start, this.out.at() - start]);
        }
        Ok(this)
    }

    pub fn address_width(&self) -> AddressWidth {
        match self.source.widths.0 {
            [1, 1] => AddressWidth::Bits8,
            [1, _] => AddressWidth::Words,
            _ => AddressWidth::Bits16,
        }
    }

    fn last_register(&self) -> u32 {
        (1 << (8 * self.source.widths.0[0])) - 1
    }

    /// Returns the one value at `address`.
    pub fn value_at(&self, address: u32) -> Result<Reg, String> {
        let address = between(address, 0, self.last_register())? as u16;
        Ok(Reg::new(
            address << self.address_width().shift(),
            self.source.widths.0[1],
            self.source.byte_order.into(),
        ))
    }

    pub fn reg(&self, location: Location) -> Result<Reg, String> {
        let usual = self.value_at(location.register.ok_or("is missing")?)?;
        Ok(Reg::new(
            usual.address(),
            location.bytes.map_or(usual.width() as u8, |it| it.0 as u8),
            location.byte_order.map_or(usual.endian(), Into::into),
        ))
    }

    /// Returns the register of `section`.
    pub fn reg_of(&self, section: &str, location: Location) -> Checked<Reg> {
        self.reg(location)
            .map_err(|why| Mistake::key(format_args!("{section}.register"), why))
    }

    /// Adds a write, as plain bytes if it sets every bit.
    pub fn write(&mut self, poke: Poke) -> Checked<()> {
        let Some(write) = poke.reg.with(poke.value).filter(|_| poke.is_whole()) else {
            return self.out.row(Row::Poke(poke));
        };
        let bytes = Vec::from_iter(write.bytes().map(|(_, byte)| byte));
        self.out.row(Row::Run(poke.reg.address(), &bytes))
    }

    fn keyed(&self, keys: &KeyedRow) -> Result<Row<'static>, String> {
        let is_access = keys
            .location()
            .register
            .or(keys.value)
            .or(keys.mask)
            .or(keys.poll_ms);
        match (keys.wait_us, keys.wait_ms, is_access) {
            (None, None, _) => (),
            (Some(us), None, None) => return Ok(Row::Wait(us)),
            (None, Some(ms), None) => return Ok(Row::Wait((ms.0 * 1e3).ceil() as u32)),
            _ => return Err("wait shares it with another key".into()),
        }
        let reg = self
            .reg(keys.location())
            .map_err(|why| format!("register {why}"))?;
        let mask = between(keys.mask.unwrap_or(reg.max()), 1, reg.max());
        let mask = mask.map_err(|why| format!("mask {why}"))?;
        let value = between(keys.value.ok_or("value is missing")?, 0, reg.max());
        let value = value.map_err(|why| format!("value {why}"))?;
        if value & !mask != 0 {
            return Err("value has bits outside the mask".into());
        }
        let poke = Poke { reg, mask, value };
        Ok(keys
            .poll_ms
            .map_or(Row::Poke(poke), |ms| Row::Poll(poke, ms)))
    }

    fn values(&self, cells: &[u32]) -> Result<(u16, Vec<u8>), String> {
        let [register, values @ ..] = cells else {
            return Err("register is missing".into());
        };
        let first = self
            .value_at(*register)
            .map_err(|why| format!("register {why}"))?;
        let (each, mut bytes) = (Reg::new(0, first.width() as u8, first.endian()), Vec::new());
        for &value in values {
            between(value, 0, each.max()).map_err(|why| format!("value {why}"))?;
            bytes.extend(
                each.with(value)
                    .into_iter()
                    .flat_map(|it| it.bytes())
                    .map(|it| it.1),
            );
        }
        match bytes.len() as u32 >> self.address_width().shift() {
            0 => Err("value is missing".into()),
            count if register + count - 1 > self.last_register() => {
                Err("values go past the last register".into())
            }
            _ => Ok((first.address(), bytes)),
        }
    }

    fn row(&mut self, entry: &Spanned<Entry>) -> Checked<()> {
        let refuse = |why| Mistake::at(entry, format_args!("has a row whose {why}"));
        match entry.get_ref() {
            Entry::Values(cells) => {
                let (first, bytes) = self.values(cells).map_err(refuse)?;
                self.out.row(Row::Run(first, &bytes))
            }
            Entry::Keyed(keys) => match self.keyed(keys).map_err(refuse)? {
                Row::Poke(poke) => self.write(poke),
                other => self.out.row(other),
            },
            Entry::Table(_) => Err(Mistake::at(entry, "cannot include another table")),
        }
    }

    /// Reads a list of rows and names of tables.
    pub fn script(&mut self, entries: &[Spanned<Entry>]) -> Checked<Script> {
        let (mut script, mut start) = (Script::new(), self.out.at());
        for entry in entries {
            let Entry::Table(name) = entry.get_ref() else {
                self.row(entry)?;
                continue;
            };
            let missing = || format!("names \"{}\", which is not in [tables]", quote(name));
            script.extend(self.out.table_from(start));
            script.push(
                *self
                    .named
                    .get(&**name)
                    .ok_or_else(|| Mistake::at(entry, missing()))?,
            );
            start = self.out.at();
        }
        script.extend(self.out.table_from(start));

        let size = |row| {
            if let Row::Run(_, bytes) = row {
                bytes.len()
            } else {
                1
            }
        };
        let room =
            (self.out.rows(&script)).try_fold(MAX_WRITES, |left, row| left.checked_sub(size(row)));
        match (room, entries.first()) {
            (None, Some(first)) => Err(Mistake::at(
                first,
                format_args!("writes more than {MAX_WRITES} registers"),
            )),
            _ => Ok(script),
        }
    }

    /// Reads a list that has nothing but writes to single values.
    pub fn pokes(&mut self, entries: &[Spanned<Entry>]) -> Checked<Vec<Poke>> {
        let script = self.script(entries)?;
        let pokes: Option<_> = self.out.rows(&script).map(as_poke).collect();
        pokes.ok_or_else(|| Mistake::at(&entries[0], "takes only writes of up to 4 bytes"))
    }
}
