// SPDX-License-Identifier: GPL-2.0

//! `frames cost`: the CPU time of updates to a sensor that is streaming already.

use std::{path::Path, thread, time::Duration};

use anyhow::Result;

use crate::{clock::Clock, setting::Setting};

#[derive(clap::Args)]
pub struct Args {
    /// First setting, as for `steps`
    #[arg(long)]
    a: String,
    /// Second setting
    #[arg(long)]
    b: String,
    /// Number of changes
    #[arg(long)]
    steps: u32,
    /// Time between two of them. One that is no multiple of the frame's meets every phase
    #[arg(long)]
    gap_us: u64,
    /// A kernel thread whose time counts too
    #[arg(long, value_name = "PID")]
    helper: Option<i32>,
}

pub fn run(args: &Args) -> Result<()> {
    let setting = |list| Setting::controls(Path::new("/dev/v4l-subdev0"), list, false);
    let settings = [setting(&args.a)?, setting(&args.b)?];
    let helper = args.helper.map(Clock::of_process).transpose()?;
    let helper_time = || helper.map(Clock::now).unwrap_or_default();

    let (before, mut calls) = (helper_time(), Duration::ZERO);
    for setting in settings.iter().cycle().take(args.steps as usize) {
        let (reading, ()) = Clock::THREAD.time(|| ());
        let (took, result) = Clock::THREAD.time(|| setting.apply());
        result?;
        calls += took.saturating_sub(reading);
        thread::sleep(Duration::from_micros(args.gap_us));
    }
    let (calls, helper) = (calls.as_nanos(), (helper_time() - before).as_nanos());
    println!("calls_ns={calls} helper_ns={helper}");
    Ok(())
}
