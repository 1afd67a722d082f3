// SPDX-License-Identifier: GPL-2.0

//! What the whole module shares, for callbacks that C gives no context pointer.

use super::bindings;
use core::cell::UnsafeCell;
use kernel::{prelude::*, sync::Mutex};

/// Runs `f` while no other address translator gives out addresses.
pub(crate) fn naming<R>(f: impl FnOnce() -> R) -> R {
    // SAFETY: The mutex is static, and C has initialised it.
    let _guard = unsafe { Mutex::<()>::from_raw(&raw mut bindings::ctl_sen_naming_lock) }.lock();
    f()
}

/// A static value, for code that may sleep.
///
/// # Invariants
///
/// Only a task that holds `ctl_sen_globals_lock` touches the value.
pub(crate) struct Global<T>(UnsafeCell<T>);

// SAFETY: The lock gives the value to one task at a time.
unsafe impl<T: Send> Sync for Global<T> {}

impl<T> Global<T> {
    /// Wraps `value`, which is never dropped.
    pub(crate) const fn new(value: T) -> Self {
        Self(UnsafeCell::new(value))
    }

    /// Calls `f` on the value. All globals share one lock, so `f` must use no other global.
    pub(crate) fn with<R>(&self, f: impl FnOnce(&mut T) -> R) -> R {
        // SAFETY: The mutex is static, and C has initialised it.
        let lock = unsafe { Mutex::<()>::from_raw(&raw mut bindings::ctl_sen_globals_lock) };
        let _guard = lock.lock();
        // SAFETY: The lock is held, and is not recursive.
        f(unsafe { &mut *self.0.get() })
    }
}

/// A static map from addresses to `T`.
pub(crate) struct Map<T>(Global<KVec<(usize, T)>>);

impl<T: Clone + Send> Map<T> {
    /// Creates an empty map.
    pub(crate) const fn new() -> Self {
        Self(Global::new(KVec::new()))
    }

    /// Adds `value` for as long as the returned entry lives.
    pub(crate) fn insert(&'static self, key: usize, value: T) -> Result<MapEntry<T>> {
        self.0.with(|pairs| {
            if pairs.iter().any(|pair| pair.0 == key) {
                Err(EEXIST)
            } else {
                Ok(pairs.push((key, value), GFP_KERNEL)?)
            }
        })?;
        Ok(MapEntry { map: self, key })
    }

    /// Returns clones of the values that `wanted` accepts.
    pub(crate) fn select(&self, wanted: impl Fn(&T) -> bool) -> Result<KVec<T>> {
        let mut found = KVec::new();
        self.0.with(|pairs| {
            let mut values = pairs.iter().map(|pair| &pair.1).filter(|it| wanted(it));
            values.try_for_each(|value| found.push(value.clone(), GFP_KERNEL))
        })?;
        Ok(found)
    }

    /// Returns a clone of the value for `key`.
    pub(crate) fn get(&self, key: usize) -> Option<T> {
        self.0
            .with(|pairs| Some(pairs.iter().find(|pair| pair.0 == key)?.1.clone()))
    }
}

/// A value's place in a [`Map`].
pub(crate) struct MapEntry<T: Clone + Send + 'static> {
    map: &'static Map<T>,
    key: usize,
}

impl<T: Clone + Send> Drop for MapEntry<T> {
    fn drop(&mut self) {
        // The value is dropped unlocked, as it may have entries of its own.
        let _pair = self.map.0.with(|pairs| {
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
