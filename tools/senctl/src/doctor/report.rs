// SPDX-License-Identifier: GPL-2.0

//! `senctl doctor --report`: one file with all that a maintainer would ask about a board.

mod graph;
mod log;
mod tree;

use std::{
    collections::HashSet,
    ffi::c_char,
    fs, io, mem,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};

use super::finding::Findings;
use crate::{
    sensor::verify,
    target::{
        devices::{entries, file_name, Device, Kind, TREE},
        status,
    },
};
use tree::Nodes;

/// The first line. The number rises when a part is renamed or dropped.
const FORMAT: &str = "ctl_sen report, format 1";

const PARAMETERS: &str = "/sys/module/ctl_sen/parameters";
const DEFERRED: &str = "/sys/kernel/debug/devices_deferred";
const AWAITED: &str = "/sys/kernel/debug/v4l2-async/pending_async_subdevices";

fn read(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    let bytes = fs::read(path).with_context(|| path.display().to_string())?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

/// Returns whole lines of plain text: those that were read, or else why there are none.
fn shown(text: Result<String>) -> String {
    let text = text.unwrap_or_else(|error| format!("(cannot be read: {error:#})"));
    let text = text.trim_end_matches(['\0', '\n']);
    match text.replace(|c: char| c.is_control() && !"\n\t".contains(c), " ") {
        text if text.trim().is_empty() => "(none)\n".into(),
        text => text + "\n",
    }
}

/// Returns what `uname -srvm` prints. The host's name is private.
fn uname() -> Result<String> {
    // SAFETY: Zeroes are a valid `utsname`, and the call writes nothing else.
    let (status, names) = unsafe {
        let mut names: libc::utsname = mem::zeroed();
        (libc::uname(&mut names), names)
    };
    if status != 0 {
        return Err(io::Error::last_os_error().into());
    }
    let text = |name: &[c_char]| {
        let bytes = name.iter().map(|letter| letter.to_ne_bytes()[0]);
        String::from_utf8_lossy(&Vec::from_iter(bytes.take_while(|&byte| byte != 0))).into_owned()
    };
    let parts = [names.sysname, names.release, names.version, names.machine];
    Ok(parts.map(|name| text(&name)).join(" "))
}

fn board() -> String {
    let line = |name| format!("{name}: {}", shown(read(Path::new(TREE).join(name))));
    ["model", "compatible"].map(line).concat()
}

fn parameters() -> Result<String> {
    fs::read_dir(PARAMETERS).context(PARAMETERS)?;
    let line = |path: &PathBuf| format!("{}: {}", file_name(path), shown(read(path)));
    Ok(entries(PARAMETERS).iter().map(line).collect())
}

fn channels() -> Result<String> {
    fs::read_dir(status::FOLDER).context(status::FOLDER)?;
    let file = |path: &PathBuf| format!("{}:\n{}", file_name(path), shown(read(path)));
    Ok(entries(status::FOLDER).iter().map(file).collect())
}

/// Measures the first raw sensor of each kind that works and is idle.
fn measurements(findings: &Findings, cameras: &[Device]) -> String {
    let mut kinds = HashSet::new();
    let working = cameras
        .iter()
        .zip(&findings.cameras)
        .filter(|it| it.1.works.is_some())
        .map(|it| it.0);
    let is_raw = |it: &&Device| {
        it.kind == Kind::Sensor
            && it
                .status()
                .is_some_and(|it| !it.is("mode_basic.data_fmt", "YUV"))
    };
    let chosen = working
        .filter(is_raw)
        .filter(|it| !it.is_busy() && kinds.insert((it.compatible.clone(), it.description())));
    chosen.map(|it| shown(verify::report(it))).collect()
}

pub fn text(findings: &Findings, cameras: &[Device]) -> String {
    let nodes = Nodes::find();
    let parts = [
        ("senctl", Ok(env!("CARGO_PKG_VERSION").into())),
        ("uname", uname()),
        ("board", Ok(board())),
        ("module parameters", parameters()),
        ("findings", Ok(findings.to_string())),
        ("drivers", read("/proc/ctl_sen/drivers")),
        ("failures", read("/proc/ctl_sen/failures")),
        ("channels", channels()),
        ("kernel log", log::lines_about(&nodes.names())),
        ("media graph", graph::all()),
        ("devices", nodes.drivers()),
        ("deferred devices", read(DEFERRED)),
        ("awaited subdevices", read(AWAITED)),
        ("device tree", nodes.source()),
        ("measurements", Ok(measurements(findings, cameras))),
    ];
    let parts = parts.map(|(title, text)| format!("\n==== {title} ====\n{}", shown(text)));
    format!("{FORMAT}\n{}", parts.concat())
}
