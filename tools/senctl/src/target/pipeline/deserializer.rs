// SPDX-License-Identifier: GPL-2.0

//! Where a deserializer sends a camera.

use super::plan::Selector;
use crate::{
    target::{devices::Device, status::Channel},
    v4l2::{
        graph::{Entity, StreamId},
        subdev::Subdev,
        uapi::V4L2_CID_USER_BASE,
    },
};

/// The deserializer's control `stream_0_link`.
pub const STREAM_0_LINK: u32 = V4L2_CID_USER_BASE + 0x1f20;

/// Returns the link that was chosen for stream 0, if the driver offers that choice.
pub fn chosen_link(deserializer: &Entity) -> Option<u32> {
    Subdev::of(deserializer).ok()?.control(STREAM_0_LINK).ok()
}

/// Describes a deserializer, which is both `device` and `entity`, for its camera on `link`.
pub fn describe(device: &Device, entity: &Entity, link: u32) -> Option<Selector> {
    let (inputs, outputs) = device.wiring();
    let pad_of = |port: u32| {
        let place = outputs.iter().position(|&output| output == port)?;
        Some((inputs.len() + place) as u32)
    };
    let sink = inputs.iter().position(|input| input.0 == link)?;
    let port = inputs[sink].1;
    let output = pad_of(port)?;

    let reported = || -> Option<StreamId> {
        let status = Channel::of(&device.name())?.status().ok()?.link(link);
        Some((pad_of(status.value("port")?)?, status.value("stream")?))
    };
    let now = if entity.routes.is_some() {
        let mut routes = entity.active_routes();
        let own = routes.find(|route| route.sink == (sink as u32, 0));
        own.map(|route| route.source)
    } else if let Some(chosen) = chosen_link(entity) {
        // Only root can read the status.
        reported().or((chosen == link).then_some((output, 0)))
    } else {
        // With neither routes nor the control, nothing can have changed the default.
        let earlier = inputs[..sink].iter().filter(|input| input.1 == port);
        Some((output, earlier.count() as u32))
    };
    Some(Selector {
        entity: entity.id,
        now,
        output,
    })
}
