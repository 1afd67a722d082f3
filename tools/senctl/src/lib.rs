// SPDX-License-Identifier: GPL-2.0

//! Capturing frames and reading their pixels, for `senctl` and for the tests' `frames`.

pub mod picture;
pub mod pixels;
pub mod v4l2;
