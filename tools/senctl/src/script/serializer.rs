// SPDX-License-Identifier: GPL-2.0

//! What a script leaves in one serializer.

use super::{
    registers::{Change, Registers},
    words::GPIO,
};
use crate::portable::serializer::CLOCKS;

const PINS: u16 = 11;

/// A pin that was driven low, and then high.
#[derive(Clone, Copy)]
pub struct Pulse {
    pub pin: u16,
    pub us: u64,
}

#[derive(Default)]
pub struct Serializer {
    pub registers: Registers,
    /// Its 7-bit address at power-up.
    pub strap: Option<u8>,
    pub moved_to: Option<u8>,
    /// In the order in which they end.
    pub pulses: Vec<Pulse>,
    /// Since when each pin is driven low.
    low_since: [Option<u64>; PINS as usize],
}

impl Serializer {
    /// Notes that it gets a write to `device`, either `alone` or with those of other links.
    pub fn answers(&mut self, device: Option<u8>, alone: bool) {
        if self.moved_to.is_none() && (alone || self.strap.is_none()) {
            self.strap = device;
        }
    }

    /// `now_us` is the sum of the script's waits so far.
    pub fn store(&mut self, change @ (register, ..): Change, line: u32, now_us: u64) {
        let old = self.registers.get(register).unwrap_or(0);
        let value = self.registers.store(change, old, line);
        let pin = (0..PINS).find(|pin| GPIO + 3 * pin == register);
        match (register, pin) {
            (0x0000, _) => self.moved_to = Some(value >> 1),
            (0x0010, _) if value & 0x80 != 0 => self.moved_to = None,
            (_, Some(pin)) => match (value & 0x17, &mut self.low_since[usize::from(pin)]) {
                (0x00, since) => *since = since.or(Some(now_us)),
                (level, since) => {
                    if let Some(since) = since.take().filter(|_| level == 0x10) {
                        self.pulses.retain(|pulse| pulse.pin != pin);
                        let us = now_us - since;
                        self.pulses.push(Pulse { pin, us });
                    }
                }
            },
            _ => (),
        }
    }

    /// Returns the address that it sends a write to `alias` on to, if it has a slot for that.
    pub fn translate(&self, alias: u8) -> Option<u8> {
        let mut slots = [0x0042, 0x0044].into_iter();
        let slot = slots.find(|&slot| self.registers.get(slot) == Some(alias << 1))?;
        Some(self.registers.get(slot + 1).map_or(alias, |it| it >> 1))
    }

    pub fn lanes(&self) -> Option<u8> {
        Some(((self.registers.get(0x0331)? >> 4) & 3) + 1)
    }

    /// Returns the pin that `register` sets, if that ends up at a level and has had no pulse.
    pub fn held_pin(&self, register: u16) -> Option<u16> {
        let pin = (0..PINS).find(|pin| GPIO + 3 * pin == register)?;
        let is_driven = self.registers.get(register)? & 0x07 == 0;
        (is_driven && self.pulses.iter().all(|pulse| pulse.pin != pin)).then_some(pin)
    }

    /// Returns the pin that follows the link.
    pub fn sync_pin(&self) -> Option<u16> {
        (0..PINS).find(|pin| (self.registers.get(GPIO + 3 * pin)).is_some_and(|it| it & 0x04 != 0))
    }

    /// Returns the pin of its clock output if that is on, and the rate if the driver has it.
    pub fn clock(&self) -> Option<(u8, Option<u32>)> {
        let get = |register| u32::from(self.registers.get(register).unwrap_or(0));
        let mut clocks = CLOCKS.into_iter();
        let clock = clocks.find(|&(_, select, preset)| {
            get(0x0003) & 3 == select && preset.is_none_or(|it| get(0x03f0) & 0x78 == it)
        });
        let pin = if get(0x0003) & 0x04 != 0 { 2 } else { 4 };
        (get(0x0006) & 0x20 != 0).then_some((pin, clock.map(|(hz, ..)| hz)))
    }
}
