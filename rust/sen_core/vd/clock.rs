// SPDX-License-Identifier: GPL-2.0

//! When frames started. It takes no lock, so that any context can report one.

use crate::portable::{math::div_round, supervisor::Frames};
use kernel::{
    prelude::*,
    sync::atomic::{Acquire, Atomic, AtomicFlag, Full, Relaxed, Release},
    time::{delay::fsleep, Delta, Instant, Monotonic},
};

/// How long to wait for a VD, unless two frames take longer.
pub(super) const MIN_TIMEOUT_MS: u32 = 1000;

/// How many frame starts are remembered.
const HISTORY: u32 = 16;

/// For how many VDs a frame length may still be in force after it was replaced.
const LENGTH_LATENCY: u32 = 4;

/// How long a sensor may take from its start to its first frame, beyond two periods.
const FIRST_FRAME: Delta = Delta::from_millis(250);

/// The least time after a frame start at which the next counts as late.
const LEAST_PATIENCE: Delta = Delta::from_millis(30);

/// How many intervals in a row at the sensor's rate make its frames steady.
const STEADY_INTERVALS: u32 = 3;

/// How often [`Clock::measure`] polls for new frames.
const POLL: Delta = Delta::from_millis(10);

/// Where frame starts come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum VdSource {
    /// Nowhere, so far.
    None,
    /// The device tree's interrupt.
    Interrupt,
    /// A receiver that calls `ctl_sen_frame_start()`.
    Receiver,
    /// A receiver's `V4L2_EVENT_FRAME_SYNC`, for as long as the stream runs.
    Events,
    /// There was a source, but a wait for its next frame start has timed out.
    Lost,
}

/// The record of one channel's frame starts.
pub(crate) struct Clock {
    has_interrupt: bool,
    /// Another sensor has had the same interrupt, so that a frame start may be that sensor's.
    shared: AtomicFlag,
    epoch: Instant<Monotonic>,
    count: Atomic<u32>,
    /// The times of recent frame starts, in nanoseconds from `epoch`, indexed by their count.
    stamps: [Atomic<i64>; HISTORY as usize],
    /// When the output last started. An earlier stamp says nothing about this stream.
    started: Atomic<i64>,
    running: AtomicFlag,
    wanted: AtomicFlag,
    /// `ctl_sen_frame_start()` has been called, which outranks events for good.
    called: AtomicFlag,
    /// An event has come during this stream.
    events: AtomicFlag,
    lost: AtomicFlag,
    /// Each frame waits for a pulse, which may be far off.
    triggered: AtomicFlag,
    /// No frame start counts as late before this time, for a few frames from the count
    /// `excused_at`.
    excused: Atomic<i64>,
    excused_at: Atomic<u32>,
    /// The frame period last asked for, in microseconds.
    period: Atomic<u32>,
    /// The count at which `period` last changed. `shortest` and `longest` bound the periods that
    /// may still be in force.
    changed: Atomic<u32>,
    shortest: Atomic<u32>,
    longest: Atomic<u32>,
}

impl Clock {
    pub(super) fn new(has_interrupt: bool) -> Self {
        Self {
            has_interrupt,
            epoch: Instant::now(),
            count: Atomic::new(0),
            stamps: [const { Atomic::new(0) }; HISTORY as usize],
            started: Atomic::new(0),
            running: AtomicFlag::new(false),
            wanted: AtomicFlag::new(false),
            called: AtomicFlag::new(false),
            events: AtomicFlag::new(false),
            lost: AtomicFlag::new(false),
            triggered: AtomicFlag::new(false),
            shared: AtomicFlag::new(false),
            excused: Atomic::new(0),
            excused_at: Atomic::new(0),
            period: Atomic::new(0),
            changed: Atomic::new(0),
            shortest: Atomic::new(0),
            longest: Atomic::new(0),
        }
    }

    fn now(&self) -> i64 {
        self.epoch.elapsed().as_nanos()
    }

    fn slot(&self, count: u32) -> Option<&Atomic<i64>> {
        self.stamps.get((count % HISTORY) as usize)
    }

    fn stamp(&self, count: u32) -> i64 {
        self.slot(count).map_or(0, |slot| slot.load(Relaxed))
    }

    /// Tells whether a frame start that `source` reports is to be counted.
    pub(super) fn admit(&self, source: VdSource) -> bool {
        match source {
            VdSource::Receiver => {
                self.called.store(true, Relaxed);
                // A receiver that both calls and sends events may have sent this frame's event
                // already.
                !self.events.xchg(false, Relaxed)
            }
            VdSource::Events if self.is_called() => false,
            VdSource::Events => {
                self.events.store(true, Relaxed);
                true
            }
            _ => true,
        }
    }

    /// Notes that the interrupt is shared, and so says nothing about this sensor's health.
    pub(super) fn mark_shared(&self) {
        self.shared.store(true, Relaxed);
    }

    /// Notes whether each frame waits for a pulse.
    pub(crate) fn set_triggered(&self, triggered: bool) {
        self.triggered.store(triggered, Relaxed);
    }

    pub(super) fn is_triggered(&self) -> bool {
        self.triggered.load(Relaxed)
    }

    pub(super) fn is_called(&self) -> bool {
        self.called.load(Relaxed)
    }

    /// Stops relying on events. The next stream may have none.
    pub(super) fn end_events(&self) {
        if self.events.xchg(false, Relaxed) {
            self.lost.store(false, Relaxed);
        }
    }

    /// Notes a frame start, and tells whether a batch is waiting for it.
    pub(super) fn tick(&self) -> bool {
        if let Some(slot) = self.slot(self.count().wrapping_add(1)) {
            slot.store(self.now(), Relaxed);
        }
        self.lost.store(false, Relaxed);
        // This barrier pairs with the one in `set_wanted`: either that call sees the
        // new count, or this one sees its flag.
        self.count.fetch_add(1, Full);
        self.wanted.load(Relaxed)
    }

    /// Sets whether a batch is waiting, and returns the count after which frame starts see that.
    pub(super) fn set_wanted(&self, wanted: bool) -> u32 {
        self.wanted.xchg(wanted, Full);
        self.count()
    }

    /// Returns the number of frame starts so far, which wraps.
    pub(crate) fn count(&self) -> u32 {
        self.count.load(Acquire)
    }

    /// Returns when the frame with `count` started, if that was in this stream.
    fn start_of(&self, count: u32) -> Option<i64> {
        Some(self.stamp(count)).filter(|&stamp| stamp > self.started.load(Relaxed))
    }

    /// Returns the microseconds between the starts of the frame with `count` and the one before.
    fn interval(&self, count: u32) -> Option<u32> {
        let nanos = self
            .start_of(count)?
            .abs_diff(self.start_of(count.wrapping_sub(1))?);
        Some(div_round(nanos, 1000))
    }

    /// Returns the microseconds between the last two frame starts.
    pub(crate) fn last_interval(&self) -> Option<u32> {
        self.interval(self.count())
    }

    /// Returns for how many microseconds the present frame has lasted, and for how many more it is
    /// sure to last.
    pub(super) fn phase(&self) -> Option<(u32, u32)> {
        let count = self.count();
        let age = div_round(self.now().abs_diff(self.start_of(count)?), 1000);
        let (shortest, longest) = self.bounds();
        let period = match self.interval(count) {
            // The chip's own period is more exact than the one worked out from its settings.
            Some(seen) if shortest == longest && seen.abs_diff(shortest) <= shortest / 8 => seen,
            seen => shortest.min(seen.unwrap_or(u32::MAX)),
        };
        Some((age, period.saturating_sub(age)))
    }

    /// Judges the frames of a sensor that runs.
    pub(crate) fn frames(&self) -> Frames {
        let source = self.origin();
        if source == VdSource::None || self.shared.load(Relaxed) {
            return Frames::Unknown;
        }
        let (count, (_, longest)) = (self.count(), self.bounds());
        let period = longest.max(
            self.interval(count)
                .unwrap_or(0)
                .min(longest.saturating_mul(16)),
        );
        let patience =
            Delta::from_micros(period.saturating_add(period / 2).into()).max(LEAST_PATIENCE);
        let due = self
            .start_of(count)
            .unwrap_or(0)
            .saturating_add(patience.as_nanos());
        // The first frames after an excuse show the real period, and so end the grace time.
        let (excused_at, excuse) = (self.excused_at.load(Relaxed), self.excused.load(Relaxed));
        let excuse = if count.wrapping_sub(excused_at) < LENGTH_LATENCY {
            excuse
        } else {
            0
        };
        let left = due.max(excuse).saturating_sub(self.now());
        let ms = div_round(left.unsigned_abs(), 1_000_000);
        // The next check must not sleep past the end of the grace time.
        let next = ms.min(patience.as_millis().try_into().unwrap_or(u32::MAX));

        let is_regular = |back| {
            let interval = self.interval(count.wrapping_sub(back));
            interval.is_some_and(|us| us <= longest.saturating_add(longest / 4))
        };
        if left <= 0 {
            Frames::Late(ms)
        } else if due > self.now() && (0..STEADY_INTERVALS).all(is_regular) {
            Frames::Steady {
                late_in: next,
                sure: source != VdSource::Events,
            }
        } else {
            Frames::Awaited(next)
        }
    }

    /// Gives a sensor that has just been started the time for its first frame.
    pub(crate) fn expect_first_frame(&self) {
        let periods = Delta::from_micros(self.bounds().1.saturating_mul(2).into());
        self.excuse(FIRST_FRAME.as_nanos().saturating_add(periods.as_nanos()));
    }

    /// Allows for a write that may make the frames much longer.
    pub(crate) fn expect_any_period(&self) {
        self.excuse(Delta::from_millis(MIN_TIMEOUT_MS.into()).as_nanos());
    }

    fn excuse(&self, nanos: i64) {
        self.excused_at.store(self.count(), Relaxed);
        self.excused
            .store(self.now().saturating_add(nanos), Relaxed);
    }

    pub(super) fn set_running(&self, running: bool) {
        self.started.store(self.now(), Relaxed);
        self.changed
            .store(self.count().wrapping_sub(LENGTH_LATENCY), Relaxed);
        self.running.store(running, Release);
    }

    pub(super) fn mark_lost(&self) {
        self.lost.store(true, Relaxed);
    }

    /// Tells where frame starts come from at present.
    pub(crate) fn source(&self) -> VdSource {
        if self.lost.load(Relaxed) {
            VdSource::Lost
        } else {
            self.origin()
        }
    }

    /// Like [`Self::source`], but ignores whether the frame starts have stopped.
    fn origin(&self) -> VdSource {
        if self.has_interrupt {
            VdSource::Interrupt
        } else if self.is_called() {
            VdSource::Receiver
        } else if self.events.load(Relaxed) {
            VdSource::Events
        } else {
            VdSource::None
        }
    }

    /// Notes the frame period that the sensor has been asked for.
    pub(crate) fn set_period(&self, us: u32) {
        let (shortest, longest) = self.bounds();
        self.shortest.store(shortest.min(us), Relaxed);
        self.longest.store(longest.max(us), Relaxed);
        self.changed.store(self.count(), Relaxed);
        self.period.store(us, Relaxed);
    }

    /// Returns the frame period last asked for, in microseconds.
    pub(super) fn period(&self) -> u32 {
        self.period.load(Relaxed)
    }

    /// Returns the shortest and the longest period that the present frame may have.
    fn bounds(&self) -> (u32, u32) {
        if self.count().wrapping_sub(self.changed.load(Relaxed)) < LENGTH_LATENCY {
            (self.shortest.load(Relaxed), self.longest.load(Relaxed))
        } else {
            (self.period(), self.period())
        }
    }

    /// Returns how long to wait for a VD.
    pub(crate) fn timeout_ms(&self) -> u32 {
        (self.bounds().1.div_ceil(1000).saturating_mul(2)).max(MIN_TIMEOUT_MS)
    }

    /// Waits for `N` whole frames, and returns their periods in microseconds.
    ///
    /// Gives `ETIMEDOUT` if a VD is overdue, and `ENODATA` if the output stops.
    pub(crate) fn measure<const N: usize>(&self) -> Result<[u32; N]> {
        const { assert!(N < HISTORY as usize) };
        let (first, stream) = (self.count(), self.started.load(Relaxed));
        let (mut last, mut since) = (first, Instant::<Monotonic>::now());

        while last.wrapping_sub(first) as usize <= N {
            if !self.running.load(Acquire) || self.started.load(Relaxed) != stream {
                return Err(ENODATA);
            } else if current!().signal_pending() {
                return Err(EINTR);
            } else if since.elapsed().as_millis() > self.timeout_ms().into() {
                return Err(ETIMEDOUT);
            }
            fsleep(POLL);
            if self.count() != last {
                (last, since) = (self.count(), Instant::now());
            }
        }

        let mut count = self.count().wrapping_sub(N as u32);
        Ok([(); N].map(|()| {
            let start = self.stamp(count);
            count = count.wrapping_add(1);
            div_round(self.stamp(count).abs_diff(start), 1000)
        }))
    }
}
