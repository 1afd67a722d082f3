// SPDX-License-Identifier: GPL-2.0

//! Finding an early register of a mode's rows that shows a reset at any later moment.
//!
//! A description does not say which registers read back, so the chip has to show that.

use super::script::run;
use crate::{
    portable::{
        description::{rows, Chip, Mode, Row, Script},
        register::{Poke, Reg},
    },
    sen_core::Bus,
};
use kernel::prelude::*;

/// How many of a mode's first bytes are considered.
const CANDIDATES: usize = 32;

/// The soft reset of MIPI's camera command set, which clears itself and all before it.
const SOFT_RESET: u16 = 0x0103;

fn covers(reg: Reg, address: u16) -> bool {
    usize::from(address.wrapping_sub(reg.address())) < reg.width()
}

/// Counts the writes of `script` to `address`.
fn writes(file: &[u8], script: Script, address: u16) -> usize {
    let hits = |row: &Row<'_>| match *row {
        Row::Run(first, bytes) => usize::from(address.wrapping_sub(first)) < bytes.len(),
        Row::Poke(poke) => covers(poke.reg, address),
        Row::Poll(..) | Row::Wait(_) => false,
    };
    rows(file, script).filter(hits).count()
}

/// Tells whether nothing but one row of the mode's set-up writes to `address`.
fn is_settled(file: &[u8], chip: &Chip, mode: &Mode, address: u16) -> bool {
    let gains = chip
        .gain
        .iter()
        .flatten()
        .flat_map(|it| it.fields.iter(file));
    let fields = Iterator::chain(
        [chip.frame_length, chip.exposure].into_iter().flatten(),
        gains,
    );
    let holds = chip
        .hold
        .iter()
        .flat_map(|pokes| pokes.iter(file).map(|poke| poke.reg));
    let patterns = chip.patterns.iter(file).map(|pattern| pattern.script);
    let scripts = Iterator::chain(mode.flips.into_iter().flatten(), [mode.start, chip.stop]);
    writes(file, mode.setup, address) == 1
        && Iterator::chain(fields.map(|field| field.reg), holds).all(|reg| !covers(reg, address))
        && Iterator::chain(scripts, patterns).all(|script| writes(file, script, address) == 0)
}

/// Returns the early bytes of a mode that should stay as they are written, and are not 0.
fn candidates<'a>(
    file: &'a [u8],
    chip: &'a Chip,
    mode: &'a Mode,
) -> impl Iterator<Item = Poke> + 'a {
    let runs = rows(file, mode.setup).filter_map(|row| match row {
        Row::Run(first, bytes) => Some((first..=u16::MAX).zip(bytes.iter().copied())),
        _ => None,
    });
    // With pages an address alone does not tell a register, and half of a word cannot be read.
    let is_plain = !chip.has_words && chip.bracket.iter().all(|side| side.is_empty());
    let early = runs.flatten().take(if is_plain { CANDIDATES } else { 0 });
    early
        .filter(|&(address, value)| value != 0 && address != SOFT_RESET)
        .filter(move |&(address, _)| is_settled(file, chip, mode, address))
        .map(|(address, value)| Poke::new(Reg::byte(address), value.into()))
}

/// What is known of the early registers of one mode.
#[derive(Default)]
pub(super) struct Early {
    /// The index of that mode, and how many of its candidates have not read back.
    mode: usize,
    failed: usize,
    /// One that has.
    pub(super) witness: Option<Poke>,
}

impl Early {
    /// Runs the set-up rows of `mode`, and looks for a witness if it has none yet.
    pub(super) fn load(
        &mut self,
        bus: &Bus,
        file: &[u8],
        chip: &Chip,
        (index, mode): (usize, &Mode),
    ) -> Result {
        if self.mode != index {
            *self = Self {
                mode: index,
                ..Self::default()
            };
        }
        run(bus, file, mode.setup)?;
        if self.witness.is_some() {
            return Ok(());
        }
        let Some(candidate) = candidates(file, chip, mode).nth(self.failed) else {
            return Ok(());
        };
        let holds = || {
            bus.read(candidate.reg)
                .map(|value| value == candidate.value)
        };
        // The chip may have been reset meanwhile, so the rows get a second chance.
        if holds()? || run(bus, file, mode.setup).and_then(|()| holds())? {
            self.witness = Some(candidate);
        } else {
            self.failed = self.failed.saturating_add(1);
        }
        Ok(())
    }
}
