// SPDX-License-Identifier: GPL-2.0

//! Changing an item of an integer menu, which V4L2 takes for constant and reads unlocked.
//!
//! `V4L2_CID_LINK_FREQ` is such a menu, and a bridge measures its link frequency.
//!
//! Retired by: all receivers asking `get_mbus_config` for the frequency, as Linux 6.15 allows.

use crate::linux::bindings;

/// Changes the first item of `control`, if that is an integer menu.
///
/// # Safety
///
/// The control must be locked. If it is such a menu, its items must be writable memory, and the
/// first must be below 2^32.
pub(in crate::linux) unsafe fn set_first_item(control: *mut bindings::v4l2_ctrl, value: u32) {
    // SAFETY: The caller guarantees that the control is locked and its items are writable. The core
    // may read the item at any time, and gets the old value or the new one, since the upper half
    // stays zero.
    unsafe {
        if (*control).type_ == bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_INTEGER_MENU {
            let item = (*control).__bindgen_anon_2.qmenu_int.cast_mut();
            item.write_volatile(value.into());
        }
    }
}
