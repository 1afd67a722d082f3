// SPDX-License-Identifier: GPL-2.0

//! Turning register writes into I2C messages.

use core::iter::Peekable;

/// How many bytes of a message are the register address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AddressWidth {
    /// One.
    Bits8,
    /// Two, the high one first.
    Bits16,
}

impl AddressWidth {
    /// Returns the number of bytes.
    pub const fn bytes(self) -> usize {
        match self {
            Self::Bits8 => 1,
            Self::Bits16 => 2,
        }
    }

    /// Writes `address` at the start of `buffer`, and returns the rest of it.
    pub fn encode(self, address: u16, buffer: &mut [u8]) -> Result<&mut [u8], Error> {
        let (head, rest) = (buffer.split_at_mut_checked(self.bytes())).ok_or(Error::NoRoom)?;
        match (head, address.to_be_bytes()) {
            ([only], [0, low]) => *only = low,
            ([first, second], [high, low]) => (*first, *second) = (high, low),
            _ => return Err(Error::Address),
        }
        Ok(rest)
    }

    /// Checks that the `count` registers from `first` up all have an address.
    pub fn check(self, first: u16, count: usize) -> Result<(), Error> {
        let available = (first..=self.last_address()).len();
        (count <= available).then_some(()).ok_or(Error::Address)
    }

    const fn last_address(self) -> u16 {
        match self {
            Self::Bits8 => 0xff,
            Self::Bits16 => 0xffff,
        }
    }
}

/// Why no message could be made. No write is consumed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The address is too large for the width.
    Address,
    /// The buffer cannot hold an address and one byte.
    NoRoom,
}

/// Cuts a sequence of writes into messages, without changing their order.
pub struct Bursts<I: Iterator> {
    writes: Peekable<I>,
    width: AddressWidth,
    max_data: usize,
}

impl<I: Iterator<Item = (u16, u8)>> Bursts<I> {
    /// Starts on `writes`. A message sets at most `max_data` registers.
    pub fn new(writes: I, width: AddressWidth, max_data: usize) -> Self {
        Self {
            writes: writes.peekable(),
            width,
            max_data,
        }
    }

    /// Fills `buffer` with the next run of adjacent registers, or as much of it as fits.
    ///
    /// Returns the length of the message, or `None` after the last.
    pub fn next_message(&mut self, buffer: &mut [u8]) -> Result<Option<usize>, Error> {
        let Some(&(first, _)) = self.writes.peek() else {
            return Ok(None);
        };
        let data = self.width.encode(first, buffer)?.iter_mut();
        let run = data
            .take(self.max_data)
            .zip(first..=self.width.last_address());
        let filled = run
            .map_while(|(slot, address)| {
                (_, *slot) = self.writes.next_if(|write| write.0 == address)?;
                Some(())
            })
            .count();
        match filled {
            0 => Err(Error::NoRoom),
            _ => Ok(Some(filled.saturating_add(self.width.bytes()))),
        }
    }
}
