// SPDX-License-Identifier: GPL-2.0

//! The aliases under which the host reaches the cameras' devices.
//!
//! A transfer goes down every open link of every deserializer on the bus. So an alias must differ
//! from every address that may answer there, and the deserializers of a bus know of each other.

use super::tree::{self, NodeReader};
use crate::{
    linux::{
        global::{Map, MapEntry},
        i2c::{client_exists, Client},
    },
    portable::script::DEVICES,
    sen_core::Bell,
};
use kernel::{
    device::property::FwNode,
    prelude::*,
    sync::{Arc, SetOnce},
};

/// Where a device's alias comes from.
#[derive(Clone, Copy)]
pub(super) enum Naming<'a> {
    /// The `i2c-alias-pool` of this node.
    Pool(&'a FwNode),
    /// The device keeps its address, as under an `i2c-gate`. This is the gate's node.
    Kept(&'a FwNode),
}

/// A device behind a link.
pub(super) struct Remote<'a> {
    pub(super) link: u8,
    pub(super) address: u16,
    pub(super) is_serializer: bool,
    pub(super) naming: Naming<'a>,
}

/// The addresses that answer on a bus through one deserializer.
struct Tenant {
    /// The bus, and the deserializer's address.
    place: (u32, u16),
    aliases: KVec<u16>,
    /// The addresses that the deserializer's remote devices have at power-up.
    addresses: KVec<u16>,
    /// Wakes the deserializer's worker, once that has started.
    bell: SetOnce<Bell>,
}

static TENANTS: Map<Arc<Tenant>> = Map::new();

/// The addresses of one deserializer, which stay reserved until this is dropped.
pub(super) struct Addresses {
    own: Arc<Tenant>,
    /// The cameras' addresses that a device on the host's bus has too.
    shadowed: KVec<u16>,
    _entry: MapEntry<Arc<Tenant>>,
}

/// Everything on a bus that an alias could collide with.
struct BusOccupants<'a> {
    client: &'a Client,
    neighbours: KVec<Arc<Tenant>>,
    remotes: &'a [Remote<'a>],
}

fn neighbours(place: (u32, u16)) -> Result<KVec<Arc<Tenant>>> {
    TENANTS.select(|other| other.place.0 == place.0 && other.place.1 != place.1)
}

impl BusOccupants<'_> {
    /// Tells whether the host's bus has a device at `address`. The device tree is searched too,
    /// since the kernel may not have created the client of a later node yet.
    fn host_has(&self, address: u16) -> bool {
        let is_there = |node: &FwNode| tree::address(node) == Some(address);
        client_exists(self.client.bus_number(), address) == Ok(true)
            || (self.client.bus_node()).is_some_and(|bus| bus.children().any(|it| is_there(&it)))
    }

    /// Names the conflict that keeps `remote` from having `alias`, if there is one.
    fn obstacle(&self, remote: &Remote<'_>, alias: u16, given: &[u16]) -> Option<&'static str> {
        let is_theirs = |it: &Arc<Tenant>| it.aliases.contains(&alias);
        let is_their_device = |it: &Arc<Tenant>| it.addresses.contains(&alias);
        // A serializer leaves its address, but a sensor goes on answering at its own.
        let is_sensor =
            |it: &Remote<'_>| it.address == alias && !it.is_serializer && it.link != remote.link;
        if !u8::try_from(alias).is_ok_and(|alias| DEVICES.contains(&alias)) {
            Some("is no 7-bit address of a device")
        } else if given.contains(&alias) {
            Some("is given out already")
        } else if self.host_has(alias) {
            Some("is a device on the host's bus")
        } else if self.neighbours.iter().any(is_theirs) {
            Some("is an alias of another deserializer")
        } else if self.neighbours.iter().any(is_their_device) {
            Some("is a device behind another deserializer")
        } else if self.remotes.iter().any(is_sensor) {
            Some("is a device on another link")
        } else {
            None
        }
    }

    /// Gives each device the first alias of its pool that works. With `spare` it also passes
    /// over the addresses that devices have at power-up, which work but are less safe.
    fn assign(&self, spare: bool) -> Result<KVec<u16>, Clash<'_>> {
        let mut given = KVec::new();
        for remote in self.remotes {
            let (Naming::Pool(node) | Naming::Kept(node)) = remote.naming;
            let clash = |why| Clash { remote, node, why };
            let choices = choices(remote).map_err(|_| clash(None))?;
            let is_pooled = matches!(remote.naming, Naming::Pool(_));
            let is_spared = |it| spare && is_pooled && self.remotes.iter().any(|r| r.address == it);
            let obstacle = |&it: &u16| Some((it, self.obstacle(remote, it, &given)?));
            let mut free = choices.iter().filter(|it| obstacle(it).is_none());
            let alias = free.find(|&&it| !is_spared(it)).ok_or_else(|| {
                let mut unused = choices
                    .iter()
                    .filter(|it| !is_pooled || !given.contains(it));
                clash(unused.find_map(obstacle))
            })?;
            given.push(*alias, GFP_KERNEL).map_err(|_| clash(None))?;
        }
        Ok(given)
    }
}

/// A device that gets no alias, with its first choice that had a conflict, and the reason.
struct Clash<'a> {
    remote: &'a Remote<'a>,
    node: &'a FwNode,
    why: Option<(u16, &'static str)>,
}

impl Clash<'_> {
    fn refuse(&self, reader: NodeReader<'_>) -> Error {
        let lack = match self.remote.naming {
            Naming::Pool(_) => "i2c-alias-pool needs an address for each device",
            Naming::Kept(_) => "a device under i2c-gate needs an address of its own",
        };
        match self.why {
            Some((alias, why)) => reader.refuse(self.node, fmt!("{lack}, and {alias:#04x} {why}")),
            None => reader.refuse(self.node, fmt!("{lack}")),
        }
    }
}

fn choices(remote: &Remote<'_>) -> Result<KVec<u16>> {
    let (mut choices, name) = (KVec::new(), c"i2c-alias-pool");
    match remote.naming {
        Naming::Kept(_) => choices.push(remote.address, GFP_KERNEL)?,
        Naming::Pool(node) => {
            let count = node.property_count_elem::<u32>(name)?;
            for alias in node
                .property_read_array_vec::<u32>(name, count)?
                .or_default()
            {
                choices.push(alias.try_into().unwrap_or(u16::MAX), GFP_KERNEL)?;
            }
        }
    }
    Ok(choices)
}

impl Addresses {
    /// Chooses an alias for each of `remotes`, or logs the clash that prevents it.
    ///
    /// The caller holds the naming lock, so that no neighbour chooses meanwhile.
    pub(super) fn claim(client: &Client, remotes: &[Remote<'_>]) -> Result<Self> {
        let (reader, place) = (
            NodeReader(client.device()),
            (client.bus_number(), client.address()),
        );
        let bus = BusOccupants {
            client,
            neighbours: neighbours(place)?,
            remotes,
        };
        let (mut addresses, mut shadowed) = (KVec::new(), KVec::new());
        for remote @ &Remote { address, .. } in remotes {
            let (Naming::Pool(node) | Naming::Kept(node)) = remote.naming;
            if let Some(other) = bus
                .neighbours
                .iter()
                .find(|it| it.aliases.contains(&address))
            {
                return Err(reader.refuse(
                    node,
                    fmt!(
                        "the i2c-alias-pool of the deserializer at {:#04x} has {address:#04x}, where a device of this one answers",
                        other.place.1
                    ),
                ));
            }
            if bus.host_has(address) && !shadowed.contains(&address) {
                dev_warn!(
                    client.device(),
                    "{address:#04x} is a device on the host's bus and one behind a link: a write to it reaches both\n"
                );
                shadowed.push(address, GFP_KERNEL)?;
            }
            addresses.push(address, GFP_KERNEL)?;
        }
        let aliases = bus.assign(true).or_else(|_| bus.assign(false));
        let aliases = aliases.map_err(|clash| clash.refuse(reader))?;
        let tenant = Tenant {
            place,
            aliases,
            addresses,
            bell: SetOnce::new(),
        };
        let own = Arc::new(tenant, GFP_KERNEL)?;
        Ok(Self {
            _entry: TENANTS.insert(Arc::as_ptr(&own).addr(), own.clone())?,
            own,
            shadowed,
        })
    }

    /// Returns the aliases, in the order of the devices.
    pub(super) fn aliases(&self) -> &[u16] {
        &self.own.aliases
    }

    /// Tells whether the host's bus is known to have a device at a camera's `address`.
    pub(super) fn is_shadowed(&self, address: u16) -> bool {
        self.shadowed.contains(&address)
    }

    pub(super) fn set_bell(&self, bell: Bell) {
        self.own.bell.populate(bell);
    }

    /// Has the deserializer's worker do what is due.
    pub(super) fn wake_worker(&self) {
        self.own.bell.as_ref().inspect(|bell| bell.waker.wake());
    }

    /// Tells whether the caller is the deserializer's worker.
    pub(super) fn is_worker(&self) -> bool {
        (self.own.bell.as_ref()).is_some_and(|bell| bell.waker.is_current())
    }

    /// Has the other deserializers of the bus poll their links.
    pub(super) fn stir_neighbours(&self) -> Result {
        let neighbours = neighbours(self.own.place)?;
        (neighbours.iter().filter_map(|it| it.bell.as_ref())).for_each(Bell::stir);
        Ok(())
    }
}
