// SPDX-License-Identifier: GPL-2.0

//! Ioctls, `/proc` commands, VD, hot-plug and unbinding, all at once.
//!
//! Any call may fail meanwhile. What counts is that the kernel reports nothing, and
//! that everything works afterwards.

use std::{
    sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed},
    thread,
    time::Duration,
};

use anyhow::{ensure, Result};
use fastrand::Rng;
use senctl::v4l2::subdev::Subdev;

use crate::{
    rig,
    slot::{Capture, Slot, SLOTS},
    watchdog, Plan,
};

/// How long one bout lasts.
const BOUT_MS: u64 = 5000;

type Act<'a> = Box<dyn FnMut(&mut Rng) -> Result<()> + Send + 'a>;

fn pick<'a, T>(random: &mut Rng, items: &'a [T]) -> &'a T {
    &items[random.usize(..items.len())]
}

fn ioctls(random: &mut Rng) -> Result<()> {
    let slot = pick(random, &SLOTS);
    if !slot.has_controls() || random.u8(..4) == 0 {
        let subdev = Subdev::open(&slot.client().subdev()?)?;
        subdev.format((0, 0), Some(subdev.format((0, 0), None)?))?;
        let _ = (subdev.routes(), subdev.adopt_timings());
        return Ok(());
    }
    let settings = [slot.setting(0)?, slot.setting(1)?];
    (settings.iter().cycle().take(6)).try_for_each(|setting| setting.apply().map(|_| rig::pause(1)))
}

fn command(random: &mut Rng) -> Result<()> {
    #[rustfmt::skip]
    const LINES: [&str; 14] = [
        "power # on", "power # on", "power # off", "chgmode # 1", "sleep #", "wakeup #", "close #",
        "open #", "set # expt 5000 gain 3000", "chgfps # 2000", "r_reg # 0x3000 1", "det #",
        "dbg # 0x87", "dbg # 0x8",
    ];
    let id = random.u8(..8).to_string();
    rig::command(&pick(random, &LINES).replace('#', &id))?;
    Ok(())
}

fn disturb(random: &mut Rng) -> Result<()> {
    let (camera, sensor) = (random.u8(..2), *pick(random, &[1, 2, 5, 6]));
    let (file, [fault, end]) = match random.u8(..6) {
        0 => (format!("cam{camera}/unplug"), ["1", "0"]),
        1 => (
            format!("cam{camera}/control"),
            ["fault cable", "fault none"],
        ),
        2 => ("chip4/control".into(), ["mode 720p60", "mode 1080p60"]),
        3 => ("chip4/control".into(), ["cable out", "cable in"]),
        4 => (format!("chip{sensor}/vd/fire"), ["100 500", "0"]),
        _ => (format!("chip{sensor}/vd/lose"), ["100", "0"]),
    };
    rig::tell(&file, fault)?;
    rig::pause(random.u64(..150));
    rig::tell(&file, end)
}

fn rebind(random: &mut Rng) -> Result<()> {
    let slot = pick(random, &SLOTS);
    let mut clients = slot.cameras().concat();
    clients.push(slot.client());
    pick(random, &clients).unbind()?;
    rig::pause(random.u64(..50));
    slot.bind()
}

fn stream(capture: &mut Capture, random: &mut Rng) -> Result<()> {
    let index = random.usize(..capture.streams.len());
    let stream = &mut capture.streams[index];
    if random.bool() {
        stream.off().and_then(|()| stream.on())
    } else {
        stream.off()
    }
}

/// Returns how many of the calls succeeded.
pub fn run(plan: &Plan) -> Result<u32> {
    let (mut captures, mut random) = (Capture::all()?, plan.random());
    let successes = AtomicU32::new(0);
    for bout in 0..plan.share(20) {
        watchdog::begin(format_args!("bout {bout}"));
        // Each with the most milliseconds between two of its calls.
        let mut acts: Vec<(u64, Act<'_>)> = vec![
            (10, Box::new(ioctls)),
            (10, Box::new(ioctls)),
            (30, Box::new(command)),
            (30, Box::new(command)),
            (200, Box::new(disturb)),
            (200, Box::new(rebind)),
            (200, Box::new(rebind)),
        ];
        for capture in &mut captures {
            acts.push((1500, Box::new(|random| stream(capture, random))));
        }

        let over = AtomicBool::new(false);
        thread::scope(|scope| {
            for (gap_ms, mut act) in acts {
                let (mut random, over, successes) = (random.fork(), &over, &successes);
                scope.spawn(move || {
                    while !over.load(Relaxed) {
                        successes.fetch_add(act(&mut random).is_ok().into(), Relaxed);
                        thread::sleep(Duration::from_micros(random.u64(..gap_ms * 1000)));
                    }
                });
            }
            rig::pause(BOUT_MS);
            over.store(true, Relaxed);
        });

        // The commands have left power on, and settings changed.
        captures.iter_mut().try_for_each(Capture::off)?;
        SLOTS.iter().try_for_each(Slot::rebind)?;
        captures.iter_mut().try_for_each(Capture::recovers)?;
    }
    let successes = successes.into_inner();
    ensure!(
        successes > 100 * plan.share(20),
        "only {successes} calls succeeded"
    );
    Ok(successes)
}
