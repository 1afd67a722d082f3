// SPDX-License-Identifier: GPL-2.0

//! The ioctls for controls and events.

use std::fs::File;

use anyhow::{Context, Result};
use senctl::v4l2::{ioctl, uapi::*};

/// Returns a list for the current values of `controls`, of whatever class.
fn list(controls: &mut [v4l2_ext_control]) -> Result<v4l2_ext_controls> {
    let mut list = v4l2_ext_controls {
        count: controls.len().try_into()?,
        controls: controls.as_mut_ptr(),
        ..Default::default()
    };
    list.__bindgen_anon_1.which = V4L2_CTRL_WHICH_CUR_VAL;
    Ok(list)
}

/// Sets integer controls, given as id and value, with one ioctl.
pub fn set_controls(node: &File, values: &[(u32, i32)]) -> Result<()> {
    let control = |&(id, value)| {
        let mut control = v4l2_ext_control {
            id,
            ..Default::default()
        };
        control.__bindgen_anon_1.value = value;
        control
    };
    let mut controls: Vec<_> = values.iter().map(control).collect();
    let list = list(&mut controls)?;
    // SAFETY: The request takes a `v4l2_ext_controls`, and this one points to `count` writable
    // controls. Their `size` is 0, so the kernel takes none of their values for a pointer.
    unsafe { ioctl(node, VIDIOC_S_EXT_CTRLS, list) }.context("VIDIOC_S_EXT_CTRLS")?;
    Ok(())
}

/// Reads the value of the compound control `id` into `words`, which must have its size.
pub fn get_payload(node: &File, id: u32, words: &mut [u16]) -> Result<()> {
    let mut controls = [v4l2_ext_control {
        id,
        size: size_of_val(words).try_into()?,
        ..Default::default()
    }];
    controls[0].__bindgen_anon_1.p_u16 = words.as_mut_ptr();
    let list = list(&mut controls)?;
    // SAFETY: The request takes a `v4l2_ext_controls`. This one points to one writable control,
    // which points to `size` writable bytes.
    unsafe { ioctl(node, VIDIOC_G_EXT_CTRLS, list) }.context("VIDIOC_G_EXT_CTRLS")?;
    Ok(())
}

/// Asks for the changes of a control, or else of the source.
pub fn subscribe(node: &File, control: Option<u32>) -> Result<()> {
    let (type_, id) = control.map_or((V4L2_EVENT_SOURCE_CHANGE, 0), |id| (V4L2_EVENT_CTRL, id));
    let wish = v4l2_event_subscription {
        type_,
        id,
        ..Default::default()
    };
    // SAFETY: The request takes a `v4l2_event_subscription`.
    unsafe { ioctl(node, VIDIOC_SUBSCRIBE_EVENT, wish) }.context("VIDIOC_SUBSCRIBE_EVENT")?;
    Ok(())
}

/// Waits for an event on a blocking node, and drops it.
pub fn wait_for_event(node: &File) -> Result<()> {
    // SAFETY: The request takes a `v4l2_event`.
    unsafe { ioctl(node, VIDIOC_DQEVENT, v4l2_event::default()) }.context("VIDIOC_DQEVENT")?;
    Ok(())
}
