// SPDX-License-Identifier: GPL-2.0

//! Setting up a MAX9295A, MAX96717 or MAX96717F.
//!
//! A serializer forgets everything with its power, so [`SerializerSettings`] holds what it should
//! have, and can put all of it back.

mod parts;
mod registers;
mod wiring;

pub(crate) use wiring::{SerializerWiring, MAX_GPIO_ID, PINS};

use super::tree::{inversions, lane_map};
use crate::{
    linux::{delay::sleep, i2c::is_bus_fault},
    portable::{
        gmsl::{LinkMode, Packing, Pipe},
        register::Reg,
        serializer::CLOCKS,
    },
    sen_core::Bus,
};
use kernel::{prelude::*, time::Delta};
use registers::*;

/// Returns the rates of the clock output.
pub(super) fn clock_rates() -> impl Iterator<Item = u32> {
    CLOCKS.into_iter().map(|(hz, ..)| hz)
}

/// What a GPIO does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pin {
    /// The pin keeps its power-up function.
    Untouched,
    Input,
    Output(bool),
    /// The pin repeats what the link carries under this ID.
    Follow(u8),
}

/// What a serializer has been asked for.
pub(super) struct SerializerSettings {
    pub(super) pins: [Pin; PINS as usize],
    pub(super) clock_hz: u32,
    clock_on: bool,
    /// The translation slots, each an alias and the address that it stands for.
    pub(super) slots: [Option<(u16, u16)>; 2],
    /// The settings that are not written yet: a bit for each pin, [`CLOCK`] and [`SLOTS`].
    unsent: u32,
}

const CLOCK: u32 = 1 << PINS;
const SLOTS: u32 = CLOCK << 1;

impl SerializerSettings {
    /// Creates the initial settings. A sync pin is high until there is a pulse to follow, as some
    /// cameras need.
    pub(super) fn new(wiring: &SerializerWiring) -> Self {
        let mut pins = (wiring.follows).map(|id| id.map_or(Pin::Untouched, Pin::Follow));
        if let Some(pin) = wiring.sync_pin.and_then(|n| pins.get_mut(usize::from(n))) {
            *pin = Pin::Output(true);
        }
        Self {
            pins,
            clock_hz: 24_000_000,
            clock_on: false,
            slots: [None; 2],
            unsent: 0,
        }
    }

    pub(super) fn set_pin(&mut self, number: u8, pin: Pin) -> Result {
        *self.pins.get_mut(usize::from(number)).ok_or(EINVAL)? = pin;
        self.unsent |= 1 << number;
        Ok(())
    }

    pub(super) fn set_clock(&mut self, hz: Option<u32>, on: Option<bool>) {
        (self.clock_hz, self.clock_on) = (hz.unwrap_or(self.clock_hz), on.unwrap_or(self.clock_on));
        self.unsent |= CLOCK;
    }

    /// Replaces the first slot whose address `is_it` accepts.
    pub(super) fn set_slot(
        &mut self,
        is_it: impl Fn(Option<u16>) -> bool,
        new: Option<(u16, u16)>,
    ) -> Result {
        let slot = (self.slots.iter_mut()).find(|slot| is_it(slot.map(|(_, address)| address)));
        *slot.ok_or(ENOSPC)? = new;
        self.unsent |= SLOTS;
        Ok(())
    }
}

/// Resets the device on `bus` if it is a serializer with this address, and tells whether it is.
pub(super) fn reset_if_one(bus: &Bus) -> bool {
    let is_one = bus.read(CHIP_ID).is_ok_and(|id| parts::by_id(id).is_some())
        && bus.get(ADDRESS) == Ok(bus.client().address().into());
    if is_one {
        // The link may drop before the write is acknowledged.
        let _ = bus.put(&[(RESET_ALL, 1)]);
    }
    is_one
}

/// A serializer at its alias.
pub(super) struct Serializer<'a> {
    pub(super) bus: Bus,
    pub(super) wiring: &'a SerializerWiring,
}

impl Serializer<'_> {
    /// Tells whether the serializer still has its set-up. Usually an answer at its alias shows
    /// that.
    ///
    /// A fault of the bus is an error, since it says nothing about the serializer.
    pub(super) fn answers(&self) -> Result<bool> {
        let answer = if self.bus.client().address() == self.wiring.address {
            self.bus.get(REGULATOR).map(|value| value == RAISED)
        } else {
            self.bus.read(CHIP_ID).map(|_| true)
        };
        answer.or_else(|error| (!is_bus_fault(error)).then_some(false).ok_or(error))
    }

    /// Moves the serializer to its alias, unless it is still there, and writes its set-up and
    /// `settings`.
    ///
    /// Nothing else may answer at its power-up address.
    pub(super) fn set_up(&self, settings: &mut SerializerSettings) -> Result {
        let (bus, input) = (&self.bus, &self.wiring.input);
        let unnamed = bus.at(self.wiring.address);
        if unnamed.read(CHIP_ID).is_ok() {
            unnamed.put(&[(ADDRESS, bus.client().address().into())])?;
            sleep(Delta::from_millis(2));
        }

        let part = parts::by_id(bus.read(CHIP_ID)?).ok_or(ENODEV)?;
        // Mainline's max96717 driver declines a chip that is in pixel mode, and so leaves it to us.
        if part.tunnels {
            bus.set(&[(TUNNEL, 0)])?;
        }
        let lanes = u32::from(input.lanes()).saturating_sub(1);
        if part.two_ports {
            bus.put(&[(LANES_A, lanes), (LANES_B, lanes)])?
        } else {
            bus.set(&[(LANES_B, lanes)])?
        }
        bus.set(&[(REGULATOR, RAISED)])?;
        bus.set(&[(CLOCK_STOPS, (!input.continuous_clock()).into())])?;
        let map = lane_map(input, 4);
        bus.update(LANE_MAP, 0xf00f, (map & 0xf0) << 8 | map & 0x0f)?;
        let clock = if input.clock_inverted() {
            INVERT_CLOCK
        } else {
            0
        };
        let all = INVERT_DATA.iter().fold(INVERT_CLOCK, |all, bit| all | bit);
        bus.update(POLARITY, all, inversions(input, INVERT_DATA) | clock)?;
        bus.write(INPUT_PORT.0, INPUT_PORT.1)?;
        bus.write(PIPE_START.0, PIPE_START.1)?;
        bus.set(&[(STREAM_ID, 2)])?;
        bus.write(TRANSMIT.0, TRANSMIT.1)?;

        settings.unsent = u32::MAX;
        self.flush(settings)
    }

    /// Writes the `settings` that the serializer does not have yet.
    pub(super) fn flush(&self, settings: &mut SerializerSettings) -> Result {
        let mut send = |bit: u32, write: &dyn Fn(&SerializerSettings) -> Result| -> Result {
            if settings.unsent & bit != 0 {
                write(settings)?;
                settings.unsent &= !bit;
            }
            Ok(())
        };
        send(SLOTS, &|settings| self.write_slots(settings))?;
        // The clock goes before the pins, one of which may let a sensor out of reset.
        send(CLOCK, &|settings| self.write_clock(settings))?;
        (0..PINS).try_for_each(|number| {
            send(1 << number, &|settings| {
                self.write_pin(
                    number,
                    *settings.pins.get(usize::from(number)).ok_or(EINVAL)?,
                )
            })
        })
    }

    fn write_slots(&self, settings: &SerializerSettings) -> Result {
        (0..2).zip(settings.slots).try_for_each(|(index, slot)| {
            let (alias, address) = slot.unwrap_or_default();
            let value = u32::from(alias) << 9 | u32::from(address) << 1;
            self.bus.write(Reg::be(SLOT.at(index), 2), value)
        })
    }

    fn write_clock(&self, settings: &SerializerSettings) -> Result {
        let (bus, on_pin_2) = (&self.bus, self.wiring.clock_on_pin_2);
        if settings.clock_on {
            let (_, source, preset) = CLOCKS
                .into_iter()
                .find(|clock| clock.0 == settings.clock_hz)
                .ok_or(EINVAL)?;
            if let Some(preset) = preset {
                bus.write(CLOCK_PLL, preset | PLL_RESET)?;
                bus.write(CLOCK_PLL, preset | PLL_ON)?;
            }
            if !on_pin_2 {
                bus.set(&[(EDGES_PIN_4, 0)])?;
            }
            bus.set(&[(CLOCK_SOURCE, source), (CLOCK_ON_PIN_2, on_pin_2.into())])?;
        }
        bus.set(&[(CLOCK_ON, settings.clock_on.into())])
    }

    fn write_pin(&self, number: u8, pin: Pin) -> Result {
        let mode = match pin {
            Pin::Untouched => return Ok(()),
            Pin::Input => PIN_IS_INPUT,
            Pin::Output(true) => PIN_HIGH,
            Pin::Output(false) => 0,
            Pin::Follow(id) => {
                self.bus.set(&[(PIN_RECEIVE_ID.of(number), id.into())])?;
                PIN_FOLLOWS
            }
        };
        self.bus.put(&[(PIN_MODE.of(number), PIN_PULL | mode)])
    }

    pub(super) fn read_pin(&self, number: u8) -> Result<bool> {
        Ok(self.bus.get(PIN_LEVEL.of(number))? == 1)
    }

    /// Lets through the data that `pipe` takes. `repack` says that the packing may have changed.
    pub(super) fn open_pipe(&self, mode: LinkMode, pipe: &Pipe, repack: bool) -> Result {
        if mode == LinkMode::Tunnel {
            return self.bus.set(&[(TUNNEL, 1)]);
        }
        let [first, second] = (pipe.types).map(|it| it.map_or(0, |it| TYPE_ON | u32::from(it)));
        self.bus.write(CHANNEL_FILTER, pipe.channels)?;
        self.bus.write(TYPE_FILTER, second << 8 | first)?;
        if repack {
            self.pack(pipe.packing)
        } else {
            Ok(())
        }
    }

    /// Writes every packing field, since an earlier driver may have left any of these bits set.
    fn pack(&self, packing: Packing) -> Result {
        let (bus, doubles) = (&self.bus, |bits| (packing.doubled == Some(bits)).into());
        bus.set(&[
            (DOUBLE_8, doubles(8)),
            (DOUBLE_10, doubles(10)),
            (DOUBLE_12, doubles(12)),
        ])?;
        bus.put(&[
            (LEAST_WIDTH, packing.least.unwrap_or(0).into()),
            (LEAST_WIDTH_ON, packing.least.is_some().into()),
        ])?;
        if let Some(width) = packing.padded {
            bus.set(&[(PIPE_WIDTH, width.into())])?;
        }
        bus.set(&[(AUTO_WIDTH, packing.padded.is_none().into())])?;
        bus.set(&[(DRIFT_DETECTION, packing.padded.is_none().into())])
    }

    pub(super) fn has_pixel_clock(&self) -> Result<bool> {
        Ok(self.bus.get(HAS_PIXEL_CLOCK)? == 1)
    }
}
