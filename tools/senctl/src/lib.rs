// SPDX-License-Identifier: GPL-2.0

//! The commands of `senctl`, and the parts of them that the tests' programs also use.

pub mod cfg;
#[cfg(uapi)]
pub mod doctor;
pub mod interrupt;
pub mod links;
mod overlay;
pub mod picture;
pub mod pixels;
#[path = "../../../rust/portable/mod.rs"]
pub mod portable;
pub mod report;
mod save;
pub mod script;
pub mod sensor;
#[cfg(uapi)]
pub mod snap;
pub mod target;
pub mod timeline;
#[cfg(uapi)]
pub mod v4l2;

fn div_u64(dividend: u64, divisor: std::num::NonZeroU64) -> u64 {
    dividend / divisor
}
