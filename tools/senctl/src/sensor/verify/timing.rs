// SPDX-License-Identifier: GPL-2.0

//! The frame period, and after how many frames exposure and gain take effect.

use anyhow::Result;

use super::{brightness::Scene, meter::Meter, verdicts::Verdicts};
use crate::{
    target::SENSOR_MODE,
    v4l2::{
        self,
        uapi::{V4L2_CID_ANALOGUE_GAIN, V4L2_CID_EXPOSURE, V4L2_CID_HBLANK, V4L2_CID_VBLANK},
    },
};

/// How far a frame period may be off, as a share of it.
const TOLERANCE: f64 = 0.02;
/// How many frames a setting may take to show.
const MAX_DELAY: u32 = 12;
/// A blanking in which a frame can be measured and a control set.
const BLANKING_US: f64 = 30_000.0;
/// How many seconds before a frame's start a request is sure to be in time for it.
const HEADROOM: f64 = 0.01;

/// Returns the microseconds of a frame, as they are measured and as the module has them.
fn period(meter: &mut Meter) -> Result<[f64; 2]> {
    let (first, last) = (meter.settled()?, meter.settled()?);
    let frames = last.sequence.wrapping_sub(first.sequence).max(1);
    Ok([
        (last.seconds - first.seconds) * 1e6 / f64::from(frames),
        meter.state("frame_us")?,
    ])
}

/// Checks the rate of the running mode, whose name is the `prefix` of the verdict, and returns its
/// periods.
fn rate(meter: &mut Meter, prefix: &str, verdicts: &mut Verdicts) -> Result<[f64; 2]> {
    let [measured, described] = period(meter)?;
    let rates = format!("{:.2} frames a second", 1e6 / measured);
    if (measured / described - 1.0).abs() > TOLERANCE {
        let cause = format!(
            "{prefix}{rates} instead of {:.2}: check fps, or pixel_rate and line_length, \
             and the clock",
            1e6 / described
        );
        verdicts.wrong("mode.fps", cause);
    } else {
        verdicts.ok("mode", format!("{prefix}whole frames arrive, at {rates}"));
    }
    Ok([measured, described])
}

pub fn periods(meter: &mut Meter, verdicts: &mut Verdicts) -> Result<()> {
    let [measured, described] = rate(meter, "", verdicts)?;
    for (key, id) in [
        ("frame_length", V4L2_CID_VBLANK),
        ("line_length", V4L2_CID_HBLANK),
    ] {
        // A blanking that is fixed cannot be set.
        let Some(usual) = meter
            .get(id)
            .ok()
            .filter(|&usual| meter.set(id, usual + 600).is_ok_and(|it| it > usual))
        else {
            continue;
        };
        let [longer, expected] = period(meter)?;
        let (rise, wanted) = (longer / measured, expected / described);
        match (rise / wanted - 1.0).abs() {
            ..=TOLERANCE => verdicts.ok(key, "the frame period follows it"),
            _ => verdicts.wrong(
                key,
                format!(
                    "the frame period grows {rise:.2}x instead of {wanted:.2}x: check \
                 register, bytes and shift"
                ),
            ),
        }
        meter.set(id, usual)?;
    }
    Ok(())
}

/// Checks that each mode but the present one sends whole frames at its rate.
pub fn other_modes(meter: &mut Meter, verdicts: &mut Verdicts) {
    let Ok(present) = meter.get(SENSOR_MODE) else {
        return;
    };
    for mode in meter.modes().into_iter().filter(|&it| it != present) {
        let prefix = format!("in mode {mode}, ");
        let started = meter.choose_mode(mode).and_then(|()| meter.restart(None));
        if let Err(error) = started.and_then(|_| rate(meter, &prefix, verdicts)) {
            verdicts.wrong(
                "mode",
                format!(
                    "{prefix}no whole frame arrives ({error:#}): check size, format, lanes and \
                 link_frequency"
                ),
            );
        }
    }
}

/// Returns after how many frames a change of the control `id` from `low` to `high` shows.
///
/// It clears `is_exact` if the frames reach the meter so late that the count may be off by one.
fn delay(
    meter: &mut Meter,
    scene: &Scene,
    id: u32,
    [low, high]: [u32; 2],
    is_exact: &mut bool,
) -> Result<Option<u32>> {
    let (mut delays, period) = (Vec::new(), meter.state("frame_us")? / 1e6);
    for _ in 0..2 {
        meter.set(id, low)?;
        let before = meter.settled()?;
        let threshold = scene.black + 1.3 * (before.level(&scene.places) - scene.black);
        let age = v4l2::now().as_secs_f64() - before.seconds;
        meter.set(id, high)?;
        *is_exact &= age + HEADROOM < period;
        let running = before.sequence.wrapping_add((age / period) as u32);
        for _ in 0..MAX_DELAY {
            let frame = meter.whole()?;
            if frame.level(&scene.places) > threshold {
                delays.push(frame.sequence.wrapping_sub(running));
                break;
            }
        }
    }
    meter.set(id, low)?;
    // A request that is late for a frame start takes a frame longer.
    Ok(delays.into_iter().min())
}

pub fn delays(meter: &mut Meter, scene: &Scene, verdicts: &mut Verdicts) -> Result<()> {
    let Some(codes) = verdicts
        .gain
        .iter()
        .find(|it| it.measured > 1.6)
        .map(|it| [0, it.value])
    else {
        return Ok(());
    };
    // A request then comes within the blanking of the frame that has just arrived.
    let blanking = meter.get(V4L2_CID_VBLANK).ok();
    let line_us = meter.state("expt")? / f64::from(meter.get(V4L2_CID_EXPOSURE)?);
    let wanted = (BLANKING_US / line_us) as u32;
    let mut is_exact = blanking.is_some_and(|usual| {
        usual >= wanted
            || meter
                .set(V4L2_CID_VBLANK, wanted)
                .is_ok_and(|it| it > usual)
    });
    let described = meter.state("expt_delay")?.max(meter.state("gain_delay")?) as u32;
    let exposure = delay(
        meter,
        scene,
        V4L2_CID_EXPOSURE,
        [scene.lines / 3, scene.lines],
        &mut is_exact,
    )?;
    match exposure.zip(delay(
        meter,
        scene,
        V4L2_CID_ANALOGUE_GAIN,
        codes,
        &mut is_exact,
    )?) {
        Some((exposure, gain)) if exposure == gain => {
            verdicts.ok("gain.delay", "exposure and gain show in the same frame");
            let shows = format!("a change shows after {exposure} frames");
            match i64::from(exposure) - i64::from(described) {
                0 => verdicts.ok("exposure.delay", shows),
                _ if !is_exact => verdicts.unknown(
                    "exposure.delay",
                    format!("{shows}, but frames arrive too shortly before the next to be sure"),
                ),
                change => verdicts.wrong(
                    "exposure.delay",
                    format!("{shows} instead of {described}: change both delays by {change:+}"),
                ),
            }
        }
        Some((exposure, gain)) => {
            let change = i64::from(gain) - i64::from(exposure);
            let cause = format!("exposure shows after {exposure} frames and gain after {gain}: change it by {change:+}, or exposure.delay by {:+}", -change);
            verdicts.wrong("gain.delay", cause);
        }
        None => verdicts.unknown(
            "gain.delay",
            format!("a change does not show within {MAX_DELAY} frames"),
        ),
    }
    blanking
        .filter(|&usual| meter.get(V4L2_CID_VBLANK).ok() != Some(usual))
        .map_or(Ok(()), |usual| meter.set(V4L2_CID_VBLANK, usual).map(drop))
}
