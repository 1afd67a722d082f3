// SPDX-License-Identifier: GPL-2.0

//! Audio and HDR metadata as read-only controls, which send events when they change.

use super::mailbox::DpInput;
use crate::{
    linux::v4l2::controls::{
        flag, id, Controls, CtrlHandler, Kind, LightLevel, MasteringDisplay, Range,
    },
    portable::hdr::{Metadata, Packet},
};
use kernel::prelude::*;

// Mainline has not assigned this range.
const AUDIO_PRESENT: u32 = id::USER_BASE + 0x1f10;
const AUDIO_RATE: u32 = id::USER_BASE + 0x1f11;
const AUDIO_CHANNELS: u32 = id::USER_BASE + 0x1f12;
const HDR_PRESENT: u32 = id::USER_BASE + 0x1f13;
const HDR_EOTF: u32 = id::USER_BASE + 0x1f14;
const HDR_PACKET: u32 = id::USER_BASE + 0x1f15;

/// The integers, with their names and their highest values.
const INTEGERS: [(u32, &CStr, u32); 5] = [
    (AUDIO_PRESENT, c"Audio Present", 1),
    (AUDIO_RATE, c"Audio Sampling Rate", 768_000),
    (AUDIO_CHANNELS, c"Audio Channels", 32),
    (HDR_PRESENT, c"HDR Metadata Present", 1),
    (HDR_EOTF, c"HDR EOTF", 7),
];

/// The mastering display without metadata. The control cannot say "none", so it shows BT.2020 and
/// D65 of unknown luminance.
const NO_DISPLAY: MasteringDisplay = MasteringDisplay {
    display_primaries_x: [8500, 6550, 35400],
    display_primaries_y: [39850, 2300, 14600],
    white_point_x: 15635,
    white_point_y: 16450,
    max_display_mastering_luminance: 0,
    min_display_mastering_luminance: 0,
};

pub(super) fn add(handler: &mut CtrlHandler) -> Result {
    for (id, name, max) in INTEGERS {
        let range = Range::of(0, max);
        handler.add(id, Kind::Custom(name, range), flag::READ_ONLY)?;
    }
    let packet = Kind::Bytes(c"HDR Packet", size_of::<Packet>().try_into()?);
    handler.add(HDR_PACKET, packet, flag::READ_ONLY)?;
    handler.add(id::COLORIMETRY_CLASS, Kind::Class, 0)?;
    handler.add(id::LIGHT_LEVEL, Kind::LightLevel, flag::READ_ONLY)?;
    handler.add(
        id::MASTERING_DISPLAY,
        Kind::MasteringDisplay(&NO_DISPLAY),
        flag::READ_ONLY,
    )
}

fn display(hdr: Metadata) -> MasteringDisplay {
    MasteringDisplay {
        display_primaries_x: hdr.primaries.map(|[x, _]| x),
        display_primaries_y: hdr.primaries.map(|[_, y]| y),
        white_point_x: hdr.white[0],
        white_point_y: hdr.white[1],
        // V4L2 counts both luminances in 0.0001 cd/m2.
        max_display_mastering_luminance: u32::from(hdr.max_luminance).saturating_mul(10_000),
        min_display_mastering_luminance: hdr.min_luminance.into(),
    }
}

/// Updates the controls. The "present" flags go last, so that whoever waits for one finds the
/// values ready.
pub(super) fn publish(controls: Controls<'_>, input: &DpInput) -> Result {
    let (audio, hdr) = (input.audio, input.metadata());
    controls.set_bytes(HDR_PACKET, &input.hdr.unwrap_or([0; _]))?;
    controls.set_light_level(&LightLevel {
        max_content_light_level: hdr.map_or(0, |hdr| hdr.max_cll),
        max_pic_average_light_level: hdr.map_or(0, |hdr| hdr.max_fall),
    })?;
    // Sources also send zeros, or values that V4L2 takes for impossible. The picture must not
    // depend on whether V4L2 accepts them.
    let _ = (controls.set_mastering_display(&hdr.map_or(NO_DISPLAY, display)))
        .or_else(|_| controls.set_mastering_display(&NO_DISPLAY));

    controls.set(HDR_EOTF, hdr.map_or(0, |hdr| hdr.eotf.into()))?;
    controls.set(AUDIO_RATE, audio.map_or(0, |audio| audio.rate_hz))?;
    controls.set(
        AUDIO_CHANNELS,
        audio.map_or(0, |audio| audio.channels.into()),
    )?;
    controls.set(HDR_PRESENT, hdr.is_some().into())?;
    controls.set(AUDIO_PRESENT, audio.is_some().into())
}
