// SPDX-License-Identifier: GPL-2.0

//! A camera's power over its coax.

use crate::sen_core::Cause;
use kernel::{
    device::Device,
    prelude::*,
    regulator::{Disabled, Enabled, Regulator},
    time::{Delta, Instant, Monotonic},
};

/// How long a cut lasts, for the camera's capacitors to drain.
pub(super) const OFF_TIME: Delta = Delta::from_millis(100);

/// It is neither on nor off if the board cannot switch it.
pub(super) struct Supply {
    off: Option<Regulator<Disabled>>,
    on: Option<Regulator<Enabled>>,
    cut_at: Option<Instant<Monotonic>>,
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
            cut_at: None,
        })
    }

    /// Tells whether the camera has no power. Another user or the board may keep a supply on.
    pub(super) fn is_dead(&self) -> bool {
        self.off.as_ref().is_some_and(|off| !off.is_enabled())
    }

    /// Switches it on unless it has only just been cut, and tells whether it is on.
    pub(super) fn power(&mut self) -> bool {
        if self.is_dead() && self.cut_at.is_some_and(|at| at.elapsed() < OFF_TIME) {
            return false;
        }
        match self.off.take().map(Regulator::try_into_enabled) {
            Some(Ok(on)) => self.on = Some(on),
            Some(Err(failure)) => self.off = Some(failure.regulator),
            None => (),
        }
        self.off.is_none()
    }

    /// Lets go of it until a later [`Self::power`].
    pub(super) fn cut(&mut self) {
        match self.on.take().map(Regulator::try_into_disabled) {
            Some(Ok(off)) => (self.off, self.cut_at) = (Some(off), Some(Instant::now())),
            Some(Err(failure)) => self.on = Some(failure.regulator),
            None => (),
        }
    }
}
