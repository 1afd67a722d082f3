// SPDX-License-Identifier: GPL-2.0

//! What the whole module shares: maps for callbacks that C gives no context pointer,
//! and the locks around I2C address translation.

use core::cell::UnsafeCell;
use kernel::{
    prelude::*,
    processor::cpu_relax,
    sync::{
        atomic::{Acquire, AtomicFlag, Relaxed, Release},
        global_lock,
    },
};

global_lock! {
    // SAFETY: Every user calls `init_locks` first.
    unsafe(uninit) static MAPS: Mutex<()> = ();
}

global_lock! {
    // SAFETY: Every user calls `init_locks` first.
    unsafe(uninit) static TRANSLATION: Mutex<()> = ();
}

global_lock! {
    // SAFETY: Every user calls `init_locks` first.
    unsafe(uninit) static NAMING: Mutex<()> = ();
}

/// Returns once the locks are initialised. The first call is made as the module loads.
fn init_locks() {
    static BEGUN: AtomicFlag = AtomicFlag::new(false);
    static DONE: AtomicFlag = AtomicFlag::new(false);

    while !DONE.load(Acquire) {
        if !BEGUN.xchg(true, Relaxed) {
            // SAFETY: Only one caller ever gets here, and the others wait for it.
            unsafe {
                MAPS.init();
                TRANSLATION.init();
                NAMING.init();
            }
            DONE.store(true, Release);
        }
        cpu_relax();
    }
}

/// Keeps every other transfer of ours out of all address translators, until the result is dropped.
///
/// Linux 7.3's `i2c_atr_map_msgs()` keeps its cursor in a static variable, so that two
/// translators at work at once can send a message to each other's alias.
pub(super) fn translating() -> impl Sized {
    init_locks();
    TRANSLATION.lock()
}

/// Runs `f` while no other address translator gives out addresses.
pub(crate) fn naming<R>(f: impl FnOnce() -> R) -> R {
    init_locks();
    let _guard = NAMING.lock();
    f()
}

/// A static map from addresses to `T`, for code that may sleep.
///
/// # Invariants
///
/// Only a task that holds `MAPS` touches the pairs.
pub(crate) struct Map<T>(UnsafeCell<KVec<(usize, T)>>);

// SAFETY: The lock gives the pairs to one task at a time.
unsafe impl<T: Send> Sync for Map<T> {}

impl<T: Clone + Send> Map<T> {
    /// Creates an empty map.
    pub(crate) const fn new() -> Self {
        Self(UnsafeCell::new(KVec::new()))
    }

    fn edit<R>(&self, f: impl FnOnce(&mut KVec<(usize, T)>) -> R) -> R {
        init_locks();
        let _guard = MAPS.lock();
        // SAFETY: The lock is held, and is not recursive.
        f(unsafe { &mut *self.0.get() })
    }

    /// Adds `value` for as long as the returned entry lives.
    pub(crate) fn insert(&'static self, key: usize, value: T) -> Result<Entry<T>> {
        self.edit(|pairs| match pairs.iter().any(|pair| pair.0 == key) {
            true => Err(EEXIST),
            false => Ok(pairs.push((key, value), GFP_KERNEL)?),
        })?;
        Ok(Entry { map: self, key })
    }

    /// Returns clones of the values that `wanted` accepts.
    pub(crate) fn select(&self, wanted: impl Fn(&T) -> bool) -> Result<KVec<T>> {
        let mut found = KVec::new();
        self.edit(|pairs| {
            let mut values = pairs.iter().map(|pair| &pair.1).filter(|it| wanted(it));
            values.try_for_each(|value| found.push(value.clone(), GFP_KERNEL))
        })?;
        Ok(found)
    }

    /// Returns a clone of the value for `key`.
    pub(crate) fn get(&self, key: usize) -> Option<T> {
        self.edit(|pairs| Some(pairs.iter().find(|pair| pair.0 == key)?.1.clone()))
    }
}

/// A value's place in a [`Map`].
pub(crate) struct Entry<T: Clone + Send + 'static> {
    map: &'static Map<T>,
    key: usize,
}

impl<T: Clone + Send> Drop for Entry<T> {
    fn drop(&mut self) {
        // The value is dropped unlocked, as it may have entries of its own.
        let _pair = self.map.edit(|pairs| {
            let index = pairs.iter().position(|pair| pair.0 == self.key)?;
            let pair = pairs.remove(index).ok();
            // Nothing frees a static's memory when the module goes.
            if pairs.is_empty() {
                *pairs = KVec::new();
            }
            pair
        });
    }
}
