// SPDX-License-Identifier: GPL-2.0

//! Fields of a subdevice and of its node that belong to the V4L2 core.

use crate::linux::bindings::{self, v4l2_subdev, video_device};
use kernel::{
    error::to_result,
    prelude::*,
    sync::atomic::{Acquire, Atomic},
};

/// Tells whether the core may still touch `subdev` on behalf of its node.
///
/// The `release` operation is too early to free anything, because the core then clears `devnode`.
/// That write is its last access.
///
/// Retired by: clearing `devnode` before calling `release`.
///
/// # Safety
///
/// The subdevice must be valid.
pub(in crate::linux) unsafe fn has_node(subdev: *mut v4l2_subdev) -> bool {
    // SAFETY: The field is an aligned pointer inside the subdevice.
    let node = unsafe { Atomic::<*mut c_void>::from_ptr((&raw mut (*subdev).devnode).cast()) };
    !node.load(Acquire).is_null()
}

/// Has the core hold `lock` around each ioctl on `node`, so that unregistering can exclude those.
///
/// The core clears a subdevice's `v4l2_dev` before it shuts the node, and the control ioctls
/// follow that pointer unchecked.
///
/// Retired by: shutting the node first, and waiting for its ioctls.
///
/// # Safety
///
/// No ioctl may have begun on the node, and the mutex must live as long as the node does.
pub(in crate::linux) unsafe fn lock_ioctls(node: *mut video_device, lock: *mut bindings::mutex) {
    // SAFETY: The caller guarantees that no ioctl has begun, and that the mutex outlives the node.
    unsafe { (*node).lock = lock };
}

/// Clears the core's record of started pads, which a receiver that left while streaming has set.
///
/// Retired by: `v4l2_device_unregister_subdev()` stopping the subdevice's streams.
///
/// # Safety
///
/// The subdevice must be valid, and its state locked.
pub(in crate::linux) unsafe fn forget_streams(subdev: *mut v4l2_subdev) {
    // SAFETY: The caller guarantees that the subdevice is valid and its state locked.
    unsafe { bindings::ctl_sen_subdev_forget_streams(subdev) };
}

/// Makes nodes for the subdevices that came to the receiver of `subdev` after it had completed.
///
/// Retired by: the async core making the node of a subdevice that binds late.
///
/// # Safety
///
/// The subdevice must be registered with a receiver, and the caller hold the async list lock.
pub(in crate::linux) unsafe fn add_late_nodes(subdev: *mut v4l2_subdev, read_only: bool) -> Result {
    // SAFETY: The caller guarantees that the subdevice is registered and the list lock held.
    to_result(unsafe {
        bindings::__v4l2_device_register_subdev_nodes((*subdev).v4l2_dev, read_only)
    })
}
