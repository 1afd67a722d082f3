// SPDX-License-Identifier: GPL-2.0

//! The deserializer as an entry of the callback table.

use super::{chip::DeserializerChip, status, wiring::Wiring};
use crate::{
    gmsl::{DeserializerOps, Links},
    portable::{burst::AddressWidth, name::Name, register::Endian},
    sen_core::{
        attr::Vendor, Bus, Driver, Get, Info, Items, PowerInfo, Record, Report, Resources, Site,
        WireInfo,
    },
};
use kernel::{prelude::*, sync::Arc};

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
    pub(super) chip: Arc<DeserializerChip>,
    pub(super) links: Arc<Links>,
}

impl Driver for Max96712 {
    fn new(site: &Site<'_>) -> Result<(Self, Resources)> {
        let resources = site.resources(Info::new("max96712", Vendor::Others, WIRE, POWER))?;
        let (wiring, inputs) = Wiring::read(&resources)?;
        let (bus, mode) = (resources.bus.clone(), wiring.mode);
        let chip = Arc::new(DeserializerChip { bus, wiring }, GFP_KERNEL)?;
        let links = Links::new(resources.bus.clone(), chip.clone(), mode, inputs)?;
        Ok((Self { chip, links }, resources))
    }

    fn det_plug_in(&mut self, _bus: &Bus) -> Result<bool> {
        self.links.has_lock()
    }

    fn get_cfg(&mut self, _bus: &Bus, get: Get, _mode: usize) -> Result<Record> {
        match get {
            Get::ProbeSen => self.chip.check_id().map(|()| Record::ProbeSen),
            _ => Err(EOPNOTSUPP),
        }
    }

    fn dump(&mut self, _bus: &Bus, out: &mut Report) -> Result {
        status::dump(&self.chip, &self.links, out)
    }
}
