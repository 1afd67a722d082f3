// SPDX-License-Identifier: GPL-2.0

//! Starting a mode, and cutting what the driver writes for it into setup, start and stop.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use super::{
    board::Board,
    findings::{Controls, DriverMode, Finding, NamedRows},
    picture,
    running::{first_wait, list, Control, Notes, Running, Traced},
};
use crate::{
    c::{ast::Type, memory::Value, Parsed},
    draft_row::DraftRow,
    note::Note,
    registers::Key,
};

/// How many rows before the last that starts the output may belong to the start.
const MAX_START: usize = 16;
/// Fewer rows from one of the driver's tables do not make a table of the draft.
const FEW_ROWS: usize = 2;

/// A mode that streams, without flips.
pub struct StartedMode<'p> {
    pub running: Running<'p>,
    pub found: DriverMode,
    pub board_lanes: u32,
    /// No board with other lanes has given the same mode.
    pub lanes_matter: bool,
    pub device: Option<u8>,
    pub first_wait_us: u32,
    pub stop: Finding<Vec<DraftRow>>,
    setup: Vec<Traced>,
    start: Vec<Traced>,
    /// The part of the setup in which the driver has written its controls.
    controls: Range<usize>,
}

/// Returns the place in `rows` of the last write to each register that `stop` changes.
fn switched(running: &Running, rows: &[Traced], stop: &[Traced]) -> BTreeSet<usize> {
    let (registers, stopped) = (
        running.registers(),
        BTreeMap::from_iter(stop.iter().flat_map(Traced::bytes)),
    );
    let changed = stopped.into_iter().filter(|&(key, byte)| {
        Some(key.address) != registers.page_register && registers.get(key).difference(byte) != 0
    });
    let changed = BTreeSet::from_iter(changed.map(|it| it.0));
    let last = rows
        .iter()
        .enumerate()
        .flat_map(|(place, row)| row.bytes().map(move |it| (it.0, place)));
    BTreeMap::from_iter(last.filter(|it| changed.contains(&it.0)))
        .into_values()
        .collect()
}

impl<'p> StartedMode<'p> {
    /// Starts the mode with that `index`, unless the driver has no more.
    pub fn new(
        board: &Board<'p>,
        running: &mut Running<'p>,
        index: usize,
    ) -> Result<Option<Self>, Note> {
        let skipped = |running: &Running| {
            running
                .text("skip")
                .map_or(Ok(()), |why| Err(Note::new(0, why)))
        };
        if running
            .call("family_mode", &[Value::of(index as i64)])?
            .int()
            .number()
            == 0
        {
            return Ok(None);
        }
        skipped(running)?;
        let expected = running.machine.bus.expected.len();
        if running.call("family_start", &[])?.int().number() < 0 {
            return Err(Note::new(
                running.machine.last_failure,
                "its start fails here",
            ));
        }
        let trace = running.trace()?;
        for it in &running.machine.bus.expected[expected..] {
            running.doubts.insert((
                it.row,
                format!(
                    "this check of {} is left out, and is taken to succeed",
                    list(it.bits.keys())
                ),
            ));
        }
        // A chip that the driver never switches off keeps what the probe has written.
        let probed = if board.running.has("is_switched") {
            &[][..]
        } else {
            &board.trace.rows
        };
        let mut rows = [probed, &trace.rows].concat();
        let mark = trace.marks.last().map(|it| it + probed.len());

        let mut stopping = running.fork();
        stopping.machine.bus.registers.bytes.clear();
        let stop = stopping
            .call("family_stop", &[])
            .and_then(|_| stopping.trace());
        let places = switched(running, &rows, stop.as_ref().map_or(&[], |it| &it.rows));
        let known = DraftRow::find_start(rows.iter().map(|it| &it.row), None);
        let split = match (places.last(), mark) {
            (Some(&last), Some(mark)) if mark <= last => places.range(mark..).next().copied(),
            (Some(&last), _) => places
                .range(last.saturating_sub(MAX_START)..)
                .next()
                .copied(),
            (None, _) => known.or(mark),
        };
        let split = split.unwrap_or(rows.len());
        // A start has to undo all of a stop, as it also follows one without the setup.
        let start = Vec::from_iter(places.range(..split).map(|&it| rows[it].clone()));
        let start = [start, rows.split_off(split)].concat();
        let stop = match stop {
            Ok(stop) if stop.rows.iter().any(|it| it.bytes().next().is_some()) => {
                Finding::Stated(running.standalone(&stop.rows))
            }
            Ok(_) => Finding::default(),
            Err(Note(_, why)) => Finding::Unknown(why),
        };
        let stop = stop.or(
            start
                .first()
                .and_then(|it| it.row.undone())
                .map(|it| vec![it]),
            "a guess, from the row that starts it",
        );
        let (first_wait_us, waits) = first_wait(&rows);
        rows.drain(..waits);
        let within = |place: &usize| (place + probed.len()).saturating_sub(waits).min(rows.len());
        let controls = if let [.., first, last] = &trace.marks[..] {
            within(first)..within(last)
        } else {
            0..0
        };

        running.call("family_describe", &[])?;
        running.trace()?;
        for control in [Control::Mirror, Control::Flip] {
            let (mut unflipped, before) = (running.fork(), running.registers());
            let Some(Ok((_, written))) =
                unflipped.span(control).map(|_| unflipped.set(control, 0.0))
            else {
                continue;
            };
            let changes = |(key, _)| {
                before.get(key).difference(unflipped.registers().get(key)) != 0
                    && Some(key.address) != before.page_register
            };
            if written.iter().flat_map(Traced::bytes).any(changes)
                || unflipped
                    .span(control)
                    .is_some_and(|it| it.usual > Some(0.0))
            {
                // The driver's table has another direction than its control at 0.
                rows.extend(written.into_iter().take(MAX_START).filter(|it| {
                    !it.bytes().any(|it| {
                        start
                            .iter()
                            .flat_map(Traced::bytes)
                            .any(|own| own.0 == it.0)
                    })
                }));
                unflipped.call("family_describe", &[])?;
                *running = unflipped;
            }
        }
        skipped(running)?;
        Ok(Some(Self {
            found: picture::describe(running, &board.wiring).map_err(|why| Note(0, why))?,
            running: running.fork(),
            board_lanes: board.wiring.lanes as u32,
            lanes_matter: running.has("has_board"),
            device: trace.device,
            first_wait_us,
            stop,
            setup: rows,
            controls,
            start,
        }))
    }

    pub fn is_same(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|it| {
            (
                it.found.size,
                &it.found.format,
                it.found.clock_hz.value(),
                ["lanes", "pixel_rate", "link"].map(|fact| it.running.whole(fact)),
            )
        });
        own == others
            && self
                .setup
                .iter()
                .map(|it| &it.row)
                .eq(other.setup.iter().map(|it| &it.row))
    }

    pub fn name(&self) -> String {
        format!("{}x{}", self.found.size[0], self.found.size[1])
    }

    /// Returns the bytes of an address and of a value. Drivers often write two 8-bit registers at
    /// once.
    pub fn widths(&self) -> Result<[usize; 2], Note> {
        let lengths = Vec::from_iter(
            self.setup
                .iter()
                .map(|it| it.row.bytes().len())
                .filter(|&it| it > 0),
        );
        let has_words = 10 * lengths.iter().filter(|&it| it % 2 == 0).count() > 9 * lengths.len();
        match self.running.machine.bus.address_bytes {
            _ if lengths.is_empty() => {
                Err(Note::new(0, "the driver writes nothing when it starts"))
            }
            Some(1) if has_words => Err(Note::new(
                0,
                "a driver with 8-bit addresses and 16-bit values cannot be run: describe it by hand, with widths = [8, 16]",
            )),
            bytes => Ok([bytes.unwrap_or(2), 1 + usize::from(has_words)]),
        }
    }

    /// Returns the setup, cut where its rows pass from one of the driver's tables to another.
    fn named_setup(&self, parsed: &Parsed) -> Vec<NamedRows> {
        let program = &parsed.program;
        let arrays = program.globals.iter().filter(|it| {
            matches!(it.kind, Type::Array(..)) && !program.is_prelude(*it.rows.start())
        });
        let arrays = BTreeMap::from_iter(arrays.map(|it| (*it.rows.start(), it)));
        let array = |row: &Traced| {
            arrays
                .range(..=row.source)
                .next_back()
                .filter(|it| it.1.rows.contains(&row.source))
                .map(|it| it.1.name)
        };
        let mut parts = Vec::<(_, Vec<_>)>::new();
        for row in &self.setup {
            match parts.last_mut() {
                Some((name, rows))
                    if *name == array(row)
                        || array(row).is_none() && matches!(row.row, DraftRow::Wait(_)) =>
                {
                    rows.push(row.row.clone())
                }
                _ => parts.push((array(row), vec![row.row.clone()])),
            }
        }
        let named = |(name, rows): (Option<_>, Vec<_>)| {
            (
                name.filter(|_| rows.len() >= FEW_ROWS)
                    .map(|it| program.name(it).into()),
                rows,
            )
        };
        parts.into_iter().map(named).collect()
    }

    /// Returns the writes that are the same for every setting, and that the setup has not made.
    fn constant_writes(&self, controls: &Controls) -> Vec<Traced> {
        let (mut running, mut rows) = (self.running.fork(), Vec::new());
        let around = [&controls.settings, &controls.hold]
            .into_iter()
            .chain(controls.flips.iter().flatten().map(|it| &it.around));
        let around = BTreeSet::from_iter(
            around
                .flatten()
                .flatten()
                .flat_map(DraftRow::bytes)
                .map(|it| it.0),
        );
        for control in [Control::Frame, Control::Exposure, Control::Gain]
            .into_iter()
            .filter(|_| !self.running.has("has_board"))
        {
            let value = running.span(control).map_or(64.0, |it| it.least.max(1.0));
            rows.extend(
                running
                    .set(control, value)
                    .map(|it| it.1)
                    .unwrap_or_default(),
            );
        }
        let is_new = |(key, byte): (Key, _)| {
            let is_other = Some(key.address) != running.registers().page_register
                && !around.contains(&key.address);
            is_other
                && !controls.varying.contains(&key)
                && self.running.registers().get(key) != byte
                && running.registers().get(key) == byte
        };
        let mut seen = BTreeSet::new();
        rows.retain(|it| it.bytes().any(is_new) && it.bytes().all(|it| seen.insert(it.0)));
        rows
    }

    /// Completes what has been found, once the controls are known.
    pub fn finish(&mut self, parsed: &Parsed, controls: &Controls, notes: &mut Notes) {
        // The module writes these itself, after the setup.
        // A frame length that differs from the table's stays, so that the mode agrees with its own
        // rows.
        let earlier = BTreeMap::from_iter(
            self.setup[..self.controls.start]
                .iter()
                .flat_map(Traced::bytes),
        );
        let is_frame = |key| {
            controls
                .frame_length
                .is_some_and(|it| it.0.window().keys().any(|it| it == key))
        };
        let is_ours = |(key, byte): (Key, _)| {
            controls.owned.contains(&key)
                && !(is_frame(key) && earlier.get(&key).is_some_and(|&it| it != byte))
        };
        let off = controls
            .patterns
            .first()
            .map_or(&[][..], |it| &it.1)
            .iter()
            .filter(|_| !self.running.registers().has_pages);
        let is_needed = |it: &Traced| {
            !(off.clone().any(|row| *row == it.row)
                || it.bytes().next().is_some() && it.bytes().all(is_ours))
        };
        let mut needed = Vec::from_iter(
            self.setup[self.controls.clone()]
                .iter()
                .filter(|it| is_needed(it))
                .cloned(),
        );
        // Of the group holds around them, only the end is left.
        let [begin, end] = controls.hold.each_ref().map(|it| {
            if self.running.registers().has_pages {
                &[][..]
            } else {
                it
            }
        });
        needed.retain(|it| !begin.contains(&it.row));
        needed.dedup_by(|a, b| a.row == b.row && end.contains(&a.row));
        self.setup.splice(self.controls.clone(), needed);

        // The start comes after the settings, and must not overwrite them.
        let flips = BTreeSet::from_iter(controls.flips.iter().flatten().map(|it| it.reg.address()));
        let is_setting = |row: &Traced| {
            row.touches(&controls.owned) || row.bytes().any(|it| flips.contains(&it.0.address))
        };
        let later = self.start.split_off(self.start.len().min(1));
        let (early, later): (Vec<_>, _) = later.into_iter().partition(is_setting);
        self.start.extend::<Vec<_>>(later);
        for row in early.into_iter().chain(self.constant_writes(controls)) {
            self.setup
                .extend(self.running.page_row(row.page).map(|select| Traced {
                    row: select,
                    ..row.clone()
                }));
            self.setup.push(row);
        }
        self.found.setup = self.named_setup(parsed);
        self.found.start = self.running.standalone(&self.start);
        picture::link(
            &self.running,
            &mut self.found,
            self.lanes_matter.then_some(self.board_lanes),
        );
        notes.extend(self.running.doubts.iter().cloned());
    }
}
