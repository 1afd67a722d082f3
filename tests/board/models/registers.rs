// SPDX-License-Identifier: GPL-2.0

//! 8-bit registers at 16-bit addresses.
//!
//! The chips' power-on values are unknown, so a model has to tell a register that was set to 0
//! from one that was never set. Both read as 0.

use kernel::prelude::*;

use crate::chip::{require, Checked, Violation};
use crate::random::Random;

const COUNT: usize = 1 << 16;

/// Values of adjacent registers, and the address of the first.
pub(crate) type Run = (u16, &'static [u8]);

/// The register that a message is at. A write's first two bytes set it, and then it counts up.
#[derive(Default)]
pub(crate) struct Pointer {
    address: u16,
    address_bytes_due: u8,
}

impl Pointer {
    /// A message starts.
    pub(crate) fn start(&mut self) {
        self.address_bytes_due = 2;
    }

    /// Takes a written byte. If that is data, returns the register that it is for.
    pub(crate) fn write(&mut self, byte: u8) -> Option<u16> {
        if self.address_bytes_due == 0 {
            return Some(self.advance());
        }
        self.address_bytes_due -= 1;
        self.address = self.address << 8 | u16::from(byte);
        None
    }

    /// Returns the register, and moves on.
    pub(crate) fn advance(&mut self) -> u16 {
        let address = self.address;
        self.address = address.wrapping_add(1);
        address
    }
}

pub(crate) struct Registers {
    values: KVVec<u8>,
    /// A bit per register.
    written: KVVec<u64>,
}

impl Registers {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self {
            values: KVVec::zeroed(COUNT, GFP_KERNEL)?,
            written: KVVec::zeroed(COUNT / 64, GFP_KERNEL)?,
        })
    }

    pub(crate) fn clear(&mut self) {
        self.written.fill(0);
    }

    pub(crate) fn set(&mut self, address: u16, value: u8) {
        let index = usize::from(address);
        self.values[index] = value;
        self.written[index / 64] |= 1 << (index % 64);
    }

    pub(crate) fn load(&mut self, first: u16, values: &[u8]) {
        for (address, &value) in (first..).zip(values) {
            self.set(address, value);
        }
    }

    /// Gives the registers up to `last` random values, except for those of `kept`.
    pub(crate) fn scramble(&mut self, seed: u64, last: u16, kept: &[u16]) {
        let mut random = Random(seed);
        for address in (0..=last).filter(|address| !kept.contains(address)) {
            self.set(address, random.next() as u8);
        }
    }

    /// The register's value, if it was set.
    pub(crate) fn written(&self, address: u16) -> Option<u8> {
        let index = usize::from(address);
        (self.written[index / 64] >> (index % 64) & 1 != 0).then(|| self.values[index])
    }

    pub(crate) fn get(&self, address: u16) -> u8 {
        self.written(address).unwrap_or(0)
    }

    pub(crate) fn bit(&self, address: u16, bit: usize) -> bool {
        self.get(address) >> bit & 1 != 0
    }

    /// The value of `len` registers, most significant byte first.
    pub(crate) fn big_endian(&self, first: u16, len: u16) -> u32 {
        (first..first + len).fold(0, |value, at| value << 8 | u32::from(self.get(at)))
    }

    /// The value of `len` registers, least significant byte first.
    pub(crate) fn little_endian(&self, first: u16, len: u16) -> u32 {
        (first..first + len).rfold(0, |value, at| value << 8 | u32::from(self.get(at)))
    }

    /// The first register from `address` on that was set.
    pub(crate) fn next_written(&self, mut address: u32) -> Option<(u32, u8)> {
        loop {
            let rest = self.written.get(address as usize / 64)? >> (address % 64);
            if rest != 0 {
                address += rest.trailing_zeros();
                return Some((address, self.values[address as usize]));
            }
            address = (address | 63) + 1;
        }
    }

    /// The value of a register that has to be set.
    pub(crate) fn required(&self, address: u16) -> Checked<u8> {
        self.written(address)
            .ok_or(Violation::at(address, "never written"))
    }

    /// Checks that a register was set to one of `allowed`.
    pub(crate) fn expect_one_of(&self, address: u16, allowed: &[u8]) -> Checked {
        let value = self.required(address)?;
        require(allowed.contains(&value), address, "wrong value")
    }

    /// Checks that a register was left alone or set to `value`.
    pub(crate) fn expect_unset_or(&self, address: u16, value: u8) -> Checked {
        let right = self.written(address).is_none_or(|found| found == value);
        require(right, address, "wrong value")
    }

    /// Checks that all of `table` was written.
    pub(crate) fn expect(&self, table: &[Run]) -> Checked {
        for &(first, values) in table {
            for (address, &value) in (first..).zip(values) {
                require(self.required(address)? == value, address, "wrong value")?;
            }
        }
        Ok(())
    }
}
