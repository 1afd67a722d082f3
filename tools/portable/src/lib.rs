// SPDX-License-Identifier: GPL-2.0

//! `rust/portable/`, built for the host.

#![no_std]

#[path = "../../../rust/portable/mod.rs"]
mod portable;

pub use portable::*;

fn div_u64(dividend: u64, divisor: core::num::NonZeroU64) -> u64 {
    dividend / divisor
}
