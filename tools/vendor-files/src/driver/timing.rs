// SPDX-License-Identifier: GPL-2.0

//! Fitting the frame length and the exposure, and finding their limits.

use std::collections::BTreeSet;

use super::{
    field::Proportion,
    findings::{Controls, Finding, FittedField},
    loading::StartedMode,
    running::{list, Control, Notes, Running, Span, Sweep},
};
use crate::{note::Note, registers::Key};

/// The longest frames that are sampled, in turn. Some drivers allow more than their registers hold.
const LONG_FRAMES: [u32; 4] = [0x7fff, 0x3fff, 0x1fff, 0xfff];
/// The margin for a driver that lets the exposure be as long as the frame, or longer.
const USUAL_MARGIN: u32 = 8;
/// What is added to a count of lines for a driver that takes a time, so that any rounding gives it.
pub const FRACTION: f64 = 0.2;

/// What one mode shows.
#[derive(Default)]
struct Fitted {
    frame_length: Option<(FittedField, u32)>,
    exposure: Option<(FittedField, bool)>,
    varying: BTreeSet<Key>,
    /// The ranges of the frame length and of the exposure.
    spans: [Option<Span>; 2],
}

/// Returns rising values in `span`, which are multiples of `grain` of its steps.
fn spread(span: Span, grain: f64) -> impl Iterator<Item = f64> {
    let (least, step) = (span.least.max(16.0), grain * span.step.max(1.0));
    let values = (0..=11).map(move |it| least * (span.most / least).powf(f64::from(it) / 11.5));
    values
        .map(move |it| (it / step).ceil() * step)
        .filter(move |&it| it <= span.most)
}

/// Returns the fit of `sweep` to the registers that vary in it, or says why there is none.
fn explain(
    control: Control,
    sweep: Result<Sweep, Note>,
    others: &BTreeSet<Key>,
    is_timed: bool,
    all: &mut BTreeSet<Key>,
    notes: &mut Notes,
) -> Option<Proportion> {
    let name = control.name();
    let mut leave =
        |Note(row, why)| _ = notes.insert((row, format!("the {name} is left out: {why}")));
    let sweep = sweep.map_err(&mut leave).ok()?;
    let mut varying = &sweep.varying() - others;
    all.extend(&varying);
    let Some(fit) = Proportion::fit(&sweep, &varying, is_timed) else {
        leave(Note(
            0,
            if varying.is_empty() {
                "setting it changes no register".into()
            } else {
                format!("no field explains what it writes to {}", list(&varying))
            },
        ));
        return None;
    };
    fit.window.keys().for_each(|key| _ = varying.remove(&key));
    if !varying.is_empty() {
        notes.insert((
            0,
            format!(
                "the {name} also changes {}, which is left out",
                list(&varying)
            ),
        ));
    }
    Some(fit)
}

/// Returns the exposure that the chip has now, in lines.
pub fn exposure_now(
    running: &Running,
    (field, from_end): (FittedField, bool),
    frame_length: u32,
    step: u32,
) -> Option<i64> {
    let count = field.read(|key| running.registers().get(key))?;
    Some(
        i64::from(step)
            * if from_end {
                i64::from(frame_length / step) - count
            } else {
                count
            },
    )
}

/// Returns the frame length that the chip has now.
pub fn frame_now(running: &Running, field: Option<FittedField>, step: u32) -> Option<u32> {
    (field?.read(|key| running.registers().get(key))? * i64::from(step))
        .try_into()
        .ok()
}

/// Returns the longest frame that the driver writes as `field` has it.
fn longest(mode: &StartedMode, field: FittedField, span: Span) -> u32 {
    let step = mode.found.line_step;
    let (mut running, mut most) = (
        mode.running.fork(),
        span.most
            .min(f64::from(field.capacity()) * f64::from(step))
            .min(f64::from(0xfffff)),
    );
    while most > span.least {
        let value = running.set(Control::Frame, most).map_or(0.0, |it| it.0);
        match frame_now(&running, Some(field), step).map(f64::from) {
            Some(now) if (now - value).abs() < 8.0 + 0.01 * value && value > span.least => {
                return if running.has("has_board") {
                    value
                } else {
                    now.min(most)
                } as u32
            }
            _ => most = (most / 2.0).floor(),
        }
    }
    span.least as u32
}

/// Returns the shortest exposure, and the margin if the driver keeps one.
fn limits(mode: &StartedMode, fitted: &Fitted, length: u32) -> Option<(u32, Option<u32>)> {
    let (mut running, step) = (mode.running.fork(), mode.found.line_step);
    let margin = |length: u32, most: f64| {
        Some(f64::from(length) - most.floor())
            .filter(|&it| it >= 1.0 && it < f64::from(length) / 2.0)
            .map(|it| it as u32)
    };
    let Some(usual) = running.span(Control::Exposure) else {
        let mut reached = |lines: f64| {
            running.set(Control::Exposure, lines).ok()?;
            let length =
                frame_now(&running, fitted.frame_length.map(|it| it.0), step).unwrap_or(length);
            Some((
                length,
                exposure_now(&running, fitted.exposure?, length, step)? as f64,
            ))
        };
        let (least, (length, most)) = (reached(FRACTION)?.1, reached(f64::from(length) * 1.1)?);
        return Some((least as u32, margin(length, most)));
    };
    // The range that a driver starts with is often not the one that it keeps to later.
    let later = running.span(Control::Frame).and_then(|span| {
        let length = running
            .set(
                Control::Frame,
                span.most.min((length / 8 * 8).saturating_add(64).into()),
            )
            .ok()?
            .0;
        margin(
            length as u32,
            running
                .span(Control::Exposure)
                .filter(|it| it.most != usual.most)?
                .most,
        )
    });
    Some((
        usual.least.ceil() as u32,
        later.or(margin(length, usual.most)),
    ))
}

fn fit_mode(mode: &mut StartedMode, (long, grain): (f64, f64), notes: &mut Notes) -> Fitted {
    let (mut fitted, is_timed) = (Fitted::default(), mode.running.has("is_timed"));
    let (mut running, usual) = (
        mode.running.fork(),
        mode.found.frame_length.value().copied(),
    );
    let frames = running.span(Control::Frame).filter(|_| usual.is_some());
    let mut length = usual.unwrap_or(0);
    if let Some(span) = frames.filter(|_| !is_timed) {
        length = running
            .set(Control::Frame, (span.most.min(long) / 8.0).floor() * 8.0)
            .map_or(length, |it| it.0 as u32);
    }
    let timed = Span {
        least: 16.0,
        most: f64::from(length) * 0.9,
        step: 1.0,
        usual: None,
    };
    let exposures = running
        .span(Control::Exposure)
        .or(is_timed.then_some(timed));
    let exposure = exposures.and_then(|mut span| {
        span.most = if length > 0 {
            span.most.min(f64::from(length) - 16.0)
        } else {
            span.most
        };
        let sweep = running.sweep(
            Control::Exposure,
            spread(span, grain).map(|it| it + if is_timed { FRACTION } else { 0.0 }),
        );
        explain(
            Control::Exposure,
            sweep,
            &BTreeSet::new(),
            is_timed,
            &mut fitted.varying,
            notes,
        )
    });
    let frame = frames.and_then(|span| {
        let mut running = mode.running.fork();
        let values = is_timed.then_some(span.least).into_iter().chain(spread(
            Span {
                most: span.most.min(long),
                ..span
            },
            grain,
        ));
        let _ = running.set(
            Control::Exposure,
            exposures.map_or(16.0, |it| it.least.max(16.0)),
        );
        let (sweep, others) = (
            running.sweep(Control::Frame, values),
            fitted.varying.clone(),
        );
        explain(
            Control::Frame,
            sweep,
            &others,
            is_timed,
            &mut fitted.varying,
            notes,
        )
    });

    let step = frame
        .iter()
        .chain(&exposure)
        .map(|it| it.slope.abs().recip() as u32)
        .fold(1, u32::max);
    mode.found.line_step = step;
    fitted.spans = [frames, exposures];
    // A driver that takes a rate cannot tell a large offset from a wrong frame length.
    let field = frame
        .filter(|it| it.slope > 0.0)
        .and_then(|it| it.field(step, 0, is_timed))
        .filter(|it| !is_timed || it.offset.abs() <= 2);
    fitted.frame_length = field
        .zip(frames)
        .map(|(field, span)| (field, longest(mode, field, span)));
    fitted.exposure = exposure.and_then(|it| {
        Some((
            it.field(step, if it.slope < 0.0 { length } else { 0 }, is_timed)?,
            it.slope < 0.0,
        ))
    });
    for (control, is_lost) in [
        (Control::Frame, frame.is_some() && field.is_none()),
        (
            Control::Exposure,
            exposure.is_some() && fitted.exposure.is_none(),
        ),
    ] {
        notes.extend(is_lost.then(|| {
            (
                0,
                format!(
                    "the {} is left out: its register does not count the mode's lines",
                    control.name()
                ),
            )
        }));
    }

    let whole = |lines: u32| lines.next_multiple_of(step);
    if let Some(usual) = usual {
        let least = frames
            .filter(|_| field.is_some())
            .map(|it| whole((it.least as u32).max(mode.found.size[1])));
        mode.found.min_frame_length = least.filter(|&it| it < usual);
        if let (Finding::Stated(lines), true) = (&mut mode.found.frame_length, usual % step != 0) {
            *lines = whole(usual);
        }
    }
    let (least, margin) = limits(mode, &fitted, usual.unwrap_or(0)).unwrap_or((1, None));
    mode.found.exposure_min = whole(least.max(1));
    mode.found.exposure_margin = margin
        .map(whole)
        .map_or(Finding::default(), Finding::Stated)
        .or(Some(USUAL_MARGIN), "a guess: the driver keeps none");
    fitted
}

/// Returns the driver's step for the frame length or the exposure, if all its limits are whole
/// steps.
fn shared_step(
    modes: &[StartedMode],
    spans: &[Option<Span>],
    control: Control,
    notes: &mut Notes,
) -> Option<u32> {
    let step = spans.first().copied()??.step;
    if step <= modes[0].found.line_step.into() {
        return None;
    }
    let fits = |(mode, span): (&StartedMode, &Option<Span>)| {
        let found = &mode.found;
        let limits = match control {
            Control::Frame => [found.min_frame_length, found.frame_length.value().copied()],
            _ => [Some(found.exposure_min), Some(0)],
        };
        let is_whole = |lines: u32| f64::from(lines) % step == 0.0;
        span.is_some_and(|it| it.step == step && it.least % step == 0.0)
            && step % f64::from(found.line_step) == 0.0
            && limits.into_iter().flatten().all(is_whole)
    };
    let is_usable = step <= 64.0 && modes.iter().zip(spans).all(fits);
    let cause = format!(
        "the driver takes the {} in steps of {step} lines, which is left out",
        control.name()
    );
    notes.extend((!is_usable).then_some((0, cause)));
    is_usable.then_some(step as u32)
}

/// Fits every mode, and leaves out those that count in another way than most do.
pub fn fit(modes: &mut Vec<StartedMode>, controls: &mut Controls, notes: &mut Notes) {
    let all = Vec::from_iter(modes.iter_mut().map(|mode| {
        let usual = mode.found.frame_length.value().copied().unwrap_or(0);
        let mut attempt = |long: u32, grain: f64| {
            let mut notes = Notes::new();
            (fit_mode(mode, (long.into(), grain), &mut notes), notes)
        };
        let count = |it: &Fitted| {
            usize::from(it.frame_length.is_some()) + usize::from(it.exposure.is_some())
        };
        let longest = LONG_FRAMES[0].max(usual.saturating_mul(2));
        let first = attempt(longest, 1.0);
        // A driver may round a count of lines, which multiples of 8 do not show.
        let frames = [longest]
            .into_iter()
            .chain(LONG_FRAMES[1..].iter().copied().filter(|&it| it > usual));
        let others = [1.0, 8.0]
            .into_iter()
            .flat_map(|grain| frames.clone().map(move |long| (long, grain)));
        let better = others
            .skip(1)
            .filter(|_| count(&first.0) < 2)
            .find_map(|(long, grain)| {
                let mut next =
                    Some(attempt(long, grain)).filter(|it| count(&it.0) > count(&first.0))?;
                next.0
                    .frame_length
                    .iter_mut()
                    .filter(|_| long < longest)
                    .for_each(|it| it.1 = it.1.min(long));
                Some(next)
            });
        better.unwrap_or(first)
    }));
    let fields = |it: &Fitted| (it.frame_length.map(|it| it.0), it.exposure);
    let merit = |own: &Fitted| {
        (
            own.exposure.is_some(),
            own.frame_length.is_some(),
            all.iter().filter(|it| fields(&it.0) == fields(own)).count(),
        )
    };
    let Some((best, _)) = all.iter().rev().max_by_key(|it| merit(&it.0)) else {
        return;
    };
    let (mut longest, mut results, mut spans) = (u32::MAX, all.iter(), Vec::new());
    modes.retain(|mode| {
        let Some((own, own_notes)) = results.next().filter(|it| fields(&it.0) == fields(best)) else {
            notes.insert((0, format!("the mode {} is left out: it writes its exposure or its frame length in another way", mode.name())));
            return false;
        };
        longest = longest.min(own.frame_length.map_or(0, |it| it.1));
        notes.extend(own_notes.iter().cloned());
        controls.varying.extend(&own.varying);
        spans.push(own.spans);
        true
    });
    controls.steps = [Control::Frame, Control::Exposure].map(|control| {
        let spans = Vec::from_iter(spans.iter().map(|it: &[_; 2]| it[control as usize]));
        shared_step(modes, &spans, control, notes)
    });
    let usual = modes
        .iter()
        .filter_map(|it| it.found.frame_length.value())
        .fold(0, |most, &it| it.max(most));
    let exposable = best.exposure.map_or(u32::MAX, |it| it.0.capacity());
    controls.frame_length = best
        .frame_length
        .map(|it| (it.0, longest.min(exposable).max(usual)));
    controls.exposure = best.exposure;
    let (frame, exposure) = fields(best);
    controls.owned.extend(
        frame
            .into_iter()
            .chain(exposure.map(|it| it.0))
            .flat_map(|it| it.window().keys()),
    );
}
