// SPDX-License-Identifier: GPL-2.0

//! Whether a chip answers, and how often it has failed.

use crate::linux::i2c::{is_bus_fault, is_nack};
use kernel::{
    prelude::*,
    sync::atomic::{Atomic, AtomicFlag, Relaxed},
};

/// The state that a chip's bus, power sequence and supervision share.
pub(crate) struct BusHealth {
    /// The chip has left reset, and has had no transfer since.
    waking: AtomicFlag,
    /// The last transfer was not acknowledged. `jammed` is set if it met a bus fault.
    silent: AtomicFlag,
    jammed: AtomicFlag,
    /// How often the chip has lost its set-up. `restarts` counts its power cycles after failures.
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

    /// Tells whether the last transfer failed with a NACK or a bus fault, which may be temporary.
    pub(crate) fn is_out_of_reach(&self) -> bool {
        self.silent.load(Relaxed) || self.is_jammed()
    }

    pub(crate) fn is_jammed(&self) -> bool {
        self.jammed.load(Relaxed)
    }
}
