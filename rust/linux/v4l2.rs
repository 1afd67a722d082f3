// SPDX-License-Identifier: GPL-2.0

//! V4L2 subdevices.

pub(crate) mod controls;
mod endpoint;
mod format;
mod ops;
mod subdev;

pub(crate) use endpoint::Endpoint;
pub(crate) use format::{code, Colour, Format, FrameEntry, Rect, Size, State, Target};
pub(crate) use ops::{Function, Ops, Pad, Which};
pub(crate) use subdev::{Context, Keeper, Owner, Subdev};
