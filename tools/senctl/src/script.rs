// SPDX-License-Identifier: GPL-2.0

//! `senctl script`: register scripts, and the vendors' files that hold the same.

mod explain;
pub(crate) mod forms;
mod import;
mod input;
mod links;
mod output;
mod packing;
mod registers;
mod replay;
mod serializer;
mod spelling;
mod state;
mod words;

use std::fmt::{self, Display};

use anyhow::Result;
use serde::Serialize;

use crate::report::{Output, Remark};
use forms::{Facts, Source};
use input::Input;
use output::{output, Counts};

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
