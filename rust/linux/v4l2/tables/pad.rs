// SPDX-License-Identifier: GPL-2.0

//! The operations on formats, routes and streams.

use super::TablesFor;
use crate::linux::{
    bindings::{self, v4l2_subdev, v4l2_subdev_state},
    v4l2::{
        base::Base, code, source::switch_streams, Context, Format, FrameEntry, Interval, Ops, Rect,
        Route, SelectionTarget, Size, State, Subdev, Which,
    },
};
use kernel::{
    error::{from_result, to_result},
    prelude::*,
};

fn which(raw: u32) -> Which {
    match raw {
        bindings::ctl_sen_V4L2_SUBDEV_FORMAT_TRY => Which::Try,
        _ => Which::Active,
    }
}

/// Answers with the format of the stream that `arg` names.
fn report_format(
    cx: Context<'_>,
    state: State<'_>,
    arg: &mut bindings::v4l2_subdev_format,
) -> Result {
    arg.format = state.format(arg.pad, arg.stream)?.to_raw();
    arg.format.code = code::for_receiver(arg.format.code, cx.receiver());
    Ok(())
}

/// Starts the outputs that are in use, or stops those that this function has started.
fn switch_outputs(subdev: &Base, on: bool, streams_of: &dyn Fn(u32) -> Result<u64>) -> Result {
    let switch = |pad, on| {
        let streams = streams_of(pad)?;
        // SAFETY: The subdevice is alive, and its mutex is not held.
        match unsafe { switch_streams(subdev.as_raw(), pad, streams, on) } {
            Err(EALREADY) => Ok(()),
            result => result,
        }
    };
    let stop = |pads| {
        let started = subdev
            .source_pads()
            .filter(move |pad| pads & 1u64 << pad != 0);
        started
            .map(|pad| switch(pad, false))
            .fold(Ok(()), Result::and)
    };
    if !on {
        return stop(subdev.with_links(|links| links.started.take()));
    }
    let mut started = 0;
    for pad in subdev.outputs_in_use() {
        switch(pad, true).or_else(|error| stop(started).and(Err(error)))?;
        started |= 1 << pad;
    }
    subdev.with_links(|links| links.started.set(started));
    Ok(())
}

impl<T: Ops> TablesFor<T> {
    pub(super) unsafe extern "C" fn enum_mbus_code(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        arg: *mut bindings::v4l2_subdev_mbus_code_enum,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            let arg = &mut *arg;
            Self::stateful(sd, state, |data, cx, state| {
                let own = data.bus_code(state, (arg.pad, arg.stream), arg.index as usize);
                arg.code = code::for_receiver(own.ok_or(EINVAL)?, cx.receiver());
                Ok(())
            })
        }
    }

    pub(super) unsafe extern "C" fn enum_frame_size(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        arg: *mut bindings::v4l2_subdev_frame_size_enum,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            let arg = &mut *arg;
            Self::stateful(sd, state, |data, _, _| {
                let size = data.frame_size(code::from_other(arg.code), arg.index as usize);
                let Size { width, height } = size.ok_or(EINVAL)?;
                (arg.min_width, arg.max_width) = (width, width);
                (arg.min_height, arg.max_height) = (height, height);
                Ok(())
            })
        }
    }

    pub(super) unsafe extern "C" fn get_fmt(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        arg: *mut bindings::v4l2_subdev_format,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            Self::stateful(sd, state, |_, cx, state| {
                report_format(cx, state, &mut *arg)
            })
        }
    }

    pub(super) unsafe extern "C" fn set_fmt(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        arg: *mut bindings::v4l2_subdev_format,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            let arg = &mut *arg;
            Self::stateful(sd, state, |data, cx, state| {
                let wanted = Format::from_raw(&arg.format);
                data.set_format(cx, state, which(arg.which), (arg.pad, arg.stream), wanted)?;
                report_format(cx, state, arg)
            })
        }
    }

    pub(super) unsafe extern "C" fn get_selection(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        arg: *mut bindings::v4l2_subdev_selection,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            let arg = &mut *arg;
            Self::stateful(sd, state, |data, cx, state| {
                let target = SelectionTarget::from_raw(arg.target)?;
                let mut rect = data.selection(state, arg.pad, target)?;
                if cx.receiver().crops_to_bounds && target != SelectionTarget::NativeSize {
                    let Size { width, height } = state.format(arg.pad, arg.stream)?.size;
                    rect = Rect::new(0, 0, width, height);
                }
                arg.r = rect.to_raw();
                Ok(())
            })
        }
    }

    pub(super) unsafe extern "C" fn enum_frame_interval(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        arg: *mut bindings::v4l2_subdev_frame_interval_enum,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            let arg = &mut *arg;
            Self::stateful(sd, state, |data, cx, state| {
                let present = state.format(arg.pad, arg.stream)?;
                let format = Format {
                    code: code::from_other(arg.code),
                    size: Size::new(arg.width, arg.height),
                    ..present
                };
                let at = (arg.pad, arg.stream);
                let interval = data.nth_interval(cx, at, format, arg.index as usize)?;
                let mut sizes = (0..usize::MAX).map_while(|n| data.frame_size(format.code, n));
                if format != present && !sizes.any(|size| size == format.size) {
                    return Err(EINVAL);
                }
                arg.interval = interval.to_raw();
                Ok(())
            })
        }
    }

    pub(super) unsafe extern "C" fn get_frame_interval(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        arg: *mut bindings::v4l2_subdev_frame_interval,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            let arg = &mut *arg;
            Self::stateful(sd, state, |data, cx, _| {
                arg.interval = data.interval(cx, (arg.pad, arg.stream))?.to_raw();
                Ok(())
            })
        }
    }

    pub(super) unsafe extern "C" fn set_frame_interval(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        arg: *mut bindings::v4l2_subdev_frame_interval,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            let arg = &mut *arg;
            Self::stateful(sd, state, |data, cx, _| {
                let (at, wanted) = ((arg.pad, arg.stream), Interval::from_raw(arg.interval));
                arg.interval = data
                    .set_interval(cx, which(arg.which), at, wanted)?
                    .to_raw();
                Ok(())
            })
        }
    }

    pub(super) unsafe extern "C" fn set_routing(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        whence: bindings::v4l2_subdev_format_whence,
        routing: *mut bindings::v4l2_subdev_krouting,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            Self::stateful(sd, state, |data, cx, state| {
                let rule =
                    bindings::v4l2_subdev_routing_restriction_V4L2_SUBDEV_ROUTING_ONLY_1_TO_1;
                to_result(bindings::v4l2_subdev_routing_validate(sd, routing, rule))?;
                data.set_routing(cx, state, which(whence.0), &Route::list(&*routing)?)
            })
        }
    }

    pub(super) unsafe extern "C" fn get_frame_desc(
        sd: *mut v4l2_subdev,
        pad: c_uint,
        desc: *mut bindings::v4l2_mbus_frame_desc,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`. The core has zeroed the descriptor.
        let desc = unsafe { &mut *desc };
        desc.type_ = bindings::v4l2_mbus_frame_desc_type_V4L2_MBUS_FRAME_DESC_TYPE_CSI2;
        let mut add = |entry: FrameEntry, receiver| {
            let raw = (desc.entry.get_mut(usize::from(desc.num_entries))).ok_or(ENOSPC)?;
            raw.stream = entry.stream;
            raw.pixelcode = code::for_receiver(entry.code, receiver);
            raw.bus.csi2.vc = entry.virtual_channel;
            raw.bus.csi2.dt = entry.data_type;
            desc.num_entries = desc.num_entries.saturating_add(1);
            Ok(())
        };
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            Self::unlocked(sd, |data, cx| {
                data.frame_desc(cx, pad, &mut |entry| add(entry, cx.receiver()))
            })
        }
    }

    pub(super) unsafe extern "C" fn get_mbus_config(
        sd: *mut v4l2_subdev,
        pad: c_uint,
        config: *mut bindings::v4l2_mbus_config,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`. The core has zeroed the configuration.
        unsafe {
            let config = &mut *config;
            Self::unlocked(sd, |data, cx| {
                // The Raspberry Pi 5's receiver asks pad 0, whatever it is linked to.
                let pad = Subdev::<T>::from_raw(sd).output_for(cx.active, pad)?;
                let (endpoint, link_hz) = data.bus_config(pad)?;
                endpoint.describe(config, link_hz);
                Ok(())
            })
        }
    }

    /// Starts or stops every stream of the outputs that are in use.
    ///
    /// Some receivers call this on each subdevice of a chain, although the subdevice downstream has
    /// already started or stopped this one. That is no error.
    pub(super) unsafe extern "C" fn s_stream(sd: *mut v4l2_subdev, on: c_int) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        let subdev = unsafe { Subdev::<T>::from_raw(sd) };
        let streams_of = |pad| {
            subdev.lock(|_, cx| {
                if subdev.has_routes() {
                    cx.active.streams_of(pad)
                } else {
                    Ok(1)
                }
            })
        };
        from_result(|| switch_outputs(subdev, on != 0, &streams_of).map(|()| 0))
    }

    pub(super) unsafe extern "C" fn enable_streams(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        pad: u32,
        streams: u64,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            Self::stateful(sd, state, |data, cx, _| {
                data.enable_streams(cx, pad, streams)
            })
        }
    }

    pub(super) unsafe extern "C" fn disable_streams(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        pad: u32,
        streams: u64,
    ) -> c_int {
        // The only failure is that the device is unbound, and then it has stopped.
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            Self::stateful(sd, state, |data, cx, _| {
                data.disable_streams(cx, pad, streams);
                Ok(())
            })
        };
        0
    }
}
