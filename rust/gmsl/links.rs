// SPDX-License-Identifier: GPL-2.0

//! The links of one deserializer, under one lock. Each file in `hub/` adds one job.

mod health;
mod pipes;
mod restart;
mod retrain;
mod survey;
mod translate;

pub(crate) use pipes::Starter;

use super::{
    addresses::Addresses,
    deserializer::Deserializer,
    input::Input,
    link::{Link, Stage},
    serializer::{Pin, Serializer, Settings},
    supply::Supply,
};
use crate::{
    linux::{global, worker::Waker},
    portable::gmsl::Mode,
    sen_core::{log::Level, Bus},
};
use kernel::{
    new_mutex,
    prelude::*,
    sync::{
        atomic::{Atomic, AtomicFlag, Relaxed},
        Arc, Mutex,
    },
    time::{Instant, Monotonic},
};

/// What the subdevice, the watcher and the serializers' devices share.
///
/// The order of locks is: V4L2's, the naming lock, the child buses', `piping`, `links`,
/// `reset_at`, and the parent bus's. Links go by the index of their input.
#[pin_data]
pub(crate) struct Hub {
    /// The deserializer's.
    pub(crate) bus: Bus,
    chip: Arc<dyn Deserializer>,
    pub(crate) mode: Mode,
    pub(crate) inputs: KVec<Input>,
    addresses: Addresses,
    /// Links may be open that are not up. It changes under `links`.
    unsettled: AtomicFlag,
    /// The chip has been seen to show that it is set up, so that it will also show a restart.
    reads_back: AtomicFlag,
    /// Held while a pipe is opened or closed, and while links that are up are closed off.
    #[pin]
    piping: Mutex<()>,
    #[pin]
    pub(crate) links: Mutex<KVec<Link>>,
    /// A bit for each link that has been reset and has not locked since. Bits are set under
    /// both `links` and `reset_at`, and cleared under the latter.
    retraining: Atomic<u32>,
    #[pin]
    reset_at: Mutex<Instant<Monotonic>>,
    /// Apart from `links`: a regulator may take the clock lock, under which a
    /// serializer's clock takes that one.
    #[pin]
    supplies: Mutex<KVec<Supply>>,
    /// Held while a camera's devices are probed again, which their serializer must outlast.
    #[pin]
    pub(super) probing: Mutex<()>,
}

impl Hub {
    /// Gives the devices of `inputs` their aliases, and touches no register.
    #[inline(never)] // Its large values stay out of the caller's stack frame.
    pub(crate) fn new(
        bus: Bus,
        chip: Arc<dyn Deserializer>,
        mode: Mode,
        mut inputs: KVec<Input>,
    ) -> Result<Arc<Self>> {
        let addresses = global::naming(|| Input::name_all(&mut inputs, bus.client()))?;
        let (mut links, mut supplies) = (KVec::new(), KVec::new());
        for input in &inputs {
            let supply = Supply::new(bus.device(), input.supply.as_deref())?;
            supplies.push(supply, GFP_KERNEL)?;
            links.push(Link::new(input), GFP_KERNEL)?;
        }
        Arc::pin_init(
            pin_init!(Self {
                bus,
                chip,
                mode,
                inputs,
                addresses,
                unsettled: AtomicFlag::new(false),
                reads_back: AtomicFlag::new(false),
                piping <- new_mutex!(()),
                links <- new_mutex!(links),
                retraining: Atomic::new(0),
                reset_at <- new_mutex!(Instant::now()),
                supplies <- new_mutex!(supplies),
                probing <- new_mutex!(()),
            }),
            GFP_KERNEL,
        )
    }

    pub(crate) fn log(&self, level: Level, input: &Input, message: core::fmt::Arguments<'_>) {
        level.log(self.bus.device(), fmt!("link {}: {message}", input.name()));
    }

    pub(crate) fn set_watcher(&self, waker: Waker) {
        self.addresses.set_watcher(waker);
    }

    /// Has the watcher look at everything. It sleeps while all is up and nothing streams.
    pub(crate) fn wake_watcher(&self) {
        self.addresses.wake_watcher();
    }

    /// Returns a bit for each link that has a camera in the device tree.
    pub(crate) fn link_mask(&self) -> u32 {
        (self.inputs.iter()).fold(0, |mask, input| mask | 1 << input.link)
    }

    /// Tells whether any link is locked.
    pub(crate) fn has_lock(&self) -> Result<bool> {
        Ok(self.chip.locked_links(self.link_mask())? != 0)
    }

    pub(super) fn serializer<'a>(&self, input: &'a Input) -> Serializer<'a> {
        Serializer {
            bus: self.bus.at(input.alias),
            wiring: &input.serializer,
        }
    }

    /// Calls `f` on one input and its link.
    pub(crate) fn with_link<R>(
        &self,
        index: usize,
        f: impl FnOnce(&Input, &mut Link) -> Result<R>,
    ) -> Result<R> {
        let input = self.inputs.get(index).ok_or(EINVAL)?;
        f(input, self.links.lock().get_mut(index).ok_or(EINVAL)?)
    }

    /// Returns how often a link has come up, if it is up.
    pub(crate) fn arrivals(&self, index: usize) -> Option<u32> {
        let links = self.links.lock();
        links
            .get(index)
            .filter(|link| link.stage == Stage::Up)
            .map(|link| link.arrivals)
    }

    /// Changes a serializer's settings, and has `write` tell it now if it is there.
    ///
    /// One that cannot be told counts as away, so that it gets all its settings again.
    pub(super) fn change(
        &self,
        index: usize,
        edit: impl FnOnce(&mut Settings) -> Result,
        write: impl FnOnce(&Serializer<'_>, &Settings) -> Result,
    ) -> Result {
        self.with_trained_link(index, |input, link| {
            edit(&mut link.settings)?;
            if link.stage != Stage::Up {
                return Ok(());
            }
            write(&self.serializer(input), &link.settings).inspect_err(|_| {
                self.log(Level::Warning, input, fmt!("the camera is lost"));
                link.stage = Stage::Serializer;
                self.unsettled.store(true, Relaxed);
                self.wake_watcher();
            })
        })
    }

    pub(crate) fn set_pin(&self, index: usize, number: u8, pin: Pin) -> Result {
        let edit = |settings: &mut Settings| {
            *settings.pins.get_mut(usize::from(number)).ok_or(EINVAL)? = pin;
            Ok(())
        };
        self.change(index, edit, |serializer, _| {
            serializer.write_pin(number, pin)
        })
    }

    /// Probes the devices of a camera that have no driver, if its sensor is still sought.
    /// Tells whether it is, afterwards.
    pub(super) fn probe_again(&self, index: usize) -> Result<bool> {
        let _probing = self.probing.lock();
        let (client, address) = self.with_link(index, |input, link| {
            let wanted = link.seeks_sensor && link.stage == Stage::Up;
            Ok((link.client.clone().filter(|_| wanted), input.sensor_address))
        })?;
        let Some(client) = client else {
            return Ok(false);
        };
        let found = client.probe_siblings(address) || address.is_none();
        self.with_link(index, |_, link| {
            link.seeks_sensor &= !found;
            Ok(link.seeks_sensor)
        })
    }
}
