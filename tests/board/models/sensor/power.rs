// SPDX-License-Identifier: GPL-2.0

//! A sensor's rails, clock, reset and power-down pins.

use super::pin;
use crate::chip::{Checked, Nanos, Violation, MILLISECOND};

/// The shortest reset pulse in any shipped sequence, for either sensor.
const RESET_PULSE: Nanos = MILLISECOND;
/// The shortest wait before the first access in any shipped sequence, for either sensor.
const SETTLE: Nanos = MILLISECOND;

pub(super) struct Power {
    rails: [bool; pin::RAILS],
    clock_hz: u32,
    in_reset: bool,
    powered_down: bool,
    settle_without_reset: Nanos,
    /// When reset was asserted, if the rails have been up ever since.
    pulse_start: Option<Nanos>,
    /// The last reset pulse was too short to bring the chip to a known state.
    glitched: bool,
    ready_at: Nanos,
}

impl Power {
    pub(super) fn new(has_powerdown: bool, settle_without_reset: Nanos) -> Self {
        Self {
            rails: [false; pin::RAILS],
            clock_hz: 0,
            in_reset: true,
            powered_down: has_powerdown,
            settle_without_reset,
            pulse_start: None,
            glitched: false,
            ready_at: 0,
        }
    }

    fn supplied(&self) -> bool {
        self.rails == [true; pin::RAILS]
    }

    /// Whether the registers keep their values.
    pub(super) fn awake(&self) -> bool {
        self.supplied() && !self.in_reset && !self.powered_down && !self.glitched
    }

    pub(super) fn running(&self) -> bool {
        self.awake() && self.clock_hz != 0
    }

    pub(super) fn clock_hz(&self) -> u32 {
        self.clock_hz
    }

    /// Checks that the chip can answer on the bus.
    pub(super) fn ready(&self, now: Nanos) -> Checked {
        let rule = if !self.supplied() {
            "addressed with a rail off"
        } else if self.clock_hz == 0 {
            "addressed without a clock"
        } else if self.in_reset {
            "addressed in reset"
        } else if self.powered_down {
            "addressed in power-down"
        } else if self.glitched {
            "addressed after too short a reset"
        } else if now < self.ready_at {
            "addressed before it had settled"
        } else {
            return Ok(());
        };
        Err(Violation::new(rule))
    }

    pub(super) fn set_input(&mut self, now: Nanos, pin: usize, level: u32) -> Checked {
        let high = level != 0;
        self.ready_at = self.ready_at.max(now + SETTLE);
        match pin {
            0..pin::RAILS => self.set_rail(now, pin, high),
            pin::CLOCK => self.clock_hz = level,
            pin::RESET => return self.set_reset(now, !high),
            pin::EXTRA => self.powered_down = !high,
            _ => {}
        }
        Ok(())
    }

    fn set_rail(&mut self, now: Nanos, rail: usize, on: bool) {
        self.rails[rail] = on;
        self.pulse_start = None;
        self.glitched = false;
        if self.supplied() && !self.in_reset {
            self.ready_at = now + self.settle_without_reset;
        }
    }

    fn set_reset(&mut self, now: Nanos, asserted: bool) -> Checked {
        self.in_reset = asserted;
        if asserted {
            self.pulse_start = self.supplied().then_some(now);
            self.ready_at = now;
            return Ok(());
        }
        let start = self.pulse_start.take();
        self.glitched = start.is_some_and(|start| now - start < RESET_PULSE);
        if self.glitched {
            return Err(Violation::new("reset pulse shorter than 1 ms"));
        }
        Ok(())
    }
}
