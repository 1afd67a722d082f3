// SPDX-License-Identifier: GPL-2.0

//! Scripts: lists of tables, which several may share.

use super::cursor::{Cursor, List, Record};
use crate::portable::register::Poke;

/// The number that starts each kind of row.
pub mod tag {
    /// Then microseconds.
    pub const WAIT: u32 = 0;
    /// Then a poke.
    pub const POKE: u32 = 1;
    /// Then a poke, and milliseconds.
    pub const POLL: u32 = 2;
    /// With the number of bytes added to it. Then the first address, and the bytes.
    pub const RUN: u32 = 2;
}

/// The start and the length of each table in the file.
pub type Script = List<[u32; 2]>;

/// One step of a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Row<'a> {
    /// Bytes for the registers from this address up.
    Run(u16, &'a [u8]),
    /// A write that may keep some bits.
    Poke(Poke),
    /// A wait of up to this many milliseconds, until some bits have a value.
    Poll(Poke, u32),
    /// A pause of this many microseconds.
    Wait(u32),
}

fn row<'a>(cursor: &mut Cursor<'a>) -> Option<Row<'a>> {
    Some(match cursor.get()? {
        tag::WAIT => Row::Wait(cursor.get()?),
        tag::POKE => Row::Poke(Poke::read(cursor)?),
        tag::POLL => Row::Poll(cursor.get()?, cursor.get()?),
        run => Row::Run(cursor.small()?, cursor.take(run.checked_sub(tag::RUN)?)?),
    })
}

/// Returns the rows of `script`, with `None` for the rest of a table that is malformed.
pub(super) fn unchecked(file: &[u8], script: Script) -> impl Iterator<Item = Option<Row<'_>>> {
    script.iter(file).flat_map(move |[start, length]| {
        let table = file
            .get(start as usize..)
            .and_then(|rest| rest.get(..length as usize));
        // The stand-in for a table outside the file is half a row.
        let mut cursor = Cursor::new(table.unwrap_or(&[0]), 0);
        core::iter::from_fn(move || {
            let row = (!cursor.is_at_end()).then(|| row(&mut cursor))?;
            if row.is_none() {
                cursor = Cursor::new(&[], 0);
            }
            Some(row)
        })
    })
}

/// Returns the rows of a `script` of a checked `file`.
pub fn rows(file: &[u8], script: Script) -> impl Iterator<Item = Row<'_>> {
    unchecked(file, script).map_while(|row| row)
}
