// SPDX-License-Identifier: GPL-2.0

//! `frames start`: the time from stream-on to the start of the first frame.

use std::{panic, path::PathBuf, process::Command, thread, time::Duration};

use anyhow::{ensure, Result};
use senctl::v4l2::Stream;

use crate::clock::Clock;

#[derive(clap::Args)]
pub struct Args {
    /// A shell command to run once the buffers exist
    #[arg(long)]
    before: Option<String>,
    /// Capture nodes. Each is started by a thread of its own
    #[arg(required = true)]
    devices: Vec<PathBuf>,
}

fn first_frame(stream: &mut Stream) -> Result<Duration> {
    stream.on()?;
    stream.next(5000, |frame| Ok(frame.time))
}

pub fn run(args: &Args) -> Result<()> {
    let streams = args.devices.iter().map(|path| Stream::prepare(path, 1));
    let mut streams = streams.collect::<Result<Vec<_>>>()?;
    if let Some(line) = &args.before {
        let status = Command::new("sh").args(["-c", line]).status()?;
        ensure!(status.success(), "{line:?} failed");
    }

    let asked = Clock::MONOTONIC.now();
    let last = thread::scope(|scope| {
        let spawn = |stream| scope.spawn(move || first_frame(stream));
        let threads: Vec<_> = streams.iter_mut().map(spawn).collect();
        threads.into_iter().try_fold(asked, |last, thread| {
            let time = thread.join().unwrap_or_else(|e| panic::resume_unwind(e));
            time.map(|time| time.max(last))
        })
    })?;
    let (took, last) = ((last - asked).as_micros(), last.as_micros());
    println!("took_us={took} time_us={last}");
    Ok(())
}
