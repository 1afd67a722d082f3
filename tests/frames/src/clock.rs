// SPDX-License-Identifier: GPL-2.0

//! The clocks that `std` lacks. Under instruction counting, a nanosecond of CPU time is an instruction.

use std::{mem, time::Duration};

use anyhow::{ensure, Result};

#[derive(Clone, Copy)]
pub struct Clock(libc::clockid_t);

impl Clock {
    /// That of buffer timestamps and of the board's log.
    pub const MONOTONIC: Self = Self(libc::CLOCK_MONOTONIC);
    /// The CPU time of the calling thread.
    pub const THREAD: Self = Self(libc::CLOCK_THREAD_CPUTIME_ID);

    /// The CPU time of a process or a kernel thread.
    pub fn of_process(pid: libc::pid_t) -> Result<Self> {
        let mut id = 0;
        // SAFETY: `id` is writable.
        let status = unsafe { libc::clock_getcpuclockid(pid, &mut id) };
        ensure!(status == 0, "there is no process {pid}");
        Ok(Self(id))
    }

    pub fn now(self) -> Duration {
        // SAFETY: A `timespec` is integers, and this one is writable.
        let (status, time) = unsafe {
            let mut time: libc::timespec = mem::zeroed();
            (libc::clock_gettime(self.0, &mut time), time)
        };
        assert_eq!(status, 0, "the clock has gone");
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    }

    /// Returns how far the clock moves during `work`, and what that returns.
    pub fn time<T>(self, work: impl FnOnce() -> T) -> (Duration, T) {
        let before = self.now();
        let result = work();
        (self.now() - before, result)
    }
}
