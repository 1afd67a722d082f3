// SPDX-License-Identifier: GPL-2.0

//! Messages that `dbg_lv` can switch off.

use core::fmt::Arguments;
use kernel::{
    device::Device,
    prelude::*,
    sync::atomic::{Atomic, Relaxed},
};

/// How much a message matters. The numbers are those of `dbg_lv`.
#[derive(Clone, Copy)]
pub(crate) enum Level {
    Error = 1,
    Warning = 2,
    Info = 3,
}

static THRESHOLD: Atomic<u32> = Atomic::new(Level::Warning as u32);

/// Lets messages up to `level` through.
pub(crate) fn set_threshold(level: u8) {
    THRESHOLD.store(level.into(), Relaxed);
}

impl Level {
    /// Tells whether messages of this level are wanted.
    pub(crate) fn is_on(self) -> bool {
        self as u32 <= THRESHOLD.load(Relaxed)
    }

    /// Counts an event in `counter`. Logs the first of its kind, and then ever fewer.
    pub(crate) fn count(self, dev: &Device, counter: &mut u32, what: Arguments<'_>) {
        *counter = counter.saturating_add(1);
        if counter.is_power_of_two() {
            self.log(dev, fmt!("{what} ({} so far)", *counter));
        }
    }

    /// Logs a line about `dev`.
    pub(crate) fn log(self, dev: &Device, message: Arguments<'_>) {
        match self {
            _ if !self.is_on() => (),
            Self::Error => dev_err!(dev, "{message}\n"),
            Self::Warning => dev_warn!(dev, "{message}\n"),
            Self::Info => dev_info!(dev, "{message}\n"),
        }
    }
}
