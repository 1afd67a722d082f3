// SPDX-License-Identifier: GPL-2.0

//! The frame sync pulse: its description in the device tree, and its registers.

use crate::{
    gmsl::{tree::NodeReader, MAX_GPIO_ID},
    linux::v4l2::Interval,
    portable::{
        field::{Each, Field},
        math::{clamp, div_round, mul},
        register::Reg,
    },
    sen_core::Bus,
};
use kernel::{device::property::FwNode, prelude::*};

const CRYSTAL_HZ: u32 = 25_000_000;
/// The highest pin that is known to exist.
const MAX_PIN: u32 = 8;

const SYNC_MODE: Field = Field::new(0x04a0, 0x0c);
const GENERATED: u32 = 0;
const FROM_PIN: u32 = 2;
const OFF: u32 = 3;
const SYNC_PIPE: Reg = Reg::byte(0x04a2);
const SYNC_PERIOD: Reg = Reg::le(0x04a5, 3);
const SYNC_OVERLAP: Reg = Reg::le(0x04aa, 2);
/// The generator's options. Both values below send the pulse down all four links: `BY_CRYSTAL`
/// times it in crystal periods, and `BY_PIN` does not time it.
const SYNC_OPTIONS: Reg = Reg::byte(0x04af);
const BY_CRYSTAL: u32 = 0xcf;
const BY_PIN: u32 = 0x9f;
const SYNC_ID: Field = Field::new(0x04b1, 0xf8);

/// A pin has three registers in each link's block, where a row of 16 registers holds five pins.
/// Each constant gives the address for pin 0, and how many pins of its row come before pin 0.
const PIN_MODE: (u16, u8) = (0x0300, 0);
const PIN_ID_LINK_A: (u16, u8) = (0x0301, 0);
const PIN_ID_LINKS_B_TO_D: [(u16, u8); 3] = [(0x0337, 2), (0x036d, 4), (0x03a4, 1)];
const PIN_ID: u32 = 0x1f;
const PIN_SENDS: u32 = 0x20;
const PIN_IS_SENT_INPUT: u32 = 0x83;

/// Where the cameras' frame sync pulse comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SyncSource {
    Internal,
    /// This pin of the deserializer.
    External(u8),
}

/// A frame sync pulse, and the GPIO ID under which the links carry it.
#[derive(Clone, Copy)]
pub(super) struct SyncPulse {
    pub(super) source: SyncSource,
    pub(super) id: u8,
}

/// Returns the crystal periods nearest to `interval` that the sync generator can count.
pub(super) fn sync_period(interval: Interval) -> Interval {
    let ticks = div_round(
        mul(CRYSTAL_HZ, interval.numerator),
        interval.denominator.into(),
    );
    Interval::new(clamp(ticks, CRYSTAL_HZ / 1000, 0xff_ffff), CRYSTAL_HZ)
}

impl SyncPulse {
    pub(super) fn read(reader: NodeReader<'_>, node: &FwNode) -> Result<Option<Self>> {
        let name = c"maxim,fsync";
        if !node.property_present(name) {
            return Ok(None);
        }
        let is = |value| node.property_match_string(name, value).is_ok();
        let source = match reader.number(node, c"maxim,fsync-pin", MAX_PIN)? {
            None if is(c"internal") => SyncSource::Internal,
            Some(pin) if is(c"external") => SyncSource::External(pin),
            _ => {
                return Err(reader.refuse(node, fmt!("{name} is internal, or external with a pin")))
            }
        };
        let id = reader.number(node, c"maxim,fsync-tx-id", MAX_GPIO_ID)?;
        Ok(Some(Self {
            source,
            // Without a choice, an ID that no serializer pin listens to by default.
            id: id.unwrap_or(MAX_GPIO_ID as u8),
        }))
    }

    /// Starts to send the pulse down every link.
    pub(super) fn start(self, bus: &Bus, interval: Interval) -> Result {
        let id = u32::from(self.id);
        let SyncSource::External(pin) = self.source else {
            bus.write(SYNC_PIPE, 0)?;
            bus.write(SYNC_OVERLAP, 0)?;
            bus.write(SYNC_PERIOD, sync_period(interval).numerator)?;
            bus.write(SYNC_OPTIONS, BY_CRYSTAL)?;
            bus.put(&[(SYNC_ID, id)])?;
            return bus.put(&[(SYNC_MODE, GENERATED)]);
        };

        let reg = |(first, lead): (u16, u8)| {
            let rows = pin.saturating_add(lead) / 5;
            Reg::byte(Each::byte(first, 3).at(pin).saturating_add(rows.into()))
        };
        bus.write(SYNC_OPTIONS, BY_PIN)?;
        bus.put(&[(SYNC_MODE, FROM_PIN)])?;
        bus.update(reg(PIN_ID_LINK_A), PIN_ID, id)?;
        for link in PIN_ID_LINKS_B_TO_D {
            bus.write(reg(link), PIN_SENDS | id)?;
        }
        bus.write(reg(PIN_MODE), PIN_IS_SENT_INPUT)
    }

    pub(super) fn stop(bus: &Bus) -> Result {
        bus.put(&[(SYNC_MODE, OFF)])
    }
}
