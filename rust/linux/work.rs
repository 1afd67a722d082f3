// SPDX-License-Identifier: GPL-2.0

//! A job that runs now and then on the kernel's own threads, and never while the system sleeps.
//!
//! The `kernel` crate's work items cannot be waited for, which a module must do before it goes.

use super::{bindings, worker::Job};
use kernel::{
    prelude::*,
    sync::{Arc, LockClassKey},
    types::Opaque,
};

/// # Invariants
///
/// Once it is shared, `work` is initialised and calls [`run`].
#[repr(C)]
struct Item {
    work: Opaque<bindings::delayed_work>,
    job: Arc<dyn Job>,
}

// SAFETY: Any task may queue or cancel a work item, and the job is `Send` and `Sync`.
unsafe impl Send for Item {}
// SAFETY: As above.
unsafe impl Sync for Item {}

impl Item {
    fn queue(&self, ms: u32) {
        // SAFETY: The work is initialised. It is disabled, which makes this call do nothing,
        // before the `Work` lets go of it.
        unsafe { bindings::ctl_sen_queue_freezable_ms(self.work.get(), ms) };
    }
}

/// A way to set a [`Work`] going, for as long as that lives.
#[derive(Clone)]
pub(crate) struct Timer(Arc<Item>);

impl Timer {
    /// Has the job run in `ms` milliseconds, unless it is due to run already.
    pub(crate) fn start(&self, ms: u32) {
        self.0.queue(ms);
    }
}

/// The life of a job. Dropping it waits for the job, which then never runs again.
pub(crate) struct Work(Timer);

impl Work {
    /// Jobs that take different locks need different lock classes.
    pub(crate) fn new(class: Pin<&'static LockClassKey>, job: Arc<dyn Job>) -> Result<Self> {
        let work = Opaque::zeroed();
        let item = Arc::new(Item { work, job }, GFP_KERNEL)?;
        // SAFETY: The work is on the heap, where it stays, and nobody else can see it yet.
        unsafe { bindings::ctl_sen_init_delayed_work(item.work.get(), Some(run), class.as_ptr()) };
        Ok(Self(Timer(item)))
    }

    /// Returns the way to set the job going.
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
/// `work` must be that of an [`Item`] whose [`Work`] has not finished being dropped.
unsafe extern "C" fn run(work: *mut bindings::work_struct) {
    // SAFETY: `work` is the first field of a `delayed_work`, which is the first of an `Item`.
    let item = unsafe { &*work.cast::<Item>() };
    if let Some(ms) = item.job.run() {
        item.queue(ms);
    }
}
