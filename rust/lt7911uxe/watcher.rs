// SPDX-License-Identifier: GPL-2.0

//! When to read the mailbox: after each edge of INT, or else at intervals.

use crate::{
    linux::{delay::sleep, i2c::Client, worker::Policy},
    sen_core::{Watch, Watcher},
};
use kernel::{prelude::*, time::Delta};

/// INT is low for 50 ms, and the mailbox may be complete only at the end of that.
const PULSE: Delta = Delta::from_millis(55);

struct Looks<F> {
    look: F,
    has_interrupt: bool,
}

impl<F: Fn() -> Result<bool> + Send + 'static> Watcher for Looks<F> {
    fn run(&mut self, stirred: bool) -> Option<Delta> {
        if stirred {
            sleep(PULSE);
        }
        // A mailbox that could not be read, or made no sense, may not interrupt again.
        let settled = (self.look)();
        (!self.has_interrupt || settled != Ok(true)).then_some(Watch::POLL)
    }
}

/// Starts calling `look`, which tells whether the input has settled.
pub(super) fn start(
    client: &Client,
    look: impl Fn() -> Result<bool> + Send + 'static,
) -> Result<Watch> {
    let has_interrupt = client.irq().is_some();
    let looks = Looks {
        look,
        has_interrupt,
    };
    let watch = Watch::start(client, Policy::Freezable, looks)?;
    // A pulse may have begun before there was a handler.
    sleep(PULSE);
    watch.bell.waker.wake();
    Ok(watch)
}
