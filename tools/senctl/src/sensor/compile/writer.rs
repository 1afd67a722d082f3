// SPDX-License-Identifier: GPL-2.0

//! The bytes of a firmware file, as `portable/description` reads them.

use std::collections::HashMap;

use super::rows::{Row, Script};
use crate::portable::{
    description::{checksum, tag, Field, HEADER, MAGIC, MAX_SIZE, VERSION},
    register::{Endian, Poke, Reg},
};

/// The length of the tables always takes this many bytes, so that their places are known early.
const LENGTH_BYTES: usize = 3;

#[derive(Default)]
pub struct Writer {
    tables: Vec<u8>,
    places: HashMap<Vec<u8>, usize>,
    records: Vec<u8>,
}

/// Something that the file can hold.
pub trait Put {
    fn put(&self, out: &mut Writer);
}

impl Writer {
    pub fn put(&mut self, record: impl Put) -> &mut Self {
        record.put(self);
        self
    }

    /// Returns the start and the length of a table, which is stored once however often it is used.
    fn table(&mut self, rows: &[Row]) -> [u32; 2] {
        let mut own = Self::default();
        // A file that is too large is refused, and need not grow further.
        if self.tables.len() <= MAX_SIZE {
            rows.iter().for_each(|row| row.put(&mut own));
        }
        let length = own.records.len();
        let place = self.places.entry(own.records).or_insert_with_key(|bytes| {
            self.tables.extend(bytes);
            self.tables.len() - length
        });
        [(HEADER + LENGTH_BYTES + *place) as u32, length as u32]
    }

    pub fn finish(self) -> Vec<u8> {
        let length = self.tables.len();
        let length: [u8; LENGTH_BYTES] = [
            length as u8 | 0x80,
            (length >> 7) as u8 | 0x80,
            (length >> 14) as u8,
        ];
        let body = [&length[..], &self.tables, &self.records].concat();
        [
            &MAGIC[..],
            &VERSION.to_le_bytes(),
            &checksum(&body).to_le_bytes(),
            &body,
        ]
        .concat()
    }
}

impl Put for u32 {
    fn put(&self, out: &mut Writer) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.records.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.records.push(rest as u8);
    }
}

impl Put for bool {
    fn put(&self, out: &mut Writer) {
        out.put(u32::from(*self));
    }
}

impl Put for &str {
    fn put(&self, out: &mut Writer) {
        out.put(self.len() as u32).records.extend(self.bytes());
    }
}

impl Put for Endian {
    fn put(&self, out: &mut Writer) {
        out.put(*self == Self::Little);
    }
}

impl Put for Reg {
    fn put(&self, out: &mut Writer) {
        out.put([self.address().into(), self.width() as u32])
            .put(self.endian());
    }
}

impl Put for Poke {
    fn put(&self, out: &mut Writer) {
        out.put(self.reg).put([self.mask, self.value]);
    }
}

impl Put for Field {
    fn put(&self, out: &mut Writer) {
        out.put(self.reg).put([self.offset, self.shift]);
    }
}

impl Put for Row {
    fn put(&self, out: &mut Writer) {
        match self {
            Self::Run(first, bytes) => out
                .put([tag::RUN + bytes.len() as u32, (*first).into()])
                .records
                .extend(bytes),
            Self::Masked(poke) => poke.put(out.put(tag::POKE)),
            Self::Poll(poke, ms) => ms.put(out.put(tag::POLL).put(*poke)),
            Self::Wait(us) => us.put(out.put(tag::WAIT)),
        }
    }
}

impl Put for Script {
    fn put(&self, out: &mut Writer) {
        let tables = Vec::from_iter(self.0.iter().map(|rows| out.table(rows)));
        out.put(tables);
    }
}

impl<T: Put> Put for Option<T> {
    fn put(&self, out: &mut Writer) {
        out.put(self.is_some());
        self.iter().for_each(|it| it.put(out));
    }
}

impl<T: Put, const N: usize> Put for [T; N] {
    fn put(&self, out: &mut Writer) {
        self.iter().for_each(|it| it.put(out));
    }
}

impl<T: Put> Put for Vec<T> {
    fn put(&self, out: &mut Writer) {
        out.put(self.len() as u32);
        self.iter().for_each(|it| it.put(out));
    }
}
