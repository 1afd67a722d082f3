// SPDX-License-Identifier: GPL-2.0

//! The interrupt of an I2C client, which `kernel::irq` cannot request.

use super::{bindings, i2c::Client};
use core::ptr;
use kernel::{error::to_result, prelude::*, str::CString, sync::Arc};

/// Something to do in interrupt context.
pub(crate) trait Handler: Send + Sync + 'static {
    /// Handles one interrupt. Must not sleep.
    fn handle(&self);
}

/// What the interrupt core points to.
struct Cookie {
    handler: Arc<dyn Handler>,
    name: CString,
}

/// A requested interrupt. Dropping it waits for a running handler.
///
/// # Invariants
///
/// `number` is requested with the address of `cookie`, and `enabled` is its state.
pub(crate) struct Interrupt {
    number: u32,
    enabled: bool,
    cookie: KBox<Cookie>,
}

impl Interrupt {
    /// Requests the client's interrupt, if it has one, and leaves it disabled.
    ///
    /// The trigger comes from firmware. The handler runs in hard-interrupt context,
    /// or in the thread of a controller that sits on a slow bus.
    pub(crate) fn optional(client: &Client, handler: Arc<dyn Handler>) -> Result<Option<Self>> {
        let Some(number) = client.irq() else {
            return Ok(None);
        };
        let name = CString::try_from(client.device().name())?;
        let cookie = KBox::new(Cookie { handler, name }, GFP_KERNEL)?;
        // SAFETY: The cookie and its name are on the heap, and are freed only after
        // `drop` has called `free_irq`.
        to_result(unsafe {
            bindings::request_any_context_irq(
                number,
                Some(callback),
                bindings::IRQF_NO_AUTOEN as c_ulong,
                cookie.name.as_char_ptr(),
                ptr::from_ref::<Cookie>(&cookie).cast_mut().cast(),
            )
        })?;
        Ok(Some(Self {
            number,
            enabled: false,
            cookie,
        }))
    }

    /// Enables the interrupt, or disables it and waits for a running handler.
    pub(crate) fn set_enabled(&mut self, enabled: bool) {
        match (core::mem::replace(&mut self.enabled, enabled), enabled) {
            // SAFETY: The interrupt is requested and was disabled.
            (false, true) => unsafe { bindings::enable_irq(self.number) },
            // SAFETY: The interrupt is requested.
            (true, false) => unsafe { bindings::disable_irq(self.number) },
            _ => (),
        }
    }
}

impl Drop for Interrupt {
    fn drop(&mut self) {
        let cookie = ptr::from_ref::<Cookie>(&self.cookie).cast_mut();
        // SAFETY: The interrupt was requested with this cookie.
        unsafe { bindings::free_irq(self.number, cookie.cast()) };
    }
}

/// # Safety
///
/// `cookie` must be that of a requested [`Interrupt`].
unsafe extern "C" fn callback(_irq: c_int, cookie: *mut c_void) -> bindings::irqreturn {
    // SAFETY: The cookie lives until `free_irq` has waited for this call.
    unsafe { &*cookie.cast::<Cookie>() }.handler.handle();
    bindings::irqreturn::IRQ_HANDLED
}
