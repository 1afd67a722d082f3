// SPDX-License-Identifier: GPL-2.0

//! When frames started. It takes no lock, so that any context can report one.

use crate::portable::math::div_round;
use core::ops::Sub;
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

/// How often [`Clock::measure`] looks for new frames.
const POLL: Delta = Delta::from_millis(10);

/// Where frame starts come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    /// Nowhere, so far.
    None,
    /// The device tree's interrupt.
    Interrupt,
    /// A receiver that calls `ctl_sen_frame_start()`.
    Receiver,
    /// A receiver's `V4L2_EVENT_FRAME_SYNC`, for as long as the stream runs.
    Events,
    /// One of those, which has since let a time-out pass.
    Lost,
}

/// The record of one channel's frame starts.
pub(crate) struct Clock {
    epoch: Instant<Monotonic>,
    count: Atomic<u32>,
    /// Nanoseconds from `epoch`, at the index of their count.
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
    /// The frame period last asked for, and a longer one that may still be in force.
    period_ms: Atomic<u32>,
    old_period_ms: Atomic<u32>,
    /// The count at which `period_ms` was last shortened.
    shortened: Atomic<u32>,
}

impl Clock {
    pub(super) fn new() -> Self {
        Self {
            epoch: Instant::now(),
            count: Atomic::new(0),
            stamps: [const { Atomic::new(0) }; HISTORY as usize],
            started: Atomic::new(0),
            running: AtomicFlag::new(false),
            wanted: AtomicFlag::new(false),
            called: AtomicFlag::new(false),
            events: AtomicFlag::new(false),
            lost: AtomicFlag::new(false),
            period_ms: Atomic::new(0),
            old_period_ms: Atomic::new(0),
            shortened: Atomic::new(0),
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
    pub(super) fn admit(&self, source: Source) -> bool {
        match source {
            Source::Receiver => {
                self.called.store(true, Relaxed);
                // A receiver that does both may have sent this frame's event already.
                !self.events.xchg(false, Relaxed)
            }
            Source::Events if self.is_called() => false,
            Source::Events => {
                self.events.store(true, Relaxed);
                true
            }
            _ => true,
        }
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

    /// Says whether a batch is waiting, and returns the count after which that holds.
    pub(super) fn set_wanted(&self, wanted: bool) -> u32 {
        self.wanted.xchg(wanted, Full);
        self.count()
    }

    /// Returns the number of frame starts so far, which wraps.
    pub(crate) fn count(&self) -> u32 {
        self.count.load(Acquire)
    }

    /// Returns how long before `now` the present frame started: very long, if none has.
    pub(super) fn age(&self, now: Instant<Monotonic>) -> Delta {
        let now = now.sub(self.epoch).as_nanos();
        Delta::from_nanos(match self.stamp(self.count()) {
            stamp if stamp > self.started.load(Relaxed) => now.saturating_sub(stamp),
            _ => i64::MAX,
        })
    }

    /// Tells whether the present frame started no more than two periods ago.
    pub(crate) fn is_ticking(&self) -> bool {
        self.age(Instant::now()).as_millis()
            <= i64::from(self.longest_period_ms().saturating_mul(2))
    }

    pub(super) fn set_running(&self, running: bool) {
        self.started.store(self.now(), Relaxed);
        self.running.store(running, Release);
    }

    pub(super) fn mark_lost(&self) {
        self.lost.store(true, Relaxed);
    }

    pub(super) fn source(&self, has_interrupt: bool) -> Source {
        if self.lost.load(Relaxed) {
            Source::Lost
        } else if has_interrupt {
            Source::Interrupt
        } else if self.is_called() {
            Source::Receiver
        } else if self.events.load(Relaxed) {
            Source::Events
        } else {
            Source::None
        }
    }

    /// Notes the frame period that the sensor has been asked for.
    pub(crate) fn set_period(&self, us: u32) {
        let ms = us.div_ceil(1000);
        if ms < self.period_ms.load(Relaxed) {
            self.old_period_ms.store(self.longest_period_ms(), Relaxed);
            self.shortened.store(self.count(), Relaxed);
        }
        self.period_ms.store(ms, Relaxed);
    }

    fn longest_period_ms(&self) -> u32 {
        let recent = self.count().wrapping_sub(self.shortened.load(Relaxed)) < LENGTH_LATENCY;
        let old = if recent {
            self.old_period_ms.load(Relaxed)
        } else {
            0
        };
        self.period_ms.load(Relaxed).max(old)
    }

    /// Returns how long to wait for a VD.
    pub(crate) fn timeout_ms(&self) -> u32 {
        self.longest_period_ms()
            .saturating_mul(2)
            .max(MIN_TIMEOUT_MS)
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
