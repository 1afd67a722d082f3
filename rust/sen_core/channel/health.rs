// SPDX-License-Identifier: GPL-2.0

//! What a chip is doing, and what is known of its failures.

use crate::{linux::work::Timer, sen_core::board::contact::Backoff};

/// What a chip is sending.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Output {
    /// Nothing, and its registers may hold anything.
    Off,
    /// Nothing, but the mode and the settings are loaded.
    Asleep,
    /// Frames.
    Running,
}

/// How often a chip in use is looked at.
const LOOK_MS: u32 = 1000;

/// How soon, while its registers are in doubt. By then any that clear by themselves have done so.
const DOUBT_MS: u32 = 100;

/// For how long a chip may fail before it gets its power sequence again.
const GRACE_MS: u32 = 1000;

/// What `Driver::is_intact` has been worth on this board.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Readback {
    Untried,
    /// It has said yes, so its no counts.
    Proven,
    /// It has never said yes, and has said no once, or twice in a row.
    Doubtful,
    Useless,
}

/// What is known of a chip's failures.
pub(crate) struct Health {
    /// What has `Channel::look` called.
    pub(crate) timer: Option<Timer>,
    /// How often it has lost its set-up, and how often it got its power sequence for failing.
    pub(crate) losses: u32,
    pub(crate) restarts: u32,
    /// The output that it has to be brought back to.
    pub(super) lost: Option<Output>,
    /// The user has written to a register, so what differs from the set-up may be meant.
    pub(super) edited: bool,
    pub(super) readback: Readback,
    pub(super) backoff: Backoff,
}

impl Health {
    pub(super) fn new() -> Self {
        Self {
            timer: None,
            losses: 0,
            restarts: 0,
            lost: None,
            edited: false,
            readback: Readback::Untried,
            backoff: Backoff::new(GRACE_MS),
        }
    }

    /// Has the chip looked at from now on, for as long as it is in use.
    pub(super) fn watch(&self) {
        self.timer
            .iter()
            .for_each(|timer| timer.start(self.pause_ms()));
    }

    pub(super) fn pause_ms(&self) -> u32 {
        match self.readback {
            Readback::Doubtful => DOUBT_MS,
            _ => LOOK_MS,
        }
    }

    /// Forgets one failure to read back, so that a later loss is not taken for its second.
    pub(super) fn drop_doubt(&mut self) {
        if self.readback == Readback::Doubtful {
            self.readback = Readback::Untried;
        }
    }
}
