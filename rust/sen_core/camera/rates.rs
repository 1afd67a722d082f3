// SPDX-License-Identifier: GPL-2.0

//! `V4L2_CID_LINK_FREQ` and `V4L2_CID_PIXEL_RATE` for a chip that passes on others' video.
//!
//! The pixel rate is that of the bus, not of the video. Receivers such as rkisp1 insist on
//! the control, and work their lanes' rate out from it.

use crate::{
    linux::v4l2::{
        code,
        controls::{flag, id, Controls, CtrlHandler, Kind, Range},
    },
    portable::math::div,
};
use kernel::prelude::*;

/// Creates the controls, whose values [`publish`] sets.
pub(crate) fn add(handler: &mut CtrlHandler) -> Result {
    handler.add(id::LINK_FREQ, Kind::Numbers(&[0]), flag::READ_ONLY)?;
    // The range is fixed, since other controls change the value.
    let any = Range::of(0, u32::MAX);
    handler.add(id::PIXEL_RATE, Kind::Standard(any), flag::READ_ONLY)
}

/// Sets the controls for a link at `link_hz` that carries `bits_per_second` of `code` pixels.
pub(crate) fn publish(
    controls: Controls<'_>,
    link_hz: u64,
    bits_per_second: u64,
    code: u32,
) -> Result {
    let bits = code::csi2(code).ok_or(EINVAL)?.bits;
    controls.set_number(id::LINK_FREQ, link_hz.try_into().unwrap_or(u32::MAX));
    controls.set(id::PIXEL_RATE, div(bits_per_second, bits.into()))
}
