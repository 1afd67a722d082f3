// SPDX-License-Identifier: GPL-2.0

//! Fitting the gains, as a field with a law or else as a table.

use std::collections::BTreeSet;

use portable::{
    gain::{Law, MAX_CENTIBELS},
    register::Reg,
};

use super::{
    field::{Proportion, Window},
    findings::{Controls, Finding, FittedField, FittedGain, GainCoding},
    laws,
    loading::StartedMode,
    running::{list, Control, Notes, Running, Span, Sweep},
};
use crate::{note::Note, registers::Key};

/// The most registers of a table, which leaves room for the frame length and the exposure.
const MAX_REGISTERS: usize = 10;
/// The most values in a table.
const MAX_VALUES: usize = 4096;
/// From one sample of a table to the next, the gain rises by this factor, or by one code.
const RISE: f64 = 1.004;
/// With no more codes than this, each is sampled.
const FEW_CODES: f64 = 2048.0;
/// The code of a factor of 1, in a table of the driver's own factors.
const UNIT: f64 = 1000.0;

/// What to ask the driver for, and the code that stands for the same gain in the description.
pub type Steps = Vec<(f64, u32)>;

fn factor(law: Law, code: f64) -> f64 {
    match law {
        Law::Linear(unit) => code / f64::from(unit),
        Law::Reciprocal(unit) => f64::from(unit) / (f64::from(unit) - code).max(0.0),
        Law::Decibels(step) => 10f64.powf(code * f64::from(step) / 2000.0),
    }
}

/// Tells whether `law` gives a gain for `code`.
fn reaches(law: Law, code: u32) -> bool {
    match law {
        Law::Linear(unit) => code > unit,
        Law::Reciprocal(unit) => code < unit,
        Law::Decibels(step) => code.saturating_mul(step) <= MAX_CENTIBELS,
    }
}

/// Returns the law of a driver's own codes, which it does not state.
fn unstated_law(control: Control, name: &str, span: Span) -> Finding<Law> {
    let (least, most) = (span.least as u32, span.most as u32);
    let is_usable = |law: &Law| reaches(*law, most);
    // Drivers for one sensor differ in their codes, so its range has to agree with the law.
    let starts_at_one =
        |law: &Law| factor(*law, span.least) < 1.2 && factor(*law, span.most) < 4000.0;
    let published = laws::published(name)
        .map(|it| it.0)
        .filter(|_| control == Control::Gain)
        .filter(is_usable)
        .filter(starts_at_one);
    let usual = span
        .usual
        .map(|it| it as u32)
        .filter(|it| it.is_power_of_two() && *it >= 8);
    let sony = [
        Law::Reciprocal(most.saturating_add(1).next_power_of_two()),
        Law::Decibels(30),
        Law::Decibels(10),
    ];
    let sony = sony
        .into_iter()
        .filter(|_| least == 0 && name.starts_with("imx"))
        .skip(usize::from(most <= 240));
    let unit = match control {
        Control::DigitalGain => usual.or(Some(least).filter(|&it| it >= 8)),
        _ => Some(least)
            .filter(|&it| it >= 8 || it > 0 && most / it <= 256)
            .or(usual),
    };
    let linear = [
        unit.unwrap_or(0),
        (most / 16).next_power_of_two().max(least),
        1,
    ]
    .into_iter()
    .filter(|&it| it > 0)
    .map(Law::Linear);
    Finding::default()
        .or(
            published,
            "as libcamera publishes it: the driver states no factors",
        )
        .or(
            sony.chain(linear).find(is_usable),
            "a guess: the driver states no factors",
        )
}

/// Returns the one field and the law that explain a driver's own factors, if there are any.
fn stated_field(sweep: &Sweep, varying: &BTreeSet<Key>) -> Option<(Law, FittedField, Steps)> {
    let window = *Window::candidates(sweep, varying)
        .first()
        .filter(|it| varying.iter().all(|key| it.keys().any(|it| it == *key)))?;
    let numbers = window.numbers(sweep, |_| true)?;
    let units = (4..=12).flat_map(|it| [Law::Linear(1 << it), Law::Reciprocal(1 << it)]);
    let law = units.chain([10, 30].map(Law::Decibels)).find(|&law| {
        let is_near = |(value, code): (f64, f64)| {
            factor(law, code - 1.0) < value * 1.01 && value < factor(law, code + 1.0) * 1.01
        };
        numbers.iter().all(|it| is_near((it.0.value, it.1)))
            && numbers.last().is_some_and(|it| reaches(law, it.1 as u32))
    })?;
    let field = FittedField {
        page: window.page,
        reg: window.reg,
        offset: 0,
        shift: 0,
    };
    Some((
        law,
        field,
        numbers.iter().map(|it| (it.0.asked, it.1 as u32)).collect(),
    ))
}

/// Returns the table of a sweep, with the `code` of each of the control's values.
fn table(
    sweep: &Sweep,
    varying: &BTreeSet<Key>,
    code: impl Fn(f64) -> f64,
    value_bytes: usize,
    page: Option<u8>,
    notes: &mut Notes,
) -> Option<(GainCoding, Steps)> {
    let window = |key: Key| Window {
        page: key.page,
        reg: Reg::be(
            key.address - key.address % value_bytes as u16,
            value_bytes as u8,
        ),
    };
    let mut keys = Vec::from_iter(varying.iter().copied());
    keys.sort_by_key(|&it| std::cmp::Reverse(sweep.changes(it)));
    let page = page.unwrap_or(keys.first()?.page);
    let (mut chosen, mut others) = (BTreeSet::new(), BTreeSet::new());
    for key in keys {
        let first = window(key).keys().next()?;
        let has_room = chosen.len() < MAX_REGISTERS || chosen.contains(&first);
        if has_room && key.page == page && window(key).numbers(sweep, |_| true).is_some() {
            chosen.insert(first)
        } else {
            others.insert(key)
        };
    }
    // The registers keep the order in which the driver writes them.
    let written = Vec::from_iter(
        sweep
            .samples
            .last()?
            .rows
            .iter()
            .flat_map(|it| it.bytes())
            .map(|it| it.0),
    );
    let mut chosen = Vec::from_iter(chosen);
    chosen.sort_by_key(|key| written.iter().rposition(|it| it == key));
    notes.extend((!others.is_empty()).then(|| {
        (
            0,
            format!("the gain also changes {}, which is left out", list(&others)),
        )
    }));

    let mut rows = Vec::<(f64, u32, Vec<u32>)>::new();
    for sample in &sweep.samples {
        let values = Vec::from_iter(
            chosen
                .iter()
                .filter_map(|&it| window(it).read(|key| sweep.byte(sample, key))),
        );
        let code = code(sample.value).round() as u32;
        if (1..=1 << 24).contains(&code)
            && rows
                .last()
                .is_none_or(|last| last.2 != values && last.1 < code)
        {
            rows.push((sample.asked, code, values));
        }
    }
    let stride = (rows.len() * chosen.len()).div_ceil(MAX_VALUES).max(1);
    notes.extend((stride > 1).then(|| {
        (
            0,
            format!("the table of gains has only one in {stride} of the driver's steps"),
        )
    }));
    let (steps, rows): (Steps, Vec<_>) = rows
        .into_iter()
        .step_by(stride)
        .map(|(asked, code, values)| ((asked, code), (code, values)))
        .unzip();
    (rows.len() > 1).then_some((GainCoding::Table(chosen, rows), steps))
}

fn rising(span: Span, least_step: f64) -> impl Iterator<Item = f64> {
    let next = move |&it: &f64| {
        let is_short = least_step > 0.0 && span.most / least_step <= FEW_CODES;
        let step = if is_short {
            least_step
        } else {
            (it * (RISE - 1.0)).max(least_step)
        };
        (it < span.most).then(|| {
            span.most.min(
                it + if least_step > 0.0 {
                    (step / least_step).floor() * least_step
                } else {
                    step
                },
            )
        })
    };
    std::iter::successors(Some(span.least), next)
}

fn stage(
    running: &mut Running,
    control: Control,
    name: &str,
    value_bytes: usize,
    controls: &mut Controls,
    notes: &mut Notes,
) -> Result<Option<(FittedGain, Steps)>, Note> {
    let Some(span) = running.span(control) else {
        return Ok(None);
    };
    let (others, page) = (
        controls.owned.clone(),
        controls.owned.first().map(|it| it.page),
    );
    let mut varying = |sweep: &Sweep| {
        controls.varying.extend(sweep.varying());
        &sweep.varying() - &others
    };
    let has_factors = running.has("has_factors");
    let values = Vec::from_iter(if has_factors {
        rising(
            Span {
                least: span.least.max(1.0),
                ..span
            },
            0.0,
        )
    } else {
        rising(span, span.step.max(1.0))
    });
    if !has_factors {
        let some = values
            .iter()
            .step_by(values.len().div_ceil(47))
            .chain(values.last());
        let sweep = running.sweep(control, some.copied())?;
        let keys = varying(&sweep);
        let fit = Proportion::fit(&sweep, &keys, false).filter(|it| {
            it.slope >= 1.0 && keys.iter().all(|key| it.window.keys().any(|it| it == *key))
        });
        if let Some(field) = fit.and_then(|it| it.field(1, 0, false)) {
            let law = unstated_law(control, name, span);
            let least = if let Some(Law::Linear(unit)) = law.value() {
                f64::from(*unit)
            } else {
                0.0
            };
            let steps = values
                .iter()
                .filter(|&&it| it >= least)
                .map(|&it| (it, it as u32))
                .collect();
            return Ok(Some((
                FittedGain {
                    law,
                    coding: GainCoding::Field(field, span.most as u32),
                },
                steps,
            )));
        } else if keys.is_empty() {
            return Err(Note::new(0, "setting it changes no register"));
        } else if control == Control::DigitalGain && keys.len() > 4 {
            return Err(Note(
                0,
                format!("no field explains what it writes to {}", list(&keys)),
            ));
        }
    }
    let is_coarse =
        !has_factors && (span.most - span.least) / span.step.max(1.0) >= values.len() as f64;
    let cause = format!(
        "the table of the {} has steps of up to 0.4%, and leaves out the driver's finer ones",
        control.name()
    );
    notes.extend(is_coarse.then_some((0, cause)));
    let sweep = running.sweep(control, values)?;
    let keys = varying(&sweep);
    if let Some((law, field, steps)) = stated_field(&sweep, &keys).filter(|_| has_factors) {
        let coding = GainCoding::Field(field, steps.iter().fold(0, |most, it| it.1.max(most)));
        return Ok(Some((
            FittedGain {
                law: Finding::Stated(law),
                coding,
            },
            steps,
        )));
    }
    // A table's codes are in proportion to the gain. The driver's own stay if they are so too.
    let own = if has_factors {
        Finding::Stated(Law::Linear(1))
    } else {
        unstated_law(control, name, span)
    };
    let converted = own
        .value()
        .copied()
        .filter(|it| has_factors || !matches!(it, Law::Linear(_)));
    let code = |value| converted.map_or(value, |law| UNIT * factor(law, value));
    let found = table(&sweep, &keys, code, value_bytes, page, notes);
    let (coding, steps) = found.ok_or(Note::new(
        0,
        "setting it changes no register that a table can hold",
    ))?;
    let law = own.map(|law| converted.map_or(law, |_| Law::Linear(UNIT as u32)));
    Ok(Some((FittedGain { law, coding }, steps)))
}

/// Fits both gains of the sensor `name`, and returns their steps.
pub fn fit(
    mode: &StartedMode,
    name: &str,
    value_bytes: usize,
    controls: &mut Controls,
    notes: &mut Notes,
) -> [Steps; 2] {
    let mut room = MAX_REGISTERS;
    [Control::Gain, Control::DigitalGain].map(|control| {
        let mut running = mode.running.fork();
        let found =
            stage(&mut running, control, name, value_bytes, controls, notes).and_then(|found| {
                let Some((gain, steps)) = found else {
                    return Ok(Steps::new());
                };
                let (keys, fields) = match &gain.coding {
                    GainCoding::Field(field, _) => (Vec::from_iter(field.window().keys()), 1),
                    GainCoding::Table(keys, _) => (
                        keys.iter()
                            .flat_map(|key| (0..value_bytes).map(|it| key.plus(it)))
                            .collect(),
                        keys.len(),
                    ),
                };
                if controls
                    .owned
                    .first()
                    .zip(keys.first())
                    .is_some_and(|(old, new)| old.page != new.page)
                {
                    return Err(Note::new(
                        0,
                        "its registers are on another page than the exposure's",
                    ));
                }
                room = room
                    .checked_sub(fields)
                    .ok_or(Note::new(0, "a description has no room for its registers"))?;
                controls.owned.extend(keys);
                controls.gains[usize::from(control != Control::Gain)] = Some(gain);
                Ok(steps)
            });
        notes.append(&mut running.doubts);
        found.unwrap_or_else(|Note(row, why)| {
            notes.insert((row, format!("the {} is left out: {why}", control.name())));
            Steps::new()
        })
    })
}
