// SPDX-License-Identifier: GPL-2.0

//! `senctl script import`: the sensor's rows as firmware, and the rest as a device tree.

mod cameras;
mod overlay;
mod parts;

use std::{
    fmt::{self, Display},
    fs,
    path::PathBuf,
};

use crate::pixels::Size;
use anyhow::{bail, ensure, Context, Result};
use serde::Serialize;

use super::{output, spelling, state::State, Facts, Input};
use crate::report::{self, number, Output, Remark};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The size of the camera's frames, unless the file states it
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// The sensor's data lanes, unless the file states them; otherwise 4
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..=4))]
    lanes: Option<u8>,
    /// What the new files are called
    #[arg(long, default_value = "camera", value_parser = name)]
    name: String,
    /// The folder for them
    #[arg(short, long, default_value = ".")]
    output: PathBuf,
    /// The MEDIA_BUS_FMT code, unless the script routes YUV422 or RGB888
    #[arg(long, value_parser = number::<u16>)]
    bus_code: Option<u16>,
    /// Frames a second, unless the file states them or generates frame sync
    #[arg(long)]
    fps: Option<f64>,
    /// The sensor's link frequency in Hz, instead of an estimate
    #[arg(long)]
    link_frequency: Option<u32>,
    /// The register that starts the stream, if it is neither 0x0100 nor 0x8a01
    #[arg(long, value_name = "REGISTER", value_parser = number::<u16>)]
    stream_register: Option<u16>,
    /// Its value in standby, if the script does not show it
    #[arg(long, value_name = "VALUE", value_parser = number::<u16>)]
    stop_value: Option<u16>,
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

fn files(
    args: &Args,
    state: &State,
    facts: Facts,
    notes: &mut Vec<String>,
) -> Result<Vec<(PathBuf, String)>> {
    let cameras = cameras::find(args, state, notes)?;
    let mut files = Vec::new();
    for camera in cameras.iter().filter(|camera| camera.is_original) {
        let parts = parts::split(camera.steps.clone(), args, notes)?;
        for (part, steps) in ["setup", "start", "stop"].iter().zip(parts) {
            let rows = steps.into_iter().map(|step| (step, String::new()));
            let path = args.output.join(format!("{}-{part}.txt", camera.name));
            files.push((path, spelling::file("", rows)?));
        }
    }
    files.push((
        args.output.join(format!("{}.dtso", args.name)),
        overlay::write(args, state, facts, &cameras, notes)?,
    ));
    Ok(files)
}

pub fn run(args: &Args) -> Result<Output> {
    let (source, mut notes) = (&args.input.source, Vec::new());
    let mut loaded = source.load()?;
    let state = State::play(&loaded.rows, &args.input);
    let files = files(args, &state, loaded.facts, &mut notes);
    let files = files.map_err(|error| Remark::new(&source.file, 0, error))?;
    notes.dedup();
    (loaded.warnings).extend(notes.iter().map(|note| Remark::new(&source.file, 0, note)));
    if let Some((path, _)) = files.iter().find(|(path, _)| path.exists() && !args.force) {
        bail!("{} exists: use --force to replace it", path.display());
    }
    fs::create_dir_all(&args.output)
        .with_context(|| format!("cannot create {}", args.output.display()))?;
    files
        .iter()
        .try_for_each(|(path, text)| report::write(path, text))?;
    let files = files.into_iter().map(|(path, _)| path).collect();
    output(&Imported { files }, loaded.warnings)
}
