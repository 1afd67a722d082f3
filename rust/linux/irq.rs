// SPDX-License-Identifier: GPL-2.0

//! The interrupt of an I2C client, which `kernel::irq` cannot request.

use super::bindings;
use core::ptr;
use kernel::{device::Device, error::to_result, prelude::*, str::CString, sync::Arc};

/// Something to do in interrupt context.
pub(crate) trait IrqHandler: Send + Sync + 'static {
    /// Handles one interrupt. Must not sleep.
    fn handle(&self);
}

/// The `dev_id` of a requested interrupt.
struct Cookie {
    handler: Arc<dyn IrqHandler>,
    name: CString,
}

/// An interrupt line, which devices may share. Dropping it waits for a running handler.
///
/// The line is requested only while it is enabled. So the kernel masks it exactly when
/// no device wants it, and the floating pin of a chip that is off causes no interrupts.
///
/// # Invariants
///
/// While `enabled` holds, `number` is requested with the address of `cookie`.
pub(crate) struct Interrupt {
    number: u32,
    enabled: bool,
    cookie: KBox<Cookie>,
}

impl Interrupt {
    /// Returns the interrupt `number` of `dev`, disabled, if there is one.
    ///
    /// The trigger comes from firmware. The handler runs in hard-interrupt context,
    /// or in the thread of a controller that sits on a slow bus.
    pub(crate) fn optional(
        dev: &Device,
        number: Option<u32>,
        handler: Arc<dyn IrqHandler>,
    ) -> Result<Option<Self>> {
        let Some(number) = number else {
            return Ok(None);
        };
        let name = CString::try_from(dev.name())?;
        Ok(Some(Self {
            number,
            enabled: false,
            cookie: KBox::new(Cookie { handler, name }, GFP_KERNEL)?,
        }))
    }

    fn cookie(&self) -> *mut c_void {
        ptr::from_ref::<Cookie>(&self.cookie).cast_mut().cast()
    }

    /// Requests the interrupt. Fails if another driver has the line to itself.
    pub(crate) fn enable(&mut self) -> Result {
        if !self.enabled {
            // SAFETY: The cookie and its name are on the heap, and are freed only after
            // `disable` has called `free_irq`.
            to_result(unsafe {
                bindings::request_any_context_irq(
                    self.number,
                    Some(callback),
                    bindings::IRQF_SHARED as c_ulong,
                    self.cookie.name.as_char_ptr(),
                    self.cookie(),
                )
            })?;
            self.enabled = true;
        }
        Ok(())
    }

    /// Frees the interrupt, and waits for a running handler.
    pub(crate) fn disable(&mut self) {
        if core::mem::take(&mut self.enabled) {
            // SAFETY: The interrupt was requested with this cookie.
            unsafe { bindings::free_irq(self.number, self.cookie()) };
        }
    }
}

impl Drop for Interrupt {
    fn drop(&mut self) {
        self.disable();
    }
}

/// # Safety
///
/// `cookie` must belong to an enabled [`Interrupt`].
unsafe extern "C" fn callback(_irq: c_int, cookie: *mut c_void) -> bindings::irqreturn {
    // SAFETY: The cookie lives until `free_irq` has waited for this call.
    unsafe { &*cookie.cast::<Cookie>() }.handler.handle();
    bindings::irqreturn::IRQ_HANDLED
}
