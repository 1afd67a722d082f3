// SPDX-License-Identifier: GPL-2.0

//! Counting a link's errors, and finding where it fails.

use super::{Link, Links, LinksState};
use crate::{
    gmsl::{
        deserializer::{Faults, LINKS},
        input::Input,
    },
    linux::delay::{millis, now_ms},
    portable::{backoff::after, gmsl::link::GRACE_MS, gmsl::Pipe},
};
use kernel::{
    prelude::*,
    sync::{atomic::Relaxed, MutexGuard},
};

/// For this long after a restart, a link's status shows the failure that caused it.
const RESTART_MS: u32 = 1000;

impl Link {
    /// Returns the link's pipe, unless it is only prepared ahead of a stream.
    pub(crate) fn video(&self) -> Option<Pipe> {
        let want = self.machine.want().filter(|want| want.expires.is_none());
        want.map(|want| want.pipe)
    }
}

impl Links {
    /// Locks the links at a time when none is retraining, which would look like a fault.
    pub(crate) fn lock_trained(&self) -> MutexGuard<'_, LinksState> {
        let trained = || Some(self.shared.lock()).filter(|_| self.retraining.load(Relaxed) == 0);
        (self.changes.wait(millis(GRACE_MS), trained)).unwrap_or_else(|| self.shared.lock())
    }

    /// Adds the chip's error counters for the links in `which` to the totals. Reading clears them.
    pub(crate) fn count_faults(&self, shared: &mut LinksState, which: u32) -> Result {
        let mut faults = [Faults::default(); LINKS as usize];
        let result = self.chip.take_faults(which, &mut faults);
        for (input, link) in self.inputs.iter().zip(&mut shared.links) {
            let (all, new) = (
                &mut link.faults,
                faults.get(usize::from(input.link)).ok_or(EINVAL)?,
            );
            all.decode = all.decode.saturating_add(new.decode);
            all.idle = all.idle.saturating_add(new.idle);
            all.overflows = all.overflows.saturating_add(new.overflows);
            all.pipe = all.pipe.saturating_add(new.pipe);
            link.troubled |= new.pipe != 0 || new.overflows != 0;
        }
        result
    }

    /// Reads the hardware's state, and names the first stage up to the pipe that fails.
    pub(crate) fn first_failure(&self, input: &Input, link: &Link) -> Result<Option<&'static str>> {
        let serializer = self.serializer(input);
        let answers = |&(alias, _): &(u16, u16)| self.bus.client().at(alias).answers() == Ok(true);
        let restarting = (link.restarted).filter(|&(at, _)| now_ms() < after(at, RESTART_MS));
        Ok(Some(if let Some((_, lack)) = restarting {
            lack
        } else if link.machine.lack() == Some("power") {
            "power"
        } else if self.chip.locked_links(1 << input.link)? == 0 {
            "lock"
        } else if !link.machine.is_up() || !serializer.answers()? {
            "serializer"
        } else if !link.has_sensor {
            "sensor"
        } else if link.video().is_none() {
            return Ok(None);
        } else if !serializer.has_pixel_clock()? {
            if link.settings.slots.iter().flatten().any(answers) {
                "pixel_clock"
            } else {
                "sensor"
            }
        } else if !self.chip.has_video_lock(input.link)? {
            "video_lock"
        } else {
            return Ok(None);
        }))
    }
}
