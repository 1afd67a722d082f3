// SPDX-License-Identifier: GPL-2.0

//! Messages that `dbg_lv` can switch off, and that become rarer when they repeat.

use crate::{
    linux::{delay::now_ms, global::Global},
    portable::backoff::{after, Millis},
};
use core::{
    fmt::{self, Arguments, Write},
    ptr,
};
use kernel::{
    device::Device,
    prelude::*,
    sync::atomic::{Atomic, Relaxed},
};

/// A message counts as new again when it has not come for this long.
const MEMORY_MS: u32 = 60_000;

/// How much a message matters. The numbers are those of `dbg_lv`.
#[derive(Clone, Copy)]
pub(crate) enum Level {
    Error = 1,
    Warning = 2,
    Info = 3,
}

/// A warning or an error that has come lately.
#[derive(Clone, Copy)]
struct Recent {
    /// The address of its device, and a hash of its text.
    key: (usize, u32),
    times: u32,
    last: Millis,
}

const UNUSED: Recent = Recent {
    key: (0, 0),
    times: 0,
    last: 0,
};

static THRESHOLD: Atomic<u32> = Atomic::new(Level::Warning as u32);
static RECENT: Global<[Recent; 64]> = Global::new([UNUSED; 64]);

/// Lets messages up to `level` through.
pub(crate) fn set_threshold(level: u8) {
    THRESHOLD.store(level.into(), Relaxed);
}

/// Resets the repeat counts of all messages about `dev`, for a user who is about to debug it.
pub(crate) fn forget(dev: &Device) {
    let is_its = |recent: &&mut Recent| recent.key.0 == ptr::from_ref(dev).addr();
    RECENT.with(|all| all.iter_mut().filter(is_its).for_each(|it| *it = UNUSED));
}

/// Counts `message`, and returns how often it has come.
fn count(dev: &Device, message: Arguments<'_>) -> u32 {
    struct Hash(u32);

    impl Write for Hash {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let mix = |hash: u32, byte| hash.wrapping_mul(31).wrapping_add(u32::from(byte));
            self.0 = text.bytes().fold(self.0, mix);
            Ok(())
        }
    }

    let mut hash = Hash(0);
    // If formatting fails, the hash of the text so far still serves as a key.
    let _ = hash.write_fmt(message);
    let (key, now) = ((ptr::from_ref(dev).addr(), hash.0), now_ms());
    RECENT.with(|all| {
        let Some(slot) = all.iter_mut().min_by_key(|it| (it.key != key, it.last)) else {
            return 1;
        };
        let is_repeat = slot.key == key && now < after(slot.last, MEMORY_MS);
        let times = if is_repeat {
            slot.times.saturating_add(1)
        } else {
            1
        };
        *slot = Recent {
            key,
            times,
            last: now,
        };
        times
    })
}

impl Level {
    /// Tells whether messages of this level are wanted.
    pub(crate) fn is_on(self) -> bool {
        self as u32 <= THRESHOLD.load(Relaxed)
    }

    /// Logs a line about `dev`. Of a warning or an error that repeats, it logs the 1st, the 2nd,
    /// the 4th and so on.
    pub(crate) fn log(self, dev: &Device, message: Arguments<'_>) {
        match self {
            _ if !self.is_on() => (),
            Self::Info => dev_info!(dev, "{message}\n"),
            Self::Error | Self::Warning => match count(dev, message) {
                1 => self.print(dev, message),
                times if times.is_power_of_two() => {
                    self.print(dev, fmt!("{message} ({times} so far)"))
                }
                _ => (),
            },
        }
    }

    fn print(self, dev: &Device, line: Arguments<'_>) {
        match self {
            Self::Error => dev_err!(dev, "{line}\n"),
            _ => dev_warn!(dev, "{line}\n"),
        }
    }
}
