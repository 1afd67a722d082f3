// SPDX-License-Identifier: GPL-2.0

//! The module's tracepoints, which `include/trace/events/ctl_sen.h` defines.

use super::{bindings, device::as_raw};
use kernel::{device::Device, prelude::*};

/// Returns as many of `bytes` as an event holds, each after its register's address.
fn writes(bytes: impl Iterator<Item = (u16, u8)>) -> bindings::ctl_sen_writes {
    let mut writes = bindings::ctl_sen_writes {
        count: 0,
        items: [0; _],
    };
    for (item, (address, byte)) in writes.items.iter_mut().zip(bytes) {
        *item = u32::from(address) << 8 | u32::from(byte);
        writes.count = writes.count.saturating_add(1);
    }
    writes
}

/// A new exposure or gain.
pub(crate) struct TracedSetting<I> {
    pub(crate) value: u32,
    /// The number of frames from the write until it takes effect.
    pub(crate) delay: u32,
    pub(crate) bytes: I,
}

/// Traces a frame start. Any context may call this.
pub(crate) fn vd(dev: &Device, frame: u32) {
    // SAFETY: The device is valid.
    unsafe { bindings::ctl_sen_trace_vd(as_raw(dev), frame) }
}

/// Traces a request to a running sensor for an exposure and a gain, which `changes` computes.
pub(crate) fn request<I: Iterator<Item = (u16, u8)>>(
    dev: &Device,
    changes: impl FnOnce() -> [TracedSetting<I>; 2],
) {
    // SAFETY: The call only tests a flag.
    if unsafe { bindings::ctl_sen_trace_request_enabled() } {
        let [exposure, gain] = changes().map(
            |TracedSetting {
                 value,
                 delay,
                 bytes,
             }| bindings::ctl_sen_change {
                value,
                delay,
                writes: writes(bytes),
            },
        );
        // SAFETY: The device is valid, and neither count exceeds its array.
        unsafe { bindings::ctl_sen_trace_request(as_raw(dev), &exposure, &gain) }
    }
}

/// Traces the end of a batch's transfer, whose frame and bytes `details` computes.
pub(crate) fn batch<I: Iterator<Item = (u16, u8)>>(
    dev: &Device,
    result: Result,
    details: impl FnOnce() -> (u32, I),
) {
    // SAFETY: The call only tests a flag.
    if unsafe { bindings::ctl_sen_trace_batch_enabled() } {
        let ((frame, bytes), error) = (details(), result.map_or_else(Error::to_errno, |()| 0));
        // SAFETY: The device is valid, and the count does not exceed its array.
        unsafe { bindings::ctl_sen_trace_batch(as_raw(dev), frame, &writes(bytes), error) }
    }
}
