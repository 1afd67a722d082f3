// SPDX-License-Identifier: GPL-2.0

//! The frame period, and whether exposure and gain take effect together.

use anyhow::Result;

use super::{brightness::Scene, meter::Meter, verdicts::Verdicts};
use crate::v4l2::uapi::{V4L2_CID_ANALOGUE_GAIN, V4L2_CID_EXPOSURE, V4L2_CID_VBLANK};

/// How far a frame period may be off, as a share of it.
const TOLERANCE: f64 = 0.02;
/// How many frames a setting may take to show.
const MAX_DELAY: u32 = 12;

/// Returns the microseconds of a frame, as they are measured and as the module has them.
fn period(meter: &mut Meter) -> Result<[f64; 2]> {
    let (first, last) = (meter.settled()?, meter.settled()?);
    let frames = last.sequence.wrapping_sub(first.sequence).max(1);
    Ok([
        (last.seconds - first.seconds) * 1e6 / f64::from(frames),
        meter.state("frame_us")?,
    ])
}

pub fn periods(meter: &mut Meter, verdicts: &mut Verdicts) -> Result<()> {
    let [measured, described] = period(meter)?;
    let rates = format!("{:.2} frames a second", 1e6 / measured);
    if (measured / described - 1.0).abs() > TOLERANCE {
        let cause = format!(
            "{rates} instead of {:.2}: check fps, or pixel_rate and line_length, and the clock",
            1e6 / described
        );
        verdicts.wrong("mode.fps", cause);
    } else {
        verdicts.ok("mode", format!("whole frames arrive, at {rates}"));
    }
    // A blanking that is fixed cannot be set.
    let Ok(usual) = meter.get(V4L2_CID_VBLANK) else {
        return Ok(());
    };
    if meter
        .set(V4L2_CID_VBLANK, usual + 600)
        .is_ok_and(|it| it > usual)
    {
        let [longer, expected] = period(meter)?;
        let (rise, wanted) = (longer / measured, expected / described);
        match (rise / wanted - 1.0).abs() {
            ..=TOLERANCE => verdicts.ok("frame_length", "the frame period follows it"),
            _ => verdicts.wrong("frame_length", format!("the frame period grows {rise:.2}x instead of {wanted:.2}x: check register, bytes and shift")),
        }
        meter.set(V4L2_CID_VBLANK, usual)?;
    }
    Ok(())
}

/// Returns after how many frames a change of the control `id` from `low` to `high` shows.
fn delay(meter: &mut Meter, scene: &Scene, id: u32, [low, high]: [u32; 2]) -> Result<Option<u32>> {
    let mut delays = Vec::new();
    for _ in 0..3 {
        meter.set(id, low)?;
        let before = meter.settled()?;
        let threshold = scene.black + 1.3 * (before.level(&scene.places) - scene.black);
        meter.set(id, high)?;
        for _ in 0..MAX_DELAY {
            let frame = meter.whole()?;
            if frame.level(&scene.places) > threshold {
                delays.push(frame.sequence.wrapping_sub(before.sequence));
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
    let exposure = delay(
        meter,
        scene,
        V4L2_CID_EXPOSURE,
        [scene.lines / 3, scene.lines],
    )?;
    match exposure.zip(delay(meter, scene, V4L2_CID_ANALOGUE_GAIN, codes)?) {
        Some((exposure, gain)) if exposure == gain => {
            verdicts.ok("gain.delay", "exposure and gain show in the same frame")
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
    Ok(())
}
