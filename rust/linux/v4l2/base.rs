// SPDX-License-Identifier: GPL-2.0

//! The part of a subdevice that does not depend on its driver, and so is compiled only once.

use super::{
    context::{Connections, Context},
    controls::{Change, Controls, CtrlHandler},
    source::SinkSlot,
    FrameSync, Pad, State,
};
use crate::linux::{
    bindings, device,
    workarounds::{notifier::Notifier, receivers::Habits, subdev},
};
use core::{cell::Cell, mem, ptr};
use kernel::{
    device::Device,
    new_mutex,
    prelude::*,
    sync::{
        aref::ARef,
        atomic::{Acquire, AtomicFlag},
        Arc, Mutex, SetOnce,
    },
    types::Opaque,
};

/// A subdevice's C objects, and its mutex, which is the control handler's.
///
/// # Invariants
///
/// `raw` is the first field, and points to `controls`, `pads` and `dev`. `links` is touched
/// only by a task that holds the mutex.
#[pin_data(PinnedDrop)]
#[repr(C)]
pub(crate) struct Base {
    #[pin]
    raw: Opaque<bindings::v4l2_subdev>,
    /// Held around each ioctl on the node, and while the subdevice is unregistered.
    #[pin]
    pub(super) ioctls: Mutex<()>,
    controls: CtrlHandler,
    pub(super) pads: KVec<Opaque<bindings::media_pad>>,
    kinds: KVec<Pad>,
    /// The async notifier, which the registration sets if the subdevice has sources.
    pub(super) notifier: SetOnce<Pin<KBox<Notifier>>>,
    frame_sync: Option<Arc<FrameSync>>,
    links: Connections,
    /// The [`Registration`](super::Registration) has not been dropped yet.
    pub(super) owned: AtomicFlag,
    dev: ARef<Device>,
}

// SAFETY: The C objects are not tied to a task.
unsafe impl Send for Base {}
// SAFETY: The mutex gives the C objects to one task at a time.
unsafe impl Sync for Base {}

impl Base {
    /// Creates a subdevice whose C part is all zeros.
    pub(super) fn new(
        dev: ARef<Device>,
        controls: CtrlHandler,
        listed: &mut dyn Iterator<Item = Pad>,
        frame_sync: Option<Arc<FrameSync>>,
    ) -> Result<impl PinInit<Self>> {
        let (mut pads, mut kinds, mut sources) = (KVec::new(), KVec::new(), KVec::new());
        for kind in listed {
            // SAFETY: A pad is integers and pointers, which the core fills in.
            let mut raw: bindings::media_pad = unsafe { mem::zeroed() };
            raw.flags = match kind {
                Pad::Sink(_) | Pad::Internal => bindings::MEDIA_PAD_FL_SINK,
                Pad::Source(_) => bindings::MEDIA_PAD_FL_SOURCE,
            } as c_ulong;
            pads.push(Opaque::new(raw), GFP_KERNEL)?;
            kinds.push(kind, GFP_KERNEL)?;
            sources.push(SinkSlot::new(), GFP_KERNEL)?;
        }
        // Pads are bits of a mask, here and in the core.
        if !(1..=64).contains(&pads.len()) {
            return Err(EINVAL);
        }
        let links = Connections {
            live: Cell::new(false),
            node: Cell::new(ptr::null_mut()),
            released: Cell::new(ptr::null_mut()),
            sources,
            order: Cell::new(ptr::null_mut()),
            started: Cell::new(0),
            receiver: Cell::new(Habits::STANDARD),
        };
        Ok(pin_init!(Self {
            raw <- Opaque::zeroed(),
            ioctls <- new_mutex!(()),
            controls,
            pads,
            kinds,
            notifier: SetOnce::new(),
            frame_sync,
            links,
            owned: AtomicFlag::new(true),
            dev,
        }))
    }

    /// # Safety
    ///
    /// `raw` must be the C part of a `Base` that lives during `'a`.
    pub(super) unsafe fn from_raw<'a>(raw: *mut bindings::v4l2_subdev) -> &'a Self {
        // SAFETY: `raw` is the first field of a `repr(C)` structure.
        unsafe { &*raw.cast() }
    }

    /// Returns the address by which other drivers know the subdevice.
    pub(in crate::linux) fn address(&self) -> usize {
        self.raw.get().addr()
    }

    pub(super) fn as_raw(&self) -> *mut bindings::v4l2_subdev {
        self.raw.get()
    }

    pub(super) fn pad_of_port(&self, port: u32) -> Option<usize> {
        (self.kinds.iter())
            .position(|kind| matches!(kind, Pad::Sink(own) | Pad::Source(own) if *own == port))
    }

    pub(super) fn device(&self) -> &Device {
        &self.dev
    }

    pub(super) fn notifier(&self) -> Option<&Notifier> {
        self.notifier.as_ref().map(|notifier| &**notifier)
    }

    pub(super) fn frame_sync(&self) -> Option<&FrameSync> {
        self.frame_sync.as_deref()
    }

    /// Has the receiver wait for the source of sink pad `pad`.
    ///
    /// No call is needed for an I2C device that is probed after the subdevice is created.
    pub(crate) fn expect_source(&self, pad: u32) -> Result {
        self.notifier().ok_or(EINVAL)?.expect(pad)
    }

    pub(super) fn has_sinks(&self) -> bool {
        self.kinds.iter().any(|kind| matches!(kind, Pad::Sink(_)))
    }

    pub(super) fn has_routes(&self) -> bool {
        self.source_pads().count() < self.kinds.len()
    }

    pub(super) fn source_pads(&self) -> impl Iterator<Item = u32> + Clone + '_ {
        let pads = (0..=u32::MAX).zip(&self.kinds);
        pads.filter_map(|(pad, kind)| matches!(kind, Pad::Source(_)).then_some(pad))
    }

    /// Returns the source pads meant by a call that names no pad, such as `s_stream`.
    ///
    /// They are the pads in a running pipeline, or else those that are wired to an enabled device.
    /// The links would tell too, but only under a lock that the caller may hold.
    pub(super) fn outputs_in_use(&self) -> impl Iterator<Item = u32> + '_ {
        let rank = |&pad: &u32| {
            let running = self.pads.get(pad as usize).is_some_and(|raw| {
                // SAFETY: The pad is ours, and belongs to its entity.
                unsafe { bindings::ctl_sen_media_pad_is_streaming(raw.get()) }
            });
            let wired = match (self.dev.fwnode(), self.kinds.get(pad as usize)) {
                (Some(node), Some(Pad::Source(port))) => device::endpoint(node, *port),
                _ => None,
            };
            (
                running,
                wired.is_some_and(|own| device::remote(&own).is_some()),
            )
        };
        let best = self.source_pads().map(|pad| rank(&pad)).max();
        self.source_pads()
            .filter(move |pad| Some(rank(pad)) == best)
    }

    /// Returns `pad` if it is a source pad, and else the source pad in use that it leads to.
    pub(super) fn output_for(&self, state: State<'_>, pad: u32) -> Result<u32> {
        if self.source_pads().any(|own| own == pad) {
            return Ok(pad);
        }
        let routes = state.routes()?;
        let routed = |&output: &u32| {
            (routes.iter()).any(|route| (route.sink.0, route.source.0) == (pad, output))
        };
        let first = self.outputs_in_use().next();
        self.outputs_in_use().find(routed).or(first).ok_or(EINVAL)
    }

    /// Locks the subdevice and calls `f`, whether or not the device is bound.
    pub(super) fn with_links<R>(&self, f: impl FnOnce(&Connections) -> R) -> R {
        let _guard = self.controls.mutex().lock();
        f(&self.links)
    }

    pub(super) fn handler(&self) -> &CtrlHandler {
        &self.controls
    }

    /// Returns the mutex for the `lock` of the node's `video_device`.
    pub(super) fn ioctl_mutex(&self) -> *mut bindings::mutex {
        // A `Mutex<()>` has the layout of a C mutex: see `Lock::from_raw`.
        ptr::from_ref(&self.ioctls).cast_mut().cast()
    }

    /// Returns what a driver may use while it is called.
    ///
    /// # Safety
    ///
    /// The current task must hold the mutex for as long as the result lives.
    pub(super) unsafe fn context<'a>(
        &'a self,
        change: Option<&'a Change<'a>>,
    ) -> Result<Context<'a>> {
        // SAFETY: The mutex is held, and it is also the lock of the active state.
        unsafe {
            Ok(Context {
                controls: Controls::new(&self.controls, change),
                active: State::from_raw(bindings::ctl_sen_subdev_active_state(self.raw.get()))?,
                raw: self.raw.get(),
                links: &self.links,
            })
        }
    }

    /// Tells whether the registration or a file on the node still needs the C objects.
    pub(super) fn in_use(&self) -> bool {
        // SAFETY: The subdevice is valid.
        self.owned.load(Acquire) || unsafe { subdev::has_node(self.as_raw()) }
    }
}

#[pinned_drop]
impl PinnedDrop for Base {
    fn drop(self: Pin<&mut Self>) {
        // SAFETY: The `Keeper` has let go, so C has finished with the subdevice. A subdevice that
        // is still all zeros is fine too.
        unsafe { bindings::v4l2_subdev_cleanup(self.raw.get()) };
    }
}
