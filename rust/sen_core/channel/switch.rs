// SPDX-License-Identifier: GPL-2.0

//! What runtime PM does to a channel's chip.

use crate::{
    linux::pm,
    sen_core::{Board, Bus, Power},
};
use kernel::{
    prelude::*,
    sync::{
        atomic::{AtomicFlag, Relaxed},
        Arc,
    },
};

/// Switches a chip, and resets it ahead of time if another driver has asked for its power.
///
/// A deserializer does that for all its cameras at once, just before it starts them in turn.
pub(super) struct Switch {
    power: Arc<Power>,
    bus: Bus,
    reset: fn(&Bus) -> Result,
    /// The chip has been identified, and the channel is not waiting for the power itself.
    may_reset: AtomicFlag,
    /// The chip has had that reset, and the channel has not used it since.
    is_reset: AtomicFlag,
}

impl Switch {
    pub(super) fn new(board: &Board, reset: fn(&Bus) -> Result) -> Result<Arc<Self>> {
        let this = Self {
            power: board.power.clone(),
            bus: board.bus.clone(),
            reset,
            may_reset: AtomicFlag::new(false),
            is_reset: AtomicFlag::new(false),
        };
        Ok(Arc::new(this, GFP_KERNEL)?)
    }

    /// Says that the chip is the driver's, and so may be written to.
    pub(super) fn trust(&self) {
        self.may_reset.store(true, Relaxed);
    }

    /// Takes a hold on the power, and tells whether the chip has been reset ahead of it.
    pub(super) fn hold(&self, pm: &pm::Runtime) -> Result<(pm::Active, bool)> {
        let may_reset = self.may_reset.xchg(false, Relaxed);
        let power = pm.get();
        self.may_reset.store(may_reset, Relaxed);
        Ok((power?, self.is_reset.xchg(false, Relaxed)))
    }

    /// Resets the chip now, for a mode that follows at once.
    pub(super) fn reset(&self) -> Result {
        self.is_reset.store(false, Relaxed);
        (self.reset)(&self.bus)
    }
}

impl pm::Switch for Switch {
    fn on(&self) -> Result {
        self.power.on()?;
        // After an error the stream's start tries again, and reports it.
        let is_reset = self.may_reset.load(Relaxed) && self.reset().is_ok();
        self.is_reset.store(is_reset, Relaxed);
        Ok(())
    }

    fn off(&self) {
        self.is_reset.store(false, Relaxed);
        self.power.off();
    }
}
