// SPDX-License-Identifier: GPL-2.0

//! Which of a vendor's tables make up each mode.

use std::fmt::Display;

use anyhow::{ensure, Result};

use super::{args::DraftArgs, table::Table};
use crate::{pixels::Size, report::Remark};
use vendor_files::DriverMode;

/// Returns the size that a name such as `mode_1920x1080_regs` has in it.
fn size_in(name: &str) -> Option<Size> {
    let name = name.to_lowercase();
    let mut words = name.split(|c: char| !c.is_ascii_digit() && c != 'x');
    words.find_map(|word| {
        word.trim_matches('x')
            .parse()
            .ok()
            .filter(|it: &Size| it.width >= 16 && it.height >= 16)
    })
}

/// A mode, whose last table loses its start.
pub struct ModePlan {
    pub tables: Vec<usize>,
    pub driver: Option<(String, DriverMode)>,
}

pub struct Drafter<'a> {
    pub args: &'a DraftArgs,
    pub tables: Vec<Table>,
    pub warnings: Vec<Remark>,
}

impl Drafter<'_> {
    pub fn remark(&self, line: u32, cause: impl Display) -> Remark {
        Remark::new(&self.args.source.file.path, line, cause)
    }

    /// Takes a driver's linear MIPI modes, and says why each other one is left out.
    pub fn driver_plans(
        &mut self,
        modes: &[(String, Result<DriverMode, String>)],
        unread: &[(String, Remark)],
    ) -> Result<Vec<ModePlan>> {
        let (mut plans, mut refusals) = (Vec::new(), Vec::new());
        for (name, mode) in modes {
            let found = mode.clone().and_then(|mode| {
                match self.tables.iter().position(|it| it.name == mode.table) {
                    Some(table) => Ok((table, mode)),
                    None => Err(match unread.iter().find(|(name, _)| *name == mode.table) {
                        Some((_, why)) => format!("line {}: {}", why.line.unwrap_or(0), why.cause),
                        None => "its table was not chosen, or writes nothing".into(),
                    }),
                }
            });
            match found {
                Ok((table, mode)) => plans.push(ModePlan {
                    tables: vec![table],
                    driver: Some((name.clone(), mode)),
                }),
                Err(why) => refusals.push(format!("{name} is left out: {why}")),
            }
        }
        ensure!(
            !plans.is_empty(),
            self.remark(
                0,
                format!(
                    "the driver has no linear MIPI mode that can be read\n  {}",
                    refusals.join("\n  ")
                )
            )
        );
        let refusals = Vec::from_iter(refusals.iter().map(|cause| self.remark(0, cause)));
        self.warnings.extend(refusals);
        Ok(plans)
    }

    /// Makes a mode of each table that has a size, after those whose names say that all modes need them.
    pub fn guessed_plans(&self) -> Vec<ModePlan> {
        let plan = |tables| ModePlan {
            tables,
            driver: None,
        };
        let all = 0..self.tables.len();
        if self.args.source.names_tables() || all.len() == 1 {
            return vec![plan(all.collect())];
        }
        let named = |place: usize, words: &[&str]| {
            words
                .iter()
                .any(|it| self.tables[place].name.to_lowercase().contains(it))
        };
        let is_sized =
            |&place: &usize| self.size(place).is_some() && !named(place, &["flip", "mirror"]);
        let common = all
            .clone()
            .filter(|place| !is_sized(place) && named(*place, &["common", "global", "init"]));
        let sized = all.clone().filter(is_sized);
        let plans = Vec::from_iter(sized.map(|own| plan(common.clone().chain([own]).collect())));
        if plans.is_empty() {
            return vec![plan(Vec::new())];
        }
        plans
    }

    pub fn size(&self, table: usize) -> Option<Size> {
        (self.tables[table].facts.size.map(Size::from)).or(size_in(&self.tables[table].name))
    }
}
