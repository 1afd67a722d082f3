// SPDX-License-Identifier: GPL-2.0

//! Clock providers, and what `kernel::clk` does not tell a consumer.

use super::{bindings, device};
use core::mem;
use kernel::{
    clk::Clk,
    device::{Bound, Device},
    error::{from_result, to_result},
    prelude::*,
    sync::{aref::ARef, Arc},
    types::Opaque,
};

/// Returns the rate that `clock` would have if it were set to `wanted`.
pub(crate) fn nearest_rate(clock: &Clk, wanted: u32) -> Option<u32> {
    // SAFETY: The clock is referenced.
    let hz = unsafe { bindings::clk_round_rate(clock.as_raw(), wanted as c_ulong) };
    hz.try_into().ok()
}

/// Tells whether anybody has started `clock`, or a clock that is made from it.
pub(crate) fn is_prepared(clock: &Clk) -> bool {
    // SAFETY: The clock is referenced. A null one has no hardware.
    unsafe {
        let hardware = bindings::__clk_get_hw(clock.as_raw().cast());
        !hardware.is_null() && bindings::clk_hw_is_prepared(hardware)
    }
}

/// A clock output with a few fixed rates. Its methods may sleep.
pub(crate) trait ClockOps: Send + Sync + 'static {
    /// Returns the rate nearest to `wanted` that the clock can have, in hertz.
    fn nearest(&self, wanted: u32) -> u32;
    /// Returns the present rate.
    fn rate(&self) -> u32;
    /// Changes to a rate that [`Self::nearest`] has returned.
    fn set_rate(&self, hz: u32) -> Result;
    /// Starts or stops the clock.
    fn set_running(&self, running: bool) -> Result;
}

#[repr(C)]
struct ClockData {
    raw: Opaque<bindings::clk_hw>,
    output: Arc<dyn ClockOps>,
}

/// The one clock of a device-tree node.
///
/// # Invariants
///
/// The clock is registered, and the node of `dev` provides it.
pub(crate) struct ClockProvider {
    shared: Pin<KBox<ClockData>>,
    dev: ARef<Device>,
}

// SAFETY: The clock core does its own locking, and the output is `Send` and `Sync`.
unsafe impl Send for ClockProvider {}

impl ClockProvider {
    /// Registers `output` as the clock of `dev`, under that device's name.
    pub(crate) fn new(dev: &Device<Bound>, output: Arc<dyn ClockOps>) -> Result<Self> {
        static OPS: bindings::clk_ops = bindings::clk_ops {
            prepare: Some(prepare),
            unprepare: Some(unprepare),
            recalc_rate: Some(recalc_rate),
            determine_rate: Some(determine_rate),
            set_rate: Some(set_rate),
            // SAFETY: The other operations are optional.
            ..unsafe { mem::zeroed() }
        };

        let raw = Opaque::zeroed();
        let shared = KBox::pin(ClockData { raw, output }, GFP_KERNEL)?;
        let (hw, parent) = (shared.raw.get(), device::as_raw(dev));
        // SAFETY: The clock is pinned, and the core copies what `init` has during the
        // call. It is unregistered again, here or in `drop`, before it is freed.
        unsafe {
            let mut init: bindings::clk_init_data = mem::zeroed();
            (init.name, init.ops) = (dev.name().as_char_ptr(), &OPS);
            (*hw).init = &init;
            to_result(bindings::clk_hw_register(parent, hw))?;

            to_result(bindings::of_clk_add_hw_provider(
                (*parent).of_node,
                Some(bindings::of_clk_hw_simple_get),
                hw.cast(),
            ))
            .inspect_err(|_| bindings::clk_hw_unregister(hw))?;
        }
        Ok(Self {
            shared,
            dev: dev.into(),
        })
    }
}

impl Drop for ClockProvider {
    fn drop(&mut self) {
        // SAFETY: The clock and its provider are registered. The core swaps the operations under
        // its lock, so none of ours runs afterwards.
        unsafe {
            bindings::of_clk_del_provider((*device::as_raw(&self.dev)).of_node);
            bindings::clk_hw_unregister(self.shared.raw.get());
        }
    }
}

/// # Safety
///
/// `hw` must be the argument of a running operation of a [`ClockProvider`].
unsafe fn output<'a>(hw: *mut bindings::clk_hw) -> &'a dyn ClockOps {
    // SAFETY: The clock is the first field of a `repr(C)` structure.
    unsafe { &*(*hw.cast::<ClockData>()).output }
}

/// # Safety
///
/// As for [`output`].
unsafe extern "C" fn prepare(hw: *mut bindings::clk_hw) -> c_int {
    // SAFETY: The caller guarantees that `hw` belongs to a `ClockProvider`.
    from_result(|| unsafe { output(hw) }.set_running(true).map(|()| 0))
}

/// # Safety
///
/// As for [`output`].
unsafe extern "C" fn unprepare(hw: *mut bindings::clk_hw) {
    // `unprepare` cannot report a failure to the clock core.
    // SAFETY: The caller guarantees that `hw` belongs to a `ClockProvider`.
    let _ = unsafe { output(hw) }.set_running(false);
}

/// # Safety
///
/// As for [`output`].
unsafe extern "C" fn recalc_rate(hw: *mut bindings::clk_hw, _parent: c_ulong) -> c_ulong {
    // SAFETY: The caller guarantees that `hw` belongs to a `ClockProvider`.
    unsafe { output(hw) }.rate() as c_ulong
}

/// # Safety
///
/// As for [`output`].
unsafe extern "C" fn determine_rate(
    hw: *mut bindings::clk_hw,
    request: *mut bindings::clk_rate_request,
) -> c_int {
    // SAFETY: The caller guarantees that `hw` belongs to a `ClockProvider`. The request is the
    // caller's, for this call alone.
    let (output, wanted) = unsafe { (output(hw), &mut (*request).rate) };
    *wanted = output.nearest((*wanted).try_into().unwrap_or(u32::MAX)) as c_ulong;
    0
}

/// # Safety
///
/// As for [`output`].
unsafe extern "C" fn set_rate(hw: *mut bindings::clk_hw, hz: c_ulong, _parent: c_ulong) -> c_int {
    // SAFETY: The caller guarantees that `hw` belongs to a `ClockProvider`.
    from_result(|| unsafe { output(hw) }.set_rate(hz.try_into()?).map(|()| 0))
}
