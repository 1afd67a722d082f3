// SPDX-License-Identifier: GPL-2.0

//! A kernel thread with one job, which an interrupt or a time-out wakes.

use super::bindings;
use core::{cell::UnsafeCell, ptr};
use kernel::{
    error::from_err_ptr,
    prelude::*,
    sync::{
        aref::ARef,
        atomic::{AtomicFlag, Full, Relaxed},
        Arc,
    },
    task::Task,
    time::Delta,
};

/// What a [`Worker`] or a [`Work`](super::work::Work) does.
pub(crate) trait Job: Send + 'static {
    /// Does whatever is due, and returns the time after which to run again even if not woken.
    /// It may also run for no reason.
    fn run(&mut self) -> Option<Delta>;
}

/// How a [`Worker`] is scheduled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Policy {
    /// Ahead of every ordinary task, for work that a work queue would start too late.
    RealTime,
    /// As an ordinary task, and also while devices suspend and resume.
    Ordinary,
    /// As an ordinary task. The job is frozen during system suspend, and runs right after resume.
    Freezable,
}

struct WorkerData {
    /// The job, which only the thread touches.
    job: UnsafeCell<KBox<dyn Job>>,
    policy: Policy,
    woken: Arc<AtomicFlag>,
}

/// A handle that wakes a [`Worker`]. It keeps neither the thread nor the job alive.
#[derive(Clone)]
pub(crate) struct Waker {
    task: ARef<Task>,
    woken: Arc<AtomicFlag>,
}

impl Waker {
    /// Makes the job run (again) soon. Takes no lock that may sleep, on any kernel.
    pub(crate) fn wake(&self) {
        if !self.woken.xchg(true, Full) {
            self.task.wake_up();
        }
    }

    /// Tells whether the caller is the worker itself.
    pub(crate) fn is_current(&self) -> bool {
        self.task.as_ptr() == current!().as_ptr()
    }
}

/// A thread that runs one [`Job`]. Dropping it waits for the job.
///
/// # Invariants
///
/// `waker.task` is a kernel thread that runs [`thread`] on `_shared` and has not been stopped.
pub(crate) struct Worker {
    waker: Waker,
    _shared: KBox<WorkerData>,
}

// SAFETY: A shared worker gives no access to its job.
unsafe impl Sync for Worker {}

impl Worker {
    /// Starts the thread `<prefix>/<name>`.
    pub(crate) fn spawn(
        prefix: &CStr,
        name: &CStr,
        policy: Policy,
        job: KBox<dyn Job>,
    ) -> Result<Self> {
        let woken = Arc::new(AtomicFlag::new(false), GFP_KERNEL)?;
        let shared = KBox::new(
            WorkerData {
                job: UnsafeCell::new(job),
                policy,
                woken: woken.clone(),
            },
            GFP_KERNEL,
        )?;
        // SAFETY: The format takes two C strings. `shared` is on the heap, and is
        // freed only after `drop` has stopped the thread.
        let task = from_err_ptr(unsafe {
            bindings::kthread_create_on_node(
                Some(thread),
                ptr::from_ref::<WorkerData>(&shared).cast_mut().cast(),
                bindings::NUMA_NO_NODE,
                c"%s/%s".as_char_ptr(),
                prefix.as_char_ptr(),
                name.as_char_ptr(),
            )
        })?;
        // SAFETY: The thread cannot exit before it is stopped, and `Task` is a
        // transparent wrapper of `task_struct`.
        let task = ARef::from(unsafe { &*task.cast::<Task>() });
        if policy == Policy::RealTime {
            // SAFETY: The task is valid.
            unsafe { bindings::sched_set_fifo(task.as_ptr()) };
        }
        task.wake_up();
        Ok(Self {
            waker: Waker { task, woken },
            _shared: shared,
        })
    }

    /// Returns the handle that wakes the thread.
    pub(crate) fn waker(&self) -> &Waker {
        &self.waker
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // SAFETY: By the type invariant, this is a kernel thread not yet stopped.
        unsafe { bindings::kthread_stop(self.waker.task.as_ptr()) };
    }
}

/// # Safety
///
/// Must be the function of a kernel thread, and `shared` must outlive that thread.
unsafe extern "C" fn thread(shared: *mut c_void) -> c_int {
    // SAFETY: The caller keeps `shared` alive.
    let shared = unsafe { &*shared.cast::<WorkerData>() };
    // SAFETY: This is a kernel thread.
    let should_stop = || unsafe { bindings::kthread_should_stop() };
    if shared.policy == Policy::Freezable {
        // SAFETY: This is a kernel thread.
        unsafe { bindings::ctl_sen_set_freezable() };
    }

    // SAFETY: No other task touches the job.
    let job = unsafe { &mut *shared.job.get() };
    // SAFETY: This is a kernel thread, and it holds no lock here.
    while !unsafe { bindings::kthread_freezable_should_stop(ptr::null_mut()) } {
        shared.woken.xchg(false, Full);
        let timeout = job.run().map(|time| time.as_micros_ceil().max(0));
        // SAFETY: The task is running again at the end of this block. Setting the state before
        // testing the conditions means that no wake-up is missed.
        unsafe {
            bindings::ctl_sen_set_current_state(bindings::TASK_INTERRUPTIBLE);
            if shared.woken.load(Relaxed) || should_stop() {
                bindings::ctl_sen_set_current_state(bindings::TASK_RUNNING);
            } else if let Some(us) = timeout {
                bindings::ctl_sen_schedule_us(us.try_into().unwrap_or(u32::MAX));
            } else {
                bindings::schedule();
            }
        }
    }
    0
}
