// SPDX-License-Identifier: GPL-2.0

//! Code without kernel imports, compiled both into the module and for the host.
//!
//! The crate that includes it provides `crate::div_u64`.

#![forbid(unsafe_code)]
#![deny(
    clippy::arithmetic_side_effects,
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::panic,
    clippy::string_slice,
    clippy::unwrap_used
)]

pub mod backoff;
pub mod bayer;
pub mod burst;
pub mod cfg;
pub mod command;
pub mod control;
pub mod description;
pub mod field;
pub mod gain;
pub mod gmsl;
pub mod hdr;
pub mod math;
pub mod name;
pub mod register;
pub mod row;
pub mod script;
pub mod serializer;
pub mod supervisor;
pub mod text;
pub mod timing;
