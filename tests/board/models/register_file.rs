// SPDX-License-Identifier: GPL-2.0

//! Registers that hold what is written to them, and nothing else. They are always powered.

use kernel::{device::property::FwNode, prelude::*};

use crate::chip::{address_of, cells_of, Chip, World};
use crate::registers::{Pointer, Registers};

pub(crate) struct RegisterFile {
    address: u32,
    /// Pairs of a register and its value after a reset.
    presets: KVec<u32>,
    registers: Registers,
    pointer: Pointer,
}

impl RegisterFile {
    pub(crate) fn new(node: &FwNode) -> Result<Self> {
        let mut this = Self {
            address: address_of(node, 0x1a),
            presets: cells_of(node, c"sim,presets")?,
            registers: Registers::new()?,
            pointer: Pointer::default(),
        };
        this.reset();
        Ok(this)
    }

    fn reset(&mut self) {
        self.registers.clear();
        for pair in self.presets.chunks_exact(2) {
            self.registers.set(pair[0] as u16, pair[1] as u8);
        }
    }
}

impl Chip for RegisterFile {
    fn i2c_start(&mut self, _world: &mut dyn World, address: u8, _read: bool) -> bool {
        self.pointer.start();
        u32::from(address) == self.address
    }

    fn i2c_write(&mut self, _world: &mut dyn World, byte: u8) -> bool {
        if let Some(address) = self.pointer.write(byte) {
            self.registers.set(address, byte);
        }
        true
    }

    fn i2c_read(&mut self, _world: &mut dyn World) -> u8 {
        self.registers.get(self.pointer.advance())
    }

    fn command(&mut self, _world: &mut dyn World, words: &[&str]) -> Result {
        (words == ["reset"]).then(|| self.reset()).ok_or(EINVAL)
    }

    fn next_register(&self, address: u32) -> Option<(u32, u8)> {
        self.registers.next_written(address)
    }
}
