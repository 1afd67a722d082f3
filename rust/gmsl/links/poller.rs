// SPDX-License-Identifier: GPL-2.0

//! Bringing a link up whenever its camera appears.
//!
//! A link is open to the host's I2C only while its serializer is known to be at its
//! alias, or is being put there. The deserializers take turns at that. So a new one is
//! alone at the power-up address, and the other cameras stay reachable all the while.

use super::Hub;
use crate::{
    gmsl::{
        deserializer::LINKS,
        input::{Input, Rates},
        link::{Link, Stage, GRACE_MS},
    },
    linux::{delay::sleep, global, i2c::Client},
    sen_core::log::Level,
};
use kernel::{
    prelude::*,
    sync::atomic::Relaxed,
    time::{Delta, Instant, Monotonic},
};

/// How long a set-up of the chip waits for the links at each rate. The watcher takes care
/// of later ones.
const USUAL_LOCK: Delta = Delta::from_millis(250);
const LOCK_POLL: Delta = Delta::from_millis(2);

/// How long a link without lock stays at its usual rate, and then at the other.
const AT_USUAL_RATE: Delta = Delta::from_millis(GRACE_MS as i64);
const AT_OTHER_RATE: Delta = Delta::from_millis(500);

impl Hub {
    /// Switches the cameras' supplies on, and returns a bit for each link that has power.
    fn power(&self) -> u32 {
        let mut supplies = self.supplies.lock();
        let inputs = self.inputs.iter().zip(supplies.iter_mut());
        inputs.fold(0, |mask, (input, supply)| {
            mask | u32::from(supply.power()) << input.link
        })
    }

    /// Sets the chip up, powers the cameras, and brings up those that lock in time.
    ///
    /// A chip that is `fresh` from power-down needs no reset.
    pub(crate) fn start(&self, fresh: bool) -> Result {
        let mut rates = [None; LINKS as usize];
        for (input, link) in self.inputs.iter().zip(self.links.lock().iter_mut()) {
            (link.stage, link.running) = (Stage::Lock, None);
            (link.gbps, link.training.since) = (link.training.usual_gbps, Instant::now());
            *rates.get_mut(usize::from(input.link)).ok_or(EINVAL)? = Some(link.gbps);
        }
        let powered = self.power();
        // A chip that is not set up has all links open.
        global::naming(|| self.init(fresh, rates))?;

        let missing = self.wait_for_lock(self.link_mask())? & powered;
        if self.try_other_rate(missing)? != 0 {
            // Those that fail again go back, as a slow link is likelier than a second rate.
            self.try_other_rate(self.wait_for_lock(missing)?)?;
        }
        self.scan()
    }

    fn init(&self, fresh: bool, rates: [Option<u8>; LINKS as usize]) -> Result {
        // A set-up that does not read back may have been cut by a loss of power, and is tried again.
        for fresh in [fresh, false] {
            if !fresh {
                self.chip.reset()?;
            }
            self.chip.init(rates)?;
            if self.chip.is_initialised()? {
                self.reads_back.store(true, Relaxed);
                break;
            }
        }
        Ok(())
    }

    /// Waits the usual time for `links` to lock, and returns those that have not.
    fn wait_for_lock(&self, mut links: u32) -> Result<u32> {
        let start = Instant::<Monotonic>::now();
        while links != 0 && start.elapsed() < USUAL_LOCK {
            sleep(LOCK_POLL);
            links &= !self.chip.locked_links(links)?;
        }
        Ok(links)
    }

    /// Changes the rate of those of `links` that may have either, and returns them.
    fn try_other_rate(&self, links: u32) -> Result<u32> {
        let mut changed = 0;
        for (input, link) in self.inputs.iter().zip(self.links.lock().iter_mut()) {
            if links & 1 << input.link != 0 && input.rates == Rates::Either {
                self.change_rate(input, link)?;
                changed |= 1 << input.link;
            }
        }
        Ok(changed)
    }

    fn change_rate(&self, input: &Input, link: &mut Link) -> Result {
        let gbps = if link.gbps == 6 { 3 } else { 6 };
        self.chip.set_rate(input.link, gbps)?;
        (link.gbps, link.training.since) = (gbps, Instant::now());
        Ok(())
    }

    /// Tells whether the chip still has what [`Self::start`] gave it.
    pub(crate) fn is_intact(&self) -> Result<bool> {
        Ok(self.chip.is_initialised()? || !self.reads_back.load(Relaxed))
    }

    /// Brings up the cameras that are there, and restarts those that need it.
    pub(crate) fn scan(&self) -> Result {
        self.survey()?;
        match self.restart_overdue()? {
            0 => Ok(()),
            relocking => self.wait_for_lock(relocking).and_then(|_| self.survey()),
        }
    }

    fn survey(&self) -> Result {
        match self.take_stock()? {
            true => global::naming(|| self.admit()),
            false => Ok(()),
        }
    }

    /// Returns a bit for each link that is up.
    pub(super) fn up(&self, links: &[Link]) -> u32 {
        let up = (self.inputs.iter().zip(links)).filter(|(_, link)| link.stage == Stage::Up);
        up.fold(0, |mask, (input, _)| mask | 1 << input.link)
    }

    /// Notices cameras that have gone or been reset, and closes their links. Tells whether
    /// a serializer waits for its alias.
    fn take_stock(&self) -> Result<bool> {
        let powered = self.power();
        let mut links = self.links.lock();
        let retraining = self.poll_training(u32::MAX);
        let locked = self.chip.locked_links(self.link_mask() & !retraining)?;

        for (input, link) in self.inputs.iter().zip(links.iter_mut()) {
            let bit = 1 << input.link;
            if link.stage == Stage::Up {
                if retraining & bit != 0 || locked & bit != 0 && self.serializer(input).answers() {
                    continue;
                }
                self.log(Level::Warning, input, fmt!("the camera is lost"));
                self.unsettled.store(true, Relaxed);
            }
            let before = link.stage;
            link.stage = match (powered & bit != 0, locked & bit != 0) {
                (false, _) => Stage::Power,
                (true, false) => Stage::Lock,
                (true, true) => Stage::Serializer,
            };
            if link.stage == Stage::Serializer {
                link.training.usual_gbps = link.gbps;
            }
            if (before, link.stage) != (Stage::Lock, Stage::Lock) {
                link.training.since = Instant::now();
            }
        }
        // Until this write has succeeded, nobody knows which links are open.
        if self.unsettled.load(Relaxed) {
            self.chip.open_links(self.up(&links))?;
            self.unsettled.store(false, Relaxed);
        }

        for (input, link) in self.inputs.iter().zip(links.iter_mut()) {
            let patience = match link.gbps == link.training.usual_gbps {
                true => AT_USUAL_RATE,
                false => AT_OTHER_RATE,
            };
            let seeks = link.stage == Stage::Lock && input.rates == Rates::Either;
            if seeks && link.training.since.elapsed() > patience {
                self.change_rate(input, link)?;
            }
        }
        Ok(links.iter().any(is_newcomer))
    }

    /// Returns a bit for each link on which `address` is an alias.
    fn links_using(&self, address: u16) -> u32 {
        let users = self
            .inputs
            .iter()
            .filter(|it| it.aliases.contains(&address));
        users.fold(0, |mask, input| mask | 1 << input.link)
    }

    /// Returns a client on one of the links' buses, which share one lock.
    pub(super) fn any_client(&self) -> Option<Client> {
        (self.links.lock().iter()).find_map(|link| link.client.clone())
    }

    /// Sets up the serializers that have locked.
    fn admit(&self) -> Result {
        // A link whose alias is a power-up address is closed meanwhile, so transfers wait.
        let crowded = (self.inputs.iter()).any(|it| self.links_using(it.serializer.address) != 0);
        let client = self.any_client().filter(|_| crowded);
        let _transfers = client.as_ref().map(Client::lock_bus);
        let _piping = self.piping.lock();
        let mut links = self.links.lock();
        let mut up = self.up(&links);

        self.unsettled.store(true, Relaxed);
        for (input, link) in self.inputs.iter().zip(links.iter_mut()) {
            if !is_newcomer(link) {
                continue;
            }
            let address = input.serializer.address;
            let others = up & !self.links_using(address);
            self.chip.open_links(others)?;
            if !self.addresses.is_shadowed(address) && self.bus.at(address).client().answers() {
                // That is a serializer which has lost its alias, and whose owner will close it off.
                self.log(
                    Level::Info,
                    input,
                    fmt!("another device answers at {address:#04x}"),
                );
                self.addresses.wake_neighbours()?;
                continue;
            }
            // Its sensor may start again by itself, before the serializer packs pixels as it did.
            if link.running.is_some() {
                self.chip.close_pipe(input.link)?;
            }
            self.chip.open_links(others | 1 << input.link)?;
            if self.serializer(input).set_up(&link.settings).is_ok() {
                let level = match link.arrivals {
                    0 => Level::Info,
                    _ => Level::Warning,
                };
                self.log(level, input, fmt!("the camera is up"));
                (link.stage, link.arrivals) = (Stage::Up, link.arrivals.wrapping_add(1));
                (link.seeks_sensor, link.restarted, link.packed) = (true, None, None);
                link.downtime.worked();
                up |= 1 << input.link;
            }
        }
        self.chip.open_links(up)?;
        self.unsettled.store(false, Relaxed);
        Ok(())
    }
}

fn is_newcomer(link: &Link) -> bool {
    link.stage == Stage::Serializer && !link.inherited
}
