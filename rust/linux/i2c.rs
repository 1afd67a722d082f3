// SPDX-License-Identifier: GPL-2.0

//! I2C transfers, and a driver type with power management.

use super::{bindings, device, pm, workarounds::translation};
use core::{iter, marker::PhantomData, ptr};
use kernel::{
    device::{property::FwNode, Bound, Device},
    driver,
    error::to_result,
    i2c::{self, I2cClient},
    prelude::*,
    str::CString,
    sync::aref::ARef,
    types::Opaque,
};

/// Tells whether an adapter gives `error` for a bus that is stuck, or that another master has.
pub(crate) fn is_bus_fault(error: Error) -> bool {
    matches!(error, ETIMEDOUT | EAGAIN)
}

/// Tells whether an adapter gives `error` for a chip that does not acknowledge.
pub(crate) fn is_nack(error: Error) -> bool {
    matches!(error, ENXIO | EREMOTEIO | EIO)
}

/// One message of a transfer, which borrows its buffer.
///
/// # Invariants
///
/// `buf` is valid for `len` bytes during `'a`, and writable if this is a read.
#[repr(transparent)]
pub(crate) struct Message<'a>(bindings::i2c_msg, PhantomData<&'a mut [u8]>);

impl<'a> Message<'a> {
    const fn new(flags: u32, buf: *mut u8, len: u16) -> Self {
        let (addr, flags) = (0, flags as u16);
        let raw = bindings::i2c_msg {
            addr,
            flags,
            len,
            buf,
        };
        Self(raw, PhantomData)
    }

    fn is_read(&self) -> bool {
        u32::from(self.0.flags) & bindings::I2C_M_RD != 0
    }

    /// Sends `bytes`. They are mutable because some adapters, DMA included, assume so.
    pub(crate) fn write(bytes: &'a mut [u8]) -> Result<Self> {
        Ok(Self::new(0, bytes.as_mut_ptr(), bytes.len().try_into()?))
    }

    /// Fills `bytes`.
    pub(crate) fn read(bytes: &'a mut [u8]) -> Result<Self> {
        let len = bytes.len().try_into()?;
        Ok(Self::new(bindings::I2C_M_RD, bytes.as_mut_ptr(), len))
    }
}

/// A write of no bytes.
impl Default for Message<'_> {
    fn default() -> Self {
        Self::new(0, ptr::null_mut(), 0)
    }
}

/// What an adapter can do in one transfer.
#[derive(Clone, Copy)]
pub(crate) struct Quirks {
    /// Bytes in a write message.
    pub(crate) max_write: usize,
    /// Bytes in a read message.
    pub(crate) max_read: usize,
    max_messages: usize,
    /// Two messages must be a write and then a read.
    combined: bool,
}

impl Quirks {
    fn new(raw: bindings::i2c_adapter_quirks) -> Self {
        let has = |flag| raw.flags & u64::from(flag) != 0;
        let limit = |max: u16| usize::from(if max == 0 { u16::MAX } else { max });

        let combined = has(bindings::ctl_sen_I2C_AQ_COMB);
        let messages = if has(bindings::ctl_sen_I2C_AQ_NO_REP_START) {
            1
        } else {
            limit(raw.max_num_msgs.try_into().unwrap_or(0))
        };
        let second = if combined {
            raw.max_comb_2nd_msg_len
        } else {
            0
        };
        Self {
            max_write: limit(raw.max_write_len),
            max_read: limit(raw.max_read_len).min(limit(second)),
            max_messages: if combined { messages.min(2) } else { messages },
            combined,
        }
    }
}

/// An I2C client that can make transfers.
///
/// # Invariants
///
/// `adapter_device` is the device of the client's adapter. `i2c_del_adapter()` waits for
/// every reference to it, so the adapter works for as long as this value lives.
#[derive(Clone)]
pub(crate) struct Client {
    client: ARef<I2cClient>,
    adapter_device: ARef<Device>,
    address: u16,
    irq: Option<u32>,
    quirks: Quirks,
    /// An address translator lies between the client and the controller.
    translated: bool,
}

impl Client {
    /// Fails with `EOPNOTSUPP` on an adapter that only speaks SMBus.
    pub(crate) fn new(client: &I2cClient<Bound>) -> Result<Self> {
        // SAFETY: `I2cClient` is a transparent wrapper of `i2c_client`. These fields
        // do not change, and the adapter exists, while the client is bound.
        let (adapter, address, irq) = unsafe {
            let raw = ptr::from_ref(client).cast::<bindings::i2c_client>();
            ((*raw).adapter, (*raw).addr, (*raw).irq)
        };
        // SAFETY: The adapter exists while the client is bound.
        if unsafe { bindings::ctl_sen_i2c_check_functionality(adapter, bindings::I2C_FUNC_I2C) }
            == 0
        {
            return Err(EOPNOTSUPP);
        }
        // SAFETY: The adapter is valid, and its quirks are null or constant.
        let quirks = unsafe { (*adapter).quirks.as_ref() };
        let mut this = Self {
            client: client.into(),
            // SAFETY: The adapter is registered, so its device has references.
            adapter_device: unsafe { Device::get_device(&raw mut (*adapter).dev) },
            address,
            irq: edge_interrupt(client.as_ref(), irq),
            quirks: Quirks::new(quirks.copied().unwrap_or_default()),
            translated: false,
        };
        // SAFETY: The adapters are valid.
        this.translated = unsafe { translation::needs_lock(this.adapters()) };
        Ok(this)
    }

    /// Returns the client's adapter and then its parent adapters, which outlive it.
    fn adapters(&self) -> impl Iterator<Item = *mut bindings::i2c_adapter> + '_ {
        let own = device::as_raw(&self.adapter_device);
        // SAFETY: A registered device references its parent.
        let parent = |&dev: &*mut bindings::device| Some(unsafe { (*dev).parent });
        iter::successors(Some(own), move |dev| {
            parent(dev).filter(|dev| !dev.is_null())
        })
        // SAFETY: Each device is the adapter's or an ancestor, which its child references.
        .map(|dev| unsafe { bindings::i2c_verify_adapter(dev) })
        .filter(|adapter| !adapter.is_null())
    }

    /// Returns the device of the root adapter's I2C controller.
    pub(crate) fn controller(&self) -> Option<ARef<Device>> {
        // SAFETY: The adapter is registered, and so references its parent if it has one.
        unsafe {
            let parent = (*self.adapters().last()?).dev.parent;
            (!parent.is_null()).then(|| Device::get_device(parent))
        }
    }

    pub(super) fn as_raw(&self) -> *mut bindings::i2c_client {
        ptr::from_ref::<I2cClient>(&self.client).cast_mut().cast()
    }

    pub(super) fn adapter(&self) -> *mut bindings::i2c_adapter {
        // SAFETY: The client is referenced, and its adapter never changes.
        unsafe { (*self.as_raw()).adapter }
    }

    /// Returns the interrupt that firmware gives the client, if it is triggered by an edge.
    pub(crate) fn irq(&self) -> Option<u32> {
        self.irq
    }

    /// Returns the client's device.
    pub(crate) fn device(&self) -> &Device {
        AsRef::<Device>::as_ref(&*self.client)
    }

    /// Returns the 7-bit address.
    pub(crate) fn address(&self) -> u16 {
        self.address
    }

    /// Returns a client that talks to another address on the same bus.
    pub(crate) fn at(&self, address: u16) -> Self {
        Self {
            address,
            ..self.clone()
        }
    }

    /// Returns the N of `i2c-N`.
    pub(crate) fn bus_number(&self) -> u32 {
        // SAFETY: The adapter is valid by the type invariant.
        unsafe { (*self.adapter()).nr }.unsigned_abs()
    }

    /// Returns the node of the bus.
    pub(crate) fn bus_node(&self) -> Option<&FwNode> {
        self.adapter_device.fwnode()
    }

    /// Returns the rate of the bus, if firmware gives it.
    pub(crate) fn bus_hz(&self) -> Option<u32> {
        let node = self.bus_node()?;
        node.property_read(c"clock-frequency").optional()
    }

    /// Returns the limits of the adapter.
    pub(crate) fn quirks(&self) -> Quirks {
        self.quirks
    }

    /// Blocks every transfer on the adapter, this task's too.
    pub(crate) fn lock_bus(&self) -> BusLock<'_> {
        let adapter = self.adapter();
        // SAFETY: The adapter is valid while the client lives.
        unsafe { bindings::ctl_sen_i2c_lock_bus(adapter, bindings::ctl_sen_I2C_LOCK_SEGMENT) };
        BusLock(adapter, PhantomData)
    }

    /// Sends `messages` with nobody else's between them. May sleep.
    ///
    /// A read ends a transfer, since the BCM2835's and Cadence's adapters refuse anything
    /// after one without declaring a quirk. The messages up to there are one transfer if
    /// the adapter can do that, and else one each.
    pub(crate) fn transfer(&self, messages: &mut [Message<'_>]) -> Result {
        for message in messages.iter_mut() {
            message.0.addr = self.address;
        }
        let _bus = self.lock_bus();
        let _translators = self.translated.then(translation::lock);
        (messages.split_inclusive_mut(Message::is_read)).try_for_each(|run| {
            // SAFETY: The adapter is locked.
            unsafe { self.send(run) }
        })
    }

    /// Tells whether anything acknowledges the address, by reading a byte and writing none.
    ///
    /// A fault of the bus is an error, since it says nothing about the address.
    pub(crate) fn answers(&self) -> Result<bool> {
        match self.transfer(&mut [Message::read(&mut [0])?]) {
            Err(error) if is_bus_fault(error) => Err(error),
            result => Ok(result.is_ok()),
        }
    }

    /// # Safety
    ///
    /// The current task must have locked the adapter.
    unsafe fn send(&self, messages: &mut [Message<'_>]) -> Result {
        let quirks = self.quirks();
        let together = match messages {
            [_, second] if quirks.combined && !second.is_read() => 1,
            _ if messages.len() > quirks.max_messages => 1,
            _ => messages.len().max(1),
        };
        messages.chunks_mut(together).try_for_each(|part| {
            let count = c_int::try_from(part.len())?;
            // SAFETY: The adapter is valid by our invariant, and locked. The buffers are valid by
            // the invariant of `Message`, which is a transparent wrapper of `i2c_msg`.
            let done = unsafe {
                bindings::__i2c_transfer(self.adapter(), part.as_mut_ptr().cast(), count)
            };
            if done == count {
                Ok(())
            } else {
                to_result(done).and(Err(EIO))
            }
        })
    }

    /// Unbinds the other clients of the adapter, the last first.
    ///
    /// For a client that supplies the others with what they cannot outlive.
    pub(crate) fn unbind_siblings(&self) {
        // SAFETY: The device is referenced, and is not this client, whose lock we may hold.
        self.for_each_sibling(&|dev| unsafe { bindings::device_release_driver(dev) });
    }

    /// Calls `f` on each other client of the adapter.
    pub(crate) fn visit_siblings(&self, f: &dyn Fn(&Device)) {
        // SAFETY: The device is referenced while it is visited.
        self.for_each_sibling(&|dev| f(unsafe { Device::from_raw(dev) }));
    }

    fn for_each_sibling(&self, f: &dyn Fn(*mut bindings::device)) {
        type Visitor<'a> = &'a dyn Fn(*mut bindings::device);

        /// # Safety
        ///
        /// `visitor` must point to a `Visitor`.
        unsafe extern "C" fn visit(dev: *mut bindings::device, visitor: *mut c_void) -> c_int {
            // SAFETY: The caller guarantees that `visitor` points to a `Visitor`.
            (unsafe { *visitor.cast::<Visitor<'_>>() })(dev);
            0
        }

        let mut visitor: Visitor<'_> = &|dev| {
            // SAFETY: A child is referenced while it is visited.
            let is_client = !unsafe { bindings::i2c_verify_client(dev) }.is_null();
            if is_client && dev != device::as_raw(self.device()) {
                f(dev);
            }
        };
        let parent = device::as_raw(&self.adapter_device);
        // SAFETY: The parent is referenced, and the visitor outlives the call.
        unsafe {
            bindings::device_for_each_child_reverse(parent, (&raw mut visitor).cast(), Some(visit))
        };
    }
}

/// Returns `irq` unless it is none, or is triggered by a level.
///
/// No chip here lets its line be cleared, so a level would call the handler without end.
fn edge_interrupt(dev: &Device, irq: c_int) -> Option<u32> {
    let irq = u32::try_from(irq).ok().filter(|&irq| irq > 0)?;
    // SAFETY: Any number is allowed.
    if unsafe { bindings::ctl_sen_irq_is_level(irq) } {
        dev_warn!(
            dev,
            "its interrupt is not used: the trigger must be an edge, not a level\n"
        );
        return None;
    }
    Some(irq)
}

/// A guard of an adapter's bus lock.
///
/// # Invariants
///
/// The adapter is valid during `'a`, and locked by the current task.
pub(crate) struct BusLock<'a>(*mut bindings::i2c_adapter, PhantomData<&'a ()>);

impl Drop for BusLock<'_> {
    fn drop(&mut self) {
        // SAFETY: The adapter is valid, and this task has locked it.
        unsafe { bindings::ctl_sen_i2c_unlock_bus(self.0, bindings::ctl_sen_I2C_LOCK_SEGMENT) };
    }
}

/// Tells whether the kernel knows a client at `address` on bus `bus`.
pub(crate) fn client_exists(bus: u32, address: u16) -> Result<bool> {
    let name = CString::try_from_fmt(fmt!("{bus}-{address:04x}"))?;
    // SAFETY: The bus is registered, and this match function takes a C string. The
    // result is null or a counted reference, and `put_device` accepts either.
    unsafe {
        let dev = bindings::bus_find_device(
            device::i2c_bus_type(),
            ptr::null_mut(),
            name.as_char_ptr().cast(),
            Some(bindings::device_match_name),
        );
        bindings::put_device(dev);
        Ok(!dev.is_null())
    }
}

/// Tells whether an I2C driver is registered under `name`.
pub(crate) fn driver_exists(name: &CStr) -> bool {
    // SAFETY: The bus is registered. The result is not a reference, and is not dereferenced.
    !unsafe { bindings::driver_find(name.as_char_ptr(), device::i2c_bus_type()) }.is_null()
}

/// [`i2c::Adapter`] with the callbacks of [`pm`], for a [`driver::Registration`].
pub(crate) struct PmAdapter<T>(PhantomData<T>);

// SAFETY: The layout is that of the adapter that this one forwards to.
unsafe impl<T: i2c::Driver> driver::DriverLayout for PmAdapter<T> {
    type DriverType = bindings::i2c_driver;
    type DriverData<'bound> = T::Data<'bound>;
    const DEVICE_DRIVER_OFFSET: usize = i2c::Adapter::<T>::DEVICE_DRIVER_OFFSET;
}

// SAFETY: Both functions forward to an implementation that upholds the guarantees.
unsafe impl<T: i2c::Driver> driver::RegistrationOps for PmAdapter<T> {
    unsafe fn register(
        raw: &Opaque<Self::DriverType>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result {
        // SAFETY: Nobody else sees the driver yet. The caller's promises carry over.
        unsafe {
            (*raw.get()).driver.pm = pm::ops();
            // Ids go by the order of the probes, whatever `driver_async_probe=` says.
            (*raw.get()).driver.probe_type = bindings::probe_type_PROBE_FORCE_SYNCHRONOUS;
            i2c::Adapter::<T>::register(raw, name, module)
        }
    }

    unsafe fn unregister(raw: &Opaque<Self::DriverType>) {
        // SAFETY: The caller's promises carry over.
        unsafe { i2c::Adapter::<T>::unregister(raw) }
    }
}
