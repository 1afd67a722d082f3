// SPDX-License-Identifier: GPL-2.0

//! `senctl timeline`: what became of each change of exposure and gain, from the tracepoints.

mod events;
mod svg;

use std::{
    collections::BTreeMap,
    fmt::{self, Display},
    fs,
    path::{Path, PathBuf},
    process,
    thread::sleep,
    time::{Duration, Instant},
};

use anyhow::{ensure, Context, Result};
use serde::Serialize;

use crate::{
    interrupt,
    report::{self, Output, Remark},
    save,
};
use events::TracedCamera;

const MAX_TRACE: usize = 64 << 20;
/// How often a recording looks for Ctrl-C.
const SIGNAL_POLL: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
pub struct TimelineArgs {
    /// The SVG file to write
    #[arg(short, long, default_value = "timeline.svg")]
    output: PathBuf,
    /// How long to record
    #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..=60_000))]
    ms: u64,
    /// Read a saved copy of tracefs's `trace` instead
    #[arg(long, value_name = "FILE", conflicts_with = "ms")]
    from: Option<PathBuf>,
}

#[derive(Serialize)]
struct Timeline {
    cameras: BTreeMap<String, TracedCamera>,
    file: String,
}

impl Display for Timeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, camera) in &self.cameras {
            let (frames, changes) = (camera.frames.len(), camera.requests.len());
            let split = camera
                .requests
                .iter()
                .filter(|request| request.is_split())
                .count();
            writeln!(f, "{name}: {frames} frames, {changes} changes, {split} with exposure and gain due apart")?;
        }
        writeln!(f, "wrote {}", self.file)
    }
}

/// Records in a trace buffer of its own, so that nobody else's is disturbed.
fn record(ms: u64) -> Result<String> {
    let places = ["/sys/kernel/tracing", "/sys/kernel/debug/tracing"].map(Path::new);
    let tracefs = places
        .into_iter()
        .find(|place| place.join("events/ctl_sen").exists());
    let tracefs = tracefs.context("no ctl_sen tracepoints: it takes root, the module, CONFIG_EVENT_TRACING, and tracefs on /sys/kernel/tracing")?;
    let instance = tracefs.join(format!("instances/senctl-{}", process::id()));
    interrupt::defer()?;
    fs::create_dir(&instance).context("cannot create a trace buffer")?;

    let set = |file: &str, value| {
        fs::write(instance.join(file), value)
            .with_context(|| format!("cannot set the trace buffer's {file}"))
    };
    let switch = |value| set("events/ctl_sen/enable", value);
    let trace = set("trace_clock", "mono").and_then(|()| {
        switch("1")?;
        let end = Instant::now() + Duration::from_millis(ms);
        while let Some(left) = end.checked_duration_since(Instant::now()) {
            sleep(left.min(SIGNAL_POLL));
            interrupt::check()?;
        }
        switch("0")?;
        Ok(fs::read_to_string(instance.join("trace"))?)
    });
    fs::remove_dir(&instance).context("cannot remove the trace buffer")?;
    trace
}

pub fn run(args: &TimelineArgs) -> Result<Output> {
    let (source, trace) = match &args.from {
        Some(file) => (file.as_path(), report::read(file, MAX_TRACE)?),
        None => (Path::new("trace"), record(args.ms)?.into()),
    };
    ensure!(
        trace.len() <= MAX_TRACE,
        Remark::new(source, 0, "it is larger than 64 MiB")
    );
    let cameras = events::read(&vendor_files::decode(&trace, vendor_files::UTF_8))
        .map_err(|(line, cause)| Remark::new(source, line, cause))?;
    ensure!(
        !cameras.is_empty(),
        Remark::new(
            source,
            0,
            "no ctl_sen event: a sensor has to stream, and to have a VD source or be adjusted"
        )
    );
    save::all(
        &[(&args.output, svg::draw(&cameras)?)],
        args.from.as_deref(),
    )?;
    Output::new(&Timeline {
        cameras,
        file: args.output.display().to_string(),
    })
}
