// SPDX-License-Identifier: GPL-2.0

//! The running system: its devices, its pipelines, and what the module says.

pub mod devices;
pub mod failure;
pub mod log;
pub mod names;
pub mod pipeline;
pub mod receiver;
pub mod status;

use crate::v4l2::uapi::V4L2_CID_CAMERA_CLASS_BASE;

/// A sensor's control `sensor_mode`.
pub const SENSOR_MODE: u32 = V4L2_CID_CAMERA_CLASS_BASE + 0x1f00;
