// SPDX-License-Identifier: GPL-2.0

//! Holding back the transfers of one child bus, whoever makes them.
//!
//! A translator's buses share one lock, so a transfer has to wait before it takes that.
//! The gate stands in for the adapter's lock operations, which the I2C core reads anew for each
//! transfer.
//!
//! Retired by: an operation of `i2c_atr_ops` that is called before a transfer takes the lock.

use crate::linux::bindings;
use core::{cell::UnsafeCell, ptr};
use kernel::prelude::*;

/// # Invariants
///
/// Once an adapter's `lock_ops` points to `ops`, `inner` holds its former operations and
/// does not change.
#[repr(C)]
pub(in crate::linux) struct Gate {
    ops: bindings::i2c_lock_operations,
    inner: UnsafeCell<bindings::i2c_lock_operations>,
    is_held: KBox<dyn Fn() -> bool + Send + Sync>,
    await_release: KBox<dyn Fn() + Send + Sync>,
}

impl Gate {
    pub(in crate::linux) fn new(
        is_held: impl Fn() -> bool + Send + Sync + 'static,
        await_release: impl Fn() + Send + Sync + 'static,
    ) -> Result<Self> {
        Ok(Self {
            ops: bindings::i2c_lock_operations {
                lock_bus: Some(lock),
                trylock_bus: Some(try_lock),
                unlock_bus: Some(unlock),
            },
            inner: UnsafeCell::default(),
            is_held: KBox::new(is_held, GFP_KERNEL)?,
            await_release: KBox::new(await_release, GFP_KERNEL)?,
        })
    }

    /// Installs the gate on `adapter`. A task that has already locked the bus unlocks it through
    /// the gate, which has the same effect.
    ///
    /// # Safety
    ///
    /// `adapter` must be registered. The gate must be installed only once, and must neither
    /// move nor go before the adapter has been deleted.
    pub(in crate::linux) unsafe fn install(&self, adapter: *mut bindings::i2c_adapter) {
        // SAFETY: A registered adapter has lock operations. Nobody reads `inner` yet, and
        // `ops` is the first field.
        unsafe {
            self.inner.get().write(*(*adapter).lock_ops);
            bindings::ctl_sen_i2c_set_lock_ops(adapter, ptr::from_ref(self).cast());
        }
    }
}

/// # Safety
///
/// `adapter` must have a gate, and stay registered during `'a`.
unsafe fn gate_of<'a>(
    adapter: *mut bindings::i2c_adapter,
) -> (&'a Gate, bindings::i2c_lock_operations) {
    // SAFETY: `install` has made the operations those of a gate, whose `inner` is constant.
    unsafe {
        let gate = &*(*adapter).lock_ops.cast::<Gate>();
        (gate, *gate.inner.get())
    }
}

/// # Safety
///
/// Only the I2C core may call this, for an adapter that has a gate.
unsafe extern "C" fn lock(adapter: *mut bindings::i2c_adapter, flags: c_uint) {
    // SAFETY: The caller guarantees that the adapter has a gate.
    let (gate, inner) = unsafe { gate_of(adapter) };
    let (Some(lock), Some(unlock)) = (inner.lock_bus, inner.unlock_bus) else {
        return;
    };
    loop {
        (gate.await_release)();
        // SAFETY: These are the adapter's own operations.
        unsafe { lock(adapter, flags) };
        if !(gate.is_held)() {
            return;
        }
        // SAFETY: This is the adapter's own operation, and this task has the lock.
        unsafe { unlock(adapter, flags) };
    }
}

/// # Safety
///
/// As for [`lock`].
unsafe extern "C" fn try_lock(adapter: *mut bindings::i2c_adapter, flags: c_uint) -> c_int {
    // SAFETY: The caller guarantees that the adapter has a gate.
    let (gate, inner) = unsafe { gate_of(adapter) };
    let open = inner.trylock_bus.filter(|_| !(gate.is_held)());
    // SAFETY: This is the adapter's own operation.
    open.map_or(0, |try_lock| unsafe { try_lock(adapter, flags) })
}

/// # Safety
///
/// As for [`lock`], by the task that has the lock.
unsafe extern "C" fn unlock(adapter: *mut bindings::i2c_adapter, flags: c_uint) {
    // SAFETY: The adapter has a gate, and this is the adapter's own operation.
    unsafe {
        if let Some(unlock) = gate_of(adapter).1.unlock_bus {
            unlock(adapter, flags);
        }
    }
}
