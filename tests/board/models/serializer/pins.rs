// SPDX-License-Identifier: GPL-2.0

//! A serializer's GPIOs and reference clock, and the module's rails.

use crate::chip::{PinInfo, PinKind, World};
use crate::registers::Registers;

/// A sensor names these outputs by their index.
pub(super) const PINS: &[PinInfo] = &[
    (c"mfp0", PinKind::Output),
    (c"mfp1", PinKind::Output),
    (c"mfp2", PinKind::Output),
    (c"mfp3", PinKind::Output),
    (c"mfp4", PinKind::Output),
    (c"mfp5", PinKind::Output),
    (c"mfp6", PinKind::Output),
    (c"mfp7", PinKind::Output),
    (c"mfp8", PinKind::Output),
    (c"mfp9", PinKind::Output),
    (c"mfp10", PinKind::Output),
    (c"rails", PinKind::Output),
    (c"poc", PinKind::Supply),
];
const GPIOS: u8 = 11;
const RAILS: usize = 11;

const CLOCK_SOURCE: u16 = 0x0003;
const CLOCK_SWITCH: u16 = 0x0006;
const PLL: u16 = 0x03f0;
/// Three registers for each GPIO.
const GPIO: u16 = 0x02be;

/// Bits of a GPIO's first register.
const DRIVER_OFF: usize = 0;
const RECEIVE: usize = 2;
const INPUT_LEVEL: usize = 3;
const OUTPUT_LEVEL: usize = 4;
/// In its second.
const PUSH_PULL: usize = 5;

fn gpio_base(gpio: u8) -> u16 {
    GPIO + 3 * u16::from(gpio)
}

/// Each GPIO is undriven and pulled down, with its own number for an ID.
pub(super) fn load_defaults(registers: &mut Registers) {
    for gpio in 0..GPIOS {
        registers.load(gpio_base(gpio), &[0x81, 0xa0 | gpio, 0x40 | gpio]);
    }
}

#[derive(Default)]
pub(super) struct Pins {
    /// The level last received for each GPIO ID.
    pub(super) tunnelled: u32,
    /// What the PLL locked to when it was last started.
    pll_hz: Option<u32>,
}

impl Pins {
    fn level(&self, registers: &Registers, gpio: u8) -> bool {
        let base = gpio_base(gpio);
        let high = if registers.bit(base, RECEIVE) {
            self.tunnelled >> (registers.get(base + 2) & 0x1f) & 1 != 0
        } else {
            registers.bit(base, OUTPUT_LEVEL)
        };
        let floats = registers.bit(base, DRIVER_OFF) || high && !registers.bit(base + 1, PUSH_PULL);
        let pulled_up = registers.get(base + 1) >> 6 == 1;
        if floats {
            pulled_up
        } else {
            high
        }
    }

    fn tune_pll(&mut self, setting: u8) {
        let running = setting & 0x43 == 0x41;
        let preset = match setting & 0x38 {
            0x00 => 19_200_000,
            0x10 => 27_000_000,
            0x20 => 37_125_000,
            0x30 => 74_250_000,
            0x08 => 13_500_000,
            0x18 => 24_000_000,
            _ => 0,
        };
        self.pll_hz = running.then(|| self.pll_hz.unwrap_or(preset));
    }

    /// The pin that has the reference clock, and its rate.
    fn clock(&self, registers: &Registers) -> Option<(u8, u32)> {
        let pin = if registers.bit(CLOCK_SOURCE, 2) { 2 } else { 4 };
        let hz = match registers.get(CLOCK_SOURCE) & 3 {
            3 => self.pll_hz.unwrap_or(0),
            halvings => 25_000_000 >> halvings,
        };
        registers.bit(CLOCK_SWITCH, 5).then_some((pin, hz))
    }

    /// Follows the registers, which are all 0 without power.
    pub(super) fn drive(&mut self, world: &mut dyn World, registers: &Registers, powered: bool) {
        self.tune_pll(registers.get(PLL));
        let clock = self.clock(registers);
        world.set_output(RAILS, powered.into());
        for gpio in 0..GPIOS {
            let level = match clock {
                Some((pin, hz)) if pin == gpio => hz,
                _ => self.level(registers, gpio).into(),
            };
            world.set_output(gpio.into(), level);
        }
    }

    /// The value of a register that shows a pin's level.
    pub(super) fn status(&self, registers: &Registers, address: u16) -> Option<u8> {
        let gpio = (0..GPIOS).find(|&gpio| gpio_base(gpio) == address)?;
        let level = u8::from(self.level(registers, gpio));
        Some(registers.get(address) & !(1 << INPUT_LEVEL) | level << INPUT_LEVEL)
    }
}
