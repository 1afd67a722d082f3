// SPDX-License-Identifier: GPL-2.0

//! `frames delay`: how many frames a request at a random moment takes to show.

use std::{path::Path, thread, time::Duration};

use anyhow::{ensure, Result};

use crate::{
    camera::{self, Camera},
    clock::Clock,
    setting::Setting,
};

/// No request takes more frames than this.
const MOST_FRAMES: u32 = 6;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    camera: camera::Options,
    /// First setting, as for `steps`
    #[arg(long)]
    a: String,
    /// Second setting, of another brightness
    #[arg(long)]
    b: String,
    /// Number of changes
    #[arg(long, default_value_t = 300)]
    steps: u32,
}

/// Prints the mean number of frame starts from a request up to the first frame that has its level.
pub fn run(args: &Args) -> Result<()> {
    let setting = |text| Setting::controls(Path::new("/dev/v4l-subdev0"), text, false);
    let (a, b) = (setting(&args.a)?, setting(&args.b)?);
    a.apply()?;
    let (mut camera, mut random) = (Camera::start(&args.camera)?, fastrand::Rng::with_seed(1));
    let (first, mut last) = (camera.shoot()?, camera.shoot()?);
    let (period, mut total) = (last.time - first.time, 0);
    for setting in [&b, &a].into_iter().cycle().take(args.steps as usize) {
        // A frame arrives at a fixed moment, so the pause spans a whole period.
        thread::sleep(period.mul_f64(random.f64()));
        let asked: Duration = Clock::MONOTONIC.now();
        setting.apply()?;
        let (old, mut starts) = (last.verdict.level, 0);
        while (last.verdict.level / old - 1.0).abs() < 0.05 {
            let shot = camera.shoot()?;
            ensure!(shot.sequence == last.sequence + 1, "a frame was lost");
            starts += u32::from(shot.time > asked);
            ensure!(starts <= MOST_FRAMES, "a request did not show");
            last = shot;
        }
        total += starts;
    }
    println!("{:.3}", f64::from(total) / f64::from(args.steps));
    Ok(())
}
