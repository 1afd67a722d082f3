// SPDX-License-Identifier: GPL-2.0

//! What sets the serializers apart.

pub(crate) struct Part {
    pub(super) id: u8,
    pub(super) max_gbps: u8,
    /// A bit for each of the pipes X, Y, Z and U that it has.
    pub(super) pipes: u8,
    pub(super) tunnels: bool,
    /// The type filters of pipe Z beyond the two that every pipe has.
    pub(super) more_filters: &'static [u16],
    pub(super) needs_regulator: bool,
    /// It takes three lanes, and a clock that stops between packets.
    pub(super) flexible_input: bool,
}

impl Part {
    pub(crate) const MAX9295A: Self = Self {
        id: 0x91,
        max_gbps: 6,
        pipes: 0b1111,
        tunnels: false,
        more_filters: &[],
        needs_regulator: false,
        flexible_input: false,
    };

    pub(crate) const MAX96717: Self = Self {
        id: 0xbf,
        max_gbps: 6,
        pipes: 0b0100,
        tunnels: true,
        more_filters: &[0x03dc, 0x03dd],
        needs_regulator: true,
        flexible_input: true,
    };

    pub(crate) const MAX96717F: Self = Self {
        id: 0xc8,
        max_gbps: 3,
        ..Self::MAX96717
    };
}
