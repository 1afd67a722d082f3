// SPDX-License-Identifier: GPL-2.0

//! V4L2 subdevices.

mod base;
pub(crate) mod code;
mod colour;
mod context;
pub(crate) mod controls;
pub(crate) mod dv;
mod endpoint;
mod format;
mod ops;
mod registration;
mod source;
mod state;
mod subdev;
mod tables;

pub(crate) use super::workarounds::frame_sync::FrameSync;
pub(crate) use colour::Colour;
pub(crate) use context::Context;
pub(crate) use endpoint::Endpoint;
pub(crate) use format::{Format, FrameEntry, Interval, Rect, SelectionTarget, Size};
pub(crate) use ops::{Function, Ops, Pad, Which};
pub(crate) use registration::{Keeper, Registration};
pub(crate) use source::Source;
pub(crate) use state::{Route, State, StreamId};
pub(crate) use subdev::Subdev;
