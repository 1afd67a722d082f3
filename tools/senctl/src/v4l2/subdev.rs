// SPDX-License-Identifier: GPL-2.0

//! The ioctls of subdevice nodes.

use std::{fs::File, io, path::Path};

use anyhow::{Context, Result};

use super::{ioctl, open, read_write};
use crate::pixels::Size;

const ACTIVE: u32 = 1;
const CLIENT_STREAMS: u64 = 1;
const ROUTE_ACTIVE: u32 = 1;
const MAX_ROUTES: usize = 64;

/// `struct v4l2_mbus_framefmt`, which starts with width, height and code.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub struct BusFormat([u32; 12]);

impl BusFormat {
    pub fn size(&self) -> Size {
        Size {
            width: self.0[0] as usize,
            height: self.0[1] as usize,
        }
    }

    pub fn code(&self) -> u32 {
        self.0[2]
    }
}

/// `struct v4l2_subdev_format`.
#[repr(C)]
#[derive(Default)]
struct PadFormat {
    which: u32,
    pad: u32,
    format: BusFormat,
    stream: u32,
    rest: [u32; 7],
}

/// `struct v4l2_subdev_route`: a sink's pad and stream, a source's, and flags.
type Route = [u32; 10];

/// `struct v4l2_subdev_routing`.
#[repr(C)]
#[derive(Default)]
struct Routing {
    which: u32,
    room: u32,
    routes: u64,
    count: u32,
    rest: [u32; 11],
}

/// `struct v4l2_dv_timings`.
type Timings = [u32; 33];

const G_FMT: libc::Ioctl = read_write::<PadFormat>(4);
const S_FMT: libc::Ioctl = read_write::<PadFormat>(5);
const G_ROUTING: libc::Ioctl = read_write::<Routing>(38);
const S_DV_TIMINGS: libc::Ioctl = read_write::<Timings>(87);
const QUERY_DV_TIMINGS: libc::Ioctl = libc::_IOR::<Timings>(b'V' as u32, 99);
const S_CLIENT_CAP: libc::Ioctl = read_write::<u64>(102);

/// A pad, and a stream on it.
pub type StreamId = (u32, u32);

pub struct Subdev {
    file: File,
    /// The kernel has the streams API. Without it, every stream is taken for 0.
    streams: bool,
}

impl Subdev {
    pub fn open(path: &Path) -> Result<Self> {
        let file = open(path)?;
        // SAFETY: The request takes a `u64`.
        let granted = unsafe { ioctl(&file, S_CLIENT_CAP, CLIENT_STREAMS) };
        Ok(Self {
            file,
            streams: granted.is_ok_and(|bits| bits & CLIENT_STREAMS != 0),
        })
    }

    pub fn can_reach(&self, stream: u32) -> bool {
        self.streams || stream == 0
    }

    /// Returns the active format, after asking for `wanted` if there is one.
    pub fn format(&self, (pad, stream): StreamId, wanted: Option<BusFormat>) -> Result<BusFormat> {
        let raw = PadFormat {
            which: ACTIVE,
            pad,
            stream,
            format: wanted.unwrap_or_default(),
            ..PadFormat::default()
        };
        // SAFETY: Both requests take a `PadFormat`.
        let raw = unsafe { ioctl(&self.file, wanted.map_or(G_FMT, |_| S_FMT), raw) };
        Ok(raw
            .with_context(|| format!("the format of pad {pad}"))?
            .format)
    }

    /// Returns the active routes, from sink to source, if the node tells them.
    pub fn routes(&self) -> Option<Vec<[StreamId; 2]>> {
        let mut routes = [Route::default(); MAX_ROUTES];
        let routing = Routing {
            which: ACTIVE,
            room: MAX_ROUTES as u32,
            routes: routes.as_mut_ptr().expose_provenance() as u64,
            ..Routing::default()
        };
        // SAFETY: The request takes a `Routing`, and this one points to `room` writable routes.
        let count = unsafe { ioctl(&self.file, G_ROUTING, routing) }.ok()?.count;
        let active = routes
            .iter()
            .take(count as usize)
            .filter(|route| route[4] & ROUTE_ACTIVE != 0);
        Some(
            active
                .map(|route| [(route[0], route[1]), (route[2], route[3])])
                .collect(),
        )
    }

    /// Sets a receiver's timings to those of its signal.
    pub fn adopt_timings(&self) -> io::Result<()> {
        // SAFETY: Both requests take a `Timings`.
        unsafe {
            let timings = ioctl::<Timings>(&self.file, QUERY_DV_TIMINGS, [0; 33])?;
            ioctl(&self.file, S_DV_TIMINGS, timings).map(drop)
        }
    }
}
