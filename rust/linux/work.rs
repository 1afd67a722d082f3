// SPDX-License-Identifier: GPL-2.0

//! A job that runs as a delayed work item on the freezable workqueue, and so never during suspend.
//!
//! The `kernel` crate's work items cannot be waited for, which a module must do before it is
//! unloaded.

use super::{bindings, worker::Job};
use core::cell::UnsafeCell;
use kernel::{
    prelude::*,
    sync::{Arc, LockClassKey},
    time::Delta,
    types::Opaque,
};

/// # Invariants
///
/// Once it is shared, `work` is initialised and calls [`run`], which alone touches `job`.
#[repr(C)]
struct Item {
    work: Opaque<bindings::delayed_work>,
    job: UnsafeCell<KBox<dyn Job>>,
}

// SAFETY: Any task may queue or cancel a work item, and the job is `Send`.
unsafe impl Send for Item {}
// SAFETY: Shared access only queues or cancels the work item, which any task may do.
unsafe impl Sync for Item {}

impl Item {
    fn queue(&self, delay: Delta, replace: bool) {
        let ms = delay.as_millis().max(0).try_into().unwrap_or(u32::MAX);
        // SAFETY: The work is initialised. It is disabled, which makes this call do nothing,
        // before the `Work` lets go of it.
        unsafe { bindings::ctl_sen_queue_freezable_ms(self.work.get(), ms, replace) };
    }
}

/// A handle that schedules a [`Work`], for as long as the `Work` lives.
#[derive(Clone)]
pub(crate) struct Timer(Arc<Item>);

impl Timer {
    /// Has the job run after `delay`, in place of any time that was set before.
    pub(crate) fn start(&self, delay: Delta) {
        self.0.queue(delay, true);
    }
}

/// A work item with its job. Dropping it waits for the job, which then never runs again.
pub(crate) struct Work(Timer);

impl Work {
    /// Creates an idle work item. Jobs that take different locks need different lock classes.
    pub(crate) fn new(class: Pin<&'static LockClassKey>, job: KBox<dyn Job>) -> Result<Self> {
        let (work, job) = (Opaque::zeroed(), UnsafeCell::new(job));
        let item = Arc::new(Item { work, job }, GFP_KERNEL)?;
        // SAFETY: The work is on the heap, where it stays, and nobody else can see it yet.
        unsafe { bindings::ctl_sen_init_delayed_work(item.work.get(), Some(run), class.as_ptr()) };
        Ok(Self(Timer(item)))
    }

    /// Returns the handle that schedules the job.
    pub(crate) fn timer(&self) -> &Timer {
        &self.0
    }
}

impl Drop for Work {
    fn drop(&mut self) {
        // SAFETY: The work is initialised.
        unsafe { bindings::disable_delayed_work_sync(self.0 .0.work.get()) };
    }
}

/// # Safety
///
/// `work` must belong to an [`Item`] whose [`Work`] has not finished being dropped.
unsafe extern "C" fn run(work: *mut bindings::work_struct) {
    // SAFETY: `work` is the first field of a `delayed_work`, which is the first of an `Item`.
    let item = unsafe { &*work.cast::<Item>() };
    // SAFETY: A work item never runs twice at once.
    if let Some(delay) = unsafe { &mut *item.job.get() }.run() {
        // A delay that was set during the run is newer than the job's own, so it is not replaced.
        item.queue(delay, false);
    }
}
