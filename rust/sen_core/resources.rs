// SPDX-License-Identifier: GPL-2.0

//! The hardware around one chip: its bus, its power and its interrupt, as the device tree has them.

mod bracket;
mod bus;
mod health;
mod power;
mod sent;
mod watch;

pub(crate) use bus::Bus;
pub(crate) use power::{HeldPower, Power, SharedLines};
pub(crate) use watch::{Bell, Watch, Watcher};

use super::{Cause, Info};
use crate::{
    linux::{i2c::Client, v4l2::Endpoint},
    portable::cfg,
};
use core::cell::Cell;
use kernel::{
    device::{property::FwNode, Device},
    prelude::*,
    sync::Arc,
};

/// The resources of one chip.
pub(crate) struct Resources {
    /// The driver's description of the chip.
    pub(crate) info: Arc<Info>,
    pub(crate) bus: Bus,
    pub(crate) power: Arc<Power>,
    /// The channel id, unless all were taken.
    pub(crate) id: Option<usize>,
    /// What the cfg file says about the channel id.
    pub(crate) cfg: cfg::CfgSettings,
}

/// A device that is being probed, before its driver has said what the chip is.
pub(crate) struct Site<'a> {
    pub(crate) client: Client,
    /// The name of the I2C driver that has matched the device.
    pub(crate) driver_name: &'static CStr,
    pub(super) id: Option<usize>,
    pub(super) cfg: cfg::CfgSettings,
    pub(super) lines: &'a Arc<SharedLines>,
    pub(super) pwr_ctrl: fn(&Power, bool) -> Result,
    /// The `power` of the [`Resources`], which is still needed after a probe has failed.
    pub(super) power: Cell<Option<Arc<Power>>>,
}

impl Site<'_> {
    /// Returns the device.
    pub(crate) fn device(&self) -> &Device {
        self.client.device()
    }

    /// Gets the resources that a chip described by `info` needs.
    #[inline(never)] // Its large values stay out of the caller's stack frame.
    pub(crate) fn resources(&self, info: Info) -> Result<Resources> {
        let (dev, wire) = (self.device(), info.wire);
        let power = Power::new(dev, &info.power, &self.cfg, self.lines, self.pwr_ctrl)?;
        self.power.set(Some(power.clone()));
        let no_burst = (dev.fwnode()).is_some_and(|node| node.property_read_bool(c"i2c-no-burst"));
        Ok(Resources {
            bus: Bus::new(
                self.client.clone(),
                wire.address_width,
                wire.bursts && !no_burst,
            )
            .with_words(wire.has_words)
            .with_health(power.health.clone())
            .with_record(info.sensor.is_some())?,
            info: Arc::new(info, GFP_KERNEL)?,
            power,
            id: self.id,
            cfg: self.cfg,
        })
    }
}

impl Resources {
    /// Returns the chip's device.
    pub(crate) fn device(&self) -> &Device {
        self.bus.device()
    }

    /// Returns the chip's node in the device tree.
    pub(crate) fn node(&self) -> Result<&FwNode> {
        self.device().fwnode().ok_or(ENODEV)
    }

    /// Returns the output on `port`, or logs that it is missing.
    pub(crate) fn endpoint(&self, port: u32) -> Result<Endpoint> {
        let parsed = Endpoint::parse(self.node()?, port);
        let dphy =
            parsed.and_then(|endpoint| (!endpoint.is_cphy()).then_some(endpoint).ok_or(ENXIO));
        dphy.map_err(|error| {
            Cause::DeviceTree.fail(
                self.device(),
                error,
                fmt!("needs a port with a CSI-2 D-PHY endpoint"),
            )
        })
    }
}
