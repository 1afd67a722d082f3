// SPDX-License-Identifier: GPL-2.0

//! GPIO consumers and controllers.

use super::{bindings, device};
use core::ptr::{self, NonNull};
use kernel::{
    device::{Bound, Device},
    error::{from_err_ptr, from_result, to_result},
    prelude::*,
    str::CString,
    sync::Arc,
    types::Opaque,
};

/// An output line. Its values are logical: firmware says which level is active.
///
/// # Invariants
///
/// The descriptor was requested, and is released only on drop.
pub(crate) struct GpioOutput(NonNull<bindings::gpio_desc>);

// SAFETY: gpiolib does its own locking and is not tied to a task.
unsafe impl Send for GpioOutput {}
// SAFETY: gpiolib does its own locking.
unsafe impl Sync for GpioOutput {}

impl GpioOutput {
    /// Requests the line `<name>-gpios`, if `dev` has one, and drives it to `active`.
    pub(crate) fn optional(dev: &Device, name: &CStr, active: bool) -> Result<Option<Self>> {
        let flags = if active {
            bindings::gpiod_flags_GPIOD_OUT_HIGH
        } else {
            bindings::gpiod_flags_GPIOD_OUT_LOW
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

impl Drop for GpioOutput {
    fn drop(&mut self) {
        // SAFETY: The descriptor is requested, and not used again.
        unsafe { bindings::gpiod_put(self.0.as_ptr()) };
    }
}

/// The lines of a controller on a slow bus. Its methods may sleep.
pub(crate) trait GpioChipOps: Send + Sync + 'static {
    /// Drives `line` to a level, or with `None` makes it an input.
    fn drive(&self, line: usize, level: Option<bool>) -> Result;
    /// Tells whether `line` is driven.
    fn is_output(&self, line: usize) -> Result<bool>;
    /// Reads the level of `line`.
    fn level(&self, line: usize) -> Result<bool>;
}

#[repr(C)]
struct GpioChipData {
    raw: Opaque<bindings::gpio_chip>,
    lines: Arc<dyn GpioChipOps>,
    label: CString,
}

/// A registered GPIO controller. Dropping it waits for running calls, and fails later ones.
pub(crate) struct Controller(Pin<KBox<GpioChipData>>);

// SAFETY: gpiolib does its own locking, and the lines are `Send` and `Sync`.
unsafe impl Send for Controller {}

impl Controller {
    /// Registers the `count` lines of `dev`.
    pub(crate) fn new(
        dev: &Device<Bound>,
        count: u16,
        lines: Arc<dyn GpioChipOps>,
    ) -> Result<Self> {
        let (raw, label) = (Opaque::zeroed(), CString::try_from(dev.name())?);
        let shared = KBox::pin(GpioChipData { raw, lines, label }, GFP_KERNEL)?;
        let chip = shared.raw.get();
        // SAFETY: The chip and its label are pinned, and it is removed before they are freed. The
        // core takes its own reference to the parent. Lock classes are only for interrupts, which
        // the chip does not have.
        to_result(unsafe {
            (*chip).label = shared.label.as_char_ptr();
            (*chip).parent = device::as_raw(dev);
            ((*chip).base, (*chip).ngpio, (*chip).can_sleep) = (-1, count, true);
            (*chip).get_direction = Some(get_direction);
            (*chip).direction_input = Some(direction_input);
            (*chip).direction_output = Some(set);
            (*chip).get = Some(get);
            bindings::ctl_sen_gpio_chip_set_by_direction(chip);
            bindings::gpiochip_add_data_with_key(
                chip,
                ptr::null_mut(),
                ptr::null_mut(),
                ptr::null_mut(),
            )
        })?;
        Ok(Self(shared))
    }
}

impl Drop for Controller {
    fn drop(&mut self) {
        // SAFETY: The chip is registered.
        unsafe { bindings::gpiochip_remove(self.0.raw.get()) };
    }
}

/// # Safety
///
/// `chip` must be the argument of a running operation of a [`Controller`].
unsafe fn lines<'a>(chip: *mut bindings::gpio_chip) -> &'a dyn GpioChipOps {
    // SAFETY: The chip is the first field of a `repr(C)` structure.
    unsafe { &*(*chip.cast::<GpioChipData>()).lines }
}

/// # Safety
///
/// As for [`lines`].
unsafe extern "C" fn get_direction(chip: *mut bindings::gpio_chip, line: c_uint) -> c_int {
    // SAFETY: The caller guarantees that `chip` belongs to a `Controller`.
    from_result(|| match unsafe { lines(chip) }.is_output(line as usize)? {
        true => Ok(bindings::GPIO_LINE_DIRECTION_OUT as c_int),
        false => Ok(bindings::GPIO_LINE_DIRECTION_IN as c_int),
    })
}

/// # Safety
///
/// As for [`lines`].
unsafe extern "C" fn direction_input(chip: *mut bindings::gpio_chip, line: c_uint) -> c_int {
    // SAFETY: The caller guarantees that `chip` belongs to a `Controller`.
    let lines = unsafe { lines(chip) };
    from_result(|| lines.drive(line as usize, None).map(|()| 0))
}

/// # Safety
///
/// As for [`lines`].
unsafe extern "C" fn get(chip: *mut bindings::gpio_chip, line: c_uint) -> c_int {
    // SAFETY: The caller guarantees that `chip` belongs to a `Controller`.
    from_result(|| unsafe { lines(chip) }.level(line as usize).map(c_int::from))
}

/// # Safety
///
/// As for [`lines`].
unsafe extern "C" fn set(chip: *mut bindings::gpio_chip, line: c_uint, level: c_int) -> c_int {
    // SAFETY: The caller guarantees that `chip` belongs to a `Controller`.
    let lines = unsafe { lines(chip) };
    from_result(|| lines.drive(line as usize, Some(level != 0)).map(|()| 0))
}
