// SPDX-License-Identifier: GPL-2.0

//! 256 bytes of RAM that are always powered. A write's first byte is the offset.

use kernel::device::property::FwNode;

use crate::chip::{address_of, Chip, World};

pub(crate) struct Ram {
    address: u32,
    bytes: [u8; 256],
    offset: u8,
    expects_offset: bool,
}

impl Ram {
    pub(crate) fn new(node: &FwNode) -> Self {
        Self {
            address: address_of(node, 0x50),
            bytes: [0; 256],
            offset: 0,
            expects_offset: false,
        }
    }

    fn next_byte(&mut self) -> &mut u8 {
        let offset = self.offset;
        self.offset = offset.wrapping_add(1);
        &mut self.bytes[usize::from(offset)]
    }
}

impl Chip for Ram {
    fn i2c_start(&mut self, _world: &mut dyn World, address: u8, _read: bool) -> bool {
        self.expects_offset = true;
        u32::from(address) == self.address
    }

    fn i2c_write(&mut self, _world: &mut dyn World, byte: u8) -> bool {
        if core::mem::take(&mut self.expects_offset) {
            self.offset = byte;
        } else {
            *self.next_byte() = byte;
        }
        true
    }

    fn i2c_read(&mut self, _world: &mut dyn World) -> u8 {
        *self.next_byte()
    }

    fn next_register(&self, address: u32) -> Option<(u32, u8)> {
        Some((address, *self.bytes.get(address as usize)?))
    }
}
