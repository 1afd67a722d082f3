// SPDX-License-Identifier: GPL-2.0

//! A square wave, and a generator of one that stands for a board's own source of frame sync.

use kernel::prelude::*;

use crate::chip::{Chip, Nanos, PinInfo, PinKind, World, MICROSECOND};
use crate::command::number;

/// Any faster, and the guest would do nothing else.
pub(crate) const MIN_PERIOD: Nanos = 200 * MICROSECOND;

#[derive(Default)]
pub(crate) struct Wave {
    period: Nanos,
    high: bool,
    next_edge: Option<Nanos>,
}

impl Wave {
    /// Starts with the low half. A running wave takes a new period at its next edge.
    pub(crate) fn set_period(&mut self, now: Nanos, period: Option<Nanos>) {
        let Some(period) = period else {
            return *self = Self::default();
        };
        self.period = period;
        self.next_edge.get_or_insert(now + period / 2);
    }

    pub(crate) fn is_high(&self) -> bool {
        self.high
    }

    pub(crate) fn deadline(&self) -> Option<Nanos> {
        self.next_edge
    }

    pub(crate) fn run(&mut self, now: Nanos) {
        if let Some(edge) = self.next_edge.as_mut().filter(|edge| **edge <= now) {
            self.high = !self.high;
            *edge += self.period / 2;
        }
    }
}

#[derive(Default)]
pub(crate) struct Pulse(Wave);

impl Chip for Pulse {
    fn pins(&self) -> &'static [PinInfo] {
        &[(c"out", PinKind::Output)]
    }

    fn i2c_start(&mut self, _world: &mut dyn World, _address: u8, _read: bool) -> bool {
        false
    }

    fn i2c_write(&mut self, _world: &mut dyn World, _byte: u8) -> bool {
        false
    }

    fn i2c_read(&mut self, _world: &mut dyn World) -> u8 {
        0xff
    }

    fn command(&mut self, world: &mut dyn World, words: &[&str]) -> Result {
        let ["period_us", period] = words else {
            return Err(EINVAL);
        };
        let period = match number::<Nanos>(period)? * MICROSECOND {
            0 => None,
            1..MIN_PERIOD => return Err(EINVAL),
            period => Some(period),
        };
        self.0.set_period(world.now(), period);
        self.run(world);
        Ok(())
    }

    fn deadline(&self) -> Option<Nanos> {
        self.0.deadline()
    }

    fn run(&mut self, world: &mut dyn World) {
        self.0.run(world.now());
        world.set_output(0, self.0.is_high().into());
    }

    fn next_register(&self, _address: u32) -> Option<(u32, u8)> {
        None
    }
}
