// SPDX-License-Identifier: GPL-2.0

//! Turning register writes into I2C messages.

/// How many bytes of a message are the register address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AddressWidth {
    /// One byte.
    Bits8,
    /// Two bytes, the high one first.
    Bits16,
    /// One byte, which counts registers of 16 bits. Everywhere but on the bus, an address counts
    /// bytes.
    Words,
}

impl AddressWidth {
    /// Returns the number of bytes.
    pub const fn bytes(self) -> usize {
        match self {
            Self::Bits8 | Self::Words => 1,
            Self::Bits16 => 2,
        }
    }

    /// Returns the binary logarithm of the bytes that an address on the bus stands for.
    pub const fn shift(self) -> u32 {
        matches!(self, Self::Words) as u32
    }

    /// Writes `address` at the start of `buffer`, and returns the rest of it.
    pub fn encode(self, address: u16, buffer: &mut [u8]) -> Result<&mut [u8], BurstError> {
        let (head, rest) = (buffer.split_at_mut_checked(self.bytes())).ok_or(BurstError::NoRoom)?;
        match (head, (address >> self.shift()).to_be_bytes()) {
            ([only], [0, low]) => *only = low,
            ([first, second], [high, low]) => (*first, *second) = (high, low),
            _ => return Err(BurstError::Address),
        }
        Ok(rest)
    }

    /// Checks that the `count` registers from `first` up all have an address.
    pub fn check(self, first: u16, count: usize) -> Result<(), BurstError> {
        let is_whole = (usize::from(first) | count).trailing_zeros() >= self.shift();
        (is_whole && count <= self.count_from(first))
            .then_some(())
            .ok_or(BurstError::Address)
    }

    /// Returns how many addresses there are from `first` up.
    fn count_from(self, first: u16) -> usize {
        (1usize << (self.bytes() << 3) << self.shift()).saturating_sub(first.into())
    }
}

/// Why no message could be made. No write is consumed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BurstError {
    /// The address is too large for the width.
    Address,
    /// The buffer cannot hold an address and one byte.
    NoRoom,
}

/// Cuts a sequence of writes into messages, without changing their order.
pub struct Bursts<I> {
    next: Option<(u16, u8)>,
    rest: I,
    width: AddressWidth,
    max_data: usize,
}

impl<I: Iterator<Item = (u16, u8)>> Bursts<I> {
    /// Starts on `writes`. A message sets at most `max_data` registers.
    pub fn new(mut writes: I, width: AddressWidth, max_data: usize) -> Self {
        Self {
            next: writes.next(),
            rest: writes,
            width,
            max_data,
        }
    }

    /// Tells whether every write has gone into a message.
    pub fn is_done(&self) -> bool {
        self.next.is_none()
    }

    /// Fills `buffer` with the next run of adjacent registers, or as much of it as fits.
    ///
    /// Returns the length of the message, or `None` after the last.
    pub fn next_message(&mut self, buffer: &mut [u8]) -> Result<Option<usize>, BurstError> {
        let Some((first, _)) = self.next else {
            return Ok(None);
        };
        let room = self.max_data.min(self.width.count_from(first));
        let (data, mut filled) = (self.width.encode(first, buffer)?, 0usize);
        for slot in data.iter_mut().take(room) {
            match self.next {
                Some((address, byte)) if address == first.wrapping_add(filled as u16) => {
                    *slot = byte
                }
                _ => break,
            }
            (self.next, filled) = (self.rest.next(), filled.saturating_add(1));
        }
        match filled {
            0 => Err(BurstError::NoRoom),
            _ => Ok(Some(filled.saturating_add(self.width.bytes()))),
        }
    }
}
