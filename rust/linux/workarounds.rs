// SPDX-License-Identifier: GPL-2.0

//! What the module has to know of other drivers, because V4L2 has no way to ask them.

pub(crate) mod receivers;
