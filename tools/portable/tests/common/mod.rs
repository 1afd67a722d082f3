// SPDX-License-Identifier: GPL-2.0

use proptest::test_runner::{Config, RngSeed};

/// The seed is fixed, so every run sees the same cases.
pub fn seeded() -> Config {
    Config {
        cases: 4000,
        rng_seed: RngSeed::Fixed(0x63_746c),
        failure_persistence: None,
        ..Config::default()
    }
}
