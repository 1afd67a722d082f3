// SPDX-License-Identifier: GPL-2.0

//! When to look at the mailbox: after each edge of INT, or else at intervals.

use crate::{
    linux::{i2c::Client, worker::Job},
    sen_core::Watch,
};
use kernel::{prelude::*, sync::Arc, time::Delta};

/// INT is low for 50 ms, and the mailbox may be complete only at the end of that.
const PULSE: Delta = Delta::from_millis(55);

struct Watcher<F> {
    look: F,
    has_interrupt: bool,
}

impl<F: Fn() -> Result<bool> + Send + Sync + 'static> Job for Watcher<F> {
    fn run(&self) -> Option<u32> {
        // A mailbox that could not be read, or made no sense, may not interrupt again.
        let settled = (self.look)();
        (!self.has_interrupt || settled != Ok(true)).then_some(Watch::POLL_MS)
    }
}

/// Starts calling `look`, which tells whether the input has settled.
pub(super) fn start(
    client: &Client,
    look: impl Fn() -> Result<bool> + Send + Sync + 'static,
) -> Result<Watch> {
    let watcher = Watcher {
        look,
        has_interrupt: client.irq().is_some(),
    };
    Watch::start(client, Arc::new(watcher, GFP_KERNEL)?, PULSE)
}
