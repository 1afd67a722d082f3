// SPDX-License-Identifier: GPL-2.0

//! A sensor's rows as a set-up, a start and a stop.

use anyhow::{bail, ensure, Context, Result};

use super::args::ImportArgs;
use crate::portable::script::{Step, Write};

/// Registers that are 0 in standby: that of MIPI CCS and OmniVision, and the ISX031's.
const STREAM_REGISTERS: [u16; 2] = [0x0100, 0x8a01];

/// Returns the value in standby of a register that is given these values in turn.
fn standby(earlier: &[Write], last: Write, notes: &mut Vec<String>) -> Result<u16> {
    let before = earlier.iter().rfind(|write| write.value != last.value);
    match (before.map(|write| write.value), last.value) {
        // More than one bit of difference may be a reset, and no standby.
        (Some(before), start) if before == 0 || (before ^ start).is_power_of_two() => Ok(before),
        (None, 1..) => {
            notes.push("the stream register is taken to be 0 in standby; see --stop-value".into());
            Ok(0)
        }
        _ => bail!("the script does not show the stream register in standby: give --stop-value"),
    }
}

/// Returns the place of the row that starts the stream, and a row that stops it.
fn switch(steps: &[Step], args: &ImportArgs, notes: &mut Vec<String>) -> Result<(usize, Step)> {
    let unknown = "no row is known to start the sensor: name its register with --stream-register";
    let registers = (args.stream_register).map_or(STREAM_REGISTERS.into(), |given| vec![given]);
    let (places, writes): (Vec<_>, Vec<_>) = (steps.iter().enumerate())
        .filter_map(|(index, step)| match *step {
            Step::Write(write) | Step::Update { write, .. } => Some((index, write)),
            _ => None,
        })
        .filter(|(_, write)| registers.contains(&write.register))
        .unzip();

    let (&last, earlier) = writes.split_last().context(unknown)?;
    let value = match args.stop_value {
        Some(value) => value,
        None if STREAM_REGISTERS.contains(&last.register) => 0,
        None => standby(earlier, last, notes)?,
    };
    let start = writes.iter().rposition(|write| write.value != value);
    let (place, write) = start.map(|at| (places[at], writes[at])).context(unknown)?;
    ensure!(
        value <= write.access.max_value(),
        "the stop value does not fit its register"
    );
    let stop = match steps[place] {
        Step::Update { mask, .. } => Step::Update {
            write: Write {
                value: value & mask,
                ..write
            },
            mask,
        },
        _ => Step::Write(Write { value, ..write }),
    };
    Ok((place, stop))
}

/// Splits the rows at the last write that starts the output, and makes one that stops it.
pub fn split(
    mut steps: Vec<Step>,
    args: &ImportArgs,
    notes: &mut Vec<String>,
) -> Result<[Vec<Step>; 3]> {
    let (place, stop) = switch(&steps, args, notes)?;
    let start = steps.split_off(place);
    let wait = start.get(1).filter(|step| step.device().is_none());
    let stop = Vec::from_iter([stop].iter().chain(wait).copied());
    if steps.is_empty() {
        steps.clone_from(&stop);
    }
    Ok([steps, start, stop])
}
