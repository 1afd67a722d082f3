// SPDX-License-Identifier: GPL-2.0

//! The registers of the quad deserializers, but for those of the pattern and the sync pulse.

use crate::{
    gmsl::LINKS,
    portable::{
        field::{Each, Field},
        register::Reg,
    },
};

pub(super) const CHIP_ID: Reg = Reg::byte(0x000d);
pub(super) const RESET_ALL: Field = Field::bit(0x0013, 6);
pub(super) const REGULATOR: [Field; 2] = [Field::bit(0x0017, 2), Field::bit(0x0019, 4)];
/// The register that raises a voltage, for margin over temperature.
pub(super) const CLOCK_VOLTAGE: Field = Field::new(0x06c2, 0xff);
pub(super) const RAISED_VOLTAGE: u32 = 0x10;

// The links.

/// Two bits for each link, of which the lower blocks the host's I2C.
pub(super) const REMOTE_BLOCK: Reg = Reg::byte(0x0003);
pub(super) const LINKS_ON: Field = Field::new(0x0006, 0x0f);
pub(super) const LINKS_GMSL2: Field = Field::new(0x0006, 0xf0);
pub(super) const LINKS_RESET: Field = Field::new(0x0018, 0x0f);
pub(super) const LINK_LOCKED: [Field; LINKS as usize] = [
    Field::bit(0x001a, 3),
    Field::bit(0x000a, 3),
    Field::bit(0x000b, 3),
    Field::bit(0x000c, 3),
];
/// A link's rate in units of 3 Gbit/s.
pub(super) const fn link_rate(link: u8) -> Field {
    let reg = Reg::le(0x0010, 2);
    Field { reg, mask: 0x03 }.shifted(link << 2)
}
pub(super) const RECEIVER_GAIN: Each = Each::byte(0x14d1, 0x100);
/// The I2C timing of a link's remote side, in two bytes. `REMOTE_I2C_FAST` gives about 400 kHz with
/// a timeout of 1 ms.
pub(super) const REMOTE_I2C: Each = Each::byte(0x0640, 0x10);
pub(super) const REMOTE_I2C_FAST: u32 = 0x0151;

// The pipes.

/// The first of the stream selectors, which take four bytes for each link.
pub(super) const STREAM_SELECTORS: u16 = 0x0050;
/// Pipe N takes stream 2 of link N, which is the serializer's pipe Z.
pub(super) const PIPE_SOURCES: (Reg, u32) = (Reg::be(0x00f0, 2), 0x62ea);
pub(super) const PIPES_ON: Field = Field::new(0x00f4, 0x0f);
pub(super) const ANY_STREAM: Field = Field::bit(0x00f4, 4);
pub(super) const fn pipe_on(pipe: u8) -> Field {
    Field::bit(0x00f4, pipe)
}
/// Where a packet goes that no entry maps: from pipe N to controller N.
pub(super) const DEFAULT_CONTROLLERS: (Reg, u32) = (Reg::byte(0x08ca), 0xe4);
/// A pipe that has 8-bit data alone needs both of these to take pairs apart.
pub(super) const fn doubled_8(pipe: u8) -> [Field; 2] {
    [
        Field::bit(0x0414, 4).shifted(pipe),
        Field::bit(0x0417, 4).shifted(pipe),
    ]
}
/// A pipe's mapping table. `MAP_ENABLE` has a bit for each entry, `MAP_ENTRIES` two bytes, and
/// `MAP_TARGETS` two bits.
pub(super) const MAP_ENABLE: Each = Each::byte(0x090b, 0x40);
pub(super) const MAP_ENTRIES: Each = Each::byte(0x090d, 0x40);
pub(super) const MAP_TARGETS: Each = Each::byte(0x092d, 0x40);
pub(super) const TUNNEL: Each = Each(Field::bit(0x0936, 0), 0x40);
pub(super) const TUNNEL_CONTROLLER: Each = Each(Field::new(0x0939, 0x30), 0x40);
pub(super) const NO_TUNNEL_DETECTION: Each = Each(Field::bit(0x0939, 6), 0x40);
pub(super) const VIDEO_LOCKED: Each = Each(Field::bit(0x01dc, 0), 0x20);

// The outputs.

pub(super) const OUTPUTS_ON: Field = Field::bit(0x040b, 1);
pub(super) const PHY_MODE: Reg = Reg::byte(0x08a0);
pub(super) const FORCE_CLOCKS: Field = Field::bit(0x08a0, 7);
pub(super) const PHYS_ON: Field = Field::new(0x08a2, 0xf0);
/// The lane map of each pair of PHYs. `POLARITY` is for each pair too.
pub(super) const LANE_MAP: Each = Each::byte(0x08a3, 1);
pub(super) const POLARITY: Each = Each::byte(0x08a5, 1);
pub(super) const CPHY_TIMING: (Reg, u32) = (Reg::be(0x08ad, 2), 0x3f7d);
/// The registers of the initial and the periodic deskew. `DESKEW_ON` switches either on.
pub(super) const DESKEW: Each = Each::byte(0x0903, 0x40);
pub(super) const DESKEW_ON: u32 = 0x81;
/// One less than the number of lanes.
pub(super) const OUTPUT_LANES: Each = Each(Field::new(0x090a, 0xc0), 0x40);
pub(super) const OUTPUT_CPHY: Each = Each(Field::bit(0x090a, 5), 0x40);
pub(super) const OUTPUT_RATE: Each = Each(Field::new(0x0415, 0x1f), 3);
pub(super) const OUTPUT_RATE_ON: Each = Each(Field::bit(0x0415, 5), 3);
/// The bits of `Packing::undo`.
pub(super) const UNDO_DOUBLING: Each = Each::byte(0x0933, 0x40);
pub(super) const UNDO_BITS: u32 = 0x17;
pub(super) const PLL_CONTROL: Each = Each::byte(0x1c00, 0x100);
pub(super) const PLL_HELD: u32 = 0xf4;
pub(super) const PLL_RUNS: u32 = 0xf5;
pub(super) const PLLS_LOCKED: Field = Field::new(0x0400, 0xf0);

// Errors. All but the line faults clear when they are read.

pub(super) const DECODE_ERRORS: Each = Each::byte(0x0035, 1);
pub(super) const IDLE_ERRORS: Each = Each::byte(0x0039, 1);
pub(super) const LINE_OVERFLOWS: Field = Field::new(0x040a, 0x0f);
pub(super) const COMMAND_OVERFLOWS: Field = Field::new(0x040a, 0xf0);
pub(super) const LINE_CRC_ERROR: Each = Each(Field::bit(0x0100, 7), 0x12);
pub(super) const SEQUENCE_ERROR: Each = Each(Field::bit(0x0108, 4), 0x12);
pub(super) const LINE_MONITORS: Field = Field::new(0x00e0, 0x0f);
pub(super) const fn line_state(monitor: u8) -> Field {
    Each(Field::new(0x00e1, 0x07), 1)
        .of(monitor >> 1)
        .shifted((monitor & 1) << 2)
}
