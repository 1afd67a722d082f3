// SPDX-License-Identifier: GPL-2.0

//! GPIO consumers.

use super::{bindings, device};
use core::ptr::NonNull;
use kernel::{
    device::Device,
    error::{from_err_ptr, to_result},
    prelude::*,
};

/// An output line. Its values are logical: firmware says which level is active.
///
/// # Invariants
///
/// The descriptor was requested, and is released only on drop.
pub(crate) struct Output(NonNull<bindings::gpio_desc>);

// SAFETY: gpiolib does its own locking and is not tied to a task.
unsafe impl Send for Output {}
// SAFETY: As above.
unsafe impl Sync for Output {}

impl Output {
    /// Requests the line `<name>-gpios`, if `dev` has one, and drives it to `active`.
    pub(crate) fn optional(dev: &Device, name: &CStr, active: bool) -> Result<Option<Self>> {
        let flags = match active {
            true => bindings::gpiod_flags_GPIOD_OUT_HIGH,
            false => bindings::gpiod_flags_GPIOD_OUT_LOW,
        };
        // SAFETY: The device and the name are valid during the call.
        let desc = from_err_ptr(unsafe {
            bindings::gpiod_get_optional(device::as_raw(dev), name.as_char_ptr(), flags)
        })?;
        // INVARIANT: What is neither an error nor null is a requested descriptor.
        Ok(NonNull::new(desc).map(Self))
    }

    /// Drives the line. May sleep.
    pub(crate) fn set(&self, active: bool) -> Result {
        // SAFETY: The descriptor is requested, and gpiolib copes if its chip has gone.
        to_result(unsafe { bindings::gpiod_set_value_cansleep(self.0.as_ptr(), active.into()) })
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // SAFETY: The descriptor is requested, and not used again.
        unsafe { bindings::gpiod_put(self.0.as_ptr()) };
    }
}
