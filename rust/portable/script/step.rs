// SPDX-License-Identifier: GPL-2.0

//! What a script asks for, and how that looks on the bus.

use crate::portable::{
    burst::AddressWidth,
    register::{Poke, Reg},
    row::{Row, MAX_MESSAGE},
};

/// The most bytes that a [`Burst`] has.
pub const MAX_BURST: usize = MAX_MESSAGE;

/// The widths of a register's address and of its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Type 0x0808: an 8-bit address and an 8-bit value.
    Reg8Value8,
    /// Type 0x0816: an 8-bit address and a 16-bit value.
    Reg8Value16,
    /// Type 0x1608: a 16-bit address and an 8-bit value.
    Reg16Value8,
    /// Type 0x1616: a 16-bit address and a 16-bit value.
    Reg16Value16,
}

impl Access {
    /// Every access type.
    pub const ALL: [Self; 4] = [
        Self::Reg8Value8,
        Self::Reg8Value16,
        Self::Reg16Value8,
        Self::Reg16Value16,
    ];

    /// Returns the number that stands for the access type in a script.
    pub const fn code(self) -> u16 {
        match self {
            Self::Reg8Value8 => 0x0808,
            Self::Reg8Value16 => 0x0816,
            Self::Reg16Value8 => 0x1608,
            Self::Reg16Value16 => 0x1616,
        }
    }

    /// Returns how many bytes a register's address has.
    pub const fn register_bytes(self) -> usize {
        match self {
            Self::Reg8Value8 | Self::Reg8Value16 => 1,
            Self::Reg16Value8 | Self::Reg16Value16 => 2,
        }
    }

    /// Returns the highest register address.
    pub const fn max_register(self) -> u16 {
        match self {
            Self::Reg8Value8 | Self::Reg8Value16 => 0xff,
            Self::Reg16Value8 | Self::Reg16Value16 => 0xffff,
        }
    }

    /// Returns the largest value.
    pub const fn max_value(self) -> u16 {
        match self {
            Self::Reg8Value8 | Self::Reg16Value8 => 0xff,
            Self::Reg8Value16 | Self::Reg16Value16 => 0xffff,
        }
    }
}

/// A write to one register. In every write that a script yields, `register` and `value` fit
/// `access`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Write {
    /// The 7-bit I2C address, which is half the number in the file.
    pub device: u8,
    /// The address of the register.
    pub register: u16,
    /// The value to write.
    pub value: u16,
    /// The widths of `register` and `value`.
    pub access: Access,
}

impl Write {
    /// Returns the write as a poke to the bits of `mask`.
    pub fn poke(&self, mask: u16) -> Poke {
        let width = if self.access.max_register() > 0xff {
            AddressWidth::Bits16
        } else {
            AddressWidth::Bits8
        };
        let bytes = if self.access.max_value() > 0xff { 2 } else { 1 };
        Poke {
            reg: Reg::be(self.register, bytes).addressed_by(Some(width)),
            mask: mask.into(),
            value: self.value.into(),
        }
    }

    /// Returns the bytes that follow the device address on the bus, and how many are in use.
    ///
    /// They are the register and then the value, each with its high byte first.
    pub fn message(&self) -> ([u8; 4], usize) {
        let [reg_high, reg_low] = self.register.to_be_bytes();
        let [high, low] = self.value.to_be_bytes();
        match self.access {
            Access::Reg8Value8 => ([reg_low, low, 0, 0], 2),
            Access::Reg8Value16 => ([reg_low, high, low, 0], 3),
            Access::Reg16Value8 => ([reg_high, reg_low, low, 0], 3),
            Access::Reg16Value16 => ([reg_high, reg_low, high, low], 4),
        }
    }
}

/// A message of any length, which says nothing of registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Burst {
    /// The 7-bit I2C address.
    pub device: u8,
    length: u8,
    bytes: [u8; MAX_BURST],
}

impl Burst {
    /// Returns `None` unless there are from one to [`MAX_BURST`] bytes.
    pub fn new(device: u8, message: &[u8]) -> Option<Self> {
        let mut bytes = [0; MAX_BURST];
        bytes.get_mut(..message.len())?.copy_from_slice(message);
        let length = u8::try_from(message.len()).ok().filter(|&n| n > 0)?;
        Some(Self {
            device,
            length,
            bytes,
        })
    }

    /// Returns the bytes that follow the device address on the bus.
    pub fn bytes(&self) -> &[u8] {
        self.bytes.get(..self.length.into()).unwrap_or_default()
    }
}

/// One row of a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// A register is written.
    Write(Write),
    /// Bytes are sent as they are.
    Burst(Burst),
    /// A register is read, and written with some of its bits changed.
    Update {
        /// The register, and the new bits. The value has no bits outside `mask`.
        write: Write,
        /// The bits to change.
        mask: u16,
    },
    /// A register is read until some of its bits have a value.
    Poll {
        /// The register, and the bits to wait for. The value has no bits outside `mask`.
        until: Write,
        /// The bits to compare.
        mask: u16,
        /// How long to wait at most, in milliseconds.
        ms: u32,
    },
    /// A pause, in which nothing is sent.
    Delay {
        /// The length of the pause, in microseconds.
        us: u32,
    },
}

impl Step {
    /// Returns what the step does, on whichever device.
    pub fn row(&self) -> Row<'_> {
        match self {
            Self::Write(write) => Row::Poke(write.poke(write.access.max_value())),
            Self::Burst(burst) => Row::Message(burst.bytes()),
            Self::Update { write, mask } => Row::Poke(write.poke(*mask)),
            Self::Poll { until, mask, ms } => Row::Poll(until.poke(*mask), *ms),
            Self::Delay { us } => Row::Wait(*us),
        }
    }

    /// Returns the 7-bit address of the step's device, or `None` for a delay.
    pub fn device(&self) -> Option<u8> {
        match self {
            Self::Write(write) | Self::Update { write, .. } | Self::Poll { until: write, .. } => {
                Some(write.device)
            }
            Self::Burst(burst) => Some(burst.device),
            Self::Delay { .. } => None,
        }
    }
}
