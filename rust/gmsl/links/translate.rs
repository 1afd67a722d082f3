// SPDX-License-Identifier: GPL-2.0

//! The links as the hardware of the kernel's I2C address translator.

use super::Links;
use crate::{
    gmsl::input::Input,
    linux::{atr::Translator, delay::millis},
    portable::gmsl::link::GRACE_MS,
};
use kernel::prelude::*;

impl Links {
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
        // The slot is recorded even if it can be written to the serializer only later.
        match self.change(index, |settings| settings.set_slot(is_it, new)) {
            Err(ENOSPC) => Err(ENOSPC),
            _ => Ok(()),
        }
    }
}

impl Translator for Links {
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
        // The serializer has no slot to free, and a serializer that is out of reach is set up anew.
        let _ = (self.index_of(channel))
            .and_then(|(index, _)| self.set_slot(index, |used| used == Some(address), None));
    }

    /// The worker is never held, since it is what ends a link's retraining.
    fn is_held(&self, channel: usize) -> bool {
        u8::try_from(channel).is_ok_and(|link| self.is_retraining(link))
            && !self.addresses.is_worker()
    }

    fn await_release(&self, channel: usize) {
        (self.changes).wait(millis(GRACE_MS), || (!self.is_held(channel)).then_some(()));
    }
}
