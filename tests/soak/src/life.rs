// SPDX-License-Identifier: GPL-2.0

//! Unbinding, unloading and sleeping at bad moments.

use std::{
    fs::File,
    io::{Read, Write},
};

use anyhow::{ensure, Result};
use senctl::{target::status::COMMAND, v4l2};

use crate::{
    rig,
    slot::{Capture, Slot, BRIGHT, SLOTS, USUAL},
    watchdog, Plan,
};

#[derive(Debug)]
struct Round {
    /// The module goes, and not only the device.
    unload: bool,
    streaming: bool,
    /// A change of controls waits for a VD that does not come.
    pending: bool,
    node_open: bool,
    proc_open: bool,
    receiver_first: bool,
}

/// Unloads the module. The deserializer pins it as its cameras' driver.
fn unload() -> Result<()> {
    let mut deserializer = SLOTS.iter().filter(|slot| slot.is_deserializer());
    deserializer.try_for_each(Slot::unbind)?;
    rig::run("rmmod", "ctl_sen")
}

fn play(round: &Round, capture: &mut Capture) -> Result<()> {
    let slot = capture.slot;
    let lose_vd = |count: u32| rig::tell(format!("{}/vd/lose", slot.own("chip")), count);
    let pending = round.pending && slot.has_controls() && !slot.is_deserializer();
    if round.streaming || pending {
        capture.on()?;
    }
    if pending {
        lose_vd(u32::MAX)?;
        rig::pause(100);
        slot.set(BRIGHT)?;
    }
    let node = || v4l2::open(&slot.sensor().subdev()?);
    let mut node = round.node_open.then(node).transpose()?;
    let proc = || File::options().read(true).write(true).open(COMMAND);
    let proc = round.proc_open.then(proc).transpose()?;

    let mut leave = || {
        if !round.unload {
            return slot.unbind();
        }
        if node.is_some() {
            ensure!(unload().is_err(), "an open node did not pin the module");
            node = None;
        }
        unload()?;
        SLOTS.iter().try_for_each(Slot::check_counts)
    };
    if round.receiver_first {
        rig::without(&slot.own("csi"), leave)?
    } else {
        leave()?
    }

    if let Some(node) = &node {
        ensure!(
            frames::ioctls::subscribe(node, Some(0)).is_err(),
            "a dead node works"
        );
    }
    if let Some(mut proc) = proc {
        let works = proc.write(b"quiet dbg 0 0x80").and(proc.read(&mut [0; 64]));
        ensure!(works.is_ok() != round.unload, "{COMMAND} gives {works:?}");
    }
    if pending {
        lose_vd(0)?;
    }
    if round.unload {
        rig::run("insmod", "/modules/ctl_sen.ko")?;
    }
    slot.bind()?;
    if round.receiver_first {
        *capture = Capture::open(slot)?;
    }
    capture.recovers()
}

/// Returns the number of rounds.
pub fn rounds(plan: &Plan) -> Result<u32> {
    let (mut captures, mut random) = (Capture::all()?, plan.random());
    for index in 0..plan.share(1000) {
        let round = Round {
            unload: index % 10 == 0,
            streaming: random.bool(),
            pending: random.bool(),
            node_open: random.bool(),
            proc_open: random.bool(),
            receiver_first: random.u8(..4) == 0,
        };
        let capture = &mut captures[random.usize(..SLOTS.len())];
        watchdog::begin(format_args!("{index}: {} {round:?}", capture.slot.driver));
        play(&round, capture)?;
    }
    Ok(plan.share(1000))
}

/// Suspends with none of the slots streaming, with all, and with some. Returns how often.
pub fn sleep(plan: &Plan) -> Result<u32> {
    let (mut captures, mut random) = (Capture::all()?, plan.random());
    let sets = [u8::MAX, 0]
        .into_iter()
        .chain(std::iter::repeat_with(|| random.u8(..)));
    for set in sets.take(plan.share(20) as usize) {
        watchdog::begin(format_args!("sleep with the slots {set:#x} streaming"));
        let streams = |capture: &&mut Capture| (set >> capture.slot.number) & 1 == 1;
        for capture in captures.iter_mut().filter(streams) {
            capture.slot.set(USUAL)?;
            capture.on()?;
            capture.slot.set(BRIGHT)?;
        }
        rig::suspend()?;
        (captures.iter_mut().filter(streams)).try_for_each(|capture| capture.shows(BRIGHT))?;
        SLOTS.iter().try_for_each(Slot::check_rules)?;
        captures.iter_mut().try_for_each(Capture::recovers)?;
    }
    Ok(plan.share(20))
}
