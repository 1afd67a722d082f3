// SPDX-License-Identifier: GPL-2.0

//! Walking the lists of C code.

use super::bindings::list_head;
use core::iter;

/// Returns the entries of a list. The caller may remove the current entry.
///
/// # Safety
///
/// Nobody else may change the list while the result is used.
pub(super) unsafe fn entries(list: *mut list_head) -> impl Iterator<Item = *mut list_head> {
    // SAFETY: Nobody else changes the list, as the caller guarantees.
    let mut next = unsafe { (*list).next };
    iter::from_fn(move || {
        let entry = Some(next).filter(|&entry| entry != list)?;
        // SAFETY: `entry` is on the list, which nobody else changes.
        next = unsafe { (*entry).next };
        Some(entry)
    })
}
