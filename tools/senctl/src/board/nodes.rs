// SPDX-License-Identifier: GPL-2.0

//! The text of a board's overlay.

use std::collections::BTreeSet;

use super::connectors::Connector;
use crate::overlay::data_lanes;

/// What only a sensor has.
pub struct SensorNode {
    pub clock_hz: u32,
    pub firmware: Option<String>,
    pub is_borrowed: bool,
}

/// A chip that sends CSI-2.
pub struct Part {
    pub compatible: String,
    pub address: u32,
    /// The one that a connector's enable pin switches.
    pub supply: Option<String>,
    pub is_deserializer: bool,
    pub lanes: u8,
    pub links: Vec<u32>,
    pub camera: Option<SensorNode>,
}

const CELLS: &str = "#address-cells = <1>; #size-cells = <0>;";

impl Part {
    /// Returns its node, with further `properties` and its `children`.
    fn node(&self, properties: &str, children: &str) -> String {
        let Self {
            compatible,
            address,
            ..
        } = self;
        let name = match (&self.camera, self.is_deserializer) {
            (Some(_), _) => "camera",
            (_, true) => "deserializer",
            _ => "bridge",
        };
        let firmware = self.camera.as_ref().and_then(|it| it.firmware.as_ref());
        let firmware = firmware.map_or(String::new(), |it| format!("firmware-name = \"{it}\";"));
        let is_borrowed = self.camera.as_ref().is_some_and(|it| it.is_borrowed);
        let borrowed = if is_borrowed {
            "ctl-sen,present-as = \"ov64a40\";"
        } else {
            ""
        };
        format!(
            "{name}@{address:x} {{ compatible = \"{compatible}\"; reg = <{address:#x}>; \
             {firmware} {borrowed} {properties} {children} }};"
        )
    }

    /// Returns its endpoint, whose label is `own`.
    fn endpoint(&self, own: &str, remote: &str) -> String {
        let (lanes, links) = (
            data_lanes(self.lanes),
            Vec::from_iter(self.links.iter().map(u32::to_string)).join(" "),
        );
        let kind = if self.is_deserializer {
            "bus-type = <4>;"
        } else {
            ""
        };
        format!(
            "{own}: endpoint {{ remote-endpoint = <&{remote}>; {kind} data-lanes = \
             <{lanes}>; link-frequencies = /bits/ 64 <{links}>; }};"
        )
    }
}

/// Returns the deserializer's port for `link`, and that link's bus with a serializer and `sensor`.
fn gmsl_link(prefix: &str, link: usize, sensor: &Part) -> [String; 2] {
    let (it, lanes) = (format!("{prefix}_link{link}"), data_lanes(sensor.lanes));
    let camera = sensor.node(
        &format!("clocks = <&{it}_serializer>; reset-gpios = <&{it}_serializer 0 1>;"),
        &format!(
            "port {{ {} }};",
            sensor.endpoint(&format!("{it}_sensor"), &format!("{it}_csi"))
        ),
    );
    [
        format!("port@{link} {{ reg = <{link}>; {it}_in: endpoint {{ remote-endpoint = \
             <&{it}_out>; }}; }};"),
        format!(
            "i2c@{link} {{ reg = <{link}>; {CELLS} {it}_serializer: serializer@40 {{ compatible = \"maxim,max9295a\"; reg = <0x40>; \
             gpio-controller; #gpio-cells = <2>; #clock-cells = <0>; ports {{ {CELLS} \
             port@0 {{ reg = <0>; {it}_csi: endpoint {{ remote-endpoint = <&{it}_sensor>; data-lanes = <{lanes}>; }}; }}; \
             port@1 {{ reg = <1>; {it}_out: endpoint {{ remote-endpoint = <&{it}_in>; }}; }}; }}; }}; {camera} }};"
        ),
    ]
}

/// Gives each property and each node's start and end a line of its own, indented.
fn lay_out(source: &str) -> String {
    let (mut text, mut depth, mut has_items) = (String::new(), 0, true);
    let source = source.replace("&{/}", "&(/)");
    for statement in source
        .split_inclusive([';', '{'])
        .map(str::trim)
        .filter(|it| !it.is_empty())
    {
        let (opens, closes) = (statement.ends_with('{'), statement.starts_with('}'));
        depth -= usize::from(closes);
        let gap = if opens && has_items { "\n" } else { "" };
        text += &format!("{gap}{}{statement}\n", "\t".repeat(depth));
        depth += usize::from(opens);
        has_items = !opens;
    }
    text.replace("&(/)", "&{/}")
}

/// Returns the overlay for `part` on `connector`, with the `sensors` that are behind it.
pub fn overlay(connector: &Connector, part: &Part, sensors: &[&Part]) -> String {
    let Connector {
        prefix, bus, nodes, ..
    } = connector;
    let own = part.endpoint(&format!("{prefix}_out"), &format!("{prefix}_in"));
    let mut properties = String::new();
    if let Some((supply, regulator)) = part.supply.as_ref().zip(connector.regulator.as_ref()) {
        properties += &format!("{supply}-supply = <&{regulator}>;");
    }
    if let Some(pin) = connector.reset {
        properties += &match part.is_deserializer {
            true => format!("enable-gpios = <&{pin} 0>;"),
            false => format!("reset-gpios = <&{pin} 1>;"),
        };
    }
    let [clock_nodes, clock] = part
        .camera
        .as_ref()
        .map(|it| connector.clock(it.clock_hz))
        .unwrap_or_default();
    let children = if part.is_deserializer {
        let links = Vec::from_iter(
            sensors
                .iter()
                .enumerate()
                .map(|(link, it)| gmsl_link(prefix, link, it)),
        );
        let [ports, buses] =
            [0, 1].map(|part| String::from_iter(links.iter().map(|it| &*it[part])));
        let buses = if links.is_empty() {
            buses
        } else {
            format!("i2c-atr {{ {CELLS} {buses} }};")
        };
        format!(
            "i2c-alias-pool = <0x10 0x11 0x12 0x13 0x14 0x15 0x16 0x17>; ports {{ {CELLS} \
             {ports} port@4 {{ reg = <4>; {own} }}; }}; {buses}"
        )
    } else {
        format!("port {{ {own} }};")
    };
    let node = part.node(&(clock + &properties), &children);
    let peer = format!(
        "remote-endpoint = <&{prefix}_out>; bus-type = <4>; data-lanes = <{}>;",
        data_lanes(part.lanes)
    );
    let receiver = connector
        .receiver
        .replace("PEER", &peer)
        .replace("CELLS", CELLS);
    let body = lay_out(&format!(
        "{nodes} {clock_nodes} &{bus} {{ status = \"okay\"; {CELLS} {node} }}; {receiver}"
    ));
    format!(
        "/*\n * A camera on {}.\n * It is taken to have its own regulators, and this \
             overlay has not run on the board.\n */\n\n/dts-v1/;\n/plugin/;\n{body}",
        connector.title
    )
}

/// Returns the labels that `dts` refers to, and does not define.
pub fn needed_labels(dts: &str) -> Vec<String> {
    let is_plain = |it: char| it.is_ascii_alphanumeric() || it == '_';
    let used = dts
        .split('&')
        .skip(1)
        .filter_map(|rest| rest.split(|it| !is_plain(it)).next());
    let needed = used.filter(|it| !it.is_empty() && !dts.contains(&format!("\t{it}: ")));
    BTreeSet::from_iter(needed)
        .into_iter()
        .map(Into::into)
        .collect()
}
