// SPDX-License-Identifier: GPL-2.0

//! Numbers that look random, and that a seed repeats.

/// The generator is SplitMix64.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mix = |z: u64, shift: u32, factor: u64| (z ^ z >> shift).wrapping_mul(factor);
        let z = mix(self.0, 30, 0xbf58_476d_1ce4_e5b9);
        let z = mix(z, 27, 0x94d0_49bb_1331_11eb);
        mix(z, 31, 1)
    }
}
