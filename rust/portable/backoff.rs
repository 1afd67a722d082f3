// SPDX-License-Identifier: GPL-2.0

//! Exponential backoff for the recovery of something that keeps failing.

/// A time, in milliseconds from any fixed moment.
pub type Millis = u64;

/// The longest pause between two remedies.
pub const LONGEST_PAUSE_MS: u32 = 8000;

/// Failures that are further apart than this have nothing to do with each other.
const MEMORY_MS: u32 = 10_000;

/// Returns the time `ms` after `now`.
pub fn after(now: Millis, ms: u32) -> Millis {
    now.saturating_add(ms.into())
}

/// Returns the milliseconds from `now` until `time`, or 0 if that has come.
pub fn until(now: Millis, time: Millis) -> u32 {
    time.saturating_sub(now).try_into().unwrap_or(u32::MAX)
}

/// A run of failures. Its remedies come at doubling intervals, however often the failures do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Backoff(Option<Run>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Run {
    last_failure: Millis,
    next_remedy: Millis,
    pause_ms: u32,
}

impl Backoff {
    /// No failure so far.
    pub const NONE: Self = Self(None);

    /// Tells whether a run of failures is under way.
    pub fn is_failing(&self, now: Millis) -> bool {
        (self.0).is_some_and(|run| now <= after(run.last_failure, MEMORY_MS))
    }

    /// Notes a failure, and tells whether a remedy is due. The first is due after `grace_ms`.
    pub fn fail(&mut self, now: Millis, grace_ms: u32) -> bool {
        let mut run = (self.0.filter(|_| self.is_failing(now))).unwrap_or(Run {
            last_failure: now,
            next_remedy: after(now, grace_ms),
            pause_ms: grace_ms,
        });
        let is_due = now >= run.next_remedy;
        if is_due {
            run.pause_ms = run.pause_ms.saturating_mul(2).min(LONGEST_PAUSE_MS);
            run.next_remedy = after(now, run.pause_ms);
        }
        run.last_failure = now;
        self.0 = Some(run);
        is_due
    }
}
