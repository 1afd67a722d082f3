// SPDX-License-Identifier: GPL-2.0

//! Frame sync: whether the pulse comes, and how far apart the cameras' frames are.

use anyhow::Result;

use super::finding::{fault, Check, Finding};
use crate::{
    target::{devices::Device, pipeline::Pipeline},
    v4l2::Stream,
};

/// Timestamps are taken in interrupts, so a smaller skew than this, in microseconds, may be theirs.
const MAX_SKEW_US: f64 = 500.0;
const FRAMES: usize = 9;
const TIMEOUT_MS: u32 = 2000;

/// Names the fault of a camera that waits for a pulse, and sends nothing.
pub fn no_pulse<T>(camera: &Device) -> Check<T> {
    let advice = match camera.upstream {
        Some(_) => {
            "check that the sync pulse runs, and maxim,fsync-pin of the deserializer and \
             the serializer; then the lanes between sensor and serializer"
        }
        None => "start its leader or its trigger, and check that wire; or set sync_mode to 0",
    };
    fault(
        "sync",
        "it waits for a sync pulse, and no frame comes",
        advice,
    )
}

/// Captures from all at once, and returns the microseconds of each one's frames.
fn timestamps(pipelines: &mut [(usize, Pipeline)]) -> Result<Vec<Vec<f64>>> {
    pipelines.iter_mut().try_for_each(|(_, it)| it.set_up())?;
    let mut streams: Vec<_> = pipelines
        .iter()
        .map(|(_, it)| Stream::start(&it.video))
        .collect::<Result<_>>()?;
    let mut times = vec![Vec::new(); streams.len()];
    // The first half is from the time in which the others were still starting.
    for round in 0..2 * FRAMES {
        for (stream, times) in streams.iter_mut().zip(&mut times) {
            let time = stream.next(TIMEOUT_MS, |frame| Ok(frame.time.as_secs_f64() * 1e6))?;
            times.extend((round >= FRAMES).then_some(time));
        }
    }
    Ok(times)
}

/// Returns the median distance from each of `times` to the nearest of `reference`.
fn skew(times: &[f64], reference: &[f64]) -> f64 {
    let nearest = |time: &f64| {
        reference
            .iter()
            .map(|it| (it - time).abs())
            .fold(f64::MAX, f64::min)
    };
    let mut distances = Vec::from_iter(times.iter().map(nearest));
    distances.sort_by(f64::total_cmp);
    distances[distances.len() / 2]
}

/// Adds the skew to the findings of the cameras at `places`, which share a pulse.
fn compare(cameras: &[Device], places: &[usize], findings: &mut [Finding]) {
    let free = |&place: &usize| {
        let pipeline = Pipeline::find(&cameras[place], None).ok()?;
        (!cameras[place].is_streaming() && !pipeline.displaces()).then_some((place, pipeline))
    };
    let mut pipelines = Vec::from_iter(places.iter().filter_map(free));
    let times = if pipelines.len() > 1 {
        timestamps(&mut pipelines).unwrap_or_default()
    } else {
        Vec::new()
    };
    // Only the way to store frames can have changed, and the camera's own check has put that back
    // once already.
    pipelines
        .iter_mut()
        .for_each(|(_, it)| drop(it.give_back()));

    // The camera that most others agree with is the reference.
    let agreeing = |&index: &usize| {
        times
            .iter()
            .filter(|it| skew(it, &times[index]) <= MAX_SKEW_US)
            .count()
    };
    let reference = (0..times.len()).rev().max_by_key(agreeing);
    for &place in places {
        let own = pipelines.iter().position(|it| it.0 == place);
        let (seen, finding) = (
            findings[place].works.take().unwrap_or_default(),
            &mut findings[place],
        );
        let Some((own, reference)) = own.zip(reference) else {
            finding.works = Some(format!(
                "{seen}; its skew is unknown, as it cannot be captured beside another now"
            ));
            continue;
        };
        let (skew, other) = (
            skew(&times[own], &times[reference]),
            cameras[pipelines[reference].0].name(),
        );
        if own == reference {
            finding.works = Some(format!("{seen}; the reference for the skew"));
        } else if skew <= MAX_SKEW_US {
            finding.works = Some(format!("{seen}; {skew:.0} us from {other}"));
        } else {
            let advice = "check that both sensors' drivers or scripts make them follow the pulse, \
                 its pin on each serializer, and that the pulse runs and is no faster than \
                 their modes";
            finding.fault = fault::<()>(
                "sync",
                format!("its frames are {skew:.0} us from those of {other}"),
                advice,
            )
            .err();
        }
    }
}

/// Measures the skew among the working cameras of each deserializer with frame sync.
pub fn examine(cameras: &[Device], findings: &mut [Finding]) {
    let hub = |place: usize| {
        let (hub, _) = cameras[place]
            .upstream
            .as_ref()
            .filter(|_| findings[place].works.is_some())?;
        hub.status()?.has_frame_sync().then(|| (hub.name(), place))
    };
    let synced = Vec::from_iter((0..findings.len()).filter_map(hub));
    for group in synced.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 1) {
        compare(
            cameras,
            &Vec::from_iter(group.iter().map(|it| it.1)),
            findings,
        );
    }
}
