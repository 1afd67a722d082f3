// SPDX-License-Identifier: GPL-2.0

//! The frame sync generator, and the GPIOs that are tunnelled to the serializers.
//!
//! It is assumed that the generator works only when it counts the crystal, and that it sends a
//! square wave to every locked link, whichever pipes 0x04af selects.

use core::fmt;

use crate::chip::{Nanos, SECOND};
use crate::pulse::{Wave, MIN_PERIOD};
use crate::registers::Registers;

const MODE: u16 = 0x04a0;
const PERIOD: u16 = 0x04a5;
const CLOCKING: u16 = 0x04af;
const SEND_ID: u16 = 0x04b1;

/// In [`CLOCKING`]: a GMSL2-style signal that counts the crystal.
const GMSL2_FROM_CRYSTAL: u8 = 0xc0;
const CRYSTAL_TICK: Nanos = 40;

const GPIOS: u16 = 9;
/// For each link, the registers of GPIO 0, and how early the holes in the rows come.
const GPIO_BLOCKS: [(u16, u16); 4] = [(0x0300, 0), (0x0337, 2), (0x036d, 4), (0x03a4, 1)];

/// Bits of a GPIO's first register in link A's block.
const DRIVER_OFF: usize = 0;
const SEND_TO_A: usize = 1;
const INPUT_LEVEL: usize = 3;
const OUTPUT_LEVEL: usize = 4;
/// In the other blocks.
const SEND: usize = 5;

fn gpio_base(link: usize, gpio: u16) -> u16 {
    let (first, early) = GPIO_BLOCKS[link];
    first + 3 * gpio + (gpio + early) / 5
}

pub(super) fn load_defaults(registers: &mut Registers) {
    registers.set(MODE, 0x0c);
    registers.set(CLOCKING, 0x9f);
    for gpio in 0..GPIOS {
        let id = gpio as u8;
        registers.load(gpio_base(0, gpio), &[0x81, 0xa0 | id, id]);
        for link in 1..GPIO_BLOCKS.len() {
            registers.load(gpio_base(link, gpio), &[id, id]);
        }
    }
}

/// The generator's period, if it runs.
pub(super) fn period(registers: &Registers) -> Option<Nanos> {
    let period = Nanos::from(registers.little_endian(PERIOD, 3)) * CRYSTAL_TICK;
    let runs = matches!(registers.get(MODE) & 0x0f, 0x00 | 0x04)
        && registers.get(CLOCKING) & GMSL2_FROM_CRYSTAL == GMSL2_FROM_CRYSTAL
        && period >= MIN_PERIOD;
    runs.then_some(period)
}

fn send_id(registers: &Registers) -> u8 {
    registers.get(SEND_ID) >> 3
}

#[derive(Default)]
pub(super) struct FrameSync {
    wave: Wave,
    /// What the board drives onto each pin.
    inputs: u16,
}

impl FrameSync {
    pub(super) fn set_pin(&mut self, gpio: usize, high: bool) {
        self.inputs = self.inputs & !(1 << gpio) | u16::from(high) << gpio;
    }

    pub(super) fn follow(&mut self, now: Nanos, registers: &Registers) {
        self.wave.set_period(now, period(registers));
        self.wave.run(now);
    }

    pub(super) fn deadline(&self) -> Option<Nanos> {
        self.wave.deadline()
    }

    fn level(&self, registers: &Registers, gpio: u16) -> bool {
        if registers.bit(gpio_base(0, gpio), DRIVER_OFF) {
            self.inputs >> gpio & 1 != 0
        } else {
            registers.bit(gpio_base(0, gpio), OUTPUT_LEVEL)
        }
    }

    /// The level of each GPIO ID on a link.
    pub(super) fn gpios(&self, registers: &Registers, link: usize) -> u32 {
        let mut levels = u32::from(self.wave.is_high()) << send_id(registers);
        for gpio in 0..GPIOS {
            let base = gpio_base(link, gpio);
            let (sent, id) = match link {
                0 => (registers.bit(base, SEND_TO_A), base + 1),
                _ => (registers.bit(base, SEND), base),
            };
            if sent && self.level(registers, gpio) {
                levels |= 1 << (registers.get(id) & 0x1f);
            }
        }
        levels
    }

    /// The value of a register that shows a pin's level.
    pub(super) fn status(&self, registers: &Registers, address: u16) -> Option<u8> {
        let gpio = (0..GPIOS).find(|&gpio| gpio_base(0, gpio) == address)?;
        let level = u8::from(self.level(registers, gpio));
        Some(registers.get(address) & !(1 << INPUT_LEVEL) | level << INPUT_LEVEL)
    }
}

pub(super) fn describe(registers: &Registers, out: &mut dyn fmt::Write) -> fmt::Result {
    let (mode, millihertz) = match period(registers) {
        Some(period) => ("internal", (1000 * SECOND + period / 2) / period),
        None if registers.get(MODE) & 0x0c == 0x08 => ("external", 0),
        None => ("off", 0),
    };
    writeln!(out, "sync {mode}")?;
    writeln!(
        out,
        "sync_hz {}.{:03}",
        millihertz / 1000,
        millihertz % 1000
    )?;
    writeln!(out, "sync_id {}", send_id(registers))
}
