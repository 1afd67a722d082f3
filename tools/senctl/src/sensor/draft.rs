// SPDX-License-Identifier: GPL-2.0

//! `senctl sensor new`: as much of a description as a vendor's file gives.

mod known;
mod table;

use std::{
    collections::BTreeMap,
    fmt::{self, Display, Write},
    path::Path,
};

use anyhow::{bail, ensure, Result};
use serde::Serialize;

use super::compile::{self, ORDERS, UNKNOWN};
use crate::{
    pixels::Size,
    report::{Output, Remark},
    script::forms::{quote, DriverMode, Source, Widths},
};
use known::Known;
use table::{Row, Table};

/// The most tables that a draft takes.
const MAX_TABLES: usize = 200;

/// Stands for an address that nobody has given. No sensor has it.
const NO_ADDRESS: u8 = 0x08;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    source: Source,
    /// A known sensor whose exposure, gain and flips are written in the same way
    #[arg(long, value_name = "SENSOR", value_parser = known::find)]
    like: Option<Known>,
    /// The sensor's name; by default that of --like, or else the file's
    #[arg(long)]
    name: Option<String>,
}

/// Returns `text` as a word that needs no quotes.
fn word(text: &str, most: usize) -> String {
    let plain = |c: char| {
        if c.is_ascii_alphanumeric() || c == '-' {
            c
        } else {
            '_'
        }
    };
    text.chars().take(most).map(plain).collect()
}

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
struct Plan {
    tables: Vec<usize>,
    driver: Option<(String, DriverMode)>,
}

struct Drafter<'a> {
    args: &'a Args,
    tables: Vec<Table>,
    warnings: Vec<Remark>,
}

impl Drafter<'_> {
    fn remark(&self, line: u32, cause: impl Display) -> Remark {
        Remark::new(&self.args.source.file, line, cause)
    }

    /// Takes a driver's linear MIPI modes, and says why each other one is left out.
    fn driver_plans(
        &mut self,
        modes: &[(String, Result<DriverMode, String>)],
        unread: &[(String, Remark)],
    ) -> Result<Vec<Plan>> {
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
                Ok((table, mode)) => plans.push(Plan {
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
    fn guessed_plans(&self) -> Vec<Plan> {
        let plan = |tables| Plan {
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

    fn size(&self, table: usize) -> Option<Size> {
        self.tables[table]
            .facts
            .size
            .or(size_in(&self.tables[table].name))
    }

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
            .map_or(include_str!("draft/blank.toml"), |like| like.text);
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

    fn text(&mut self, name: &str, plans: &[Plan]) -> Result<String> {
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

#[derive(Serialize)]
struct Draft {
    description: String,
    modes: usize,
    /// The lines of the description that `sensor check` would refuse.
    open_lines: Vec<u32>,
}

impl Display for Draft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

pub fn run(args: &Args) -> Result<Output> {
    let (mut source, like) = (args.source.clone(), args.like.as_ref());
    source.usual_address = Some(like.map_or(NO_ADDRESS, |it| it.address));
    source.usual_widths = like
        .map(|it| Widths::new(it.widths[0], it.widths[1]))
        .unwrap_or_default();
    let register_bytes = source.widths.unwrap_or(source.usual_widths).register;
    let file = source.open()?;
    let mut drafter = Drafter {
        args,
        tables: Vec::new(),
        warnings: Vec::new(),
    };
    let mut unread = Vec::new();
    for (count, (name, loaded)) in file.each()?.enumerate() {
        ensure!(
            count < MAX_TABLES,
            drafter.remark(
                0,
                format!("it has over {MAX_TABLES} tables: choose with --table")
            )
        );
        let table = loaded.and_then(|it| {
            Table::new(name, it, register_bytes)
                .map_err(|(line, cause)| drafter.remark(line, cause))
        });
        match table {
            Ok(table) => drafter.tables.push(table),
            Err(why) => unread.push((name.to_string(), why)),
        }
    }

    let plans = if !file.modes().is_empty() {
        drafter.driver_plans(file.modes(), &unread)?
    } else if !unread.is_empty() && (drafter.tables.is_empty() || source.names_tables()) {
        bail!(unread.remove(0).1);
    } else {
        for (name, mut why) in unread {
            why.cause = format!("the table {} is left out: {}", quote(&name), why.cause);
            drafter.warnings.push(why);
        }
        drafter.guessed_plans()
    };
    let stem = source
        .file
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let name = (args.name.as_deref().or(like.map(|it| it.name)))
        .unwrap_or(stem.trim_start_matches("sen_"));
    let description = drafter.text(&word(name, 20), &plans)?;

    if let (None, Some(known)) = (like, known::names().find(|known| stem.contains(known))) {
        drafter.warnings.push(drafter.remark(
            0,
            format!("--like {known} would fill in exposure, gain and flips"),
        ));
    }
    let errors = compile::run(Path::new("the draft"), &description)
        .err()
        .map(|it| it.0)
        .unwrap_or_default();
    let open_lines = errors.iter().filter_map(|it| it.line).collect();
    drafter.warnings.extend(errors);
    let mut seen = std::collections::HashSet::new();
    drafter.warnings.retain(|it| seen.insert(it.to_string()));
    let draft = Draft {
        description,
        modes: plans.len(),
        open_lines,
    };
    Ok(Output::new(&draft)?.with_warnings(drafter.warnings))
}
