// SPDX-License-Identifier: GPL-2.0

//! When to look at the mailbox: after each edge of INT, or else at intervals.

use super::Receiver;
use crate::{
    linux::{i2c::Client, v4l2::Subdev, worker::Job},
    sen_core::Watch,
};
use kernel::{prelude::*, sync::Arc, time::Delta};

/// INT is low for 50 ms, and the mailbox may be complete only at the end of that.
const PULSE: Delta = Delta::from_millis(55);

struct Watcher {
    subdev: Arc<Subdev<Receiver>>,
    has_interrupt: bool,
}

impl Job for Watcher {
    fn run(&self) -> Option<u32> {
        // A mailbox that could not be read, or made no sense, may not interrupt again.
        let settled = self.subdev.lock(|receiver, cx| receiver.look(cx));
        (!self.has_interrupt || settled != Ok(true)).then_some(Watch::POLL_MS)
    }
}

pub(super) fn start(client: &Client, subdev: Arc<Subdev<Receiver>>) -> Result<Watch> {
    let watcher = Watcher {
        subdev,
        has_interrupt: client.irq().is_some(),
    };
    Watch::start(client, Arc::new(watcher, GFP_KERNEL)?, PULSE)
}
