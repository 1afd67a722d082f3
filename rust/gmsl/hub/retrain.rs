// SPDX-License-Identifier: GPL-2.0

//! The one-shot reset of links that are up.
//!
//! Nobody waits for the lock as such. Whoever needs such a link looks until it is back, so
//! that it holds up only its own camera.

use super::Hub;
use crate::{
    gmsl::{
        input::Input,
        link::{Link, GRACE_MS},
    },
    linux::{delay::sleep, i2c::Client},
};
use kernel::{
    prelude::*,
    sync::atomic::Relaxed,
    time::{Delta, Instant},
};

/// The time between looks, which is also that for the lock bit to fall.
const POLL: Delta = Delta::from_millis(2);
/// How long after a reset nobody but a stream's start looks. Vendors' drivers that wait at all
/// before their first look wait 50 ms or more.
const QUIET: Delta = Delta::from_millis(40);
const TIMEOUT: Delta = Delta::from_millis(GRACE_MS as i64);

impl Hub {
    /// Resets together the links that `is_due` accepts, and then calls `done` on each.
    pub(super) fn retrain(
        &self,
        is_due: impl Fn(&mut Link) -> bool,
        done: impl Fn(&mut Link),
    ) -> Result {
        let client = |link: &mut Link| is_due(link).then(|| link.client.clone());
        let Some(client) = self.links.lock().iter_mut().find_map(client) else {
            return Ok(());
        };
        // No transfer to a camera may be under way.
        let _transfers = client.as_ref().map(Client::lock_bus);
        let (mut links, mut due) = (self.links.lock(), 0);
        for (input, link) in self.inputs.iter().zip(links.iter_mut()) {
            due |= u32::from(is_due(link)) << input.link;
        }
        if due == 0 {
            return Ok(());
        }

        let mut reset_at = self.reset_at.lock();
        self.retraining
            .store(self.retraining.load(Relaxed) | due, Relaxed);
        let result = self.chip.reset_links(due);
        *reset_at = Instant::now();
        result?;
        let links = self.inputs.iter().zip(links.iter_mut());
        (links.filter(|(input, _)| due & 1 << input.link != 0)).for_each(|(_, link)| done(link));
        Ok(())
    }

    pub(super) fn is_retraining(&self, link: u8) -> bool {
        self.retraining.load(Relaxed) & 1 << link != 0
    }

    /// Looks at those of `links` that are retraining, and returns those that still are.
    pub(super) fn poll_training(&self, links: u32) -> u32 {
        if self.retraining.load(Relaxed) & links == 0 {
            return 0;
        }
        let reset_at = self.reset_at.lock();
        let retraining = self.retraining.load(Relaxed);
        let over = match reset_at.elapsed() {
            time if time < POLL => 0,
            // A link that cannot be seen is given up, and the survey judges it.
            time if time < TIMEOUT => self.chip.locked_links(retraining & links).unwrap_or(links),
            _ => links,
        };
        self.retraining.store(retraining & !over, Relaxed);
        retraining & !over & links
    }

    /// Returns once `link` is not retraining.
    pub(super) fn await_training(&self, link: u8) {
        while self.poll_training(1 << link) != 0 {
            sleep(POLL);
        }
    }

    /// Likewise, but leaves the bus to a starting camera while the link is unlikely to be back.
    pub(super) fn await_training_quietly(&self, link: u8) {
        while self.is_retraining(link) && self.reset_at.lock().elapsed() < QUIET {
            sleep(POLL);
        }
        self.await_training(link);
    }

    /// Calls `f` on one input and its link, at a time when that is not retraining.
    pub(in crate::gmsl) fn with_trained_link<R>(
        &self,
        index: usize,
        f: impl FnOnce(&Input, &mut Link) -> Result<R>,
    ) -> Result<R> {
        let input = self.inputs.get(index).ok_or(EINVAL)?;
        loop {
            self.await_training(input.link);
            let mut links = self.links.lock();
            if !self.is_retraining(input.link) {
                return f(input, links.get_mut(index).ok_or(EINVAL)?);
            }
        }
    }
}
