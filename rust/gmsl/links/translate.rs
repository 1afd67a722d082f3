// SPDX-License-Identifier: GPL-2.0

//! The hub as the hardware of the kernel's I2C address translator.

use super::Hub;
use crate::{
    gmsl::{input::Input, serializer::Settings},
    linux::atr::Translator,
};
use kernel::prelude::*;

impl Hub {
    /// Returns the index of the input on ATR channel `channel`.
    fn index_of(&self, channel: usize) -> Result<(usize, &Input)> {
        let mut inputs = self.inputs.iter().enumerate();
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
        match (address == input.serializer.address, alias == input.alias) {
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

    fn is_held(&self, channel: usize) -> bool {
        u8::try_from(channel).is_ok_and(|link| self.is_retraining(link))
    }

    fn await_release(&self, channel: usize) {
        if let Ok(link) = channel.try_into() {
            self.await_training_quietly(link);
        }
    }
}
