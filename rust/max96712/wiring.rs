// SPDX-License-Identifier: GPL-2.0

//! The deserializer's outputs and options, as the device tree describes them in either binding.

use super::{
    parts::{self, Part},
    sync::SyncPulse,
};
use crate::{
    gmsl::{tree::NodeReader, Input, LINKS},
    linux::{device::endpoint, v4l2::Endpoint, workarounds::receivers::StreamZero},
    portable::{gmsl::LinkMode, math::div},
    sen_core::Resources,
};
use kernel::{device::property::FwNode, prelude::*};

/// The link frequency that each step of an output's rate adds.
pub(super) const RATE_STEP_HZ: u32 = 50_000_000;
const MAX_RATE: u32 = 25;
/// The rate of an output without `link-frequencies`: the staging driver's, and upstream's.
const DEFAULT_RATE: u32 = 10;
const UPSTREAM_RATE: u32 = 15;

/// A CSI-2 output.
pub(super) struct CsiOutput {
    pub(super) port: u32,
    pub(super) controller: u8,
    /// The output has both PHYs of its pair, and so up to four lanes.
    pub(super) is_wide: bool,
    pub(super) endpoint: Endpoint,
    /// The rate per lane, in hundreds of megabits or megasymbols a second.
    pub(super) rate: u32,
}

impl CsiOutput {
    /// Returns the megabits that the output carries in a second.
    pub(super) fn capacity(&self) -> u32 {
        let symbols = self
            .rate
            .saturating_mul(100)
            .saturating_mul(self.endpoint.lanes().into());
        if self.endpoint.is_cphy() {
            symbols.saturating_mul(16) / 7
        } else {
            symbols
        }
    }

    /// Returns a bit for each of the output's PHYs.
    pub(super) fn phys(&self) -> u32 {
        if self.is_wide {
            0b11 << (self.controller & 2)
        } else {
            1 << self.controller
        }
    }
}

/// A sink pad: its link, and the index of the output that its default route goes to.
#[derive(Clone, Copy)]
pub(super) struct Sink {
    pub(super) link: u8,
    pub(super) default_output: usize,
}

/// The deserializer's wiring and options. Its pads are the sinks and then the outputs.
pub(super) struct Wiring {
    pub(super) part: &'static Part,
    pub(super) sinks: KVec<Sink>,
    /// The wired outputs. Never empty.
    pub(super) outputs: KVec<CsiOutput>,
    /// For each pair of PHYs, whether it makes one output.
    wide: [bool; 2],
    pub(super) mode: LinkMode,
    pub(super) sync: Option<SyncPulse>,
    /// The meaning of stream 0, if the device tree overrides what the receiver's driver implies.
    pub(super) stream_zero: Option<StreamZero>,
    /// A link that starts beside a running one is reset.
    pub(super) resets_links: bool,
    /// The core supply is 1.2 V, and needs the internal regulator.
    pub(super) regulate_core: bool,
}

/// What the ports 4 to 7 mean.
#[derive(Clone, Copy)]
struct Layout {
    /// Port 4 + N is PHY N, as upstream has it. Otherwise the ports 4 and 5 are the two pairs.
    by_phy: bool,
    wide: [bool; 2],
    default_rate: u32,
}

impl Layout {
    fn read(node: &FwNode, is_upstream: bool) -> Self {
        let lanes = |port| Endpoint::parse(node, port).map_or(0, |it| it.lanes());
        let [a, b, c, d] = [4, 5, 6, 7].map(|port| endpoint(node, port).is_some());
        let clock = endpoint(node, 4).and_then(|it| it.property_read(c"clock-lanes").optional());
        let wide = [
            lanes(4) > 2 || is_upstream && clock == Some(5u32),
            lanes(6) > 2,
        ];
        let (by_phy, wide) = match wide {
            _ if node.property_read_bool(c"maxim,four-outputs") => (true, [false; 2]),
            _ if !c && !d && (!is_upstream || lanes(5) > 2 || wide[0]) => (false, [true; 2]),
            [_, second] if !a && !b => (true, [second; 2]),
            wide => (true, wide),
        };
        let default_rate = if is_upstream {
            UPSTREAM_RATE
        } else {
            DEFAULT_RATE
        };
        Self {
            by_phy,
            wide,
            default_rate,
        }
    }

    /// Reads the output on port 4 + `index`.
    fn output(self, reader: NodeReader<'_>, node: &FwNode, index: u8) -> Result<CsiOutput> {
        let port = LINKS.saturating_add(index).into();
        let pair = if self.by_phy { index >> 1 } else { index };
        let is_wide = self.wide.get(usize::from(pair)) == Some(&true);
        if is_wide && self.by_phy && index & 1 == 1 {
            return Err(reader.refuse(
                node,
                fmt!("the port before port {port} has taken its lanes"),
            ));
        }
        let endpoint = reader.csi2(node, port, if is_wide { 4 } else { 2 })?;
        let as_rate = |&hz: &u64| {
            let rate = div(hz, RATE_STEP_HZ.into());
            let exact = rate.checked_mul(RATE_STEP_HZ).map(u64::from) == Some(hz);
            (exact && (1..=MAX_RATE).contains(&rate)).then_some(rate)
        };
        let rate = match endpoint.link_frequencies() {
            [] => Some(self.default_rate),
            listed => listed.iter().find_map(as_rate),
        };
        let why = "takes link frequencies in steps of 50 MHz, up to 1250 MHz";
        Ok(CsiOutput {
            port,
            controller: if is_wide {
                pair.saturating_add(1)
            } else {
                index
            },
            is_wide,
            rate: rate.ok_or_else(|| reader.refuse(node, fmt!("port {port} {why}")))?,
            endpoint,
        })
    }
}

fn stream_zero(reader: NodeReader<'_>, node: &FwNode) -> Result<Option<StreamZero>> {
    let name = c"maxim,stream-0";
    let is = |value| node.property_match_string(name, value).is_ok();
    if !node.property_present(name) {
        Ok(None)
    } else if is(c"first") {
        Ok(Some(StreamZero::First))
    } else if is(c"only") {
        Ok(Some(StreamZero::Only))
    } else if is(c"all") {
        Ok(Some(StreamZero::All))
    } else {
        Err(reader.refuse(node, fmt!("{name} is first, only or all")))
    }
}

fn mode(reader: NodeReader<'_>, node: &FwNode, part: &Part, inputs: &[Input]) -> Result<LinkMode> {
    let name = c"maxim,tunnel-mode";
    if !node.property_read_bool(name) {
        Ok(LinkMode::Pixel)
    } else if part.family.tunnels && inputs.iter().all(|it| it.serializer.part.tunnels) {
        Ok(LinkMode::Tunnel)
    } else {
        Err(reader.refuse(
            node,
            fmt!("{name} needs a MAX96724, and a MAX96717 on each link"),
        ))
    }
}

impl Wiring {
    /// Reads and checks the description, and logs what is wrong with it.
    #[inline(never)] // Its large values stay out of the caller's stack frame.
    pub(super) fn read(resources: &Resources) -> Result<(Self, KVec<Input>)> {
        let (reader, node) = (NodeReader(resources.device()), resources.node()?);
        let part = parts::of(node)?;
        let inputs = Input::read_all(reader, node, part.rates)?;

        let is_upstream = inputs.iter().any(Input::is_upstream);
        if is_upstream {
            dev_info!(
                reader.0,
                "a serializer has a bus below it: the tree is read as upstream's\n"
            );
        }
        let (layout, mut outputs) = (Layout::read(node, is_upstream), KVec::new());
        let wired = |index: &u8| endpoint(node, LINKS.saturating_add(*index).into()).is_some();
        for index in (0..LINKS).filter(wired) {
            outputs.push(layout.output(reader, node, index)?, GFP_KERNEL)?;
        }
        if outputs.is_empty() {
            return Err(reader.refuse(node, fmt!("needs an output, on one of the ports 4 to 7")));
        }

        let mut sinks = KVec::new();
        for Input { link, endpoint, .. } in &inputs {
            let default_output = match reader.number(&endpoint.0, c"maxim,default-output", 7)? {
                None => Some(0),
                Some(port) => outputs.iter().position(|output| output.port == port.into()),
            };
            let unwired = || reader.refuse(&endpoint.0, fmt!("maxim,default-output is not wired"));
            let (link, default_output) = (*link, default_output.ok_or_else(unwired)?);
            sinks.push(
                Sink {
                    link,
                    default_output,
                },
                GFP_KERNEL,
            )?;
        }
        let wiring = Self {
            part,
            sinks,
            outputs,
            wide: layout.wide,
            mode: mode(reader, node, part, &inputs)?,
            sync: SyncPulse::read(reader, node)?,
            stream_zero: stream_zero(reader, node)?,
            resets_links: !node.property_read_bool(c"maxim,no-link-reset"),
            regulate_core: node.property_read_bool(c"maxim,vdd-1v2"),
        };
        Ok((wiring, inputs))
    }

    /// Returns the value of the register that groups the PHYs.
    pub(super) fn phy_mode(&self) -> u32 {
        match self.wide {
            [false, false] => 0x01,
            [true, true] => 0x04,
            [true, false] => 0x08,
            [false, true] => 0x10,
        }
    }

    /// Returns the index that source pad `pad` has among the outputs.
    pub(super) fn output_index(&self, pad: u32) -> Result<usize> {
        (pad as usize).checked_sub(self.sinks.len()).ok_or(EINVAL)
    }

    /// Returns the output that `pad` is.
    pub(super) fn output(&self, pad: u32) -> Result<&CsiOutput> {
        self.outputs.get(self.output_index(pad)?).ok_or(EINVAL)
    }

    /// Returns the pad of the output with `index`.
    pub(super) fn output_pad(&self, index: usize) -> u32 {
        self.sinks.len().saturating_add(index) as u32
    }
}
