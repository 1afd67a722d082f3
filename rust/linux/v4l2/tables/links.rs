// SPDX-License-Identifier: GPL-2.0

//! The operations by which a receiver, and sources, come and go.

use super::TablesFor;
use crate::linux::{
    bindings::{self, v4l2_async_connection, v4l2_async_notifier, v4l2_subdev},
    device,
    v4l2::{base::Base, Function, Ops, Subdev},
    workarounds::{
        receivers,
        subdev::{add_late_nodes, forget_streams},
    },
};
use core::ptr::{self, NonNull};
use kernel::{error::to_result, prelude::*};

/// Counts the endpoints through which other drivers can bind `source`.
///
/// # Safety
///
/// The subdevice must be registered.
unsafe fn outputs_of(source: *mut v4l2_subdev) -> usize {
    let sink = bindings::MEDIA_PAD_FL_SINK as c_ulong;
    // SAFETY: A registered subdevice has its node and its pads.
    unsafe {
        let entity = &raw mut (*source).entity;
        let endpoints = || device::connected_endpoints((*source).fwnode);
        if ((*entity).ops.as_ref()).is_some_and(|ops| ops.get_fwnode_pad.is_some()) {
            let pad = |own| bindings::media_entity_get_fwnode_pad(entity, own, sink);
            return endpoints()
                .filter(|own| pad(device::raw_node(own)) < 0)
                .count();
        }
        let pads = (0..(*entity).num_pads.into()).map(|pad| (*(*entity).pads.add(pad)).flags);
        (endpoints().count()).saturating_sub(pads.filter(|flags| flags & sink != 0).count())
    }
}

fn leave_receiver(subdev: &Base) {
    subdev.frame_sync().inspect(|own| own.disconnect());
    let order = subdev.with_links(|links| {
        links.live.set(false);
        links.node.set(ptr::null_mut());
        links.order.replace(ptr::null_mut())
    });
    if !order.is_null() {
        // SAFETY: The link is ours, and both devices exist while they are bound.
        unsafe { bindings::device_link_del(order) };
    }
}

/// Links `source` to sink pad `sink_pad` of `subdev`.
///
/// # Safety
///
/// The caller must be the `bound` operation of the subdevice's notifier, for these arguments.
unsafe fn link(
    subdev: &Base,
    sink_pad: u32,
    source: *mut v4l2_subdev,
    connection: *mut v4l2_async_connection,
) -> Result {
    if !subdev.with_links(|links| links.live.get()) {
        return Err(ENODEV);
    }
    // SAFETY: The core holds its list lock, so both subdevices stay registered with one
    // receiver. The calls check the pads.
    unsafe {
        let (own, entity) = (subdev.as_raw(), &raw mut (*source).entity);
        // The core reports the unbinding of a source to its last user alone, which
        // would leave us with a pointer to nothing.
        if bindings::ctl_sen_async_is_connected(source) || outputs_of(source) > 1 {
            let why = "has a source that feeds another device too";
            dev_err!(subdev.device(), "pad {sink_pad} {why}\n");
            return Err(EBUSY);
        }

        let endpoint = (*connection).match_.__bindgen_anon_1.fwnode;
        let direction = bindings::MEDIA_PAD_FL_SOURCE as c_ulong;
        let pad = bindings::media_entity_get_fwnode_pad(entity, endpoint, direction);
        to_result(pad)?;
        let flags = bindings::MEDIA_LNK_FL_ENABLED;
        let (from, to) = (pad.try_into()?, sink_pad.try_into()?);
        to_result(bindings::media_create_pad_link(
            entity,
            from,
            &raw mut (*own).entity,
            to,
            flags,
        ))?;

        give_nodes(subdev)?;

        // The source is bound from here until `unbind`.
        subdev.with_links(|links| {
            if let Some(slot) = links.sources.get(sink_pad as usize) {
                slot.set(source, from.into());
            }
        });
    }
    Ok(())
}

/// Creates the device node of a source that has just bound, if the receiver has made its nodes
/// already.
///
/// # Safety
///
/// The caller must be the `bound` operation of the notifier of `subdev`.
unsafe fn give_nodes(subdev: &Base) -> Result {
    // SAFETY: The core holds its list lock, and a subdevice with a node is registered.
    let add = |read_only| unsafe { add_late_nodes(subdev.as_raw(), read_only) };
    node_is_read_only(subdev).map_or(Ok(()), add)
}

/// Tells whether the subdevice's node is read-only, if it has one.
fn node_is_read_only(subdev: &Base) -> Option<bool> {
    // SAFETY: The node is not freed before `release`, which takes the mutex.
    subdev.with_links(|links| unsafe {
        let node = NonNull::new((*subdev.as_raw()).devnode)?.as_ptr();
        let bit = bindings::v4l2_video_device_flags_V4L2_FL_SUBDEV_RO_DEVNODE;
        (node != links.released.get()).then(|| (*node).flags & 1 << bit != 0)
    })
}

impl<T: Ops> TablesFor<T> {
    pub(super) const NOTIFIER: bindings::v4l2_async_notifier_operations =
        bindings::v4l2_async_notifier_operations {
            bound: Some(Self::bound),
            unbind: Some(Self::unbind),
            complete: None,
            destroy: None,
        };

    pub(super) unsafe extern "C" fn registered(sd: *mut v4l2_subdev) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`. The subdevice is only ever registered
        // by the async core, which holds its list lock. It has the receiver until `unregistered`.
        unsafe {
            let (subdev, receiver) = (Subdev::<T>::from_raw(sd), (*sd).v4l2_dev);
            let habits = receivers::of(receiver);
            // The device link makes the receiver stop its streams before we suspend, and start them
            // after we resume. The kernel refuses the link if we depend on the receiver.
            let flags = bindings::ctl_sen_DL_FLAG_STATELESS;
            let order = bindings::device_link_add((*receiver).dev, (*sd).dev, flags);
            let assumed = subdev.with_links(|links| {
                links.live.set(true);
                links.released.set(ptr::null_mut());
                links.order.set(order);
                forget_streams(sd);
                links.receiver.replace(habits)
            });

            let poses = habits.needs_sensor && !subdev.has_sinks();
            (*sd).entity.function = if poses { Function::Sensor } else { T::FUNCTION }.to_raw();
            // An error from here would crash some kernels, as one from `bound` does.
            if habits != assumed {
                if let Err(error) = subdev.lock(T::adopt_habits) {
                    dev_err!(subdev.device(), "cannot suit the receiver: {error:?}\n");
                }
            }

            subdev.notifier().inspect(|own| own.meet_receiver());
            if let Some(own) = subdev.frame_sync().filter(|_| habits.bears_handle) {
                own.connect(sd);
            }
        }
        0
    }

    pub(super) unsafe extern "C" fn unregistered(sd: *mut v4l2_subdev) {
        // SAFETY: The arguments are valid: see `TablesFor`.
        let subdev = unsafe { Subdev::<T>::from_raw(sd) };
        leave_receiver(subdev);

        // Some receivers leave without stopping their streams. An unbound device has none.
        // SAFETY: The mutex is held, and is the lock of the state.
        let _ = subdev.lock(|data, cx| unsafe {
            if !bindings::v4l2_subdev_is_streaming(sd) {
                return Ok(());
            }
            for pad in subdev.source_pads() {
                data.disable_streams(cx, pad, u64::MAX);
            }
            match subdev.has_routes() {
                // Nothing else clears the core's marks on a stream.
                true => cx.active.reroute(&cx.active.all_routes()?),
                false => Ok(()),
            }
        });
    }

    /// A source that cannot be linked stays bound, and its pad stays without a source. Some kernels
    /// answer an error from here by unlinking a connection that they have not linked.
    unsafe extern "C" fn bound(
        notifier: *mut v4l2_async_notifier,
        source: *mut v4l2_subdev,
        connection: *mut v4l2_async_connection,
    ) -> c_int {
        // SAFETY: The notifier belongs to a `Subdev<T>`, and these are the arguments of `bound`.
        unsafe {
            let subdev = Subdev::<T>::from_raw((*notifier).sd);
            let Some(notifier) = subdev.notifier() else {
                return 0;
            };
            notifier.meet_source(node_is_read_only(subdev).is_some());
            let Some(pad) = notifier.sink_pad(connection) else {
                // The core itself links a lens to its sensor.
                if let Err(error) = give_nodes(subdev) {
                    dev_err!(subdev.device(), "its lens gets no node: {error:?}\n");
                }
                return 0;
            };
            match link(subdev, pad, source, connection) {
                // If the device is unbound, there is no driver to tell.
                Ok(()) => drop(subdev.lock(|data, cx| {
                    data.source_bound(cx, pad);
                    Ok(())
                })),
                Err(EBUSY) => (),
                Err(error) => dev_err!(subdev.device(), "cannot link pad {pad}: {error:?}\n"),
            }
        }
        0
    }

    pub(super) unsafe extern "C" fn link_setup(
        entity: *mut bindings::media_entity,
        local: *const bindings::media_pad,
        _remote: *const bindings::media_pad,
        flags: u32,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`. The entity is the first field of its
        // subdevice, and the core holds the graph's lock but not ours.
        unsafe {
            let (pad, is_enabled) = (
                (*local).index.into(),
                flags & bindings::MEDIA_LNK_FL_ENABLED != 0,
            );
            Self::unlocked(entity.cast(), |data, cx| {
                data.link_changed(cx, pad, is_enabled)
            })
        }
    }

    unsafe extern "C" fn unbind(
        notifier: *mut v4l2_async_notifier,
        _source: *mut v4l2_subdev,
        connection: *mut v4l2_async_connection,
    ) {
        // SAFETY: The notifier belongs to a `Subdev<T>`, and these are its arguments.
        let (subdev, sink_pad) = unsafe {
            let subdev = Subdev::<T>::from_raw((*notifier).sd);
            (
                subdev,
                subdev.notifier().and_then(|own| own.sink_pad(connection)),
            )
        };
        let Some(sink_pad) = sink_pad else {
            return;
        };
        // Both steps share one hold of the mutex, or the driver could start the source again
        // between them.
        let told = subdev.lock(|data, cx| {
            data.source_unbinding(cx, sink_pad);
            cx.links.unlink(sink_pad);
            Ok(())
        });
        if told.is_err() {
            subdev.with_links(|links| links.unlink(sink_pad));
        }
    }
}
