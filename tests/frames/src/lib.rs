// SPDX-License-Identifier: GPL-2.0

//! The commands of `frames`, and the parts of them that `soak` also uses.

pub mod camera;
pub mod clock;
pub mod control;
pub mod cost;
pub mod delay;
pub mod events;
pub mod file;
pub mod ioctls;
pub mod judge;
pub mod measure;
pub mod setting;
pub mod start;
pub mod steps;
pub mod sweep;
#[cfg(test)]
mod synthetic;
