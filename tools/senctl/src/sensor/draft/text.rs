// SPDX-License-Identifier: GPL-2.0

//! Writing a draft out, once its modes are chosen.

use std::collections::BTreeMap;

use anyhow::{ensure, Result};
use toml_edit::{value, ArrayOfTables, DocumentMut, Item, Value};
use vendor_files::{driver::Finding, quote, DraftRow};

use super::{
    document::{comment, found, hex, numbers, stream, unknown, word, Spelling},
    plan::{Drafter, ModePlan},
    table::{self, Table},
};
use crate::{portable::register::Endian, report::Remark};

/// What a draft without `--like` suggests.
const EXAMPLES: &str = "\
The vendor's file does not say what follows, and these values are only examples. The sensor sends
pictures without them, and gains a control with each line that you fill in and uncomment.
id = { register = 0x300a, bytes = 2, values = [0x1234] }
frame_length = { register = 0x380e, bytes = 2 }
exposure = { register = 0x3501, bytes = 2, min = 4, margin = 8 }
gain = { register = 0x3508, bytes = 2, law = \"linear\", unit = 128, max = 0x7c0 }";

/// Stands for an address that nobody has given. No sensor has it.
pub const NO_ADDRESS: u8 = 0x08;

impl Drafter<'_> {
    /// Returns the key of a table, which differs from all others.
    fn key(&self, place: usize) -> String {
        let key = |table: &Table| {
            word(
                if table.name.is_empty() {
                    "registers"
                } else {
                    &table.name
                },
                60,
            )
        };
        let own = key(&self.tables[place]);
        match self.tables.iter().filter(|other| key(other) == own).count() {
            1 => own,
            _ => format!("{own}--{}", place + 1),
        }
    }

    /// Returns the bytes of an address and of a value. Drivers often write two 8-bit registers at
    /// once.
    fn widths(&self) -> Result<[usize; 2]> {
        let mut counts = BTreeMap::<_, usize>::new();
        for (widths, count) in self.tables.iter().flat_map(|table| &table.widths) {
            *counts.entry(*widths).or_default() += count;
        }
        let widths = counts
            .into_iter()
            .max_by_key(|&(_, count)| count)
            .map_or([2, 1], |(widths, _)| widths);
        if let Some(like) = &self.args.like {
            let cause = format!(
                "its registers' addresses have {} bits, unlike those of {}",
                8 * widths[0],
                like.name
            );
            ensure!(
                self.tables.is_empty() || widths[0] == like.widths[0],
                self.remark(0, cause)
            );
            return Ok(like.widths);
        }
        ensure!(
            widths != [1, 2],
            self.remark(
                0,
                "a sensor with 8-bit addresses and 16-bit values cannot be described"
            )
        );
        Ok(widths)
    }

    fn address(&self) -> Result<Option<u8>> {
        let mut devices =
            Vec::from_iter(self.tables.iter().flat_map(|table| &table.devices).copied());
        devices.sort();
        devices.dedup();
        let cause = "its rows go to several devices: 'senctl script import' takes out a sensor's";
        ensure!(devices.len() <= 1, self.remark(0, cause));
        Ok(self
            .args
            .source
            .address
            .or(devices.pop().filter(|&it| it != NO_ADDRESS)))
    }

    /// Returns all that stands before the modes.
    fn head(&self, name: &str, widths: [usize; 2]) -> Result<DocumentMut> {
        let known = self
            .args
            .like
            .as_ref()
            .map_or("version = 2\n", |like| like.text);
        let own_licence = |line: &&str| line.contains("SPDX");
        let known = Vec::from_iter(known.split_inclusive('\n').skip_while(own_licence));
        let mut head: DocumentMut = known.concat().parse()?;
        head["name"] = value(name);
        head["address"] = match self.address()? {
            Some(address) => value(hex(address.into(), 1)),
            None => unknown("7 bits, as in a device tree's reg"),
        };
        head["widths"] = value(numbers(widths.map(|bytes| 8 * bytes as u32)));
        Ok(head)
    }

    /// Returns the keys of a mode that its tables give, and marks the others.
    fn guessed_mode(&self, plan: &ModePlan) -> toml_edit::Table {
        let tables = || plan.tables.iter().map(|&it| &self.tables[it]);

        let like = self.args.like.as_ref();
        let length = (like.and_then(|it| it.frame_length))
            .and_then(|(reg, offset)| Some(i64::from(table::last_value(tables(), reg)?) - offset));

        let fps = tables().rev().find_map(|it| it.facts.fps);
        let keys = [
            (
                "format",
                None,
                "the Bayer order, or Y, and the bits: \"RGGB10\"",
            ),
            (
                "lanes",
                plan.lanes.map(|it| i64::from(it).into()),
                "data lanes",
            ),
            (
                "link_frequency",
                None,
                "in Hz, which is half a lane's bit rate",
            ),
            ("clock", None, "the input clock, in Hz"),
            (
                "fps",
                fps.map(Value::from),
                "frames a second, at this frame length",
            ),
            (
                "frame_length",
                length.map(Value::from),
                "lines, with the blanking",
            ),
        ];
        let keys = (keys.into_iter())
            .filter(|(key, ..)| *key != "clock" || !like.is_some_and(|it| it.has_clock));
        let keys = keys.map(|(key, known, hint)| (key, known.map_or_else(|| unknown(hint), value)));
        [("size", found(&plan.size, numbers))]
            .into_iter()
            .chain(keys)
            .collect()
    }

    pub fn text(&mut self, name: &str, plans: &[ModePlan]) -> Result<String> {
        let (widths, like) = (self.widths()?, self.args.like.as_ref());
        let endian = like.map_or(Endian::Big, |it| it.endian);
        let spelling = Spelling { widths, endian };
        let mut starts = BTreeMap::new();
        for &last in plans.iter().filter_map(|plan| plan.tables.last()) {
            (starts.entry(last))
                .or_insert_with(|| self.tables[last].take_start(like.and_then(|it| it.switch)));
        }

        let mut draft = self.head(name, widths)?;
        let switches = self.switches(plans).map(|it| it.filter(|_| like.is_none()));
        let [start, stop] = switches.map(|it| Some(self.tables[it?].rows.clone()));
        // A mode without a start of its own gets no more of the others' than they have in common.
        let mut own = starts
            .values()
            .filter(|rows| !rows.is_empty() && like.is_none());
        let shared = own.next().map(|first| {
            if starts.values().all(|it| it == first) {
                first.clone()
            } else {
                first[..1].into()
            }
        });
        let start = start.or(shared);
        if like.is_none() {
            let guess = start
                .iter()
                .flatten()
                .find_map(DraftRow::undone)
                .map(|it| vec![it]);
            let stop = stop
                .map_or(Finding::default(), Finding::Stated)
                .or(guess, "a guess, from the row that starts it");
            let mut section = stream(spelling, start.as_ref(), &stop);
            section
                .decor_mut()
                .set_prefix(format!("\n{}\n", comment(EXAMPLES)));
            draft["stream"] = Item::Table(section);
        }
        let mut modes = ArrayOfTables::new();
        for plan in plans {
            let mut mode = self.guessed_mode(plan);
            mode["setup"] = match &plan.tables[..] {
                [] => unknown(&format!(
                    "the tables that load it, in turn: [\"{}\"]",
                    self.key(0)
                )),
                tables => value(Value::from_iter(tables.iter().map(|&it| self.key(it)))),
            };
            let own = plan.tables.last().map(|last| &starts[last]);
            if let Some(own) = own.filter(|&own| !own.is_empty() && Some(own) != start.as_ref()) {
                spelling.set_rows(&mut mode, "start", own);
            }
            modes.push(mode);
        }
        draft["mode"] = Item::ArrayOfTables(modes);

        let mut tables = toml_edit::Table::new();
        for place in 0..self.tables.len() {
            spelling.set_rows(&mut tables, &self.key(place), &self.tables[place].rows);
            let is_news = |it: &Remark| !it.cause.starts_with("--address is not used");
            self.warnings
                .extend(self.tables[place].warnings.drain(..).filter(is_news));
            if !switches.contains(&Some(place))
                && !plans
                    .iter()
                    .any(|it| it.tables.contains(&place) || it.tables.is_empty())
            {
                let cause = format!(
                    "no mode loads the table {}: add it to the setup of those that need it",
                    quote(&self.tables[place].name)
                );
                self.warnings.push(self.remark(0, cause));
            }
        }
        draft["tables"] = Item::Table(tables);
        Ok(draft.to_string())
    }
}
