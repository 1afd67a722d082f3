// SPDX-License-Identifier: GPL-2.0

//! Whether a chip answers, and how patient to be with one that does not.

use kernel::{
    prelude::*,
    sync::atomic::{AtomicFlag, Relaxed},
    time::{Instant, Monotonic},
};

/// The longest pause between two attempts at a chip that keeps failing.
const LONGEST_PAUSE_MS: u32 = 8000;

/// Tells whether `error` is what an adapter gives for a chip that does not answer, or for noise.
pub(crate) fn is_silence(error: Error) -> bool {
    matches!(error, ENXIO | EREMOTEIO | EIO | EAGAIN | ETIMEDOUT)
}

/// What a chip's bus and its power know of each other.
pub(crate) struct Contact {
    /// It has left reset, and has not been spoken to since.
    waking: AtomicFlag,
    /// Its last transfer got no answer.
    silent: AtomicFlag,
}

impl Contact {
    pub(crate) fn new() -> Self {
        Self {
            waking: AtomicFlag::new(false),
            silent: AtomicFlag::new(false),
        }
    }

    /// Says whether the next transfer should wait for the chip to finish starting.
    pub(crate) fn set_waking(&self, waking: bool) {
        self.waking.store(waking, Relaxed);
    }

    pub(crate) fn is_waking(&self) -> bool {
        self.waking.load(Relaxed)
    }

    /// Notes the outcome of a transfer.
    pub(crate) fn note(&self, result: Result) {
        self.set_waking(false);
        self.silent.store(result.is_err_and(is_silence), Relaxed);
    }

    pub(crate) fn is_silent(&self) -> bool {
        self.silent.load(Relaxed)
    }
}

/// Returns the pause that follows one of `ms`.
pub(crate) fn longer_pause(ms: u32) -> u32 {
    ms.saturating_mul(2).min(LONGEST_PAUSE_MS)
}

/// Decides when something that keeps failing is restarted, however often it is tried.
pub(crate) struct Backoff {
    first_ms: u32,
    /// When it began to fail or was last restarted, and how long it is left alone from then.
    failing: Option<(Instant<Monotonic>, u32)>,
}

impl Backoff {
    /// The first restart comes after `first_ms` of failures. Each later one waits longer.
    pub(crate) fn new(first_ms: u32) -> Self {
        Self {
            first_ms,
            failing: None,
        }
    }

    /// Notes a failure, and tells whether it is time for a restart.
    pub(crate) fn failed(&mut self) -> bool {
        let (since, pause_ms) = (self.failing).get_or_insert((Instant::now(), self.first_ms));
        let due = since.elapsed().as_millis() >= i64::from(*pause_ms);
        if due {
            (*since, *pause_ms) = (Instant::now(), longer_pause(*pause_ms));
        }
        due
    }

    /// Notes a success.
    pub(crate) fn worked(&mut self) {
        self.failing = None;
    }
}
