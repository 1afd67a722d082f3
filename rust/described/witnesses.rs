// SPDX-License-Identifier: GPL-2.0

//! Finding witnesses among a mode's rows: registers whose values show that the chip has reset.
//!
//! A description does not say which registers read back, so each candidate is tried on the chip.

use super::rows::Loaded;
use crate::{
    portable::{
        description::{rows, table_rows, ChipRecord, Extent, ModeRecord, Tables},
        register::{Poke, Reg},
        row::Row,
    },
    sen_core::{Bus, Witnesses},
};
use kernel::prelude::*;

/// How many of a mode's first bytes are considered.
const CANDIDATES: usize = 32;

/// The soft reset of MIPI's camera command set, which clears itself and undoes all earlier writes.
const SOFT_RESET: u16 = 0x0103;

fn covers(reg: Reg, address: u16) -> bool {
    usize::from(address.wrapping_sub(reg.address())) < reg.width()
}

/// Counts the writes of `script` to `address`.
fn writes(file: &[u8], script: Tables, address: u16) -> usize {
    let hits = |row: &Row<'_>| match *row {
        Row::Run(first, bytes) => usize::from(address.wrapping_sub(first)) < bytes.len(),
        Row::Poke(poke) => covers(poke.reg, address),
        Row::Message(_) | Row::Poll(..) | Row::Wait(_) => false,
    };
    rows(file, script).filter(hits).count()
}

/// Tells whether nothing but one row of the mode's set-up writes to `address`.
fn is_settled(file: &[u8], chip: &ChipRecord, mode: &ModeRecord, address: u16) -> bool {
    let controls = || chip.controls.iter(file);
    let numbers = controls().filter_map(|it| Some(it.bits?.reg));
    let holds = chip
        .hold
        .iter()
        .flat_map(|pokes| pokes.iter(file).map(|poke| poke.reg));
    let patterns = chip.patterns.iter(file).map(|pattern| pattern.script);
    let items = Iterator::chain(patterns, controls().flat_map(|it| it.scripts(file)));
    let scripts = Iterator::chain(mode.flips.into_iter().flatten(), [mode.start, chip.stop]);
    writes(file, mode.setup, address) == 1
        && Iterator::chain(chip.batched(file), Iterator::chain(holds, numbers))
            .all(|reg| !covers(reg, address))
        && Iterator::chain(scripts, items).all(|script| writes(file, script, address) == 0)
}

/// Returns the early bytes of a mode that should stay as they are written, and are not 0.
fn candidates<'a>(
    file: &'a [u8],
    chip: &'a ChipRecord,
    mode: &'a ModeRecord,
) -> impl Iterator<Item = Poke> + 'a {
    let runs = rows(file, mode.setup).filter_map(|row| match row {
        Row::Run(first, bytes) => Some((first..=u16::MAX).zip(bytes.iter().copied())),
        _ => None,
    });
    // With pages an address alone does not identify a register, and half of a word cannot be read.
    let is_plain = !chip.has_words && chip.bracket.iter().all(|side| side.is_empty());
    let early = runs.flatten().take(if is_plain { CANDIDATES } else { 0 });
    early
        .filter(|&(address, value)| value != 0 && address != SOFT_RESET)
        .filter(move |&(address, _)| is_settled(file, chip, mode, address))
        .map(|(address, value)| Poke::new(Reg::byte(address), value.into()))
}

/// Returns the last write of `table`, if that is a script's write to a whole register.
fn last_write(file: &[u8], table: Extent) -> Option<Poke> {
    let writes = table_rows(file, table).filter(|row| !matches!(row, Row::Poll(..) | Row::Wait(_)));
    match writes.last()? {
        Row::Poke(poke) if poke.is_whole() => Some(poke),
        _ => None,
    }
}

/// The registers of one mode that the chip has been seen to read back.
#[derive(Default)]
pub(super) struct Confirmed {
    /// The index of the mode.
    mode: usize,
    /// How many of the mode's early bytes have not read back.
    failed: usize,
    /// An early byte that has read back, and so shows a reset at any later moment.
    early: Option<Poke>,
    /// The last writes of a scripted camera's set-up and start.
    last: [Option<Poke>; 2],
}

impl Confirmed {
    pub(super) fn witnesses(&self, mode: &ModeRecord) -> Witnesses {
        let [setup, start] = self.last;
        Witnesses {
            mode: [self.early, setup],
            output: mode.witness.or(start),
        }
    }

    /// Runs the set-up rows of the `mode` with `index`, and tries an early byte if none is known.
    pub(super) fn set_up(
        &mut self,
        bus: &Bus,
        loaded: &Loaded,
        index: usize,
        mode: &ModeRecord,
    ) -> Result {
        if self.mode != index {
            *self = Self {
                mode: index,
                ..Self::default()
            };
        }
        loaded.run(bus, mode.setup)?;
        if self.early.is_some() {
            return Ok(());
        }
        let Some(candidate) = candidates(&loaded.file, &loaded.chip, mode).nth(self.failed) else {
            return Ok(());
        };
        let holds = || {
            bus.read(candidate.reg)
                .map(|value| value == candidate.value)
        };
        // The chip may have been reset meanwhile, so the rows get a second chance.
        if holds()? || loaded.run(bus, mode.setup).and_then(|()| holds())? {
            self.early = Some(candidate);
        } else {
            self.failed = self.failed.saturating_add(1);
        }
        Ok(())
    }

    /// Reads back the last write of each table that has just started `mode`, unless it is already
    /// confirmed.
    pub(super) fn check_last_writes(&mut self, bus: &Bus, loaded: &Loaded, mode: &ModeRecord) {
        let file = &loaded.file;
        // The set-up's witness is also checked after a stop, so the stop must leave it alone.
        let later = [loaded.chip.stop, Tables::EMPTY];
        for ((known, table), later) in self.last.iter_mut().zip(mode.start.iter(file)).zip(later) {
            let holds = |poke: &Poke| {
                writes(file, later, poke.reg.address()) == 0 && bus.read(poke.reg) == Ok(poke.value)
            };
            *known = known.or_else(|| last_write(file, table).filter(holds));
        }
    }
}
