// SPDX-License-Identifier: GPL-2.0

//! The life of a subdevice.
//!
//! A subdevice has two lifetimes. The driver's data lives as long as the [`Registration`], that is,
//! while the device is bound. The C objects live until the last file on the node is closed, which
//! may be much later; a [`Keeper`] holds them until then. In between, every operation fails with
//! `ENODEV`.

use super::{
    base::Base,
    controls::CtrlHandler,
    tables::{OpsTables, TablesFor},
    Function, Ops, Subdev,
};
use crate::linux::{
    bindings,
    device::{self, Node},
    i2c::Client,
    workarounds::notifier::{Notifier, RemoteEndpoint},
};
use core::{mem, ops::Deref, ptr};
use kernel::{
    device::property::FwNode,
    error::to_result,
    new_mutex,
    prelude::*,
    sync::{atomic::Release, Arc, LockClassKey, Mutex},
    types::Opaque,
};

/// A subdevice, whatever its driver.
type Any = Arc<dyn Deref<Target = Base> + Send + Sync>;

/// Keeps subdevices alive while their nodes are open.
///
/// An open node pins the module, so a keeper that lives as long as the module has
/// freed everything by the end.
#[pin_data(PinnedDrop)]
pub(crate) struct Keeper {
    #[pin]
    subdevs: Mutex<KVec<Any>>,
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

/// A lock class, and its name.
type Class = (Pin<&'static LockClassKey>, &'static CStr);

/// A subdevice's registration with the V4L2 async core. Dropping it unregisters the subdevice.
struct AsyncEntry {
    subdev: Any,
    keeper: Arc<Keeper>,
    function: Function,
    /// The notifier is registered. `registered` says the same of the subdevice.
    listening: bool,
    registered: bool,
}

impl AsyncEntry {
    /// Fills in the C objects, and starts to listen for the sources of `inputs`.
    ///
    /// # Safety
    ///
    /// `tables` must be those of the subdevice's type, and this must be the only call.
    unsafe fn set_up(
        &mut self,
        client: &Client,
        name: &CStr,
        (class, class_name): Class,
        tables: &OpsTables,
        inputs: KVec<RemoteEndpoint>,
    ) -> Result {
        let this: &Base = &self.subdev;
        (self.keeper.subdevs.lock()).push(self.subdev.clone(), GFP_KERNEL)?;

        let raw = this.as_raw();
        // SAFETY: Nobody else can see the subdevice yet. The tables are static and
        // made for it, and everything else that it is given is one of its own fields.
        // `v4l2_i2c_subdev_init()` is avoided because it overwrites the driver data.
        unsafe {
            bindings::v4l2_subdev_init(raw, tables.subdev);
            bindings::v4l2_i2c_subdev_set_name(
                raw,
                client.as_raw(),
                name.as_char_ptr(),
                ptr::null(),
            );
            (*raw).dev = device::as_raw(client.device());
            (*raw).flags |=
                bindings::V4L2_SUBDEV_FL_HAS_DEVNODE | bindings::V4L2_SUBDEV_FL_HAS_EVENTS;
            if this.has_routes() {
                (*raw).flags |= bindings::V4L2_SUBDEV_FL_STREAMS;
            }
            (*raw).ctrl_handler = this.handler().attach(raw.cast());
            (*raw).entity.function = self.function.to_raw();
            let pads = Opaque::cast_into(this.pads.as_ptr());
            to_result(bindings::media_entity_pads_init(
                &raw mut (*raw).entity,
                this.pads.len().try_into()?,
                pads,
            ))?;
            to_result(bindings::ctl_sen_subdev_finalize(
                raw,
                tables.internal,
                if this.pads.len() > 1 {
                    tables.entity
                } else {
                    ptr::null()
                },
                class_name.as_char_ptr(),
                class.as_ptr(),
            ))?;
        }

        if !inputs.is_empty() {
            // SAFETY: The notifier becomes a field of the subdevice that its table is for.
            let notifier = unsafe { Notifier::new(raw, tables.notifier, inputs) }?;
            this.notifier.populate(notifier);
            // SAFETY: This is the only call, and `drop` undoes it.
            unsafe { this.notifier().ok_or(EINVAL)?.register() }?;
            self.listening = true;
        }
        Ok(())
    }

    fn register(&mut self, module: &'static ThisModule) -> Result {
        if self.registered {
            return Err(EALREADY);
        }
        // SAFETY: The subdevice is initialised and not registered. The keeper holds
        // it at least until `drop` has unregistered it.
        to_result(unsafe {
            let (raw, module) = (self.subdev.as_raw(), module.as_ptr());
            match self.function {
                // This waits for the LEDs that firmware names, and then for the lens too.
                Function::Sensor if !self.listening => {
                    bindings::__v4l2_async_register_subdev_sensor(raw, module)
                }
                Function::Sensor | Function::Bridge => {
                    bindings::__v4l2_async_register_subdev(raw, module)
                }
            }
        })?;
        self.registered = true;
        Ok(())
    }

    fn stop_listening(&mut self) {
        if let (Some(notifier), true) = (self.subdev.notifier(), mem::take(&mut self.listening)) {
            // SAFETY: The notifier is registered.
            unsafe { notifier.unregister() };
        }
    }
}

impl Drop for AsyncEntry {
    fn drop(&mut self) {
        if self.registered {
            // The core clears `v4l2_dev` before it shuts the node, and the control
            // ioctls follow that pointer unchecked. Let none run across the two.
            let _ioctls = self.subdev.ioctls.lock();
            // SAFETY: The subdevice is registered.
            unsafe { bindings::v4l2_async_unregister_subdev(self.subdev.as_raw()) };
        }
        self.subdev.owned.store(false, Release);
        self.keeper.free_unused();
    }
}

/// Returns the input of sink pad `pad`, which `endpoint` feeds.
fn input(pad: u32, endpoint: &FwNode) -> Result<RemoteEndpoint> {
    let owner = device::endpoint_owner(endpoint).ok_or(EINVAL)?;
    Ok(RemoteEndpoint::new(
        Some(pad),
        Node(endpoint.into()),
        Node(owner),
    ))
}

/// Returns the lens of a sensor that has no LED. A subdevice has one notifier, and only V4L2's own
/// sensor notifier handles LEDs.
fn lens(sensor: &FwNode) -> Option<RemoteEndpoint> {
    let has_led = [c"flash-leds", c"leds"]
        .into_iter()
        .any(|name| sensor.property_present(name));
    let lens = device::reference(sensor, c"lens-focus").filter(|_| !has_led)?;
    Some(RemoteEndpoint::new(None, Node(lens.clone()), Node(lens)))
}

/// Owns a [`Subdev`] while its device is bound. Dropping it unbinds the sources, drops `T`, then
/// unregisters.
pub(crate) struct Registration<T: Ops> {
    subdev: Arc<Subdev<T>>,
    registration: AsyncEntry,
}

impl<T: Ops> Registration<T> {
    /// Creates the subdevice `<name> <bus>-<address>`, without registering it.
    ///
    /// Subdevices that call each other need different lock classes, each with a name.
    #[inline(never)] // Keeps the control handler off the stack for the rest of the probe.
    pub(crate) fn new(
        client: &Client,
        name: &CStr,
        class: Class,
        keeper: Arc<Keeper>,
        data: KBox<T>,
    ) -> Result<Self> {
        let mut controls = CtrlHandler::new(&TablesFor::<T>::CONTROL, class.1, class.0)?;
        data.add_controls(&mut controls)?;
        let mut inputs = KVec::new();
        for (pad, _) in (0..=u32::MAX).zip(data.pads()) {
            if let Some(endpoint) = data.source_endpoint(pad) {
                inputs.push(input(pad, endpoint)?, GFP_KERNEL)?;
            }
        }
        if let (Function::Sensor, Some(lens)) =
            (T::FUNCTION, client.device().fwnode().and_then(lens))
        {
            inputs.push(lens, GFP_KERNEL)?;
        }

        let subdev = Subdev::new(client.device(), controls, data)?;
        let mut this = Self {
            registration: AsyncEntry {
                subdev: subdev.clone(),
                keeper,
                function: T::FUNCTION,
                listening: false,
                registered: false,
            },
            subdev,
        };
        // SAFETY: The tables are made for `T`.
        unsafe { (this.registration).set_up(client, name, class, &TablesFor::<T>::SET, inputs) }?;
        Ok(this)
    }

    /// Offers the subdevice to receivers, which may use it before this returns.
    pub(crate) fn register(&mut self, module: &'static ThisModule) -> Result {
        self.registration.register(module)
    }

    /// Returns a handle that may outlive the registration.
    pub(crate) fn share(&self) -> Arc<Subdev<T>> {
        self.subdev.clone()
    }
}

impl<T: Ops> Deref for Registration<T> {
    type Target = Subdev<T>;

    fn deref(&self) -> &Subdev<T> {
        &self.subdev
    }
}

impl<T: Ops> Drop for Registration<T> {
    fn drop(&mut self) {
        self.registration.stop_listening();
        // The data goes next, so that `open()` fails early from here on. It is
        // dropped unlocked, as it may wait for threads that want the mutex.
        drop(self.take_data());
    }
}
