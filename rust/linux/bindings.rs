// SPDX-License-Identifier: GPL-2.0

//! `kernel::bindings`, plus what Kbuild generates from `shims.h`.

#![allow(
    clippy::all,
    clippy::arithmetic_side_effects,
    clippy::cast_lossless,
    clippy::indexing_slicing,
    clippy::ptr_as_ptr,
    clippy::ref_as_ptr,
    clippy::undocumented_unsafe_blocks,
    dead_code,
    improper_ctypes,
    missing_docs,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals,
    unreachable_pub,
    unsafe_op_in_unsafe_fn,
    unused_imports
)]

mod generated {
    use super::v4l2_subdev_format_whence;
    pub use kernel::bindings::*;

    include!(concat!(env!("CTL_SEN_BINDINGS"), "/bindings_generated.rs"));
}

pub use generated::*;

// Names that stand for something else on an older kernel: see `compat/compat.h`.
#[cfg(has_backports)]
include!(concat!(env!("CTL_SEN_BINDINGS"), "/backports_generated.rs"));

/// The C enum of this name, which `set_routing` takes by value.
///
/// CFI knows an enum by its name, so the integer that bindgen would make fails the check.
/// A module may not use `cfi_encoding`, but a `repr(C)` type is known by its name too, and
/// a little-endian machine passes this one as it does the enum.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct v4l2_subdev_format_whence(pub u32);
