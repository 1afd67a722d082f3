// SPDX-License-Identifier: GPL-2.0

//! The commands of `senctl`, and the parts of them that the tests' programs also use.

mod bindings;
pub mod board;
pub mod cfg;
mod dng;
pub mod doctor;
pub mod interrupt;
pub mod links;
mod overlay;
pub mod picture;
pub mod pixels;
pub mod regs;
pub mod report;
pub mod save;
pub mod script;
pub mod sensor;
pub mod setup;
pub mod snap;
pub mod stream;
pub mod target;
pub mod timeline;
pub mod tuning;
pub mod v4l2;

pub use portable;
