// SPDX-License-Identifier: GPL-2.0

//! The operations by which a receiver, and sources, come and go.

use super::Tables;
use crate::linux::{
    bindings::{self, v4l2_async_connection, v4l2_async_notifier, v4l2_subdev},
    device,
    v4l2::{base::Base, Ops, Subdev},
};
use core::ptr::{self, NonNull};
use kernel::{
    error::{from_result, to_result},
    prelude::*,
};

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

/// Links `source` to the sink pad that waits for it, and returns that pad.
///
/// # Safety
///
/// The arguments must be those of `bound`, for a notifier of ours.
unsafe fn link(
    notifier: *mut v4l2_async_notifier,
    source: *mut v4l2_subdev,
    connection: *mut v4l2_async_connection,
) -> Result<u32> {
    // SAFETY: The core holds its list lock, so both subdevices stay registered with one
    // receiver. The calls check the pads.
    unsafe {
        let (own, entity) = ((*notifier).sd, &raw mut (*source).entity);
        let subdev = Base::from_raw(own);
        let notifier = subdev.notifier().ok_or(EINVAL)?;
        let sink_pad = notifier.sink_pad(connection).ok_or(EINVAL)?;
        if !subdev.with_links(|links| links.live.get()) {
            return Err(ENODEV);
        }
        // The core reports the unbinding of a source to its last user alone, which
        // would leave us with a pointer to nothing.
        let unused = ptr::eq((*source).asc_list.next, &raw const (*source).asc_list);
        if !unused || outputs_of(source) > 1 {
            let why = "has a source that feeds another device too";
            dev_err!(subdev.device(), "pad {sink_pad} {why}\n");
            return Err(EBUSY);
        }

        let endpoint = (*connection).match_.__bindgen_anon_1.fwnode;
        let direction = bindings::MEDIA_PAD_FL_SOURCE as c_ulong;
        let pad = bindings::media_entity_get_fwnode_pad(entity, endpoint, direction);
        to_result(pad)?;
        let flags = bindings::MEDIA_LNK_FL_ENABLED | bindings::MEDIA_LNK_FL_IMMUTABLE;
        let (from, to) = (pad.try_into()?, sink_pad.try_into()?);
        to_result(bindings::media_create_pad_link(
            entity,
            from,
            &raw mut (*own).entity,
            to,
            flags,
        ))?;

        // A receiver that has made its nodes will not look again.
        // Our own node is not freed before `release`, which takes the mutex.
        let read_only = subdev.with_links(|links| {
            let node = NonNull::new((*own).devnode)?.as_ptr();
            let bit = bindings::v4l2_video_device_flags_V4L2_FL_SUBDEV_RO_DEVNODE;
            (node != links.released.get()).then(|| (*node).flags & 1 << bit != 0)
        });
        if let Some(read_only) = read_only {
            to_result(bindings::__v4l2_device_register_subdev_nodes(
                (*own).v4l2_dev,
                read_only,
            ))?;
        }
        notifier.meet_source(read_only.is_some());

        // The source is bound from here until `unbind`.
        subdev.with_links(|links| {
            if let Some(slot) = links.sources.get(sink_pad as usize) {
                slot.set(source, from.into());
            }
        });
        Ok(sink_pad)
    }
}

impl<T: Ops> Tables<T> {
    pub(super) const NOTIFIER: bindings::v4l2_async_notifier_operations =
        bindings::v4l2_async_notifier_operations {
            bound: Some(Self::bound),
            unbind: Some(Self::unbind),
            complete: None,
            destroy: None,
        };

    pub(super) unsafe extern "C" fn unregistered(sd: *mut v4l2_subdev) {
        // SAFETY: See the type.
        let subdev = unsafe { Subdev::<T>::from_raw(sd) };
        leave_receiver(subdev);

        // Some receivers leave without stopping their streams. An unbound device has none.
        // SAFETY: The mutex is held, and is the lock of the state and of `enabled_pads`.
        let _ = subdev.lock(|data, cx| unsafe {
            if !bindings::v4l2_subdev_is_streaming(sd) {
                return Ok(());
            }
            for pad in subdev.source_pads() {
                data.disable_streams(cx, pad, u64::MAX);
            }
            (*sd).enabled_pads = 0;
            match subdev.has_routes() {
                // Nothing else clears the core's marks on a stream.
                true => cx.active.reroute(&cx.active.all_routes()?),
                false => Ok(()),
            }
        });
    }

    unsafe extern "C" fn bound(
        notifier: *mut v4l2_async_notifier,
        source: *mut v4l2_subdev,
        connection: *mut v4l2_async_connection,
    ) -> c_int {
        // SAFETY: The notifier belongs to a `Subdev<T>`, and these are the arguments of `bound`.
        from_result(|| unsafe {
            let sink_pad = link(notifier, source, connection)?;
            let subdev = Subdev::<T>::from_raw((*notifier).sd);
            // An unbound device has no use for the news.
            let _ = subdev.lock(|data, cx| {
                data.source_bound(cx, sink_pad);
                Ok(())
            });
            Ok(0)
        })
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
        // Under one hold of the mutex, or the driver could start the source again between.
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
