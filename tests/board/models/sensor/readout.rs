// SPDX-License-Identifier: GPL-2.0

//! Plays a sensor's frames out in time, on its link and its VD pin.

use core::fmt;

use super::pin;
use crate::chip::{Checked, Frame, Nanos, Packet, World, MICROSECOND, MILLISECOND, SECOND};
use crate::ffi::mul_div;

/// From the command to stream to the first frame.
const START_DELAY: Nanos = MILLISECOND;

/// One frame period. Times are in ticks of the sensor's timing clock.
pub(crate) struct Period {
    pub(crate) tick_hz: u64,
    pub(crate) length: u64,
    /// How long a frame takes from its first row to its last.
    pub(crate) active: u64,
    /// The frames to send, each with its delay from the start of the period. Their duration is
    /// filled in from `active`.
    pub(crate) frames: [Option<(u64, Frame)>; 2],
    /// The VD pin shows the period.
    pub(crate) vd: bool,
    /// On an error, the frames start and never end.
    pub(crate) verdict: Checked,
}

impl Period {
    /// A thirtieth of a second with nothing that a receiver could use.
    pub(super) const NOISE: Self = Self {
        tick_hz: 30,
        length: 1,
        active: 1,
        frames: [None; 2],
        vd: false,
        verdict: Ok(()),
    };
}

/// Time as a count of ticks, so that rounding to nanoseconds does not add up.
#[derive(Clone, Copy)]
struct Timebase {
    origin: Nanos,
    tick_hz: u64,
    ticks: u64,
}

impl Timebase {
    fn after(&self, ticks: u64) -> Nanos {
        let elapsed = mul_div(self.ticks + ticks, SECOND, self.tick_hz);
        self.origin.saturating_add(elapsed)
    }
}

#[derive(Default)]
struct Transmission {
    start: Option<(Nanos, Frame)>,
    end: Option<(Nanos, u8)>,
}

/// How far a sensor that follows a sync pulse is towards its next frame.
#[derive(Clone, Copy, Default, PartialEq)]
enum Trigger {
    #[default]
    Busy,
    Armed,
    Fired,
}

#[derive(Default)]
pub(super) struct Readout {
    on: bool,
    /// `None` while the sensor runs by itself.
    trigger: Option<Trigger>,
    last_start: Option<Nanos>,
    /// `None` while off, halted or armed.
    next_period: Option<Nanos>,
    /// At the start of the next period. `None` before the stream's first.
    timebase: Option<Timebase>,
    vd_falls: Option<Nanos>,
    transmissions: [Transmission; 2],
    periods: u32,
    period_us: u32,
}

impl Readout {
    /// Stopping cuts the current frame short.
    pub(super) fn switch(&mut self, world: &mut dyn World, on: bool) {
        if on == self.on {
            return;
        }
        *self = Self {
            on,
            next_period: on.then(|| world.now() + START_DELAY),
            periods: self.periods,
            ..Self::default()
        };
        world.set_output(pin::VD, 0);
        world.send_up(Packet::Idle);
        world.note(c"streaming", on.into());
    }

    pub(super) fn set_triggered(&mut self, now: Nanos, triggered: bool) {
        if triggered {
            self.trigger.get_or_insert_default();
        } else {
            self.trigger(now);
            self.trigger = None;
        }
    }

    /// Starts a period, unless the last one is still under way.
    pub(super) fn trigger(&mut self, now: Nanos) {
        if self.trigger != Some(Trigger::Armed) {
            return;
        }
        self.trigger = Some(Trigger::Fired);
        self.next_period = Some(now);
        if let Some(timebase) = &mut self.timebase {
            (timebase.origin, timebase.ticks) = (now, 0);
        }
    }

    pub(super) fn deadline(&self) -> Option<Nanos> {
        let mut deadline = self.vd_falls.or(self.next_period)?;
        for Transmission { start, end } in &self.transmissions {
            if let Some((time, _)) = start {
                deadline = deadline.min(*time);
            } else if let Some((time, _)) = end {
                deadline = deadline.min(*time);
            }
        }
        Some(deadline)
    }

    /// Does what is due. `latch` gives the next period, and is told if that is the first.
    pub(super) fn run(
        &mut self,
        world: &mut dyn World,
        latch: impl FnOnce(bool) -> Checked<Period>,
    ) {
        let now = world.now();
        if self.vd_falls.take_if(|time| *time <= now).is_some() {
            world.set_output(pin::VD, 0);
        }
        for Transmission { start, end } in &mut self.transmissions {
            if let Some((_, frame)) = start.take_if(|(time, _)| *time <= now) {
                world.frame_start(0, &frame);
            }
            if let Some((_, vc)) = end.take_if(|(time, _)| *time <= now) {
                world.frame_end(0, vc);
            }
        }
        if self.next_period.take_if(|time| *time <= now).is_none() {
            return;
        }
        match &mut self.trigger {
            Some(trigger @ Trigger::Fired) => *trigger = Trigger::Busy,
            Some(trigger) => return *trigger = Trigger::Armed,
            None => {}
        }
        match latch(self.timebase.is_none()) {
            Ok(period) => self.begin(world, &period),
            Err(violation) => world.violation(&violation),
        }
    }

    fn begin(&mut self, world: &mut dyn World, period: &Period) {
        let now = world.now();
        let mut timebase = self
            .timebase
            .filter(|timebase| timebase.tick_hz == period.tick_hz)
            .unwrap_or(Timebase {
                origin: now,
                tick_hz: period.tick_hz,
                ticks: 0,
            });

        self.periods = self.periods.wrapping_add(1);
        world.note(c"frame", self.periods);
        world.set_output(pin::VD, period.vd.into());
        if let Err(violation) = &period.verdict {
            world.violation(violation);
        }

        let end = timebase.after(period.length);
        self.next_period = Some(end);
        self.vd_falls = Some(timebase.after(period.active).min(end));
        let length = match (self.trigger, self.last_start.replace(now)) {
            (Some(_), last_start) => now - last_start.unwrap_or(now),
            (None, _) => end - now,
        };
        self.period_us = u32::try_from(length / MICROSECOND).unwrap_or(u32::MAX);
        let duration = mul_div(period.active, SECOND, period.tick_hz);
        self.transmissions = period.frames.map(|frame| {
            frame.map_or_else(Transmission::default, |(delay, frame)| Transmission {
                start: Some((timebase.after(delay), Frame { duration, ..frame })),
                end: period
                    .verdict
                    .is_ok()
                    .then(|| (timebase.after(delay + period.active), frame.vc)),
            })
        });

        timebase.ticks += period.length;
        self.timebase = Some(timebase);
    }

    pub(super) fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        let streaming = self.next_period.is_some() || self.trigger == Some(Trigger::Armed);
        writeln!(out, "streaming {}", u8::from(streaming))?;
        writeln!(out, "frames {}", self.periods)?;
        writeln!(out, "period_us {}", self.period_us)
    }
}
