// SPDX-License-Identifier: GPL-2.0

//! Whether a chip answers, and how often it has failed.

use crate::linux::i2c::{is_bus_fault, is_nack};
use kernel::{
    prelude::*,
    sync::atomic::{Atomic, AtomicFlag, Relaxed},
};

/// What a chip's bus, its power and its supervision know of each other.
pub(crate) struct BusHealth {
    /// It has left reset, and has not been spoken to since.
    waking: AtomicFlag,
    /// Its last transfer got no answer, or met a fault of the bus.
    silent: AtomicFlag,
    jammed: AtomicFlag,
    /// How often it has lost its set-up, and how often it was restarted for failing.
    pub(crate) losses: Atomic<u32>,
    pub(crate) restarts: Atomic<u32>,
}

impl BusHealth {
    pub(crate) fn new() -> Self {
        Self {
            waking: AtomicFlag::new(false),
            silent: AtomicFlag::new(false),
            jammed: AtomicFlag::new(false),
            losses: Atomic::new(0),
            restarts: Atomic::new(0),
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
        self.silent.store(result.is_err_and(is_nack), Relaxed);
        self.jammed.store(result.is_err_and(is_bus_fault), Relaxed);
    }

    /// Tells whether the last transfer failed in a way that may pass.
    pub(crate) fn is_out_of_reach(&self) -> bool {
        self.silent.load(Relaxed) || self.is_jammed()
    }

    pub(crate) fn is_jammed(&self) -> bool {
        self.jammed.load(Relaxed)
    }
}
