// SPDX-License-Identifier: GPL-2.0

//! The state of each link, and bringing one up whenever its camera appears.
//!
//! A link is open to the host's I2C only while its serializer is known to be at its
//! alias, or is being put there. So a new one is alone at the power-up address, and
//! the other cameras stay reachable all the while.

mod restart;

use super::{
    chip::Chip,
    serializer::{Pin, Serializer, Settings},
    supply::Supply,
    wiring::{Input, Wiring},
};
use crate::{
    linux::{atr::Translator, i2c::Client, worker::Waker},
    sen_core::{contact::Backoff, log::Level, Bus},
};
use kernel::{
    new_mutex,
    prelude::*,
    sync::{
        atomic::{AtomicFlag, Relaxed},
        Arc, Mutex,
    },
    time::{Delta, Instant, Monotonic},
};

/// How long a set-up of the chip waits for the links. The watcher takes care of later ones.
const USUAL_LOCK: Delta = Delta::from_millis(250);
/// How long a camera may take to lock or to start before it counts as failing.
const GRACE_MS: u32 = 2000;

/// How far a link has come. Each stage is the first thing that it lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Power,
    Lock,
    Serializer,
    Up,
}

/// What changes about one input.
pub(super) struct Link {
    pub(super) stage: Stage,
    /// How often it has come up. A camera knows nothing from before the last time.
    pub(super) arrivals: u32,
    /// The camera has had power since before the probe, and may hold anything.
    inherited: bool,
    /// When to restart it because it stays down, or because its sensor will not start.
    downtime: Backoff,
    starts: Backoff,
    /// How often that was done, and the time and the stage of the last.
    pub(super) restarts: u32,
    pub(super) restarted: Option<(Instant<Monotonic>, Stage)>,
    pub(super) settings: Settings,
    /// The serializer as a device on the link's own bus, while it is bound.
    pub(super) client: Option<Client>,
    pub(super) has_sensor: bool,
    /// Its sensor has had no driver since the camera arrived.
    pub(super) seeks_sensor: bool,
    /// The port and the stream that its first active route leads to.
    pub(super) route: Option<(u32, u32)>,
    /// The controller that its pipe feeds, while that is open.
    pub(super) feeds: Option<u8>,
    /// Decode errors, idle errors and overflows so far.
    pub(super) errors: [u32; 3],
}

/// What the subdevice, the watcher and the serializers' devices share.
///
/// Its lock comes after every V4L2 lock and after the child buses', and before the
/// parent bus's. Links go by the index of their input.
#[pin_data]
pub(super) struct Hub {
    pub(super) chip: Chip,
    pub(super) wiring: Wiring,
    /// Links may be open that are not up. It changes under `links`.
    unsettled: AtomicFlag,
    /// The chip has been seen to show that it is set up, so that it will also show a restart.
    reads_back: AtomicFlag,
    #[pin]
    pub(super) links: Mutex<KVec<Link>>,
    /// Apart from `links`: a regulator may take the clock lock, under which a
    /// serializer's clock takes that one.
    #[pin]
    supplies: Mutex<KVec<Supply>>,
    /// Held while a camera's devices are probed again, which their serializer must outlast.
    #[pin]
    pub(super) probing: Mutex<()>,
    #[pin]
    watcher: Mutex<Option<Waker>>,
}

impl Hub {
    pub(super) fn new(bus: Bus, wiring: Wiring) -> Result<Arc<Self>> {
        let (mut links, mut supplies) = (KVec::new(), KVec::new());
        for input in &wiring.inputs {
            let link = Link {
                stage: Stage::Lock,
                arrivals: 0,
                inherited: false,
                downtime: Backoff::new(GRACE_MS),
                starts: Backoff::new(GRACE_MS),
                restarts: 0,
                restarted: None,
                settings: Settings::new(&input.serializer),
                client: None,
                has_sensor: false,
                seeks_sensor: false,
                route: None,
                feeds: None,
                errors: [0; 3],
            };
            let supply = Supply::new(bus.device(), input.supply.as_deref())?;
            supplies.push(supply, GFP_KERNEL)?;
            links.push(link, GFP_KERNEL)?;
        }
        let chip = Chip(bus);
        Arc::pin_init(
            pin_init!(Self {
                chip,
                wiring,
                unsettled: AtomicFlag::new(false),
                reads_back: AtomicFlag::new(false),
                links <- new_mutex!(links),
                supplies <- new_mutex!(supplies),
                probing <- new_mutex!(()),
                watcher <- new_mutex!(None),
            }),
            GFP_KERNEL,
        )
    }

    pub(super) fn log(&self, level: Level, input: &Input, message: core::fmt::Arguments<'_>) {
        level.log(
            self.chip.0.device(),
            fmt!("link {}: {message}", input.name()),
        );
    }

    pub(super) fn set_watcher(&self, waker: Waker) {
        *self.watcher.lock() = Some(waker);
    }

    /// Has the watcher look at everything. It sleeps while all is up and nothing streams.
    pub(super) fn wake_watcher(&self) {
        if let Some(watcher) = &*self.watcher.lock() {
            watcher.wake();
        }
    }

    pub(super) fn serializer<'a>(&self, input: &'a Input) -> Serializer<'a> {
        Serializer {
            bus: self.chip.0.at(input.serializer.alias),
            wiring: &input.serializer,
        }
    }

    /// Switches the cameras' supplies on, and returns a bit for each link that has power.
    fn power(&self) -> u32 {
        let mut supplies = self.supplies.lock();
        let inputs = self.wiring.inputs.iter().zip(supplies.iter_mut());
        inputs.fold(0, |mask, (input, supply)| {
            mask | u32::from(supply.power()) << input.link
        })
    }

    /// Sets the chip up, powers the cameras, and brings up those that lock in time.
    ///
    /// A chip that is `fresh` from power-down needs no reset.
    pub(super) fn start(&self, fresh: bool) -> Result {
        for link in self.links.lock().iter_mut() {
            (link.stage, link.feeds) = (Stage::Lock, None);
        }
        self.power();
        // A set-up that does not read back may have been cut by a loss of power, and is tried again.
        for fresh in [fresh, false] {
            if !fresh {
                self.chip.reset()?;
            }
            self.chip.init(&self.wiring)?;
            if self.chip.is_initialised()? {
                self.reads_back.store(true, Relaxed);
                break;
            }
        }
        self.chip
            .wait_for_lock(self.wiring.link_mask(), USUAL_LOCK)?;
        self.scan()
    }

    /// Tells whether the chip still has what [`Self::start`] gave it.
    pub(super) fn is_intact(&self) -> Result<bool> {
        Ok(self.chip.is_initialised()? || !self.reads_back.load(Relaxed))
    }

    /// Brings up the cameras that are there, and restarts those that need it.
    pub(super) fn scan(&self) -> Result {
        self.survey()?;
        match self.restart_overdue()? {
            0 => Ok(()),
            relocking => {
                (self.chip.wait_for_lock(relocking, USUAL_LOCK)).and_then(|_| self.survey())
            }
        }
    }

    /// Notices cameras that have gone or been reset, and sets those up that have locked.
    fn survey(&self) -> Result {
        let powered = self.power();
        let mut links = self.links.lock();
        let locked = self.chip.locked_links(self.wiring.link_mask())?;
        // Until the last write has succeeded, nobody knows which links are open.
        let (mut open, mut changed) = (0, self.unsettled.xchg(true, Relaxed));

        for (input, link) in self.wiring.inputs.iter().zip(links.iter_mut()) {
            let bit = 1 << input.link;
            if link.stage == Stage::Up {
                if locked & bit != 0 && self.serializer(input).answers() {
                    open |= bit;
                    continue;
                }
                self.log(Level::Warning, input, fmt!("the camera is lost"));
                (link.stage, changed) = (Stage::Lock, true);
            }
            link.stage = match (powered & bit != 0, locked & bit != 0) {
                (false, _) => Stage::Power,
                (true, false) => Stage::Lock,
                (true, true) => Stage::Serializer,
            };
        }

        for (input, link) in self.wiring.inputs.iter().zip(links.iter_mut()) {
            if link.stage == Stage::Serializer && !link.inherited {
                changed = true;
                self.chip.open_links(open | 1 << input.link)?;
                if self.serializer(input).set_up(&link.settings).is_ok() {
                    let level = if link.arrivals == 0 {
                        Level::Info
                    } else {
                        Level::Warning
                    };
                    self.log(level, input, fmt!("the camera is up"));
                    (link.stage, link.arrivals) = (Stage::Up, link.arrivals.wrapping_add(1));
                    (link.seeks_sensor, link.restarted) = (true, None);
                    link.downtime.worked();
                    open |= 1 << input.link;
                }
            }
        }
        if changed {
            self.chip.open_links(open)?;
        }
        self.unsettled.store(false, Relaxed);
        Ok(())
    }

    /// Calls `f` on one input and its link.
    pub(super) fn with_link<R>(
        &self,
        index: usize,
        f: impl FnOnce(&Input, &mut Link) -> Result<R>,
    ) -> Result<R> {
        let input = self.wiring.inputs.get(index).ok_or(EINVAL)?;
        f(input, self.links.lock().get_mut(index).ok_or(EINVAL)?)
    }

    /// Returns how often a link has come up, if it is up.
    pub(super) fn arrivals(&self, index: usize) -> Option<u32> {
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
        self.with_link(index, |input, link| {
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

    pub(super) fn set_pin(&self, index: usize, number: u8, pin: Pin) -> Result {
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

    /// Retrains a link. Transfers to the cameras wait for it instead of failing.
    pub(super) fn retrain(&self, index: usize) -> Result {
        let client = self.with_link(index, |_, link| Ok(link.client.clone()))?;
        let _transfers = client.as_ref().map(Client::lock_bus);
        self.with_link(index, |input, _| {
            self.chip.reset_links(1 << input.link)?;
            match self
                .chip
                .wait_for_lock(1 << input.link, Delta::from_millis(GRACE_MS.into()))?
            {
                0 => Err(ENOLINK),
                _ => Ok(()),
            }
        })
    }

    /// Returns the index of the input on ATR channel `channel`.
    fn index_of(&self, channel: usize) -> Result<(usize, &Input)> {
        let mut inputs = self.wiring.inputs.iter().enumerate();
        inputs
            .find(|(_, input)| usize::from(input.link) == channel)
            .ok_or(ENODEV)
    }

    /// Replaces the first of a serializer's slots that `is_it` accepts.
    fn set_slot(
        &self,
        index: usize,
        is_it: impl Fn(Option<u16>) -> bool,
        new: Option<(u16, u16)>,
    ) -> Result {
        let edit = |settings: &mut Settings| {
            let mut slots = settings.slots.iter_mut();
            *slots
                .find(|slot| is_it(slot.map(|(_, address)| address)))
                .ok_or(ENOSPC)? = new;
            Ok(())
        };
        // The slot stands even if the serializer hears of it only later.
        let mut has_slot = false;
        let edit = |settings: &mut Settings| edit(settings).map(|()| has_slot = true);
        let told = self.change(index, edit, |serializer, settings| {
            serializer.write_slots(settings)
        });
        told.or_else(|error| has_slot.then_some(()).ok_or(error))
    }
}

impl Translator for Hub {
    fn attach(&self, channel: usize, address: u16, alias: u16) -> Result {
        let (index, input) = self.index_of(channel)?;
        // The serializer needs no slot, as it has moved to its alias.
        match (
            address == input.serializer.address,
            alias == input.serializer.alias,
        ) {
            (true, true) => Ok(()),
            (false, false) => self.set_slot(index, |used| used.is_none(), Some((alias, address))),
            _ => Err(EINVAL),
        }
    }

    fn detach(&self, channel: usize, address: u16) {
        // The serializer has no slot, and one that is out of reach is set up anew.
        let _ = (self.index_of(channel))
            .and_then(|(index, _)| self.set_slot(index, |used| used == Some(address), None));
    }
}
