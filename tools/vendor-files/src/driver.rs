// SPDX-License-Identifier: GPL-2.0

//! A sensor as its driver's source shows it, when that is run against a chip that stores values.

mod board;
mod brackets;
mod field;
mod findings;
mod gain;
mod id;
pub mod laws;
mod line;
mod loading;
mod picture;
mod running;
mod switches;
mod timing;
mod trials;

use std::collections::BTreeSet;

pub use findings::*;

use crate::{
    c::{Doubt, Parsed},
    inputs::Inputs,
    note::{quote, Note},
    remark::Remark,
};
use board::Board;
use loading::StartedMode;
use running::{Notes, Running};

/// The most modes that a description has.
const MAX_MODES: usize = 32;

/// Starts each mode that the driver has on each of the `boards`.
fn started<'p>(boards: &[Board<'p>], notes: &mut Notes) -> Vec<StartedMode<'p>> {
    let mut modes = Vec::<StartedMode>::new();
    let mut refusals = Notes::new();
    for board in boards {
        let (mut own, mut has_mode) = (Notes::new(), false);
        for index in 0..2 * MAX_MODES {
            if modes.len() > MAX_MODES {
                break;
            }
            let mut running = board.running.fork();
            let mode = StartedMode::new(board, &mut running, index);
            has_mode |= matches!(mode, Ok(Some(_)));
            match mode {
                Ok(None) => break,
                Ok(Some(mode)) => match modes.iter_mut().find(|it| it.is_same(&mode)) {
                    Some(same) => same.lanes_matter &= same.board_lanes == mode.board_lanes,
                    None => modes.push(mode),
                },
                // A list of modes may have empty entries.
                Err(Note(_, why)) if why.is_empty() => (),
                Err(Note(row, why)) => {
                    let size = running.whole("width").zip(running.whole("height"));
                    let name = size.map_or(format!("number {}", index + 1), |(width, height)| {
                        format!("{width}x{height}")
                    });
                    own.insert((row, format!("the mode {name} is left out: {why}")));
                    if size.is_none() {
                        break;
                    }
                }
            }
        }
        if has_mode { &mut *notes } else { &mut refusals }.append(&mut own);
    }
    // A driver may accept a board for which it has no mode.
    notes.extend(refusals.into_iter().filter(|_| modes.is_empty()));
    if modes.len() > MAX_MODES {
        notes.insert((
            0,
            format!("all modes after the first {MAX_MODES} are left out"),
        ));
        modes.truncate(MAX_MODES);
    }
    modes
}

/// Names the tables that nothing has loaded, and the doubtful branches in what has been used.
fn omissions(parsed: &Parsed, modes: &[StartedMode], notes: &mut Notes) {
    let used = parsed.written.borrow();
    for (row, name) in parsed.unused_tables(&used) {
        notes.insert((
            row,
            format!(
                "the table {} is left out, as no linear mode loads it",
                quote(&name)
            ),
        ));
    }
    let tables = parsed
        .program
        .globals
        .iter()
        .filter(|it| used.range(it.rows.clone()).next().is_some());
    let functions = modes
        .iter()
        .flat_map(|it| &it.running.machine.writers)
        .map(|(&first, &last)| first..=last);
    let spans = BTreeSet::from_iter(
        tables
            .map(|it| it.rows.clone())
            .chain(functions)
            .map(|it| it.into_inner()),
    );
    for (first, last) in spans
        .into_iter()
        .filter(|it| !parsed.program.is_prelude(it.0))
    {
        let doubts = &parsed.doubts[parsed.doubts.partition_point(|it| it.0 < first)..];
        for (row, Doubt::Undefined(cause) | Doubt::Missing(cause)) in
            doubts.iter().take_while(|it| it.0 <= last)
        {
            notes.insert((*row, cause.clone()));
        }
    }
}

/// Runs the driver, and finds out all that a description can say.
fn study(parsed: &Parsed, name: &str, notes: &mut Notes) -> Result<Driver, Note> {
    let boards = board::search(parsed)?;
    let id = id::find(parsed, &boards[0], notes);
    let mut modes = started(&boards, notes);
    let first = modes.first().ok_or(Note::new(
        0,
        "the driver has no linear MIPI mode that can be read",
    ))?;
    let widths = first.widths()?;
    let mut controls = Controls::default();
    timing::fit(&mut modes, &mut controls, notes);
    let steps = gain::fit(&modes[0], name, widths[1], &mut controls, notes);
    switches::fit(&mut modes, widths[1], &mut controls, notes);
    brackets::fit(&modes[0], &mut controls, notes);
    line::fit(&modes, &mut controls, notes);
    for mode in &mut modes {
        mode.finish(parsed, &controls, notes);
        mode.found.trials = trials::run(mode, &controls, &steps);
    }
    picture::share_lanes(Vec::from_iter(modes.iter_mut().map(|it| &mut it.found)));
    omissions(parsed, &modes, notes);

    let first: &Running = &modes[0].running;
    if let Some(variant) = first.text("variant") {
        notes.insert((
            0,
            format!(
                "the driver has several chips, and this is the first: {}",
                quote(variant)
            ),
        ));
    }
    for name in (0..6).filter_map(|it| first.text(&format!("control{it}"))) {
        notes.insert((
            0,
            format!(
                "the control {} is left out: a [[control]] or [sync] can add it",
                quote(name)
            ),
        ));
    }
    let supplies = (0..6).map_while(|it| first.text(&format!("supply{it}")));
    Ok(Driver {
        family: parsed.family.map_or("", |it| it.name),
        address: first.machine.bus.device.or(modes[0].device),
        widths,
        has_bursts: modes.iter().any(|it| it.running.machine.bus.has_bursts),
        supplies: supplies.map(String::from).collect(),
        stable_us: modes
            .iter()
            .map(|it| it.first_wait_us)
            .fold(boards[0].first_wait_us(), u32::max),
        array: first
            .whole("array_width")
            .zip(first.whole("array_height"))
            .map(Into::into),
        delays: ["exposure_delay", "gain_delay"]
            .map(|it| first.whole(it).filter(|it| (1..=8).contains(it))),
        id,
        stop: modes[0].stop.clone(),
        controls,
        modes: modes.into_iter().map(|it| it.found).collect(),
        warnings: Vec::new(),
    })
}

impl Inputs<'_> {
    /// Returns what the driver shows of the sensor called `name`, if this is a driver of a known
    /// family.
    pub fn driver(&self, name: &str) -> Result<Option<Driver>, Remark> {
        if !self.is_driver() {
            return Ok(None);
        }
        let (parsed, mut notes) = (self.parse()?, Notes::new());
        let driver = study(&parsed, name, &mut notes);
        let warnings = Vec::from_iter(
            notes
                .into_iter()
                .map(|(row, cause)| self.located(&parsed, Note(row, cause))),
        );
        match driver {
            Ok(driver) => Ok(Some(Driver { warnings, ..driver })),
            Err(Note(row, cause)) => {
                let reasons = String::from_iter(
                    warnings
                        .iter()
                        .take(MAX_MODES)
                        .map(|it| format!("\n  {it}")),
                );
                Err(self.located(
                    &parsed,
                    Note(
                        row,
                        format!("{cause}; --table drafts from its tables alone{reasons}"),
                    ),
                ))
            }
        }
    }
}
