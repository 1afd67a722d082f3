// SPDX-License-Identifier: GPL-2.0

//! Giving each camera its I2C bus, which probes its devices, once it has been seen.
//!
//! Until then no driver fails on it, and no receiver waits for it.

use super::{
    hub::Hub,
    provider::{announce, Handle},
    wiring::LINKS,
    Deserializer,
};
use crate::{
    linux::{
        atr::Atr,
        delay::sleep,
        table::Entry,
        v4l2::{Notifier, Subdev},
        worker::{Job, Policy, Worker},
    },
    sen_core::{binding::probes_begun, log::Level},
};
use kernel::{
    prelude::*,
    sync::{
        atomic::{Acquire, AtomicFlag, Relaxed, Release},
        Arc,
    },
    time::Delta,
};

/// How often to look whether a camera's probe has begun, or has ended.
const POLL: Delta = Delta::from_micros(500);

/// What has been done for one input. A step that fails is tried again.
#[derive(Default)]
struct Camera {
    announced: Option<Entry<Arc<Handle>>>,
    expected: bool,
    /// On which arrival of the camera its devices were last probed.
    probed: Option<u32>,
}

/// The cameras' side of the deserializer, dropped in this order.
pub(super) struct Cameras {
    atr: Arc<Atr>,
    notifier: Notifier<Deserializer>,
    inputs: [Camera; LINKS as usize],
    hub: Arc<Hub>,
}

/// Adds one bus. A sensor's probe mostly sleeps, so each camera's gets a thread.
struct AddBus {
    atr: Arc<Atr>,
    hub: Arc<Hub>,
    index: usize,
    done: AtomicFlag,
}

impl Job for AddBus {
    fn run(&self) -> Option<u32> {
        let input = self.hub.wiring.inputs.get(self.index)?;
        if !self.done.load(Relaxed) {
            if let Err(error) = (self.atr).add_bus(input.link.into(), &input.bus.0, &input.aliases)
            {
                (self.hub).log(Level::Error, input, fmt!("cannot add its bus: {error:?}"));
            }
            self.done.store(true, Release);
        }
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
        while !self.job.done.load(Acquire) {
            sleep(POLL);
        }
    }
}

impl Cameras {
    pub(super) fn new(hub: Arc<Hub>, subdev: Arc<Subdev<Deserializer>>) -> Result<Self> {
        Ok(Self {
            atr: Arc::new(Atr::new(hub.chip.0.client(), hub.clone())?, GFP_KERNEL)?,
            notifier: Notifier::new(subdev)?,
            inputs: Default::default(),
            hub,
        })
    }

    /// Probes the devices of each camera that has come up since the last call.
    pub(super) fn welcome(&mut self) -> Result {
        let mut threads = [const { None }; LINKS as usize];
        let started = (threads.iter_mut().enumerate())
            .map(|(index, thread)| self.begin(index).map(|started| *thread = started))
            .fold(Ok(()), Result::and);
        drop(threads);

        let mut inputs = self.hub.wiring.inputs.iter().enumerate();
        let complete = inputs.all(|(index, input)| {
            self.hub.arrivals(index).is_none() || self.atr.has_bus(input.link.into())
        });
        started.and(complete.then_some(()).ok_or(EAGAIN))
    }

    /// Returns the thread that adds the camera's bus, if it needs that.
    fn begin(&mut self, index: usize) -> Result<Option<Probing>> {
        let (hub, camera) = (&self.hub, self.inputs.get_mut(index).ok_or(EINVAL)?);
        let Some((input, arrival)) = hub.wiring.inputs.get(index).zip(hub.arrivals(index)) else {
            return Ok(None);
        };
        let is_new = camera.probed.replace(arrival) != Some(arrival);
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
        if !camera.expected {
            (self.notifier).expect(&input.sensor_endpoint.0, index.try_into()?)?;
            camera.expected = true;
        }
        let job = AddBus {
            atr: self.atr.clone(),
            hub: hub.clone(),
            index,
            done: AtomicFlag::new(false),
        };
        let (job, before) = (Arc::new(job, GFP_KERNEL)?, probes_begun());
        let name = hub.chip.0.device().name();
        let _thread = Worker::spawn(c"probe", name, Policy::Ordinary, job.clone())?;
        // The next one waits until this has its bus number and its id, to keep those in order.
        let has_id = || self.atr.has_bus(input.link.into()) && probes_begun() != before;
        while !job.done.load(Acquire) && !has_id() {
            sleep(POLL);
        }
        Ok(Some(Probing { job, _thread }))
    }
}
