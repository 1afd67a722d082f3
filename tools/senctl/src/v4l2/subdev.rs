// SPDX-License-Identifier: GPL-2.0

//! The ioctls of subdevice nodes.

use std::{fs::File, io, path::Path};

use anyhow::{Context, Result};

use super::{
    file::{ioctl, open},
    graph::{Entity, Route, StreamId},
    uapi::*,
};
use crate::pixels::Size;

const MAX_ROUTES: usize = 64;

#[derive(Clone, Copy, Default)]
pub struct BusFormat(v4l2_mbus_framefmt);

impl BusFormat {
    pub fn size(&self) -> Size {
        Size {
            width: self.0.width as usize,
            height: self.0.height as usize,
        }
    }

    pub fn code(&self) -> u32 {
        self.0.code
    }

    pub fn with_code(mut self, code: u32) -> Self {
        self.0.code = code;
        self
    }

    /// Tells whether a link could join the two: they have the same size, code and field order.
    pub fn matches(&self, other: &Self) -> bool {
        let key = |Self(it): &Self| (it.width, it.height, it.code, it.field);
        key(self) == key(other)
    }
}

/// Left, top, width and height.
pub type Crop = [u32; 4];

pub struct Subdev {
    file: File,
}

impl Subdev {
    pub fn open(path: &Path) -> Result<Self> {
        let file = open(path)?;
        let wish = v4l2_subdev_client_capability {
            capabilities: V4L2_SUBDEV_CLIENT_CAP_STREAMS.into(),
        };
        // Without the streams API this has no effect, and every stream is taken for 0.
        // SAFETY: The request takes a `v4l2_subdev_client_capability`.
        let _ = unsafe { ioctl(&file, VIDIOC_SUBDEV_S_CLIENT_CAP, wish) };
        Ok(Self { file })
    }

    pub fn of(entity: &Entity) -> Result<Self> {
        let node = entity.node.as_ref();
        Self::open(node.with_context(|| format!("{} has no node", entity.name))?)
    }

    /// Returns the active format, after asking for `wanted` if there is one.
    pub fn format(&self, (pad, stream): StreamId, wanted: Option<BusFormat>) -> Result<BusFormat> {
        let raw = v4l2_subdev_format {
            which: V4L2_SUBDEV_FORMAT_ACTIVE,
            pad,
            stream,
            format: wanted.unwrap_or_default().0,
            ..Default::default()
        };
        let request = wanted.map_or(VIDIOC_SUBDEV_G_FMT, |_| VIDIOC_SUBDEV_S_FMT);
        // SAFETY: Both requests take a `v4l2_subdev_format`.
        let raw = unsafe { ioctl(&self.file, request, raw) };
        let raw = raw.with_context(|| format!("the format of pad {pad}"))?;
        Ok(BusFormat(raw.format))
    }

    /// Returns the active crop, after asking for `wanted` if there is one.
    pub fn crop(&self, (pad, stream): StreamId, wanted: Option<Crop>) -> io::Result<Crop> {
        let [left, top, width, height] = wanted.unwrap_or_default();
        let raw = v4l2_subdev_selection {
            which: V4L2_SUBDEV_FORMAT_ACTIVE,
            pad,
            stream,
            target: V4L2_SEL_TGT_CROP,
            r: v4l2_rect {
                left: left as i32,
                top: top as i32,
                width,
                height,
            },
            ..Default::default()
        };
        let request = wanted.map_or(VIDIOC_SUBDEV_G_SELECTION, |_| VIDIOC_SUBDEV_S_SELECTION);
        // SAFETY: Both requests take a `v4l2_subdev_selection`.
        let now = unsafe { ioctl(&self.file, request, raw) }?.r;
        Ok([now.left as u32, now.top as u32, now.width, now.height])
    }

    pub fn control(&self, id: u32) -> io::Result<u32> {
        let raw = v4l2_control { id, value: 0 };
        // SAFETY: The request takes a `v4l2_control`.
        Ok(unsafe { ioctl(&self.file, VIDIOC_G_CTRL, raw) }?.value as u32)
    }

    /// Returns the least and the most that a control takes.
    pub fn range(&self, id: u32) -> io::Result<[u32; 2]> {
        let raw = v4l2_queryctrl {
            id,
            ..Default::default()
        };
        // SAFETY: The request takes a `v4l2_queryctrl`.
        let raw = unsafe { ioctl(&self.file, VIDIOC_QUERYCTRL, raw) }?;
        Ok([raw.minimum, raw.maximum].map(|it| it.max(0) as u32))
    }

    pub fn set_control(&self, id: u32, value: u32) -> io::Result<()> {
        let value = value as i32;
        // SAFETY: The request takes a `v4l2_control`.
        unsafe { ioctl(&self.file, VIDIOC_S_CTRL, v4l2_control { id, value }) }.map(drop)
    }

    /// Sends the first `count` of `routes`, and returns how many the driver has.
    fn routing(
        &self,
        request: libc::Ioctl,
        routes: &mut [v4l2_subdev_route],
        count: usize,
    ) -> io::Result<u32> {
        let routing = v4l2_subdev_routing {
            which: V4L2_SUBDEV_FORMAT_ACTIVE,
            len_routes: routes.len() as u32,
            routes: routes.as_mut_ptr().expose_provenance() as u64,
            num_routes: count as u32,
            ..Default::default()
        };
        // SAFETY: Both callers' requests take a `v4l2_subdev_routing`, and this one points to
        // `len_routes` writable routes.
        Ok(unsafe { ioctl(&self.file, request, routing) }?.num_routes)
    }

    /// Returns the routes, if the node tells them.
    pub fn routes(&self) -> Option<Vec<Route>> {
        let mut routes = [v4l2_subdev_route::default(); MAX_ROUTES];
        let count = self.routing(VIDIOC_SUBDEV_G_ROUTING, &mut routes, 0).ok()?;
        let route = |raw: &v4l2_subdev_route| Route {
            sink: (raw.sink_pad, raw.sink_stream),
            source: (raw.source_pad, raw.source_stream),
            active: raw.flags & V4L2_SUBDEV_ROUTE_FL_ACTIVE != 0,
        };
        Some(routes.iter().take(count as usize).map(route).collect())
    }

    /// Replaces the routes, which resets the formats.
    pub fn set_routes(&self, routes: &[Route]) -> io::Result<()> {
        let raw = |route: &Route| v4l2_subdev_route {
            sink_pad: route.sink.0,
            sink_stream: route.sink.1,
            source_pad: route.source.0,
            source_stream: route.source.1,
            flags: if route.active {
                V4L2_SUBDEV_ROUTE_FL_ACTIVE
            } else {
                0
            },
            ..Default::default()
        };
        let mut table = Vec::from_iter(routes.iter().map(raw));
        self.routing(VIDIOC_SUBDEV_S_ROUTING, &mut table, routes.len())
            .map(drop)
    }

    fn signal(&self) -> io::Result<v4l2_dv_timings> {
        // SAFETY: The request takes a `v4l2_dv_timings`.
        unsafe {
            ioctl(
                &self.file,
                VIDIOC_SUBDEV_QUERY_DV_TIMINGS,
                v4l2_dv_timings::default(),
            )
        }
    }

    /// Returns the size of the picture that a bridge receives.
    pub fn signal_size(&self) -> io::Result<Size> {
        // SAFETY: The union started as zeroes, and this member holds only integers.
        let timings = unsafe { self.signal()?.__bindgen_anon_1.bt };
        Ok(Size {
            width: timings.width as usize,
            height: timings.height as usize,
        })
    }

    /// Sets a bridge's timings to those of its signal.
    pub fn adopt_timings(&self) -> io::Result<()> {
        // SAFETY: The request takes a `v4l2_dv_timings`.
        unsafe { ioctl(&self.file, VIDIOC_SUBDEV_S_DV_TIMINGS, self.signal()?) }.map(drop)
    }
}
