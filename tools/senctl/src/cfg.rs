// SPDX-License-Identifier: GPL-2.0

//! `senctl cfg`: what the module would read from a cfg file, and the overlay that it implies.

use std::{
    collections::BTreeMap,
    fmt::{self, Display, Write},
    path::PathBuf,
};

use anyhow::{bail, ensure, Context, Result};
use clap::ValueEnum;
use serde::Serialize;
use vendor_files::{ascii_code, Decoded};

use crate::{
    overlay::{Labels, Overlay, OverlayBuilder, Place, Sensor},
    portable::cfg::{self, CfgSettings, VendorPin},
    report::{Output, Remark, TextFile},
};

/// The vendor's GPIO banks, in the order of their numbers.
const BANKS: [char; 7] = ['c', 'p', 's', 'l', 'd', 'h', 'a'];
const BANK_SIZE: u32 = 0x20;

#[derive(clap::Subcommand)]
pub enum CfgCommand {
    /// Read a file as the module would, and list its settings
    Check(TextFile),
    /// Print a file in another encoding, such as UTF-16, as one that the module reads
    Convert(TextFile),
    /// Print a device-tree overlay for the sensors of a file
    ToDts(Board),
}

#[derive(clap::Args)]
pub struct Board {
    #[command(flatten)]
    file: TextFile,
    /// The sensor, which a cfg file does not name: one of the module's, or a description's file
    #[arg(long, value_parser = sensor)]
    sensor: Named,
    /// How the file numbers its pins; needed if one is below 0x20
    #[arg(long)]
    pins: Option<Numbering>,
    /// The CSI-2 data lanes of each sensor; by default 4, or those of a description's first mode
    #[arg(long)]
    lanes: Option<u8>,
    #[command(flatten)]
    labels: Labels,
}

#[derive(Clone)]
enum Named {
    BuiltIn(Sensor),
    Described(PathBuf),
}

fn sensor(word: &str) -> Result<Named> {
    if word.ends_with(".toml") {
        return Ok(Named::Described(word.into()));
    }
    let names = Vec::from_iter(Sensor::built_in().map(|(name, _)| name)).join(", ");
    let found = Sensor::built_in().find(|(name, _)| *name == word);
    let (_, sensor) = found.with_context(|| format!("it is one of {names}, or a .toml file"))?;
    Ok(Named::BuiltIn(sensor))
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Numbering {
    /// 0x44 is S_GPIO 4, as in the SDK's files
    Global,
    /// 4 is S_GPIO 4, as in the application note
    SBank,
}

/// The ids that have settings, and the warnings.
type Loaded = (Vec<(usize, CfgSettings)>, Vec<Remark>);

/// Returns each line of `text` as the module reads it, and its comment.
fn ascii_lines<'a>(file: &TextFile, text: &'a str) -> Result<Vec<(String, &'a str)>, Remark> {
    let line = |(number, line)| ascii_code(line).map_err(|cause| file.remark(number, cause));
    (1..).zip(text.lines()).map(line).collect()
}

#[derive(Serialize)]
struct ConvertedCfg {
    cfg: String,
}

impl Display for ConvertedCfg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cfg)
    }
}

fn convert(file: &TextFile) -> Result<Output> {
    let text = file.read(cfg::MAX_SIZE)?.text;
    let lines = ascii_lines(file, &text)?.into_iter();
    let cfg = String::from_iter(lines.map(|(code, comment)| code + comment + "\n"));
    cfg::parse(cfg.as_bytes(), &mut drop).map_err(|error| file.remark(error.line, error))?;
    let garbled = (1..)
        .zip(cfg.lines())
        .find(|(_, it)| it.contains(char::REPLACEMENT_CHARACTER));
    let cause = "comments that are not UTF-8 are garbled: --encoding keeps them";
    let warnings = Vec::from_iter(garbled.map(|(line, _)| file.remark(line, cause)));
    Ok(Output::new(&ConvertedCfg { cfg })?.with_warnings(warnings))
}

fn load(file: &TextFile) -> Result<Loaded> {
    let (Decoded { bytes, text }, mut warnings) = (file.read(cfg::MAX_SIZE)?, Vec::new());
    let code = Vec::from_iter(ascii_lines(file, &text)?.into_iter().map(|(code, _)| code));
    let mut warn = |warning: cfg::Warning| warnings.push(file.remark(warning.line, warning));
    let config = cfg::parse(code.join("\n").as_bytes(), &mut warn)
        .map_err(|error| file.remark(error.line, error))?;
    if let Err(error) = cfg::parse(&bytes, &mut drop) {
        warnings.push(file.remark(
            error.line,
            format_args!("the module would refuse this: {error}"),
        ));
    }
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

fn keys(settings: &CfgSettings) -> BTreeMap<&'static str, Option<u32>> {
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

fn number(line: Option<VendorPin>) -> Option<u32> {
    match line? {
        VendorPin::Number(number) => Some(number),
        VendorPin::Unused => None,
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

    fn place(
        &self,
        id: usize,
        settings: &CfgSettings,
        overlay: &mut OverlayBuilder,
    ) -> Result<Place> {
        let (Some(bus), Some(address)) = (settings.i2c_id, settings.i2c_addr) else {
            bail!("id {id} needs id_{id}_i2c_id and id_{id}_i2c_addr; or switch it off with path_{} = 0", id + 1);
        };
        let mut power = String::new();
        for (key, property, pin) in [
            ("rst_pin", "reset", settings.rst_pin),
            ("pwdn_pin", "powerdown", settings.pwdn_pin),
        ] {
            if let Some(pin) = number(pin) {
                let (bank, line) = self.locate(&format!("id_{id}_{key}"), pin)?;
                let gpio = overlay.refer(format!("gpio_{bank}"));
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

        Ok(Place {
            id,
            bus,
            address,
            clock: number(settings.mclk).unwrap_or(0),
            properties: power,
        })
    }

    fn sensor(&self) -> Result<Sensor> {
        match &self.sensor {
            Named::Described(file) => crate::sensor::node(&file.as_path().into(), self.lanes),
            Named::BuiltIn(sensor) => {
                let lanes = self.lanes.unwrap_or(sensor.lanes);
                ensure!(matches!(lanes, 2 | 4), "--lanes is 2 or 4");
                Ok(Sensor {
                    lanes,
                    ..sensor.clone()
                })
            }
        }
    }

    fn overlay(&self, sensor: &Sensor, ids: &[(usize, CfgSettings)]) -> Result<Overlay> {
        ensure!(!ids.is_empty(), "no id has settings");
        let mut overlay = OverlayBuilder::new(&self.labels);
        for (index, (id, settings)) in ids.iter().enumerate() {
            let place = self.place(*id, settings, &mut overlay)?;
            overlay.add(sensor, &place);
            for (other, earlier) in &ids[..index] {
                let place = |settings: &CfgSettings| (settings.i2c_id, settings.i2c_addr);
                ensure!(
                    place(earlier) != place(settings),
                    "ids {other} and {id} have one bus and address"
                );
            }
        }
        overlay.finish()
    }
}

pub fn run(command: &CfgCommand) -> Result<Output> {
    match command {
        CfgCommand::Convert(file) => convert(file),
        CfgCommand::Check(file) => {
            let (ids, warnings) = load(file)?;
            let ids = ids
                .iter()
                .map(|(id, settings)| (*id, keys(settings)))
                .collect();
            Ok(Output::new(&Listing { ids })?.with_warnings(warnings))
        }
        CfgCommand::ToDts(board) => {
            let sensor = board.sensor()?;
            let (ids, warnings) = load(&board.file)?;
            let overlay = board.overlay(&sensor, &ids);
            let overlay = overlay.map_err(|error| board.file.remark(0, error))?;
            Ok(Output::new(&overlay)?.with_warnings(warnings))
        }
    }
}
