// SPDX-License-Identifier: GPL-2.0

//! `senctl sensor`: raw sensors as descriptions. See `docs/descriptions.md`.

mod compile;
mod draft;
mod format;
mod helper;
mod install;
mod sizes;
mod stored;
mod summary;
pub(crate) mod verify;

use std::{
    fmt::{self, Display},
    fs,
    path::{Path, PathBuf},
};

use anyhow::{ensure, Context, Result};
use serde::Serialize;

use crate::{
    overlay::{self, Labels, OverlayBuilder, Place},
    portable::description::{self, CheckedFile},
    report::{self, Output, Remark, TextFile},
    save,
};
use compile::{load, Compiled};

#[derive(clap::Subcommand)]
pub enum SensorCommand {
    /// Print a draft of a description, from a vendor's file
    New(Box<draft::DraftArgs>),
    /// Name a description's errors, or show its modes and ranges
    Check(TextFile),
    /// Write a description's firmware file, and a device-tree overlay
    Build(Build),
    /// Print a description's sensor helper for libcamera
    Helper(TextFile),
    /// Measure a sensor on a still scene, and name each key of its description that is wrong
    Verify(verify::VerifyArgs),
}

#[derive(clap::Args)]
pub struct Build {
    #[command(flatten)]
    file: TextFile,
    /// The folder for NAME.sen and NAME.dtso
    #[arg(short, long, default_value = ".")]
    output: PathBuf,
    /// Put NAME.sen into /lib/firmware instead, and in force on the sensors that name it
    #[arg(long)]
    install: bool,
    /// The data lanes that the board has; by default those of the first mode
    #[arg(long)]
    lanes: Option<u8>,
    #[command(flatten)]
    labels: Labels,
    /// Replace an overlay that you may have edited, or another sensor's firmware file
    #[arg(long)]
    force: bool,
}

impl Compiled {
    /// Returns the node for the modes with `lanes`, at the clock of the first of them.
    fn node(&self, lanes: Option<u8>) -> Result<overlay::Sensor> {
        let mut modes = self.description().modes();
        let first = modes.find(|mode| lanes.is_none_or(|lanes| mode.lanes == u32::from(lanes)));
        let first = first.context("no mode has that many lanes")?;
        let mut links = vec![first.link_hz];
        for mode in modes.filter(|it| (it.lanes, it.clock_hz) == (first.lanes, first.clock_hz)) {
            if !links.contains(&mode.link_hz) {
                links.push(mode.link_hz);
            }
        }
        Ok(overlay::Sensor {
            compatible: "ctl-sen,described".into(),
            firmware: Some(format!("{}.sen", self.chip.name)),
            clock_hz: first.clock_hz,
            lanes: first.lanes as u8,
            links,
        })
    }
}

/// Returns the node of the sensor that `file` describes.
pub(crate) fn node(file: &TextFile, lanes: Option<u8>) -> Result<overlay::Sensor> {
    load(file)?.node(lanes)
}

/// Returns the node of the sensor that `file` describes, with its address and its first supply.
///
/// It is for the modes with the most lanes that a connector with `lanes` has.
pub(crate) fn widest_node(
    file: &TextFile,
    lanes: u8,
) -> Result<(overlay::Sensor, u16, Option<String>)> {
    let compiled = load(file)?;
    let node = (1..=lanes)
        .rev()
        .find_map(|it| compiled.node(Some(it)).ok());
    let node = node.with_context(|| format!("no mode fits on {lanes} lanes"))?;
    let description = compiled.description();
    let supply = compiled.chip.supplies.iter(description.file).next();
    Ok((node, compiled.address, supply.map(|it| it.to_string())))
}

#[derive(Serialize)]
struct Built {
    files: Vec<String>,
    /// Those that the base tree must have.
    labels: Vec<String>,
    /// Those that run the installed file.
    cameras: Vec<String>,
}

impl Display for Built {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.files.iter()).try_for_each(|file| writeln!(f, "wrote {file}"))?;
        (self.cameras.iter()).try_for_each(|camera| writeln!(f, "{camera} runs it"))
    }
}

/// Tells whether two descriptions have the same name, and their ID or a mode's size in common.
///
/// Either of those may be what the user has just corrected.
fn is_same_sensor(old: &CheckedFile, new: &CheckedFile) -> bool {
    let id = |it: &CheckedFile| it.chip.id.map(|id| Vec::from_iter(id.values.iter(it.file)));
    let shares_size = old
        .modes()
        .any(|old| new.modes().any(|new| new.size == old.size));
    old.chip.name.as_str() == new.chip.name.as_str() && (id(old) == id(new) || shares_size)
}

fn build(args: &Build) -> Result<Output> {
    let compiled = load(&args.file)?;
    let mut overlay = OverlayBuilder::new(&args.labels);
    let place = Place {
        id: 0,
        bus: 0,
        address: compiled.address,
        clock: 0,
        properties:
            "\t\t/* reset-gpios = <&gpio LINE 1>; if the board has that line, active low */\n"
                .into(),
    };
    overlay.add(&compiled.node(args.lanes)?, &place);
    let (overlay, name) = (overlay.finish()?, compiled.chip.name);

    let folder = if args.install {
        Path::new("/lib/firmware")
    } else {
        &args.output
    };
    for folder in [folder, &args.output] {
        fs::create_dir_all(folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
    }
    let (firmware, tree) = (
        folder.join(format!("{name}.sen")),
        args.output.join(format!("{name}.dtso")),
    );
    let old = report::read(&firmware, description::MAX_SIZE).unwrap_or_default();
    let old = CheckedFile::check(&old, &mut |_| ());
    ensure!(
        args.force || old.is_none_or(|old| is_same_sensor(&old, &compiled.description())),
        "{} is another sensor's: change the description's name, or use --force",
        firmware.display()
    );
    let mut reload = if args.install {
        install::Reload::prepare(&firmware)?
    } else {
        Default::default()
    };
    let mut files = vec![(firmware, &compiled.firmware[..])];
    let mut warnings = summary::warnings(&args.file.path, &compiled);
    match fs::read(&tree) {
        Ok(old) if old == overlay.dts.as_bytes() => (),
        Ok(_) if !args.force => warnings.push(Remark::new(
            &tree,
            0,
            "it differs from a new one, and is kept; --force replaces it",
        )),
        _ => files.push((tree, overlay.dts.as_bytes())),
    }
    save::all(&files, Some(&args.file.path))?;
    let cameras = reload.run()?;
    warnings.extend(
        reload
            .warnings
            .iter()
            .map(|it| Remark::new(&args.file.path, 0, it)),
    );
    Ok(Output::new(&Built {
        cameras,
        files: Vec::from_iter(files.iter().map(|(path, _)| path.display().to_string())),
        labels: overlay.labels,
    })?
    .with_warnings(warnings))
}

pub fn run(command: &SensorCommand) -> Result<Output> {
    match command {
        SensorCommand::New(args) => draft::run(args),
        SensorCommand::Check(file) => {
            let compiled = load(file)?;
            let output = Output::new(&summary::Summary::of(&compiled))?;
            Ok(output.with_warnings(summary::warnings(&file.path, &compiled)))
        }
        SensorCommand::Verify(args) => verify::run(args),
        SensorCommand::Build(args) => build(args),
        SensorCommand::Helper(file) => Output::new(&helper::Helper::of(&load(file)?)?),
    }
}
