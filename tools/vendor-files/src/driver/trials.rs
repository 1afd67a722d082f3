// SPDX-License-Identifier: GPL-2.0

//! Running the driver with settings that no fit has seen, for a comparison with the description.

use super::{
    findings::{Controls, Trial},
    gain::Steps,
    loading::StartedMode,
    running::Control,
    timing::{exposure_now, frame_now, FRACTION},
};

/// How far each trial lies in the ranges of frame length, exposure and gain, and its flips.
const SETTINGS: [([f64; 3], [bool; 2]); 4] = [
    ([0.13, 0.57, 0.31], [false, false]),
    ([0.71, 0.29, 0.83], [true, false]),
    ([0.37, 0.91, 0.07], [true, true]),
    ([0.97, 0.11, 0.59], [false, true]),
];

/// Returns the count of lines that a driver which takes a time has made of `asked`, if it is near.
fn reached(asked: f64, now: Option<f64>) -> u32 {
    now.filter(|now| (now - asked).abs() <= 4.0 + 0.05 * asked)
        .unwrap_or(asked) as u32
}

fn trial(
    mode: &StartedMode,
    controls: &Controls,
    steps: &[Steps; 2],
    ([frame, exposure, gain], flips): ([f64; 3], [bool; 2]),
) -> Option<Trial> {
    let (mut running, found) = (mode.running.fork(), &mode.found);
    let (step, is_timed) = (found.line_step, running.has("is_timed"));
    let mut trial = Trial {
        line_length: 0,
        frame_length: *found.frame_length.value()?,
        exposure: 0,
        gains: [0; 2],
        flips,
        registers: Default::default(),
    };
    let between = |least: u32, most: u32, share: f64, own_step: f64| {
        let grain = f64::from(step).max(own_step);
        ((f64::from(least) + f64::from(most.saturating_sub(least)) * share) / grain).ceil() * grain
    };
    for (place, control) in [Control::Mirror, Control::Flip]
        .into_iter()
        .enumerate()
        .filter(|it| controls.flips[it.0].is_some())
    {
        running.set(control, u8::from(flips[place]).into()).ok()?;
    }
    if let Some((line, [_, usual])) = controls.line_length.zip(found.line) {
        let asked = between(usual, line.longest.saturating_sub(8), gain, 8.0);
        trial.line_length = running.set(Control::Line, asked).ok()?.0 as u32;
    }
    if let Some((field, most)) = controls.frame_length {
        // One frame is long enough to reach every byte of the field.
        let asked = between(
            trial.frame_length,
            if frame > 0.9 {
                most
            } else {
                most.min(trial.frame_length.saturating_mul(3))
            },
            frame,
            running.span(Control::Frame)?.step,
        );
        let value = running.set(Control::Frame, asked).ok()?.0;
        trial.frame_length = reached(
            value,
            frame_now(&running, Some(field), step)
                .filter(|_| is_timed)
                .map(f64::from),
        );
    }
    for (place, control) in [Control::Gain, Control::DigitalGain]
        .into_iter()
        .enumerate()
    {
        if let Some(&(asked, code)) = steps[place].get((steps[place].len() as f64 * gain) as usize)
        {
            running.set(control, asked).ok()?;
            trial.gains[place] = code;
        }
    }
    if let Some(field) = controls.exposure {
        let most = found
            .frame_length
            .value()?
            .saturating_sub(*found.exposure_margin.value()?);
        let asked = between(
            found.exposure_min,
            most,
            exposure,
            running.span(Control::Exposure).map_or(1.0, |it| it.step),
        );
        let value = running
            .set(
                Control::Exposure,
                asked + if is_timed { FRACTION } else { 0.0 },
            )
            .ok()?
            .0;
        // Such a driver works the frame length out again, and may round it in another way.
        if let Some(now) =
            frame_now(&running, controls.frame_length.map(|it| it.0), step).filter(|_| is_timed)
        {
            trial.frame_length = reached(trial.frame_length.into(), Some(now.into()));
        }
        trial.exposure = reached(
            value,
            exposure_now(&running, field, trial.frame_length, step)
                .filter(|_| is_timed)
                .map(|it| it as f64),
        );
    }
    trial.registers = running.registers().written();
    Some(trial)
}

pub fn run(mode: &StartedMode, controls: &Controls, steps: &[Steps; 2]) -> Vec<Trial> {
    SETTINGS
        .into_iter()
        .filter_map(|it| trial(mode, controls, steps, it))
        .collect()
}
