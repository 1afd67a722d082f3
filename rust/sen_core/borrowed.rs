// SPDX-License-Identifier: GPL-2.0

//! Presenting a raw sensor as one that libcamera knows. See `docs/libcamera.md`.
//!
//! libcamera takes a sensor's gain code, delays and exposure margin from its name.

use super::Cause;
use kernel::{device::Device, prelude::*};

const PROPERTY: &CStr = c"ctl-sen,present-as";

/// The sensor whose name is borrowed.
pub(super) const NAME: &CStr = c"ov64a40";
/// The lines of a frame that its exposure must leave over.
pub(super) const MARGIN: u32 = 32;
/// After how many frames its exposure and gain take effect.
pub(super) const DELAY: u8 = 2;
/// Its analogue code for a gain of 1.
pub(super) const UNIT: u32 = 128;

/// Tells whether the node of `dev` asks for the borrowed name.
///
/// Only a sensor that `has_levels`, which are an exposure and an analogue gain, can take it.
pub(super) fn is_wanted(dev: &Device, has_levels: bool, delays: [u8; 2]) -> Result<bool> {
    let Some(node) = dev.fwnode().filter(|node| node.property_present(PROPERTY)) else {
        return Ok(false);
    };
    let refuse = |why| Err(Cause::DeviceTree.fail(dev, EINVAL, fmt!("{PROPERTY} {why}")));
    if node.property_match_string(PROPERTY, NAME).is_err() {
        return refuse("takes only \"ov64a40\"");
    } else if !has_levels {
        return refuse("needs a sensor with an exposure and an analogue gain");
    }
    if !delays.iter().all(|delay| (1..=DELAY).contains(delay)) {
        dev_warn!(
            dev,
            "its delays are not those of an {NAME}, so automatic exposure may oscillate\n"
        );
    }
    Ok(true)
}
