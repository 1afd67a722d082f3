// SPDX-License-Identifier: GPL-2.0

//! Safe wrappers for what the `kernel` crate lacks.
//!
//! This is the only part of the module with `unsafe` code, and it knows nothing
//! about the parts above it. Whatever C can call back into lives on the heap and
//! borrows nothing, so leaking a registration leaks memory and no more.

#![allow(unsafe_code)]

mod bindings;

#[cfg(CONFIG_CTL_SEN_MAX96712)]
pub(crate) mod atr;
pub(crate) mod clk;
pub(crate) mod delay;
pub(crate) mod device;
pub(crate) mod file;
pub(crate) mod frame_start;
pub(crate) mod global;
pub(crate) mod gpio;
pub(crate) mod i2c;
pub(crate) mod irq;
mod list;
pub(crate) mod phandle;
pub(crate) mod pm;
pub(crate) mod proc;
mod table;
pub(crate) mod trace;
pub(crate) mod v4l2;
pub(crate) mod wait;
pub(crate) mod work;
pub(crate) mod workarounds;
pub(crate) mod worker;

use kernel::prelude::*;

/// Divides without the compiler's 64-bit division, which 32-bit kernels lack.
pub(crate) fn div_u64(dividend: u64, divisor: core::num::NonZeroU64) -> u64 {
    // SAFETY: Any operands but a zero divisor are allowed.
    unsafe { bindings::ctl_sen_div64_u64(dividend, divisor.get()) }
}

/// Tells whether the current task has `CAP_SYS_ADMIN`.
pub(crate) fn is_admin() -> bool {
    // SAFETY: `CAP_SYS_ADMIN` is a valid capability.
    unsafe { bindings::capable(bindings::CAP_SYS_ADMIN as c_int) }
}

/// Returns the `frame_sync` module parameter, which the user may change at any time.
pub(crate) fn frame_sync_is_on() -> bool {
    // SAFETY: The variable is static, and the kernel only ever stores 0 or 1 in it.
    unsafe { (&raw const bindings::ctl_sen_frame_sync).read_volatile() }
}

/// Returns the `keep_power` module parameter, which the user may change at any time.
pub(crate) fn keeps_power() -> bool {
    // SAFETY: The variable is static, and the kernel only ever stores 0 or 1 in it.
    unsafe { (&raw const bindings::ctl_sen_keep_power).read_volatile() }
}

/// Returns the `sen_cfg_path` module parameter.
pub(crate) fn cfg_path() -> &'static CStr {
    // SAFETY: The parameter always points to a C string. It is read-only, so it
    // is set before the module's code runs and freed only with the module.
    unsafe { CStr::from_char_ptr(bindings::ctl_sen_cfg_path) }
}
