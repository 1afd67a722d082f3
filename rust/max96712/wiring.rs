// SPDX-License-Identifier: GPL-2.0

//! The deserializer's inputs and outputs, as the device tree describes them.

use super::serializer;
use crate::{
    linux::{
        device::{endpoint, probe_error, remote, Node},
        v4l2::Endpoint,
    },
    portable::math::div,
    sen_core::Board,
};
use core::{fmt::Arguments, ptr};
use kernel::{
    device::{property::FwNode, Device},
    prelude::*,
    str::CString,
    sync::aref::ARef,
};

/// The number of links. Their ports come first, then as many for outputs.
pub(super) const LINKS: u8 = 4;

/// The link frequency that each step of an output's rate adds.
pub(super) const RATE_STEP_HZ: u32 = 50_000_000;
const MAX_RATE: u32 = 25;
/// The rate of an output without `link-frequencies`, as in the staging driver.
const DEFAULT_RATE: u32 = 10;

/// A link's aliases: one for the serializer, and one for each of its two slots.
const MAX_ALIASES: usize = 3;

/// The highest GPIO ID on a link, and the highest pin known to exist.
const MAX_GPIO_ID: u32 = 31;
const MAX_PIN: u32 = 8;

/// A link with a camera.
pub(super) struct Input {
    /// 0 to 3 for A to D, which is also the number of its pipe.
    pub(super) link: u8,
    pub(super) gbps: u32,
    /// The index of the output that its default route goes to.
    pub(super) default_output: usize,
    /// The name of its supply, if the board can switch that.
    pub(super) supply: Option<CString>,
    /// The node of its I2C bus, and the aliases of the devices there, in their order.
    pub(super) bus: Node,
    pub(super) aliases: KVec<u16>,
    pub(super) serializer: serializer::Wiring,
    pub(super) sensor_endpoint: Node,
    /// The sensor's address, if it is a device on the link's bus, as nearly all are.
    pub(super) sensor_address: Option<u16>,
}

impl Input {
    /// Returns the link's letter.
    pub(super) fn name(&self) -> char {
        char::from(b'A'.saturating_add(self.link))
    }
}

/// A CSI-2 output.
pub(super) struct Output {
    pub(super) port: u32,
    pub(super) controller: u8,
    pub(super) endpoint: Endpoint,
    /// Per lane, in hundreds of megabits or megasymbols a second.
    pub(super) rate: u32,
}

impl Output {
    /// Returns the megabits that it carries in a second.
    pub(super) fn capacity(&self) -> u32 {
        let symbols = self
            .rate
            .saturating_mul(100)
            .saturating_mul(self.endpoint.lanes().into());
        match self.endpoint.is_cphy() {
            true => symbols.saturating_mul(16) / 7,
            false => symbols,
        }
    }
}

/// Where the cameras' frame sync pulse comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SyncSource {
    Internal,
    /// This pin of the deserializer.
    External(u8),
}

/// A frame sync pulse, and the GPIO ID under which the links carry it.
#[derive(Clone, Copy)]
pub(super) struct FrameSync {
    pub(super) source: SyncSource,
    pub(super) id: u8,
}

/// What stream 0 of an output stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StreamZero {
    /// The first of its streams.
    First,
    /// Its only stream: the other links have no active route.
    Only,
    /// All of them, for a receiver that starts this one and sorts the channels itself.
    All,
}

/// All of it. The pads are the inputs and then the outputs, in this order.
pub(super) struct Wiring {
    pub(super) inputs: KVec<Input>,
    /// Never empty.
    pub(super) outputs: KVec<Output>,
    /// Four outputs of two lanes, instead of two of four.
    pub(super) narrow: bool,
    pub(super) sync: Option<FrameSync>,
    pub(super) stream_zero: StreamZero,
    /// The core supply is 1.2 V, and needs the internal regulator.
    pub(super) regulate_core: bool,
}

/// A device whose mistakes in the device tree are to be logged.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(&'a Device);

impl Reader<'_> {
    pub(super) fn refuse(self, node: &FwNode, why: Arguments<'_>) -> Error {
        probe_error(self.0, EINVAL, fmt!("{}: {why}", node))
    }

    /// Reads an optional number from 0 to `max`.
    pub(super) fn number(self, node: &FwNode, name: &CStr, max: u32) -> Result<Option<u8>> {
        if !node.property_present(name) {
            return Ok(None);
        }
        let value = node
            .property_read::<u32>(name)
            .optional()
            .filter(|&value| value <= max);
        let value = value.and_then(|value| value.try_into().ok());
        value
            .map(Some)
            .ok_or_else(|| self.refuse(node, fmt!("{name} is a number up to {max}")))
    }

    /// Reads the CSI-2 endpoint of `port`, whose lanes must be different ones of `width`.
    pub(super) fn csi2(self, node: &FwNode, port: u32, width: u8) -> Result<Endpoint> {
        let endpoint = Endpoint::parse(node, port)
            .map_err(|_| self.refuse(node, fmt!("port {port} needs a CSI-2 endpoint")))?;
        let width = if endpoint.is_cphy() {
            width.min(3)
        } else {
            width
        };
        let used = (1..=width).filter(|&n| endpoint.data_lanes().any(|(lane, _)| lane == n));
        if endpoint.lanes() == 0 || used.count() != endpoint.lanes().into() {
            return Err(self.refuse(node, fmt!("port {port} has the data lanes 1 to {width}")));
        }
        Ok(endpoint)
    }

    fn output(self, node: &FwNode, index: u8, narrow: bool) -> Result<Output> {
        let port = LINKS.saturating_add(index).into();
        let endpoint = self.csi2(node, port, if narrow { 2 } else { 4 })?;
        let as_rate = |&hz: &u64| {
            let rate = div(hz, RATE_STEP_HZ.into());
            let exact = rate.checked_mul(RATE_STEP_HZ).map(u64::from) == Some(hz);
            (exact && (1..=MAX_RATE).contains(&rate)).then_some(rate)
        };
        let rate = match endpoint.link_frequencies() {
            [] => Some(DEFAULT_RATE),
            listed => listed.iter().find_map(as_rate),
        };
        let why = "takes link frequencies in steps of 50 MHz, up to 1250 MHz";
        Ok(Output {
            port,
            controller: if narrow {
                index
            } else {
                index.saturating_add(1)
            },
            rate: rate.ok_or_else(|| self.refuse(node, fmt!("port {port} {why}")))?,
            endpoint,
        })
    }

    /// Reads link `link`, and takes its aliases from `pool`.
    fn input(
        self,
        node: &FwNode,
        link: u8,
        outputs: &[Output],
        pool: &mut impl Iterator<Item = u32>,
    ) -> Result<Option<Input>> {
        let Some(own) = endpoint(node, link.into()) else {
            return Ok(None);
        };
        let Some((_, serializer)) = remote(&own) else {
            return Ok(None);
        };
        let refuse = |why: &str| self.refuse(&own, fmt!("{why}"));

        let gbps = match self.number(&own, c"maxim,link-rate-gbps", 6)? {
            None | Some(6) => 6,
            Some(3) => 3,
            Some(_) => return Err(refuse("maxim,link-rate-gbps is 3 or 6")),
        };
        let default_output = match self.number(&own, c"maxim,default-output", 7)? {
            None => Some(0),
            Some(port) => outputs.iter().position(|output| output.port == port.into()),
        };
        let sensor = endpoint(&serializer, 0).and_then(|input| remote(&input));

        let is_ours =
            |bus: &ARef<FwNode>| bus.property_read(c"reg").optional() == Some(u32::from(link));
        let bus = node
            .get_child_by_name(c"i2c-atr")
            .and_then(|atr| atr.children().find(is_ours));
        let bus = bus.ok_or_else(|| refuse("its link needs a bus under i2c-atr"))?;
        let (mut aliases, mut serializer_alias) = (KVec::new(), None);
        for device in bus.children() {
            let alias = pool.next().and_then(|alias| u16::try_from(alias).ok());
            let alias = alias.filter(|alias| (0x08..0x78).contains(alias));
            let alias =
                alias.ok_or_else(|| refuse("i2c-alias-pool needs an address for each device"))?;
            aliases.push(alias, GFP_KERNEL)?;
            if ptr::eq(&*device, &*serializer) {
                serializer_alias = Some(alias);
            }
        }
        let Some(alias) = serializer_alias.filter(|_| aliases.len() <= MAX_ALIASES) else {
            return Err(refuse(
                "its bus takes the serializer and at most two other devices",
            ));
        };

        let (sensor_endpoint, sensor) =
            sensor.ok_or_else(|| refuse("its serializer has no sensor on port 0"))?;
        let sensor_on_bus = bus.children().any(|device| ptr::eq(&*device, &*sensor));
        let sensor_address = sensor
            .property_read::<u32>(c"reg")
            .optional()
            .filter(|_| sensor_on_bus)
            .map(|reg| reg as u16);
        let supply = CString::try_from_fmt(fmt!("port{link}-poc"))?;
        let switched =
            node.property_present(&CString::try_from_fmt(fmt!("port{link}-poc-supply"))?);
        Ok(Some(Input {
            link,
            gbps,
            default_output: default_output
                .ok_or_else(|| refuse("maxim,default-output is not wired"))?,
            supply: switched.then_some(supply),
            sensor_endpoint: Node(sensor_endpoint),
            sensor_address,
            serializer: serializer::Wiring::read(self, serializer, alias)?,
            bus: Node(bus),
            aliases,
        }))
    }

    fn stream_zero(self, node: &FwNode) -> Result<StreamZero> {
        let name = c"maxim,stream-0";
        let is = |value| node.property_match_string(name, value).is_ok();
        if !node.property_present(name) || is(c"first") {
            Ok(StreamZero::First)
        } else if is(c"only") {
            Ok(StreamZero::Only)
        } else if is(c"all") {
            Ok(StreamZero::All)
        } else {
            Err(self.refuse(node, fmt!("{name} is first, only or all")))
        }
    }

    fn sync(self, node: &FwNode) -> Result<Option<FrameSync>> {
        let name = c"maxim,fsync";
        if !node.property_present(name) {
            return Ok(None);
        }
        let is = |value| node.property_match_string(name, value).is_ok();
        let source = match self.number(node, c"maxim,fsync-pin", MAX_PIN)? {
            None if is(c"internal") => SyncSource::Internal,
            Some(pin) if is(c"external") => SyncSource::External(pin),
            _ => return Err(self.refuse(node, fmt!("{name} is internal, or external with a pin"))),
        };
        let id = self.number(node, c"maxim,fsync-tx-id", MAX_GPIO_ID)?;
        Ok(Some(FrameSync {
            source,
            // Without a choice, an ID that no serializer pin listens to by default.
            id: id.unwrap_or(MAX_GPIO_ID as u8),
        }))
    }
}

impl Wiring {
    /// Reads and checks the description, and logs what is wrong with it.
    pub(super) fn read(board: &Board) -> Result<Self> {
        let (reader, node) = (Reader(board.device()), board.node()?);
        let wired = |index: &u8| endpoint(node, LINKS.saturating_add(*index).into()).is_some();
        let narrow =
            node.property_read_bool(c"maxim,four-outputs") || (2..LINKS).any(|n| wired(&n));
        let mut outputs = KVec::new();
        for index in (0..LINKS).filter(wired) {
            outputs.push(reader.output(node, index, narrow)?, GFP_KERNEL)?;
        }
        if outputs.is_empty() {
            return Err(reader.refuse(node, fmt!("needs an output, on one of the ports 4 to 7")));
        }

        let name = c"i2c-alias-pool";
        let pool = match node.property_count_elem::<u32>(name) {
            Ok(count) => node.property_read_array_vec(name, count)?.or_default(),
            Err(_) => KVec::new(),
        };
        let (mut inputs, mut pool) = (KVec::new(), pool.into_iter());
        for link in 0..LINKS {
            if let Some(input) = reader.input(node, link, &outputs, &mut pool)? {
                inputs.push(input, GFP_KERNEL)?;
            }
        }
        Ok(Self {
            inputs,
            outputs,
            narrow,
            sync: reader.sync(node)?,
            stream_zero: reader.stream_zero(node)?,
            regulate_core: node.property_read_bool(c"maxim,vdd-1v2"),
        })
    }

    /// Returns a bit for each link that has a camera.
    pub(super) fn link_mask(&self) -> u32 {
        self.inputs
            .iter()
            .fold(0, |mask, input| mask | 1 << input.link)
    }

    /// Returns the index that source pad `pad` has among the outputs.
    pub(super) fn output_index(&self, pad: u32) -> Result<usize> {
        (pad as usize).checked_sub(self.inputs.len()).ok_or(EINVAL)
    }

    /// Returns the output that `pad` is.
    pub(super) fn output(&self, pad: u32) -> Result<&Output> {
        self.outputs.get(self.output_index(pad)?).ok_or(EINVAL)
    }

    /// Returns the pad of the output with `index`.
    pub(super) fn output_pad(&self, index: usize) -> u32 {
        self.inputs.len().saturating_add(index) as u32
    }
}

/// Returns a lane map: for each of `width` lanes of a chip, two bits that say which
/// lane of data it carries. Lanes that carry none get the numbers that are left.
pub(super) fn lane_map(endpoint: &Endpoint, width: u8) -> u32 {
    let mut spare = u32::from(endpoint.lanes())..4;
    (1..=width)
        .zip([0, 2, 4, 6])
        .fold(0, |map, (physical, shift)| {
            let data = endpoint.data_lanes().position(|(lane, _)| lane == physical);
            map | data.map(|n| n as u32).or_else(|| spare.next()).unwrap_or(0) << shift
        })
}

/// Returns the bits that invert lanes: those of `bits` for the chip's lanes 1 to 4.
pub(super) fn inversions(endpoint: &Endpoint, bits: [u32; 4]) -> u32 {
    let inverted = |physical| endpoint.data_lanes().any(|lane| lane == (physical, true));
    (1..=4)
        .zip(bits)
        .filter(|&(lane, _)| inverted(lane))
        .fold(0, |all, (_, bit)| all | bit)
}
