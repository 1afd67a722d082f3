// SPDX-License-Identifier: GPL-2.0

//! Giving a serializer its alias, and finding one that has some other address.
//!
//! A link is open to the host's I2C only while its serializer is known to be at its alias, or is
//! being moved there. The deserializers take turns at moving serializers. So a new serializer is
//! alone at the power-up address, and the other cameras stay reachable all the while.

use super::{Links, LinksState};
use crate::{
    gmsl::{input::Input, serializer},
    portable::{
        gmsl::link::{LinkEvent, LinkMachine, Restart},
        script::DEVICES,
    },
    sen_core::log::Level,
};
// Not the whole prelude, whose `Init::chain` hides `Iterator::chain`.
use kernel::prelude::{fmt, Result, EBUSY, EINVAL};

impl Links {
    /// Returns a bit for each link on which `address` is an alias.
    fn links_using(&self, address: u16) -> u32 {
        let users = self
            .inputs
            .iter()
            .filter(|it| it.aliases.contains(&address));
        users.fold(0, |mask, input| mask | 1 << input.link)
    }

    /// Tells whether [`Self::admit`] closes links that are up, since an alias is a power-up
    /// address.
    pub(super) fn is_crowded(&self) -> bool {
        (self.inputs.iter()).any(|it| self.links_using(it.serializer.address) != 0)
    }

    /// Opens exactly the links that are up.
    pub(super) fn settle(&self, shared: &mut LinksState) -> Result {
        let up = self.mask(shared, LinkMachine::is_up);
        if shared.open.take() != Some(up) {
            self.chip.open_links(up)?;
        }
        shared.open = Some(up);
        Ok(())
    }

    /// Sets up the serializer of a link that has locked.
    pub(super) fn admit(&self, shared: &mut LinksState, index: usize) -> Result {
        let input = self.inputs.get(index).ok_or(EINVAL)?;
        let address = input.serializer.address;
        let others = self.mask(shared, LinkMachine::is_up) & !self.links_using(address);
        shared.open = None;
        self.chip.open_links(others)?;
        if !self.addresses.is_shadowed(address) && self.bus.at(address).client().answers()? {
            // That is a serializer which has lost its alias, and whose deserializer will close its
            // link.
            self.log(
                Level::Info,
                input,
                fmt!("another device answers at {address:#04x}"),
            );
            (0..self.inputs.len())
                .for_each(|other| _ = self.tell(shared, other, LinkEvent::Stirred));
            return self.addresses.stir_neighbours().and(Err(EBUSY));
        }
        self.chip.open_links(others | 1 << input.link)?;
        let link = shared.link(index)?;
        self.serializer(input).set_up(&mut link.settings)?;
        (link.seeks_sensor, link.restarted, link.packed) = (true, None, None);
        Ok(())
    }

    /// Tries each address for a link's serializer, the likely ones first, and resets it.
    ///
    /// The serializer may have another camera's alias, so the other links are closed meanwhile.
    pub(super) fn reset_serializer(
        &self,
        shared: &mut LinksState,
        index: usize,
    ) -> Result<Restart> {
        let (inputs, input): (_, &Input) =
            (self.inputs.iter(), self.inputs.get(index).ok_or(EINVAL)?);
        shared.open = None;
        let own = [input.serializer.address, input.alias];
        // Sensors' addresses and aliases come last, as a sensor in reset should not be accessed.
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
            if !bus.client().answers()? {
                continue;
            }
            // Nothing is written to a device that answers without the link, and so is on the host's
            // bus.
            self.chip.open_links(0)?;
            let is_remote = !bus.client().answers()?;
            self.chip.open_links(1 << input.link)?;
            if is_remote && serializer::reset_if_one(&bus) {
                return Ok(Restart::Reset);
            }
        }
        Ok(Restart::Not)
    }
}
