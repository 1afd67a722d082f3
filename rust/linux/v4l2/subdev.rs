// SPDX-License-Identifier: GPL-2.0

//! The life of a subdevice.
//!
//! It has two lifetimes. The driver's data lives as long as the [`Owner`], that is,
//! while the device is bound. The C objects live until the last file on the node is
//! closed, which may be much later; a [`Keeper`] holds them until then. In between,
//! every operation fails with `ENODEV`.

use super::{
    controls::{Change, Controls, Handler},
    source::Slot,
    tables::Tables,
    Function, Ops, Pad, Source, State,
};
use crate::linux::{bindings, device, i2c::Client};
use core::{
    cell::{Cell, RefCell},
    mem,
    ops::Deref,
    ptr,
};
use kernel::{
    device::Device,
    error::to_result,
    new_mutex,
    prelude::*,
    sync::{
        aref::ARef,
        atomic::{Acquire, Atomic, AtomicFlag, Release},
        Arc, LockClassKey, Mutex,
    },
    types::Opaque,
};

/// What a driver may touch while its subdevice is locked.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// The controls.
    pub(crate) controls: Controls<'a>,
    /// The active state.
    pub(crate) active: State<'a>,
    raw: *mut bindings::v4l2_subdev,
    pub(super) links: &'a Links,
}

/// A subdevice's connections to others, guarded by its mutex.
pub(super) struct Links {
    /// A receiver has bound the subdevice.
    pub(super) live: Cell<bool>,
    /// The node, from its first `open()` for as long as `live` holds.
    pub(super) node: Cell<*mut bindings::video_device>,
    /// A node that is being freed, or has been.
    pub(super) released: Cell<*mut bindings::video_device>,
    /// What is linked to each pad.
    pub(super) sources: KVec<Slot>,
}

impl<'a> Context<'a> {
    /// Returns the subdevice that feeds sink pad `pad`, if one is bound.
    pub(crate) fn source(self, pad: u32) -> Option<Source<'a>> {
        // SAFETY: A context exists only while the mutex is held.
        unsafe { self.links.sources.get(pad as usize)?.get() }
    }

    /// Tells applications and the receiver that the signal has changed, come or gone.
    pub(crate) fn notify_source_change(self) {
        // SAFETY: An event is integers and unions of them.
        let mut event: bindings::v4l2_event = unsafe { mem::zeroed() };
        event.type_ = bindings::V4L2_EVENT_SOURCE_CHANGE;
        event.u.src_change.changes = bindings::V4L2_EVENT_SRC_CH_RESOLUTION;
        if self.links.live.get() {
            // SAFETY: The core calls `unregistered`, which waits for the mutex, before
            // it lets go of the receiver and of the node. A null node is allowed.
            unsafe {
                bindings::v4l2_event_queue(self.links.node.get(), &event);
                bindings::ctl_sen_v4l2_subdev_notify(self.raw, &mut event);
            }
        }
    }
}

/// A V4L2 subdevice with the driver data `T`.
///
/// One mutex, that of the control handler, guards the controls, every state and `T`.
///
/// # Invariants
///
/// `raw` is the first field, and points to `controls`, `pads` and `_dev`. `data` and
/// `links` are touched only by a task that holds the mutex.
#[pin_data(PinnedDrop)]
#[repr(C)]
pub(crate) struct Subdev<T> {
    #[pin]
    raw: Opaque<bindings::v4l2_subdev>,
    /// Held around each ioctl on the node, and while the subdevice is unregistered.
    #[pin]
    ioctls: Mutex<()>,
    controls: Handler,
    pads: KVec<Opaque<bindings::media_pad>>,
    /// The device-tree port of each pad.
    ports: KVec<u32>,
    data: RefCell<Option<T>>,
    links: Links,
    owned: AtomicFlag,
    _dev: ARef<Device>,
}

// SAFETY: The C objects are not tied to a task, and `T` is `Send`.
unsafe impl<T: Send> Send for Subdev<T> {}
// SAFETY: The mutex gives `T` and the C objects to one task at a time.
unsafe impl<T: Send> Sync for Subdev<T> {}

impl<T> Subdev<T> {
    /// # Safety
    ///
    /// `raw` must be the C part of a `Subdev<T>` that lives during `'a`.
    pub(super) unsafe fn from_raw<'a>(raw: *mut bindings::v4l2_subdev) -> &'a Self {
        // SAFETY: `raw` is the first field of a `repr(C)` structure.
        unsafe { &*raw.cast() }
    }

    /// Returns the address by which other drivers know the subdevice.
    pub(in crate::linux) fn address(&self) -> usize {
        self.raw.get().addr()
    }

    pub(super) fn as_raw(&self) -> *mut bindings::v4l2_subdev {
        self.raw.get()
    }

    pub(super) fn pad_of_port(&self, port: u32) -> Option<usize> {
        self.ports.iter().position(|&own| own == port)
    }

    /// Locks the subdevice and calls `f`, whether or not the device is bound.
    pub(super) fn with_links<R>(&self, f: impl FnOnce(&Links) -> R) -> R {
        let _guard = self.controls.mutex().lock();
        f(&self.links)
    }

    pub(super) fn handler(&self) -> &Handler {
        &self.controls
    }

    /// Returns the mutex for the `lock` of the node's `video_device`.
    pub(super) fn ioctl_mutex(&self) -> *mut bindings::mutex {
        // A `Mutex<()>` has the layout of a C mutex: see `Lock::from_raw`.
        ptr::from_ref(&self.ioctls).cast_mut().cast()
    }

    /// Locks the subdevice and calls `f`. Gives `ENODEV` once the device is unbound.
    pub(crate) fn lock<R>(&self, f: impl FnOnce(&mut T, Context<'_>) -> Result<R>) -> Result<R> {
        let _guard = self.controls.mutex().lock();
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
        f(data.as_mut().ok_or(ENODEV)?)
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
        // SAFETY: The mutex is held, and it is also the lock of the active state.
        unsafe {
            let context = Context {
                controls: Controls::new(&self.controls, change),
                active: State::from_raw((*self.raw.get()).active_state)?,
                raw: self.raw.get(),
                links: &self.links,
            };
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

#[pinned_drop]
impl<T> PinnedDrop for Subdev<T> {
    fn drop(self: Pin<&mut Self>) {
        // SAFETY: The `Keeper` has let go, so C has finished with the subdevice. One
        // that is still all zeros is fine too.
        unsafe { bindings::v4l2_subdev_cleanup(self.raw.get()) };
    }
}

/// A subdevice as its [`Keeper`] sees it.
trait Kept: Send + Sync {
    fn in_use(&self) -> bool;
}

impl<T: Send> Kept for Subdev<T> {
    fn in_use(&self) -> bool {
        // The `release` operation is too early to free anything, because the core
        // then clears `devnode`. That write is its last access, so look for it.
        // SAFETY: The field is an aligned pointer inside `self`.
        let node =
            unsafe { Atomic::<*mut c_void>::from_ptr((&raw mut (*self.raw.get()).devnode).cast()) };
        self.owned.load(Acquire) || !node.load(Acquire).is_null()
    }
}

/// Keeps subdevices alive while their nodes are open.
///
/// An open node pins the module, so a keeper that lives as long as the module has
/// freed everything by the end.
#[pin_data(PinnedDrop)]
pub(crate) struct Keeper {
    #[pin]
    subdevs: Mutex<KVec<Arc<dyn Kept>>>,
}

impl Keeper {
    /// Creates a keeper.
    pub(crate) fn new() -> Result<Arc<Self>> {
        Arc::pin_init(
            pin_init!(Self { subdevs <- new_mutex!(KVec::new()) }),
            GFP_KERNEL,
        )
    }

    fn free_unused(&self) {
        self.subdevs.lock().retain(|subdev| subdev.in_use());
    }
}

#[pinned_drop]
impl PinnedDrop for Keeper {
    fn drop(self: Pin<&mut Self>) {
        self.free_unused();
        self.subdevs.lock().drain_all().for_each(mem::forget);
    }
}

/// The bound life of a [`Subdev`]. Dropping it drops `T`, then unregisters.
pub(crate) struct Owner<T: Ops> {
    subdev: Arc<Subdev<T>>,
    keeper: Arc<Keeper>,
    registered: bool,
}

impl<T: Ops> Owner<T> {
    /// Creates the subdevice `<name> <bus>-<address>`, without registering it.
    ///
    /// Subdevices that call each other need different lock classes.
    pub(crate) fn new(
        client: &Client,
        name: &'static CStr,
        class: Pin<&'static LockClassKey>,
        keeper: Arc<Keeper>,
        data: T,
    ) -> Result<Self> {
        let mut controls = Handler::new(&Tables::<T>::CONTROL, name, class)?;
        data.add_controls(&mut controls)?;

        let (mut pads, mut ports, mut sources) = (KVec::new(), KVec::new(), KVec::new());
        for pad in data.pads() {
            let (flags, port) = match pad {
                Pad::Sink(port) => (bindings::MEDIA_PAD_FL_SINK, port),
                Pad::Source(port) => (bindings::MEDIA_PAD_FL_SOURCE, port),
            };
            // SAFETY: A pad is integers and pointers, which the core fills in.
            let mut raw: bindings::media_pad = unsafe { mem::zeroed() };
            raw.flags = flags as c_ulong;
            pads.push(Opaque::new(raw), GFP_KERNEL)?;
            ports.push(port, GFP_KERNEL)?;
            sources.push(Slot::new(), GFP_KERNEL)?;
        }
        // Streams are routed from sinks, so only a subdevice with those has any.
        let routes = data.pads().any(|pad| matches!(pad, Pad::Sink(_)));
        let links = Links {
            live: Cell::new(false),
            node: Cell::new(ptr::null_mut()),
            released: Cell::new(ptr::null_mut()),
            sources,
        };
        let pad_count = pads.len().try_into()?;

        let subdev = Arc::pin_init(
            pin_init!(Subdev {
                raw <- Opaque::zeroed(),
                ioctls <- new_mutex!(()),
                controls,
                pads,
                ports,
                data: RefCell::new(Some(data)),
                links,
                owned: AtomicFlag::new(true),
                _dev: client.device().into(),
            }),
            GFP_KERNEL,
        )?;
        let this = Self {
            subdev,
            keeper,
            registered: false,
        };
        this.keeper
            .subdevs
            .lock()
            .push(this.subdev.clone(), GFP_KERNEL)?;

        let raw = this.raw.get();
        // SAFETY: Nobody else can see the subdevice yet. The tables are static and
        // made for `T`, and everything else that it is given is one of its own fields.
        // `v4l2_i2c_subdev_init()` is avoided because it overwrites the driver data.
        unsafe {
            bindings::v4l2_subdev_init(raw, &Tables::<T>::SUBDEV);
            bindings::v4l2_i2c_subdev_set_name(
                raw,
                client.as_raw(),
                name.as_char_ptr(),
                ptr::null(),
            );
            (*raw).dev = device::as_raw(client.device());
            (*raw).flags |= bindings::V4L2_SUBDEV_FL_HAS_DEVNODE;
            if routes {
                (*raw).flags |= bindings::V4L2_SUBDEV_FL_STREAMS;
                (*raw).entity.ops = &Tables::<T>::ENTITY;
            }
            (*raw).internal_ops = &Tables::<T>::INTERNAL;
            (*raw).ctrl_handler = this.controls.attach(raw.cast());
            (*raw).state_lock = this.controls.raw_mutex();
            (*raw).entity.function = match T::FUNCTION {
                Function::Sensor => bindings::MEDIA_ENT_F_CAM_SENSOR,
                Function::Bridge => bindings::MEDIA_ENT_F_VID_IF_BRIDGE,
            };
            let pads = Opaque::cast_into(this.pads.as_ptr());
            to_result(bindings::media_entity_pads_init(
                &raw mut (*raw).entity,
                pad_count,
                pads,
            ))?;
            to_result(bindings::__v4l2_subdev_init_finalize(
                raw,
                name.as_char_ptr(),
                class.as_ptr(),
            ))?;
        }
        Ok(this)
    }

    /// Offers the subdevice to receivers, which may use it before this returns.
    pub(crate) fn register(&mut self, module: &'static ThisModule) -> Result {
        if self.registered {
            return Err(EALREADY);
        }
        // SAFETY: The subdevice is initialised and not registered. The keeper holds
        // it at least until `drop` has unregistered it.
        to_result(unsafe {
            let (raw, module) = (self.raw.get(), module.as_ptr());
            match T::FUNCTION {
                // This also waits for a lens or flash that firmware names.
                Function::Sensor => bindings::__v4l2_async_register_subdev_sensor(raw, module),
                Function::Bridge => bindings::__v4l2_async_register_subdev(raw, module),
            }
        })?;
        self.registered = true;
        Ok(())
    }

    /// Returns a handle that may outlive the owner.
    pub(crate) fn share(&self) -> Arc<Subdev<T>> {
        self.subdev.clone()
    }
}

impl<T: Ops> Deref for Owner<T> {
    type Target = Subdev<T>;

    fn deref(&self) -> &Subdev<T> {
        &self.subdev
    }
}

impl<T: Ops> Drop for Owner<T> {
    fn drop(&mut self) {
        // The data goes first, so that `open()` fails early from here on. It is
        // dropped unlocked, as it may wait for threads that want the mutex.
        let guard = self.controls.mutex().lock();
        let data = self.data.take();
        drop(guard);
        drop(data);

        if self.registered {
            // The core clears `v4l2_dev` before it shuts the node, and the control
            // ioctls follow that pointer unchecked. Let none run across the two.
            let _ioctls = self.ioctls.lock();
            // SAFETY: The subdevice is registered.
            unsafe { bindings::v4l2_async_unregister_subdev(self.raw.get()) };
        }
        self.owned.store(false, Release);
        self.keeper.free_unused();
    }
}
