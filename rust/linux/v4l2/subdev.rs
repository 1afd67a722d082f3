// SPDX-License-Identifier: GPL-2.0

//! A subdevice with its driver's data.

use super::{
    base::Base,
    context::Context,
    controls::{Change, CtrlHandler},
    Ops,
};
use crate::linux::bindings;
use core::{cell::RefCell, ops::Deref};
use kernel::{device::Device, prelude::*, sync::Arc};

/// A V4L2 subdevice with the driver data `T`.
///
/// One mutex, that of the control handler, guards the controls, every state and `T`.
///
/// # Invariants
///
/// `base` is the first field. `data` is touched only by a task that holds the mutex.
#[pin_data]
#[repr(C)]
pub(crate) struct Subdev<T> {
    #[pin]
    base: Base,
    data: RefCell<Option<KBox<T>>>,
}

// SAFETY: The mutex gives `T` to one task at a time.
unsafe impl<T: Send> Sync for Subdev<T> {}

impl<T> Deref for Subdev<T> {
    type Target = Base;

    fn deref(&self) -> &Base {
        &self.base
    }
}

impl<T: Ops> Subdev<T> {
    /// Creates a subdevice whose C part is all zeros.
    #[inline(never)] // Keeps the large subdevice out of the caller's stack frame.
    pub(super) fn new(dev: &Device, controls: CtrlHandler, data: KBox<T>) -> Result<Arc<Self>> {
        let base = Base::new(dev.into(), controls, &mut data.pads(), data.frame_sync())?;
        Arc::pin_init(
            pin_init!(Self {
                base <- base,
                data: RefCell::new(Some(data)),
            }),
            GFP_KERNEL,
        )
    }
}

impl<T> Subdev<T> {
    /// # Safety
    ///
    /// `raw` must be the C part of a `Subdev<T>` that lives during `'a`.
    pub(super) unsafe fn from_raw<'a>(raw: *mut bindings::v4l2_subdev) -> &'a Self {
        // SAFETY: `raw` is first in `base`, which is first here, and both are `repr(C)`.
        unsafe { &*raw.cast() }
    }

    /// Takes the driver's data away, after which every operation fails with `ENODEV`.
    pub(super) fn take_data(&self) -> Option<KBox<T>> {
        let _guard = self.handler().mutex().lock();
        self.data.take()
    }

    /// Locks the subdevice and calls `f`. Gives `ENODEV` once the device is unbound.
    pub(crate) fn lock<R>(&self, f: impl FnOnce(&mut T, Context<'_>) -> Result<R>) -> Result<R> {
        let _guard = self.handler().mutex().lock();
        // SAFETY: The mutex is held.
        unsafe { self.enter(None, f) }
    }

    /// Calls `f` on the driver's data.
    ///
    /// # Safety
    ///
    /// The current task must hold the mutex.
    pub(super) unsafe fn with_data<R>(&self, f: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        let mut data = self.data.try_borrow_mut().map_err(|_| EDEADLK)?;
        f(data.as_deref_mut().ok_or(ENODEV)?)
    }

    /// Calls `f` on the driver's data and its context.
    ///
    /// # Safety
    ///
    /// The current task must hold the mutex.
    pub(super) unsafe fn enter<R>(
        &self,
        change: Option<&Change<'_>>,
        f: impl FnOnce(&mut T, Context<'_>) -> Result<R>,
    ) -> Result<R> {
        // SAFETY: The mutex is held.
        unsafe {
            let context = self.context(change)?;
            self.with_data(|data| f(data, context))
        }
    }

    /// Tells whether the driver is running, further up the current task's stack.
    ///
    /// # Safety
    ///
    /// The current task must hold the mutex.
    pub(super) unsafe fn is_entered(&self) -> bool {
        self.data.try_borrow_mut().is_err()
    }
}
