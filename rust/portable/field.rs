// SPDX-License-Identifier: GPL-2.0

//! Named bits of a register, and registers that a chip has several of.

use super::register::Reg;

/// Adjacent bits of a register, which hold one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// The register.
    pub reg: Reg,
    /// The bits.
    pub mask: u32,
}

impl Field {
    /// Describes the bits `mask` of the byte at `address`.
    pub const fn new(address: u16, mask: u32) -> Self {
        let reg = Reg::byte(address);
        Self { reg, mask }
    }

    /// Describes bit `number` of the byte at `address`.
    pub const fn bit(address: u16, number: u8) -> Self {
        Self::new(address, 1).shifted(number)
    }

    /// Returns the field of the same width that lies `bits` higher in the register.
    pub const fn shifted(self, bits: u8) -> Self {
        let mask = self.mask.wrapping_shl(bits as u32);
        Self { mask, ..self }
    }

    /// Returns the register's bits for `value`. What does not fit is dropped.
    pub const fn place(self, value: u32) -> u32 {
        value.wrapping_shl(self.mask.trailing_zeros()) & self.mask
    }

    /// Returns the field's number in a register that holds `raw`.
    pub const fn take(self, raw: u32) -> u32 {
        (raw & self.mask).wrapping_shr(self.mask.trailing_zeros())
    }
}

/// A field that each link, pipe or pin has: the first one's, and the distance between them.
#[derive(Clone, Copy)]
pub struct Each(pub Field, pub u16);

impl Each {
    /// Describes whole bytes from `address` on.
    pub const fn byte(address: u16, distance: u16) -> Self {
        Self(Field::new(address, 0xff), distance)
    }

    /// Returns the field's address for link, pipe or pin `index`.
    pub const fn at(self, index: u8) -> u16 {
        let offset = self.1.saturating_mul(index as u16);
        self.0.reg.address().saturating_add(offset)
    }

    /// Returns the field of link, pipe or pin `index`.
    pub const fn of(self, index: u8) -> Field {
        Field::new(self.at(index), self.0.mask)
    }
}
