// SPDX-License-Identifier: GPL-2.0

//! A static map that can be read in any context, for `ctl_sen_frame_start()`.

use super::bindings;
use core::{marker::PhantomData, ptr};
use kernel::{
    prelude::*,
    sync::{
        atomic::{Acquire, Atomic, Full, Release},
        rcu,
    },
};

/// The most entries in a table, and so the most sensors without a VD interrupt.
const CAPACITY: usize = 64;

/// A map from addresses to `T` that needs no initialisation and no lock.
///
/// # Invariants
///
/// A slot is null or points to a `(key, value)` pair, which stays valid until an
/// RCU grace period after the slot is cleared.
pub(super) struct AddressTable<T: 'static> {
    slots: [Atomic<*mut c_void>; CAPACITY],
    _values: PhantomData<T>,
}

impl<T: Send + Sync> AddressTable<T> {
    /// Creates an empty table.
    pub(super) const fn new() -> Self {
        Self {
            slots: [const { Atomic::new(ptr::null_mut()) }; CAPACITY],
            _values: PhantomData,
        }
    }

    /// Adds `value` for as long as the returned entry lives.
    pub(super) fn insert(&'static self, key: usize, value: T) -> Result<TableEntry<T>> {
        let pair = KBox::into_raw(KBox::new((key, value), GFP_KERNEL)?);
        // INVARIANT: Only `TableEntry::drop` frees the pair, after a grace period.
        let slot = (self.slots.iter())
            .find(|slot| slot.cmpxchg(ptr::null_mut(), pair.cast(), Full).is_ok());
        let entry = TableEntry { slot, pair };
        slot.map(|_| entry).ok_or(ENOSPC)
    }

    /// Calls `f`, which must not sleep, on the value for `key`. Works in any context.
    pub(super) fn with<R>(&self, key: usize, f: impl FnOnce(&T) -> R) -> Option<R> {
        let _rcu = rcu::read_lock();
        self.slots
            .iter()
            // SAFETY: By the type invariant, a pair outlives this read-side section.
            .filter_map(|slot| unsafe { slot.load(Acquire).cast::<(usize, T)>().as_ref() })
            .find(|pair| pair.0 == key)
            .map(|pair| f(&pair.1))
    }
}

/// A value's place in an [`AddressTable`]. Dropping it waits for [`AddressTable::with`] to return.
///
/// # Invariants
///
/// `pair` came from `KBox::into_raw`, and no slot but `slot` points to it.
pub(super) struct TableEntry<T> {
    slot: Option<&'static Atomic<*mut c_void>>,
    pair: *mut (usize, T),
}

// SAFETY: An entry owns its value, as a box does.
unsafe impl<T: Send> Send for TableEntry<T> {}
// SAFETY: A shared entry gives access to nothing.
unsafe impl<T> Sync for TableEntry<T> {}

impl<T> Drop for TableEntry<T> {
    fn drop(&mut self) {
        if let Some(slot) = self.slot {
            slot.store(ptr::null_mut(), Release);
            // SAFETY: The call has no precondition but a context that may sleep.
            unsafe { bindings::synchronize_rcu_expedited() };
        }
        // SAFETY: The pair is a box by the type invariant, and its readers have left.
        drop(unsafe { KBox::from_raw(self.pair) });
    }
}
