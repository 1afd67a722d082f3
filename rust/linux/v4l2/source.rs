// SPDX-License-Identifier: GPL-2.0

//! The subdevices that feed a subdevice of ours, whoever drives them.

use super::{Format, FrameEntry, Interval, Ops, Subdev};
use crate::linux::{bindings, device};
use core::{cell::Cell, marker::PhantomData, mem, ptr::NonNull};
use kernel::{
    device::property::FwNode,
    error::{from_err_ptr, from_result, to_result},
    prelude::*,
    sync::Arc,
    types::Opaque,
};

/// What is linked to one sink pad.
///
/// # Invariants
///
/// A subdevice in here is bound to the pad owner's [`Notifier`], and the number is one
/// of its source pads. The owner's mutex guards the slot.
pub(super) struct Slot(Cell<Option<(NonNull<bindings::v4l2_subdev>, u32)>>);

impl Slot {
    pub(super) fn new() -> Self {
        Self(Cell::new(None))
    }

    /// # Safety
    ///
    /// The owner's mutex must be held while the result lives.
    pub(super) unsafe fn get(&self) -> Option<Source<'_>> {
        // INVARIANT: Unbinding empties the slot first, for which it needs the mutex.
        self.0.get().map(|(raw, pad)| Source {
            raw: raw.as_ptr(),
            pad,
            _bound: PhantomData,
        })
    }
}

/// A source pad of another subdevice.
///
/// # Invariants
///
/// The subdevice stays registered during `'a`, and `pad` is one of its source pads.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    raw: *mut bindings::v4l2_subdev,
    pad: u32,
    _bound: PhantomData<&'a ()>,
}

impl Source<'_> {
    /// Returns the active format of a stream.
    pub(crate) fn format(self, stream: u32) -> Result<Format> {
        // SAFETY: The argument is integers.
        let mut arg: bindings::v4l2_subdev_format = unsafe { mem::zeroed() };
        arg.which = bindings::v4l2_subdev_format_whence_V4L2_SUBDEV_FORMAT_ACTIVE;
        (arg.pad, arg.stream) = (self.pad, stream);
        // SAFETY: The subdevice is registered.
        to_result(unsafe { bindings::ctl_sen_call_get_fmt(self.raw, &mut arg) })?;
        Ok(Format::from_raw(&arg.format))
    }

    /// Returns the frame interval, if the driver has one.
    pub(crate) fn interval(self) -> Option<Interval> {
        // SAFETY: The argument is integers.
        let mut arg: bindings::v4l2_subdev_frame_interval = unsafe { mem::zeroed() };
        arg.which = bindings::v4l2_subdev_format_whence_V4L2_SUBDEV_FORMAT_ACTIVE;
        arg.pad = self.pad;
        // SAFETY: The subdevice is registered.
        let status = unsafe { bindings::ctl_sen_call_get_frame_interval(self.raw, &mut arg) };
        let interval = Interval::from_raw(arg.interval);
        (status == 0 && interval.numerator > 0 && interval.denominator > 0).then_some(interval)
    }

    /// Returns what the frame descriptor says about a stream, if there is one.
    pub(crate) fn frame_entry(self, stream: u32) -> Option<FrameEntry> {
        // SAFETY: The descriptor is integers.
        let mut desc: bindings::v4l2_mbus_frame_desc = unsafe { mem::zeroed() };
        // SAFETY: The subdevice is registered, and has that pad.
        to_result(unsafe { bindings::ctl_sen_call_get_frame_desc(self.raw, self.pad, &mut desc) })
            .ok()?;
        let is_csi2 =
            desc.type_ == bindings::v4l2_mbus_frame_desc_type_V4L2_MBUS_FRAME_DESC_TYPE_CSI2;
        let mut entries = desc.entry.iter().take(desc.num_entries.into());
        let entry = entries.find(|entry| is_csi2 && entry.stream == stream)?;
        // SAFETY: The union has one member.
        let csi2 = unsafe { entry.bus.csi2 };
        Some(FrameEntry {
            stream,
            code: entry.pixelcode,
            virtual_channel: csi2.vc,
            data_type: csi2.dt,
        })
    }

    /// Returns the link frequency in hertz, if the driver states it.
    pub(crate) fn link_frequency(self) -> Option<u64> {
        // SAFETY: The subdevice is registered, and has that pad. Zero factors rule out
        // a guess from the pixel rate.
        let hz = unsafe {
            bindings::v4l2_get_link_freq((*self.raw).entity.pads.add(self.pad as usize), 0, 0)
        };
        hz.try_into().ok()
    }

    /// Returns the value of an integer control, if the driver has it.
    pub(crate) fn control(self, id: u32) -> Option<u64> {
        // SAFETY: A registered subdevice keeps its controls, and the look-up accepts a
        // null handler. Each getter is used for the type that it requires.
        let value = unsafe {
            let control = NonNull::new(bindings::v4l2_ctrl_find((*self.raw).ctrl_handler, id))?;
            match (*control.as_ptr()).type_ {
                bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_INTEGER => {
                    bindings::v4l2_ctrl_g_ctrl(control.as_ptr()).into()
                }
                bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_INTEGER64 => {
                    bindings::v4l2_ctrl_g_ctrl_int64(control.as_ptr())
                }
                _ => return None,
            }
        };
        value.try_into().ok()
    }

    /// Starts the streams of the mask `streams`.
    pub(crate) fn enable(self, streams: u64) -> Result {
        // SAFETY: The subdevice is registered.
        to_result(unsafe { bindings::v4l2_subdev_enable_streams(self.raw, self.pad, streams) })
    }

    /// Stops them.
    pub(crate) fn disable(self, streams: u64) -> Result {
        // SAFETY: The subdevice is registered.
        to_result(unsafe { bindings::v4l2_subdev_disable_streams(self.raw, self.pad, streams) })
    }
}

/// A source that a [`Notifier`] waits for, as the V4L2 core allocates it.
#[repr(C)]
struct Connection {
    raw: bindings::v4l2_async_connection,
    sink_pad: u32,
}

#[repr(C)]
struct Shared<T> {
    raw: Opaque<bindings::v4l2_async_notifier>,
    subdev: Arc<Subdev<T>>,
}

/// Links sources to the sink pads of a subdevice as they appear, and unlinks them as they go.
///
/// It has to be created before the subdevice is registered.
///
/// # Invariants
///
/// The C notifier is registered, and each of its connections is a [`Connection`].
pub(crate) struct Notifier<T>(Pin<KBox<Shared<T>>>);

// SAFETY: The V4L2 core locks the notifier, and the subdevice may be shared.
unsafe impl<T: Send> Send for Notifier<T> {}
// SAFETY: As above.
unsafe impl<T: Send> Sync for Notifier<T> {}

impl<T: Ops> Notifier<T> {
    const OPS: bindings::v4l2_async_notifier_operations =
        bindings::v4l2_async_notifier_operations {
            bound: Some(Self::bound),
            unbind: Some(Self::unbind),
            complete: None,
            destroy: None,
        };

    /// Creates a notifier that waits for nothing yet.
    pub(crate) fn new(subdev: Arc<Subdev<T>>) -> Result<Self> {
        let raw = Opaque::zeroed();
        let shared = KBox::pin(Shared { raw, subdev }, GFP_KERNEL)?;
        // SAFETY: The notifier is pinned, and holds its subdevice. One without
        // connections needs no cleaning after a failure.
        unsafe {
            bindings::v4l2_async_subdev_nf_init(shared.raw.get(), shared.subdev.as_raw());
            (*shared.raw.get()).ops = &Self::OPS;
            to_result(bindings::v4l2_async_nf_register(shared.raw.get()))?;
        }
        Ok(Self(shared))
    }

    /// Waits for the subdevice with `endpoint`, to link it to `sink_pad`.
    ///
    /// A receiver's graph is incomplete while any source is awaited, so add one only
    /// when it is known to be there. Once the owner is bound, the source must register
    /// after this returns.
    pub(crate) fn expect(&self, endpoint: &FwNode, sink_pad: u32) -> Result {
        let size = size_of::<Connection>() as c_uint;
        // SAFETY: The notifier and the node are valid. INVARIANT: The core allocates
        // `size` zeroed bytes, and frees them only when the notifier is cleaned up.
        unsafe {
            let raw = bindings::__v4l2_async_nf_add_fwnode(
                self.0.raw.get(),
                device::raw_node(endpoint),
                size,
            );
            (*from_err_ptr(raw)?.cast::<Connection>()).sink_pad = sink_pad;
        }
        Ok(())
    }

    /// # Safety
    ///
    /// The pointers must be the arguments of a running operation of a `Notifier<T>`.
    unsafe fn parts<'a>(
        notifier: *mut bindings::v4l2_async_notifier,
        connection: *mut bindings::v4l2_async_connection,
    ) -> (&'a Subdev<T>, u32) {
        // SAFETY: Each is the first field of its `repr(C)` wrapper.
        unsafe {
            (
                &(*notifier.cast::<Shared<T>>()).subdev,
                (*connection.cast::<Connection>()).sink_pad,
            )
        }
    }

    /// # Safety
    ///
    /// Only the V4L2 core may call this, for a `Notifier<T>`.
    unsafe extern "C" fn bound(
        notifier: *mut bindings::v4l2_async_notifier,
        source: *mut bindings::v4l2_subdev,
        connection: *mut bindings::v4l2_async_connection,
    ) -> c_int {
        // SAFETY: Both subdevices are registered with one receiver, and the core holds
        // its list lock, so they stay that way. The calls check the pads.
        from_result(|| unsafe {
            let (subdev, sink_pad) = Self::parts(notifier, connection);
            let (own, entity) = (subdev.as_raw(), &raw mut (*source).entity);
            let endpoint = (*connection).match_.__bindgen_anon_1.fwnode;
            let direction = bindings::MEDIA_PAD_FL_SOURCE as c_ulong;
            let pad = bindings::media_entity_get_fwnode_pad(entity, endpoint, direction);
            to_result(pad)?;
            let flags = bindings::MEDIA_LNK_FL_ENABLED | bindings::MEDIA_LNK_FL_IMMUTABLE;
            let (from, to) = (pad.try_into()?, sink_pad.try_into()?);
            to_result(bindings::media_create_pad_link(
                entity,
                from,
                &raw mut (*own).entity,
                to,
                flags,
            ))?;

            // A receiver that was complete before this source came may not look again.
            // Our own node is not freed before `release`, which takes the mutex.
            let read_only = subdev.with_links(|links| {
                let node = NonNull::new((*own).devnode)?.as_ptr();
                let bit = bindings::v4l2_video_device_flags_V4L2_FL_SUBDEV_RO_DEVNODE;
                (node != links.released.get()).then(|| (*node).flags & 1 << bit != 0)
            });
            if let Some(read_only) = read_only {
                to_result(bindings::__v4l2_device_register_subdev_nodes(
                    (*own).v4l2_dev,
                    read_only,
                ))?;
            }

            // INVARIANT: The source is bound from here until `unbind`.
            let link = NonNull::new(source).map(|source| (source, from.into()));
            subdev.with_links(|links| {
                links
                    .sources
                    .get(sink_pad as usize)
                    .map(|slot| slot.0.set(link))
            });
            // An unbound device has no use for the news.
            let _ = subdev.lock(|data, cx| {
                data.source_bound(cx, sink_pad);
                Ok(())
            });
            Ok(0)
        })
    }

    /// # Safety
    ///
    /// Only the V4L2 core may call this, for a `Notifier<T>`.
    unsafe extern "C" fn unbind(
        notifier: *mut bindings::v4l2_async_notifier,
        _source: *mut bindings::v4l2_subdev,
        connection: *mut bindings::v4l2_async_connection,
    ) {
        // SAFETY: These are the operation's arguments.
        let (subdev, sink_pad) = unsafe { Self::parts(notifier, connection) };
        let clear = |links: &super::subdev::Links| {
            if let Some(slot) = links.sources.get(sink_pad as usize) {
                slot.0.set(None);
            }
        };
        // Under one hold of the mutex, or the driver could start the source again between.
        let told = subdev.lock(|data, cx| {
            data.source_unbinding(cx, sink_pad);
            clear(cx.links);
            Ok(())
        });
        if told.is_err() {
            subdev.with_links(clear);
        }
    }
}

impl<T> Drop for Notifier<T> {
    fn drop(&mut self) {
        // SAFETY: The notifier is registered. Unregistering unbinds every source.
        unsafe {
            bindings::v4l2_async_nf_unregister(self.0.raw.get());
            bindings::v4l2_async_nf_cleanup(self.0.raw.get());
        }
    }
}
