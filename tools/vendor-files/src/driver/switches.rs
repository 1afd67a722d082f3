// SPDX-License-Identifier: GPL-2.0

//! Fitting the flips, the test patterns and the strobe output.

use std::collections::{BTreeMap, BTreeSet};

use portable::register::Reg;

use super::{
    brackets::{around, paged},
    findings::{Controls, Finding, FittedFlip},
    loading::StartedMode,
    picture,
    running::{list, Control, Notes, Running, Traced},
};
use crate::{
    c::memory::Value,
    draft_row::DraftRow,
    note::Note,
    registers::{Byte, Key},
};

/// The most rows of one change. With more, the driver has loaded the mode again.
const MAX_ROWS: usize = 48;
const MAX_PATTERNS: u32 = 32;

/// What one direction of flipping changes in one mode.
struct Turned {
    /// Each register when it is off and on, with only the bits that differ.
    bits: BTreeMap<Key, [Byte; 2]>,
    around: [Vec<Traced>; 2],
    moves_order: bool,
}

fn turn(mode: &StartedMode, control: Control) -> Result<Option<Turned>, Note> {
    let mut running = mode.running.fork();
    if running.span(control).is_none() {
        return Ok(None);
    }
    let sweep = running.sweep(control, [0.0, 1.0, 0.0])?;
    let ([first, on, off], keys) = (
        <&[_; 3]>::try_from(&sweep.samples[..]).map_err(|it| Note::new(0, it))?,
        sweep.varying(),
    );
    let differing = |&key: &Key| {
        // Some drivers write a register only to flip, and some never undo that.
        let off = if sweep.byte(first, key).known == 0 {
            off
        } else {
            first
        };
        let bytes = [off, on].map(|it| sweep.byte(it, key));
        let known = bytes[0].difference(bytes[1]);
        (known != 0).then(|| {
            (
                key,
                bytes.map(|it| Byte {
                    value: it.value & known,
                    known,
                }),
            )
        })
    };
    let mut running = mode.running.fork();
    running.set(control, 1.0)?;
    running.call("family_describe", &[])?;
    Ok(Some(Turned {
        bits: keys.iter().filter_map(differing).collect(),
        around: around(
            &running,
            if on.rows.len() <= MAX_ROWS / 4 {
                &on.rows
            } else {
                &[]
            },
            &keys,
        ),
        moves_order: picture::format(&running).is_ok_and(|it| it != mode.found.format),
    }))
}

/// Returns the register that flips in all modes, with the bits and whether they are cleared for it.
fn switch(all: &[Turned]) -> Option<(Key, u8, bool)> {
    let candidates = all[0]
        .bits
        .keys()
        .flat_map(|&key| [(key, false), (key, true)])
        .map(|(key, is_inverted)| {
            let set = |it: &Turned| {
                it.bits
                    .get(&key)
                    .map_or(0, |it| it[usize::from(!is_inverted)].value)
            };
            (
                key,
                all.iter().fold(0xff, |mask, it| mask & set(it)),
                is_inverted,
            )
        });
    // A register that moves the window differs in more bits, or in other ones from mode to mode.
    let stray = |&(key, mask, _): &(Key, u8, bool)| {
        all.iter()
            .filter(|it| it.bits[&key][0].known != mask)
            .count()
    };
    candidates
        .filter(|it| it.1 != 0)
        .min_by_key(|it| (stray(it), it.1.count_ones() > 2, it.2))
}

/// Returns a write of the known bits of `byte`, on a chip whose values have `value_bytes`.
fn bits_row(key: Key, byte: Byte, value_bytes: usize) -> Vec<DraftRow> {
    let (at, mut data) = (
        usize::from(key.address) % value_bytes,
        vec![Byte::default(); value_bytes],
    );
    data[at] = byte;
    DraftRow::of(key.address - at as u16, &data, None)
}

fn flip(
    modes: &mut [StartedMode],
    control: Control,
    value_bytes: usize,
    varying: &mut BTreeSet<Key>,
) -> Result<Option<FittedFlip>, Note> {
    let all: Result<Option<Vec<_>>, _> = modes.iter().map(|it| turn(it, control)).collect();
    let Some(all) = all? else { return Ok(None) };
    if all.iter().all(|it| it.bits.is_empty()) {
        return Err(Note::new(0, "setting it changes no register"));
    }
    let (key, mask, is_inverted) =
        switch(&all).ok_or(Note::new(0, "no bit flips the picture in all modes"))?;
    for (mode, turned) in modes.iter_mut().zip(&all) {
        varying.extend(turned.bits.keys());
        mode.found.flip_rows[usize::from(control == Control::Flip)] = [0, 1].map(|state| {
            let rest = |(&other, bytes): (&Key, &[Byte; 2])| {
                let known = bytes[state].known & if other == key { !mask } else { 0xff };
                let rows = bits_row(
                    other,
                    Byte {
                        value: bytes[state].value & known,
                        known,
                    },
                    value_bytes,
                );
                rows.into_iter().map(move |row| Traced {
                    source: 0,
                    page: other.page,
                    row,
                })
            };
            let (mut rows, page) = paged(
                &mode.running,
                &Vec::from_iter(turned.bits.iter().flat_map(rest)),
                Some(key.page),
            );
            rows.extend(
                mode.running
                    .page_row(key.page)
                    .filter(|_| page != Some(key.page)),
            );
            rows
        });
    }
    let (running, at) = (&modes[0].running, usize::from(key.address) % value_bytes);
    let (mut before, page) = paged(running, &all[0].around[0], None);
    before.extend(
        running
            .page_row(key.page)
            .filter(|_| page != Some(key.page)),
    );
    Ok(Some(FittedFlip {
        reg: Reg::be(key.address - at as u16, value_bytes as u8),
        mask: u32::from(mask) << (8 * (value_bytes - 1 - at)),
        is_inverted,
        moves_order: match all[0].moves_order {
            false if !running.has("has_board") => {
                Finding::Estimate(false, "a guess: the driver does not say".into())
            }
            moves => Finding::Stated(moves),
        },
        around: [before, paged(running, &all[0].around[1], Some(key.page)).0],
    }))
}

/// Returns the rows that change `control` to `value` from another.
fn change(running: &mut Running, control: Control, value: u32) -> Result<Vec<Traced>, Note> {
    running.set(control, (value == 0).into())?;
    // Without the mode's values, a change of some bits shows as that.
    running.machine.bus.registers.bytes.clear();
    Ok(running.set(control, value.into())?.1)
}

fn strobe(running: &Running) -> Result<Option<[Vec<DraftRow>; 2]>, Note> {
    if running.fork().span(Control::Strobe).is_none() {
        return Ok(None);
    }
    let [off, on] = [0, 1].map(|value| change(&mut running.fork(), Control::Strobe, value));
    let rows = [off?, on?];
    if rows.iter().any(|it| it.len() > MAX_ROWS) {
        return Err(Note::new(0, "the driver loads the whole mode for it"));
    }
    Ok(Some(rows.map(|it| running.standalone(&it))))
}

/// Returns the name of the pattern with that `index`, and the rows that change to it from another.
fn pattern(running: &Running, index: u32) -> Result<(String, Vec<Traced>), Note> {
    let mut running = running.fork();
    let rows = change(&mut running, Control::Pattern, index)?;
    running.call("family_item", &[Value::of(index)])?;
    match running.text("item") {
        _ if rows.len() > MAX_ROWS => Err(Note::new(0, "the driver loads the whole mode for it")),
        name => Ok((name.map_or(format!("Pattern {index}"), String::from), rows)),
    }
}

/// Returns the patterns, which all modes share, and so without the registers in which those differ.
fn patterns(
    modes: &[StartedMode],
    differing: &mut BTreeSet<Key>,
) -> Result<Vec<(String, Vec<DraftRow>)>, Note> {
    let first = &modes[0].running;
    let count = first
        .fork()
        .span(Control::Pattern)
        .map_or(0, |it| (it.most as u32).min(MAX_PATTERNS - 1) + 1);
    let all: Vec<_> = (0..count)
        .map(|it| pattern(first, it))
        .collect::<Result<_, _>>()?;
    for (mode, (index, (_, own))) in modes[1..]
        .iter()
        .flat_map(|mode| (0..2).zip(&all).map(move |it| (mode, it)))
    {
        let [own, other] = [own, &pattern(&mode.running, index)?.1]
            .map(|rows| BTreeMap::from_iter(rows.iter().flat_map(Traced::bytes)));
        differing.extend(
            own.keys()
                .chain(other.keys())
                .filter(|key| own.get(key) != other.get(key)),
        );
    }
    let shared = |(name, mut rows): (String, Vec<Traced>)| {
        rows.retain(|it| !it.touches(differing));
        (name, first.standalone(&rows))
    };
    Ok(all.into_iter().map(shared).collect())
}

pub fn fit(
    modes: &mut [StartedMode],
    value_bytes: usize,
    controls: &mut Controls,
    notes: &mut Notes,
) {
    let mut leave = |control: Control, Note(row, why)| {
        _ = notes.insert((row, format!("the {} is left out: {why}", control.name())))
    };
    controls.flips = [Control::Mirror, Control::Flip].map(|control| {
        flip(modes, control, value_bytes, &mut controls.varying)
            .map_err(|why| leave(control, why))
            .unwrap_or_default()
    });
    // Around a flip, no row may start the output or undo the other flip.
    let switched = modes[0]
        .stop
        .value()
        .into_iter()
        .flatten()
        .flat_map(DraftRow::bytes)
        .map(|it| it.0);
    let mut taken =
        BTreeSet::from_iter(switched.chain(controls.varying.iter().map(|it| it.address)));
    taken.retain(|&it| Some(it) != modes[0].running.registers().page_register);
    for side in controls
        .flips
        .iter_mut()
        .flatten()
        .flat_map(|it| &mut it.around)
    {
        side.retain(|row| !row.bytes().iter().any(|it| taken.contains(&it.0)));
    }
    controls.strobe = strobe(&modes[0].running)
        .map_err(|why| leave(Control::Strobe, why))
        .unwrap_or_default();
    let mut differing = BTreeSet::new();
    controls.patterns = patterns(modes, &mut differing)
        .map_err(|why| leave(Control::Pattern, why))
        .unwrap_or_default();
    notes.extend((!differing.is_empty()).then(|| {
        (
            0,
            format!(
                "the test patterns also change {}, which is left out as the modes differ in it",
                list(&differing)
            ),
        )
    }));
}
