// SPDX-License-Identifier: GPL-2.0

//! Additions to [`Device`] and [`FwNode`].

use super::bindings;
use core::{
    fmt,
    ptr::{self, NonNull},
};
use kernel::{
    device::{property::FwNode, Device},
    prelude::*,
    sync::aref::ARef,
};

/// Returns the C device, which is valid for as long as `dev` is.
pub(super) fn as_raw(dev: &Device) -> *mut bindings::device {
    // `Device` is a transparent wrapper of an `Opaque<bindings::device>`.
    ptr::from_ref(dev).cast_mut().cast()
}

/// Logs why probing failed, or records why it is deferred, and returns `error`.
pub(crate) fn probe_error(dev: &Device, error: Error, why: fmt::Arguments<'_>) -> Error {
    // SAFETY: The device is valid, and `%pA` takes a pointer to `Arguments`.
    unsafe {
        bindings::dev_err_probe(
            as_raw(dev),
            error.to_errno(),
            c"%pA\n".as_char_ptr(),
            ptr::from_ref(&why).cast::<c_void>(),
        )
    };
    error
}

/// Has `dev` probed, unless it has a driver or has been deleted. Tells whether it has one now.
///
/// The caller must not hold the device's lock. A probe that fails logs that itself.
pub(crate) fn probe(dev: &Device) -> bool {
    // SAFETY: The device is valid. The core checks under its lock that it is still registered.
    unsafe { bindings::device_attach(as_raw(dev)) > 0 }
}

/// Returns N if the device tree has the alias `<stem>N` for `dev`.
pub(crate) fn alias_id(dev: &Device, stem: &CStr) -> Option<u32> {
    // SAFETY: The device is valid. Its node, which may be null, is only compared.
    let id = unsafe { bindings::of_alias_get_id((*as_raw(dev)).of_node, stem.as_char_ptr()) };
    id.try_into().ok()
}

/// Tells whether `path`, which may be an alias, names an enabled device-tree node.
pub(crate) fn node_is_enabled(path: &CStr) -> bool {
    // SAFETY: The look-up returns null or a counted reference, and the other two
    // calls accept either.
    unsafe {
        let node = bindings::of_find_node_opts_by_path(path.as_char_ptr(), ptr::null_mut());
        let enabled = bindings::of_device_is_available(node);
        bindings::ctl_sen_of_node_put(node);
        enabled
    }
}

/// Returns the C node, which is valid for as long as `node` is.
pub(super) fn raw_node(node: &FwNode) -> *mut bindings::fwnode_handle {
    // `FwNode` is a transparent wrapper of an `Opaque<bindings::fwnode_handle>`.
    ptr::from_ref(node).cast_mut().cast()
}

/// # Safety
///
/// `raw` must be null, or a counted reference that the result may take over.
unsafe fn own_node(raw: *mut bindings::fwnode_handle) -> Option<ARef<FwNode>> {
    // SAFETY: The caller hands the reference over, and the wrapper is transparent.
    NonNull::new(raw).map(|raw| unsafe { ARef::from_raw(raw.cast()) })
}

/// Returns the first endpoint of `node`'s port `port`, whether or not it leads anywhere.
pub(crate) fn endpoint(node: &FwNode, port: u32) -> Option<ARef<FwNode>> {
    let flags = bindings::ctl_sen_FWNODE_GRAPH_DEVICE_DISABLED as c_ulong;
    // SAFETY: The node is valid, and the result is null or a counted reference.
    unsafe {
        own_node(bindings::fwnode_graph_get_endpoint_by_id(
            raw_node(node),
            port,
            0,
            flags,
        ))
    }
}

/// Returns the node of the device that has `endpoint`.
pub(super) fn endpoint_owner(endpoint: &FwNode) -> Option<ARef<FwNode>> {
    // SAFETY: The node is valid, and the result is null or a counted reference.
    unsafe { own_node(bindings::fwnode_graph_get_port_parent(raw_node(endpoint))) }
}

/// Returns the endpoints of `node` that lead to an enabled device.
///
/// # Safety
///
/// `node` must stay valid while the result is used.
pub(super) unsafe fn connected_endpoints(
    node: *mut bindings::fwnode_handle,
) -> impl Iterator<Item = ARef<FwNode>> {
    let next = move |last: Option<&ARef<FwNode>>| {
        let last = last.map_or(ptr::null_mut(), |last| {
            ARef::into_raw(last.clone()).as_ptr()
        });
        // SAFETY: The call takes over the reference to the last endpoint, and its result
        // is null or a counted reference.
        unsafe { own_node(bindings::fwnode_graph_get_next_endpoint(node, last.cast())) }
    };
    core::iter::successors(next(None), move |last| next(Some(last)))
        .filter(|endpoint| remote(endpoint).is_some())
}

/// Returns the endpoint that `endpoint` leads to, and its device's node, if that is enabled.
pub(crate) fn remote(endpoint: &FwNode) -> Option<(ARef<FwNode>, ARef<FwNode>)> {
    // SAFETY: The nodes are valid, and each look-up gives null or a counted reference.
    unsafe {
        let remote = own_node(bindings::fwnode_graph_get_remote_endpoint(raw_node(
            endpoint,
        )))?;
        let device = endpoint_owner(&remote)?;
        bindings::fwnode_device_is_available(raw_node(&device)).then_some((remote, device))
    }
}

/// Returns the strings of a property that has exactly `N`.
pub(crate) fn strings<'a, const N: usize>(node: &'a FwNode, name: &CStr) -> Option<[&'a CStr; N]> {
    let (raw, name) = (raw_node(node), name.as_char_ptr());
    let mut strings = [ptr::null(); N];
    // SAFETY: Without an array the call only counts; with one it fills that many items.
    // The strings are the node's own, and live as long as it does.
    unsafe {
        let read =
            |into, count| bindings::fwnode_property_read_string_array(raw, name, into, count);
        let complete = [read(ptr::null_mut(), 0), read(strings.as_mut_ptr(), N)] == [N as c_int; 2];
        complete.then(|| strings.map(|string| CStr::from_char_ptr(string)))
    }
}

/// A reference to a node that tasks can share, which `ARef<FwNode>` is not declared to be.
pub(crate) struct Node(pub(crate) ARef<FwNode>);

// SAFETY: Any task may drop a reference to a node.
unsafe impl Send for Node {}
// SAFETY: The firmware layers lock their own data.
unsafe impl Sync for Node {}

/// Returns the bus type of every I2C device. Nothing may be written through the pointer.
pub(super) fn i2c_bus_type() -> *mut bindings::bus_type {
    (&raw const bindings::i2c_bus_type).cast_mut()
}

/// Tells whether `node` belongs to an I2C device which has a driver, or is being probed.
pub(crate) fn has_i2c_driver(node: &FwNode) -> bool {
    let (data, by_node) = (raw_node(node).cast(), bindings::device_match_fwnode);
    // SAFETY: The bus is registered, and this match function takes a node. The result is null or a
    // counted reference, and `put_device` accepts either. The driver's address is not dereferenced.
    unsafe {
        let dev = bindings::bus_find_device(i2c_bus_type(), ptr::null_mut(), data, Some(by_node));
        let bound = !dev.is_null() && !(&raw const (*dev).driver).read_volatile().is_null();
        bindings::put_device(dev);
        bound
    }
}

/// Returns the node that the property `name` of `node` refers to.
pub(super) fn reference(node: &FwNode, name: &CStr) -> Option<ARef<FwNode>> {
    // SAFETY: The node is valid, and the result is an error or a counted reference.
    unsafe {
        let found = bindings::fwnode_find_reference(raw_node(node), name.as_char_ptr(), 0);
        own_node(kernel::error::from_err_ptr(found).ok()?)
    }
}
