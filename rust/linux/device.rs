// SPDX-License-Identifier: GPL-2.0

//! Additions to [`Device`].

use super::bindings;
use core::{fmt, ptr};
use kernel::{device::Device, prelude::*};

/// Returns the C device, which is valid for as long as `dev` is.
pub(super) fn as_raw(dev: &Device) -> *mut bindings::device {
    // `Device` is a transparent wrapper of an `Opaque<bindings::device>`.
    ptr::from_ref(dev).cast_mut().cast()
}

/// Logs why probing failed, or records why it is deferred, and returns `error`.
pub(crate) fn probe_error(dev: &Device, error: Error, why: fmt::Arguments<'_>) -> Error {
    // SAFETY: The device is valid, and `%pA` takes a pointer to `Arguments`.
    unsafe {
        bindings::dev_err_probe(
            as_raw(dev),
            error.to_errno(),
            c"%pA\n".as_char_ptr(),
            ptr::from_ref(&why).cast::<c_void>(),
        )
    };
    error
}

/// Returns N if the device tree has the alias `<stem>N` for `dev`.
pub(crate) fn alias_id(dev: &Device, stem: &CStr) -> Option<u32> {
    // SAFETY: The device is valid. Its node, which may be null, is only compared.
    let id = unsafe { bindings::of_alias_get_id((*as_raw(dev)).of_node, stem.as_char_ptr()) };
    id.try_into().ok()
}

/// Tells whether `path`, which may be an alias, names an enabled device-tree node.
pub(crate) fn node_is_enabled(path: &CStr) -> bool {
    // SAFETY: The look-up returns null or a counted reference, and the other two
    // calls accept either.
    unsafe {
        let node = bindings::of_find_node_opts_by_path(path.as_char_ptr(), ptr::null_mut());
        let enabled = bindings::of_device_is_available(node);
        bindings::ctl_sen_of_node_put(node);
        enabled
    }
}
