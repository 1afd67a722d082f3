// SPDX-License-Identifier: GPL-2.0

//! Getting links ready for their sensors, side by side.
//!
//! A [`Start`] is planned for each link that is likely to be wanted. Its steps are: power the
//! sensor, set the pipe up, and reset the link. A [`Starter`] takes them in the background,
//! and a stream-on takes those that its own link still lacks.

use super::Hub;
use crate::{
    gmsl::link::{Link, Pending, Stage, Start},
    linux::{delay::sleep, pm, work::Work, worker::Job},
};
use kernel::{
    prelude::*,
    sync::Arc,
    time::{Delta, Instant, Monotonic},
};

/// How long a link stays ready for a stream-on that does not come.
const READY_TIME: Delta = Delta::from_millis(1000);

/// The time that the first sensor has the bus to itself, to get its clock and begin its waits.
const HEAD_START: Delta = Delta::from_millis(1);

/// The time that the other sensors get for their clocks and pins before their links are reset.
/// The rest of their power-up then passes while the links train. A slower one only waits longer.
const PINS_TIME: Delta = Delta::from_millis(12);

/// The background of a hub's starts.
pub(crate) struct Starter(Work);

impl Starter {
    pub(crate) fn new(hub: Arc<Hub>) -> Result<Self> {
        Work::new(kernel::static_lock_class!(), hub).map(Self)
    }

    /// Has it take the steps of all that is planned.
    pub(crate) fn go(&self) {
        self.0.timer().start(0);
    }
}

impl Job for Hub {
    /// An error is left for the stream-on to meet, which takes the same step again.
    fn run(&self) -> Option<u32> {
        sleep(HEAD_START);
        for pending in self.links.lock().iter_mut().filter_map(Link::pending) {
            pending.wish_power();
        }
        let since = Instant::<Monotonic>::now();
        (0..self.inputs.len()).for_each(|index| _ = self.open_pipe(index));
        let left = PINS_TIME
            .as_nanos()
            .saturating_sub(since.elapsed().as_nanos());
        sleep(Delta::from_nanos(left.max(0)));
        let _ = self.set_up_and_reset();
        None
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

    /// Tells whether a link's start is under way, so that its camera has just been seen.
    pub(crate) fn is_planned(&self, index: usize) -> bool {
        self.with_link(index, |_, link| Ok(link.pending().is_some())) == Ok(true)
    }

    /// The links stay unlocked during its transfers, so that sensors get their clocks and pins.
    fn open_pipe(&self, index: usize) -> Result {
        let input = self.inputs.get(index).ok_or(EINVAL)?;
        let unopened = |link: &mut Link| {
            link.pending()
                .filter(|it| !it.opened)
                .map(|it| it.start.pipe)
        };
        if self
            .with_link(index, |_, link| Ok(unopened(link)))?
            .is_none()
        {
            return Ok(());
        }
        self.await_training(input.link);
        let _piping = self.piping.lock();
        let due = |_: &_, link: &mut Link| Ok(unopened(link).map(|it| (it, link.packed.take())));
        let Some((pipe, packed)) = self.with_link(index, due)? else {
            return Ok(());
        };
        let repack = packed != Some(pipe.packing);
        self.serializer(input).open_pipe(self.mode, &pipe, repack)?;
        self.chip.open_pipe(input.link, &pipe, repack)?;
        self.with_link(index, |_, link| {
            let pending = link.pending().ok_or(ENOLINK)?;
            // It may have been planned anew meanwhile.
            pending.opened = pending.start.pipe == pipe;
            link.packed = Some(pipe.packing);
            Ok(())
        })
    }

    fn wants_reset(&self, index: usize) -> Result<bool> {
        self.with_link(index, |_, link| {
            Ok(link.pending().ok_or(ENOLINK)?.start.retrain)
        })
    }

    /// Sets up the pipes of the links that are to be reset, and resets those together.
    fn set_up_and_reset(&self) -> Result {
        for index in (0..self.inputs.len()).filter(|&index| self.wants_reset(index) == Ok(true)) {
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

    /// Finishes a link's planned start. The result keeps its sensor's power until that runs.
    pub(crate) fn make_ready(&self, index: usize) -> Result<Option<pm::Wish>> {
        let sensor =
            |_: &_, link: &mut Link| Ok(link.pending().ok_or(ENOLINK)?.start.sensor.clone());
        let power = self.with_link(index, sensor)?.as_deref().map(pm::Wish::new);
        // This comes before the reset, or its clock would wait under the kernel's clock lock.
        power.iter().for_each(pm::Wish::settle);

        self.open_pipe(index)?;
        if self.wants_reset(index)? {
            self.set_up_and_reset()?;
            self.with_trained_link(index, |input, _| {
                let locked = self.chip.locked_links(1 << input.link)?;
                (locked != 0).then_some(()).ok_or(ENOLINK)
            })?;
        }
        let _pending = self.with_link(index, |_, link| {
            link.running = Some(link.pending().ok_or(ENOLINK)?.start.pipe);
            (link.bad_looks, link.treated, link.troubled) = (0, false, false);
            link.looked_at = Instant::now();
            Ok(link.pending.take())
        })?;
        Ok(power)
    }

    /// Switches a link's pipe off, and forgets what was planned for it.
    pub(crate) fn close_pipe(&self, index: usize) -> Result {
        let (mut pending, piping) = (None, self.piping.lock());
        let closed = self.with_link(index, |input, link| {
            (pending, link.running) = (link.pending.take(), None);
            self.chip.close_pipe(input.link)
        });
        drop(piping);
        if let Some(power) = pending.and_then(|pending| pending.power) {
            power.withdraw();
        }
        closed
    }

    /// Gives up the planned starts, or with `overdue` those that have waited too long.
    pub(crate) fn abandon_starts(&self, overdue: bool) -> Result {
        let mut result = Ok(());
        for index in 0..self.inputs.len() {
            let keeps = self.with_link(index, |_, link| {
                let waits = overdue && link.stage == Stage::Up;
                Ok((link.pending.as_ref()).map(|it| waits && it.since.elapsed() < READY_TIME))
            })?;
            if keeps == Some(false) {
                result = result.and(self.close_pipe(index));
            }
        }
        result
    }
}
