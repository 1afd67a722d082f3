// SPDX-License-Identifier: GPL-2.0

//! The registers of the serializers, for input port B and pipe Z.

use crate::portable::{
    field::{Each, Field},
    register::Reg,
};

pub(super) const ADDRESS: Field = Field::new(0x0000, 0xfe);
pub(super) const CHIP_ID: Reg = Reg::byte(0x000d);
pub(super) const RESET_ALL: Field = Field::bit(0x0010, 7);
pub(super) const REGULATOR: Field = Field::new(0x0302, 0x70);
/// The value of [`REGULATOR`] that raises the voltage, for margin.
pub(super) const RAISED: u32 = 1;

/// A translation slot is the alias, and then the address that it stands for.
pub(super) const SLOT: Each = Each::byte(0x0042, 2);

// Port B goes through pipe Z, and leaves as stream 2.
pub(super) const INPUT_PORT: (Reg, u32) = (Reg::byte(0x0308), 0x64);
pub(super) const PIPE_START: (Reg, u32) = (Reg::byte(0x0311), 0x40);
pub(super) const TRANSMIT: (Reg, u32) = (Reg::byte(0x0002), 0x43);
pub(super) const STREAM_ID: Field = Field::new(0x005b, 0x03);

pub(super) const CLOCK_STOPS: Field = Field::bit(0x0330, 6);
/// One less than the number of lanes.
pub(super) const LANES_A: Field = Field::new(0x0331, 0x03);
pub(super) const LANES_B: Field = Field::new(0x0331, 0x30);
/// In both `LANE_MAP` and `POLARITY`, lanes 2 and 3 come before 0 and 1.
pub(super) const LANE_MAP: Reg = Reg::be(0x0332, 2);
pub(super) const POLARITY: Reg = Reg::be(0x0334, 2);
pub(super) const INVERT_DATA: [u32; 4] = [0x0001, 0x0002, 0x1000, 0x2000];
pub(super) const INVERT_CLOCK: u32 = 0x0004;

pub(super) const TUNNEL: Field = Field::bit(0x0383, 7);
pub(super) const CHANNEL_FILTER: Reg = Reg::le(0x030d, 2);
/// A byte for each of two data types.
pub(super) const TYPE_FILTER: Reg = Reg::le(0x0318, 2);
pub(super) const TYPE_ON: u32 = 0x40;
pub(super) const HAS_PIXEL_CLOCK: Field = Field::bit(0x0112, 7);

const fn doubling(mask: u32) -> Field {
    let reg = Reg::le(0x0312, 2);
    Field { reg, mask }
}
pub(super) const DOUBLE_8: Field = doubling(0x0004);
pub(super) const DOUBLE_10: Field = doubling(0x0400);
pub(super) const DOUBLE_12: Field = doubling(0x4000);
pub(super) const LEAST_WIDTH: Field = Field::new(0x031e, 0x1f);
pub(super) const LEAST_WIDTH_ON: Field = Field::bit(0x031e, 5);
pub(super) const AUTO_WIDTH: Field = Field::bit(0x0110, 3);
pub(super) const PIPE_WIDTH: Field = Field::new(0x0111, 0x3f);
pub(super) const DRIFT_DETECTION: Field = Field::bit(0x0112, 1);

pub(super) const CLOCK_SOURCE: Field = Field::new(0x0003, 0x03);
pub(super) const CLOCK_ON_PIN_2: Field = Field::bit(0x0003, 2);
pub(super) const CLOCK_ON: Field = Field::bit(0x0006, 5);
pub(super) const CLOCK_PLL: Reg = Reg::byte(0x03f0);
pub(super) const PLL_ON: u32 = 0x01;
pub(super) const PLL_RESET: u32 = 0x02;
/// The slew rate of MFP4, where 0 gives the fastest edges.
pub(super) const EDGES_PIN_4: Field = Field::new(0x0570, 0x30);

pub(super) const PIN_MODE: Each = Each::byte(0x02be, 3);
pub(super) const PIN_PULL: u32 = 0x80;
pub(super) const PIN_HIGH: u32 = 0x10;
pub(super) const PIN_FOLLOWS: u32 = 0x04;
pub(super) const PIN_IS_INPUT: u32 = 0x01;
pub(super) const PIN_LEVEL: Each = Each(Field::bit(0x02be, 3), 3);
pub(super) const PIN_RECEIVE_ID: Each = Each(Field::new(0x02c0, 0x1f), 3);
