// SPDX-License-Identifier: GPL-2.0

//! The exposures of an HDR mode, or a picture and its embedded data, as streams of the source pad.
//!
//! V4L2 knows streams only as the ends of routes. So such a sensor has a second pad without a link.
//! Stream N of that pad is exposure N, and in a linear mode stream 1 is the embedded data.

use crate::linux::v4l2::{
    controls::{id, CtrlHandler, Kind},
    Route, State,
};
use kernel::prelude::{CStr, KVec, Result, EINVAL, GFP_KERNEL};

/// The pad that the routes start from.
pub(super) const ARRAY_PAD: u32 = 1;

/// The control that picks an [`Order`]. Mainline has not assigned this range.
pub(super) const HDR_STREAMS: u32 = id::USER_BASE + 0x1f03;

/// The exposure that each stream carries, the long one being 0. An exposure's number is also its
/// virtual channel.
pub(super) type Order = &'static [u8];

/// The order of a mode without HDR.
pub(super) const LINEAR: Order = &[0];

/// The order of a mode with embedded data.
pub(super) const EMBEDDED: Order = &[0, 1];

const ORDERS: [(&CStr, Order); 4] = [
    (c"Long and Short", &[0, 1]),
    (c"Short and Long", &[1, 0]),
    (c"Long", &[0]),
    (c"Short", &[1]),
];

/// The default menu items: `BOTH` for a receiver that takes several streams, and `LONG_ALONE` for a
/// receiver that takes only one.
pub(super) const BOTH: u32 = 0;
pub(super) const LONG_ALONE: u32 = 2;

/// Returns the order that is item `index` of the control's menu.
pub(super) fn order(index: u32) -> Result<Order> {
    Ok(ORDERS.get(index as usize).ok_or(EINVAL)?.1)
}

pub(super) fn add_control(handler: &mut CtrlHandler) -> Result {
    let names = ORDERS.map(|(name, _)| name);
    handler.add(
        HDR_STREAMS,
        Kind::CustomMenu(c"HDR Streams", &names, BOTH),
        0,
    )
}

/// Returns each stream's number with its exposure.
pub(super) fn streams(order: Order) -> impl Iterator<Item = (u32, u8)> {
    (0..=u32::MAX).zip(order.iter().copied())
}

/// Gives `state` the routes of `order`, without formats.
pub(super) fn route(state: State<'_>, order: Order) -> Result {
    let mut routes = KVec::new();
    for (stream, exposure) in streams(order) {
        let route = Route {
            sink: (ARRAY_PAD, exposure.into()),
            source: (0, stream),
            active: true,
        };
        routes.push(route, GFP_KERNEL)?;
    }
    state.set_routes(&routes)
}
