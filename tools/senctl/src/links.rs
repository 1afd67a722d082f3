// SPDX-License-Identifier: GPL-2.0

//! `senctl links`: the state and the error counts of each GMSL2 link, once or live.

use std::{
    fmt::{self, Display},
    fs::File,
    io::{self, IsTerminal},
    thread::sleep,
    time::Duration,
};

use anyhow::{ensure, Context, Result};
use serde::Serialize;

use crate::{
    report::{self, Output},
    target::{
        devices::{self, Device, Kind},
        status::{Channel, Status, COMMAND},
    },
};

#[derive(clap::Args)]
pub struct LinksArgs {
    /// Look this many times; by default until interrupted on a terminal, and else once
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
    /// Milliseconds between two looks
    #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(u64).range(10..))]
    interval: u64,
}

#[derive(Serialize)]
struct LinkStatus {
    deserializer: String,
    link: char,
    /// The first stage that does not work.
    fails_at: Option<String>,
    video: bool,
    gbps: u32,
    decode_errors: u32,
    idle_errors: u32,
    overflows: u32,
    pipe_errors: u32,
    pipe_resets: u32,
    restarts: u32,
    line_fault: u32,
    /// The name of that state.
    line: &'static str,
    /// The camera's frame starts and their rate, if it has a source of them.
    frames: Option<u32>,
    fps: Option<f64>,
    /// How often the camera was set up again, or restarted by its own driver.
    recoveries: Option<u32>,
}

/// The states of a line fault monitor, as drivers of the smaller deserializers name them.
const LINE_STATES: [&str; 5] = [
    "short-to-battery",
    "short-to-ground",
    "normal",
    "open",
    "lines-shorted",
];

impl LinkStatus {
    fn read(deserializer: &str, status: &Status, camera: Option<Status>) -> Option<Self> {
        let running = camera
            .as_ref()
            .filter(|it| it.is("state.output", "RUNNING"));
        let interval = running
            .and_then(|it| it.value::<f64>("vd.interval_us"))
            .filter(|&it| it > 0.0);
        Some(Self {
            deserializer: deserializer.into(),
            link: status.value("link")?,
            fails_at: status.value("fails_at").filter(|stage| stage != "-"),
            video: status.is("video", "on"),
            gbps: status.value("gbps")?,
            decode_errors: status.value("decode_err")?,
            idle_errors: status.value("idle_err")?,
            overflows: status.value("overflows")?,
            pipe_errors: status.value("pipe_err")?,
            pipe_resets: status.value("pipe_resets")?,
            restarts: status.value("restarts")?,
            line_fault: status.value("line_fault")?,
            line: LINE_STATES
                .get(status.value::<usize>("line_fault")?)
                .unwrap_or(&"unknown"),
            frames: camera.as_ref().and_then(Status::frame_starts),
            fps: interval.map(|it| (1e8 / it).round() / 100.0),
            recoveries: camera.as_ref().map(Status::recoveries),
        })
    }
}

#[derive(Serialize)]
struct Look {
    links: Vec<LinkStatus>,
}

impl Display for Look {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "device   link  state           Gb/s   decode     idle overflow     pipe   resets restarts     line   frames      fps recovered  line state")?;
        for it in &self.links {
            let state = match (&it.fails_at, it.video) {
                (Some(stage), _) => format!("no {stage}"),
                (None, true) => "streaming".into(),
                (None, false) => "idle".into(),
            };
            write!(
                f,
                "{:8} {:5} {state:15} {:4}",
                it.deserializer, it.link, it.gbps
            )?;
            let counts = [
                it.decode_errors,
                it.idle_errors,
                it.overflows,
                it.pipe_errors,
                it.pipe_resets,
                it.restarts,
                it.line_fault,
            ];
            counts
                .iter()
                .try_for_each(|count| write!(f, " {count:8}"))?;
            let shown = |value: Option<String>| value.unwrap_or("-".into());
            let [frames, recoveries] =
                [it.frames, it.recoveries].map(|it| shown(it.map(|it| it.to_string())));
            let fps = shown(it.fps.map(|it| format!("{it:.2}")));
            writeln!(f, " {frames:>8} {fps:>8} {recoveries:>9}  {}", it.line)?;
        }
        Ok(())
    }
}

fn look() -> Result<Look> {
    File::open(COMMAND).context("ctl_sen is not loaded, or this is not root")?;
    let mut links = Vec::new();
    let all = devices::all();
    for device in all.iter().filter(|it| it.kind == Kind::Deserializer) {
        let client = device.name();
        let Some(channel) = Channel::of(&client) else {
            continue;
        };
        let status = channel
            .status()
            .with_context(|| format!("{client} does not answer"))?;
        let camera = |link| {
            let is_there = |it: &&Device| {
                it.upstream
                    .as_ref()
                    .is_some_and(|(hub, at)| *at == link && hub.name() == client)
            };
            all.iter().filter(is_there).find_map(Device::status)
        };
        links.extend(
            (0..4).filter_map(|link| LinkStatus::read(&client, &status.link(link), camera(link))),
        );
    }
    ensure!(
        !links.is_empty(),
        "no deserializer with cameras is bound: try senctl doctor"
    );
    Ok(Look { links })
}

/// Prints each look but the last, which is the result.
pub fn run(args: &LinksArgs, json: bool) -> Result<Output> {
    let is_live = io::stdout().is_terminal() && !json;
    let mut left = args.count.or((!is_live).then_some(1));
    loop {
        let look = look()?;
        left = left.map(|left| left - 1);
        let text = if json {
            format!("{:#}\n", serde_json::to_value(&look)?)
        } else {
            look.to_string()
        };
        if left == Some(0) || !report::print(&text)? {
            let mut output = Output::new(&look)?;
            output.faulty = look.links.iter().any(|link| link.fails_at.is_some());
            return Ok(output);
        }
        sleep(Duration::from_millis(args.interval));
        if is_live {
            // The next look takes this one's place.
            report::print(&format!("\x1b[{}F\x1b[J", text.lines().count()))?;
        }
    }
}
