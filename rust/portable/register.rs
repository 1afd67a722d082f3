// SPDX-License-Identifier: GPL-2.0

//! Values that span byte-wide registers, and batches of writes to them.

use core::{mem, slice};

use super::burst::AddressWidth;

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
    address_width: Option<AddressWidth>,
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
            address_width: None,
        }
    }

    /// Gives the register's address a width of its own, as a row of a register script does.
    ///
    /// Such a register is read or written in one message, whatever the chip's other registers need.
    pub const fn addressed_by(self, address_width: Option<AddressWidth>) -> Self {
        Self {
            address_width,
            ..self
        }
    }

    /// Returns the width of the register's address, unless that is the chip's.
    pub const fn address_width(self) -> Option<AddressWidth> {
        self.address_width
    }

    /// Writes `value` in one message, or reads the register if `value` is `None`. Returns what it
    /// read.
    ///
    /// `exchange` sends a message, and then fills a reply unless that is empty.
    pub fn exchange<E>(
        self,
        value: Option<u32>,
        exchange: impl FnOnce(&mut [u8], &mut [u8]) -> Result<(), E>,
    ) -> Result<u32, E> {
        let skipped = usize::from(self.address_width == Some(AddressWidth::Bits8));
        let ([high, low], mut reply) = (self.address.to_be_bytes(), [0; 4]);
        let [a, b, c, d] = self.encode(value.unwrap_or(0));
        let (sent, read) = value.map_or((0, self.width()), |_| (self.width(), 0));
        let mut message = [high, low, a, b, c, d];
        exchange(
            (message.get_mut(skipped..sent.saturating_add(2))).unwrap_or_default(),
            reply.get_mut(..read).unwrap_or_default(),
        )?;
        Ok(self.decode(&reply))
    }

    /// Returns the bytes of `value` in address order, followed by zeros.
    fn encode(self, value: u32) -> [u8; 4] {
        match self.endian {
            Endian::Big => value.wrapping_shl(self.max().leading_zeros()).to_be_bytes(),
            Endian::Little => value.to_le_bytes(),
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
    pub fn with(self, value: u32) -> Option<RegWrite> {
        (value <= self.max()).then_some(RegWrite { reg: self, value })
    }
}

/// A value for some bits of a [`Reg`], or for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Poke {
    /// Where the bits are.
    pub reg: Reg,
    /// The bits that count.
    pub mask: u32,
    /// The value of the masked bits.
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

    /// Tells whether the poke sets every bit of its register.
    pub const fn is_whole(self) -> bool {
        self.mask == self.reg.max()
    }

    /// Tells whether writing `value` to `reg` gives the poke's bits their value. Returns `None` if
    /// the write touches none of them.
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
        Ok(if self.is_whole() {
            self.value
        } else {
            (read(self.reg)? & !self.mask) | self.value
        })
    }
}

/// A value that fits its [`Reg`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegWrite {
    reg: Reg,
    value: u32,
}

impl RegWrite {
    const NOTHING: Self = Self {
        reg: Reg::byte(0),
        value: 0,
    };

    /// Returns each address with its byte, in address order.
    pub fn bytes(self) -> impl Iterator<Item = (u16, u8)> + Clone {
        let Self { reg, value } = self;
        (reg.address..=u16::MAX)
            .zip(reg.encode(value))
            .take(reg.width())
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
    /// The writes, of which only the first `len` count.
    writes: [RegWrite; Self::CAPACITY],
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
        writes: [RegWrite::NOTHING; Self::CAPACITY],
        len: 0,
    };

    /// Adds a write, which replaces an earlier one to the same registers.
    pub fn put(&mut self, reg: Reg, value: u32) -> Result<(), BatchError> {
        let write = reg.with(value).ok_or(BatchError::Range)?;
        self.insert(write).map(drop)
    }

    /// Adds a write after all others, even those to the same registers.
    pub fn append(&mut self, reg: Reg, value: u32) -> Result<(), BatchError> {
        self.push(reg.with(value).ok_or(BatchError::Range)?)
    }

    /// Adds every write of `newer`, as [`Self::put`] does.
    pub fn merge(&mut self, newer: &Self) -> Result<(), BatchError> {
        (newer.writes()).try_for_each(|&write| self.insert(write).map(drop))
    }

    /// Drops the writes that `known` has too, and adds the others to `known`.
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
    pub fn forget(&mut self, newer: &Self) {
        self.retain(|write| !newer.writes().any(|new| new.reg == write.reg));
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
    pub fn bytes(&self) -> impl Iterator<Item = (u16, u8)> + Clone + '_ {
        self.writes().flat_map(|write| write.bytes())
    }

    fn writes(&self) -> slice::Iter<'_, RegWrite> {
        self.writes.get(..self.len).unwrap_or_default().iter()
    }

    /// Puts `write`, and tells whether that has changed the batch.
    fn insert(&mut self, write: RegWrite) -> Result<bool, BatchError> {
        let writes = self.writes.get_mut(..self.len).unwrap_or_default();
        match writes.iter_mut().find(|old| old.reg == write.reg) {
            Some(old) => Ok(mem::replace(old, write) != write),
            None => self.push(write).map(|()| true),
        }
    }

    fn push(&mut self, write: RegWrite) -> Result<(), BatchError> {
        *self.writes.get_mut(self.len).ok_or(BatchError::Full)? = write;
        self.len = self.len.saturating_add(1);
        Ok(())
    }

    fn retain(&mut self, mut keep: impl FnMut(RegWrite) -> bool) {
        for index in 0..mem::take(&mut self.len) {
            if let Some(&write) = self.writes.get(index).filter(|&&write| keep(write)) {
                // There is room, since the write came from this place or a later one.
                let _ = self.push(write);
            }
        }
    }
}
