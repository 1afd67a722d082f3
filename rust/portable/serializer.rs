// SPDX-License-Identifier: GPL-2.0

//! Facts of the GMSL2 serializers that the driver and `senctl` both need.

/// Each rate of the clock output, its source in register 0x0003, and its preset in 0x03f0 if any.
pub const CLOCKS: [(u32, u32, Option<u32>); 9] = [
    (6_250_000, 2, None),
    (12_500_000, 1, None),
    (13_500_000, 3, Some(0x48)),
    (19_200_000, 3, Some(0x40)),
    (24_000_000, 3, Some(0x58)),
    (25_000_000, 0, None),
    (27_000_000, 3, Some(0x50)),
    (37_125_000, 3, Some(0x60)),
    (74_250_000, 3, Some(0x70)),
];
