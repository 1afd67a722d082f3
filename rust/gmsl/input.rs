// SPDX-License-Identifier: GPL-2.0

//! A link and its camera, as the device tree describes them in either binding.
//!
//! This module's binding has the sensor beside its serializer. The upstream binding has it below,
//! in the serializer's `i2c-atr` or `i2c-gate`. Both end up as devices on the link's one bus.

use super::{
    addresses::{Addresses, Naming, Remote},
    deserializer::LINKS,
    serializer,
    tree::{address, NodeReader},
};
use crate::linux::{
    device::{endpoint, remote, Node},
    i2c::Client,
};
use core::ptr;
use kernel::{device::property::FwNode, prelude::*, str::CString, sync::aref::ARef};

/// The devices of a link: the serializer, and one for each of its two slots.
const MAX_DEVICES: usize = 3;

/// The link rates to try, in gigabits a second.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rates {
    Only(u8),
    /// 6 first, then 3.
    Either,
}

impl Rates {
    pub(super) fn first(self) -> u8 {
        match self {
            Self::Only(gbps) => gbps,
            Self::Either => 6,
        }
    }

    /// Returns the rates that both allow.
    fn and(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Either, both) | (both, Self::Either) => Some(both),
            _ => (self == other).then_some(self),
        }
    }
}

/// A link with a camera.
pub(crate) struct Input {
    /// The link's number, 0 to 3 for A to D, which is also the number of its pipe.
    pub(crate) link: u8,
    pub(super) rates: Rates,
    /// The deserializer's endpoint.
    pub(crate) endpoint: Node,
    /// The name of the camera's supply, if the board can switch it.
    pub(super) supply: Option<CString>,
    /// The node of the link's I2C bus.
    pub(super) bus: Node,
    /// The node under the serializer whose children are on the link's bus too, in upstream's
    /// binding.
    pub(super) below: Option<Node>,
    /// The aliases of the link's devices, in the order of [`Self::devices`]. `alias` is the
    /// serializer's.
    pub(super) aliases: KVec<u16>,
    pub(crate) alias: u16,
    pub(crate) serializer: serializer::SerializerWiring,
    pub(crate) sensor_endpoint: Node,
    /// The sensor's address, if it is a device on the link's bus, as nearly all are.
    pub(super) sensor_address: Option<u16>,
}

/// Returns the child of `node`'s `i2c-atr` that is bus `number`.
fn translated_bus(node: &FwNode, number: u8) -> Option<ARef<FwNode>> {
    let atr = node.get_child_by_name(c"i2c-atr")?;
    let bus = atr.children().find(|it| address(it) == Some(number.into()));
    bus
}

impl Input {
    /// Returns the link's letter.
    pub(crate) fn name(&self) -> char {
        char::from(b'A'.saturating_add(self.link))
    }

    /// Tells whether the link is described in upstream's binding.
    pub(crate) fn is_upstream(&self) -> bool {
        self.below.is_some()
    }

    /// Returns the nodes of the link's devices, each with whether it is below the serializer.
    fn devices(&self) -> impl Iterator<Item = (ARef<FwNode>, bool)> + '_ {
        let beside = self.bus.0.children().map(|node| (node, false));
        let below = self.below.iter().flat_map(|below| below.0.children());
        Iterator::chain(beside, below.map(|node| (node, true)))
    }

    /// Reads the links of the deserializer `node`, which can run at `rates`. They have no
    /// aliases yet.
    #[inline(never)] // Its large values stay out of the caller's stack frame.
    pub(crate) fn read_all(
        reader: NodeReader<'_>,
        node: &FwNode,
        rates: Rates,
    ) -> Result<KVec<Self>> {
        let mut inputs = KVec::new();
        for link in 0..LINKS {
            if let Some(input) = Self::read(reader, node, link, rates)? {
                inputs.push(input, GFP_KERNEL)?;
            }
        }
        Ok(inputs)
    }

    fn read(reader: NodeReader<'_>, node: &FwNode, link: u8, rates: Rates) -> Result<Option<Self>> {
        let Some(own) = endpoint(node, link.into()) else {
            return Ok(None);
        };
        let Some((_, far)) = remote(&own) else {
            return Ok(None);
        };
        let refuse = |why: &str| reader.refuse(&own, fmt!("{why}"));

        let asked = match reader.number(&own, c"maxim,link-rate-gbps", 6)? {
            None => Rates::Either,
            Some(gbps @ (3 | 6)) => Rates::Only(gbps),
            Some(_) => return Err(refuse("maxim,link-rate-gbps is 3 or 6")),
        };
        let bus = translated_bus(node, link);
        let bus = bus.ok_or_else(|| refuse("its link needs a bus under i2c-atr"))?;
        let sensor = endpoint(&far, 0).and_then(|input| remote(&input));
        let (sensor_endpoint, sensor) =
            sensor.ok_or_else(|| refuse("its serializer has no sensor on port 0"))?;
        let below = translated_bus(&far, 0).or_else(|| far.get_child_by_name(c"i2c-gate"));
        let serializer = serializer::SerializerWiring::read(reader, far)?;
        let theirs = serializer.part.only_gbps.map_or(Rates::Either, Rates::Only);
        let rates = asked.and(rates).and_then(|rates| rates.and(theirs));
        let switched =
            node.property_present(&CString::try_from_fmt(fmt!("port{link}-poc-supply"))?);
        let mut input = Self {
            link,
            rates: rates.ok_or_else(|| refuse("maxim,link-rate-gbps is 3 with an F or R part"))?,
            supply: switched.then_some(CString::try_from_fmt(fmt!("port{link}-poc"))?),
            bus: Node(bus),
            below: below.map(Node),
            aliases: KVec::new(),
            alias: 0,
            serializer,
            sensor_endpoint: Node(sensor_endpoint),
            sensor_address: None,
            endpoint: Node(own.clone()),
        };

        let has = |node: &FwNode| input.devices().any(|(it, _)| ptr::eq(&*it, node));
        if !has(&input.serializer.node.0) || input.devices().count() > MAX_DEVICES {
            return Err(refuse(
                "its bus takes the serializer and at most two other devices",
            ));
        }
        input.sensor_address = address(&sensor).filter(|_| has(&sensor));
        Ok(Some(input))
    }

    /// Gives the devices of `inputs` their aliases on the bus of the deserializer `client`.
    pub(super) fn name_all(inputs: &mut [Self], client: &Client) -> Result<Addresses> {
        let (node, mut remotes) = (client.device().fwnode().ok_or(ENODEV)?, KVec::new());
        for input in &*inputs {
            let serializer = &*input.serializer.node.0;
            let translates = translated_bus(serializer, 0).is_some();
            for (device, is_below) in input.devices() {
                let remote = Remote {
                    link: input.link,
                    address: address(&device).unwrap_or(0),
                    is_serializer: ptr::eq(&*device, serializer),
                    naming: match &input.below {
                        Some(_) if is_below && translates => Naming::Pool(serializer),
                        Some(gate) if is_below => Naming::Kept(&gate.0),
                        _ => Naming::Pool(node),
                    },
                };
                remotes.push(remote, GFP_KERNEL)?;
            }
        }
        let addresses = Addresses::claim(client, &remotes)?;

        let mut owners = KVec::new();
        for remote in remotes {
            owners.push((remote.link, remote.is_serializer), GFP_KERNEL)?;
        }
        for ((link, is_serializer), &alias) in owners.into_iter().zip(addresses.aliases()) {
            let input = inputs.iter_mut().find(|it| it.link == link).ok_or(EINVAL)?;
            input.aliases.push(alias, GFP_KERNEL)?;
            if is_serializer {
                input.alias = alias;
            }
        }
        Ok(addresses)
    }
}
