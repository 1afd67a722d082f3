// SPDX-License-Identifier: GPL-2.0

//! `senctl script import`: the sensor's rows as firmware, and the rest as a device tree.

mod overlay;

use std::{
    collections::BTreeSet,
    fmt::{self, Display},
    fs,
    path::PathBuf,
};

use crate::pixels::Size;
use anyhow::{bail, ensure, Context, Result};
use serde::Serialize;

use super::{
    device, spell,
    state::{Chip, Row, State},
    Input,
};
use crate::{
    portable::script::{Step, Write},
    report::{self, number, Output, Remark},
};

/// Registers that are 0 in standby: that of MIPI CCS and OmniVision, and the ISX031's.
const STREAM_REGISTERS: [u16; 2] = [0x0100, 0x8a01];

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The size of the camera's frames
    #[arg(long, value_name = "WxH")]
    size: Size,
    /// What the four new files are called
    #[arg(long, default_value = "camera", value_parser = name)]
    name: String,
    /// The folder for them
    #[arg(short, long, default_value = ".")]
    output: PathBuf,
    /// The MEDIA_BUS_FMT code, unless the script routes YUV422 or RGB888
    #[arg(long, value_parser = number::<u16>)]
    bus_code: Option<u16>,
    /// Frames a second, unless the script generates frame sync
    #[arg(long)]
    fps: Option<f64>,
    /// The sensor's link frequency in Hz, instead of an estimate
    #[arg(long)]
    link_frequency: Option<u32>,
    /// The sensor's 8-bit address, if the script writes to several
    #[arg(long, value_name = "ADDRESS", value_parser = device)]
    sensor: Option<u8>,
    /// The register that is 0 in standby, if it is neither 0x0100 nor 0x8a01
    #[arg(long, value_name = "REGISTER", value_parser = number::<u16>)]
    stream_register: Option<u16>,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

fn name(text: &str) -> Result<String> {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
    ensure!(
        !text.is_empty() && text.chars().all(plain),
        "use letters, digits, - and _"
    );
    Ok(text.into())
}

#[derive(Serialize)]
struct Imported {
    files: Vec<PathBuf>,
}

impl Display for Imported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.files
            .iter()
            .try_for_each(|file| writeln!(f, "wrote {}", file.display()))
    }
}

fn as_write(step: &Step) -> Option<Write> {
    match step {
        Step::Write(write) => Some(*write),
        Step::Delay { .. } => None,
    }
}

/// Returns the address of the sensor, and its writes with the delays that follow them.
///
/// Of cameras that are set up in turn, the first stands for all.
fn sensor_rows(state: &State, wanted: Option<u8>) -> Result<(u8, Vec<Step>)> {
    let device = |row: &Row| {
        as_write(&row.step)
            .filter(|_| row.chip == Some(Chip::Sensor))
            .map(|write| write.device)
    };
    let sensors: BTreeSet<_> = state.rows.iter().filter_map(device).collect();
    let address = match Vec::from_iter(
        sensors
            .into_iter()
            .filter(|&sensor| wanted.is_none_or(|wanted| wanted == sensor)),
    )[..]
    {
        [] => bail!("no row goes to the sensor"),
        [address] => address,
        ref several => {
            let several = Vec::from_iter(
                several
                    .iter()
                    .map(|address| format!("{:#04x}", address << 1)),
            );
            bail!(
                "choose the sensor with --sensor, from {}",
                several.join(", ")
            )
        }
    };

    let (mut steps, mut link, mut ours) = (Vec::new(), None, false);
    for row in &state.rows {
        if row.chip.is_some() {
            let lowest = row.links & row.links.wrapping_neg();
            ours = device(row) == Some(address)
                && lowest != 0
                && row.links & *link.get_or_insert(lowest) != 0;
        }
        steps.extend(ours.then_some(row.step));
    }
    Ok((address, steps))
}

/// Splits the rows at the last write that starts the output, and makes one that stops it.
fn split(mut steps: Vec<Step>, register: Option<u16>) -> Result<[Vec<Step>; 3]> {
    let starts = |write: &Write| {
        write.value != 0
            && register.map_or(STREAM_REGISTERS.contains(&write.register), |given| {
                given == write.register
            })
    };
    let mut writes = steps
        .iter()
        .enumerate()
        .filter_map(|(index, step)| Some((index, as_write(step)?)));
    let (index, write) = writes
        .rfind(|(_, write)| starts(write))
        .context("no row is known to start the sensor: name its register with --stream-register")?;

    let start = steps.split_off(index);
    let wait = start.get(1).filter(|step| as_write(step).is_none());
    let stop: Vec<_> = [Step::Write(Write { value: 0, ..write })]
        .iter()
        .chain(wait)
        .copied()
        .collect();
    Ok([
        if steps.is_empty() {
            stop.clone()
        } else {
            steps
        },
        start,
        stop,
    ])
}

fn files(args: &Args, state: &State) -> Result<Vec<(PathBuf, String)>> {
    let (address, steps) = sensor_rows(state, args.sensor)?;
    let mut files = Vec::new();
    for (part, steps) in ["setup", "start", "stop"]
        .iter()
        .zip(split(steps, args.stream_register)?)
    {
        let rows = Vec::from_iter(steps.into_iter().map(|step| spell(step) + "\n"));
        files.push((
            args.output.join(format!("{}-{part}.txt", args.name)),
            rows.concat(),
        ));
    }
    files.push((
        args.output.join(format!("{}.dtso", args.name)),
        overlay::write(args, state, address)?,
    ));
    Ok(files)
}

pub fn run(args: &Args) -> Result<Output> {
    let state = State::read(&args.input)?;
    let files = files(args, &state).map_err(|error| Remark::new(&args.input.file, 0, error))?;
    if let Some((path, _)) = files.iter().find(|(path, _)| path.exists() && !args.force) {
        bail!("{} exists: use --force to replace it", path.display());
    }
    fs::create_dir_all(&args.output)
        .with_context(|| format!("cannot create {}", args.output.display()))?;
    files
        .iter()
        .try_for_each(|(path, text)| report::write(path, text))?;
    Output::new(&Imported {
        files: files.into_iter().map(|(path, _)| path).collect(),
    })
}
