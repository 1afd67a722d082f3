// SPDX-License-Identifier: GPL-2.0

//! Long streams under a steady flow of updates.

use std::{panic, thread};

use anyhow::{ensure, Context, Result};
use senctl::v4l2::Stream;

use crate::{
    rig,
    slot::{is_level, shoot, Capture, Slot, BRIGHT, SLOTS, TRADED, USUAL},
    watchdog, Plan,
};

/// Drawing is slow, so about one frame in this many is captured. The receiver checks them all.
const FRAMES_BETWEEN: u32 = 100;

/// Trades exposure for gain and back, `count` times at random moments.
fn adjust(slot: &Slot, random: &mut fastrand::Rng, count: u32) -> Result<()> {
    let settings = [slot.setting(TRADED)?, slot.setting(USUAL)?];
    for setting in settings.iter().cycle().take(count as usize) {
        setting.apply()?;
        rig::pause(random.u64(1..66));
    }
    Ok(())
}

/// Watches one stream for `frames` frames, and returns how many it had.
fn watch(slot: &Slot, stream: &mut Stream, adjusts: bool, seed: u64, frames: u32) -> Result<u32> {
    let mut random = fastrand::Rng::with_seed(seed);
    loop {
        // A buffer is filled as soon as it is handed back, so updates run on over that.
        let (sequence, level) = shoot(stream)?;
        watchdog::begin(format_args!("{} at frame {sequence}", slot.driver));
        ensure!(
            !adjusts || is_level(level, USUAL),
            "frame {sequence} has the level {level}"
        );
        if sequence >= frames {
            return Ok(sequence);
        }
        let count = FRAMES_BETWEEN.min(frames / 2);
        if adjusts {
            adjust(slot, &mut random, count & !1)?
        } else {
            rig::pause(33 * u64::from(count))
        }
    }
}

/// Returns the number of frames.
pub fn stream(plan: &Plan) -> Result<u32> {
    let mut captures = Capture::all()?;
    let counters = |capture: &Capture| {
        let files = rig::entries(format!("/sys/kernel/debug/sim/{}", capture.slot.own("csi")));
        files.into_iter().filter(|path| path.is_file())
    };
    for capture in &mut captures {
        counters(capture).try_for_each(|file| rig::write(file, "\n"))?;
        capture.slot.set(USUAL)?;
        capture.on()?;
    }

    let each = plan.share(100_000 / 8);
    let frames =
        thread::scope(|scope| {
            let mut threads = Vec::new();
            for Capture { slot, streams } in &mut captures {
                for (index, stream) in streams.iter_mut().enumerate() {
                    let (slot, seed) = (*slot, plan.seed + threads.len() as u64);
                    let adjusts = index == 0 && slot.has_controls();
                    threads.push(scope.spawn(move || {
                        watch(slot, stream, adjusts, seed, each).context(slot.driver)
                    }));
                }
            }
            ensure!(threads.len() == 8, "{} streams", threads.len());
            let ended = threads.into_iter().map(|thread| thread.join());
            ended
                .map(|result| result.unwrap_or_else(|e| panic::resume_unwind(e)))
                .sum::<Result<u32>>()
        })?;

    for capture in &mut captures {
        for file in counters(capture) {
            let text = rig::read(&file)?;
            let mut bad = text
                .lines()
                .skip_while(|line| !line.starts_with("incomplete"));
            ensure!(
                text.contains("incomplete") && bad.all(|line| line.ends_with(" 0")),
                "{}: {text}",
                file.display()
            );
        }
        capture.slot.check_rules()?;
        capture.recovers()?;
    }
    Ok(frames)
}

/// Returns the number of extra interrupts.
pub fn storm(plan: &Plan) -> Result<u32> {
    let (count, mut random) = (plan.share(50_000), plan.random());
    for slot in &SLOTS[..2] {
        watchdog::begin(format_args!("{} under a storm", slot.driver));
        slot.bind()?;
        let mut capture = Capture::open(slot)?;
        let file = |name| format!("{}/vd/{name}", slot.own("chip"));
        capture.on()?;
        rig::tell(file("stats"), "\n")?;
        rig::tell(file("fire"), format!("{count} 100"))?;
        while rig::read(format!("/sys/kernel/debug/sim/{}", file("fire")))? != "0" {
            adjust(slot, &mut random, 2)?;
            slot.set(BRIGHT)?;
        }
        ensure!(rig::ask(file("stats"), "raised")?.parse::<u32>()? >= count);
        capture.shows(BRIGHT)?;
        slot.check_rules()?;
        capture.recovers()?;
    }
    Ok(2 * count)
}
