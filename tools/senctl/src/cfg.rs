// SPDX-License-Identifier: GPL-2.0

//! `senctl cfg`: what the module would read from a cfg file, and the overlay that it implies.

use std::{
    collections::BTreeMap,
    fmt::{self, Display, Write},
    path::{Path, PathBuf},
};

use anyhow::{bail, ensure, Context, Result};
use clap::ValueEnum;
use serde::Serialize;

use crate::{
    portable::cfg::{self, Line, Settings},
    report::{self, Output, Remark},
};

/// The vendor's GPIO banks, in the order of their numbers.
const BANKS: [char; 7] = ['c', 'p', 's', 'l', 'd', 'h', 'a'];
const BANK_SIZE: u32 = 0x20;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Read a file as the module would, and list its settings
    Check { file: PathBuf },
    /// Print a device-tree overlay for the sensors of a file
    ToDts(Board),
}

#[derive(clap::Args)]
pub struct Board {
    file: PathBuf,
    /// The sensor, which a cfg file does not name
    #[arg(long)]
    sensor: Sensor,
    /// How the file numbers its pins; needed if one is below 0x20
    #[arg(long)]
    pins: Option<Numbering>,
    /// The CSI-2 data lanes of each sensor
    #[arg(long, default_value_t = 4)]
    lanes: u8,
    /// Use your tree's label for one of the overlay's, as in gpio_s=gpio4
    #[arg(long, value_name = "OURS=YOURS", value_parser = label)]
    label: Vec<(String, String)>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Sensor {
    Os05a10,
    Imx317,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Numbering {
    /// 0x44 is S_GPIO 4, as in the SDK's files
    Global,
    /// 4 is S_GPIO 4, as in the application note
    SBank,
}

fn label(text: &str) -> Result<(String, String)> {
    let (ours, yours) = text.split_once('=').context("expected OURS=YOURS")?;
    let valid = yours.starts_with(|c: char| !c.is_ascii_digit())
        && yours.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    ensure!(valid, "'{yours}' is no device-tree label");
    Ok((ours.into(), yours.into()))
}

/// The ids that have settings, and the warnings.
type Loaded = (Vec<(usize, Settings)>, Vec<Remark>);

fn load(path: &Path) -> Result<Loaded> {
    let (bytes, mut warnings) = (report::read(path, cfg::MAX_SIZE)?, Vec::new());
    let mut warn = |warning: cfg::Warning| warnings.push(Remark::new(path, warning.line, warning));
    let config =
        cfg::parse(&bytes, &mut warn).map_err(|error| Remark::new(path, error.line, error))?;
    let ids = config.ids.into_iter().enumerate();
    Ok((
        ids.filter_map(|(id, settings)| Some((id, settings?)))
            .collect(),
        warnings,
    ))
}

/// The keys of each id, with their values. A pin or clock that is absent has none.
#[derive(Serialize)]
struct Listing {
    ids: BTreeMap<usize, BTreeMap<&'static str, Option<u32>>>,
}

fn keys(settings: &Settings) -> BTreeMap<&'static str, Option<u32>> {
    let numbers = [
        ("expt_time", settings.expt_time),
        ("gain_ratio", settings.gain_ratio),
        ("mirror", settings.mirror.map(u32::from)),
        ("flip", settings.flip.map(u32::from)),
        ("rst_time", settings.rst_time),
        ("stable_time", settings.stable_time),
        ("i2c_id", settings.i2c_id),
        ("i2c_addr", settings.i2c_addr.map(u32::from)),
    ];
    let lines = [
        ("mclk", settings.mclk),
        ("pwdn_pin", settings.pwdn_pin),
        ("rst_pin", settings.rst_pin),
    ];
    let lines = lines
        .into_iter()
        .filter_map(|(key, line)| Some((key, number(Some(line?)))));
    numbers
        .into_iter()
        .filter(|(_, value)| value.is_some())
        .chain(lines)
        .collect()
}

fn number(line: Option<Line>) -> Option<u32> {
    match line? {
        Line::Number(number) => Some(number),
        Line::Unused => None,
    }
}

impl Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (id, keys) in &self.ids {
            for (key, value) in keys {
                match value {
                    None => writeln!(f, "id_{id}_{key} = none"),
                    Some(value) if key.ends_with("_pin") || key.ends_with("_addr") => {
                        writeln!(f, "id_{id}_{key} = {value:#04x}")
                    }
                    Some(value) => writeln!(f, "id_{id}_{key} = {value}"),
                }?;
            }
        }
        Ok(())
    }
}

#[derive(Default, Serialize)]
struct Overlay {
    /// Those that the base tree must have.
    labels: Vec<String>,
    dts: String,
}

impl Display for Overlay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.dts)
    }
}

impl Board {
    /// Returns the bank and the line of `pin`.
    fn locate(&self, key: &str, pin: u32) -> Result<(char, u32)> {
        let (bank, line) = (pin / BANK_SIZE, pin % BANK_SIZE);
        match (self.pins, BANKS.get(bank as usize)) {
            (None, _) if bank == 0 => bail!(
                "{key} = {pin} is S_GPIO {pin} or C_GPIO {pin}: say which with --pins s-bank or --pins global"
            ),
            (Some(Numbering::SBank), _) if bank == 0 => Ok(('s', line)),
            (Some(Numbering::SBank), _) => bail!("{key} = {pin:#x} is beyond the S bank: use --pins global"),
            (_, Some(&bank)) => Ok((bank, line)),
            (_, None) => bail!("{key} = {pin:#x} is in no known bank"),
        }
    }

    /// Returns the base tree's name for the label `ours`, and notes that it is needed.
    fn refer(&self, ours: String, needed: &mut BTreeMap<String, String>) -> String {
        let given = self.label.iter().rfind(|(from, _)| *from == ours);
        let yours = given.map_or_else(|| ours.clone(), |(_, to)| to.clone());
        needed.insert(ours, yours.clone());
        yours
    }

    fn sensor_nodes(
        &self,
        id: usize,
        settings: &Settings,
        needed: &mut BTreeMap<String, String>,
    ) -> Result<String> {
        let (Some(bus), Some(address)) = (settings.i2c_id, settings.i2c_addr) else {
            bail!("id {id} needs id_{id}_i2c_id and id_{id}_i2c_addr; or switch it off with path_{} = 0", id + 1);
        };
        let (compatible, link_hz) = match self.sensor {
            Sensor::Os05a10 => ("ovti,os05a10", 720_000_000),
            Sensor::Imx317 => ("sony,imx317", 360_000_000),
        };
        let mut refer = |ours| self.refer(ours, needed);
        let clock = refer(format!("mclk{}", number(settings.mclk).unwrap_or(0)));
        let (bus, receiver) = (refer(format!("i2c{bus}")), refer(format!("csi{id}_in")));

        let mut power = String::new();
        for (key, property, pin) in [
            ("rst_pin", "reset", settings.rst_pin),
            ("pwdn_pin", "powerdown", settings.pwdn_pin),
        ] {
            if let Some(pin) = number(pin) {
                let (bank, line) = self.locate(&format!("id_{id}_{key}"), pin)?;
                let gpio = refer(format!("gpio_{bank}"));
                writeln!(
                    power,
                    "\t\t{property}-gpios = <&{gpio} {line} 1>; /* active low */"
                )?;
            }
        }
        for (property, ms) in [
            ("assert", settings.rst_time),
            ("deassert", settings.stable_time),
        ] {
            if let Some(ms) = ms {
                writeln!(power, "\t\treset-{property}-us = <{}>;", ms * 1000)?;
            }
        }

        let lanes = data_lanes(self.lanes);
        Ok(format!(
            r#"
&{bus} {{
	#address-cells = <1>;
	#size-cells = <0>;

	camera@{address:x} {{
		compatible = "{compatible}";
		reg = <{address:#x}>;
		clocks = <&{clock}>; /* must run at 24 MHz */
{power}
		port {{
			camera{id}_out: endpoint {{
				remote-endpoint = <&{receiver}>;
				data-lanes = <{lanes}>;
				link-frequencies = /bits/ 64 <{link_hz}>;
			}};
		}};
	}};
}};

&{receiver} {{
	remote-endpoint = <&camera{id}_out>;
	data-lanes = <{lanes}>;
}};
"#
        ))
    }

    fn overlay(&self, ids: &[(usize, Settings)]) -> Result<Overlay> {
        ensure!(!ids.is_empty(), "no id has settings");
        let (mut needed, mut nodes) = (BTreeMap::new(), String::new());
        for (index, (id, settings)) in ids.iter().enumerate() {
            nodes += &self.sensor_nodes(*id, settings, &mut needed)?;
            for (other, earlier) in &ids[..index] {
                let place = |settings: &Settings| (settings.i2c_id, settings.i2c_addr);
                ensure!(
                    place(earlier) != place(settings),
                    "ids {other} and {id} have one bus and address"
                );
            }
        }
        if let Some((ours, _)) = self
            .label
            .iter()
            .find(|(ours, _)| !needed.contains_key(ours))
        {
            bail!(
                "its overlay has no label {ours}, only {}",
                Vec::from_iter(needed.into_keys()).join(", ")
            );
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

/// Returns the cells of `data-lanes` for `count` lanes in order.
pub fn data_lanes(count: u8) -> String {
    Vec::from_iter((1..=count).map(|lane| lane.to_string())).join(" ")
}

pub fn run(command: &Command) -> Result<Output> {
    match command {
        Command::Check { file } => {
            let (ids, warnings) = load(file)?;
            let ids = ids
                .iter()
                .map(|(id, settings)| (*id, keys(settings)))
                .collect();
            Ok(Output::new(&Listing { ids })?.with_warnings(warnings))
        }
        Command::ToDts(board) => {
            ensure!(matches!(board.lanes, 2 | 4), "--lanes is 2 or 4");
            let (ids, warnings) = load(&board.file)?;
            let overlay = board.overlay(&ids);
            let overlay = overlay.map_err(|error| Remark::new(&board.file, 0, error))?;
            Ok(Output::new(&overlay)?.with_warnings(warnings))
        }
    }
}
