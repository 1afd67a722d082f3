// SPDX-License-Identifier: GPL-2.0

//! Division that cannot fail.
//!
//! A 32-bit kernel crashes on Rust's own 64-bit `/` and `%`, and on printing a 64-bit
//! number in decimal. Every wide division goes through here and gives 32 bits.

use core::num::NonZeroU64;

/// Multiplies without overflow.
pub fn mul(a: u32, b: u32) -> u64 {
    u64::from(a).saturating_mul(b.into())
}

/// Divides, rounding down. Gives `u32::MAX` for a larger result or a zero divisor.
pub fn div(dividend: u64, divisor: u64) -> u32 {
    NonZeroU64::new(divisor)
        .and_then(|divisor| crate::div_u64(dividend, divisor).try_into().ok())
        .unwrap_or(u32::MAX)
}

/// As [`div`], but to the nearest.
pub fn div_round(dividend: u64, divisor: u64) -> u32 {
    div(dividend.saturating_add(divisor >> 1), divisor)
}

/// Returns `value * numerator / denominator`, as [`div`] does.
pub fn scale(value: u32, numerator: u32, denominator: u32) -> u32 {
    div(mul(value, numerator), denominator.into())
}

/// As [`Ord::clamp`], but `min` wins over a smaller `max` instead of panicking.
pub fn clamp(value: u32, min: u32, max: u32) -> u32 {
    value.min(max).max(min)
}
