// SPDX-License-Identifier: GPL-2.0

//! Fitting the length of a line, which a driver takes as horizontal blanking.

use super::{
    field::Proportion,
    findings::{Controls, FittedLine, GainCoding},
    loading::StartedMode,
    running::{list, Control, Notes},
};
use crate::note::Note;

/// The most fields of the gains that leave room for the line, the frame length and the exposure.
const MAX_GAIN_FIELDS: usize = 9;

fn fit_mode(mode: &StartedMode) -> Result<Option<FittedLine>, Note> {
    let mut running = mode.running.fork();
    let Some(span) = running.span(Control::Line) else {
        return Ok(None);
    };
    let [_, usual] = mode
        .found
        .line
        .ok_or(Note::new(0, "its pixel rate does not give the frame rate"))?;
    let (least, most) = (f64::from(usual.next_multiple_of(8)), span.most.min(65535.0));
    let values =
        (0..12).map(|it| (least * (most / least).powf(f64::from(it) / 11.5) / 8.0).floor() * 8.0);
    let sweep = running.sweep(Control::Line, values)?;
    let varying = sweep.varying();
    let fit = Proportion::fit(&sweep, &varying, false).filter(|it| it.slope > 0.0);
    let fit = fit.filter(|it| {
        varying
            .iter()
            .all(|key| it.window.keys().any(|it| it == *key))
    });
    let line = fit.and_then(|fit| {
        // The control's step becomes a larger unit, which the field shifts back.
        let step = Some(span.step as u32).filter(|it| it.is_power_of_two() && usual % it == 0);
        let unit = (fit.slope.recip() as u32).max(step.unwrap_or(1).min(64));
        let field = fit.field(unit, 0, false).filter(|_| usual % unit == 0)?;
        let longest = (span.most as u32).min(field.capacity().saturating_mul(unit));
        Some(FittedLine {
            field,
            unit,
            longest,
        })
    });
    line.map(Some).ok_or_else(|| match varying.is_empty() {
        true => Note::new(0, "setting it changes no register"),
        false => Note(
            0,
            format!("no field explains what it writes to {}", list(&varying)),
        ),
    })
}

fn shared(modes: &[StartedMode], controls: &Controls) -> Result<Option<FittedLine>, Note> {
    let all: Result<Option<Vec<_>>, _> = modes.iter().map(fit_mode).collect();
    let Some(all) = all? else { return Ok(None) };
    let gains = controls
        .gains
        .iter()
        .flatten()
        .map(|gain| match &gain.coding {
            GainCoding::Field(..) => 1,
            GainCoding::Table(keys, _) => keys.len(),
        });
    let (first, page) = (all[0], controls.owned.first().map(|it| it.page));
    if all
        .iter()
        .any(|it| (it.field, it.unit) != (first.field, first.unit))
    {
        return Err(Note::new(0, "the modes write it in different ways"));
    } else if gains.sum::<usize>() > MAX_GAIN_FIELDS
        || page.is_some_and(|it| it != first.field.page)
    {
        return Err(Note::new(0, "a description has no room for its registers"));
    }
    Ok(all.into_iter().min_by_key(|it| it.longest))
}

pub fn fit(modes: &[StartedMode], controls: &mut Controls, notes: &mut Notes) {
    match shared(modes, controls) {
        Ok(line) => {
            controls
                .owned
                .extend(line.iter().flat_map(|it| it.field.window().keys()));
            controls.line_length = line;
        }
        Err(Note(row, why)) => {
            _ = notes.insert((row, format!("the horizontal blanking stays fixed: {why}")))
        }
    }
}
