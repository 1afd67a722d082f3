// SPDX-License-Identifier: GPL-2.0

//! Getting links ready for their sensors, side by side.
//!
//! A [`Start`] is planned for each link that is likely to be wanted. Its steps are: set the
//! pipe up, reset the link, and power the sensor. A [`Starter`] takes them in the background,
//! and a stream-on takes those that its own link still lacks.

use super::Hub;
use crate::{
    gmsl::link::{Link, Pending, Stage, Start},
    linux::{pm, work::Work, worker::Job},
};
use kernel::{
    prelude::*,
    sync::Arc,
    time::{Delta, Instant},
};

/// How long a link stays ready for a stream-on that does not come.
const READY_TIME: Delta = Delta::from_millis(1000);

/// How often the background looks at the links that are retraining.
const LOOK_MS: u32 = 4;

/// The background of a hub's starts.
pub(crate) struct Starter(Work);

impl Starter {
    pub(crate) fn new(hub: Arc<Hub>) -> Result<Self> {
        Work::new(kernel::static_lock_class!(), hub).map(Self)
    }

    /// Has it take the steps of all that is planned.
    pub(crate) fn go(&self) {
        self.0.timer().start(1);
    }
}

impl Job for Hub {
    /// An error is left for the stream-on to meet, which takes the same step again.
    fn run(&self) -> Option<u32> {
        let _ = self.set_up_planned();
        self.power_sensors().then_some(LOOK_MS)
    }
}

impl Hub {
    /// Plans a link's start, unless one with the same pipe is under way.
    ///
    /// A link whose last stream ended with errors in its pipe is always reset.
    pub(crate) fn plan(&self, index: usize, mut start: Start) -> Result {
        let replaced = self.with_link(index, |_, link| {
            if link.pending().is_some_and(|it| it.start.pipe == start.pipe) {
                return Ok(None);
            }
            start.retrain |= link.troubled || link.bad_looks != 0 && !link.treated;
            Ok(link.pending.replace(Pending {
                start,
                since: Instant::now(),
                arrival: link.arrivals,
                opened: false,
                retrained: false,
                power: None,
            }))
        });
        replaced.map(drop)
    }

    fn open_pipe(&self, index: usize) -> Result {
        if self.with_link(index, |_, link| {
            Ok(link.pending().is_none_or(|it| it.opened))
        })? {
            return Ok(());
        }
        self.with_trained_link(index, |input, link| {
            let Some(pipe) = link
                .pending()
                .filter(|it| !it.opened)
                .map(|it| it.start.pipe)
            else {
                return Ok(());
            };
            let repack = link.packed.take() != Some(pipe.packing);
            self.serializer(input).open_pipe(self.mode, &pipe, repack)?;
            self.chip.open_pipe(input.link, &pipe, repack)?;
            link.packed = Some(pipe.packing);
            link.pending().ok_or(ENOLINK)?.opened = true;
            Ok(())
        })
    }

    /// Sets up the planned pipes, and resets together the links that need it.
    fn set_up_planned(&self) -> Result {
        for index in 0..self.inputs.len() {
            // One link's fault is not that of the others.
            let _ = self.open_pipe(index);
        }
        let is_due = |link: &mut Link| {
            (link.pending()).is_some_and(|it| it.opened && it.start.retrain && !it.retrained)
        };
        self.retrain(is_due, |link| {
            link.pending()
                .into_iter()
                .for_each(|it| it.retrained = true);
        })
    }

    /// Asks for the power of each sensor whose link is ready. Tells whether any still trains.
    ///
    /// Power does not come sooner, as a sensor's clock would wait under the kernel's clock lock.
    fn power_sensors(&self) -> bool {
        let training = self.poll_training(u32::MAX);
        for (input, link) in self.inputs.iter().zip(self.links.lock().iter_mut()) {
            let is_ready = |it: &&mut Pending| {
                it.opened && it.retrained == it.start.retrain && !self.is_retraining(input.link)
            };
            if let Some(it) = link
                .pending()
                .filter(is_ready)
                .filter(|it| it.power.is_none())
            {
                it.power = it.start.sensor.as_deref().map(pm::Wish::new);
            }
        }
        training != 0
    }

    /// Finishes a link's planned start. The result keeps its sensor's power until that runs.
    pub(crate) fn make_ready(&self, index: usize) -> Result<Option<pm::Wish>> {
        let wants_reset = |_: &_, link: &mut Link| Ok(link.pending().ok_or(ENOLINK)?.start.retrain);
        self.open_pipe(index)?;
        if self.with_link(index, wants_reset)? {
            self.set_up_planned()?;
            self.with_trained_link(index, |input, _| {
                let locked = self.chip.locked_links(1 << input.link)?;
                (locked != 0).then_some(()).ok_or(ENOLINK)
            })?;
            self.power_sensors();
        }
        let pending = self.with_link(index, |_, link| {
            link.running = Some(link.pending().ok_or(ENOLINK)?.start.pipe);
            (link.bad_looks, link.treated, link.troubled) = (0, false, false);
            link.looked_at = Instant::now();
            Ok(link.pending.take())
        })?;
        let power = pending.and_then(|pending| pending.power);
        Ok(power.inspect(pm::Wish::settle))
    }

    /// Switches a link's pipe off, and forgets what was planned for it.
    pub(crate) fn close_pipe(&self, index: usize) -> Result {
        let mut pending = None;
        let closed = self.with_link(index, |input, link| {
            (pending, link.running) = (link.pending.take(), None);
            self.chip.close_pipe(input.link)
        });
        if let Some(power) = pending.and_then(|pending| pending.power) {
            power.withdraw();
        }
        closed
    }

    /// Gives up the planned starts, or with `overdue` those that have waited too long.
    /// Tells whether any is left.
    pub(crate) fn abandon_starts(&self, overdue: bool) -> Result<bool> {
        let (mut left, mut result) = (false, Ok(()));
        for index in 0..self.inputs.len() {
            let keeps = self.with_link(index, |_, link| {
                let waits = overdue && link.stage == Stage::Up;
                Ok((link.pending.as_ref()).map(|it| waits && it.since.elapsed() < READY_TIME))
            })?;
            match keeps {
                Some(true) => left = true,
                Some(false) => result = result.and(self.close_pipe(index)),
                None => (),
            }
        }
        result.map(|()| left)
    }
}
