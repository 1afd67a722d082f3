// SPDX-License-Identifier: GPL-2.0

//! What the core needs of a chip's subdevice, and the entry points from outside V4L2.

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

    /// The chip's driver, or `dyn Driver` for a subdevice that serves any driver.
    type Driver: Driver + ?Sized;

    /// The threads and handlers that call into the subdevice. They are dropped before it.
    type Helpers: Send;

    /// Opens a channel for the chip, and creates the subdevice's state around it.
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

    /// The system has resumed, and the chip has the power that it had before the suspend.
    fn resume(&mut self) {
        self.target().channel().resume();
    }
}

/// Access to a channel from outside V4L2.
pub(crate) trait Port: Send + Sync {
    /// Locks the channel, calls `f`, and publishes any change to V4L2.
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

/// The work item's job that supervises a chip in use.
pub(super) struct Supervision<F>(pub(super) Arc<Subdev<F>>);

impl<F: SubdevOps> Job for Supervision<F> {
    fn run(&mut self) -> Option<Delta> {
        (self.0.lock(|ops, _| Ok(ops.target().channel().supervise()))).ok()?
    }
}
