// SPDX-License-Identifier: GPL-2.0

//! Values that span byte-wide registers, and batches of writes to them.

use core::{mem, slice};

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

    /// Returns which end of the value comes first.
    pub const fn endian(self) -> Endian {
        self.endian
    }

    /// Returns the largest value that the registers hold.
    pub const fn max(self) -> u32 {
        u32::MAX >> 32u32.wrapping_sub((self.len as u32) << 3)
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
    #[inline]
    pub fn with(self, value: u32) -> Option<Write> {
        let spare = 32u32.wrapping_sub(u32::from(self.len) << 3);
        let bytes = match self.endian {
            Endian::Big => value.wrapping_shl(spare).swap_bytes(),
            Endian::Little => value,
        };
        (value.leading_zeros() >= spare).then_some(Write {
            span: (u32::from(self.len) << 16) | u32::from(self.address),
            bytes,
        })
    }
}

/// A value for some bits of a [`Reg`], or for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Poke {
    /// Where the bits are.
    pub reg: Reg,
    /// The bits that count.
    pub mask: u32,
    /// What they are to be.
    pub value: u32,
}

impl Poke {
    /// Describes a value for the whole of `reg`.
    pub const fn new(reg: Reg, value: u32) -> Self {
        Self {
            reg,
            mask: reg.max(),
            value,
        }
    }

    /// Tells whether writing `value` to `reg` gives these bits their value, if it reaches any.
    pub fn agrees_with(self, reg: Reg, value: u32) -> Option<bool> {
        let own = (self.reg.with(self.mask)?.bytes()).zip(self.reg.with(self.value)?.bytes());
        let written = reg.with(value)?.bytes();
        let verdicts = own.filter_map(|((address, mask), (_, wanted))| {
            let (_, byte) = written
                .clone()
                .find(|write| write.0 == address && mask != 0)?;
            Some(byte & mask == wanted)
        });
        verdicts.reduce(|all, this| all && this)
    }

    /// Returns the register's new value. It calls `read` for the bits outside the mask, if any.
    pub fn apply<E>(self, read: impl FnOnce(Reg) -> Result<u32, E>) -> Result<u32, E> {
        Ok(match self.mask == self.reg.max() {
            true => self.value,
            false => (read(self.reg)? & !self.mask) | self.value,
        })
    }
}

/// A value for a [`Reg`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Write {
    /// The number of registers, above the 16 bits of the lowest address.
    span: u32,
    /// That for the lowest address is the lowest.
    bytes: u32,
}

impl Write {
    const NOTHING: Self = Self { span: 0, bytes: 0 };

    /// Returns each address with its byte, in address order.
    pub fn bytes(self) -> Bytes<'static> {
        Bytes {
            write: self,
            ..Bytes::of(&[])
        }
    }
}

/// The addresses and bytes of what is left of one write, of its batch, and then of other batches.
#[derive(Clone, Debug)]
pub struct Bytes<'a> {
    write: Write,
    writes: slice::Iter<'a, Write>,
    batches: slice::Iter<'a, &'a Batch>,
}

impl<'a> Bytes<'a> {
    /// Returns those of all `batches`, one after the other.
    pub fn of(batches: &'a [&'a Batch]) -> Self {
        Self {
            write: Write::NOTHING,
            writes: [].iter(),
            batches: batches.iter(),
        }
    }
}

impl Iterator for Bytes<'_> {
    type Item = (u16, u8);

    #[inline(always)] // A call for each byte is a twentieth of what the module spends on an update.
    fn next(&mut self) -> Option<(u16, u8)> {
        while self.write.span >> 16 == 0 {
            match self.writes.next() {
                Some(&write) => self.write = write,
                None => self.writes = self.batches.next()?.writes(),
            }
        }
        let Write { span, bytes } = self.write;
        self.write = Write {
            span: match span as u16 {
                u16::MAX => 0,
                _ => span.wrapping_sub(1 << 16).wrapping_add(1),
            },
            bytes: bytes >> 8,
        };
        Some((span as u16, bytes as u8))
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

/// Writes that belong together, in the order they came.
#[derive(Clone, Copy, Debug)]
pub struct Batch {
    /// Only the first `len` count.
    writes: [Write; Self::CAPACITY],
    len: usize,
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
        writes: [Write::NOTHING; Self::CAPACITY],
        len: 0,
    };

    /// Adds a write, which replaces an earlier one to the same registers.
    #[inline]
    pub fn put(&mut self, reg: Reg, value: u32) -> Result<(), BatchError> {
        let write = reg.with(value).ok_or(BatchError::Range)?;
        self.insert(write).map(drop)
    }

    /// Adds a write after all others, even those to the same registers.
    pub fn append(&mut self, reg: Reg, value: u32) -> Result<(), BatchError> {
        self.push(reg.with(value).ok_or(BatchError::Range)?)
    }

    /// Puts every write of `newer`.
    pub fn merge(&mut self, newer: &Self) -> Result<(), BatchError> {
        (newer.writes()).try_for_each(|&write| self.insert(write).map(drop))
    }

    /// Drops the writes that `known` has too, and puts the others there.
    pub fn keep_changes(&mut self, known: &mut Self) -> Result<(), BatchError> {
        let mut result = Ok(());
        self.retain(|write| {
            (known
                .insert(write)
                .inspect_err(|&error| result = Err(error)))
                != Ok(false)
        });
        result
    }

    /// Drops the writes to registers that `newer` also sets.
    #[inline]
    pub fn forget(&mut self, newer: &Self) {
        self.retain(|write| !newer.writes().any(|new| new.span == write.span));
    }

    /// Drops every write.
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Tells whether there is nothing to write.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Returns each address with its byte.
    pub fn bytes(&self) -> Bytes<'_> {
        Bytes {
            writes: self.writes(),
            ..Bytes::of(&[])
        }
    }

    fn writes(&self) -> slice::Iter<'_, Write> {
        self.writes.get(..self.len).unwrap_or_default().iter()
    }

    /// Puts `write`, and tells whether that has changed the batch.
    #[inline]
    fn insert(&mut self, write: Write) -> Result<bool, BatchError> {
        let writes = self.writes.get_mut(..self.len).unwrap_or_default();
        match writes.iter_mut().find(|old| old.span == write.span) {
            Some(old) => Ok(mem::replace(&mut old.bytes, write.bytes) != write.bytes),
            None => self.push(write).map(|()| true),
        }
    }

    fn push(&mut self, write: Write) -> Result<(), BatchError> {
        *self.writes.get_mut(self.len).ok_or(BatchError::Full)? = write;
        self.len = self.len.saturating_add(1);
        Ok(())
    }

    fn retain(&mut self, mut keep: impl FnMut(Write) -> bool) {
        for index in 0..mem::take(&mut self.len) {
            if let Some(&write) = self.writes.get(index).filter(|&&write| keep(write)) {
                // There is room, since the write came from this place or a later one.
                let _ = self.push(write);
            }
        }
    }
}
