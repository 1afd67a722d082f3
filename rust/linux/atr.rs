// SPDX-License-Identifier: GPL-2.0

//! The I2C address translator: child buses whose devices answer at aliases.

use super::{
    bindings, device,
    global::{Map, MapEntry},
    i2c::Client,
    workarounds::{gate::Gate, translation::channel_of},
};
use core::ptr::{self, NonNull};
use kernel::{
    device::property::FwNode,
    error::{from_err_ptr, from_result, to_result},
    prelude::*,
    sync::{
        atomic::{AtomicFlag, Full, Relaxed, Release},
        Arc,
    },
};

/// The most child buses, and the most aliases of each.
const CHANNELS: usize = 4;
const MAX_ALIASES: usize = 8;

/// The devices that have an [`Atr`].
static OWNERS: Map<()> = Map::new();

/// Programs the hardware that translates.
pub(crate) trait Translator: Send + Sync + 'static {
    /// Makes the device at `address` on bus `channel` answer at `alias`.
    fn attach(&self, channel: usize, address: u16, alias: u16) -> Result;
    /// Undoes [`Self::attach`] for the device at `address`.
    fn detach(&self, channel: usize, address: u16);
    /// Tells whether transfers on bus `channel` have to wait. It does not sleep, and becomes
    /// true only under the buses' lock.
    fn is_held(&self, channel: usize) -> bool;
    /// Sleeps while transfers on bus `channel` have to wait.
    fn await_release(&self, channel: usize);
}

/// A translator's child buses, which share one bus lock. Dropping it unbinds and removes their
/// devices.
///
/// # Invariants
///
/// `raw` is live, and its driver data points into `translator`. No other `Atr` has `client`.
pub(crate) struct Atr {
    raw: NonNull<bindings::i2c_atr>,
    client: Client,
    /// The channels that have a bus, or are getting one.
    taken: [AtomicFlag; CHANNELS],
    gates: KBox<[Gate; CHANNELS]>,
    _translator: KBox<Arc<dyn Translator>>,
    _owner: MapEntry<()>,
}

// SAFETY: The C object is not tied to a task, and the translator is `Send`.
unsafe impl Send for Atr {}
// SAFETY: Adding a bus writes only to its own channel, which `taken` gives to one caller.
unsafe impl Sync for Atr {}

impl Atr {
    /// Creates the translator of `client`, with no child bus yet.
    ///
    /// Only devices that the kernel knows get an alias, and they keep it.
    pub(crate) fn new(client: &Client, translator: Arc<dyn Translator>) -> Result<Self> {
        static OPS: bindings::i2c_atr_ops = bindings::i2c_atr_ops {
            attach_addr: Some(attach),
            detach_addr: Some(detach),
        };

        let _owner = OWNERS.insert(device::as_raw(client.device()).addr(), ())?;
        let gate = |channel| {
            let (holds, waits) = (translator.clone(), translator.clone());
            Gate::new(
                move || holds.is_held(channel),
                move || waits.await_release(channel),
            )
        };
        let gates = KBox::new([gate(0)?, gate(1)?, gate(2)?, gate(3)?], GFP_KERNEL)?;
        let translator = KBox::new(translator, GFP_KERNEL)?;
        // SAFETY: The clone of `client` keeps the adapter and the device until `drop`.
        let raw = from_err_ptr(unsafe {
            bindings::i2c_atr_new(
                client.adapter(),
                device::as_raw(client.device()),
                &OPS,
                CHANNELS as c_int,
                bindings::i2c_atr_flags_I2C_ATR_F_STATIC,
            )
        })?;
        let data = ptr::from_ref::<Arc<dyn Translator>>(&translator).cast_mut();
        // SAFETY: The object is live, and calls nothing until it has a child bus.
        unsafe { bindings::i2c_atr_set_driver_data(raw, data.cast()) };
        Ok(Self {
            raw: NonNull::new(raw).ok_or(ENOMEM)?,
            client: client.clone(),
            taken: [const { AtomicFlag::new(false) }; CHANNELS],
            gates,
            _translator: translator,
            _owner,
        })
    }

    /// Tells whether `channel` has a bus, or is getting one.
    pub(crate) fn has_bus(&self, channel: usize) -> bool {
        self.taken
            .get(channel)
            .is_some_and(|taken| taken.load(Relaxed))
    }

    /// Adds the bus that `node` describes. Its devices, and then the children of `more`,
    /// take `aliases` in their order, and are probed before this returns.
    pub(crate) fn add_bus(
        &self,
        channel: usize,
        node: &FwNode,
        more: Option<&FwNode>,
        aliases: &[u16],
    ) -> Result {
        let mut pool = [0; MAX_ALIASES];
        let pool = pool.get_mut(..aliases.len()).ok_or(EINVAL)?;
        pool.copy_from_slice(aliases);
        let mut desc = bindings::i2c_atr_adap_desc {
            chan_id: channel.try_into()?,
            parent: device::as_raw(self.client.device()),
            bus_handle: device::raw_node(node),
            num_aliases: pool.len(),
            aliases: pool.as_mut_ptr(),
        };
        let taken = self.taken.get(channel).ok_or(EINVAL)?;
        if taken.xchg(true, Full) {
            return Err(EEXIST);
        }
        // SAFETY: The object is live, and copies or references what `desc` points to.
        to_result(unsafe { bindings::i2c_atr_add_adapter(self.raw.as_ptr(), &mut desc) })
            .inspect_err(|_| taken.store(false, Release))?;

        let gate = self.gates.get(channel).ok_or(EINVAL)?;
        // SAFETY: The node is valid. The result is null or an adapter with a counted reference.
        let adapter = unsafe { bindings::i2c_find_adapter_by_fwnode(desc.bus_handle) };
        let adapter = NonNull::new(adapter).ok_or(ENODEV)?.as_ptr();
        // The search gives any adapter with that node, or whose parent has it.
        // SAFETY: The adapter is referenced until the end of this block.
        let is_own = unsafe {
            let is_own =
                (*adapter).dev.parent == desc.parent && channel_of(adapter) == Some(channel);
            bindings::put_device(&raw mut (*adapter).dev);
            is_own
        };
        if !is_own {
            return Err(EINVAL);
        }
        // SAFETY: The adapter is this channel's, as the client has no other translator. It stays
        // until `drop` has deleted it, and the gates go after that. `taken` lets only one caller
        // get here.
        unsafe { gate.install(adapter) };
        more.iter()
            .flat_map(|more| more.children())
            .try_for_each(|child| {
                // SAFETY: The adapter and the node are valid. The client goes with the adapter.
                to_result(unsafe {
                    bindings::ctl_sen_i2c_add_client(adapter, device::raw_node(&child))
                })
            })
    }
}

impl Drop for Atr {
    fn drop(&mut self) {
        // Some kernels keep a pointer to a channel that they failed to add, and have freed.
        let added = (0..CHANNELS).filter(|&channel| self.has_bus(channel));
        // SAFETY: The object is live, and each of those channels has a bus.
        unsafe {
            for channel in added.rev() {
                bindings::i2c_atr_del_adapter(self.raw.as_ptr(), channel as u32);
            }
            bindings::i2c_atr_delete(self.raw.as_ptr());
        }
    }
}

/// # Safety
///
/// `raw` must belong to an [`Atr`] that lives during `'a`.
unsafe fn translator<'a>(raw: *mut bindings::i2c_atr) -> &'a dyn Translator {
    // SAFETY: By the type invariant, the driver data points to the translator.
    unsafe { &**bindings::i2c_atr_get_driver_data(raw).cast::<Arc<dyn Translator>>() }
}

/// # Safety
///
/// Only the C side of an [`Atr`] may call this.
unsafe extern "C" fn attach(
    raw: *mut bindings::i2c_atr,
    channel: u32,
    address: u16,
    alias: u16,
) -> c_int {
    // SAFETY: The `Atr` lives while it has buses.
    let translator = unsafe { translator(raw) };
    from_result(|| {
        translator
            .attach(channel as usize, address, alias)
            .map(|()| 0)
    })
}

/// # Safety
///
/// Only the C side of an [`Atr`] may call this.
unsafe extern "C" fn detach(raw: *mut bindings::i2c_atr, channel: u32, address: u16) {
    // SAFETY: The `Atr` lives while it has buses.
    unsafe { translator(raw) }.detach(channel as usize, address);
}
