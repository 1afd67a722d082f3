// SPDX-License-Identifier: GPL-2.0

//! `senctl script`: register scripts, and the vendors' files that hold the same.

mod explain;
pub(crate) mod forms;
mod import;
mod packing;
mod replay;
mod serializer;
mod spelling;
mod state;
mod words;

use std::fmt::{self, Display};

use anyhow::Result;
use serde::Serialize;

use crate::{
    portable::script::{Step, Summary},
    report::{self, Output, Remark},
};
use forms::{Facts, Source};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Read a script or a vendor's file, and count its rows
    Check(Source),
    /// Print a vendor's file as a script that the module reads
    Convert(Source),
    /// Put a MAX96712 script into words, sum up its effect, and warn of mistakes
    Explain(Input),
    /// Make firmware for the scripted sensor, and a device tree to start from
    Import(import::Args),
    /// Send a script through i2c-dev
    Run(replay::Args),
}

#[derive(clap::Args)]
pub struct Input {
    #[command(flatten)]
    source: Source,
    /// The MAX96712's 8-bit address, if it is none of 0x52, 0x92, 0x96 and 0xd6
    #[arg(long, value_name = "ADDRESS", value_parser = device)]
    deserializer: Option<u8>,
    /// The sensor's 8-bit address, if there are several, or it is taken for another chip
    #[arg(long, value_name = "ADDRESS", value_parser = device)]
    sensor: Option<u8>,
}

/// Parses an address as a script has it, and returns its 7 bits.
fn device(word: &str) -> Result<u8, &'static str> {
    let address: u8 = report::number(word)?;
    (address % 2 == 0)
        .then_some(address >> 1)
        .ok_or("an 8-bit address is even")
}

/// The rows of a script, each with its line.
type Rows = Vec<(u32, Step)>;

#[derive(Serialize)]
struct Counts {
    writes: u32,
    delays: u32,
    total_delay_ms: u32,
}

impl Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{} writes, {} delays, {} ms of delay",
            self.writes, self.delays, self.total_delay_ms
        )
    }
}

impl Counts {
    fn of(rows: &Rows) -> Self {
        let mut summary = Summary::default();
        rows.iter().for_each(|(_, step)| summary.add(step));
        Self {
            writes: summary.writes,
            delays: summary.delays,
            total_delay_ms: summary.delay_ms(),
        }
    }
}

/// Adds the warnings, if there are any: these reports have no key for them otherwise.
fn output(report: &(impl Display + Serialize), warnings: Vec<Remark>) -> Result<Output> {
    Output::new(report).map(|output| match warnings.is_empty() {
        true => output,
        false => output.with_warnings(warnings),
    })
}

#[derive(Serialize)]
struct Converted {
    script: String,
    #[serde(flatten)]
    counts: Counts,
}

impl Display for Converted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.script)
    }
}

fn convert(source: &Source) -> Result<Output> {
    let loaded = source.load()?;
    let Facts {
        size, fps, lanes, ..
    } = loaded.facts;
    let facts = [
        size.map(|size| format!("# size {size}\n")),
        fps.map(|fps| format!("# {fps} frames a second\n")),
        lanes.map(|lanes| format!("# {lanes} lanes\n")),
    ];
    let rows = loaded.rows.iter();
    let rows = rows.map(|(line, step)| (*step, format!("  # line {line}")));
    let script = spelling::file(&String::from_iter(facts.into_iter().flatten()), rows);
    let converted = Converted {
        script: script.map_err(|error| Remark::new(&source.file, 0, error))?,
        counts: Counts::of(&loaded.rows),
    };
    output(&converted, loaded.warnings)
}

pub fn run(command: &Command) -> Result<Output> {
    match command {
        Command::Check(source) => {
            let loaded = source.load()?;
            output(&Counts::of(&loaded.rows), loaded.warnings)
        }
        Command::Convert(source) => convert(source),
        Command::Explain(input) => explain::run(input),
        Command::Import(args) => import::run(args),
        Command::Run(args) => replay::run(args),
    }
}
