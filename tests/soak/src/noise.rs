// SPDX-License-Identifier: GPL-2.0

//! A chip that answers with random bytes.

use anyhow::Result;
use senctl::v4l2::subdev::Subdev;

use crate::{
    rig,
    slot::{Capture, Slot, BRIGHT},
    watchdog, Plan,
};

/// Does all that reads from the chip. Any of it may fail.
fn exercise(capture: &mut Capture) {
    let slot = capture.slot;
    let _ = slot.client().probe();
    if let Ok(subdev) = slot.client().subdev().and_then(|node| Subdev::open(&node)) {
        let _ = subdev.adopt_timings();
    }
    let _ = (capture.on(), slot.set(BRIGHT));
    for id in 0..3 {
        for line in [
            "dbg # 0x7",
            "get # plug_info",
            "get # fps",
            "get # probe_sen",
            "det #",
        ] {
            let _ = rig::command(&line.replace('#', &id.to_string()));
        }
    }
    rig::pause(1100);
    let _ = capture.off();
}

/// Returns the number of cases.
pub fn run(plan: &Plan, slot: &'static Slot) -> Result<u32> {
    let (mut capture, mut random) = (Capture::open(slot)?, plan.random());
    // The bridge believes what it reads twice, and goes on to calculate with it.
    let cases = plan.share(if slot.is_bridge() { 200 } else { 40 });
    slot.unbind()?;
    slot.faulty("none", || slot.client().bind())?.1?;
    let probe: u32 = rig::ask(format!("i2c{}/stats", slot.number), "transfers")?.parse()?;

    for case in 0..cases {
        // It sets in somewhere during the probe, or else right after it.
        let first = if case % 4 == 3 {
            random.u32(1..=probe)
        } else {
            probe + 1
        };
        let fault = format!("noise {first} {} {}", u32::MAX, random.u32(..));
        watchdog::begin(format_args!("{} {fault}", slot.driver));
        slot.unbind()?;
        slot.faulty(&fault, || exercise(&mut capture))?;
        slot.rebind()?;
        capture.recovers()?;
    }
    Ok(cases)
}
