// SPDX-License-Identifier: GPL-2.0

//! What the core needs of a chip's V4L2 side, and the ways into it from elsewhere.

use crate::{
    linux::{
        pm,
        v4l2::{self, Context, Subdev},
        worker::Job,
    },
    sen_core::{
        channel::{Channel, Outcome},
        Driver,
    },
};
use kernel::{prelude::*, sync::Arc};

/// The V4L2 side of a kind of chip.
pub(crate) trait Front: v4l2::Ops {
    /// What `/proc/ctl_sen/drivers` calls such a chip.
    const KIND: &'static str = "sensor";

    /// The chip's driver, or `dyn Driver` for a front that serves any.
    type Chip: Driver + ?Sized;

    /// What calls into the subdevice from outside. It is dropped before the subdevice.
    type Helpers: Send;

    /// Builds on an open channel.
    fn new(channel: KBox<Channel<Self::Chip>>) -> Result<Self>;

    /// Returns the channel.
    fn channel(&mut self) -> &mut Channel;

    /// Makes the controls and the active formats show the channel's state.
    fn publish(&self, cx: Context<'_>) -> Result;

    /// Starts the helpers, just before the subdevice is registered.
    fn attach(subdev: Arc<Subdev<Self>>) -> Result<Self::Helpers>;

    /// The system is going to sleep, and the chip is about to lose its registers.
    ///
    /// Until [`Self::resume`], a receiver may still stop and start its streams.
    fn suspend(&mut self) {
        self.channel().suspend();
    }

    /// The chip has the power again that it had.
    fn resume(&mut self) {
        self.channel().resume();
    }
}

/// The way to a channel from outside V4L2.
pub(crate) trait Port: Send + Sync {
    /// Locks the channel and calls `f`. What that changes shows in V4L2.
    fn with(&self, f: &mut dyn FnMut(&mut Channel) -> Outcome) -> Outcome;
}

impl<F: Front> Port for Subdev<F> {
    fn with(&self, f: &mut dyn FnMut(&mut Channel) -> Outcome) -> Outcome {
        self.lock(|front, cx| {
            let outcome = f(front.channel());
            front.publish(cx).map(|()| outcome)
        })?
    }
}

impl<F: Front> pm::Sleeper for Subdev<F> {
    fn suspend(&self) {
        // This fails only if the device is unbound, and then there is nothing to do.
        let _ = self.lock(|front, _| {
            front.suspend();
            Ok(())
        });
    }

    fn resume(&self) {
        let _ = self.lock(|front, _| {
            front.resume();
            Ok(())
        });
    }
}

/// Keeps an eye on the chip while it is in use.
impl<F: Front> Job for Subdev<F> {
    fn run(&self) -> Option<u32> {
        self.lock(|front, _| Ok(front.channel().look())).ok()?
    }
}
