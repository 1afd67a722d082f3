// SPDX-License-Identifier: GPL-2.0

//! What each receiver's driver needs of its source. `docs/receivers.md` has the evidence.

use crate::linux::{
    bindings::{self, media_entity, media_gobj, v4l2_device, v4l2_subdev},
    list::entries,
};
use kernel::{container_of, device::Device, prelude::*, sync::Mutex};

/// What stream 0 of a source pad stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum StreamZero {
    /// The first of the pad's streams.
    First,
    /// The pad's only stream: no other is described or started.
    Only,
    /// All of the pad's streams, for a receiver that starts stream 0 and sorts the channels itself.
    All,
}

/// The quirks of a receiver's driver. They hold for each subdevice in its graph.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Habits {
    pub(crate) stream_zero: StreamZero,
    /// The receiver knows 8-bit YUV422 only by the codes of a parallel bus, such as `UYVY8_2X8`.
    pub(crate) has_2x8_codes: bool,
    /// The receiver works only with an entity that claims to be a sensor, and has a frame interval.
    pub(crate) needs_sensor: bool,
    /// The receiver takes the crop bounds for the part of each frame that it is to keep.
    pub(crate) crops_to_bounds: bool,
    /// The receiver sends frame starts, and does not mind a file handle that no file has opened.
    /// Some drivers keep their hardware on, or refuse a user, while a second handle exists.
    pub(crate) bears_handle: bool,
}

impl Habits {
    /// A receiver that does what V4L2's documentation says, and of which nothing more is known.
    pub(crate) const STANDARD: Self = Self {
        stream_zero: StreamZero::First,
        has_2x8_codes: false,
        needs_sensor: false,
        crops_to_bounds: false,
        bears_handle: false,
    };
}

const WITH_EVENTS: Habits = Habits {
    bears_handle: true,
    ..Habits::STANDARD
};

const ONE_STREAM: Habits = Habits {
    stream_zero: StreamZero::Only,
    ..WITH_EVENTS
};

const ALL_CHANNELS: Habits = Habits {
    stream_zero: StreamZero::All,
    ..WITH_EVENTS
};

const ROCKCHIP: Habits = Habits {
    has_2x8_codes: true,
    needs_sensor: true,
    crops_to_bounds: true,
    ..ALL_CHANNELS
};

const ROCKCHIP_ISP: Habits = Habits {
    stream_zero: StreamZero::Only,
    ..ROCKCHIP
};

/// What tells a receiver from others with the same driver name.
#[derive(Clone, Copy)]
enum Sign {
    Any,
    /// None of the receiver's subdevices has streams. Raspberry Pi's own drivers have mainline's
    /// names.
    NoStreams,
    Compatible(&'static CStr),
}

/// Each known receiver: the name of the driver that owns its video nodes, its [`Sign`] and its
/// habits. The first match counts.
const RECEIVERS: [(&CStr, Sign, Habits); 15] = [
    // Vendors' kernels
    (c"unicam", Sign::NoStreams, ONE_STREAM),
    (c"rp1-cfe", Sign::NoStreams, ONE_STREAM),
    (c"rkcif", Sign::Any, ROCKCHIP),
    (c"rkisp", Sign::Any, ROCKCHIP_ISP),
    // Mainline
    (c"unicam", Sign::Any, WITH_EVENTS),
    (c"rp1-cfe", Sign::Any, WITH_EVENTS),
    (c"rkisp1", Sign::Any, ONE_STREAM),
    (c"rcar-vin", Sign::Any, ALL_CHANNELS),
    (c"mxc-isi", Sign::Compatible(c"fsl,imx93-isi"), ONE_STREAM),
    (c"mxc-isi", Sign::Any, WITH_EVENTS),
    (c"imx7-csi", Sign::Any, WITH_EVENTS),
    (c"mali-c55", Sign::Any, WITH_EVENTS),
    (c"c3-isp", Sign::Any, WITH_EVENTS),
    (c"omap3isp", Sign::Any, WITH_EVENTS),
    // The simulated board
    (c"sim-csi", Sign::Any, WITH_EVENTS),
];

/// Tells whether a subdevice that is part of the receiver's own driver has streams.
///
/// # Safety
///
/// As for [`of`].
unsafe fn has_streams(receiver: *mut v4l2_device) -> bool {
    // SAFETY: The receiver keeps its graph, under whose lock each entity is what its type says.
    unsafe {
        let graph = (*receiver).mdev;
        if graph.is_null() {
            return false;
        }
        let _guard = Mutex::<()>::from_raw(&raw mut (*graph).graph_mutex).lock();
        entries(&raw mut (*graph).entities)
            .map(|entry| container_of!(entry, media_gobj, list))
            .map(|object| container_of!(object, media_entity, graph_obj))
            .filter(|&entity| {
                (*entity).obj_type == bindings::media_entity_type_MEDIA_ENTITY_TYPE_V4L2_SUBDEV
            })
            .map(|entity| container_of!(entity, v4l2_subdev, entity))
            .filter(|&subdev| (*subdev).dev.is_null() || (*subdev).dev == (*receiver).dev)
            .any(|subdev| bindings::ctl_sen_subdev_has_streams(subdev))
    }
}

/// Returns the habits of `receiver`.
///
/// # Safety
///
/// The receiver must be binding a subdevice, and the current task must not hold its graph's lock.
pub(in crate::linux) unsafe fn of(receiver: *mut v4l2_device) -> Habits {
    // SAFETY: A receiver that binds has its device, if any, and that has its driver.
    let (dev, name): (&Device, _) = unsafe {
        let dev = (*receiver).dev;
        if dev.is_null() || (*dev).driver.is_null() {
            return Habits::STANDARD;
        }
        let name = CStr::from_char_ptr((*(*dev).driver).name);
        (Device::from_raw(dev), name)
    };
    let shows = |sign| match sign {
        Sign::Any => true,
        // SAFETY: The caller's promises carry over.
        Sign::NoStreams => !unsafe { has_streams(receiver) },
        Sign::Compatible(value) => (dev.fwnode())
            .is_some_and(|node| node.property_match_string(c"compatible", value).is_ok()),
    };
    let known = (RECEIVERS.iter()).find(|&&(driver, sign, _)| driver == name && shows(sign));
    known.map_or(Habits::STANDARD, |&(.., habits)| habits)
}
