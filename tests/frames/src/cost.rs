// SPDX-License-Identifier: GPL-2.0

//! `frames cost`: the CPU time of updates to a sensor that is streaming already.

use std::{path::PathBuf, thread, time::Duration};

use anyhow::Result;

use crate::{clock::Clock, setting::Setting};

#[derive(clap::Args)]
pub struct Args {
    /// The sensor's node
    #[arg(long, default_value = "/dev/v4l-subdev0")]
    subdev: PathBuf,
    /// First setting, as for `steps`
    #[arg(long)]
    a: String,
    /// Second setting
    #[arg(long)]
    b: String,
    /// Number of changes
    #[arg(long)]
    steps: u32,
    /// Time between two of them
    #[arg(long)]
    gap_ns: u64,
    /// A past moment of CLOCK_MONOTONIC that they are in step with
    #[arg(long, default_value_t = 0)]
    from_ns: u64,
    /// Each change is delayed by a seeded random time of up to this
    #[arg(long, default_value_t = 0)]
    spread_ns: u64,
    /// A kernel thread whose time counts too
    #[arg(long, value_name = "PID")]
    helper: Option<i32>,
}

pub fn run(args: &Args) -> Result<()> {
    let setting = |list| Setting::controls(&args.subdev, list, false);
    let settings = [setting(&args.a)?, setting(&args.b)?];
    let helper = args.helper.map(Clock::of_process).transpose()?;
    let helper_time = || helper.map(Clock::now).unwrap_or_default();

    let mut random = fastrand::Rng::with_seed(1);
    let mut wait_for_step = || {
        let since = Clock::MONOTONIC.now().as_nanos() as u64 - args.from_ns;
        let wait = args.gap_ns - since % args.gap_ns + random.u64(0..=args.spread_ns);
        thread::sleep(Duration::from_nanos(wait));
    };

    let (before, mut calls) = (helper_time(), Duration::ZERO);
    for setting in settings.iter().cycle().take(args.steps as usize) {
        wait_for_step();
        let (reading, ()) = Clock::THREAD.time(|| ());
        let (took, result) = Clock::THREAD.time(|| setting.apply());
        result?;
        calls += took.saturating_sub(reading);
    }
    wait_for_step();
    let (calls, helper) = (calls.as_nanos(), (helper_time() - before).as_nanos());
    println!("calls_ns={calls} helper_ns={helper}");
    Ok(())
}
