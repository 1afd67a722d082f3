// SPDX-License-Identifier: GPL-2.0

//! `senctl script import`: the sensor's rows as firmware, and the rest as a device tree.

mod args;
mod cameras;
mod omissions;
mod overlay;
mod parts;

use std::{
    fmt::{self, Display},
    fs,
    path::PathBuf,
};

use anyhow::{bail, Context, Result};
use serde::Serialize;

use vendor_files::Facts;

use super::{output::output, spelling, state::State};
use crate::{
    report::{Output, Remark},
    save,
};
pub use args::ImportArgs;

#[derive(Serialize)]
struct Imported {
    files: Vec<String>,
}

impl Display for Imported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.files
            .iter()
            .try_for_each(|file| writeln!(f, "wrote {file}"))
    }
}

fn files(
    args: &ImportArgs,
    state: &State,
    facts: Facts,
    notes: &mut Vec<String>,
) -> Result<Vec<(PathBuf, String)>> {
    let cameras = cameras::find(args, state, notes)?;
    notes.extend(omissions::find(state, &cameras));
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

pub fn run(args: &ImportArgs) -> Result<Output> {
    let (source, mut notes) = (&args.input.source, Vec::new());
    let mut loaded = source.load()?;
    let state = State::play(&loaded.rows, &args.input);
    let files = files(args, &state, loaded.facts, &mut notes);
    let files = files.map_err(|error| Remark::new(&source.file.path, 0, error))?;
    notes.dedup();
    (loaded.warnings).extend(
        notes
            .iter()
            .map(|note| Remark::new(&source.file.path, 0, note)),
    );
    if let Some((path, _)) = files.iter().find(|(path, _)| path.exists() && !args.force) {
        bail!("{} exists: use --force to replace it", path.display());
    }
    fs::create_dir_all(&args.output)
        .with_context(|| format!("cannot create {}", args.output.display()))?;
    save::all(&files, Some(&source.file.path))?;
    let files = Vec::from_iter(files.iter().map(|(path, _)| path.display().to_string()));
    output(&Imported { files }, loaded.warnings)
}
