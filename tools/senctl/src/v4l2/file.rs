// SPDX-License-Identifier: GPL-2.0

//! Opening a node of any kind, and making requests of it.

use std::{
    fs::{File, OpenOptions},
    io,
    os::{fd::AsRawFd, unix::fs::OpenOptionsExt},
    path::Path,
    ptr,
};

use anyhow::{Context, Result};

/// Opens a video, subdevice or media node.
pub fn open(path: &Path) -> Result<File> {
    OpenOptions::new()
        .read(true)
        .write(true)
        .custom_flags(libc::O_NONBLOCK)
        .open(path)
        .with_context(|| format!("cannot open {}", path.display()))
}

/// Makes an ioctl and returns its argument as the driver left it.
///
/// # Safety
///
/// `T` must be the type that `request` was built from, and any pointer in `argument` must be
/// valid for what the request does with it.
pub unsafe fn ioctl<T>(node: &File, request: libc::Ioctl, mut argument: T) -> io::Result<T> {
    let address = ptr::from_mut(&mut argument);
    // SAFETY: By the caller's promise, the kernel stays within `argument` and what it points to.
    match unsafe { libc::ioctl(node.as_raw_fd(), request, address) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(argument),
    }
}
