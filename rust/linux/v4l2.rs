// SPDX-License-Identifier: GPL-2.0

//! V4L2 subdevices.

pub(crate) mod code;
pub(crate) mod controls;
pub(crate) mod dv;
mod endpoint;
mod format;
mod ops;
mod source;
mod state;
mod subdev;
mod tables;

pub(crate) use endpoint::Endpoint;
pub(crate) use format::{Colour, Format, FrameEntry, Interval, Rect, Size, Target};
pub(crate) use ops::{Function, Ops, Pad, Which};
pub(crate) use source::{Notifier, Source};
pub(crate) use state::{Route, State, StreamId};
pub(crate) use subdev::{Context, Keeper, Owner, Subdev};
