// SPDX-License-Identifier: GPL-2.0

//! Bringing a camera to its power-on state: at first, and when it keeps failing.
//!
//! Its power is cut where the board can do that. Otherwise its serializer is reset, at
//! whichever address an earlier owner has left it.

use super::Hub;
use crate::{
    gmsl::{input::Input, link::Stage, serializer, supply::OFF_TIME},
    linux::{delay::sleep, global, i2c::Client},
    portable::script::DEVICES,
    sen_core::{board::contact::is_silence, log::Level},
};
// Not the whole prelude, whose `Init::chain` hides `Iterator::chain`.
use kernel::{
    prelude::{fmt, Result},
    sync::atomic::Relaxed,
    time::{Delta, Instant},
};

/// After a serializer's reset, the time for the deserializer to see the link go.
const LINK_LOSS: Delta = Delta::from_millis(20);

impl Hub {
    /// Gives the cameras that have power already a fresh start, or marks them for a reset.
    pub(crate) fn take_over(&self) {
        let mut supplies = self.supplies.lock();
        let powered = (supplies.iter().rev()).fold(0u32, |mask, supply| {
            mask << 1 | u32::from(!supply.is_dead())
        });
        for (index, supply) in supplies.iter_mut().enumerate() {
            // A supply that the boot loader has left on goes off once its last user lets go.
            if powered & 1 << index != 0 && supply.power() {
                supply.cut();
            }
        }
        let mut any_cut = false;
        for (index, supply) in supplies.iter().enumerate() {
            let dead = supply.is_dead();
            any_cut |= dead && powered & 1 << index != 0;
            let _ = self.with_link(index, |_, link| {
                link.inherited = !dead;
                Ok(())
            });
        }
        if any_cut {
            sleep(OFF_TIME);
        }
    }

    /// Resets the serializers that were inherited, and restarts the cameras that have been down
    /// for too long. Returns a bit for each link that is about to lock again.
    pub(super) fn restart_overdue(&self) -> Result<u32> {
        let mut relocking = 0;
        for (index, input) in self.inputs.iter().enumerate() {
            let (inherited, overdue) = self.with_link(index, |_, link| {
                let inherited = link.inherited && link.stage == Stage::Serializer;
                let down = matches!(link.stage, Stage::Lock | Stage::Serializer);
                Ok((inherited, down && link.downtime.failed()))
            })?;
            if inherited {
                relocking |= u32::from(self.reset_serializer(index)?) << input.link;
            } else if overdue {
                self.restart(index)?;
            }
        }
        Ok(relocking)
    }

    /// Notes how a start of a link's sensor went. Some sensors have no reset but the camera's.
    pub(crate) fn note_start(&self, index: usize, result: Result) -> Result {
        let overdue = self.with_link(index, |_, link| {
            if result.is_ok() {
                link.starts.worked();
            }
            Ok(result.is_err_and(is_silence) && link.starts.failed())
        })?;
        if overdue {
            self.restart(index)?;
            self.wake_watcher();
        }
        Ok(())
    }

    /// Restarts a camera if there is a way. A later scan finds it again.
    fn restart(&self, index: usize) -> Result {
        let cut = self.supplies.lock().get_mut(index).is_some_and(|supply| {
            supply.cut();
            supply.is_dead()
        });
        let stage = self.with_link(index, |_, link| Ok(link.stage))?;
        if !cut && (stage == Stage::Lock || !self.reset_serializer(index)?) {
            return Ok(());
        }
        self.unsettled.store(true, Relaxed);
        self.with_link(index, |input, link| {
            // An empty connector is no news.
            let level = if link.arrivals == 0 && stage == Stage::Lock {
                Level::Info
            } else {
                Level::Warning
            };
            level.count(
                self.bus.device(),
                &mut link.restarts,
                fmt!(
                    "link {}: the camera keeps failing, and is restarted",
                    input.name()
                ),
            );
            (link.stage, link.inherited) = (Stage::Lock, false);
            link.restarted = Some((Instant::now(), stage));
            Ok(())
        })
    }

    /// Finds a link's serializer and resets it. Tells whether it was there.
    fn reset_serializer(&self, index: usize) -> Result<bool> {
        let found = global::naming(|| self.isolate_and_reset(index));
        sleep(LINK_LOSS);
        found
    }

    fn isolate_and_reset(&self, index: usize) -> Result<bool> {
        // It may have another camera's alias, so the others are closed off meanwhile. Their
        // buses share one lock, for which their transfers wait.
        let client = self.any_client();
        let _transfers = client.as_ref().map(Client::lock_bus);
        let _piping = self.piping.lock();
        let mut links = self.links.lock();

        let mut found = Ok(false);
        self.unsettled.store(true, Relaxed);
        for (n, (input, link)) in self.inputs.iter().zip(links.iter_mut()).enumerate() {
            if n == index {
                found = self.search(input);
                link.inherited &= found.is_err();
                if found == Ok(true) {
                    link.stage = Stage::Lock;
                }
            }
        }
        self.chip.open_links(self.up(&links))?;
        found
    }

    /// Tries each address for the serializer of `input`, the likely ones first, and resets it.
    fn search(&self, input: &Input) -> Result<bool> {
        let inputs = self.inputs.iter();
        let own = [input.serializer.address, input.alias];
        // What stands for a sensor comes last, as one that is in reset should be left in peace.
        let is_sensor = |address: &u16| {
            let mut others = inputs.clone().filter(|other| other.alias != *address);
            input.sensor_address == Some(*address)
                || others.any(|other| other.aliases.contains(address))
        };
        let aliases = inputs.clone().map(|other| other.alias);
        let all = DEVICES.map(u16::from);
        let rest = (all.clone())
            .filter(|address| !is_sensor(address))
            .chain(all.filter(is_sensor));

        self.chip.open_links(1 << input.link)?;
        for address in own.into_iter().chain(aliases).chain(rest) {
            let bus = self.bus.at(address);
            if !bus.client().answers() {
                continue;
            }
            // Nothing is written to a device that answers without the link, and so is the host's.
            self.chip.open_links(0)?;
            let is_remote = !bus.client().answers();
            self.chip.open_links(1 << input.link)?;
            if is_remote && serializer::reset_if_one(&bus) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
