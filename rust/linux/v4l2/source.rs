// SPDX-License-Identifier: GPL-2.0

//! The subdevices that feed a subdevice of ours, whoever drives them.

use super::{Format, FrameEntry, Interval};
use crate::linux::bindings;
use core::{cell::Cell, marker::PhantomData, mem, ptr::NonNull};
use kernel::{device::Device, error::to_result, prelude::*, sync::aref::ARef};

/// What is linked to one sink pad.
///
/// # Invariants
///
/// A subdevice in here is bound to the notifier of the sink pad's subdevice, and the number is one
/// of its source pads. The mutex of the sink pad's subdevice guards the slot.
pub(super) struct SinkSlot(Cell<Option<(NonNull<bindings::v4l2_subdev>, u32)>>);

impl SinkSlot {
    pub(super) fn new() -> Self {
        Self(Cell::new(None))
    }

    /// # Safety
    ///
    /// `pad` must be a source pad of `source`, which must stay bound until [`Self::clear`].
    pub(super) unsafe fn set(&self, source: *mut bindings::v4l2_subdev, pad: u32) {
        self.0.set(NonNull::new(source).map(|source| (source, pad)));
    }

    pub(super) fn clear(&self) {
        self.0.set(None);
    }

    /// # Safety
    ///
    /// The mutex of the sink pad's subdevice must be held while the result lives.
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
    /// Returns the subdevice's device, if it has one.
    pub(crate) fn device(self) -> Option<ARef<Device>> {
        // SAFETY: The subdevice is registered, and so its device is null or has references.
        unsafe { NonNull::new((*self.raw).dev).map(|dev| Device::get_device(dev.as_ptr())) }
    }

    /// Returns the active format of a stream.
    pub(crate) fn format(self, stream: u32) -> Result<Format> {
        // SAFETY: The argument is integers.
        let mut arg: bindings::v4l2_subdev_format = unsafe { mem::zeroed() };
        arg.which = bindings::ctl_sen_V4L2_SUBDEV_FORMAT_ACTIVE;
        (arg.pad, arg.stream) = (self.pad, stream);
        // SAFETY: The subdevice is registered.
        to_result(unsafe { bindings::ctl_sen_call_get_fmt(self.raw, &mut arg) })?;
        Ok(Format::from_raw(&arg.format))
    }

    /// Returns the frame interval, if the driver has one.
    pub(crate) fn interval(self) -> Option<Interval> {
        // SAFETY: The argument is integers.
        let mut arg: bindings::v4l2_subdev_frame_interval = unsafe { mem::zeroed() };
        arg.which = bindings::ctl_sen_V4L2_SUBDEV_FORMAT_ACTIVE;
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
        // SAFETY: The subdevice is registered, and has that pad.
        // The factors of zero rule out a guess from the pixel rate.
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
        unsafe { switch_streams(self.raw, self.pad, streams, true) }
    }

    /// Stops the streams of the mask `streams`.
    pub(crate) fn disable(self, streams: u64) -> Result {
        // SAFETY: The subdevice is registered.
        unsafe { switch_streams(self.raw, self.pad, streams, false) }
    }
}

/// Starts or stops streams through the core.
///
/// # Safety
///
/// The subdevice must be valid.
pub(super) unsafe fn switch_streams(
    subdev: *mut bindings::v4l2_subdev,
    pad: u32,
    streams: u64,
    on: bool,
) -> Result {
    // SAFETY: The caller guarantees that the subdevice is valid. Both calls follow `mdev`
    // unchecked, and a receiver that is being unbound may take its graph down before it unbinds its
    // sources.
    to_result(unsafe {
        match on {
            _ if (*subdev).entity.graph_obj.mdev.is_null() => return Err(ENODEV),
            true => bindings::v4l2_subdev_enable_streams(subdev, pad, streams),
            false => bindings::v4l2_subdev_disable_streams(subdev, pad, streams),
        }
    })
}
