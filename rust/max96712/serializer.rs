// SPDX-License-Identifier: GPL-2.0

//! The registers of a MAX9295A or MAX96717, in pixel mode from input port B through pipe Z.
//!
//! A serializer forgets everything with its power, so [`Settings`] holds what it should
//! have, and can put all of it back.

use super::{
    chip::Each,
    wiring::{inversions, lane_map, Reader},
};
use crate::{
    linux::{delay::sleep, device::Node, v4l2::Endpoint},
    portable::register::Reg,
    portable::serializer::CLOCKS,
    sen_core::Bus,
};
use kernel::{device::property::FwNode, prelude::*, sync::aref::ARef, time::Delta};

const ADDRESS: Reg = Reg::byte(0x0000);
const TRANSMIT: Reg = Reg::byte(0x0002);
const CLOCK_SELECT: Reg = Reg::byte(0x0003);
const CLOCK_ENABLE: Reg = Reg::byte(0x0006);
const CHIP_ID: Reg = Reg::byte(0x000d);
const RESET: Reg = Reg::byte(0x0010);
const SLOT: Each = Each(0x0042, 2);
const STREAM_ID: Reg = Reg::byte(0x005b);
const PIXEL_CLOCK: Reg = Reg::byte(0x0112);
const GPIO_A: Each = Each(0x02be, 3);
const GPIO_C: Each = Each(0x02c0, 3);
const REGULATOR: Reg = Reg::byte(0x0302);
const INPUT_PORT: Reg = Reg::byte(0x0308);
const CHANNEL_FILTER: Reg = Reg::le(0x030d, 2);
const PIPE_START: Reg = Reg::byte(0x0311);
const TYPE_FILTER: Reg = Reg::le(0x0318, 2);
const INPUT_CLOCK: Reg = Reg::byte(0x0330);
const INPUT_LANES: Reg = Reg::byte(0x0331);
/// The lanes 2 and 3 come before 0 and 1 in both.
const LANE_MAP: Reg = Reg::be(0x0332, 2);
const POLARITY: Reg = Reg::be(0x0334, 2);
const TUNNEL: Reg = Reg::byte(0x0383);
const CLOCK_PLL: Reg = Reg::byte(0x03f0);
const CLOCK_EDGES: Reg = Reg::byte(0x0570);

/// The IDs of the MAX9295A and B, and of the MAX96717 and F.
const MAX9295: [u32; 2] = [0x91, 0x93];
const MAX96717: [u32; 2] = [0xbf, 0xc8];

/// The number of GPIOs.
pub(super) const PINS: u8 = 11;

/// Returns the rates of the clock output.
pub(super) fn clock_rates() -> impl Iterator<Item = u32> {
    CLOCKS.into_iter().map(|(hz, ..)| hz)
}

/// What the device tree says about a serializer.
pub(super) struct Wiring {
    pub(super) node: Node,
    /// Its address at power-up, and the one that it is given.
    pub(super) address: u16,
    pub(super) alias: u16,
    pub(super) input: Endpoint,
    /// The pin that carries the frame sync pulse to the sensor.
    pub(super) sync_pin: Option<u8>,
    /// The clock comes out of MFP2, not MFP4.
    clock_on_pin_2: bool,
}

impl Wiring {
    pub(super) fn read(reader: Reader<'_>, node: ARef<FwNode>, alias: u16) -> Result<Self> {
        let input = reader.csi2(&node, 0, 4)?;
        let clock_pin = reader.number(&node, c"maxim,clock-pin", 4)?;
        let address = reader.number(&node, c"reg", 0x7f)?;
        let (Some(address), false, None | Some(2 | 4)) = (address, input.is_cphy(), clock_pin)
        else {
            return Err(reader.refuse(
                &node,
                fmt!("needs reg, D-PHY, and the clock on GPIO 2 or 4"),
            ));
        };
        Ok(Self {
            sync_pin: reader.number(&node, c"maxim,fsync-pin", const { PINS as u32 - 1 })?,
            clock_on_pin_2: clock_pin == Some(2),
            address: address.into(),
            alias,
            input,
            node: Node(node),
        })
    }
}

/// What a GPIO does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pin {
    /// Whatever it does after power-up.
    Untouched,
    Input,
    Output(bool),
    /// It repeats what the link carries under this ID.
    Follow(u8),
}

/// What a serializer has been asked for.
pub(super) struct Settings {
    pub(super) pins: [Pin; PINS as usize],
    pub(super) clock_hz: u32,
    pub(super) clock_on: bool,
    /// An alias, and the address that it stands for.
    pub(super) slots: [Option<(u16, u16)>; 2],
}

impl Settings {
    /// A sync pin is high until there is a pulse to follow, as some cameras need.
    pub(super) fn new(wiring: &Wiring) -> Self {
        let pin = |n| match wiring.sync_pin.map(usize::from) == Some(n) {
            true => Pin::Output(true),
            false => Pin::Untouched,
        };
        Self {
            pins: core::array::from_fn(pin),
            clock_hz: 24_000_000,
            clock_on: false,
            slots: [None; 2],
        }
    }
}

/// Resets the device on `bus` and says so, if it is a serializer that has this address.
pub(super) fn reset_if_one(bus: &Bus) -> bool {
    let is_ours = |id| MAX9295.contains(&id) || MAX96717.contains(&id);
    let is_here = |address: u32| address >> 1 == bus.client().address().into();
    let is_one = bus.read(CHIP_ID).is_ok_and(is_ours) && bus.read(ADDRESS).is_ok_and(is_here);
    if is_one {
        // The link may go before the write is acknowledged.
        let _ = bus.write(RESET, 0x80);
    }
    is_one
}

/// A serializer at its alias.
pub(super) struct Serializer<'a> {
    pub(super) bus: Bus,
    pub(super) wiring: &'a Wiring,
}

impl Serializer<'_> {
    /// Tells whether it still answers there.
    pub(super) fn answers(&self) -> bool {
        self.bus.read(CHIP_ID).is_ok()
    }

    /// Gives it its alias, unless it has kept that, and then `settings`.
    ///
    /// Of the links whose serializer has no alias, only this one may be open.
    pub(super) fn set_up(&self, settings: &Settings) -> Result {
        let (bus, input) = (&self.bus, &self.wiring.input);
        let unnamed = bus.at(self.wiring.address);
        if unnamed.read(CHIP_ID).is_ok() {
            unnamed.write(ADDRESS, u32::from(self.wiring.alias) << 1)?;
            sleep(Delta::from_millis(2));
        }

        let lanes = u32::from(input.lanes()).saturating_sub(1);
        match bus.read(CHIP_ID)? {
            id if MAX9295.contains(&id) => bus.write(INPUT_LANES, lanes << 4 | lanes)?,
            id if MAX96717.contains(&id) => {
                bus.update(TUNNEL, 0x80, 0)?;
                bus.update(INPUT_LANES, 0x30, lanes << 4)?;
            }
            _ => return Err(ENODEV),
        }
        bus.update(REGULATOR, 0x70, 0x10)?;
        bus.update(INPUT_CLOCK, 0x40, u32::from(!input.continuous_clock()) << 6)?;
        let map = lane_map(input, 4);
        bus.update(LANE_MAP, 0xf00f, (map & 0xf0) << 8 | map & 0x0f)?;
        let inverted = inversions(input, [0x0001, 0x0002, 0x1000, 0x2000]);
        bus.update(
            POLARITY,
            0x3007,
            inverted | u32::from(input.clock_inverted()) << 2,
        )?;
        bus.write(INPUT_PORT, 0x64)?;
        bus.write(PIPE_START, 0x40)?;
        bus.update(STREAM_ID, 0x03, 2)?;
        bus.write(TRANSMIT, 0x43)?;

        self.write_slots(settings)?;
        // The clock goes before the pins, one of which may let a sensor out of reset.
        self.write_clock(settings)?;
        (0..PINS)
            .zip(settings.pins)
            .try_for_each(|(number, pin)| self.write_pin(number, pin))
    }

    pub(super) fn write_slots(&self, settings: &Settings) -> Result {
        [0, 1]
            .into_iter()
            .zip(settings.slots)
            .try_for_each(|(index, slot)| {
                let (alias, address) = slot.unwrap_or_default();
                let value = u32::from(alias) << 9 | u32::from(address) << 1;
                self.bus.write(Reg::be(SLOT.at(index), 2), value)
            })
    }

    pub(super) fn write_clock(&self, settings: &Settings) -> Result {
        let bus = &self.bus;
        if settings.clock_on {
            let (_, select, preset) = CLOCKS
                .into_iter()
                .find(|clock| clock.0 == settings.clock_hz)
                .ok_or(EINVAL)?;
            if let Some(preset) = preset {
                // Into reset, then on.
                bus.write(CLOCK_PLL, preset | 0x02)?;
                bus.write(CLOCK_PLL, preset | 0x01)?;
            }
            if !self.wiring.clock_on_pin_2 {
                bus.update(CLOCK_EDGES, 0x30, 0)?;
            }
            bus.update(
                CLOCK_SELECT,
                0x07,
                u32::from(self.wiring.clock_on_pin_2) << 2 | select,
            )?;
        }
        bus.update(CLOCK_ENABLE, 0x20, u32::from(settings.clock_on) << 5)
    }

    pub(super) fn write_pin(&self, number: u8, pin: Pin) -> Result {
        let mode = match pin {
            Pin::Untouched => return Ok(()),
            Pin::Input => 0x81,
            Pin::Output(level) => 0x80 | u32::from(level) << 4,
            Pin::Follow(id) => self
                .bus
                .update(GPIO_C.of(number), 0x1f, id.into())
                .map(|()| 0x84)?,
        };
        self.bus.write(GPIO_A.of(number), mode)
    }

    pub(super) fn read_pin(&self, number: u8) -> Result<bool> {
        Ok(self.bus.read(GPIO_A.of(number))? & 0x08 != 0)
    }

    /// Lets through only the virtual channels of the mask `channels`, and one or two types.
    pub(super) fn filter(&self, channels: u32, types: [Option<u8>; 2]) -> Result {
        let [first, second] = types.map(|kind| kind.map_or(0, |kind| 0x40 | u32::from(kind)));
        self.bus.write(CHANNEL_FILTER, channels)?;
        self.bus.write(TYPE_FILTER, second << 8 | first)
    }

    pub(super) fn has_pixel_clock(&self) -> Result<bool> {
        Ok(self.bus.read(PIXEL_CLOCK)? & 0x80 != 0)
    }
}
