// SPDX-License-Identifier: GPL-2.0

//! Whether brightness follows the exposure and the law of the gain, and where black is.

use anyhow::Result;

use super::{
    curve::CurvePoint,
    meter::{Meter, Patches, GRID},
    verdicts::Verdicts,
};
use crate::v4l2::uapi::{V4L2_CID_ANALOGUE_GAIN, V4L2_CID_EXPOSURE};

/// Above this level, on the scale of 10 bits, a sensor may no longer be linear.
const BRIGHT: f64 = 850.0;
/// The least difference in level that can be measured against.
const FAINT: f64 = 40.0;
/// How far a point may lie off the line of the exposures, as a share of their range.
const EXPOSURE_TOLERANCE: f64 = 0.04;
/// How far a gain may be off, as a share of it.
const GAIN_TOLERANCE: f64 = 0.07;
/// How far black may be off, on the scale of 10 bits.
const BLACK_TOLERANCE: f64 = 6.0;
const POINTS: u32 = 6;

/// An exposure that suits the scene, at the lowest gain.
pub struct Scene {
    pub lines: u32,
    /// The patches that are not saturated then.
    pub places: Vec<usize>,
    /// The level without any light.
    pub black: f64,
}

fn unsaturated(frame: &Patches) -> Vec<usize> {
    (0..frame.cells.len())
        .filter(|&it| frame.peak(it) < BRIGHT)
        .collect()
}

/// Returns the longest exposure at which most of the picture is not saturated, with its frame.
fn longest(meter: &mut Meter, least: u32) -> Result<(u32, Patches)> {
    let mut lines = u32::MAX;
    loop {
        lines = meter.set(V4L2_CID_EXPOSURE, lines)?;
        let frame = meter.settled()?;
        if 4 * unsaturated(&frame).len() >= 3 * GRID[0] * GRID[1] || lines <= least {
            return Ok((lines, frame));
        }
        lines = lines * 2 / 5;
    }
}

/// Says why the `levels` of the shortest and the longest exposure show nothing, if they do not.
fn explain(levels: [f64; 2], is_saturated: bool, verdicts: &mut Verdicts) -> bool {
    match levels {
        [short, long] if long - short >= FAINT && !is_saturated => return false,
        [short, long] if short - long >= FAINT => verdicts.wrong(
            "exposure.from_end",
            "the picture darkens as the exposure grows: the other value would fit",
        ),
        _ if is_saturated => verdicts.unknown(
            "scene",
            "it is too bright even for the shortest exposure, unless exposure.register is wrong",
        ),
        // No sensor's black is as high as this.
        [short, _] if short > 128.0 => verdicts.wrong(
            "exposure.register",
            "the exposure does not change the picture",
        ),
        _ => verdicts.unknown(
            "scene",
            "it is too dark even for the longest exposure, unless exposure.register is wrong",
        ),
    }
    true
}

/// Returns the level at no exposure and the rise for each line, by least squares.
fn line(points: &[(u32, f64)]) -> (f64, f64) {
    let mean = |f: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|&(x, y)| f(x.into(), y)).sum::<f64>() / points.len() as f64
    };
    let (x, y) = (mean(&|x, _| x), mean(&|_, y| y));
    let slope = mean(&|a, b| (a - x) * (b - y)) / mean(&|a, _| (a - x) * (a - x));
    (y - slope * x, slope)
}

/// Checks the exposure and the black level. Without a result, nothing else can be measured.
pub fn exposure(
    meter: &mut Meter,
    black_level: Option<u32>,
    verdicts: &mut Verdicts,
) -> Result<Option<Scene>> {
    if !meter.has(V4L2_CID_EXPOSURE) {
        verdicts.unknown(
            "exposure",
            "the sensor has no such control, which the other measurements need",
        );
        return Ok(None);
    }
    let least = meter.set(V4L2_CID_EXPOSURE, 0)?;
    let dark = meter.settled()?;
    let (lines, bright) = longest(meter, least)?;
    let (all, places) = (Vec::from_iter(0..dark.cells.len()), unsaturated(&bright));
    let is_saturated =
        4 * places.len() < 3 * all.len() && dark.level(&all) - bright.level(&all) < FAINT;
    if explain(
        [&dark, &bright].map(|it| it.level(&all)),
        is_saturated,
        verdicts,
    ) {
        return Ok(None);
    }
    let (again, range) = (
        meter.settled()?,
        bright.level(&places) - dark.level(&places),
    );
    let moved = places
        .iter()
        .map(|&it| (again.level(&[it]) - bright.level(&[it])).abs())
        .sum::<f64>()
        / places.len() as f64;
    if moved > EXPOSURE_TOLERANCE * range {
        verdicts.unknown("scene", "it moves, or its light flickers");
        return Ok(None);
    }

    let mut points = vec![(least, dark.level(&places))];
    for point in 1..=POINTS {
        // Uneven steps reach the low bits too.
        let value = meter.set(
            V4L2_CID_EXPOSURE,
            least
                + ((lines - least) as f64 * (f64::from(point) / f64::from(POINTS)).powf(1.3))
                    as u32,
        )?;
        points.push((value, meter.settled()?.level(&places)));
    }
    let (black, slope) = line(&points);
    let relative = |&(value, level): &(u32, f64)| CurvePoint {
        value,
        described: f64::from(value) / f64::from(lines),
        measured: (level - points[0].1) / range,
    };
    verdicts.exposure = points.iter().map(relative).collect();
    if points.iter().any(|&(value, level)| {
        (black + slope * f64::from(value) - level).abs() > EXPOSURE_TOLERANCE * range
    }) {
        verdicts.wrong("exposure", "the brightness is not in proportion to it: check register, bytes, byte_order and shift");
        return Ok(None);
    }
    verdicts.ok(
        "exposure",
        format!("the brightness is in proportion to it, from {least} to {lines} lines"),
    );
    verdicts.unknown(
        "exposure.shift",
        "one that is too low looks like a darker scene",
    );
    let measured = (black * 64.0).round();
    match black_level {
        Some(stated) if (f64::from(stated) / 64.0 - black).abs() > BLACK_TOLERANCE => verdicts
            .wrong(
                "black_level",
                format!(
                    "it is {stated}, and {measured} would fit, unless exposure.offset is wrong"
                ),
            ),
        Some(_) => verdicts.ok("black_level", format!("{measured} is measured")),
        None => verdicts.unknown(
            "black_level",
            format!("no description gives one, and {measured} is measured"),
        ),
    }
    Ok(Some(Scene {
        lines,
        places,
        black,
    }))
}

/// Returns the keys of the law that explains the measured gains best, if any does.
fn better_law(points: &[CurvePoint]) -> Option<String> {
    let error = |law: &dyn Fn(f64) -> f64| {
        let points = Vec::from_iter(points.iter().filter(|it| law(it.value.into()) >= 1.0));
        let ratios = Vec::from_iter(points.iter().map(|it| it.measured / law(it.value.into())));
        let spread = ratios
            .iter()
            .map(|it| (it / ratios[0]).ln().abs())
            .fold(0.0, f64::max);
        if 2 * points.len() > POINTS as usize {
            spread
        } else {
            f64::MAX
        }
    };
    let units = || (4..=12).map(|it| f64::from(1 << it));
    let reciprocal = units().map(|unit| {
        (
            error(&|code| unit / (unit - code)),
            format!("law = \"reciprocal\" with unit = {unit}"),
        )
    });
    let decibels = [0.1, 0.3, 0.375, 0.5, 1.0].map(|step| {
        (
            error(&|code| 10f64.powf(code * step / 20.0)),
            format!("law = \"decibels\" with step_db = {step}"),
        )
    });
    let linear = (error(&|code| code), "law = \"linear\"".into());
    let best = reciprocal
        .chain(decibels)
        .chain([linear])
        .min_by(|a, b| a.0.total_cmp(&b.0));
    best.filter(|it| it.0 <= GAIN_TOLERANCE).map(|it| it.1)
}

/// Checks the law of the gain with the control `id`, and tells whether it holds.
pub fn gain(meter: &mut Meter, scene: &Scene, id: u32, verdicts: &mut Verdicts) -> Result<bool> {
    let is_analogue = id == V4L2_CID_ANALOGUE_GAIN;
    let [key, register_key, law_key] = if is_analogue {
        ["gain", "gain.register", "gain.law"]
    } else {
        ["digital_gain", "digital_gain.register", "digital_gain.law"]
    };
    if !meter.has(id) {
        return Ok(false);
    }
    let [most, least] = [meter.set(id, u32::MAX)?, meter.set(id, 0)?];
    let (mut lines, mut points) = (meter.set(V4L2_CID_EXPOSURE, scene.lines)?, Vec::new());
    'codes: for point in 0..=POINTS {
        let value = meter.set(
            id,
            least + (u64::from(most - least) * u64::from(point) / u64::from(POINTS)) as u32,
        )?;
        let level = loop {
            let frame = meter.settled()?;
            if scene.places.iter().all(|&it| frame.peak(it) < 1000.0) {
                break frame.level(&scene.places);
            } else if lines < 16 {
                break 'codes;
            }
            lines = meter.set(V4L2_CID_EXPOSURE, lines / 3)?;
        };
        points.push(CurvePoint {
            value,
            described: meter.state("gain")?,
            measured: (level - scene.black).max(1.0) / f64::from(lines),
        });
    }
    meter.set(id, least)?;
    let Some(&first) = points.first().filter(|_| points.len() > 2) else {
        verdicts.unknown(key, "the scene is too bright for it");
        return Ok(false);
    };
    points.iter_mut().for_each(|it| {
        (it.described, it.measured) = (it.described / first.described, it.measured / first.measured)
    });
    let wrong = points
        .iter()
        .find(|it| (it.measured / it.described).ln().abs() > GAIN_TOLERANCE)
        .copied();
    match wrong {
        None => verdicts.ok(
            key,
            format!(
                "it follows its law up to {:.1}x",
                points[points.len() - 1].described
            ),
        ),
        Some(_)
            if points
                .iter()
                .all(|it| it.measured.ln().abs() <= GAIN_TOLERANCE) =>
        {
            verdicts.wrong(register_key, "the gain does not change the picture")
        }
        Some(CurvePoint {
            value,
            described,
            measured,
        }) => {
            let advice = better_law(&points).map_or(
                "no law fits: check register, bytes and max, or use a table".into(),
                |it| it + " would fit",
            );
            verdicts.wrong(
                law_key,
                format!("code {value} gives {measured:.2}x instead of {described:.2}x; {advice}"),
            );
        }
    }
    *if is_analogue {
        &mut verdicts.gain
    } else {
        &mut verdicts.digital_gain
    } = points;
    Ok(wrong.is_none())
}
