// SPDX-License-Identifier: GPL-2.0

//! The C tables that lead to a driver's [`Ops`].

#![allow(
    clippy::missing_safety_doc,
    reason = "`TablesFor` states it for all its functions"
)]

mod dv;
mod links;
mod pad;

use super::{base::Base, controls::Change, Context, Ops, State, Subdev};
use crate::linux::{
    bindings::{self, v4l2_subdev, v4l2_subdev_state},
    workarounds::subdev::lock_ioctls,
};
use core::{marker::PhantomData, mem, ptr};
use kernel::{
    error::from_result,
    prelude::*,
    sync::barrier::{smp_mb, Full},
};

/// Gives the operation only if the driver has it. V4L2 acts on whether an operation is null.
macro_rules! optional {
    ($has:expr, $operation:expr) => {
        if $has {
            Some($operation)
        } else {
            None
        }
    };
}

/// The tables of one type of subdevice.
pub(super) struct OpsTables {
    pub(super) subdev: &'static bindings::v4l2_subdev_ops,
    pub(super) internal: &'static bindings::v4l2_subdev_internal_ops,
    pub(super) notifier: &'static bindings::v4l2_async_notifier_operations,
    /// The entity's operations, if it has several pads.
    pub(super) entity: &'static bindings::media_entity_operations,
}

/// The C tables for `T`.
///
/// They are installed only in a `Subdev<T>`, which its keeper holds while C can call them. So in
/// every function of this type, the first argument leads to a live `Subdev<T>`, and the other
/// pointers are valid and not shared, as the V4L2 core promises. That is the safety requirement of
/// each such function, and of the free functions that need no `T`.
pub(super) struct TablesFor<T>(PhantomData<T>);

impl<T: Ops> TablesFor<T> {
    pub(super) const SET: OpsTables = OpsTables {
        subdev: &Self::SUBDEV,
        internal: &Self::INTERNAL,
        notifier: &Self::NOTIFIER,
        entity: &Self::ENTITY,
    };

    const ENTITY: bindings::media_entity_operations = bindings::media_entity_operations {
        get_fwnode_pad: Some(get_fwnode_pad),
        link_setup: optional!(T::HAS_LINK_CHANGED, Self::link_setup),
        link_validate: Some(bindings::v4l2_subdev_link_validate),
        has_pad_interdep: Some(bindings::v4l2_subdev_has_pad_interdep),
    };

    const SUBDEV: bindings::v4l2_subdev_ops = bindings::v4l2_subdev_ops {
        core: &Self::CORE,
        video: &Self::VIDEO,
        pad: &Self::PAD,
        // SAFETY: The other tables are optional.
        ..unsafe { mem::zeroed() }
    };

    const CORE: bindings::v4l2_subdev_core_ops = bindings::v4l2_subdev_core_ops {
        log_status: Some(Self::log_status),
        // Older kernels give a subdevice no events of its controls without these.
        subscribe_event: Some(if T::HAS_QUERY_TIMINGS {
            Self::subscribe_event
        } else {
            bindings::v4l2_ctrl_subdev_subscribe_event
        }),
        unsubscribe_event: Some(bindings::v4l2_event_subdev_unsubscribe),
        // SAFETY: The other operations are optional.
        ..unsafe { mem::zeroed() }
    };

    const VIDEO: bindings::v4l2_subdev_video_ops = bindings::v4l2_subdev_video_ops {
        s_stream: Some(Self::s_stream),
        g_input_status: optional!(T::HAS_QUERY_TIMINGS, Self::g_input_status),
        // SAFETY: The other operations are optional.
        ..unsafe { mem::zeroed() }
    };

    const PAD: bindings::v4l2_subdev_pad_ops = bindings::v4l2_subdev_pad_ops {
        enum_mbus_code: Some(Self::enum_mbus_code),
        enum_frame_size: optional!(T::HAS_FRAME_SIZE, Self::enum_frame_size),
        enum_frame_interval: optional!(T::HAS_NTH_INTERVAL, Self::enum_frame_interval),
        get_fmt: Some(Self::get_fmt),
        set_fmt: Some(Self::set_fmt),
        get_selection: optional!(T::HAS_SELECTION, Self::get_selection),
        get_frame_interval: optional!(T::HAS_INTERVAL, Self::get_frame_interval),
        set_frame_interval: optional!(T::HAS_INTERVAL, Self::set_frame_interval),
        set_routing: optional!(T::HAS_SET_ROUTING, Self::set_routing),
        query_dv_timings: optional!(T::HAS_QUERY_TIMINGS, Self::query_dv_timings),
        g_dv_timings: optional!(T::HAS_TIMINGS, Self::g_dv_timings),
        s_dv_timings: optional!(T::HAS_SET_TIMINGS, Self::s_dv_timings),
        enum_dv_timings: optional!(T::HAS_TIMING_LIMITS, Self::enum_dv_timings),
        dv_timings_cap: optional!(T::HAS_TIMING_LIMITS, Self::dv_timings_cap),
        get_frame_desc: Some(Self::get_frame_desc),
        get_mbus_config: Some(Self::get_mbus_config),
        enable_streams: Some(Self::enable_streams),
        disable_streams: Some(Self::disable_streams),
        // SAFETY: The other operations are optional.
        ..unsafe { mem::zeroed() }
    };

    const INTERNAL: bindings::v4l2_subdev_internal_ops = bindings::v4l2_subdev_internal_ops {
        init_state: Some(Self::init_state),
        registered: Some(Self::registered),
        unregistered: Some(Self::unregistered),
        open: Some(open),
        release: Some(release),
        // SAFETY: The other operations are optional.
        ..unsafe { mem::zeroed() }
    };

    pub(super) const CONTROL: bindings::v4l2_ctrl_ops = bindings::v4l2_ctrl_ops {
        g_volatile_ctrl: None,
        try_ctrl: Some(Self::try_ctrl),
        s_ctrl: Some(Self::s_ctrl),
    };

    /// Runs an operation that the core calls with no lock.
    unsafe fn unlocked(
        sd: *mut v4l2_subdev,
        f: impl FnOnce(&mut T, Context<'_>) -> Result,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        let subdev = unsafe { Subdev::<T>::from_raw(sd) };
        from_result(|| subdev.lock(f).map(|()| 0))
    }

    /// Runs an operation that the core calls with `state` locked.
    unsafe fn stateful(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        f: impl FnOnce(&mut T, Context<'_>, State<'_>) -> Result,
    ) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`. The states that the core makes all have
        // our mutex as their lock. A vendor's receiver may pass none, or one from its stack that
        // has no lock.
        from_result(|| unsafe {
            let subdev = Subdev::<T>::from_raw(sd);
            let Ok(locked) = State::from_raw(state) else {
                return subdev.lock(|data, cx| f(data, cx, cx.active).map(|()| 0));
            };
            let handler = subdev.handler();
            let _guard = ((*state).lock != handler.raw_mutex()).then(|| handler.mutex().lock());
            subdev.enter(None, |data, cx| f(data, cx, locked).map(|()| 0))
        })
    }

    /// Runs a control operation, unless the driver itself caused it.
    unsafe fn control(
        master: *mut bindings::v4l2_ctrl,
        f: impl FnOnce(&Subdev<T>, Change<'_>) -> Result,
    ) -> c_int {
        // SAFETY: `CtrlHandler::attach` put the subdevice in `priv`, and the core holds the
        // handler's lock, which is the subdevice's mutex.
        from_result(|| unsafe {
            let subdev = Subdev::<T>::from_raw((*master).priv_.cast());
            if !subdev.is_entered() {
                f(subdev, Change::new(master))?;
            }
            Ok(0)
        })
    }

    unsafe extern "C" fn try_ctrl(master: *mut bindings::v4l2_ctrl) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`. The core holds the mutex.
        unsafe {
            Self::control(master, |subdev, mut change| {
                subdev.with_data(|data| data.try_controls(&mut change))
            })
        }
    }

    unsafe extern "C" fn s_ctrl(master: *mut bindings::v4l2_ctrl) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`. The core holds the mutex.
        unsafe {
            Self::control(master, |subdev, change| {
                subdev.enter(Some(&change), |data, cx| data.set_controls(cx, &change))
            })
        }
    }

    unsafe extern "C" fn init_state(sd: *mut v4l2_subdev, state: *mut v4l2_subdev_state) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`. The core has locked the new state with
        // our mutex.
        from_result(|| unsafe {
            let state = State::from_raw(state)?;
            // After an error the core frees the state, but not its routes.
            (Subdev::<T>::from_raw(sd).with_data(|data| data.init_state(state).map(|()| 0)))
                .or_else(|error| state.set_routes(&[]).and(Err(error)))
        })
    }

    unsafe extern "C" fn log_status(sd: *mut v4l2_subdev) -> c_int {
        // SAFETY: The arguments are valid: see `TablesFor`.
        unsafe { Self::unlocked(sd, |data, _| data.log_status()) }
    }
}

unsafe extern "C" fn open(sd: *mut v4l2_subdev, file: *mut bindings::v4l2_subdev_fh) -> c_int {
    // SAFETY: The arguments are valid: see `TablesFor`.
    let (subdev, node) = unsafe { (Base::from_raw(sd), (*file).vfh.vdev) };
    subdev.with_links(|links| {
        if !links.live.get() {
            return ENODEV.to_errno();
        }
        if links.node.replace(node) != node {
            // SAFETY: This is the node's first `open`, so no ioctl is reading the
            // field. The mutex lives as long as the node.
            unsafe { lock_ioctls(node, subdev.ioctl_mutex()) };
        }
        0
    })
}

unsafe extern "C" fn get_fwnode_pad(
    entity: *mut bindings::media_entity,
    endpoint: *mut bindings::fwnode_endpoint,
) -> c_int {
    // SAFETY: The arguments are valid: see `TablesFor`. The entity is a field of the subdevice.
    let (subdev, port) = unsafe {
        let sd = kernel::container_of!(entity, v4l2_subdev, entity);
        (Base::from_raw(sd), (*endpoint).port)
    };
    from_result(|| Ok(subdev.pad_of_port(port).ok_or(ENXIO)?.try_into()?))
}

/// The node is about to be freed. A receiver that fails to add another node can cause that while
/// the subdevice is still registered.
unsafe extern "C" fn release(sd: *mut v4l2_subdev) {
    // SAFETY: The arguments are valid: see `TablesFor`. The core clears `devnode` only after this
    // call.
    let (subdev, node) = unsafe { (Base::from_raw(sd), (*sd).devnode) };
    subdev.with_links(|links| {
        links.node.set(ptr::null_mut());
        links.released.set(node);
    });
    // Orders the core's last reads before the write that the keeper looks for.
    smp_mb(Full);
}
