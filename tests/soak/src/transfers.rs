// SPDX-License-Identifier: GPL-2.0

//! Failing each I2C transfer of an operation in turn.

use anyhow::{ensure, Result};
use senctl::v4l2::subdev::Subdev;

use crate::{
    rig,
    slot::{Capture, Slot, BRIGHT, IDLE_MS},
    watchdog, Plan,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Probe,
    Start,
    Change,
    Stop,
    Resume,
}

struct Fault {
    kind: &'static str,
    /// How many more transfers fail.
    following: u32,
    /// It is tried at one transfer in so many.
    one_in: u32,
}

/// The driver makes three attempts, so it takes three failures to fail a transfer.
#[rustfmt::skip]
const FAULTS: [Fault; 4] = [
    Fault { kind: "nack", following: 2, one_in: 1 },
    Fault { kind: "timeout", following: 2, one_in: 1 },
    // A glitch, which must do no harm; and a bus that stays dead while the driver backs out.
    Fault { kind: "nack", following: 0, one_in: 8 },
    Fault { kind: "nack", following: u32::MAX, one_in: 8 },
];

/// Long enough for a batch to be sent again, or a watcher to look again.
const RETRY_MS: u64 = 700;

/// Returns the number of cases.
pub fn sweep(plan: &Plan, slot: &'static Slot, operation: Operation) -> Result<u32> {
    if operation == Operation::Change && !slot.has_controls() && !slot.is_bridge() {
        return Ok(0);
    }
    let (mut capture, mut cases) = (Capture::open(slot)?, 0);
    capture.recovers()?;
    for (index, n) in (0..).zip(plan.cases()) {
        // A sample has one fault for each transfer that it takes.
        let is_due = |(place, fault): &(u32, &Fault)| match plan.one_in {
            1 => index % fault.one_in == 0,
            _ => index % 4 == *place,
        };
        for (_, fault) in (0..).zip(&FAULTS).filter(is_due) {
            let words = format!("{} {n} {}", fault.kind, fault.following);
            watchdog::begin(format_args!("{} {operation:?} {words}", slot.driver));
            let (hits, outcome) = attempt(&mut capture, operation, &words)?;
            if hits == 0 || fault.following == 0 {
                outcome?;
            }
            capture.recovers()?;
            if hits == 0 {
                ensure!(cases > 0, "it made no transfer");
                return Ok(cases);
            }
            cases += 1;
        }
    }
    unreachable!()
}

/// Returns the transfers that failed, and what became of the operation.
fn attempt(capture: &mut Capture, operation: Operation, fault: &str) -> Result<(u32, Result<()>)> {
    let slot = capture.slot;
    match operation {
        Operation::Probe => {
            slot.unbind()?;
            let result = slot.faulty(fault, || slot.client().bind())?;
            if result.1.is_err() {
                slot.check_counts()?;
            }
            // A deserializer that is bound has to bring its cameras up by itself.
            rig::pause(RETRY_MS);
            slot.bind().map(|()| result)
        }
        Operation::Start => {
            slot.set(BRIGHT)?;
            let result = slot.faulty(fault, || capture.on())?;
            rig::pause(RETRY_MS);
            // Success must mean that all was done.
            if result.1.is_ok() {
                capture.shows(BRIGHT)?;
            }
            Ok(result)
        }
        Operation::Change if slot.is_bridge() => change_signal(slot, fault),
        Operation::Change => {
            capture.on()?;
            let setting = slot.setting(BRIGHT)?;
            let result = slot.faulty(fault, || setting.apply().map(|_| rig::pause(RETRY_MS)))?;
            if result.1.is_err() {
                setting.apply()?;
            }
            rig::pause(RETRY_MS);
            capture.shows(BRIGHT).map(|()| result)
        }
        Operation::Stop => {
            capture.on()?;
            // Switching the power off takes transfers too, behind a serializer.
            let result = slot.faulty(fault, || capture.off().map(|()| rig::pause(IDLE_MS)))?;
            rig::pause(RETRY_MS);
            slot.check_counts().map(|()| result)
        }
        Operation::Resume => {
            slot.set(BRIGHT)?;
            capture.on()?;
            let (hits, slept) = slot.faulty(fault, rig::suspend)?;
            slept?;
            rig::pause(RETRY_MS);
            // The stream either goes on, or ends with an error. It does not fall silent.
            let shown = capture.shows(BRIGHT);
            let ended = |error: &anyhow::Error| error.to_string().contains("DQBUF");
            match shown {
                Err(error) if !ended(&error) => Err(error),
                shown => Ok((hits, shown)),
            }
        }
    }
}

/// The source changes its mode, and changes it back after the fault.
fn change_signal(slot: &Slot, fault: &str) -> Result<(u32, Result<()>)> {
    let subdev = Subdev::open(&slot.client().subdev()?)?;
    let adopt = |mode| {
        rig::tell(
            format!("{}/control", slot.own("chip")),
            format!("mode {mode}"),
        )?;
        rig::pause(RETRY_MS);
        subdev.adopt_timings()?;
        Ok(subdev.format((0, 0), None)?.size().height)
    };
    let (hits, height) = slot.faulty(fault, || adopt("720p60"))?;
    let height: Result<usize> = height;
    ensure!(
        height.as_ref().map_or(true, |&rows| rows == 720),
        "{height:?} rows"
    );
    adopt("1080p60").map(|_| (hits, height.map(drop)))
}
