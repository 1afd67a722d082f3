// SPDX-License-Identifier: GPL-2.0

//! Every use of the kernel's internals, and what the module has to know of other drivers.
//!
//! Each file names the change to Linux that would retire it. Check them against each new kernel.

pub(super) mod frame_sync;
#[cfg(CONFIG_CTL_SEN_MAX96712)]
pub(super) mod gate;
mod graph;
pub(super) mod menu;
pub(super) mod notifier;
pub(crate) mod receivers;
pub(super) mod subdev;
pub(super) mod translation;
