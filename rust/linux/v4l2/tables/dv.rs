// SPDX-License-Identifier: GPL-2.0

//! The operations of a digital video receiver.

use super::TablesFor;
use crate::linux::{
    bindings::{self, v4l2_dv_timings, v4l2_subdev},
    v4l2::{
        dv::{Signal, Timings},
        Ops,
    },
};
use core::ptr;
use kernel::{error::to_result, prelude::*};

impl<T: Ops> TablesFor<T> {
    pub(super) unsafe extern "C" fn subscribe_event(
        sd: *mut v4l2_subdev,
        file: *mut bindings::v4l2_fh,
        arg: *mut bindings::v4l2_event_subscription,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            match (*arg).type_ {
                bindings::V4L2_EVENT_SOURCE_CHANGE => {
                    bindings::v4l2_src_change_event_subdev_subscribe(sd, file, arg)
                }
                _ => bindings::v4l2_ctrl_subdev_subscribe_event(sd, file, arg),
            }
        }
    }

    pub(super) unsafe extern "C" fn g_input_status(
        sd: *mut v4l2_subdev,
        status: *mut u32,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            Self::unlocked(sd, |data, cx| {
                *status = match data.query_timings(cx)? {
                    Signal::Absent => bindings::V4L2_IN_ST_NO_SIGNAL,
                    Signal::Unstable | Signal::Unsupported(_) => bindings::V4L2_IN_ST_NO_SYNC,
                    Signal::Good(_) => 0,
                };
                Ok(())
            })
        }
    }

    pub(super) unsafe extern "C" fn query_dv_timings(
        sd: *mut v4l2_subdev,
        _pad: c_uint,
        arg: *mut v4l2_dv_timings,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            arg.write_bytes(0, 1);
            Self::unlocked(sd, |data, cx| {
                let (timings, result) = match data.query_timings(cx)? {
                    Signal::Absent => return Err(ENOLINK),
                    Signal::Unstable => return Err(ENOLCK),
                    Signal::Unsupported(timings) => (timings, Err(ERANGE)),
                    Signal::Good(timings) => (timings, Ok(())),
                };
                *arg = timings.to_raw();
                result
            })
        }
    }

    pub(super) unsafe extern "C" fn g_dv_timings(
        sd: *mut v4l2_subdev,
        _pad: c_uint,
        arg: *mut v4l2_dv_timings,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe { Self::unlocked(sd, |data, _| data.timings().map(|now| *arg = now.to_raw())) }
    }

    pub(super) unsafe extern "C" fn s_dv_timings(
        sd: *mut v4l2_subdev,
        _pad: c_uint,
        arg: *mut v4l2_dv_timings,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            Self::unlocked(sd, |data, cx| {
                let timings = Timings::from_raw(&*arg);
                if (*arg).type_ != bindings::V4L2_DV_BT_656_1120 {
                    return Err(EINVAL);
                } else if !data.timing_limits()?.allow(timings) {
                    return Err(ERANGE);
                }
                data.set_timings(cx, timings)?;
                data.timings().map(|now| *arg = now.to_raw())
            })
        }
    }

    pub(super) unsafe extern "C" fn enum_dv_timings(
        sd: *mut v4l2_subdev,
        arg: *mut bindings::v4l2_enum_dv_timings,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`. The check function is optional.
        unsafe {
            Self::unlocked(sd, |data, _| {
                let limits = data.timing_limits()?.to_raw();
                to_result(bindings::v4l2_enum_dv_timings_cap(
                    arg,
                    &limits,
                    None,
                    ptr::null_mut(),
                ))
            })
        }
    }

    pub(super) unsafe extern "C" fn dv_timings_cap(
        sd: *mut v4l2_subdev,
        arg: *mut bindings::v4l2_dv_timings_cap,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe {
            Self::unlocked(sd, |data, _| {
                let pad = (*arg).pad;
                *arg = data.timing_limits()?.to_raw();
                (*arg).pad = pad;
                Ok(())
            })
        }
    }
}
