// SPDX-License-Identifier: GPL-2.0

//! A chip that starts with random registers, or that loses its power at a random moment.

use std::{thread, time::Duration};

use anyhow::{ensure, Context, Result};
use frames::clock::Clock;

use crate::{
    rig,
    slot::{is_level, shoot_after, Capture, Slot, BRIGHT, USUAL},
    watchdog, Plan,
};

/// From a bind, or from the power's return, to a good frame on every stream.
const LIMIT: Duration = Duration::from_secs(3);

/// What the driver is doing when the power goes.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    Probe,
    Idle,
    Start,
    Stream,
}

/// Waits for each stream to have a good frame that began after `since`.
///
/// The only help that the driver gets is a start of a stream that is not `on`.
fn comes_back(capture: &mut Capture, since: Duration, mut on: bool, setting: usize) -> Result<()> {
    let in_time = || Clock::MONOTONIC.now() < since + LIMIT;
    while !on {
        let started = capture.off().and_then(|()| capture.on());
        on = started.is_ok();
        if !on && !in_time() {
            return started.context("it does not start");
        }
        rig::pause(if on { 0 } else { 50 });
    }
    for (index, stream) in capture.streams.iter_mut().enumerate() {
        let (time, level) = shoot_after(stream, since)?;
        ensure!(time < since + LIMIT, "a frame after {:?}", time - since);
        let is_judged = index == 0 && capture.slot.has_controls();
        ensure!(
            !is_judged || is_level(level, setting),
            "the level is {level}"
        );
    }
    Ok(())
}

/// Returns the number of cases. The board must be one that cannot reset its chips.
pub fn leftovers(plan: &Plan, slot: &'static Slot) -> Result<u32> {
    let (mut capture, mut random) = (Capture::open(slot)?, plan.random());
    let cases = plan.share(40);
    for _ in 0..cases {
        slot.unbind()?;
        for model in slot.models() {
            let mut words = format!("scramble {}", random.u32(..));
            if model.starts_with("cam") {
                // The deserializer's own address and the RAM's would put it out of anybody's reach.
                let mut addresses = std::iter::repeat_with(|| random.u8(0x08..0x78));
                let address = addresses.find(|address| ![0x29, 0x50].contains(address));
                words += &format!(" {}", address.unwrap_or_default());
            }
            watchdog::begin(format_args!("{model} {words}"));
            rig::tell(format!("{model}/control"), words)?;
        }
        rig::pause(random.u64(0..100));

        let since = Clock::MONOTONIC.now();
        slot.client().bind()?;
        comes_back(&mut capture, since, false, USUAL)?;
        capture.recovers()?;
    }
    Ok(cases)
}

/// Returns the number of cases.
pub fn blackouts(plan: &Plan, slot: &'static Slot) -> Result<u32> {
    let (mut capture, mut random) = (Capture::open(slot)?, plan.random());
    let cases = plan.share(if slot.is_deserializer() { 120 } else { 60 });
    slot.unbind()?;
    let (probe_time, bound) = Clock::MONOTONIC.time(|| slot.client().bind());
    bound.and_then(|()| capture.recovers())?;
    let (start_time, started) = Clock::MONOTONIC.time(|| capture.on());
    started.and_then(|()| capture.recovers())?;

    let phases = [Phase::Stream, Phase::Start, Phase::Probe, Phase::Idle];
    for phase in phases.into_iter().cycle().take(cases as usize) {
        let model = random.choice(slot.models()).context("no model")?;
        let span = match phase {
            Phase::Probe => probe_time,
            Phase::Start => start_time,
            Phase::Idle | Phase::Stream => Duration::from_millis(1500),
        };
        let wait = span.mul_f64(random.f64());
        // From 1 ms to 2 s, with short ones as likely as long ones.
        let ms = 2000f64.powf(random.f64()) as u64;
        watchdog::begin(format_args!(
            "{model} off for {ms} ms, {wait:?} into {phase:?}"
        ));

        match phase {
            Phase::Probe => slot.unbind()?,
            Phase::Stream => slot.set(BRIGHT).and_then(|()| capture.on())?,
            Phase::Idle | Phase::Start => slot.set(BRIGHT)?,
        }
        let outage = thread::spawn(move || {
            thread::sleep(wait);
            rig::tell(format!("{model}/power_loss"), 1)?;
            rig::pause(ms);
            rig::tell(format!("{model}/power_loss"), 0).map(|()| Clock::MONOTONIC.now())
        });
        let on = match phase {
            Phase::Probe => slot.client().probe().map(|()| false)?,
            Phase::Idle => false,
            Phase::Start => capture.on().is_ok(),
            Phase::Stream => true,
        };
        let since = outage.join().ok().context("the outage has panicked")??;
        comes_back(
            &mut capture,
            since,
            on,
            if phase == Phase::Probe { USUAL } else { BRIGHT },
        )?;
        capture.recovers()?;
    }
    Ok(cases)
}
