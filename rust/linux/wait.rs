// SPDX-License-Identifier: GPL-2.0

//! Waiting for another task to change something. The `kernel` crate's `CondVar` needs
//! spinlocks, which do not build for older kernels.

use super::bindings;
use kernel::{
    sync::atomic::{Acquire, Atomic, Full},
    time::{Delta, Instant, Monotonic},
};

/// The tasks that wait for changes of some data, which has a lock of its own.
pub(crate) struct WaitQueue {
    changes: Atomic<u32>,
}

impl WaitQueue {
    /// Creates a queue with no waiters.
    pub(crate) const fn new() -> Self {
        Self {
            changes: Atomic::new(0),
        }
    }

    /// Has each waiter test its condition again.
    pub(crate) fn wake_all(&self) {
        self.changes.fetch_add(1, Full);
        // SAFETY: The call only hashes the address.
        unsafe { bindings::ctl_sen_wake_up_var(self.changes.as_ptr()) };
    }

    /// Calls `test` after each change until it has a result, or until `limit` has passed.
    pub(crate) fn wait<R>(&self, limit: Delta, mut test: impl FnMut() -> Option<R>) -> Option<R> {
        let start = Instant::<Monotonic>::now();
        loop {
            let seen = self.changes.load(Acquire);
            let result = test();
            let left = (limit.as_millis()).saturating_sub(start.elapsed().as_millis());
            let (None, Ok(ms @ 1..)) = (&result, u32::try_from(left)) else {
                return result;
            };
            // SAFETY: The counter is valid, and C reads it with `READ_ONCE()`.
            unsafe { bindings::ctl_sen_wait_var_change(self.changes.as_ptr(), seen, ms) };
        }
    }
}
