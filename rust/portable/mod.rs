// SPDX-License-Identifier: GPL-2.0

//! Code without kernel imports, compiled both into the module and for the host.

pub mod cfg;
pub mod text;
