// SPDX-License-Identifier: GPL-2.0

//! KUnit suites, which run when the module loads.
//!
//! The suites that need a device use [`TestChip`], which `tests/scenarios/kunit/suites.sh` puts on
//! the simulated board as id 5.

#![allow(unsafe_code, reason = "`kunit_tests` expands to it")]

mod chip;
mod registry;
mod table;

pub(crate) use chip::TestChip;
