// SPDX-License-Identifier: GPL-2.0

//! The sections that say how frame length, exposure, gain and flips are written.

use super::{
    rows::{Dialect, Script},
    section::Section,
    writer::Writer,
};
use crate::portable::{
    description::Field,
    register::{Poke, Reg},
};

/// After how many frames a write shows, in most sensors.
pub const USUAL_DELAY: u32 = 2;

pub fn field(dialect: &Dialect, section: &Section) -> Option<Field> {
    section.exists().then(|| Field {
        reg: dialect.reg(section),
        offset: section
            .get("offset")
            .map_or(0, |it| it.signed(-0xffff, 0xffff) as u32),
        shift: section.get("shift").map_or(0, |it| it.between(0, 16)),
    })
}

/// Returns the largest number that `field` takes.
pub fn capacity(field: Field) -> u32 {
    (field.reg.max() >> field.shift).saturating_add_signed(-(field.offset as i32))
}

/// Writes a stage whose every step has a row of `table`.
fn tabled(dialect: &Dialect, section: &Section, out: &mut Writer) {
    let registers = section
        .need("registers")
        .map(|it| it.list())
        .unwrap_or_default();
    let regs = Vec::from_iter(registers.iter().map(|it| dialect.at(it)));
    let (mut steps, mut values) = (Vec::new(), Vec::new());
    for row in section.need("table").iter().flat_map(|it| it.list()) {
        let cells = row.list();
        if cells.len() != 1 + regs.len() {
            row.refuse::<()>("has a row that is not a gain and then a value for each register");
            continue;
        }
        steps.push(cells[0].between(steps.last().map_or(1, |last| last + 1), 1 << 24));
        values.extend(
            cells[1..]
                .iter()
                .zip(&regs)
                .map(|(cell, reg)| cell.between(0, reg.max())),
        );
    }
    if steps.is_empty() || values.len() > 4096 {
        section.refuse("a table of gains has at least one row, and at most 4096 values");
    }
    let fields = Vec::from_iter(regs.into_iter().map(|reg| Field {
        reg,
        offset: 0,
        shift: 0,
    }));
    let (unit, max) = (
        section.number("unit").unwrap_or(1000),
        steps.last().copied().unwrap_or(0),
    );
    out.put([0, unit, max, 32])
        .put(steps)
        .put(fields)
        .put(values);
}

/// Writes the stage of gain that `section` describes, if it exists.
pub fn amplifier(dialect: &Dialect, section: &Section, out: &mut Writer) {
    out.put(section.exists());
    let Some(law) = section.need("law") else {
        return section.skip();
    };
    let law = law.choice(&["linear", "reciprocal", "decibels", "table"]);
    let constant = match law {
        3 => return tabled(dialect, section, out),
        2 => section
            .need("step_db")
            .map_or(0, |it| match it.real() * 100.0 {
                hundredths if (hundredths - hundredths.round()).abs() < 1e-6 => {
                    hundredths.round() as u32
                }
                _ => it.refuse("is a multiple of 0.01; a table can hold other steps"),
            }),
        _ => section.needed_number("unit"),
    };
    let (max, precision) = (
        section.needed_number("max"),
        section.number("precision").unwrap_or(32),
    );
    let (none, fields) = (Vec::<u32>::new, Vec::from_iter(field(dialect, section)));
    out.put([law, constant, max, precision])
        .put(none())
        .put(fields)
        .put(none());
}

/// One direction of flipping.
pub struct Turn {
    reg: Reg,
    mask: u32,
    inverted: bool,
    /// The register's other bits, where the mode's rows do not set them.
    pub rest: Option<u32>,
    pub moves_order: bool,
    pub before: Script,
    pub after: Script,
}

impl Turn {
    pub fn read(dialect: &Dialect, section: &Section) -> Option<Self> {
        let reg = section.exists().then(|| dialect.reg(section))?;
        Some(Self {
            reg,
            mask: section
                .need("mask")
                .map_or(0, |it| it.between(1, reg.max())),
            inverted: section.flag("inverted").unwrap_or(false),
            rest: section.get("rest").map(|it| it.between(0, reg.max())),
            moves_order: section.flag("moves_order").unwrap_or(false),
            before: dialect.script(section.get("before")),
            after: dialect.script(section.get("after")),
        })
    }

    pub fn poke(&self, on: bool) -> Poke {
        Poke {
            reg: self.reg,
            mask: self.mask,
            value: if on != self.inverted { self.mask } else { 0 },
        }
    }
}
