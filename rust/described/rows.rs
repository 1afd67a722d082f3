// SPDX-License-Identifier: GPL-2.0

//! Running a description's rows on the camera's bus.

use crate::{
    linux::delay::{now_ms, sleep},
    portable::{
        description::{rows, ChipRecord, Tables},
        register::Reg,
        row::{self, Wire},
    },
    sen_core::{log::Level, Bus},
};
use kernel::{prelude::*, time::Delta};

/// A description, with the file that its lists are in.
pub(super) struct Loaded {
    pub(super) file: KVVec<u8>,
    pub(super) chip: KBox<ChipRecord>,
}

impl Loaded {
    /// Runs the rows of `tables`, up to the first that fails.
    pub(super) fn run(&self, mut bus: &Bus, tables: Tables) -> Result {
        row::run(&mut bus, rows(&self.file, tables), self.chip.pause_us)
    }
}

impl Wire for &Bus {
    type Error = Error;

    fn read(&mut self, reg: Reg) -> Result<u32> {
        Bus::read(self, reg)
    }

    fn write(&mut self, reg: Reg, value: u32) -> Result {
        Bus::write(self, reg, value)
    }

    fn write_all(&mut self, writes: &mut dyn Iterator<Item = (u16, u8)>) -> Result {
        Bus::write_all(self, writes)
    }

    fn send(&mut self, message: &mut [u8]) -> Result {
        self.exchange(message, &mut [])
    }

    fn pause(&mut self, us: u32) {
        sleep(Delta::from_micros(us.into()));
    }

    fn now(&self) -> u64 {
        now_ms()
    }

    fn timed_out(&mut self, reg: Reg, value: u32) -> Error {
        let address = reg.address() >> self.address_width().shift();
        Level::Error.log(
            self.device(),
            fmt!("a poll has timed out: register {address:#06x} holds {value:#x}"),
        );
        ETIMEDOUT
    }
}
