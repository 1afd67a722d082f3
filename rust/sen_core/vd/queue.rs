// SPDX-License-Identifier: GPL-2.0

//! The writes of exposure and gain that wait for their moment.
//!
//! A request has a first part and a second, which the sensor has to get one frame later. With a
//! source of frame starts the second waits for the next VD, and without one for a frame period.

use super::clock::{Clock, VdSource, MIN_TIMEOUT_MS};
use crate::{
    linux::{delay::millis, trace},
    portable::{math::div, register::Batch},
    sen_core::{log::Level, Bus, SensorInfo},
};
use core::ops::Add;
use kernel::{
    prelude::*,
    sync::Arc,
    time::{Delta, Instant, Monotonic},
};

/// The most bus clocks for one byte of a register, which may need a message of its own.
const CLOCKS_PER_BYTE: u64 = 38;
/// The bus rate where firmware gives none.
const SLOWEST_BUS_HZ: u32 = 100_000;
/// How long before a frame start a transfer of the real-time thread has to end, in microseconds.
const GUARD_US: u32 = 500;
/// The microseconds that must be left of a frame for the caller, which any task can preempt, to
/// write a batch itself.
const CALLER_GUARD_US: u32 = 8000;
/// How many second parts can wait for their frame period. Further requests merge until one is sent.
const DELAYED: usize = 4;

/// What has become of the batches so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counters {
    /// Batches that the thread has sent.
    pub(crate) sent: u32,
    /// Sent batches that were not complete before the following VD.
    pub(crate) late: u32,
    /// Transfers that failed. The writes stay queued.
    pub(crate) failed: u32,
    /// Waits that ended without a VD.
    pub(crate) timeouts: u32,
}

/// One sensor's queue. Its lock also orders all writes of the queue's registers.
///
/// From old to new, values are in `delayed`, `next`, `after` and `asked`. A write that overtakes
/// one of these removes its registers from it, so an older value never overwrites a newer.
pub(super) struct Queue {
    bus: Bus,
    bus_hz: u32,
    info: Arc<SensorInfo>,
    clock: Arc<Clock>,
    /// A request that the thread has yet to send or to queue.
    asked: [Batch; 2],
    /// What is sent at the next VD, and at the one after.
    next: Batch,
    after: Batch,
    /// The VD count, and the time, at which `next` began to wait.
    since: (u32, Instant<Monotonic>),
    /// Second parts with their times, the earliest first.
    delayed: [Option<(Instant<Monotonic>, Batch)>; DELAYED],
    /// Every value written so far, since a group hold may drop the values of the previous hold.
    written: Batch,
    told_of_no_vd: bool,
    pub(super) running: bool,
    pub(super) counters: Counters,
}

impl Queue {
    pub(super) fn new(bus: &Bus, info: &Arc<SensorInfo>, clock: Arc<Clock>) -> Self {
        Self {
            bus: bus.clone(),
            bus_hz: bus.client().bus_hz().unwrap_or(SLOWEST_BUS_HZ),
            info: info.clone(),
            clock,
            asked: [Batch::EMPTY; 2],
            next: Batch::EMPTY,
            after: Batch::EMPTY,
            since: (0, Instant::now()),
            delayed: [None; DELAYED],
            written: Batch::EMPTY,
            told_of_no_vd: false,
            running: false,
            counters: Counters::default(),
        }
    }

    /// Returns how many batches wait.
    pub(super) fn pending(&self) -> usize {
        let [first, second] = &self.asked;
        let slots = [&self.next, &self.after, first, second].map(|batch| !batch.is_empty());
        let delayed = self.delayed.iter().flatten().count();
        (slots.into_iter().filter(|&waits| waits).count()).saturating_add(delayed)
    }

    /// Returns the most microseconds that writing `bytes` registers takes.
    pub(super) fn transfer_us(&self, bytes: usize) -> u32 {
        let bracket = &self.info.bracket;
        let bytes = bytes
            .saturating_add(bracket.before.len())
            .saturating_add(bracket.after.len());
        div(
            (bytes as u64).saturating_mul(CLOCKS_PER_BYTE * 1_000_000),
            self.bus_hz.into(),
        )
    }

    fn has_vd(&self) -> bool {
        !matches!(self.clock.source(), VdSource::None | VdSource::Lost)
    }

    fn waits_for_vd(&self) -> bool {
        !self.next.is_empty() || !self.after.is_empty()
    }

    fn is_asked(&self) -> bool {
        self.asked.iter().any(|batch| !batch.is_empty())
    }

    /// Makes `next` wait for the next VD, if anything is queued.
    fn arm(&mut self) {
        let count = self.clock.set_wanted(self.waits_for_vd());
        if self.waits_for_vd() {
            self.since = (count, Instant::now());
        }
    }

    /// Writes to a sensor that does not run.
    pub(super) fn load(&mut self, [timing, gain]: [&Batch; 2]) -> Result {
        self.info
            .bracket
            .write_all(&self.bus, [timing, gain, &Batch::EMPTY])?;
        Ok(self.written.merge(timing).and(self.written.merge(gain))?)
    }

    /// Notes that the sensor's registers may hold anything.
    pub(super) fn forget(&mut self) {
        self.written.clear();
    }

    /// Writes `batch`, under the sensor's hold if it is `held` and the sensor has one.
    fn write(&mut self, batch: &Batch, held: bool) -> Result {
        if batch.is_empty() {
            return Ok(());
        }
        self.written.merge(batch)?;
        let (bus, info, held) = (&self.bus, &self.info, held && !self.info.hold.is_empty());
        let result = if held {
            info.hold.write_within(bus, &info.bracket, &self.written)
        } else {
            info.bracket.write(bus, batch)
        };
        let sent = if held { &self.written } else { batch };
        trace::batch(bus.device(), result, || (self.clock.count(), sent.bytes()));
        result
    }

    /// Counts the `result` of a write that has no caller to report to.
    fn count(&mut self, result: Result) -> bool {
        let counter = match result {
            Ok(()) => &mut self.counters.sent,
            Err(error) => {
                Level::Error.log(self.bus.device(), fmt!("a batch failed: {error:?}"));
                &mut self.counters.failed
            }
        };
        *counter = counter.saturating_add(1);
        result.is_ok()
    }

    /// Takes a request. Tells whether the thread has to be woken for it.
    pub(super) fn submit(&mut self, request @ [first, second]: [&Batch; 2]) -> Result<bool> {
        self.serve_vd();
        if self.clock.is_triggered() {
            return self.submit_triggered(request);
        }
        if self.is_asked() {
            // The new request must not overtake the waiting one, and is merged with it below.
        } else if self.has_vd() {
            let left = self.time_to_spare(first);
            // A caller that is preempted must hold up no write that is due at the next VD.
            let is_alone = second.is_empty() && !self.waits_for_vd();
            if left == 0 || is_alone && left > CALLER_GUARD_US {
                return self.place_in_frame(request, left != 0).map(|()| false);
            }
        } else if self.has_room() {
            return self.place_in_time(request).map(|()| !second.is_empty());
        }
        let [old_first, old_second] = &mut self.asked;
        old_first.merge(first).and(old_second.merge(second))?;
        Ok(true)
    }

    /// Takes a request for a sensor whose next frame may be far off. Between frames, all of it is
    /// written at once.
    #[inline(never)] // Keeps its locals off the stack of every update.
    fn submit_triggered(&mut self, [first, second]: [&Batch; 2]) -> Result<bool> {
        let [old_first, old_second] = &mut self.asked;
        old_first.merge(first).and(old_second.merge(second))?;
        match self.clock.phase() {
            Some((_, 1..)) => Ok(true),
            _ => self.flush().map(|()| false),
        }
    }

    /// Returns by how many microseconds a write of `batch` would safely end within this frame.
    fn time_to_spare(&self, batch: &Batch) -> u32 {
        let (age, left) = self.clock.phase().unwrap_or_default();
        // A frame start may come that much sooner, by the tolerance of the sensor's clock.
        let drift = age.saturating_add(left) / 64;
        let needed = (self.transfer_us(batch.bytes().count())).saturating_add(GUARD_US);
        // Anything in `after` belongs to a later frame already, and must not be overtaken.
        let is_free = self.after.is_empty() && !self.is_due();
        if is_free {
            left.saturating_sub(needed.saturating_add(drift))
        } else {
            0
        }
    }

    /// Has the first part written in this frame if it `fits`, and else in the next.
    fn place_in_frame(&mut self, [first, second]: [&Batch; 2], fits: bool) -> Result {
        let was_waiting = self.waits_for_vd();
        while let Some(older) = self.pop_delayed() {
            self.next.merge(&older)?;
        }
        let result = if fits {
            self.write(first, false).and_then(|()| {
                self.next.forget(first);
                Ok(self.next.merge(second)?)
            })
        } else {
            self.after.forget(first);
            (self.next.merge(first).and(self.after.merge(second))).map_err(Error::from)
        };
        if !was_waiting {
            self.arm();
        }
        result
    }

    fn has_room(&self) -> bool {
        self.delayed.iter().any(Option::is_none)
    }

    fn pop_delayed(&mut self) -> Option<Batch> {
        let (_, batch) = self.delayed.first_mut()?.take()?;
        self.delayed.rotate_left(1);
        Some(batch)
    }

    /// Writes the first part now, and has the second follow it by one frame period.
    #[inline(never)] // Keeps its locals off the stack of every update.
    fn place_in_time(&mut self, [first, second]: [&Batch; 2]) -> Result {
        // A hold that spans a frame start delays all of that frame's writes, and so would separate
        // them from those that follow a frame later.
        let is_whole = self.info.delays.gain == self.info.delays.exposure;
        if !core::mem::replace(&mut self.told_of_no_vd, true) {
            let outcome = match (is_whole, self.info.hold.is_empty()) {
                (false, _) => "gain and exposure go out one frame period apart",
                (true, true) => "writing at once",
                (true, false) => "using the sensor's group hold",
            };
            Level::Warning.log(self.bus.device(), fmt!("no VD source: {outcome}"));
        }
        self.next.forget(first);
        self.after.forget(first);
        let due = Instant::now().add(Delta::from_micros(self.clock.period().into()));
        self.write(first, is_whole)?;
        if !second.is_empty() {
            self.next.forget(second);
            self.after.forget(second);
            *self
                .delayed
                .iter_mut()
                .find(|slot| slot.is_none())
                .ok_or(ENOSPC)? = Some((due, *second));
        }
        Ok(())
    }

    /// Tells whether `next` waits for a VD that has come.
    fn is_due(&self) -> bool {
        self.waits_for_vd() && self.clock.count() != self.since.0
    }

    /// Sends `next` if it is due. After a failure both slots wait one more VD, which keeps them a
    /// frame apart.
    fn serve_vd(&mut self) {
        if !self.is_due() {
            return;
        }
        let (batch, (since, _)) = (self.next, self.since);
        let result = self.write(&batch, false);
        if batch.is_empty() || self.count(result) {
            self.next = core::mem::take(&mut self.after);
            if !batch.is_empty() && self.clock.count().wrapping_sub(since) > 1 {
                self.counters.late = self.counters.late.saturating_add(1);
                Level::Warning.log(self.bus.device(), fmt!("a batch missed its frame"));
            }
        }
        self.arm();
    }

    /// Sends the second parts that are due, and returns the time until the next is.
    fn serve_delayed(&mut self) -> Option<Delta> {
        loop {
            let (due, batch) = (*self.delayed.first()?)?;
            let overdue = due.elapsed();
            if overdue.is_negative() {
                return Some(Delta::from_nanos(overdue.as_nanos().saturating_neg()));
            }
            let result = self.write(&batch, false);
            if !self.count(result) {
                return Some(Delta::from_micros(self.clock.period().into()));
            }
            self.pop_delayed();
        }
    }

    /// Places the request that was left to the thread. A request that fails stays queued.
    #[inline(never)] // Keeps its locals off the stack of every batch.
    fn serve_asked(&mut self) {
        let [first, second] = self.asked;
        let result = if self.has_vd() {
            let fits = self.time_to_spare(&first) != 0;
            let result = self.place_in_frame([&first, &second], fits);
            if fits && !self.count(result) {
                self.place_in_frame([&first, &second], false)
            } else {
                result
            }
        } else if self.has_room() {
            let result = self.place_in_time([&first, &second]);
            self.count(result);
            result
        } else {
            return;
        };
        if result.is_ok() {
            self.asked = [Batch::EMPTY; 2];
        }
    }

    /// Sends all queued writes now. After a failure they stay queued.
    #[inline(never)] // Keeps its locals off the stack of every batch.
    pub(super) fn flush(&mut self) -> Result {
        let ([first, second], mut all) = (&self.asked, Batch::EMPTY);
        let delayed = self.delayed.iter().flatten().map(|(_, batch)| batch);
        Iterator::chain(delayed, [&self.next, &self.after, first, second])
            .try_for_each(|batch| all.merge(batch))?;
        let result = self.write(&all, false);
        match result {
            Ok(()) => self.clear(),
            Err(_) => _ = self.count(result),
        }
        self.arm();
        result
    }

    /// Drops all queued writes.
    pub(super) fn clear(&mut self) {
        (self.asked, self.delayed) = ([Batch::EMPTY; 2], [None; DELAYED]);
        (self.next, self.after) = (Batch::EMPTY, Batch::EMPTY);
        self.arm();
    }

    /// Sends everything if the VD is overdue. Returns the time after which to check again.
    fn time_out(&mut self) -> Delta {
        let is_triggered = self.clock.is_triggered();
        let timeout = if is_triggered {
            self.clock.period().div_ceil(500)
        } else {
            self.clock.timeout_ms()
        };
        let waited = self.since.1.elapsed().as_millis();
        if let Ok(left @ 1..) = u32::try_from(i64::from(timeout).saturating_sub(waited)) {
            return millis(left.min(MIN_TIMEOUT_MS));
        }
        // A pulse that does not come is no fault.
        if !is_triggered {
            self.counters.timeouts = self.counters.timeouts.saturating_add(1);
            Level::Warning.log(
                self.bus.device(),
                fmt!("no VD within {timeout} ms; writing at once until it is back"),
            );
            self.clock.mark_lost();
        }
        // A failure is counted, and tried again after the next time-out.
        let _ = self.flush();
        millis(MIN_TIMEOUT_MS)
    }

    /// Does the thread's work, and returns the time after which more may be due.
    pub(super) fn serve(&mut self) -> Option<Delta> {
        self.serve_vd();
        let mut delay = self.serve_delayed();
        if self.is_asked() {
            self.serve_asked();
            delay = delay.or_else(|| self.serve_delayed());
        }
        if delay.is_some() {
            return delay;
        } else if self.is_asked() {
            return Some(Delta::from_micros(self.clock.period().into()));
        } else if self.waits_for_vd() {
            return Some(self.time_out());
        }
        // While streaming, the thread wakes once in each time-out, so that queueing a batch need
        // not wake it.
        self.running.then_some(millis(MIN_TIMEOUT_MS))
    }
}
