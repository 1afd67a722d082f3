// SPDX-License-Identifier: GPL-2.0

//! The chip of a channel: a bare driver, or a raw sensor that wraps its driver.

use crate::{
    portable::supervisor::Frames,
    sen_core::{Bus, Driver, Resources},
};
use kernel::prelude::*;

/// The steps of a chip's life in which a raw sensor does more than call its driver.
pub(crate) trait Chip: Send + 'static {
    /// Returns the driver.
    fn driver(&mut self) -> &mut dyn Driver;

    /// Calls the driver for several transfers that no other write to the chip may come between.
    fn exclusive(&mut self, f: &mut dyn FnMut(&mut dyn Driver) -> Result) -> Result {
        f(self.driver())
    }

    /// Writes all that comes before the start of the output, whatever the registers hold.
    fn load(&mut self, _resources: &Resources) -> Result {
        Ok(())
    }

    /// Starts the output.
    fn start(&mut self, bus: &Bus) -> Result {
        self.driver().wakeup(bus)
    }

    /// Stops the output.
    fn stop(&mut self, bus: &Bus) -> Result {
        self.driver().sleep(bus)
    }

    /// Expects no more frames, whatever the chip does.
    fn abandon(&mut self) {}

    /// Prepares for a register write by the user, which may change anything.
    fn yield_to_user(&mut self) -> Result {
        Ok(())
    }

    /// Tells what is known of the frames of an output that runs.
    fn frames(&self) -> Frames {
        Frames::Unknown
    }
}

impl<D: Driver> Chip for D {
    fn driver(&mut self) -> &mut dyn Driver {
        self
    }
}
