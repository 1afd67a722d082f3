// SPDX-License-Identifier: GPL-2.0

//! A chip that only stores values.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
};

/// The registers by which chips with 8-bit addresses commonly select a page.
const PAGE_REGISTERS: [u16; 3] = [0xfd, 0xfe, 0xff];

/// One register of one page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    /// The value of the page register, or 0 on a chip without one.
    pub page: u8,
    pub address: u16,
}

impl Key {
    /// Returns the register that lies `distance` higher.
    pub fn plus(self, distance: usize) -> Self {
        Self {
            address: self.address.wrapping_add(distance as u16),
            ..self
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.page {
            0 if self.address > 0xff => write!(f, "{:#06x}", self.address),
            0 => write!(f, "{:#04x}", self.address),
            page => write!(f, "{:#04x} of page {page:#04x}", self.address),
        }
    }
}

/// The bits of a register that are known, and their value. The others are 0 in `value`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Byte {
    pub value: u8,
    pub known: u8,
}

impl Byte {
    pub fn whole(value: u8) -> Self {
        Self { value, known: 0xff }
    }

    pub fn is_whole(self) -> bool {
        self.known == 0xff
    }

    /// Returns the bits that are known in both, and differ.
    pub fn difference(self, other: Self) -> u8 {
        (self.value ^ other.value) & self.known & other.known
    }
}

#[derive(Clone, Default)]
pub struct Registers {
    pub bytes: BTreeMap<Key, Byte>,
    /// The registers whose values come from a write.
    written: BTreeSet<Key>,
    /// The register that selects a page, if any has been written.
    pub page_register: Option<u16>,
    pub page: u8,
    /// That register has had more than one value.
    pub has_pages: bool,
}

impl Registers {
    /// Returns the register that `address` reaches now.
    pub fn key(&self, address: u16) -> Key {
        Key {
            page: if Some(address) == self.page_register {
                0
            } else {
                self.page
            },
            address,
        }
    }

    pub fn get(&self, key: Key) -> Byte {
        self.bytes.get(&key).copied().unwrap_or_default()
    }

    /// Sets the bits that `byte` knows.
    pub fn set(&mut self, key: Key, byte: Byte) {
        let old = self.bytes.entry(key).or_default();
        *old = Byte {
            value: old.value & !byte.known | byte.value,
            known: old.known | byte.known,
        };
    }

    /// Takes a write to a chip whose addresses have `address_bytes`.
    pub fn write(&mut self, address_bytes: usize, address: u16, byte: Byte) {
        let is_first =
            address_bytes == 1 && self.page_register.is_none() && PAGE_REGISTERS.contains(&address);
        if is_first || self.page_register == Some(address) {
            self.has_pages |= !is_first && byte.value != self.page;
            (self.page_register, self.page) = (Some(address), byte.value);
        }
        self.set(self.key(address), byte);
        self.written.insert(self.key(address));
    }

    /// Returns the registers that have been written, but for the one that selects a page.
    pub fn written(&self) -> BTreeMap<Key, Byte> {
        let keys = self
            .written
            .iter()
            .filter(|it| Some(it.address) != self.page_register);
        keys.map(|&key| (key, self.get(key))).collect()
    }
}
