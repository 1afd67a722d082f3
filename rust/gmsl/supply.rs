// SPDX-License-Identifier: GPL-2.0

//! A camera's power over its coax.

use crate::sen_core::Cause;
use kernel::{
    device::Device,
    prelude::*,
    regulator::{Disabled, Enabled, Regulator},
};

/// A camera's regulator. `off` and `on` are both `None` if the board cannot switch the supply.
pub(super) struct Supply {
    off: Option<Regulator<Disabled>>,
    on: Option<Regulator<Enabled>>,
}

impl Supply {
    pub(super) fn new(dev: &Device, name: Option<&CStr>) -> Result<Self> {
        let get = |name: &CStr| {
            Regulator::<Disabled>::get(dev, name).map_err(|error| {
                Cause::DeviceTree.fail(dev, error, fmt!("cannot get {name}-supply"))
            })
        };
        Ok(Self {
            off: name.map(get).transpose()?,
            on: None,
        })
    }

    /// Tells whether the camera has no power. Another user or the board may keep a supply on.
    pub(super) fn is_dead(&self) -> bool {
        self.off.as_ref().is_some_and(|off| !off.is_enabled())
    }

    /// Enables the supply, and tells whether it is on.
    pub(super) fn power(&mut self) -> bool {
        match self.off.take().map(Regulator::try_into_enabled) {
            Some(Ok(on)) => self.on = Some(on),
            Some(Err(failure)) => self.off = Some(failure.regulator),
            None => (),
        }
        self.off.is_none()
    }

    /// Drops this driver's enable of the supply until a later [`Self::power`].
    pub(super) fn release(&mut self) {
        match self.on.take().map(Regulator::try_into_disabled) {
            Some(Ok(off)) => self.off = Some(off),
            Some(Err(failure)) => self.on = Some(failure.regulator),
            None => (),
        }
    }

    /// Switches the supply off if that takes the camera's power away, and tells whether it has.
    pub(super) fn cut(&mut self) -> bool {
        self.release();
        self.is_dead() || !self.power()
    }
}
