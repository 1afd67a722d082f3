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
    portable::{burst::AddressWidth, register::Endian},
    sen_core::{attr::Vendor, Board, Bus, Driver, Get, Info, PowerInfo, Record, Report},
};
use hub::Hub;
use kernel::{prelude::*, sync::Arc};

static INFO: Info = Info {
    name: c"max96712",
    vendor: Vendor::Others,
    address_width: AddressWidth::Bits16,
    endian: Endian::Big,
    power: PowerInfo {
        supplies: &[c"vdd18", c"vdd"],
        clocks: &[],
        reset_us: 100,
        stable_us: 5_000,
        always_on: true,
    },
    sensor: None,
};

/// The driver.
pub(crate) struct Max96712 {
    hub: Arc<Hub>,
}

impl Driver for Max96712 {
    fn info() -> &'static Info {
        &INFO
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
