// SPDX-License-Identifier: GPL-2.0

//! Writing a draft out, once its modes are chosen.

use std::{collections::BTreeMap, fmt::Write};

use anyhow::{ensure, Result};

use super::{
    plan::{Drafter, Plan},
    table::{self, Row, Table},
};
use crate::{
    report::Remark,
    script::forms::DriverMode,
    sensor::compile::{ORDERS, UNKNOWN},
};

/// Stands for an address that nobody has given. No sensor has it.
pub const NO_ADDRESS: u8 = 0x08;

/// Returns `text` as a word that needs no quotes.
pub fn word(text: &str, most: usize) -> String {
    let plain = |c: char| {
        if c.is_ascii_alphanumeric() || c == '-' {
            c
        } else {
            '_'
        }
    };
    text.chars().take(most).map(plain).collect()
}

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
    fn head(&self, name: &str, [register, value]: [usize; 2]) -> Result<String> {
        let text = self
            .args
            .like
            .as_ref()
            .map_or(include_str!("blank.toml"), |like| like.text);
        let address = self.address()?.map_or(
            format!("\"{UNKNOWN}\"  # 7 bits, as in a device tree's reg"),
            |it| format!("{it:#04x}"),
        );
        let line = |line: &str| match line.split_once(" = ") {
            Some(("name", _)) => format!("name = \"{name}\"\n"),
            Some(("address", _)) => format!("address = {address}\n"),
            Some(("widths", _)) => format!("widths = [{}, {}]\n", 8 * register, 8 * value),
            _ if line.contains("SPDX") => String::new(),
            _ => format!("{line}\n"),
        };
        Ok(text.lines().map(line).collect())
    }

    /// Returns the keys of a mode that its tables give, and marks the others.
    fn guessed_mode(&self, plan: &Plan) -> String {
        let tables = || plan.tables.iter().map(|&it| &self.tables[it]);
        let size = plan.tables.iter().rev().find_map(|&it| self.size(it));
        let like = self.args.like.as_ref();
        let length = like
            .and_then(|it| it.frame_length)
            .and_then(|(reg, offset)| Some(i64::from(table::last_value(tables(), reg)?) - offset));
        let keys = [
            (
                "size",
                size.map(|it| format!("[{}, {}]", it.width, it.height)),
                "[width, height] of what the sensor sends",
            ),
            (
                "format",
                None,
                "the Bayer order, or Y, and the bits: \"RGGB10\"",
            ),
            (
                "lanes",
                tables()
                    .rev()
                    .find_map(|it| it.facts.lanes)
                    .map(|it| it.to_string()),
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
                tables()
                    .rev()
                    .find_map(|it| it.facts.fps)
                    .map(|it| it.to_string()),
                "frames a second, at this frame length",
            ),
            (
                "frame_length",
                length.map(|it| it.to_string()),
                "lines, with the blanking",
            ),
        ];
        let keys = keys
            .into_iter()
            .filter(|(key, ..)| *key != "clock" || !like.is_some_and(|it| it.has_clock));
        let line = |(key, value, hint)| match value {
            Some(value) => format!("{key} = {value}\n"),
            None => format!("{key} = \"{UNKNOWN}\"  # {hint}\n"),
        };
        keys.map(line).collect::<Vec<_>>().concat()
    }

    pub fn text(&mut self, name: &str, plans: &[Plan]) -> Result<String> {
        let (widths, like) = (self.widths()?, self.args.like.as_ref());
        let is_low_first = like.is_some_and(|it| it.text.contains("\nbyte_order = \"low-first\""));
        let list = |key: &str, rows: &[Row]| table::list(key, rows, widths, is_low_first);
        let mut starts = BTreeMap::new();
        for &last in plans.iter().filter_map(|plan| plan.tables.last()) {
            (starts.entry(last))
                .or_insert_with(|| self.tables[last].take_start(like.and_then(|it| it.switch)));
        }

        let mut text = self.head(name, widths)?;
        let first = starts
            .values()
            .find(|rows| !rows.is_empty())
            .cloned()
            .unwrap_or_default();
        let stop = starts
            .values()
            .map(|rows| Table::stop(rows))
            .find(|rows| !rows.is_empty());
        let usual = match (like, stop.unwrap_or_default()) {
            (Some(_), _) => Vec::new(),
            (None, stop) => {
                text += "\n[stream]\n";
                text += &match first.is_empty() {
                    true => {
                        "# start = [[0x0100, 0x01]]  # unknown: the rows that start the output\n"
                            .into()
                    }
                    false => list("start", &first),
                };
                text += &match stop.is_empty() {
                    true => "# stop = [[0x0100, 0x00]]  # unknown: the rows that stop the output\n"
                        .into(),
                    false => {
                        "# A guess, from the row that starts it.\n".to_string()
                            + &list("stop", &stop)
                    }
                };
                first
            }
        };
        for plan in plans {
            text += "\n[[mode]]\n";
            text += &plan
                .driver
                .as_ref()
                .map_or_else(|| self.guessed_mode(plan), driver_mode);
            let keys = Vec::from_iter(
                plan.tables
                    .iter()
                    .map(|&it| format!("\"{}\"", self.key(it))),
            );
            match keys.is_empty() {
                true => writeln!(
                    text,
                    "setup = \"{UNKNOWN}\"  # the tables that load it, in turn: [\"{}\"]",
                    self.key(0)
                )?,
                false => writeln!(text, "setup = [{}]", keys.join(", "))?,
            }
            let own = plan
                .tables
                .last()
                .map(|last| &starts[last])
                .filter(|&own| !own.is_empty() && *own != usual);
            text.extend(own.map(|rows| list("start", rows)));
        }

        text += "\n[tables]\n";
        let is_wanted = |place| {
            plans
                .iter()
                .any(|plan| plan.driver.is_none() || plan.tables.contains(&place))
        };
        for place in (0..self.tables.len()).filter(|&place| is_wanted(place)) {
            text += &list(&self.key(place), &self.tables[place].rows);
            let is_news = |it: &Remark| {
                !["--address is not used", "the driver writes"]
                    .iter()
                    .any(|old| it.cause.starts_with(old))
            };
            self.warnings
                .extend(self.tables[place].warnings.drain(..).filter(is_news));
        }
        Ok(text)
    }
}

fn driver_mode((name, mode): &(String, DriverMode)) -> String {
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
    let order = mode.order.map_or(4, |it| {
        it.moved(active[0] & 1 == 1, active[1] & 1 == 1) as usize
    });
    let fps = f64::from(mode.fps) / 100.0;
    let per_lane = f64::from(bits) / f64::from(lanes.max(1));
    let stated = f64::from(mode.data_rate) * per_lane;
    let needed = |lines: u32| fps * f64::from(lines) * f64::from(size[0]) * per_lane / 2.0;
    let link = match stated >= needed(size[1]) {
        true => format!("{stated:.0}  # an estimate, from data_rate"),
        false => format!(
            "{:.0}  # an estimate, from the picture: data_rate is too low",
            (needed(vd_period) * 1.1 / 1e6).ceil() * 1e6
        ),
    };
    format!(
        "# {name}\nsize = {size:?}\nactive = {active:?}\nformat = \"{}{bits}\"\nlanes = {lanes}\nlink_frequency = {link}\n\
         clock = {clock_hz}\nfps = {fps}\nline_length = {hd_period}\nframe_length = {vd_period}\n",
        ORDERS[order]
    )
}
