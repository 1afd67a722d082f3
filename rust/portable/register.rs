// SPDX-License-Identifier: GPL-2.0

//! Values that span byte-wide registers, and batches of writes to them.

/// Which end of a value has the lower address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Endian {
    /// The most significant byte.
    Big,
    /// The least significant byte.
    Little,
}

/// One to four adjacent registers that hold one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reg {
    address: u16,
    len: u8,
    endian: Endian,
}

impl Reg {
    /// Describes `len` registers from `address` up. `len` is brought into 1 to 4.
    pub const fn new(address: u16, len: u8, endian: Endian) -> Self {
        let len = match len {
            0 => 1,
            1..=4 => len,
            _ => 4,
        };
        Self {
            address,
            len,
            endian,
        }
    }

    /// Describes one register.
    pub const fn byte(address: u16) -> Self {
        Self::new(address, 1, Endian::Big)
    }

    /// Describes a big-endian value of `len` bytes.
    pub const fn be(address: u16, len: u8) -> Self {
        Self::new(address, len, Endian::Big)
    }

    /// Describes a little-endian value of `len` bytes.
    pub const fn le(address: u16, len: u8) -> Self {
        Self::new(address, len, Endian::Little)
    }

    /// Returns the lowest address.
    pub const fn address(self) -> u16 {
        self.address
    }

    /// Returns the number of registers.
    pub const fn width(self) -> usize {
        self.len as usize
    }

    /// Returns the value that `bytes`, in address order, stand for.
    pub fn decode(self, bytes: &[u8]) -> u32 {
        let bytes = bytes.iter().take(self.width());
        let append = |value: u32, &byte| (value << 8) | u32::from(byte);
        match self.endian {
            Endian::Big => bytes.fold(0, append),
            Endian::Little => bytes.rev().fold(0, append),
        }
    }

    /// Pairs the registers with `value`, unless that is too large for them.
    pub fn with(self, value: u32) -> Option<Write> {
        let spare = value.to_le_bytes().into_iter().skip(self.width()).max();
        (spare.unwrap_or(0) == 0).then_some(Write { reg: self, value })
    }
}

/// A value for a [`Reg`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Write {
    reg: Reg,
    value: u32,
}

impl Write {
    /// Returns each address with its byte, in address order.
    pub fn bytes(self) -> impl Iterator<Item = (u16, u8)> + Clone {
        let mut bytes = self.value.to_le_bytes();
        if let (Endian::Big, Some(used)) = (self.reg.endian, bytes.get_mut(..self.reg.width())) {
            used.reverse();
        }
        (self.reg.address..=u16::MAX)
            .zip(bytes)
            .take(self.reg.width())
    }
}

/// Fixed settings, as runs of bytes from an address up. They are written in this order.
pub type Table = &'static [(u16, &'static [u8])];

/// Returns each address of `table` with its byte.
pub fn table_bytes(table: Table) -> impl Iterator<Item = (u16, u8)> {
    (table.iter()).flat_map(|&(first, run)| (first..=u16::MAX).zip(run.iter().copied()))
}

/// Interleaves two sequences of writes that each ascend, so that their runs join up.
///
/// Where both have a register, `first` writes it first.
pub fn interleave(
    first: impl Iterator<Item = (u16, u8)>,
    second: impl Iterator<Item = (u16, u8)>,
) -> impl Iterator<Item = (u16, u8)> {
    let (mut first, mut second) = (first.peekable(), second.peekable());
    core::iter::from_fn(move || {
        let limit = second.peek().map_or(u16::MAX, |write| write.0);
        (first.next_if(|write| write.0 <= limit)).or_else(|| second.next())
    })
}

/// Why a batch did not take a write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BatchError {
    /// The value is too large for its registers.
    Range,
    /// The batch has [`Batch::CAPACITY`] other writes.
    Full,
}

/// Writes that belong together, at most one for each [`Reg`], in the order they came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Batch {
    /// Those in use come first.
    writes: [Option<Write>; Self::CAPACITY],
}

impl Default for Batch {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Batch {
    /// The most writes in a batch.
    pub const CAPACITY: usize = 12;

    /// A batch of no writes.
    pub const EMPTY: Self = Self {
        writes: [None; Self::CAPACITY],
    };

    /// Adds a write, which replaces an earlier one to the same registers.
    pub fn put(&mut self, reg: Reg, value: u32) -> Result<(), BatchError> {
        let write = reg.with(value).ok_or(BatchError::Range)?;
        let mut slots = self.writes.iter_mut();
        let slot = slots.find(|slot| slot.is_none_or(|old| old.reg == reg));
        *slot.ok_or(BatchError::Full)? = Some(write);
        Ok(())
    }

    /// Puts every write of `newer`.
    pub fn merge(&mut self, newer: &Self) -> Result<(), BatchError> {
        (newer.writes()).try_for_each(|write| self.put(write.reg, write.value))
    }

    /// Returns the writes that are not also in `old`.
    pub fn changed_from(&self, old: &Self) -> Self {
        self.filtered(|write| old.writes().all(|other| other != write))
    }

    /// Drops the writes to registers that `newer` also sets.
    pub fn forget(&mut self, newer: &Self) {
        *self = self.filtered(|write| newer.writes().all(|other| other.reg != write.reg));
    }

    /// Tells whether there is nothing to write.
    pub fn is_empty(&self) -> bool {
        self.writes().next().is_none()
    }

    /// Returns each address with its byte.
    pub fn bytes(&self) -> impl Iterator<Item = (u16, u8)> + '_ {
        self.writes().flat_map(Write::bytes)
    }

    fn writes(&self) -> impl Iterator<Item = Write> + '_ {
        self.writes.iter().map_while(|&write| write)
    }

    fn filtered(&self, keep: impl Fn(Write) -> bool) -> Self {
        let mut result = Self::EMPTY;
        let kept = self.writes().filter(|&write| keep(write));
        for (slot, write) in result.writes.iter_mut().zip(kept) {
            *slot = Some(write);
        }
        result
    }
}
