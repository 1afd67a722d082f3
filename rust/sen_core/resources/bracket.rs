// SPDX-License-Identifier: GPL-2.0

//! Sending batches between the writes that a chip needs around them.

use super::Bus;
use crate::{portable::register::Batch, sen_core::Bracket};
use kernel::prelude::*;

impl Bracket {
    /// Calls `f` with `before` and `after` as plain writes, after reading the bits that they
    /// preserve. Returning them would put a second copy on the stack of the transfer.
    pub(crate) fn resolve<R>(
        &self,
        bus: &Bus,
        f: impl FnOnce(&[Batch; 2]) -> Result<R>,
    ) -> Result<R> {
        let mut sides = [Batch::EMPTY; 2];
        self.fill(bus, &mut sides)?;
        f(&sides)
    }

    fn fill(&self, bus: &Bus, sides: &mut [Batch; 2]) -> Result {
        for (batch, pokes) in sides.iter_mut().zip([&self.before, &self.after]) {
            for poke in pokes.iter() {
                batch.append(poke.reg, poke.apply(|reg| bus.read(reg))?)?;
            }
        }
        Ok(())
    }

    /// Sends `batch` between `before` and `after`, in one transfer if the adapter allows.
    pub(crate) fn write(&self, bus: &Bus, batch: &Batch) -> Result {
        if self.is_empty() {
            bus.write_group(&[batch])
        } else {
            self.write_all(bus, [batch, &Batch::EMPTY, &Batch::EMPTY])
        }
    }

    /// Sends `batch` within this bracket, and both within `outer`.
    #[inline(never)] // Keeps its locals off the stack of a write without a hold.
    pub(crate) fn write_within(&self, bus: &Bus, outer: &Self, batch: &Batch) -> Result {
        self.resolve(bus, |[before, after]| {
            outer.write_all(bus, [before, batch, after])
        })
    }

    /// Sends several batches between `before` and `after`.
    pub(crate) fn write_all(&self, bus: &Bus, [first, second, third]: [&Batch; 3]) -> Result {
        self.resolve(bus, |[before, after]| {
            bus.write_group(&[before, first, second, third, after])
        })
    }
}
