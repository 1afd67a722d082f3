// SPDX-License-Identifier: GPL-2.0

//! `<linux/videodev2.h>`, `<linux/v4l2-subdev.h>` and `<linux/media.h>`, for the target.
//!
//! Times have 64 bits on every machine. A request is here only if `build/uapi.rs` lists it.

#![allow(non_camel_case_types, non_snake_case, non_upper_case_globals)]
#![allow(clippy::all, clippy::undocumented_unsafe_blocks)]

include!(concat!(env!("OUT_DIR"), "/uapi.rs"));
