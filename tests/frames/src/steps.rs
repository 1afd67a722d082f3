// SPDX-License-Identifier: GPL-2.0

//! `frames steps`: does any frame show half of a change?
//!
//! The two settings give the same brightness, such as by trading exposure for gain. A frame that
//! differs was therefore taken with a part of each.

use std::{
    fmt, panic,
    path::PathBuf,
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use anyhow::{bail, ensure, Result};

use crate::{
    camera::{self, Camera, Shot},
    setting::Setting,
};

/// More frames than any setting needs to reach the picture.
const LATENCY_FRAMES: usize = 6;
/// The picture must hold still within this many frames.
const SETTLING_LIMIT: usize = 60;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Via {
    /// Settings are controls of the subdevice
    V4l2,
    /// Settings are lines for /proc/ctl_sen/cmd
    Proc,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    camera: camera::Options,
    /// The sensor's node
    #[arg(long, default_value = "/dev/v4l-subdev0")]
    subdev: PathBuf,
    /// First setting: ID=VALUE,... with ID a number, exposure, analogue_gain, digital_gain or vblank
    #[arg(long)]
    a: String,
    /// Second setting, of the same brightness
    #[arg(long)]
    b: String,
    /// How settings reach the sensor
    #[arg(long, value_enum, default_value_t = Via::V4l2)]
    via: Via,
    /// Give each control an ioctl of its own
    #[arg(long)]
    one_by_one: bool,
    /// Number of changes
    #[arg(long, default_value_t = 1000)]
    steps: u32,
    /// Seed for the moments of the changes
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Largest change of level that is not wrong
    #[arg(long, value_name = "PERCENT", default_value_t = 5.0)]
    tolerance: f32,
    /// Longest time between two changes
    #[arg(long, default_value_t = 100_000)]
    max_gap_us: u32,
}

impl Args {
    fn setting(&self, text: &str) -> Result<Setting> {
        match self.via {
            Via::V4l2 => Setting::controls(&self.subdev, text, self.one_by_one),
            Via::Proc if self.one_by_one => bail!("--one-by-one needs --via v4l2"),
            Via::Proc => Ok(Setting::command(text)),
        }
    }
}

/// Wrong frames are a result, not a failure: some tests expect them.
pub fn run(args: &Args) -> Result<()> {
    ensure!(args.tolerance >= 0.0, "the tolerance must be 0 or more");
    let (a, b) = (args.setting(&args.a)?, args.setting(&args.b)?);
    a.apply()?;
    let mut camera = Camera::start(&args.camera)?;
    let mut tally = Tally::new(&settle(|| camera.shoot())?, args.tolerance);

    let slowest = thread::scope(|scope| {
        // Leaving early drops the sender, which stops the other thread.
        let (_sender, stop) = mpsc::channel();
        let stepper = scope.spawn(move || step(args, [&b, &a], &stop));
        while !stepper.is_finished() {
            tally.add(&camera.shoot()?);
        }
        stepper.join().unwrap_or_else(|e| panic::resume_unwind(e))
    })?;
    for _ in 0..LATENCY_FRAMES {
        tally.add(&camera.shoot()?);
    }

    let slowest_us = slowest.as_micros();
    println!("steps={} {tally} slowest_us={slowest_us}", args.steps);
    Ok(())
}

/// Returns a frame once the level has stopped changing.
fn settle(mut shoot: impl FnMut() -> Result<Shot>) -> Result<Shot> {
    let mut reference = shoot()?;
    let mut alike = 0;
    for _ in 0..SETTLING_LIMIT {
        let shot = shoot()?;
        let steady = shot.whole && (shot.verdict.level - reference.verdict.level).abs() <= 1.0;
        alike = if steady { alike + 1 } else { 0 };
        reference = shot;
        if alike == LATENCY_FRAMES {
            // Against either of these, wrong frames would pass.
            ensure!(shot.verdict.level > 0.0, "setting a shows no grey patch");
            ensure!(!shot.verdict.clipped, "setting a saturates the grey patch");
            return Ok(shot);
        }
    }
    bail!("no run of whole frames of one level within {SETTLING_LIMIT} frames")
}

/// The moments of the steps, counted from the start.
///
/// They are fixed beforehand, so that a call which waits for a frame cannot pull the following
/// steps into phase with the frames.
fn schedule(seed: u64, max_gap_us: u32) -> impl Iterator<Item = Duration> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut moment = Duration::ZERO;
    std::iter::repeat_with(move || {
        moment += Duration::from_micros(random.u32(0..=max_gap_us).into());
        moment
    })
}

/// Applies `settings` in turn, and returns how long the slowest call took.
fn step(args: &Args, settings: [&Setting; 2], stop: &Receiver<()>) -> Result<Duration> {
    let start = Instant::now();
    let mut slowest = Duration::ZERO;
    let moments = schedule(args.seed, args.max_gap_us).take(args.steps as usize);
    for (moment, setting) in moments.zip(settings.iter().cycle()) {
        let wait = moment.saturating_sub(start.elapsed());
        if stop.recv_timeout(wait) != Err(RecvTimeoutError::Timeout) {
            break;
        }
        slowest = slowest.max(setting.apply()?);
    }
    Ok(slowest)
}

/// The account of the frames after the reference.
struct Tally {
    level: f32,
    margin: f32,
    sequence: u32,
    /// Frames that were judged.
    frames: u64,
    /// Frames that could not be judged, being missing or damaged.
    lost: u64,
    wrong: u64,
    /// The level furthest from the reference.
    worst: f32,
}

impl Tally {
    fn new(reference: &Shot, tolerance_percent: f32) -> Self {
        let level = reference.verdict.level;
        Self {
            level,
            margin: level * tolerance_percent / 100.0,
            sequence: reference.sequence,
            frames: 0,
            lost: 0,
            wrong: 0,
            worst: level,
        }
    }

    fn add(&mut self, shot: &Shot) {
        let missing = shot.sequence.wrapping_sub(self.sequence).saturating_sub(1);
        self.sequence = shot.sequence;
        self.lost += u64::from(missing);
        if !shot.whole {
            self.lost += 1;
            return;
        }
        let error = (shot.verdict.level - self.level).abs();
        self.frames += 1;
        self.wrong += u64::from(error > self.margin);
        if error > (self.worst - self.level).abs() {
            self.worst = shot.verdict.level;
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "frames={} lost={} wrong={} level={:.0} worst={:.0}",
            self.frames, self.lost, self.wrong, self.level, self.worst
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synthetic::shot;

    fn settled(levels: impl IntoIterator<Item = f32>) -> Result<f32> {
        let mut levels = levels.into_iter();
        settle(|| Ok(shot(0, 0, levels.next().unwrap()))).map(|shot| shot.verdict.level)
    }

    #[test]
    fn the_reference_is_the_level_that_lasts() {
        let levels = [90.0; 3].into_iter().chain([200.0; 10]);
        assert_eq!(settled(levels).unwrap(), 200.0);
    }

    #[test]
    fn a_useless_reference_is_refused() {
        assert!(settled([0.0; 10]).is_err());
        assert!(settled([100.0, 200.0].into_iter().cycle()).is_err());
        let mut white = shot(0, 0, 959.0);
        white.verdict.clipped = true;
        assert!(settle(|| Ok(white)).is_err());
    }

    #[test]
    fn wrong_missing_and_damaged_frames_are_counted() {
        let mut tally = Tally::new(&shot(10, 0, 200.0), 5.0);
        for (sequence, level) in [(11, 209.0), (12, 400.0), (15, 100.0), (16, 200.0)] {
            tally.add(&shot(sequence, 0, level));
        }
        tally.add(&Shot {
            whole: false,
            ..shot(17, 0, 900.0)
        });
        assert_eq!(
            tally.to_string(),
            "frames=4 lost=3 wrong=2 level=200 worst=400"
        );
    }

    #[test]
    fn steps_fall_evenly_over_the_frame() {
        let mut tenths = [0; 10];
        for moment in schedule(1, 100_000).take(10_000) {
            tenths[(moment.as_micros() % 33_280 / 3328) as usize] += 1;
        }
        assert!(tenths.iter().all(|n| (880..1120).contains(n)), "{tenths:?}");
    }

    #[test]
    fn the_seed_decides_the_schedule() {
        let tenth = |seed| schedule(seed, 100_000).nth(9);
        assert_eq!(tenth(1), tenth(1));
        assert_ne!(tenth(1), tenth(2));
    }
}
