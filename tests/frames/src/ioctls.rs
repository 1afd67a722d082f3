// SPDX-License-Identifier: GPL-2.0

//! The ioctls for controls and events, on a little-endian machine.

use std::fs::File;

use anyhow::{Context, Result};
use senctl::v4l2::{ioctl, read_write};

const EVENT_CONTROL: u32 = 3;
const EVENT_SOURCE_CHANGE: u32 = 5;
/// Selects the current values of controls, of whatever class.
const WHICH_CURRENT: u32 = 0;

/// `struct v4l2_ext_control`. A pointer takes both halves of the union.
#[repr(C)]
#[derive(Default)]
struct ExtControl {
    id: u32,
    size: u32,
    reserved: u32,
    value: i32,
    rest_of_union: u32,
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

const G_EXT_CTRLS: libc::Ioctl = read_write::<ExtControls>(71);
const S_EXT_CTRLS: libc::Ioctl = read_write::<ExtControls>(72);
const DQEVENT: libc::Ioctl = libc::_IOR::<Event>(b'V' as u32, 89);
const SUBSCRIBE_EVENT: libc::Ioctl = libc::_IOW::<Subscription>(b'V' as u32, 90);

/// Sets integer controls, given as id and value, with one ioctl.
pub fn set_controls(node: &File, values: &[(u32, i32)]) -> Result<()> {
    let control = |&(id, value)| ExtControl {
        id,
        value,
        ..ExtControl::default()
    };
    let mut controls: Vec<_> = values.iter().map(control).collect();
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
