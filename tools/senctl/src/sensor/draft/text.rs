// SPDX-License-Identifier: GPL-2.0

//! Writing a draft out, once its modes are chosen.

use std::collections::BTreeMap;

use anyhow::{ensure, Result};
use toml_edit::{value, ArrayOfTables, DocumentMut, Item, Value};
use vendor_files::DriverMode;

use super::{
    document::{comment, hex, numbers, remarked, unknown, word, DraftRow, Spelling},
    plan::{Drafter, ModePlan},
    table::{self, Table},
};
use crate::{portable::register::Endian, report::Remark, sensor::format::PixelFormat};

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

    /// Returns the bytes of an address and of a value. Drivers often write two 8-bit registers at once.
    fn widths(&self) -> Result<[usize; 2]> {
        if let Some(like) = &self.args.like {
            return Ok(like.widths);
        }
        let mut counts = BTreeMap::<_, usize>::new();
        for (widths, count) in self.tables.iter().flat_map(|table| &table.widths) {
            *counts.entry(*widths).or_default() += count;
        }
        let widths = counts
            .into_iter()
            .max_by_key(|&(_, count)| count)
            .map_or([2, 1], |(widths, _)| widths);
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
            .map_or("version = 1\n", |like| like.text);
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
        let size = plan.tables.iter().rev().find_map(|&it| self.size(it));
        let size = size.map(|it| numbers([it.width, it.height].map(|side| side as u32)));
        let like = self.args.like.as_ref();
        let length = (like.and_then(|it| it.frame_length))
            .and_then(|(reg, offset)| Some(i64::from(table::last_value(tables(), reg)?) - offset));
        let lanes = tables().rev().find_map(|it| it.facts.lanes);
        let fps = tables().rev().find_map(|it| it.facts.fps);
        let keys = [
            ("size", size, "[width, height] of what the sensor sends"),
            (
                "format",
                None,
                "the Bayer order, or Y, and the bits: \"RGGB10\"",
            ),
            ("lanes", lanes.map(|it| i64::from(it).into()), "data lanes"),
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
        keys.map(|(key, known, hint)| (key, known.map_or_else(|| unknown(hint), value)))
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
        let first = starts
            .values()
            .find(|rows| !rows.is_empty() && like.is_none());
        if like.is_none() {
            let stop =
                (starts.values().map(|rows| Table::stop(rows))).find(|rows| !rows.is_empty());
            draft["stream"] = Item::Table(stream(spelling, first, stop.as_ref()));
        }
        let mut modes = ArrayOfTables::new();
        for plan in plans {
            let mut mode =
                (plan.driver.as_ref()).map_or_else(|| self.guessed_mode(plan), driver_mode);
            mode["setup"] = match &plan.tables[..] {
                [] => unknown(&format!(
                    "the tables that load it, in turn: [\"{}\"]",
                    self.key(0)
                )),
                tables => value(Value::from_iter(tables.iter().map(|&it| self.key(it)))),
            };
            let own = plan.tables.last().map(|last| &starts[last]);
            if let Some(own) = own.filter(|&own| !own.is_empty() && Some(own) != first) {
                spelling.set_rows(&mut mode, "start", own);
            }
            modes.push(mode);
        }
        draft["mode"] = Item::ArrayOfTables(modes);

        let mut tables = toml_edit::Table::new();
        let is_wanted = |place| {
            (plans.iter()).any(|plan| plan.driver.is_none() || plan.tables.contains(&place))
        };
        for place in (0..self.tables.len()).filter(|&place| is_wanted(place)) {
            spelling.set_rows(&mut tables, &self.key(place), &self.tables[place].rows);
            let is_news = |it: &Remark| {
                !["--address is not used", "the driver writes"]
                    .iter()
                    .any(|old| it.cause.starts_with(old))
            };
            self.warnings
                .extend(self.tables[place].warnings.drain(..).filter(is_news));
        }
        draft["tables"] = Item::Table(tables);
        Ok(draft.to_string())
    }
}

/// Returns the section `[stream]`, after the examples of the sections that are missing.
fn stream(
    spelling: Spelling,
    start: Option<&Vec<DraftRow>>,
    stop: Option<&Vec<DraftRow>>,
) -> toml_edit::Table {
    let (mut stream, mut missing) = (toml_edit::Table::new(), String::new());
    for (key, rows, example) in [("start", start, "0x01"), ("stop", stop, "0x00")] {
        match rows {
            Some(rows) => spelling.set_rows(&mut stream, key, rows),
            None => {
                missing += &format!(
                    "\n# {key} = [[0x0100, {example}]]  # unknown: the rows that {key} the output"
                )
            }
        }
    }
    if let Some(mut stop) = stream.key_mut("stop") {
        stop.leaf_decor_mut()
            .set_prefix(comment("A guess, from the row that starts it."));
    }
    stream
        .decor_mut()
        .set_prefix(format!("\n{}\n", comment(EXAMPLES)));
    stream.decor_mut().set_suffix(missing);
    stream
}

fn driver_mode((name, mode): &(String, DriverMode)) -> toml_edit::Table {
    let DriverMode {
        size,
        active,
        bits,
        lanes,
        hd_period,
        vd_period,
        clock_hz,
        ..
    } = *mode;
    let order = mode
        .order
        .map(|it| it.moved(active[0] & 1 == 1, active[1] & 1 == 1));
    let fps = f64::from(mode.fps) / 100.0;
    let per_lane = f64::from(bits) / f64::from(lanes.max(1));
    let stated = f64::from(mode.data_rate) * per_lane;
    let needed = |lines: u32| fps * f64::from(lines) * f64::from(size[0]) * per_lane / 2.0;
    let link = if stated >= needed(size[1]) {
        remarked(stated.round() as i64, "an estimate, from data_rate")
    } else {
        let hz = (needed(vd_period) * 1.1 / 1e6).ceil() * 1e6;
        remarked(
            hz as i64,
            "an estimate, from the picture: data_rate is too low",
        )
    };
    let number = |number: u32| value(i64::from(number));
    let mut keys = toml_edit::Table::from_iter([
        ("size", value(numbers(size))),
        ("active", value(numbers(active))),
        (
            "format",
            value(
                PixelFormat {
                    order,
                    bits,
                    bus_code: None,
                }
                .to_string(),
            ),
        ),
        ("lanes", number(lanes)),
        ("link_frequency", link),
        ("clock", number(clock_hz)),
        ("fps", value(fps)),
        ("line_length", number(hd_period)),
        ("frame_length", number(vd_period)),
    ]);
    keys.decor_mut().set_prefix(format!("\n{}", comment(name)));
    keys
}
