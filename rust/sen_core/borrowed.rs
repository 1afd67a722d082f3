// SPDX-License-Identifier: GPL-2.0

//! Presenting a raw sensor as one that libcamera knows. See `docs/libcamera.md`.
//!
//! libcamera takes a sensor's gain code, delays and exposure margin from its name.

use super::{Cause, Delays, SensorInfo};
use kernel::{device::Device, prelude::*};

const PROPERTY: &CStr = c"ctl-sen,present-as";

/// The sensor whose name is borrowed.
pub(super) const NAME: &CStr = c"ov64a40";
/// The lines of a frame that its exposure must leave over.
pub(super) const MARGIN: u32 = 32;
/// After how many frames its exposure and gain take effect.
pub(super) const DELAY: u8 = 2;
/// Its analogue code for a gain of 1.
const UNIT: u32 = 128;

impl SensorInfo {
    /// Takes on the borrowed name and its gain code, if the node of `dev` asks for that.
    pub(super) fn borrow_name(&mut self, dev: &Device) -> Result {
        let Some(node) = dev.fwnode().filter(|node| node.property_present(PROPERTY)) else {
            return Ok(());
        };
        let refuse = |why| Err(Cause::DeviceTree.fail(dev, EINVAL, fmt!("{PROPERTY} {why}")));
        if node.property_match_string(PROPERTY, NAME).is_err() {
            return refuse("takes only \"ov64a40\"");
        } else if !self.has_exposure || !self.gain.analogue.is_variable() {
            return refuse("needs a sensor with an exposure and an analogue gain");
        }
        (self.is_borrowed, self.gain.unit) = (true, Some(UNIT));
        let Delays { exposure, gain } = self.delays;
        if !(1..=DELAY).contains(&exposure.min(gain)) || exposure.max(gain) > DELAY {
            dev_warn!(
                dev,
                "its delays are not those of an {NAME}, so automatic exposure may oscillate\n"
            );
        }
        Ok(())
    }
}
