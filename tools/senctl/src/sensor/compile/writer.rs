// SPDX-License-Identifier: GPL-2.0

//! Putting a firmware file together: its tables, each stored once, and then its records.

use std::collections::HashMap;

use super::keys::{Checked, Mistake};
use crate::portable::{
    description::{
        header, table_rows, Buffer, ChipRecord, Extent, List, Stored, Tables, Writer, HEADER,
    },
    row::Row,
};

/// The length of the tables always takes this many bytes, so that their places are known early.
const LENGTH_BYTES: usize = 3;

/// More than any description of the largest size needs, unless it repeats its tables.
const MAX_SCRATCH: usize = 16 << 20;

struct Scratch(Vec<u8>);

impl Buffer for Scratch {
    fn bytes(&self) -> &[u8] {
        &self.0
    }

    fn push(&mut self, byte: u8) -> Option<()> {
        (self.0.len() < MAX_SCRATCH).then(|| self.0.push(byte))
    }
}

fn fitted<T>(written: Option<T>) -> Checked<T> {
    written.ok_or_else(|| Mistake::key("mode", "needs a firmware file of over 128 KiB"))
}

/// Tables that run in turn, in a [`FirmwareBuilder`]'s scratch space.
pub type Script = Vec<Extent>;

pub struct FirmwareBuilder {
    version: u32,
    /// All tables and lists, whether or not the file gets them.
    scratch: Scratch,
    tables: Vec<u8>,
    places: HashMap<Vec<u8>, usize>,
}

impl FirmwareBuilder {
    pub fn new(version: u32) -> Self {
        Self {
            version,
            scratch: Scratch(header(version, &[]).concat()),
            tables: Vec::new(),
            places: HashMap::new(),
        }
    }

    /// Returns the place of the next row.
    pub fn at(&self) -> u32 {
        self.scratch.0.len() as u32
    }

    pub fn row(&mut self, row: Row) -> Checked<()> {
        fitted(Writer(&mut self.scratch).row(row))
    }

    /// Returns the table of the rows from `start` on, if there are any.
    pub fn table_from(&self, start: u32) -> Option<Extent> {
        (self.at() > start).then(|| [start, self.at() - start])
    }

    pub fn rows<'a>(&'a self, script: &'a [Extent]) -> impl Iterator<Item = Row<'a>> {
        (script.iter()).flat_map(|&table| table_rows(&self.scratch.0, table))
    }

    pub fn list<T: Stored>(&mut self, items: &[T]) -> Checked<List<T>> {
        fitted(Writer(&mut self.scratch).list(items))
    }

    /// Gives the file the tables of `script` that it lacks.
    pub fn keep(&mut self, script: &[Extent]) -> Checked<Tables> {
        let mut kept = Vec::new();
        for &[start, length] in script {
            let bytes = &self.scratch.0[start as usize..][..length as usize];
            let place = *self.places.entry(bytes.into()).or_insert_with(|| {
                self.tables.extend(bytes);
                self.tables.len() - bytes.len()
            });
            kept.push([(HEADER + LENGTH_BYTES + place) as u32, length]);
        }
        self.list(&kept)
    }

    pub fn finish(mut self, chip: &ChipRecord) -> Checked<Vec<u8>> {
        let (start, length) = (self.scratch.0.len(), self.tables.len());
        fitted(Writer(&mut self.scratch).put(chip))?;
        let length: [u8; LENGTH_BYTES] = [
            length as u8 | 0x80,
            (length >> 7) as u8 | 0x80,
            (length >> 14) as u8,
        ];
        let body = [&length[..], &self.tables, &self.scratch.0[start..]].concat();
        Ok([header(self.version, &body).as_flattened(), &body].concat())
    }
}
