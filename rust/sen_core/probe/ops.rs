// SPDX-License-Identifier: GPL-2.0

//! What the core needs of a chip's V4L2 side, and the ways into it from elsewhere.

use crate::{
    linux::{
        pm,
        v4l2::{self, Context, Subdev},
        worker::Job,
    },
    sen_core::{channel::Outcome, Driver, Resources, Target},
};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
    time::Delta,
};

/// The V4L2 side of a kind of chip.
pub(crate) trait SubdevOps: v4l2::Ops {
    /// What `/proc/ctl_sen/drivers` calls such a chip.
    const KIND: &'static str = "sensor";

    /// The chip's driver, or `dyn Driver` for a front that serves any.
    type Driver: Driver + ?Sized;

    /// What calls into the subdevice from outside. It is dropped before the subdevice.
    type Helpers: Send;

    /// Opens a channel for the chip, and builds on that.
    fn new(dev: &Device<Bound>, driver: KBox<Self::Driver>, resources: Resources) -> Result<Self>;

    /// Returns the channel.
    fn target(&mut self) -> Target<'_>;

    /// Makes the controls and the active formats show the channel's state.
    fn publish(&self, cx: Context<'_>) -> Result;

    /// Starts the helpers, just before the subdevice is registered.
    fn attach(subdev: Arc<Subdev<Self>>) -> Result<Self::Helpers>;

    /// The system is going to sleep, and the chip is about to lose its registers.
    ///
    /// Until [`Self::resume`], a receiver may still stop and start its streams.
    fn suspend(&mut self) {
        self.target().channel().suspend();
    }

    /// The chip has the power again that it had.
    fn resume(&mut self) {
        self.target().channel().resume();
    }
}

/// The way to a channel from outside V4L2.
pub(crate) trait Port: Send + Sync {
    /// Locks the channel and calls `f`. What that changes shows in V4L2.
    fn with(&self, f: &mut dyn FnMut(Target<'_>) -> Outcome) -> Outcome;
}

impl<F: SubdevOps> Port for Subdev<F> {
    fn with(&self, f: &mut dyn FnMut(Target<'_>) -> Outcome) -> Outcome {
        self.lock(|ops, cx| {
            let outcome = f(ops.target());
            ops.publish(cx).map(|()| outcome)
        })?
    }
}

impl<F: SubdevOps> pm::Sleeper for Subdev<F> {
    fn suspend(&self) {
        // This fails only if the device is unbound, and then there is nothing to do.
        let _ = self.lock(|ops, _| {
            ops.suspend();
            Ok(())
        });
    }

    fn resume(&self) {
        let _ = self.lock(|ops, _| {
            ops.resume();
            Ok(())
        });
    }
}

/// The supervision of a chip that is in use.
pub(super) struct Supervision<F>(pub(super) Arc<Subdev<F>>);

impl<F: SubdevOps> Job for Supervision<F> {
    fn run(&mut self) -> Option<Delta> {
        (self.0.lock(|ops, _| Ok(ops.target().channel().supervise()))).ok()?
    }
}
