// SPDX-License-Identifier: GPL-2.0

//! The hardware around one chip: its bus, its power and its interrupt, as the device tree has them.

mod bracket;
mod bus;
pub(crate) mod contact;
mod power;
mod watch;

pub(crate) use bus::Bus;
pub(crate) use power::{Held, Lines, Power};
pub(crate) use watch::Watch;

use super::{Cause, Info};
use crate::{
    linux::{i2c::Client, v4l2::Endpoint},
    portable::cfg,
};
use kernel::{
    device::{property::FwNode, Device},
    prelude::*,
    sync::Arc,
};

/// A chip's connections.
pub(crate) struct Board {
    /// What the chip is.
    pub(crate) info: Arc<Info>,
    pub(crate) bus: Bus,
    pub(crate) power: Arc<Power>,
    /// The channel id, unless all were taken.
    pub(crate) id: Option<usize>,
    /// What the cfg file says about that id.
    pub(crate) cfg: cfg::Settings,
}

impl Board {
    pub(super) fn new(
        client: Client,
        info: Arc<Info>,
        pwr_ctrl: fn(&Power, bool) -> Result,
        id: Option<usize>,
        cfg: cfg::Settings,
        lines: &Arc<Lines>,
    ) -> Result<Self> {
        let dev = client.device();
        let power = Power::new(dev, &info.power, &cfg, lines, pwr_ctrl)?;
        let no_burst = dev
            .fwnode()
            .is_some_and(|node| node.property_read_bool(c"i2c-no-burst"));
        Ok(Self {
            bus: Bus::new(
                client,
                info.wire.address_width,
                info.wire.bursts && !no_burst,
            )
            .with_words(info.wire.has_words)
            .with_contact(power.contact.clone()),
            info,
            power,
            id,
            cfg,
        })
    }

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
