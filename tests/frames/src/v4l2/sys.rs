// SPDX-License-Identifier: GPL-2.0

//! The few V4L2 ioctls in use, for single-planar, memory-mapped capture on a 64-bit machine.

use std::{
    fs::File,
    io,
    mem::{offset_of, size_of},
    os::fd::AsRawFd,
    ptr,
    time::Duration,
};

use anyhow::{Context, Result};

const TYPE_VIDEO_CAPTURE: u32 = 1;
const MEMORY_MMAP: u32 = 1;
const FLAG_ERROR: u32 = 0x40;
const EVENT_CONTROL: u32 = 3;
const EVENT_SOURCE_CHANGE: u32 = 5;
/// Selects the current values of controls, of whatever class.
const WHICH_CURRENT: u32 = 0;

/// The leading fields of `struct v4l2_pix_format`.
#[repr(C)]
#[derive(Default)]
pub struct PixFormat {
    pub width: u32,
    pub height: u32,
    pub pixelformat: u32,
    field: u32,
    pub bytesperline: u32,
    pub sizeimage: u32,
}

/// `struct v4l2_format`.
#[repr(C)]
#[derive(Default)]
struct Format {
    kind: u32,
    padding: u32,
    pix: PixFormat,
    rest: [u64; 22],
}

/// `struct v4l2_requestbuffers`.
#[repr(C)]
#[derive(Default)]
struct RequestBuffers {
    count: u32,
    kind: u32,
    memory: u32,
    rest: [u32; 2],
}

/// `struct v4l2_buffer`.
#[repr(C)]
#[derive(Default)]
pub struct Buffer {
    pub index: u32,
    kind: u32,
    pub bytesused: u32,
    flags: u32,
    field: u32,
    seconds: u64,
    microseconds: u64,
    timecode: [u32; 4],
    pub sequence: u32,
    memory: u32,
    offset: u32,
    rest_of_union: u32,
    pub length: u32,
    rest: [u32; 2],
}

impl Buffer {
    fn new(index: u32) -> Self {
        Self {
            index,
            kind: TYPE_VIDEO_CAPTURE,
            memory: MEMORY_MMAP,
            ..Self::default()
        }
    }

    /// The offset that selects this buffer in `mmap`.
    pub fn offset(&self) -> libc::off_t {
        self.offset.into()
    }

    pub fn time(&self) -> Duration {
        Duration::from_secs(self.seconds) + Duration::from_micros(self.microseconds)
    }

    pub fn failed(&self) -> bool {
        self.flags & FLAG_ERROR != 0
    }
}

/// `struct v4l2_ext_control`. A pointer takes both halves of the union.
#[repr(C)]
#[derive(Default)]
pub struct ExtControl {
    id: u32,
    size: u32,
    reserved: u32,
    value: i32,
    rest_of_union: u32,
}

impl ExtControl {
    pub fn new(id: u32, value: i32) -> Self {
        Self {
            id,
            value,
            ..Self::default()
        }
    }
}

/// `struct v4l2_ext_controls`.
#[repr(C)]
struct ExtControls {
    which: u32,
    count: u32,
    rest: [u32; 3],
    controls: *mut ExtControl,
}

/// `struct v4l2_event_subscription`, which starts with the type and the id.
type Subscription = [u32; 8];

/// `struct v4l2_event`.
type Event = [u64; 17];

// What a C compiler makes of <linux/videodev2.h> on arm64 and x86-64.
const _: () = {
    assert!(size_of::<Format>() == 208 && offset_of!(Format, pix) == 8);
    assert!(offset_of!(PixFormat, bytesperline) == 16);
    assert!(size_of::<RequestBuffers>() == 20);
    assert!(size_of::<Buffer>() == 88 && offset_of!(Buffer, seconds) == 24);
    assert!(offset_of!(Buffer, sequence) == 56 && offset_of!(Buffer, offset) == 64);
    assert!(offset_of!(Buffer, length) == 72);
    assert!(size_of::<ExtControl>() == 20 && offset_of!(ExtControl, value) == 12);
    assert!(size_of::<ExtControls>() == 32 && offset_of!(ExtControls, controls) == 24);
};

const fn read_write<T>(number: u32) -> libc::Ioctl {
    libc::_IOWR::<T>(b'V' as u32, number)
}

const G_FMT: libc::Ioctl = read_write::<Format>(4);
const REQBUFS: libc::Ioctl = read_write::<RequestBuffers>(8);
const QUERYBUF: libc::Ioctl = read_write::<Buffer>(9);
const QBUF: libc::Ioctl = read_write::<Buffer>(15);
const DQBUF: libc::Ioctl = read_write::<Buffer>(17);
const STREAMON: libc::Ioctl = libc::_IOW::<u32>(b'V' as u32, 18);
const G_EXT_CTRLS: libc::Ioctl = read_write::<ExtControls>(71);
const S_EXT_CTRLS: libc::Ioctl = read_write::<ExtControls>(72);
const DQEVENT: libc::Ioctl = libc::_IOR::<Event>(b'V' as u32, 89);
const SUBSCRIBE_EVENT: libc::Ioctl = libc::_IOW::<Subscription>(b'V' as u32, 90);

/// Makes an ioctl and returns its argument as the driver left it.
///
/// # Safety
///
/// `T` must be the type that `request` was built from, and any pointer in `argument` must be
/// valid for what the request does with it.
unsafe fn ioctl<T>(node: &File, request: libc::Ioctl, mut argument: T) -> io::Result<T> {
    // SAFETY: By the caller's promise, the kernel stays within `argument` and what it points to.
    match unsafe { libc::ioctl(node.as_raw_fd(), request, ptr::from_mut(&mut argument)) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(argument),
    }
}

pub fn get_format(node: &File) -> Result<PixFormat> {
    let format = Format {
        kind: TYPE_VIDEO_CAPTURE,
        ..Format::default()
    };
    // SAFETY: The request takes a `Format`, which for this buffer type holds no pointer.
    let format = unsafe { ioctl(node, G_FMT, format) }.context("VIDIOC_G_FMT")?;
    Ok(format.pix)
}

/// Asks for `count` buffers and returns how many were granted.
pub fn request_buffers(node: &File, count: u32) -> Result<u32> {
    let request = RequestBuffers {
        count,
        kind: TYPE_VIDEO_CAPTURE,
        memory: MEMORY_MMAP,
        ..RequestBuffers::default()
    };
    // SAFETY: The request takes a `RequestBuffers`, which holds no pointer.
    let granted = unsafe { ioctl(node, REQBUFS, request) }.context("VIDIOC_REQBUFS")?;
    Ok(granted.count)
}

pub fn query_buffer(node: &File, index: u32) -> Result<Buffer> {
    // SAFETY: The request takes a `Buffer`, which holds no pointer when single-planar and mapped.
    unsafe { ioctl(node, QUERYBUF, Buffer::new(index)) }.context("VIDIOC_QUERYBUF")
}

pub fn queue_buffer(node: &File, index: u32) -> Result<()> {
    // SAFETY: As in `query_buffer`.
    unsafe { ioctl(node, QBUF, Buffer::new(index)) }.context("VIDIOC_QBUF")?;
    Ok(())
}

pub fn dequeue_buffer(node: &File) -> Result<Buffer> {
    // SAFETY: As in `query_buffer`.
    unsafe { ioctl(node, DQBUF, Buffer::new(0)) }.context("VIDIOC_DQBUF")
}

pub fn stream_on(node: &File) -> Result<()> {
    // SAFETY: The request takes a `u32`.
    unsafe { ioctl(node, STREAMON, TYPE_VIDEO_CAPTURE) }.context("VIDIOC_STREAMON")?;
    Ok(())
}

pub fn set_ext_controls(node: &File, controls: &mut [ExtControl]) -> Result<()> {
    let list = ExtControls {
        which: WHICH_CURRENT,
        count: controls.len().try_into()?,
        rest: [0; 3],
        controls: controls.as_mut_ptr(),
    };
    // SAFETY: The request takes an `ExtControls`, and this one points to `count` writable
    // controls. Their `size` is 0, so the kernel takes none of their values for a pointer.
    unsafe { ioctl(node, S_EXT_CTRLS, list) }.context("VIDIOC_S_EXT_CTRLS")?;
    Ok(())
}

/// Reads the value of the compound control `id` into `words`, which must have its size.
pub fn get_payload(node: &File, id: u32, words: &mut [u16]) -> Result<()> {
    let address = words.as_mut_ptr() as u64;
    let mut control = ExtControl {
        id,
        size: size_of_val(words).try_into()?,
        reserved: 0,
        value: address as i32,
        rest_of_union: (address >> 32) as u32,
    };
    let list = ExtControls {
        which: WHICH_CURRENT,
        count: 1,
        rest: [0; 3],
        controls: &mut control,
    };
    // SAFETY: The request takes an `ExtControls`. This one points to one writable control,
    // which on a little-endian machine points to `size` writable bytes.
    unsafe { ioctl(node, G_EXT_CTRLS, list) }.context("VIDIOC_G_EXT_CTRLS")?;
    Ok(())
}

/// Asks for the changes of a control, or else of the source.
pub fn subscribe(node: &File, control: Option<u32>) -> Result<()> {
    let mut wish = Subscription::default();
    (wish[0], wish[1]) = control.map_or((EVENT_SOURCE_CHANGE, 0), |id| (EVENT_CONTROL, id));
    // SAFETY: The request takes a `Subscription`.
    unsafe { ioctl(node, SUBSCRIBE_EVENT, wish) }.context("VIDIOC_SUBSCRIBE_EVENT")?;
    Ok(())
}

/// Waits for an event on a blocking node, and drops it.
pub fn wait_for_event(node: &File) -> Result<()> {
    // SAFETY: The request takes an `Event`.
    unsafe { ioctl(node, DQEVENT, Event::default()) }.context("VIDIOC_DQEVENT")?;
    Ok(())
}
