// SPDX-License-Identifier: GPL-2.0

//! Rows that depend on the gain, which become further columns of a table of all its codes.

use std::iter;

use super::{
    keys::{Checked, Mistake},
    rows::Compiler,
};
use crate::{
    portable::{description::FieldRecord, gain::Stage, math::mul, register::Poke},
    sensor::format::Band,
};
use toml::Spanned;

/// The most values in a table of gains.
pub const MAX_VALUES: usize = 4096;

/// A stage of gain, before its lists are in the file.
pub struct Amplifier {
    pub stage: Stage<Vec<u32>>,
    pub fields: Vec<FieldRecord>,
    /// The values of the fields, in a row for each step.
    pub values: Vec<u32>,
}

impl Amplifier {
    /// Returns the values for `code`, less the part of the gain that `conversion` gives.
    fn row(&self, code: u32, conversion: Option<f64>) -> Option<Vec<u32>> {
        let (gain, per) = self.stage.fraction(code);
        let own = match conversion {
            None => code,
            Some(factor) => {
                let (least, least_per) = self.stage.fraction(self.stage.min());
                let reaches = f64::from(gain) / f64::from(per)
                    >= 0.98 * factor * f64::from(least) / f64::from(least_per);
                reaches.then(|| {
                    self.stage
                        .nearest(mul(gain, 1000), mul(per, (factor * 1000.0).round() as u32))
                })?
            }
        };
        let row = self
            .values
            .chunks(self.fields.len().max(1))
            .nth(self.stage.step_of(own));
        Some(row.map_or(vec![own], Vec::from))
    }
}

impl Compiler<'_> {
    /// Returns `plain` with a step for each of its codes, and the writes of that code's band.
    pub fn banded(
        &mut self,
        name: &str,
        plain: &Amplifier,
        bands: &[Spanned<Band>],
    ) -> Checked<Amplifier> {
        let mut all = Vec::<(&Spanned<Band>, Vec<Poke>)>::new();
        for band in bands {
            let (from, pokes) = (band.get_ref().from, self.pokes(&band.get_ref().rows)?);
            let is_next = all.last().map_or(from <= plain.stage.min(), |last| {
                last.0.get_ref().from < from
            });
            let is_alike = all.first().is_none_or(|first| {
                first
                    .1
                    .iter()
                    .map(|it| it.reg)
                    .eq(pokes.iter().map(|it| it.reg))
            });
            if !is_next {
                return Err(Mistake::at(band, "must start at the lowest code, and rise"));
            } else if !is_alike || !pokes.iter().all(|it| it.is_whole()) {
                return Err(Mistake::at(
                    band,
                    "must all write the same whole registers, in the same order",
                ));
            }
            all.push((band, pokes));
        }
        let refuse = |why: String| Mistake::key(format_args!("{name}.bands"), why);
        let (_, first) = all.first().ok_or_else(|| refuse("is empty".into()))?;
        let more = first.iter().map(|it| FieldRecord {
            reg: it.reg,
            offset: 0,
            shift: 0,
        });
        let fields = Vec::from_iter(plain.fields.iter().copied().chain(more));

        let stage = &plain.stage;
        let below = |&code: &u32| (code > stage.min()).then(|| stage.quantise(code - 1));
        let mut steps =
            Vec::from_iter(iter::successors(Some(stage.max), below).take(MAX_VALUES + 1));
        if steps.len() * fields.len() > MAX_VALUES {
            return Err(refuse(format!(
                "needs over {MAX_VALUES} values for all the codes: give the gain a precision"
            )));
        }
        steps.reverse();
        let mut values = Vec::new();
        for &code in &steps {
            let (band, pokes) = &all[all
                .partition_point(|it| it.0.get_ref().from <= code)
                .saturating_sub(1)];
            let row = plain.row(code, band.get_ref().conversion.map(|it| it.0));
            values.extend(row.ok_or_else(|| {
                Mistake::at(
                    band,
                    "has a band that starts below the gain of its conversion",
                )
            })?);
            values.extend(pokes.iter().map(|it| it.value));
        }
        Ok(Amplifier {
            stage: Stage {
                steps,
                ..plain.stage.clone()
            },
            fields,
            values,
        })
    }
}
