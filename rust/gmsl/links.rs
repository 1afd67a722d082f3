// SPDX-License-Identifier: GPL-2.0

//! The links of one deserializer, under one lock.
//!
//! One worker thread, the `poller`, takes each link through its states. Other callers request a
//! state for a link, and wait.

mod actions;
mod naming;
mod poller;
mod status;
mod translate;

use super::{
    addresses::Addresses,
    deserializer::{DeserializerOps, Faults},
    input::{Input, Rates},
    serializer::{Pin, Serializer, SerializerSettings},
};
use crate::{
    linux::{
        delay::{millis, now_ms},
        global,
        i2c::Client,
        wait::WaitQueue,
        work::Timer,
    },
    portable::{
        backoff::Millis,
        gmsl::{
            link::{self, LinkAction, LinkEvent, LinkState, Want, GRACE_MS},
            LinkMode, Load, Packing,
        },
    },
    sen_core::{log::Level, Bus},
};
use kernel::{
    new_mutex,
    prelude::*,
    sync::{
        atomic::{Atomic, Relaxed},
        Arc, Mutex,
    },
    time::Delta,
};

/// The longest that anybody waits for the worker, which may have to search for serializers first.
const PATIENCE: Delta = Delta::from_millis(10_000);

/// One link, with what is known of its camera.
pub(crate) struct Link {
    pub(crate) machine: link::LinkMachine,
    /// The error of the first action that has failed since the last call of [`Links::want`].
    error: Option<Error>,
    pub(super) settings: SerializerSettings,
    /// The serializer as a device on the link's own bus, while it is bound.
    pub(super) client: Option<Client>,
    /// The packing that both ends of the link are known to have.
    packed: Option<Packing>,
    /// The link's pipe has shown an error since the last check.
    troubled: bool,
    /// When the camera was last restarted, and what the link lacked then.
    restarted: Option<(Millis, &'static str)>,
    pub(crate) restarts: u32,
    pub(crate) faults: Faults,
    pub(crate) has_sensor: bool,
    /// The sensor has had no driver since the camera arrived.
    pub(crate) seeks_sensor: bool,
    /// The port and the stream that the link's first active route leads to.
    pub(crate) route: Option<(u32, u32)>,
    /// The load that the camera's bursts put on the link, if the sensor's driver reports its rate.
    pub(crate) load: Option<Load>,
}

/// Whether the worker may touch the deserializer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum DeserializerPower {
    Off,
    /// The chip has just been powered, and needs its set-up.
    JustOn,
    On,
}

/// The state that the lock of the links guards.
pub(crate) struct LinksState {
    /// The links, by the index of the input.
    pub(crate) links: KVec<Link>,
    power: DeserializerPower,
    /// Why the deserializer does not work, if it does not.
    chip: Result,
    /// How often the deserializer has been set up, which switches its outputs off.
    pub(crate) set_ups: u32,
    /// An output runs, so that the chip is checked even if no link has video.
    streaming: bool,
    /// The links that are open to the host's I2C, unless a failure has left that unknown.
    open: Option<u32>,
    /// The sequence number of the last request to poll everything. `answered` is that of the last
    /// request that has been served.
    asked: u32,
    answered: u32,
    /// The hot-plug work item, which runs when a camera or the deserializer has come back, or a
    /// camera's video has stopped.
    pub(crate) hotplug: Option<Timer>,
    /// How often the hot-plug work has probed the cameras' devices.
    probe_rounds: u32,
}

impl LinksState {
    fn link(&mut self, index: usize) -> Result<&mut Link> {
        self.links.get_mut(index).ok_or(EINVAL)
    }

    /// Schedules the hot-plug work.
    pub(crate) fn call_hotplug(&self) {
        self.hotplug.iter().for_each(|it| it.start(Delta::ZERO));
    }
}

/// What the subdevice, the worker and the serializers' devices share.
#[pin_data]
pub(crate) struct Links {
    /// The deserializer's register bus.
    pub(crate) bus: Bus,
    chip: Arc<dyn DeserializerOps>,
    pub(crate) mode: LinkMode,
    pub(crate) inputs: KVec<Input>,
    addresses: Addresses,
    /// A bit for each link whose camera's transfers have to wait. It changes under the lock.
    retraining: Atomic<u32>,
    changes: WaitQueue,
    #[pin]
    pub(crate) shared: Mutex<LinksState>,
}

impl Links {
    /// Gives the devices of `inputs` their aliases, and touches no register.
    #[inline(never)] // Its large values stay out of the caller's stack frame.
    pub(crate) fn new(
        bus: Bus,
        chip: Arc<dyn DeserializerOps>,
        mode: LinkMode,
        mut inputs: KVec<Input>,
    ) -> Result<Arc<Self>> {
        let addresses = global::naming(|| Input::name_all(&mut inputs, bus.client()))?;
        let mut links = KVec::new();
        for input in &inputs {
            let link = Link {
                machine: link::LinkMachine::new(input.rates.first(), input.rates == Rates::Either),
                error: None,
                settings: SerializerSettings::new(&input.serializer),
                client: None,
                packed: None,
                troubled: false,
                restarted: None,
                restarts: 0,
                faults: Faults::default(),
                has_sensor: false,
                seeks_sensor: false,
                route: None,
                load: None,
            };
            links.push(link, GFP_KERNEL)?;
        }
        let shared = LinksState {
            links,
            power: DeserializerPower::Off,
            chip: Ok(()),
            set_ups: 0,
            streaming: false,
            open: None,
            asked: 0,
            answered: 0,
            hotplug: None,
            probe_rounds: 0,
        };
        Arc::pin_init(
            pin_init!(Self {
                bus,
                chip,
                mode,
                inputs,
                addresses,
                retraining: Atomic::new(0),
                changes: WaitQueue::new(),
                shared <- new_mutex!(shared),
            }),
            GFP_KERNEL,
        )
    }

    pub(crate) fn log(&self, level: Level, input: &Input, message: core::fmt::Arguments<'_>) {
        level.log(self.bus.device(), fmt!("link {}: {message}", input.name()));
    }

    /// Returns a bit for each link that `is_in` accepts.
    fn mask(&self, shared: &LinksState, is_in: impl Fn(&link::LinkMachine) -> bool) -> u32 {
        let links = self.inputs.iter().zip(&shared.links);
        links.fold(0, |mask, (input, link)| {
            mask | u32::from(is_in(&link.machine)) << input.link
        })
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
        f(
            self.inputs.get(index).ok_or(EINVAL)?,
            self.shared.lock().link(index)?,
        )
    }

    /// Like [`Self::with_link`], but first waits for the link to finish retraining.
    pub(super) fn with_trained_link<R>(
        &self,
        index: usize,
        f: impl FnOnce(&Input, &mut Link) -> Result<R>,
    ) -> Result<R> {
        let input = self.inputs.get(index).ok_or(EINVAL)?;
        let trained = || Some(self.shared.lock()).filter(|_| !self.is_retraining(input.link));
        let shared = self.changes.wait(millis(GRACE_MS), trained);
        f(
            input,
            shared.unwrap_or_else(|| self.shared.lock()).link(index)?,
        )
    }

    fn is_retraining(&self, link: u8) -> bool {
        self.retraining.load(Relaxed) & 1 << link != 0
    }

    /// Returns a copy of a link's state machine.
    pub(crate) fn machine(&self, index: usize) -> Option<link::LinkMachine> {
        self.with_link(index, |_, link| Ok(link.machine)).ok()
    }

    /// Returns how often a link has come up, if it is up.
    pub(crate) fn arrivals(&self, index: usize) -> Option<u32> {
        self.machine(index)
            .filter(link::LinkMachine::is_up)
            .map(|it| it.arrivals)
    }

    /// Tells a link of `event`, and returns what is to be done next.
    fn tell(&self, shared: &mut LinksState, index: usize, event: LinkEvent) -> LinkAction {
        let Ok(link) = shared.link(index) else {
            return LinkAction::Wait(None);
        };
        let action;
        (link.machine, action) = link.machine.step(now_ms(), event);
        action
    }

    /// Updates `retraining`, and wakes all waiters.
    fn publish(&self, shared: &LinksState) {
        let retraining = self.mask(shared, |it| {
            matches!(it.state(), LinkState::Retraining { .. })
        });
        // Nothing ends the training of a link whose deserializer does not work.
        let works = shared.chip.is_ok() && shared.power == DeserializerPower::On;
        self.retraining
            .store(if works { retraining } else { 0 }, Relaxed);
        self.changes.wake_all();
    }

    /// Has the worker check the deserializer and every link, and waits for the outcome.
    pub(crate) fn poll(&self) -> Result {
        let request = {
            let mut shared = self.shared.lock();
            shared.asked = shared.asked.wrapping_add(1);
            shared.asked
        };
        self.addresses.wake_worker();
        let answer = || {
            let shared = self.shared.lock();
            (shared.answered == request).then_some(shared.chip)
        };
        self.changes
            .wait(PATIENCE, answer)
            .unwrap_or(Err(ETIMEDOUT))
    }

    /// Says that the deserializer has just got its power, or is about to lose it, and waits until
    /// the worker has brought up the cameras that are there, or has stopped.
    pub(crate) fn set_power(&self, on: bool) -> Result {
        self.shared.lock().power = if on {
            DeserializerPower::JustOn
        } else {
            DeserializerPower::Off
        };
        self.poll()
    }

    /// Sets and schedules the hot-plug work, and waits until it has probed the cameras that are
    /// there.
    ///
    /// The caller's stack has no room for a sensor's probe on top of the deserializer's.
    pub(crate) fn start_hotplug(&self, hotplug: Timer) {
        (self.shared.lock().hotplug.insert(hotplug)).start(Delta::ZERO);
        let is_done = || (self.shared.lock().probe_rounds != 0).then_some(());
        self.changes.wait(PATIENCE, is_done);
    }

    /// Notes that each camera that is there has had its devices probed.
    pub(super) fn end_probe_round(&self) {
        let rounds = &mut self.shared.lock().probe_rounds;
        *rounds = rounds.saturating_add(1);
        self.changes.wake_all();
    }

    /// Says whether an output runs.
    pub(crate) fn set_streaming(&self, shared: &mut LinksState, streaming: bool) {
        if core::mem::replace(&mut shared.streaming, streaming) != streaming {
            self.addresses.wake_worker();
        }
    }

    /// Tells some links of an event each, all at once, and leaves the rest to the worker.
    pub(crate) fn post(&self, events: &mut dyn Iterator<Item = (usize, LinkEvent)>) {
        let shared = &mut *self.shared.lock();
        events.for_each(|(index, event)| _ = self.tell(shared, index, event));
        self.addresses.wake_worker();
    }

    /// Requests a pipe for a link, or none, and waits until the worker has set that up.
    pub(crate) fn want(&self, index: usize, mut want: Option<Want>) -> Result {
        let is_done = self.with_link(index, |_, link| {
            // A pipe that has shown errors since its last check has its link reset.
            want.iter_mut().for_each(|it| it.reset |= link.troubled);
            link.error = None;
            Ok(want.is_none() && link.machine.want().is_none() && link.machine.has_its_pipe())
        })?;
        if is_done {
            return Ok(());
        }
        self.post(&mut [(index, LinkEvent::Wanted(want))].into_iter());
        let outcome = || {
            let shared = self.shared.lock();
            let link = shared.links.get(index)?;
            if want.is_some() && link.machine.want().is_none() {
                Some(Err(ENOLINK))
            } else if link.machine.has_its_pipe() {
                Some(Ok(()))
            } else {
                link.error.or(shared.chip.err()).map(Err)
            }
        };
        self.changes
            .wait(PATIENCE, outcome)
            .unwrap_or(Err(ETIMEDOUT))
    }

    /// Changes a serializer's settings, and writes them now if its link is up.
    ///
    /// The worker writes later whatever cannot be written now.
    pub(super) fn change(
        &self,
        index: usize,
        edit: impl FnOnce(&mut SerializerSettings) -> Result,
    ) -> Result {
        let told = self.with_trained_link(index, |input, link| {
            edit(&mut link.settings)?;
            let is_up = link.machine.is_up();
            Ok(is_up.then(|| self.serializer(input).flush(&mut link.settings)))
        })?;
        (told.unwrap_or(Ok(())))
            .inspect_err(|_| self.post(&mut [(index, LinkEvent::Stirred)].into_iter()))
    }

    pub(crate) fn set_pin(&self, index: usize, number: u8, pin: Pin) -> Result {
        self.change(index, |settings| settings.set_pin(number, pin))
    }
}
