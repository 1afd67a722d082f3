// SPDX-License-Identifier: GPL-2.0

//! The sections that say how frame length, exposure, gain and flips are written.

use super::{
    bands::{Amplifier, MAX_VALUES},
    keys::{Checked, Mistake},
    rows::{between, Compiler},
    writer::Script,
};
use crate::{
    portable::{
        description::{AmplifierRecord, FieldRecord},
        gain::{Law, Stage},
        register::{Poke, Reg},
    },
    sensor::format::{FlipSection, GainLaw, GainSection, Location, Offset, Shift},
};

/// Returns the largest number that `field` takes.
pub fn capacity(field: FieldRecord) -> u32 {
    (field.reg.max() >> field.shift).saturating_add_signed(-(field.offset as i32))
}

/// One direction of flipping.
pub struct Turn {
    pub reg: Reg,
    mask: u32,
    inverted: bool,
    /// The register's other bits, where the mode's rows do not set them.
    pub rest: Option<u32>,
    pub before: Script,
    pub after: Script,
}

impl Turn {
    pub fn poke(&self, on: bool) -> Poke {
        Poke {
            reg: self.reg,
            mask: self.mask,
            value: if on != self.inverted { self.mask } else { 0 },
        }
    }
}

/// Refuses the first key of `gain` that its law has no use for.
fn check_keys(name: &str, gain: &GainSection) -> Checked<()> {
    let (is_table, is_decibels) = (gain.law == GainLaw::Table, gain.law == GainLaw::Decibels);
    let location = gain.location();
    let stray = [
        ("register", is_table && location.register.is_some()),
        ("bytes", is_table && location.bytes.is_some()),
        ("byte_order", is_table && location.byte_order.is_some()),
        ("offset", is_table && gain.offset.is_some()),
        ("shift", is_table && gain.shift.is_some()),
        ("max", is_table && gain.max.is_some()),
        ("precision", is_table && gain.precision.is_some()),
        ("registers", !is_table && gain.registers.is_some()),
        ("table", !is_table && gain.table.is_some()),
        ("short_register", is_table && gain.short_register.is_some()),
        (
            "short_registers",
            !is_table && gain.short_registers.is_some(),
        ),
        (
            "bands",
            gain.bands.is_some()
                && (gain.short_register.is_some() || gain.short_registers.is_some()),
        ),
        ("unit", is_decibels && gain.unit.is_some()),
        ("step_db", !is_decibels && gain.step_db.is_some()),
        ("delay", name != "gain" && gain.delay.is_some()),
    ];
    match stray.into_iter().find(|(_, is_stray)| *is_stray) {
        Some((key, _)) => Err(Mistake::key(
            format_args!("{name}.{key}"),
            "has no meaning for this gain",
        )),
        None => Ok(()),
    }
}

impl Compiler<'_> {
    pub fn field(
        &self,
        name: &str,
        location: Location,
        offset: Offset,
        shift: Shift,
    ) -> Checked<FieldRecord> {
        Ok(FieldRecord {
            reg: self.reg_of(name, location)?,
            offset: offset.map_or(0, |it| it.0 as u32),
            shift: shift.map_or(0, |it| it.0 as u32),
        })
    }

    /// Returns a stage whose every step has a row of `table`.
    fn tabled(&mut self, name: &str, gain: &GainSection) -> Checked<Amplifier> {
        let refuse = |key, why: String| Mistake::key(format_args!("{name}.{key}"), why);
        let registers = gain
            .registers
            .as_ref()
            .ok_or_else(|| refuse("registers", "is missing".into()))?;
        let regs: Result<Vec<_>, _> = registers.iter().map(|&it| self.value_at(it)).collect();
        let regs = regs.map_err(|why| refuse("registers", why))?;
        let (mut steps, mut values) = (Vec::new(), Vec::new());
        for row in gain.table.iter().flatten() {
            let cells = row
                .get_ref()
                .split_first()
                .filter(|(_, cells)| cells.len() == regs.len());
            let shape = "has a row that is not a gain and then a value for each register";
            let (&step, cells) = cells.ok_or_else(|| Mistake::at(row, shape))?;
            let least = steps.last().map_or(1, |last| last + 1);
            steps.push(between(step, least, 1 << 24).map_err(|why| Mistake::at(row, why))?);
            for (&cell, reg) in cells.iter().zip(&regs) {
                values.push(between(cell, 0, reg.max()).map_err(|why| Mistake::at(row, why))?);
            }
        }
        let Some(&max) = steps.last().filter(|_| values.len() <= MAX_VALUES) else {
            return Err(refuse(
                "table",
                format!("has at least one row, and at most {MAX_VALUES} values"),
            ));
        };
        let fields = Vec::from_iter(regs.into_iter().map(|reg| FieldRecord {
            reg,
            offset: 0,
            shift: 0,
        }));
        let law = Law::Linear(gain.unit.unwrap_or(1000));
        Ok(Amplifier {
            stage: Stage {
                law,
                max,
                precision: 32,
                steps,
            },
            fields,
            values,
        })
    }

    /// Returns the stage of gain of the section `name`, without its bands.
    fn plain(&mut self, name: &str, gain: &GainSection) -> Checked<Amplifier> {
        let refuse = |key, why| Mistake::key(format_args!("{name}.{key}"), why);
        let unit = gain.unit.ok_or_else(|| refuse("unit", "is missing"));
        let law = match gain.law {
            GainLaw::Table => return self.tabled(name, gain),
            GainLaw::Linear => Law::Linear(unit?),
            GainLaw::Reciprocal => Law::Reciprocal(unit?),
            GainLaw::Decibels => {
                let hundredths = gain
                    .step_db
                    .ok_or_else(|| refuse("step_db", "is missing"))?
                    .0
                    * 100.0;
                if (hundredths - hundredths.round()).abs() >= 1e-6 {
                    return Err(refuse(
                        "step_db",
                        "is a multiple of 0.01; a table can hold other steps",
                    ));
                }
                Law::Decibels(hundredths.round() as u32)
            }
        };
        let field = self.field(name, gain.location(), gain.offset, gain.shift)?;
        let stage = Stage {
            law,
            max: gain.max.ok_or_else(|| refuse("max", "is missing"))?,
            precision: gain.precision.unwrap_or(32),
            steps: Vec::new(),
        };
        Ok(Amplifier {
            stage,
            fields: vec![field],
            values: Vec::new(),
        })
    }

    /// Returns a field like `long` at the address that the key `path` gives.
    pub fn moved(&self, path: &str, long: FieldRecord, address: u32) -> Checked<FieldRecord> {
        let first = self
            .value_at(address)
            .map_err(|why| Mistake::key(path, why))?;
        let reg = Reg::new(first.address(), long.reg.width() as u8, long.reg.endian());
        Ok(FieldRecord { reg, ..long })
    }

    /// Returns the stage of gain of the section `name`.
    pub fn amplifier(&mut self, name: &str, gain: &GainSection) -> Checked<AmplifierRecord> {
        check_keys(name, gain)?;
        let mut amplifier = self.plain(name, gain)?;
        if let Some(bands) = &gain.bands {
            amplifier = self.banded(name, &amplifier, bands)?;
        }
        let Amplifier {
            stage,
            fields,
            values,
        } = amplifier;
        let (path, addresses) = match &gain.short_registers {
            Some(all) => (format!("{name}.short_registers"), all.clone()),
            None => (
                format!("{name}.short_register"),
                Vec::from_iter(gain.short_register),
            ),
        };
        let moved = fields
            .iter()
            .cycle()
            .zip(addresses)
            .map(|(&long, address)| self.moved(&path, long, address));
        let short_fields: Vec<_> = moved.collect::<Checked<_>>()?;
        Ok(AmplifierRecord {
            law: stage.law,
            max: stage.max,
            precision: stage.precision,
            steps: self.out.list(&stage.steps)?,
            fields: self.out.list(&fields)?,
            values: self.out.list(&values)?,
            short_fields: self.out.list(&short_fields)?,
        })
    }

    /// Returns the direction of the section `name`.
    pub fn turn(&mut self, name: &str, flip: &FlipSection) -> Checked<Turn> {
        let reg = self.reg_of(name, flip.location())?;
        let bits = |key, bits, least| {
            between(bits, least, reg.max())
                .map_err(|why| Mistake::key(format_args!("{name}.{key}"), why))
        };
        Ok(Turn {
            reg,
            mask: bits("mask", flip.mask, 1)?,
            inverted: flip.inverted,
            rest: flip.rest.map(|rest| bits("rest", rest, 0)).transpose()?,
            before: self.script(&flip.before)?,
            after: self.script(&flip.after)?,
        })
    }
}
