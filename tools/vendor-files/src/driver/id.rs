// SPDX-License-Identifier: GPL-2.0

//! The chip's ID: the values without which the driver's probe fails.

use portable::register::Reg;

use super::{
    board::Board,
    findings::ChipId,
    running::{first_wait, list, Notes},
};
use crate::{
    c::{bus::ChipBits, Parsed},
    registers::Byte,
};

/// The most values that are tried for one comparison, and the most comparisons.
const MAX_TRIED: usize = 8;
/// The most rows around the reading. With more, it is part of setting the chip up.
const MAX_AROUND: usize = 16;

/// Returns each value that the driver accepts in the registers of `first`, unless it accepts any.
fn accepted(parsed: &Parsed, board: &Board, first: &ChipBits) -> Option<Vec<ChipBits>> {
    let mut denied = vec![first.clone()];
    while denied.len() < MAX_TRIED {
        let (running, Ok(())) = board.wiring.probe(parsed, &denied) else {
            return Some(denied);
        };
        let other = running
            .machine
            .bus
            .expected
            .iter()
            .find(|it| it.bits.keys().eq(first.keys()))?;
        denied.push(other.bits.clone());
    }
    None
}

pub fn find(parsed: &Parsed, board: &Board, notes: &mut Notes) -> Option<ChipId> {
    let (mut all, mut writes) = (vec![ChipBits::new()], None);
    for expected in board.running.machine.bus.expected.iter().take(MAX_TRIED) {
        match accepted(parsed, board, &expected.bits) {
            Some(values) => {
                let joined = all.iter().flat_map(|old| {
                    values.iter().map(|new| {
                        old.iter()
                            .chain(new)
                            .map(|(&key, &byte)| (key, byte))
                            .collect()
                    })
                });
                all = joined.take(MAX_TRIED).collect();
                writes.get_or_insert(expected.writes);
            }
            None => {
                let values = Vec::from_iter(
                    expected
                        .bits
                        .values()
                        .map(|it| format!("{:#04x}", it.value)),
                )
                .join(", ");
                notes.insert((
                    expected.row,
                    format!("the driver looks for {values} in {} and does not insist: the draft is for such a chip", list(expected.bits.keys())),
                ));
            }
        }
    }
    let (&first, writes) = (all[0].keys().next()?, writes?);
    let width = (0..4)
        .take_while(|&at| all[0].contains_key(&first.plus(at)))
        .count();
    let join = |bits: &ChipBits, f: fn(Byte) -> u8| {
        (0..width).fold(0, |sum, at| {
            (sum << 8) | u32::from(f(bits[&first.plus(at)]))
        })
    };
    let mut values = Vec::from_iter(all.iter().map(|it| join(it, |byte| byte.value)));
    values.dedup();

    let rows = &board.trace.rows[first_wait(&board.trace.rows).1..];
    let mut written = rows
        .iter()
        .enumerate()
        .filter(|it| it.1.bytes().next().is_some());
    let (before, after) = rows.split_at(written.nth(writes as usize).map_or(rows.len(), |it| it.0));
    if before.len() > MAX_AROUND {
        notes.insert((
            board.running.machine.bus.expected[0].row,
            "the chip's ID is left out, as the driver sets the chip up before it reads that".into(),
        ));
        return None;
    }
    let before = Vec::from_iter(
        before
            .iter()
            .filter(|_| writes > 0)
            .map(|it| it.row.clone()),
    );
    let undoes = |it: &&super::running::Traced| {
        it.bytes().any(|(key, _)| {
            before
                .iter()
                .flat_map(|it| it.bytes())
                .any(|it| it.0 == key.address)
        })
    };
    let after = after
        .iter()
        .take(MAX_AROUND)
        .filter(undoes)
        .map(|it| it.row.clone())
        .collect();
    Some(ChipId {
        reg: Reg::be(first.address, width as u8),
        mask: join(&all[0], |byte| byte.known),
        values,
        around: [before, after],
    })
}
