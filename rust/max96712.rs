// SPDX-License-Identifier: GPL-2.0

//! Maxim MAX96712 quad GMSL2 deserializer. See `docs/max96712.md`.
//!
//! ```text
//! subdev, streams ─┐
//! watcher ─────────┼─► hub (lock, state of each link) ─► chip, serializer (registers)
//! provider ────────┘
//! ```

mod cameras;
mod chip;
mod hub;
mod plan;
mod provider;
mod routes;
mod serializer;
mod status;
mod streams;
mod subdev;
mod supply;
mod watcher;
mod wiring;

pub(crate) use provider::register as register_serializers;
pub(crate) use subdev::Deserializer;

use crate::{
    portable::{burst::AddressWidth, name::Name, register::Endian},
    sen_core::{
        attr::Vendor, Board, Bus, Driver, Get, Info, Items, PowerInfo, Record, Report, WireInfo,
    },
};
use hub::Hub;
use kernel::{device::Device, prelude::*, sync::Arc};

const WIRE: WireInfo = WireInfo::bytes(AddressWidth::Bits16, Endian::Big);

const POWER: PowerInfo = PowerInfo {
    supplies: Items::Fixed(&const { [Name::new("vdd18"), Name::new("vdd")] }),
    clocks: Items::NONE,
    reset_us: 100,
    stable_us: 5_000,
    always_on: true,
};

/// The driver.
pub(crate) struct Max96712 {
    hub: Arc<Hub>,
}

impl Driver for Max96712 {
    fn name() -> &'static CStr {
        c"max96712"
    }

    fn describe(_dev: &Device) -> Result<Info> {
        Ok(Info::new("max96712", Vendor::Others, WIRE, POWER))
    }

    fn new(board: &Board) -> Result<Self> {
        let hub = Hub::new(board.bus.clone(), wiring::Wiring::read(board)?)?;
        Ok(Self { hub })
    }

    fn det_plug_in(&mut self, _bus: &Bus) -> Result<bool> {
        Ok(self.hub.chip.locked_links(self.hub.wiring.link_mask())? != 0)
    }

    fn get_cfg(&mut self, _bus: &Bus, get: Get, _mode: usize) -> Result<Record> {
        match get {
            Get::ProbeSen => self.hub.chip.check_id().map(|()| Record::ProbeSen),
            _ => Err(EOPNOTSUPP),
        }
    }

    fn dump(&mut self, _bus: &Bus, out: &mut Report) -> Result {
        self.hub.dump(out)
    }
}
