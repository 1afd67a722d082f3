// SPDX-License-Identifier: GPL-2.0

//! One transfer at a time through all address translators.
//!
//! Linux 7.3's `i2c_atr_map_msgs()` keeps its cursor in a static variable, so that two translators
//! at work at once can send a message to each other's alias.
//!
//! Retired by: making that variable local.

use crate::linux::bindings;
use kernel::sync::Mutex;

/// Tells whether transfers through `adapters`, a client's own and those above it, need [`lock`].
///
/// Behind two translators, that lock would come before the outer one's bus lock, which other
/// clients take first.
///
/// # Safety
///
/// The adapters must be valid.
pub(in crate::linux) unsafe fn needs_lock(
    adapters: impl Iterator<Item = *mut bindings::i2c_adapter>,
) -> bool {
    // SAFETY: The caller guarantees that the adapters are valid.
    let channels = adapters.filter_map(|adapter| unsafe { channel_of(adapter) });
    channels.count() == 1
}

/// Returns the channel of a translator's child bus, which only its name `i2c-N-atr-CHANNEL` tells.
///
/// # Safety
///
/// The adapter must be valid.
pub(in crate::linux) unsafe fn channel_of(adapter: *mut bindings::i2c_adapter) -> Option<usize> {
    // SAFETY: The adapter is valid, and its name does not change.
    let name = core::ffi::CStr::from_bytes_until_nul(unsafe { &(*adapter).name }).ok()?;
    name.to_str().ok()?.split_once("-atr-")?.1.parse().ok()
}

/// Keeps every other transfer of ours out of all translators, until the result is dropped.
pub(in crate::linux) fn lock() -> impl Sized {
    // SAFETY: The mutex is static, and C has initialised it.
    unsafe { Mutex::<()>::from_raw(&raw mut bindings::ctl_sen_translation_lock) }.lock()
}
