// SPDX-License-Identifier: GPL-2.0

//! The ioctls of video nodes, for memory-mapped capture.

use std::{fs::File, io, time::Duration};

use anyhow::{bail, Context, Result};

use super::{file::ioctl, uapi::*};
use crate::pixels::{Format, Fourcc, Size};

/// More than any driver lists.
const MAX_FORMATS: u32 = 1024;

/// A buffer type. Only one plane is ever used.
#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
enum BufferType {
    Single = V4L2_BUF_TYPE_VIDEO_CAPTURE,
    Planar = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE,
}

/// A buffer, of either kind.
pub struct Buffer {
    pub index: u32,
    pub sequence: u32,
    pub time: Duration,
    pub failed: bool,
    pub used: u32,
    pub length: u32,
    /// What selects it in `mmap`.
    pub offset: u32,
}

/// A capture node.
pub struct Node {
    pub file: File,
    kind: BufferType,
}

impl Node {
    pub fn new(file: File) -> Result<Self> {
        // SAFETY: The request takes a `v4l2_capability`.
        let capability = unsafe { ioctl(&file, VIDIOC_QUERYCAP, v4l2_capability::default()) };
        let kind = match capability.context("VIDIOC_QUERYCAP")?.device_caps {
            bits if bits & V4L2_CAP_VIDEO_CAPTURE != 0 => BufferType::Single,
            bits if bits & V4L2_CAP_VIDEO_CAPTURE_MPLANE != 0 => BufferType::Planar,
            _ => bail!("the node does not capture video"),
        };
        Ok(Self { file, kind })
    }

    /// Returns the pixel formats that the driver lists for a media bus code.
    pub fn pixel_formats(&self, code: u32) -> Vec<Fourcc> {
        let nth = |index| {
            let raw = v4l2_fmtdesc {
                index,
                type_: self.kind as u32,
                mbus_code: code,
                ..Default::default()
            };
            // SAFETY: The request takes a `v4l2_fmtdesc`.
            let raw = unsafe { ioctl(&self.file, VIDIOC_ENUM_FMT, raw) }.ok()?;
            Some(Fourcc(raw.pixelformat.to_le_bytes()))
        };
        (0..MAX_FORMATS).map_while(nth).collect()
    }

    /// Returns the format and the size of its frames, after asking for `wanted` if there is one.
    pub fn format(&self, wanted: Option<(Fourcc, Size)>) -> Result<(Format, u32)> {
        let mut raw = v4l2_format {
            type_: self.kind as u32,
            ..Default::default()
        };
        let mut request = (VIDIOC_G_FMT, "VIDIOC_G_FMT");
        if let Some((fourcc, size)) = wanted {
            request = (VIDIOC_S_FMT, "VIDIOC_S_FMT");
            // `pix_mp` starts with the same four fields.
            raw.fmt.pix.width = size.width.try_into()?;
            raw.fmt.pix.height = size.height.try_into()?;
            raw.fmt.pix.pixelformat = u32::from_le_bytes(fourcc.0);
            raw.fmt.pix.field = V4L2_FIELD_NONE;
        }
        // SAFETY: Both requests take a `v4l2_format`, which for these kinds holds no pointer.
        let raw = unsafe { ioctl(&self.file, request.0, raw) }.context(request.1)?;
        // SAFETY: The union started as zeroes, and these members hold only integers.
        let (pix, plane) = unsafe { (raw.fmt.pix, raw.fmt.pix_mp.plane_fmt[0]) };
        let (stride, bytes) = match self.kind {
            BufferType::Single => (pix.bytesperline, pix.sizeimage),
            BufferType::Planar => (plane.bytesperline, plane.sizeimage),
        };
        let format = Format {
            fourcc: Fourcc(pix.pixelformat.to_le_bytes()),
            size: Size {
                width: pix.width as usize,
                height: pix.height as usize,
            },
            stride: stride as usize,
        };
        Ok((format, bytes))
    }

    /// Returns the number of buffers that the driver granted.
    pub fn request_buffers(&self, count: u32) -> Result<u32> {
        let raw = v4l2_requestbuffers {
            count,
            type_: self.kind as u32,
            memory: V4L2_MEMORY_MMAP,
            ..Default::default()
        };
        // SAFETY: The request takes a `v4l2_requestbuffers`.
        let raw = unsafe { ioctl(&self.file, VIDIOC_REQBUFS, raw) };
        Ok(raw.context("VIDIOC_REQBUFS")?.count)
    }

    fn exchange(&self, request: libc::Ioctl, index: u32) -> io::Result<Buffer> {
        let mut plane = v4l2_plane::default();
        let mut raw = v4l2_buffer {
            index,
            type_: self.kind as u32,
            memory: V4L2_MEMORY_MMAP,
            ..Default::default()
        };
        if self.kind == BufferType::Planar {
            raw.m.planes = &mut plane;
            raw.length = 1;
        }
        // SAFETY: Every caller's request takes a `v4l2_buffer`, which points to at most one plane.
        let raw = unsafe { ioctl(&self.file, request, raw) }?;
        // SAFETY: Both unions started as zeroes, and these members are integers.
        let (used, length, offset) = unsafe {
            match self.kind {
                BufferType::Single => (raw.bytesused, raw.length, raw.m.offset),
                BufferType::Planar => (plane.bytesused, plane.length, plane.m.mem_offset),
            }
        };
        let micros = Duration::from_micros((raw.timestamp.tv_usec as u32).into());
        Ok(Buffer {
            index: raw.index,
            sequence: raw.sequence,
            time: Duration::from_secs(raw.timestamp.tv_sec as u64).saturating_add(micros),
            failed: raw.flags & V4L2_BUF_FLAG_ERROR != 0,
            used,
            length,
            offset,
        })
    }

    pub fn query(&self, index: u32) -> Result<Buffer> {
        self.exchange(VIDIOC_QUERYBUF, index)
            .context("VIDIOC_QUERYBUF")
    }

    pub fn queue(&self, index: u32) -> Result<Buffer> {
        self.exchange(VIDIOC_QBUF, index).context("VIDIOC_QBUF")
    }

    pub fn dequeue(&self) -> Result<Buffer> {
        self.exchange(VIDIOC_DQBUF, 0).context("VIDIOC_DQBUF")
    }

    pub fn stream(&self, on: bool) -> Result<()> {
        let (request, name) = if on {
            (VIDIOC_STREAMON, "VIDIOC_STREAMON")
        } else {
            (VIDIOC_STREAMOFF, "VIDIOC_STREAMOFF")
        };
        // SAFETY: Both requests take a buffer type.
        unsafe { ioctl(&self.file, request, self.kind as u32) }.context(name)?;
        Ok(())
    }
}
