// SPDX-License-Identifier: GPL-2.0

//! The rows that a driver writes around a setting: a page, a group hold or a trigger.

use std::collections::BTreeSet;

use super::{
    findings::Controls,
    loading::StartedMode,
    running::{Control, Notes, Running, Traced},
};
use crate::{draft_row::DraftRow, registers::Key};

/// The most rows on each side.
const MAX_SIDE: usize = 7;

/// Returns the rows before the first and after the last that touches `keys`, without any page's.
pub fn around(running: &Running, rows: &[Traced], keys: &BTreeSet<Key>) -> [Vec<Traced>; 2] {
    let (first, last) = (
        rows.iter().position(|it| it.touches(keys)),
        rows.iter().rposition(|it| it.touches(keys)),
    );
    let is_page = |row: &Traced| {
        running.registers().has_pages
            && row
                .bytes()
                .any(|it| Some(it.0.address) == running.registers().page_register)
    };
    let sides = first.zip(last).map_or([&[][..]; 2], |(first, last)| {
        [&rows[..first], &rows[last + 1..]]
    });
    sides.map(|side| side.iter().filter(|it| !is_page(it)).cloned().collect())
}

/// Returns `rows` with the rows that select their pages, from `page` on.
pub fn paged(
    running: &Running,
    rows: &[Traced],
    mut page: Option<u8>,
) -> (Vec<DraftRow>, Option<u8>) {
    let mut all = Vec::new();
    for row in rows {
        if row.bytes().next().is_some() && page.replace(row.page) != Some(row.page) {
            all.extend(running.page_row(row.page));
        }
        all.push(row.row.clone());
    }
    (all, page)
}

/// Finds `[settings]` and `[hold]`.
pub fn fit(mode: &StartedMode, controls: &mut Controls, notes: &mut Notes) {
    let (mut running, Some(page)) = (
        mode.running.fork(),
        controls.owned.first().map(|it| it.page),
    ) else {
        return;
    };
    let mut sides = [Vec::<Traced>::new(), Vec::new()];
    for control in [Control::Exposure, Control::Gain, Control::Frame] {
        let (least, most) = running
            .span(control)
            .map_or((32.0, 64.0), |it| (it.least, it.most));
        let Ok(sweep) = running.sweep(control, [least, most.min(least * 1.5 + 16.0)]) else {
            continue;
        };
        let found = around(
            &running,
            sweep.samples.last().map_or(&[], |it| &it.rows),
            &(&controls.varying | &controls.owned),
        );
        for (side, rows) in sides.iter_mut().zip(found) {
            let is_new = |row: &Traced| {
                (1..=4).contains(&row.row.bytes().len()) && !side.iter().any(|it| it.row == row.row)
            };
            side.extend(Vec::from_iter(rows.into_iter().filter(is_new)));
        }
    }
    let [before, after] = sides
        .each_ref()
        .map(|side| BTreeSet::from_iter(side.iter().flat_map(Traced::bytes).map(|it| it.0)));
    let held = &before & &after;
    // A constant beside a setting needs writing only once, unless it may be what applies the setting.
    let is_trigger = |row: &Traced| running.registers().has_pages && row.row.bytes().len() == 1;
    let [hold, settings] = [true, false].map(|is_hold| {
        let is_wanted = |side: usize, row: &Traced| {
            if is_hold {
                row.touches(&held)
            } else {
                !row.touches(&held) && (side == 1 || is_trigger(row))
            }
        };
        [0, 1].map(|side| {
            Vec::from_iter(sides[side].iter().filter(|it| is_wanted(side, it)).cloned())
        })
    });
    let rows = |[before, after]: [Vec<Traced>; 2], first: Option<u8>| {
        let (mut before, last) = paged(&running, &before, first);
        before.extend(running.page_row(page).filter(|_| last != Some(page)));
        [before, paged(&running, &after, Some(page)).0]
    };
    for (section, rows) in [
        (&mut controls.settings, rows(settings, None)),
        (&mut controls.hold, rows(hold, Some(page))),
    ] {
        if rows.iter().all(|it| it.len() <= MAX_SIDE) {
            *section = rows;
        } else {
            section[0].extend(running.page_row(page));
            notes.insert((
                0,
                format!(
                    "the driver writes over {MAX_SIDE} rows around a setting, which are left out"
                ),
            ));
        }
    }
}
