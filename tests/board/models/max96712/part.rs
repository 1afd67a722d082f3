// SPDX-License-Identifier: GPL-2.0

//! What sets the quad deserializers apart.

use core::ops::RangeInclusive;

pub(crate) struct Part {
    pub(super) id: u8,
    pub(super) max_gbps: u8,
    pub(super) pipes: usize,
    /// It has tunnel mode, a choice of default controllers, and a switch to take any stream ID.
    pub(super) tunnels: bool,
    /// The registers that only other parts have.
    lacks: &'static [RangeInclusive<u16>],
}

impl Part {
    pub(crate) const MAX96712: Self = Self {
        id: 0xa0,
        max_gbps: 6,
        pipes: 8,
        tunnels: false,
        lacks: &[
            // The default controllers, then each pipe's two tunnel registers
            0x08ca..=0x08ca,
            0x0936..=0x0936,
            0x0939..=0x0939,
            0x0976..=0x0976,
            0x0979..=0x0979,
            0x09b6..=0x09b6,
            0x09b9..=0x09b9,
            0x09f6..=0x09f6,
            0x09f9..=0x09f9,
        ],
    };

    pub(crate) const MAX96722: Self = Self {
        id: 0xa1,
        ..Self::MAX96712
    };

    pub(crate) const MAX96724: Self = Self {
        id: 0xa2,
        max_gbps: 6,
        pipes: 4,
        tunnels: true,
        lacks: &[
            // The regulator and the stream selectors
            0x0017..=0x0017,
            0x0019..=0x0019,
            0x0050..=0x005f,
            // Pipes 4 to 7: sources, receive blocks, video locks, doubling, mapping and generator
            0x00f2..=0x00f3,
            0x0148..=0x0195,
            0x025c..=0x025c,
            0x027c..=0x027c,
            0x029c..=0x029c,
            0x02bc..=0x02bc,
            0x0434..=0x0434,
            0x0437..=0x0437,
            0x0840..=0x087f,
            0x0a00..=0x0aff,
            0x1080..=0x10a6,
            // The MAX96712's tuning
            0x06c2..=0x06c2,
            0x14d1..=0x14d1,
            0x15d1..=0x15d1,
            0x16d1..=0x16d1,
            0x17d1..=0x17d1,
        ],
    };

    pub(crate) const MAX96724F: Self = Self {
        id: 0xa3,
        max_gbps: 3,
        ..Self::MAX96724
    };

    pub(crate) const MAX96724R: Self = Self {
        id: 0xa4,
        ..Self::MAX96724F
    };

    pub(super) fn has(&self, address: u16) -> bool {
        !self.lacks.iter().any(|range| range.contains(&address))
    }
}
