// SPDX-License-Identifier: GPL-2.0

//! How rows are stored: in tables, which several parts of a file may share.

use super::encoding::{choices, Cursor, List, Stored, Writer};
use crate::portable::{
    burst::AddressWidth,
    register::{Endian, Poke, Reg},
    row::Row,
};

/// The tag of a wait, which the microseconds follow.
const WAIT: u32 = 0;
/// The tag of a poke.
const POKE: u32 = 1;
/// The tag of a poll, which a poke and the milliseconds follow.
const POLL: u32 = 2;
/// The tag of a message, from version 2 on. A length and the bytes follow.
const MESSAGE: u32 = 3;

/// Returns the number that a run's length is added to, to give its tag. The first address and the
/// bytes follow the tag.
fn run_base(version: u8) -> u32 {
    if version < 2 {
        POLL
    } else {
        MESSAGE
    }
}

/// The start and the length of a table in the file.
pub type Extent = [u32; 2];

/// Tables that run in turn.
pub type Tables = List<Extent>;

choices! {
    Endian: [Endian::Big, Endian::Little];
    AddressWidth: [AddressWidth::Bits8, AddressWidth::Bits16, AddressWidth::Words];
}

impl Stored for Reg {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        let (address, length) = (cursor.get()?, cursor.get()?);
        let reg = Self::new(address, length, cursor.get()?).addressed_by(cursor.since(2)?);
        (1..=4).contains(&length).then_some(reg)
    }

    fn write(&self, out: &mut Writer<'_>) -> Option<()> {
        out.put(&[self.address(), self.width() as u16])?;
        out.put(&self.endian())?;
        out.since(2, &self.address_width())
    }
}

impl Stored for Poke {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        let (reg, [mask, value]): (Reg, [u32; 2]) = (cursor.get()?, cursor.get()?);
        (mask <= reg.max() && value & !mask == 0).then_some(Self { reg, mask, value })
    }

    fn write(&self, out: &mut Writer<'_>) -> Option<()> {
        out.put(&self.reg)?;
        out.put(&[self.mask, self.value])
    }
}

fn read_row<'a>(cursor: &mut Cursor<'a>) -> Option<Row<'a>> {
    let (tag, base) = (cursor.get::<u32>()?, run_base(cursor.version()));
    Some(match tag {
        _ if tag > base => Row::Run(cursor.get()?, cursor.take(tag.checked_sub(base)?)?),
        WAIT => Row::Wait(cursor.get()?),
        POKE => Row::Poke(cursor.get()?),
        POLL => Row::Poll(cursor.get()?, cursor.get()?),
        _ => Row::Message(cursor.bytes()?),
    })
}

impl Writer<'_> {
    /// Appends a row to the table that is being written.
    pub fn row(&mut self, row: Row<'_>) -> Option<()> {
        match row {
            Row::Run(first, bytes) => {
                let tag = run_base(self.version()).checked_add(bytes.len() as u32)?;
                self.put(&[tag, first.into()])?;
                self.raw(bytes)
            }
            Row::Wait(us) => self.put(&[WAIT, us]),
            Row::Poke(poke) => self.put(&POKE).and_then(|()| self.put(&poke)),
            Row::Poll(poke, ms) => {
                self.put(&POLL)?;
                self.put(&poke)?;
                self.put(&ms)
            }
            Row::Message(bytes) => self.put(&MESSAGE).and_then(|()| self.bytes(bytes)),
        }
    }
}

/// Returns the rows of a table, with one `None` in place of the rest if it is malformed.
pub(super) fn unchecked(
    file: &[u8],
    [start, length]: Extent,
) -> impl Iterator<Item = Option<Row<'_>>> {
    let within = file.get(..start.saturating_add(length) as usize);
    let mut cursor = Some(within.map(|file| Cursor::new(file, start as usize)));
    core::iter::from_fn(move || {
        let row = match cursor.as_mut()? {
            Some(cursor) if cursor.is_at_end() => return None,
            cursor => cursor.as_mut().and_then(read_row),
        };
        if row.is_none() {
            cursor = None;
        }
        Some(row)
    })
}

/// Returns the rows of one table of a checked `file`.
pub fn table_rows(file: &[u8], table: Extent) -> impl Iterator<Item = Row<'_>> {
    unchecked(file, table).flatten()
}

/// Returns the rows of some `tables` of a checked `file`.
pub fn rows(file: &[u8], tables: Tables) -> impl Iterator<Item = Row<'_>> {
    tables.iter(file).flat_map(|table| table_rows(file, table))
}
