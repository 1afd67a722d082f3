// SPDX-License-Identifier: GPL-2.0

//! Waiting for the sources of a subdevice, in such a way that its receiver completes once.
//!
//! V4L2 calls a receiver's `complete` each time a subdevice binds and no other is awaited. Many
//! receivers make their nodes there, and can neither do without it nor take it twice. Sources on a
//! cable can arrive at any time, so two rules hold:
//!
//! - A source on an I2C bus is awaited only while it has a driver, or is being probed.
//! - When a source binds to a receiver that has completed, a blocker that never binds is awaited.
//!   The receiver then never completes again, so a sensor of its own that is rebound has no node.
//!
//! A sensor's lens counts as one of its sources. The async core holds its list lock around
//! `registered` and `bound`, and frees a connection with `kfree()`.
//!
//! Retired by: connections that a receiver does not wait for.

use crate::linux::{
    bindings::{self, list_head, v4l2_async_connection},
    device::{self, Node},
    list::entries,
};
use core::iter;
use kernel::{
    container_of,
    error::{from_err_ptr, to_result},
    prelude::*,
    sync::atomic::{Atomic, AtomicFlag, Full, Relaxed},
    types::Opaque,
};

/// The notifier has no connection for the source.
const UNSEEN: u32 = 0;
/// The notifier has a connection for the source.
const AWAITED: u32 = 1;
/// The notifier has a connection, but the source's probe has failed or its driver has left.
const GIVEN_UP: u32 = 2;

/// Where the device tree says that a source is.
pub(in crate::linux) struct RemoteEndpoint {
    /// The sink pad that the source feeds. A lens has none, and its `endpoint` is its device's
    /// node.
    sink_pad: Option<u32>,
    endpoint: Node,
    device: Node,
    state: Atomic<u32>,
}

impl RemoteEndpoint {
    pub(in crate::linux) fn new(sink_pad: Option<u32>, endpoint: Node, device: Node) -> Self {
        Self {
            sink_pad,
            endpoint,
            device,
            state: Atomic::new(UNSEEN),
        }
    }
}

/// A subdevice's own async notifier.
///
/// # Invariants
///
/// `raw` is initialised. Each of its connections matches the endpoint of an input, or is
/// `blocker`, whose entry is empty when it is on no list. The core's list lock guards them.
pub(in crate::linux) struct Notifier {
    raw: Opaque<bindings::v4l2_async_notifier>,
    blocker: Opaque<v4l2_async_connection>,
    /// The I2C bus notifier, which reports drivers that bind and unbind.
    listener: Opaque<bindings::notifier_block>,
    inputs: KVec<RemoteEndpoint>,
    /// Nothing has been awaited at some time since the receiver bound the subdevice.
    settled: AtomicFlag,
}

impl Notifier {
    /// Creates a notifier that waits for nothing yet.
    ///
    /// # Safety
    ///
    /// `subdev` must outlive the result, and be what `ops` expects.
    pub(in crate::linux) unsafe fn new(
        subdev: *mut bindings::v4l2_subdev,
        ops: &'static bindings::v4l2_async_notifier_operations,
        inputs: KVec<RemoteEndpoint>,
    ) -> Result<Pin<KBox<Self>>> {
        let this = Self {
            raw: Opaque::zeroed(),
            blocker: Opaque::zeroed(),
            listener: Opaque::zeroed(),
            inputs,
            settled: AtomicFlag::new(false),
        };
        let this = KBox::pin(this, GFP_KERNEL)?;
        let (raw, blocker) = (this.raw.get(), this.blocker.get());
        // SAFETY: The notifier is pinned, and nobody else sees it yet.
        unsafe {
            bindings::v4l2_async_subdev_nf_init(raw, subdev);
            (*raw).ops = ops;
            (*this.listener.get()).notifier_call = Some(Self::bus_event);

            // No adapter has a negative number, so the blocker never matches.
            (*blocker).notifier = raw;
            (*blocker).match_.type_ = bindings::v4l2_async_match_type_V4L2_ASYNC_MATCH_TYPE_I2C;
            (*blocker).match_.__bindgen_anon_1.i2c.adapter_id = -1;
            bindings::INIT_LIST_HEAD(&raw mut (*blocker).asc_entry);
        }
        Ok(this)
    }

    /// # Safety
    ///
    /// This may succeed only once, and [`Self::unregister`] must then come before the drop.
    pub(in crate::linux) unsafe fn register(&self) -> Result {
        let (raw, bus) = (self.raw.get(), device::i2c_bus_type());
        // SAFETY: The notifier and the listener are pinned and initialised, and leave their lists
        // in `unregister`.
        unsafe {
            to_result(bindings::v4l2_async_nf_register(raw))?;
            to_result(bindings::bus_register_notifier(bus, self.listener.get()))
                .inspect_err(|_| bindings::v4l2_async_nf_unregister(raw))?;
        }
        // A lens may have got its driver before the listener was registered.
        let is_early =
            |it: &&RemoteEndpoint| it.sink_pad.is_none() && device::has_i2c_driver(&it.device.0);
        (self.inputs.iter().filter(is_early))
            .try_for_each(|lens| self.await_input(lens))
            // SAFETY: The notifier has just been registered.
            .inspect_err(|_| unsafe { self.unregister() })
    }

    /// Unbinds every source. No operation is called afterwards.
    ///
    /// # Safety
    ///
    /// The notifier must be registered.
    pub(in crate::linux) unsafe fn unregister(&self) {
        // SAFETY: The caller guarantees that the notifier is registered.
        unsafe {
            bindings::bus_unregister_notifier(device::i2c_bus_type(), self.listener.get());
            bindings::v4l2_async_nf_unregister(self.raw.get());
        }
    }

    /// Waits for the source of `sink_pad`, which must register after this returns.
    pub(in crate::linux) fn expect(&self, sink_pad: u32) -> Result {
        let input = self
            .inputs
            .iter()
            .find(|input| input.sink_pad == Some(sink_pad));
        self.await_input(input.ok_or(EINVAL)?)
    }

    fn await_input(&self, input: &RemoteEndpoint) -> Result {
        if input.state.xchg(AWAITED, Full) != UNSEEN {
            return Ok(());
        }
        let endpoint = device::raw_node(&input.endpoint.0);
        let size = size_of::<v4l2_async_connection>() as c_uint;
        // SAFETY: The notifier and the node are valid.
        from_err_ptr(unsafe {
            bindings::__v4l2_async_nf_add_fwnode(self.raw.get(), endpoint, size)
        })
        .inspect_err(|_| input.state.store(UNSEEN, Relaxed))?;
        Ok(())
    }

    /// # Safety
    ///
    /// Only the I2C bus may call this, for the `listener` of a registered notifier.
    unsafe extern "C" fn bus_event(
        listener: *mut bindings::notifier_block,
        event: c_ulong,
        dev: *mut c_void,
    ) -> c_int {
        // SAFETY: The listener is a field of a live notifier, and the data is a device.
        let (this, node) = unsafe {
            let this = &*container_of!(Opaque::cast_from(listener), Self, listener);
            (this, (*dev.cast::<bindings::device>()).fwnode)
        };
        let is_it = |input: &&RemoteEndpoint| device::raw_node(&input.device.0) == node;
        for input in this.inputs.iter().filter(is_it) {
            match event as c_uint {
                bindings::ctl_sen_BUS_NOTIFY_BIND_DRIVER => {
                    if let Err(error) = this.await_input(input) {
                        pr_err!("cannot wait for {}: {error:?}\n", &*input.device.0);
                    }
                }
                bindings::ctl_sen_BUS_NOTIFY_DRIVER_NOT_BOUND
                | bindings::ctl_sen_BUS_NOTIFY_UNBOUND_DRIVER => {
                    let _ = input.state.cmpxchg(AWAITED, GIVEN_UP, Full);
                }
                _ => (),
            }
        }
        bindings::NOTIFY_DONE as c_int
    }

    /// # Safety
    ///
    /// `connection` must be one of ours other than the blocker.
    unsafe fn input(&self, connection: *mut v4l2_async_connection) -> Option<&RemoteEndpoint> {
        // SAFETY: The caller guarantees that this is one of our connections, which all match by
        // node.
        let endpoint = unsafe { (*connection).match_.__bindgen_anon_1.fwnode };
        (self.inputs.iter()).find(|input| device::raw_node(&input.endpoint.0) == endpoint)
    }

    /// Returns the pad that `connection` is for.
    ///
    /// # Safety
    ///
    /// `connection` must be the argument of a running operation of this notifier.
    pub(in crate::linux) unsafe fn sink_pad(
        &self,
        connection: *mut v4l2_async_connection,
    ) -> Option<u32> {
        // SAFETY: The blocker matches nothing, and so is the argument of no operation.
        unsafe { self.input(connection) }?.sink_pad
    }

    fn waiting_list(&self) -> *mut list_head {
        // SAFETY: This is a field's address.
        unsafe { &raw mut (*self.raw.get()).waiting_list }
    }

    /// Takes the blocker off the list, if it is there.
    ///
    /// # Safety
    ///
    /// The caller must hold the core's list lock, or the notifier must not be registered.
    unsafe fn unblock(&self) {
        // SAFETY: The caller guarantees that nobody else uses the list. An entry that is empty
        // stays so.
        unsafe { bindings::ctl_sen_list_del_init(&raw mut (*self.blocker.get()).asc_entry) };
    }

    /// A receiver has bound the subdevice, and is to complete with the sources that work.
    ///
    /// # Safety
    ///
    /// The caller must hold the core's list lock.
    pub(in crate::linux) unsafe fn meet_receiver(&self) {
        // SAFETY: The lock is held, and the connections on that list are waiting.
        unsafe {
            self.unblock();
            for entry in entries(self.waiting_list()) {
                let connection = container_of!(entry, v4l2_async_connection, asc_entry);
                let withdraw =
                    |input: &RemoteEndpoint| input.state.cmpxchg(GIVEN_UP, UNSEEN, Full).is_ok();
                if self.input(connection).is_some_and(withdraw) {
                    bindings::ctl_sen_async_withdraw(connection);
                }
            }
            let nothing = entries(self.waiting_list()).next().is_none();
            self.settled.store(nothing, Relaxed);
        }
    }

    /// A source is binding, after which the core will try to complete the receiver.
    ///
    /// `has_node` tells whether the receiver has given the subdevice its node.
    ///
    /// # Safety
    ///
    /// The caller must be this notifier's `bound` operation.
    pub(in crate::linux) unsafe fn meet_source(&self, has_node: bool) {
        // SAFETY: The core holds its list lock, which also guards the chain of parents.
        unsafe {
            // Most receivers make nodes only as they complete. The others have not completed if
            // their notifiers, or ours, have been waiting all along.
            let parent = |notifier: *mut bindings::v4l2_async_notifier| {
                Some((*notifier).parent).filter(|parent| !parent.is_null())
            };
            let mut above = iter::successors(parent(self.raw.get()), |&own| parent(own));
            let completed = has_node
                && self.settled.load(Relaxed)
                && above.all(|other| entries(&raw mut (*other).waiting_list).next().is_none());

            if completed {
                self.unblock();
                let entry = &raw mut (*self.blocker.get()).asc_entry;
                bindings::ctl_sen_list_add_tail(entry, self.waiting_list());
            } else if entries(self.waiting_list()).count() == 1 {
                // The source that is binding is still on the list.
                self.settled.store(true, Relaxed);
            }
        }
    }
}

impl Drop for Notifier {
    fn drop(&mut self) {
        // SAFETY: The notifier is not registered. A notifier that is still all zeros has no blocker
        // to remove, and is fit to be cleaned up.
        unsafe {
            if !(*self.blocker.get()).notifier.is_null() {
                self.unblock();
            }
            bindings::v4l2_async_nf_cleanup(self.raw.get());
        }
    }
}
