// SPDX-License-Identifier: GPL-2.0

//! A receiver's `V4L2_EVENT_FRAME_SYNC`, received inside the kernel.
//!
//! V4L2 gives events to file handles alone. So a sensor opens a handle of its own on each
//! node that its stream passes, and is called from that handle's wait queue, within the
//! receiver's interrupt. `v4l2_fh_add()` and `v4l2_fh_del()` use nothing of their file but
//! `private_data`, so the handle has an empty one.
//!
//! Retired by: a subdevice operation by which a receiver reports a frame start.

use super::graph::{nodes_below, DevNode};
use crate::linux::{bindings, irq::IrqHandler};
use core::{mem, ptr};
use kernel::{
    error::to_result,
    new_mutex,
    prelude::*,
    sync::{
        atomic::{Atomic, AtomicFlag, Full, Relaxed},
        Arc, Mutex,
    },
    types::Opaque,
};

/// One stream's subscription to frame starts.
struct Subscription {
    stream: u32,
    handler: Arc<dyn IrqHandler>,
    /// The address of the tap that fired first. Several nodes may report the same frame.
    chosen: Atomic<usize>,
}

/// A file handle on one node, subscribed to its frame starts.
///
/// # Invariants
///
/// `handle` is on the node's list, and `waiter` is on the queue of `handle`.
#[repr(C)]
struct Tap {
    waiter: Opaque<bindings::wait_queue_entry>,
    handle: Opaque<bindings::v4l2_fh>,
    /// Recent kernels want a file for a handle, and use nothing of it but `private_data`.
    file: Opaque<bindings::file>,
    /// The number of the last event.
    sequence: Atomic<u32>,
    subscription: Arc<Subscription>,
    node: DevNode,
}

// SAFETY: The C objects do their own locking, and are not tied to a task.
unsafe impl Send for Tap {}

impl Tap {
    /// # Safety
    ///
    /// The node's receiver must stay bound for as long as the result lives.
    unsafe fn open(node: DevNode, subscription: Arc<Subscription>) -> Result<Pin<KBox<Self>>> {
        // The memory comes first, since only a tap that is attached may be dropped.
        let tap = KBox::into_pin(KBox::new_uninit(GFP_KERNEL)?.write(Self {
            waiter: Opaque::zeroed(),
            handle: Opaque::zeroed(),
            file: Opaque::zeroed(),
            sequence: Atomic::new(u32::MAX),
            subscription,
            node,
        }));
        let (node, handle, waiter) = (tap.node.as_raw(), tap.handle.get(), tap.waiter.get());
        // SAFETY: The node is referenced, and the tap is pinned until `drop` has undone this.
        unsafe {
            bindings::v4l2_fh_init(handle, node);
            (*waiter).func = Some(Self::wake);
            bindings::add_wait_queue(&raw mut (*handle).wait, waiter);
            bindings::ctl_sen_fh_set_lock_class(handle);
            bindings::v4l2_fh_add(handle, tap.file.get());
            // At the default priority, the handle would lock a background application out.
            let lowest = bindings::v4l2_priority_V4L2_PRIORITY_BACKGROUND;
            bindings::v4l2_prio_change((*node).prio, &raw mut (*handle).prio, lowest);

            // Nobody dequeues: each event replaces the last.
            let mut wanted: bindings::v4l2_event_subscription = mem::zeroed();
            wanted.type_ = bindings::V4L2_EVENT_FRAME_SYNC;
            to_result(bindings::v4l2_event_subscribe(
                handle,
                &wanted,
                1,
                ptr::null(),
            ))?;
        }
        Ok(tap)
    }

    /// # Safety
    ///
    /// `waiter` must belong to a live tap, and the caller must hold its node's `fh_lock`.
    unsafe extern "C" fn wake(
        waiter: *mut bindings::wait_queue_entry,
        _mode: c_uint,
        _flags: c_int,
        _key: *mut c_void,
    ) -> c_int {
        // SAFETY: The waiter is the first field of a `repr(C)` structure, and `fh_lock` guards the
        // handle's count.
        let (tap, sequence) = unsafe {
            let tap = &*waiter.cast::<Self>();
            (tap, (*tap.handle.get()).sequence)
        };
        // A node that is unregistered wakes its handles too, without an event.
        if tap.sequence.xchg(sequence, Relaxed) != sequence {
            let (own, chosen) = (waiter.addr(), &tap.subscription.chosen);
            if chosen
                .cmpxchg(0, own, Relaxed)
                .err()
                .is_none_or(|first| first == own)
            {
                tap.subscription.handler.handle();
            }
        }
        0
    }
}

impl Drop for Tap {
    fn drop(&mut self) {
        let handle = self.handle.get();
        // SAFETY: The tap is attached. Leaving the node takes `fh_lock`, so no call of `wake`
        // runs afterwards. The rest is `v4l2_fh_exit()`, less its call that takes the graph's
        // lock to switch a tuner off.
        unsafe {
            bindings::v4l2_fh_del(handle, self.file.get());
            bindings::remove_wait_queue(&raw mut (*handle).wait, self.waiter.get());
            bindings::v4l2_event_unsubscribe_all(handle);
            bindings::ctl_sen_mutex_destroy(&raw mut (*handle).subscribe_lock);
        }
    }
}

/// A sensor's subdevice, which is registered with a receiver.
struct Registered(*mut bindings::v4l2_subdev);

// SAFETY: A subdevice is not tied to a task.
unsafe impl Send for Registered {}

#[derive(Default)]
struct Listening {
    subscription: Option<Arc<Subscription>>,
    taps: KVec<Pin<KBox<Tap>>>,
}

/// One sensor's listener for its receiver's frame-sync events.
///
/// The nodes can be found only with no lock of V4L2's held, but a stream starts under
/// several. So [`Self::listen`] leaves the search to a thread that calls [`Self::attach`].
///
/// # Invariants
///
/// There are taps only while `sensor` is set. They are dropped under one of the two locks.
#[pin_data]
pub(crate) struct FrameSync {
    /// The sensor, while a receiver has bound it. This lock comes before all of V4L2's locks but
    /// the async core's list lock.
    #[pin]
    sensor: Mutex<Option<Registered>>,
    /// The subscription and its taps. This lock comes after V4L2's locks.
    #[pin]
    listening: Mutex<Listening>,
    /// The subscription has no taps yet.
    pending: AtomicFlag,
}

impl FrameSync {
    /// Creates a listener that is connected to no receiver.
    pub(crate) fn new() -> Result<Arc<Self>> {
        Arc::pin_init(
            pin_init!(Self {
                sensor <- new_mutex!(None),
                listening <- new_mutex!(Listening::default()),
                pending: AtomicFlag::new(false),
            }),
            GFP_KERNEL,
        )
    }

    /// # Safety
    ///
    /// `sensor` must be registered with a receiver until [`Self::disconnect`] returns.
    pub(in crate::linux) unsafe fn connect(&self, sensor: *mut bindings::v4l2_subdev) {
        *self.sensor.lock() = Some(Registered(sensor));
    }

    /// Lets go of the receiver, which may free its nodes once this returns.
    pub(in crate::linux) fn disconnect(&self) {
        let mut sensor = self.sensor.lock();
        *sensor = None;
        // A node's last reference takes the graph's lock, so the taps are dropped unlocked.
        let taps = mem::take(&mut self.listening.lock().taps);
        drop(taps);
    }

    /// Asks for the frame starts of `stream` on pad 0 to go to `handler`.
    pub(crate) fn listen(&self, stream: u32, handler: Arc<dyn IrqHandler>) -> Result {
        let subscription = Subscription {
            stream,
            handler,
            chosen: Atomic::new(0),
        };
        *self.listening.lock() = Listening {
            subscription: Some(Arc::new(subscription, GFP_KERNEL)?),
            taps: KVec::new(),
        };
        self.pending.xchg(true, Full);
        Ok(())
    }

    /// Opens the taps of a new subscription. The caller must hold no lock, or it may deadlock.
    pub(crate) fn attach(&self) -> Result {
        if self.pending.load(Relaxed) && self.pending.xchg(false, Full) {
            self.open_taps()
        } else {
            Ok(())
        }
    }

    #[inline(never)] // The caller runs for every frame, and this only once in a stream.
    fn open_taps(&self) -> Result {
        let sensor = self.sensor.lock();
        let subscription = self.listening.lock().subscription.clone();
        let Some((sensor, subscription)) = sensor.as_ref().zip(subscription) else {
            return Ok(());
        };
        // SAFETY: The sensor is registered, and cannot leave while we hold its lock.
        let mut nodes = unsafe { nodes_below(sensor.0, subscription.stream) }?;

        let mut listening = self.listening.lock();
        // The stream may have ended since, and another begun.
        if (listening.subscription.as_ref()).is_some_and(|now| Arc::ptr_eq(now, &subscription)) {
            while let Some(node) = nodes.pop() {
                // SAFETY: `disconnect` drops the tap before the receiver goes.
                let tap = unsafe { Tap::open(node, subscription.clone()) }?;
                listening.taps.push(tap, GFP_KERNEL)?;
            }
        }
        Ok(())
    }

    /// Ends the calls of the handler, and waits for a running one.
    pub(crate) fn stop(&self) {
        *self.listening.lock() = Listening::default();
    }
}
