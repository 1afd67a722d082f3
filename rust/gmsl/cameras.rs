// SPDX-License-Identifier: GPL-2.0

//! Giving each camera its I2C bus, which probes its devices, once it has been seen.
//!
//! Until then no driver fails on it, and no receiver waits for it.

use super::{
    deserializer::LINKS,
    hub::Hub,
    provider::{announce, Handle},
};
use crate::{
    linux::{
        atr::Atr,
        global::Entry,
        v4l2::{Ops, Subdev},
        work::Work,
        worker::{Job, Policy, Worker},
    },
    sen_core::{
        binding::shared::await_claim,
        late::{self, Attempts},
        log::Level,
    },
};
use kernel::{
    prelude::*,
    sync::{
        atomic::{AtomicFlag, Relaxed},
        Arc, Completion,
    },
};

/// What has been done for one input. A step that fails is tried again.
#[derive(Default)]
struct Camera {
    seeker: Option<(Arc<Seeker>, Work)>,
    tended: Option<Entry<()>>,
    announced: Option<Entry<Arc<Handle>>>,
    /// On which arrival of the camera its devices were last probed.
    probed: Option<u32>,
}

/// The cameras' side of the deserializer, dropped in this order.
pub(crate) struct Cameras<T: Ops> {
    atr: Arc<Atr>,
    inputs: [Camera; LINKS as usize],
    hub: Arc<Hub>,
    subdev: Arc<Subdev<T>>,
}

impl<T: Ops> Drop for Cameras<T> {
    fn drop(&mut self) {
        // No probe may be under way when the buses go.
        self.inputs
            .iter_mut()
            .for_each(|camera| camera.seeker = None);
    }
}

/// Probes a camera's sensor until it has a driver, whichever driver that is.
struct Seeker {
    hub: Arc<Hub>,
    index: usize,
    attempts: Attempts,
}

impl Job for Seeker {
    fn run(&self) -> Option<u32> {
        let sought = self.attempts.make(|| self.hub.probe_again(self.index));
        (sought == Ok(true)).then(|| self.attempts.next_pause())
    }
}

impl Camera {
    /// Has its sensor probed again after a pause, if it lacks a driver then.
    fn seek(&mut self, hub: &Arc<Hub>, index: usize) -> Result {
        if self.seeker.is_none() {
            let (hub, attempts) = (hub.clone(), Attempts::new());
            let seeker = Arc::new(
                Seeker {
                    hub,
                    index,
                    attempts,
                },
                GFP_KERNEL,
            )?;
            let work = Work::new(kernel::static_lock_class!(), seeker.clone())?;
            self.seeker = Some((seeker, work));
        }
        let (seeker, work) = self.seeker.as_ref().ok_or(EINVAL)?;
        work.timer().start(seeker.attempts.begin());
        Ok(())
    }
}

/// Adds one bus. A sensor's probe mostly sleeps, so each camera's gets a thread.
///
/// A work item would do, but the `kernel` crate cannot wait for one to have left the
/// module's code.
#[pin_data]
struct AddBus {
    atr: Arc<Atr>,
    hub: Arc<Hub>,
    index: usize,
    begun: AtomicFlag,
    /// The bus has its number and the sensor its id, or will never have.
    numbered: Arc<Completion>,
    #[pin]
    done: Completion,
}

impl Job for AddBus {
    fn run(&self) -> Option<u32> {
        let input = self.hub.inputs.get(self.index);
        if let (Some(input), false) = (input, self.begun.xchg(true, Relaxed)) {
            let (channel, below) = (input.link.into(), input.below.as_ref().map(|it| &*it.0));
            if let Err(error) = (self.atr).add_bus(channel, &input.bus.0, below, &input.aliases) {
                (self.hub).log(Level::Error, input, fmt!("cannot add its bus: {error:?}"));
            }
        }
        self.numbered.complete_all();
        self.done.complete_all();
        None
    }
}

/// A thread that adds a bus. Dropping it waits for that.
struct Probing {
    job: Arc<AddBus>,
    _thread: Worker,
}

impl Drop for Probing {
    fn drop(&mut self) {
        // Stopping a thread sooner would fail its interruptible waits, such as an adapter's.
        self.job.done.wait_for_completion();
    }
}

impl<T: Ops> Cameras<T> {
    pub(crate) fn new(hub: Arc<Hub>, subdev: Arc<Subdev<T>>) -> Result<Self> {
        Ok(Self {
            atr: Arc::new(Atr::new(hub.bus.client(), hub.clone())?, GFP_KERNEL)?,
            inputs: Default::default(),
            hub,
            subdev,
        })
    }

    /// Probes the devices of each camera that has come up since the last call.
    pub(crate) fn welcome(&mut self) -> Result {
        let mut threads = [const { None }; LINKS as usize];
        let started = (threads.iter_mut().enumerate())
            .map(|(index, thread)| self.begin(index).map(|started| *thread = started))
            .fold(Ok(()), Result::and);
        drop(threads);

        let mut inputs = self.hub.inputs.iter().enumerate();
        let complete = inputs.all(|(index, input)| {
            self.hub.arrivals(index).is_none() || self.atr.has_bus(input.link.into())
        });
        started.and(complete.then_some(()).ok_or(EAGAIN))
    }

    /// Returns the thread that adds the camera's bus, if it needs that.
    fn begin(&mut self, index: usize) -> Result<Option<Probing>> {
        let (hub, camera) = (&self.hub, self.inputs.get_mut(index).ok_or(EINVAL)?);
        let Some((input, arrival)) = hub.inputs.get(index).zip(hub.arrivals(index)) else {
            return Ok(None);
        };
        let is_new = camera.probed.replace(arrival) != Some(arrival);
        if is_new {
            camera.seek(hub, index)?;
        }
        if self.atr.has_bus(input.link.into()) {
            // A plug that bounces can fail the first probe.
            if is_new {
                hub.probe_again(index)?;
            }
            return Ok(None);
        }

        if camera.announced.is_none() {
            camera.announced = Some(announce(hub, index)?);
        }
        if camera.tended.is_none() {
            camera.tended = Some(late::tend(&input.bus.0)?);
        }
        if input.sensor_address.is_none() {
            self.subdev.expect_source(index.try_into()?)?;
        }
        let numbered = Arc::pin_init(Completion::new(), GFP_KERNEL)?;
        let _waiting = await_claim(&input.bus.0, numbered.clone())?;
        let atr = self.atr.clone();
        let job = pin_init!(AddBus {
            atr,
            hub: hub.clone(),
            index,
            begun: AtomicFlag::new(false),
            numbered,
            done <- Completion::new(),
        });
        let job = Arc::pin_init(job, GFP_KERNEL)?;
        let name = hub.bus.device().name();
        let _thread = Worker::spawn(c"probe", name, Policy::Ordinary, job.clone())?;
        // The next one waits for this, to keep bus numbers and ids in the order of the links.
        job.numbered.wait_for_completion();
        Ok(Some(Probing { job, _thread }))
    }
}
