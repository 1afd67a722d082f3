// SPDX-License-Identifier: GPL-2.0

//! Device-tree references, by which devices turn out to share a line or a clock.

use super::{bindings, device};
use core::{mem, ptr};
use kernel::{device::Device, prelude::*};

/// One output of a provider, such as a GPIO controller. It is good only for comparing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Specifier {
    provider: usize,
    cells: [u32; 4],
    count: usize,
}

impl Specifier {
    /// Reads item `index` of the property `list`, whose providers have `#<stem>-cells`.
    ///
    /// # Safety
    ///
    /// `node` must be null or valid.
    unsafe fn read(
        node: *const bindings::device_node,
        list: &CStr,
        stem: &CStr,
        index: c_int,
    ) -> Option<Self> {
        let (list, stem) = (list.as_char_ptr(), stem.as_char_ptr());
        // SAFETY: The arguments are a pointer and integers. On success the call leaves a
        // counted reference in them, of which only the address is kept.
        let args = unsafe {
            let mut args: bindings::of_phandle_args = mem::zeroed();
            if node.is_null()
                || bindings::of_parse_phandle_with_args_map(node, list, stem, index, &mut args) != 0
            {
                return None;
            }
            bindings::ctl_sen_of_node_put(args.np);
            args
        };
        let (mut cells, count) = ([0; 4], args.args_count.try_into().ok()?);
        (cells.get_mut(..count)?).copy_from_slice(args.args.get(..count)?);
        Some(Self {
            provider: args.np.addr(),
            cells,
            count,
        })
    }

    /// Returns the GPIO that the property `list` of `dev` names, and separately its flags.
    pub(crate) fn gpio(dev: &Device, list: &CStr) -> Option<(Self, u32)> {
        // SAFETY: A device keeps its node, if it has one.
        let mut line = unsafe { Self::read((*device::as_raw(dev)).of_node, list, c"gpio", 0) }?;
        // A line that takes several cells has its flags in the last.
        let last = line.count.checked_sub(1).filter(|&last| last > 0);
        let flags = last.and_then(|last| line.cells.get_mut(last).map(mem::take));
        Some((line, flags.unwrap_or(0)))
    }
}

/// Tells whether another enabled node, with another `compatible`, uses the first clock of `dev`.
pub(crate) fn clock_has_stranger(dev: &Device) -> bool {
    // SAFETY: A device keeps its node, if it has one.
    let own = unsafe { (*device::as_raw(dev)).of_node };
    // SAFETY: This is given only the device's node and the loop's, which are valid.
    let clock = |node, index| unsafe { Specifier::read(node, c"clocks", c"clock", index) };
    let Some(ours) = clock(own, 0) else {
        return false;
    };

    let (mut node, mut found) = (ptr::null_mut(), false);
    // SAFETY: Each step of the search gives back the last node and references the next, and it runs
    // to its end. The `compatible` string belongs to the device's node.
    unsafe {
        let kind = bindings::of_get_property(own, c"compatible".as_char_ptr(), ptr::null_mut());
        loop {
            node = bindings::of_find_node_with_property(node, c"clocks".as_char_ptr());
            if node.is_null() {
                return found;
            }
            found |= node != own
                && bindings::of_device_is_available(node)
                && (kind.is_null() || bindings::of_device_is_compatible(node, kind.cast()) == 0)
                && (0..c_int::MAX)
                    .map_while(|index| clock(node, index))
                    .any(|theirs| theirs == ours);
        }
    }
}
