// SPDX-License-Identifier: GPL-2.0

//! What a locked subdevice lends to its driver.

use super::{controls::Controls, source::SinkSlot, Source, State};
use crate::linux::{bindings, workarounds::receivers::Habits};
use core::{cell::Cell, mem};
use kernel::prelude::*;

/// What a driver may touch while its subdevice is locked.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// The controls.
    pub(crate) controls: Controls<'a>,
    /// The active state.
    pub(crate) active: State<'a>,
    pub(super) raw: *mut bindings::v4l2_subdev,
    pub(super) links: &'a Connections,
}

/// A subdevice's connections to others, guarded by its mutex.
pub(super) struct Connections {
    /// A receiver has bound the subdevice.
    pub(super) live: Cell<bool>,
    /// The device node, from its first `open()` for as long as `live` holds.
    pub(super) node: Cell<*mut bindings::video_device>,
    /// A device node that is being freed, or has been.
    pub(super) released: Cell<*mut bindings::video_device>,
    /// What is linked to each pad.
    pub(super) sources: KVec<SinkSlot>,
    /// The device link that makes the receiver suspend before the device, if the kernel allows one.
    pub(super) order: Cell<*mut bindings::device_link>,
    /// A bit for each pad that `s_stream` has started.
    pub(super) started: Cell<u64>,
    /// The habits of the receiver that has bound the subdevice, or did so last.
    pub(super) receiver: Cell<Habits>,
}

impl Connections {
    pub(super) fn unlink(&self, pad: u32) {
        self.sources.get(pad as usize).inspect(|slot| slot.clear());
    }
}

impl<'a> Context<'a> {
    /// Returns the subdevice that feeds sink pad `pad`, if one is bound.
    pub(crate) fn source(self, pad: u32) -> Option<Source<'a>> {
        // SAFETY: A context exists only while the mutex is held.
        unsafe { self.links.sources.get(pad as usize)?.get() }
    }

    /// Returns what the receiver needs.
    pub(crate) fn receiver(self) -> Habits {
        self.links.receiver.get()
    }

    /// Tells applications and the receiver that the signal has changed, come or gone.
    pub(crate) fn notify_source_change(self) {
        // SAFETY: An event is integers and unions of them.
        let mut event: bindings::v4l2_event = unsafe { mem::zeroed() };
        event.type_ = bindings::V4L2_EVENT_SOURCE_CHANGE;
        event.u.src_change.changes = bindings::V4L2_EVENT_SRC_CH_RESOLUTION;
        if self.links.live.get() {
            // SAFETY: The core calls `unregistered`, which waits for the mutex, before
            // it lets go of the receiver and of the node. A null node is allowed.
            unsafe {
                bindings::v4l2_event_queue(self.links.node.get(), &event);
                bindings::ctl_sen_v4l2_subdev_notify(self.raw, &mut event);
            }
        }
    }
}
