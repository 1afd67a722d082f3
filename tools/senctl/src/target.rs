// SPDX-License-Identifier: GPL-2.0

//! The running system: its devices, its pipelines, and what the module says.

pub mod devices;
pub mod failure;
pub mod log;
pub mod pipeline;
pub mod status;
