// SPDX-License-Identifier: GPL-2.0

//! Comparing a compiled draft with the driver that it comes from, at settings that no fit has seen.

use std::collections::BTreeSet;

use vendor_files::{
    driver::{Driver, DriverMode, Trial},
    Key,
};

use crate::{
    portable::description::{CheckedFile, ModeRecord},
    sensor::stored::StoringChip,
};

/// The most registers that a warning lists.
const MAX_LISTED: usize = 12;

/// Starts `mode` with the settings of `trial`, in the order in which the module does.
fn start<'a>(description: CheckedFile<'a>, mode: &ModeRecord, trial: &Trial) -> StoringChip<'a> {
    let (mut stored, CheckedFile { file, chip }) = (StoringChip::new(description), description);
    stored.run(mode.setup);
    stored.run(mode.flips[usize::from(trial.flips[1])][usize::from(trial.flips[0])]);
    chip.patterns
        .iter(file)
        .take(1)
        .for_each(|it| stored.run(it.script));
    let defaults = chip
        .controls
        .iter(file)
        .filter_map(|it| it.items.iter(file).nth(it.default as usize)?);
    defaults.for_each(|it| stored.run(it.script));
    let [before, after] =
        [0, 1].map(|side| [chip.bracket[side], chip.hold[side]].map(|it| it.iter(file)));
    before.into_iter().flatten().for_each(|it| stored.poke(it));
    let line = mode.timing.with_line(trial.line_length).line_counts();
    chip.line_length
        .into_iter()
        .for_each(|it| stored.put(it, line));
    let [length, exposure] = [trial.frame_length, trial.exposure].map(|it| mode.timing.counts(it));
    chip.frame_length
        .into_iter()
        .for_each(|it| stored.put(it, length));
    chip.exposure
        .into_iter()
        .for_each(|it| stored.put(it, chip.shutter(exposure, length)));
    for (amplifier, code) in chip
        .gain
        .into_iter()
        .zip(trial.gains)
        .filter_map(|(it, code)| Some((it?, code)))
    {
        let step = amplifier
            .stage(Vec::from_iter(amplifier.steps.iter(file)))
            .step_of(code);
        let mut values = amplifier
            .values
            .iter(file)
            .skip(step * amplifier.fields.len());
        amplifier
            .fields
            .iter(file)
            .for_each(|it| stored.put(it, values.next().unwrap_or(code)));
    }
    after
        .into_iter()
        .rev()
        .flatten()
        .for_each(|it| stored.poke(it));
    stored.run(mode.start);
    stored
}

/// Returns a warning for each mode in which the draft leaves other registers than the driver.
pub fn differences(driver: &Driver, description: CheckedFile) -> Vec<String> {
    let modes = (1..).zip(driver.modes.iter().zip(description.modes()));
    let compare = |(number, (found, mode)): (u32, (&DriverMode, ModeRecord))| {
        let mut keys = BTreeSet::<Key>::new();
        for trial in &found.trials {
            let own = start(description, &mode, trial).registers;
            let differing = trial.registers.iter().filter(|(&key, byte)| {
                byte.difference(own.get(key)) != 0 || own.get(key).known == 0 && byte.known != 0
            });
            keys.extend(differing.map(|it| it.0));
        }
        let listed = Vec::from_iter(keys.iter().take(MAX_LISTED).map(Key::to_string)).join(", ");
        match keys.len() {
            _ if found.trials.is_empty() => Some(format!(
                "mode {number} could not be compared with the driver"
            )),
            0 => None,
            1..=MAX_LISTED => Some(format!("mode {number} differs from the driver in {listed}")),
            count => Some(format!(
                "mode {number} differs from the driver in {listed} and {} more",
                count - MAX_LISTED
            )),
        }
    };
    modes.filter_map(compare).collect()
}
