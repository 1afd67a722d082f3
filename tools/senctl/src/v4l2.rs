// SPDX-License-Identifier: GPL-2.0

//! Capture through V4L2.

mod file;
pub mod graph;
pub mod media;
pub mod subdev;
pub mod uapi;
mod video;

use std::{fs::File, io, os::fd::AsRawFd, path::Path, ptr, slice, time::Duration};

use anyhow::{ensure, Context, Result};
use rustix::event::{poll, PollFd, PollFlags};

use crate::pixels::{Format, Fourcc, Size};

pub use file::{ioctl, open};
use video::{Buffer, Node};

const BUFFERS: u32 = 4;

/// Returns the pixel formats that a capture node offers for a media bus code.
pub fn pixel_formats(path: &Path, code: u32) -> Result<Vec<Fourcc>> {
    Ok(Node::new(open(path)?)?.pixel_formats(code))
}

pub fn format(path: &Path) -> Result<Format> {
    Ok(Node::new(open(path)?)?.format(None)?.0)
}

/// Asks a capture node for a format, and returns the one that it takes.
pub fn set_format(path: &Path, fourcc: Fourcc, size: Size) -> Result<Format> {
    Ok(Node::new(open(path)?)?.format(Some((fourcc, size)))?.0)
}

/// Returns the time on the clock that frames are stamped with.
pub fn now() -> Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::Monotonic);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// A capture buffer, mapped for reading.
struct Mapping {
    start: *mut libc::c_void,
    length: usize,
}

// SAFETY: A mapping belongs to the process, not to a thread.
unsafe impl Send for Mapping {}

impl Mapping {
    fn new(node: &File, buffer: &Buffer) -> Result<Self> {
        let length = buffer.length as usize;
        // SAFETY: The kernel picks an unused address, so no existing memory is affected.
        let start = unsafe {
            libc::mmap(
                ptr::null_mut(),
                length,
                libc::PROT_READ,
                libc::MAP_SHARED,
                node.as_raw_fd(),
                buffer.offset as libc::off_t,
            )
        };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error()).context("cannot map a buffer");
        }
        Ok(Self { start, length })
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: This is the range that `new` mapped, and no slice of it outlives `self`.
        unsafe { libc::munmap(self.start, self.length) };
    }
}

/// A captured frame, on loan from the driver.
pub struct Frame<'a> {
    pub sequence: u32,
    pub time: Duration,
    /// Whether the driver flagged an error, and whether it filled the buffer.
    pub failed: bool,
    pub full: bool,
    pub format: Format,
    pub data: &'a [u8],
}

/// A capture node with its buffers. Dropping it closes the node, which stops the stream.
pub struct Stream {
    buffers: Vec<Mapping>,
    node: Node,
    format: Format,
    image_bytes: u32,
}

impl Stream {
    /// Starts streaming in the node's current format.
    pub fn start(path: &Path) -> Result<Self> {
        let mut stream = Self::prepare(path, BUFFERS)?;
        stream.on()?;
        Ok(stream)
    }

    /// Allocates about `count` buffers for the node's current format, and does not start.
    pub fn prepare(path: &Path, count: u32) -> Result<Self> {
        let node = Node::new(open(path)?)?;
        let (format, image_bytes) = node.format(None)?;
        let mut buffers = Vec::new();
        for index in 0..node.request_buffers(count)? {
            buffers.push(Mapping::new(&node.file, &node.query(index)?)?);
        }
        Ok(Self {
            buffers,
            node,
            format,
            image_bytes,
        })
    }

    /// Starts a stream that is off. After an error it is still off.
    pub fn on(&mut self) -> Result<()> {
        let mut indices = 0..self.buffers.len() as u32;
        indices
            .try_for_each(|index| self.node.queue(index).map(drop))
            .and_then(|()| self.node.stream(true))
            .inspect_err(|_| drop(self.off()))
    }

    /// Stops the stream, if it is on, and keeps the buffers.
    pub fn off(&mut self) -> Result<()> {
        self.node.stream(false)
    }

    /// Waits for a frame, shows it to `inspect` and hands its buffer back.
    pub fn next<T>(
        &mut self,
        timeout_ms: u32,
        inspect: impl FnOnce(Frame<'_>) -> Result<T>,
    ) -> Result<T> {
        ensure!(
            self.is_ready(timeout_ms)?,
            "no frame within {timeout_ms} ms"
        );
        self.lend(self.node.dequeue()?, inspect)
    }

    /// Does the same with the newest frame that waits, and drops the others.
    ///
    /// It returns `None` if none waits, or if the buffers had run out, which makes even that one
    /// old.
    pub fn newest<T>(&mut self, inspect: impl FnOnce(Frame<'_>) -> Result<T>) -> Result<Option<T>> {
        let mut waiting = Vec::new();
        while self.is_ready(0)? {
            waiting.push(self.node.dequeue()?);
        }
        // Some drivers keep their last buffer.
        let is_old = waiting.len() > 1 && waiting.len() + 1 >= self.buffers.len();
        let newest = if is_old { None } else { waiting.pop() };
        waiting
            .iter()
            .try_for_each(|it| self.node.queue(it.index).map(drop))?;
        newest.map(|it| self.lend(it, inspect)).transpose()
    }

    fn lend<T>(&self, buffer: Buffer, inspect: impl FnOnce(Frame<'_>) -> Result<T>) -> Result<T> {
        let mapping = self
            .buffers
            .get(buffer.index as usize)
            .context("the driver returned a buffer that it never offered")?;
        // SAFETY: The range stays mapped while `self` lives. The driver does not write to it
        // until it is queued again, and `inspect` cannot keep the slice that long.
        let data = unsafe { slice::from_raw_parts(mapping.start.cast(), mapping.length) };
        let result = inspect(Frame {
            sequence: buffer.sequence,
            time: buffer.time,
            failed: buffer.failed,
            full: buffer.used == self.image_bytes,
            format: self.format,
            data,
        });
        self.node.queue(buffer.index)?;
        result
    }

    /// Tells whether a frame waits, or comes in that time.
    pub fn is_ready(&self, timeout_ms: u32) -> Result<bool> {
        crate::interrupt::check()?;
        let timeout = Duration::from_millis(timeout_ms.into()).try_into()?;
        let ready = poll(
            &mut [PollFd::new(&self.node.file, PollFlags::IN)],
            Some(&timeout),
        );
        Ok(ready.context("cannot wait for a frame")? > 0)
    }
}
