// SPDX-License-Identifier: GPL-2.0

//! Which of a vendor's tables make up each mode.

use std::{collections::HashMap, fmt::Display};

use super::{args::DraftArgs, table::Table};
use crate::{pixels::Size, report::Remark};
use vendor_files::{driver::Finding, DraftRow, ListedMode};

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

/// The most tables that a draft takes, and the most modes.
pub const MAX_TABLES: usize = 200;

/// The most rows of a table that does nothing but start or stop the output.
const SWITCH_ROWS: usize = 8;

/// A mode, whose last table loses its start.
pub struct ModePlan {
    pub tables: Vec<usize>,
    pub size: Finding<[u32; 2]>,
    pub lanes: Option<u32>,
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

    /// Returns the mode of `tables`, with what those say about it.
    fn plan(&self, tables: Vec<usize>) -> ModePlan {
        let all = || tables.iter().rev().map(|&it| &self.tables[it]);
        let stated = all()
            .find_map(|it| it.facts.size)
            .map(|it| Finding::Stated(it.map(u32::from)));
        let named = all()
            .find_map(|it| size_in(&it.name))
            .map(|it| [it.width as u32, it.height as u32]);
        let size = stated.unwrap_or(Finding::Unknown(
            "[width, height] of what the sensor sends".into(),
        ));
        ModePlan {
            size: size.or(named, "a guess, from the table's name"),
            lanes: all().find_map(|it| it.facts.lanes).map(u32::from),
            tables,
        }
    }

    /// Returns the linear modes that the file has `listed`, or else one for each table with a size.
    pub fn plans(&mut self, listed: &[ListedMode]) -> Vec<ModePlan> {
        let (all, mut plans) = (0..self.tables.len(), Vec::new());
        if self.args.source.names_tables() || all.len() == 1 && listed.is_empty() {
            return vec![self.plan(all.collect())];
        }
        let places =
            HashMap::<_, _>::from_iter(self.tables.iter().map(|it| it.name.clone()).zip(0..));
        for mode in listed.iter().take(MAX_TABLES) {
            let ([width, height], tables) = (
                mode.size,
                Vec::from_iter(mode.tables.iter().filter_map(|it| places.get(it).copied())),
            );
            if mode.has_hdr {
                self.warnings.push(self.remark(
                    0,
                    format!("the mode {width}x{height} is left out: it has HDR"),
                ));
            } else if !tables.is_empty() {
                plans.push(ModePlan {
                    tables,
                    size: Finding::Stated(mode.size.map(u32::from)),
                    lanes: mode.lanes.map(u32::from),
                });
            }
        }
        if plans.is_empty() {
            plans.extend(
                all.clone()
                    .map(|it| self.plan(vec![it]))
                    .filter(|it| it.size.value().is_some()),
            );
        }
        if plans.is_empty() {
            plans.push(self.plan(if all.len() == 1 { vec![0] } else { Vec::new() }));
        }
        plans
    }

    /// Returns the short tables outside `plans` that start and that stop the output.
    pub fn switches(&self, plans: &[ModePlan]) -> [Option<usize>; 2] {
        let is_spare = |place: &usize| {
            self.tables[*place].rows.len() <= SWITCH_ROWS
                && !plans.iter().any(|it| it.tables.contains(place))
        };
        let mut spare = (0..self.tables.len()).filter(is_spare);
        let off = |place: usize| {
            self.tables[place]
                .rows
                .iter()
                .rev()
                .find_map(DraftRow::undone)
        };
        let start = spare.clone().find(|&it| off(it).is_some());
        let stop = start.and_then(off).and_then(|row| {
            spare.find(|&it| Some(it) != start && self.tables[it].rows.contains(&row))
        });
        [start, stop]
    }
}
