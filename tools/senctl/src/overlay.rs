// SPDX-License-Identifier: GPL-2.0

//! Device-tree overlays for sensors that are wired straight to a receiver.

use std::{
    collections::BTreeMap,
    fmt::{self, Display},
};

use anyhow::{bail, ensure, Context, Result};
use serde::Serialize;

use crate::bindings::ChipBinding;

#[derive(clap::Args)]
pub struct Labels {
    /// Use your tree's label for one of the overlay's, as in i2c0=i2c4
    #[arg(long, value_name = "OURS=YOURS", value_parser = label)]
    label: Vec<(String, String)>,
}

fn label(text: &str) -> Result<(String, String)> {
    let (ours, yours) = text.split_once('=').context("expected OURS=YOURS")?;
    let valid = yours.starts_with(|c: char| !c.is_ascii_digit())
        && yours.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    ensure!(valid, "'{yours}' is no device-tree label");
    Ok((ours.into(), yours.into()))
}

/// Returns the cells of `data-lanes` for `count` lanes in order.
pub fn data_lanes(count: u8) -> String {
    Vec::from_iter((1..=count).map(|lane| lane.to_string())).join(" ")
}

/// What a sensor's node says on any board.
#[derive(Clone)]
pub struct Sensor {
    pub compatible: String,
    pub firmware: Option<String>,
    pub clock_hz: u32,
    pub lanes: u8,
    pub links: Vec<u32>,
}

impl Sensor {
    /// Returns the sensors that have a driver in the module, at the first link frequency of their
    /// bindings' examples.
    pub fn built_in() -> impl Iterator<Item = (&'static str, Self)> {
        ChipBinding::all()
            .filter(ChipBinding::is_sensor)
            .filter_map(|binding| {
                let sensor = Self {
                    compatible: binding.compatible.into(),
                    firmware: None,
                    clock_hz: binding.clock_hz()?,
                    lanes: 4,
                    links: vec![*binding.links().first()?],
                };
                Some((binding.name, sensor))
            })
    }
}

/// Where a sensor is. The labels are the overlay's own.
pub struct Place {
    pub id: usize,
    pub bus: u32,
    pub address: u16,
    pub clock: u32,
    /// Further lines of its node.
    pub properties: String,
}

#[derive(Serialize)]
pub struct Overlay {
    /// Those that the base tree must have.
    pub labels: Vec<String>,
    pub dts: String,
}

impl Display for Overlay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.dts)
    }
}

/// An overlay that is being written.
pub struct OverlayBuilder<'a> {
    labels: &'a Labels,
    /// The base tree's name for each of our labels that is in use.
    needed: BTreeMap<String, String>,
    nodes: String,
}

impl<'a> OverlayBuilder<'a> {
    pub fn new(labels: &'a Labels) -> Self {
        Self {
            labels,
            needed: BTreeMap::new(),
            nodes: String::new(),
        }
    }

    /// Returns the base tree's name for the label `ours`, and notes that it is needed.
    pub fn refer(&mut self, ours: String) -> String {
        let given = self.labels.label.iter().rfind(|(from, _)| *from == ours);
        let yours = given.map_or_else(|| ours.clone(), |(_, to)| to.clone());
        self.needed.insert(ours, yours.clone());
        yours
    }

    pub fn add(&mut self, sensor: &Sensor, place: &Place) {
        let Place {
            id,
            address,
            properties,
            ..
        } = place;
        let clock = self.refer(format!("mclk{}", place.clock));
        let bus = self.refer(format!("i2c{}", place.bus));
        let receiver = self.refer(format!("csi{id}_in"));
        let (compatible, lanes) = (&sensor.compatible, data_lanes(sensor.lanes));
        let firmware = sensor
            .firmware
            .iter()
            .map(|name| format!("\t\tfirmware-name = \"{name}\";\n"));
        let (firmware, mhz) = (
            firmware.collect::<Vec<_>>().concat(),
            f64::from(sensor.clock_hz) / 1e6,
        );
        let links = Vec::from_iter(sensor.links.iter().map(u32::to_string)).join(" ");
        self.nodes += &format!(
            r#"
&{bus} {{
	#address-cells = <1>;
	#size-cells = <0>;

	camera@{address:x} {{
		compatible = "{compatible}";
		reg = <{address:#x}>;
{firmware}		clocks = <&{clock}>; /* must run at {mhz} MHz */
{properties}
		port {{
			camera{id}_out: endpoint {{
				remote-endpoint = <&{receiver}>;
				data-lanes = <{lanes}>;
				link-frequencies = /bits/ 64 <{links}>;
			}};
		}};
	}};
}};

&{receiver} {{
	remote-endpoint = <&camera{id}_out>;
	data-lanes = <{lanes}>;
}};
"#
        );
    }

    pub fn finish(self) -> Result<Overlay> {
        let Self {
            labels,
            needed,
            nodes,
        } = self;
        if let Some((ours, _)) = labels
            .label
            .iter()
            .find(|(ours, _)| !needed.contains_key(ours))
        {
            let known = Vec::from_iter(needed.into_keys()).join(", ");
            bail!("its overlay has no label {ours}, only {known}");
        }
        let labels: Vec<_> = needed.into_values().collect();
        let dts = format!(
            "/*\n * The base tree needs the labels {}.\n * Add the supplies if the board can switch them.\n */\n\n\
             /dts-v1/;\n/plugin/;\n{nodes}",
            labels.join(", ")
        );
        Ok(Overlay { labels, dts })
    }
}
