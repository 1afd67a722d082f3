// SPDX-License-Identifier: GPL-2.0

//! The time, and waits that end on time.

use super::bindings;
use kernel::{prelude::*, time::Delta};

/// Sleeps for at least `time`. `fsleep()` would add a quarter to it, or a tick to a long sleep.
pub(crate) fn sleep(time: Delta) {
    let Ok(us @ 1..) = u32::try_from(time.as_micros_ceil()) else {
        return;
    };
    let latest = us.saturating_add(us / 128);
    let state = bindings::TASK_UNINTERRUPTIBLE;
    // SAFETY: The range is in order, and the state is one to sleep in.
    unsafe { bindings::usleep_range_state(us as c_ulong, latest as c_ulong, state) };
}

/// Returns the milliseconds since boot, without the time that the system has slept.
pub(crate) fn now_ms() -> u64 {
    // SAFETY: The call has no requirement.
    Delta::from_nanos(unsafe { bindings::ktime_get() })
        .as_millis()
        .unsigned_abs()
}

/// Returns a time of `ms` milliseconds.
pub(crate) fn millis(ms: u32) -> Delta {
    Delta::from_millis(ms.into())
}
