// SPDX-License-Identifier: GPL-2.0

//! The routes and formats of a subdevice.

use super::Format;
use crate::linux::bindings;
use core::{marker::PhantomData, ptr::NonNull, slice};
use kernel::{error::to_result, prelude::*};

/// A pad, and the number of a stream on it.
pub(crate) type StreamId = (u32, u32);

/// A way for one stream through a subdevice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Route {
    pub(crate) sink: StreamId,
    pub(crate) source: StreamId,
    /// Only an active route has formats and carries data.
    pub(crate) active: bool,
}

impl Route {
    /// # Safety
    ///
    /// `routing` must point to as many routes as it says.
    pub(super) unsafe fn list(routing: &bindings::v4l2_subdev_krouting) -> Result<KVec<Self>> {
        let raw = match routing.num_routes as usize {
            0 => &[],
            // SAFETY: The caller vouches for the array.
            count => unsafe { slice::from_raw_parts(routing.routes, count) },
        };
        let mut routes = KVec::with_capacity(raw.len(), GFP_KERNEL)?;
        for route in raw {
            let route = Self {
                sink: (route.sink_pad, route.sink_stream),
                source: (route.source_pad, route.source_stream),
                active: route.flags & bindings::V4L2_SUBDEV_ROUTE_FL_ACTIVE != 0,
            };
            routes.push(route, GFP_KERNEL)?;
        }
        Ok(routes)
    }

    fn to_raw(self) -> bindings::v4l2_subdev_route {
        bindings::v4l2_subdev_route {
            sink_pad: self.sink.0,
            sink_stream: self.sink.1,
            source_pad: self.source.0,
            source_stream: self.source.1,
            flags: if self.active {
                bindings::V4L2_SUBDEV_ROUTE_FL_ACTIVE
            } else {
                0
            },
            reserved: [0; 5],
        }
    }
}

/// The active state of a subdevice, or a file handle's try state.
///
/// Values are copied in and out, so two handles on one state do no harm.
///
/// # Invariants
///
/// The state is valid, and locked by the current task, during `'a`.
#[derive(Clone, Copy)]
pub(crate) struct State<'a>(*mut bindings::v4l2_subdev_state, PhantomData<&'a ()>);

impl State<'_> {
    /// # Safety
    ///
    /// `raw` must be null, or valid and locked by the current task while the result lives.
    pub(super) unsafe fn from_raw(raw: *mut bindings::v4l2_subdev_state) -> Result<Self> {
        (!raw.is_null())
            .then_some(Self(raw, PhantomData))
            .ok_or(EINVAL)
    }

    fn slot(self, pad: u32, stream: u32) -> Result<NonNull<bindings::v4l2_mbus_framefmt>> {
        // SAFETY: The state is valid and locked. A wrong pad or stream gives null.
        NonNull::new(unsafe { bindings::__v4l2_subdev_state_get_format(self.0, pad, stream) })
            .ok_or(EINVAL)
    }

    /// Returns the format of a stream.
    pub(crate) fn format(self, pad: u32, stream: u32) -> Result<Format> {
        // SAFETY: The slot is part of the locked state.
        Ok(Format::from_raw(unsafe {
            self.slot(pad, stream)?.as_ref()
        }))
    }

    /// Stores the format of a stream.
    pub(crate) fn set_format(self, pad: u32, stream: u32, format: Format) -> Result {
        // SAFETY: The slot is part of the locked state, and no reference to it is kept.
        unsafe { self.slot(pad, stream)?.write(format.to_raw()) };
        Ok(())
    }

    /// Returns the routes, active or not.
    pub(crate) fn all_routes(self) -> Result<KVec<Route>> {
        // SAFETY: The state is valid and locked, and the core keeps its table whole.
        unsafe { Route::list(&(*self.0).routing) }
    }

    /// Returns the active routes.
    pub(crate) fn routes(self) -> Result<KVec<Route>> {
        let mut routes = self.all_routes()?;
        routes.retain(|route| route.active);
        Ok(routes)
    }

    /// Returns a bit for each stream that an active route takes to source pad `pad`.
    pub(crate) fn streams_of(self, pad: u32) -> Result<u64> {
        let routes = self.routes()?;
        let own = routes.iter().filter(|route| route.source.0 == pad);
        Ok(own.fold(0, |mask, route| mask | 1 << route.source.1))
    }

    /// Replaces the routes. A stream that stays keeps its format, and a new one has zeros.
    pub(crate) fn reroute(self, routes: &[Route]) -> Result {
        let mut formats = KVec::new();
        for (pad, stream) in routes.iter().flat_map(|route| [route.sink, route.source]) {
            if let Ok(format) = self.format(pad, stream) {
                formats.push((pad, stream, format), GFP_KERNEL)?;
            }
        }
        self.set_routes(routes)?;
        for (pad, stream, format) in formats {
            // A route that is no longer active has no place for a format.
            let _ = self.set_format(pad, stream, format);
        }
        Ok(())
    }

    /// Replaces the routes, which leaves every format as zeros.
    pub(crate) fn set_routes(self, routes: &[Route]) -> Result {
        // SAFETY: The state is valid.
        let subdev = NonNull::new(unsafe { (*self.0).sd })
            .ok_or(EINVAL)?
            .as_ptr();
        // SAFETY: A state's subdevice outlives it, and its pads never change.
        let pads = u32::from(unsafe { (*subdev).entity.num_pads });
        let mut raw = KVec::with_capacity(routes.len(), GFP_KERNEL)?;
        for route in routes {
            // The core indexes the pads, and shifts by the streams, unchecked.
            let exists = |(pad, stream): StreamId| pad < pads && stream < 64;
            if !exists(route.sink) || !exists(route.source) {
                return Err(EINVAL);
            }
            raw.push(route.to_raw(), GFP_KERNEL)?;
        }
        let count = raw.len().try_into()?;
        let routing = bindings::v4l2_subdev_krouting {
            len_routes: count,
            num_routes: count,
            routes: raw.as_mut_ptr(),
        };
        // SAFETY: The state is valid and locked, and the table is copied.
        to_result(unsafe { bindings::v4l2_subdev_set_routing(subdev, self.0, &routing) })
    }
}
