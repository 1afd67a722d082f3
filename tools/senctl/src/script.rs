// SPDX-License-Identifier: GPL-2.0

//! `senctl script`: register scripts, and the vendors' files that hold the same.

mod explain;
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
use input::Input;
use output::{output, Counts};
use vendor_files::{Facts, Source};

#[derive(clap::Subcommand)]
pub enum ScriptCommand {
    /// Read a script or a vendor's file, and count its rows
    Check(Source),
    /// Print a vendor's file, or a spreadsheet's, as a script that the module reads
    Convert(Source),
    /// Put a MAX96712 script into words, sum up its effect, and warn of mistakes
    Explain(Input),
    /// Make firmware for the scripted sensor, and a device tree to start from
    Import(import::ImportArgs),
    /// Send a script through i2c-dev
    Run(replay::ReplayArgs),
}

#[derive(Serialize)]
struct ConvertedScript {
    script: String,
    #[serde(flatten)]
    counts: Counts,
}

impl Display for ConvertedScript {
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
        size.map(|[width, height]| format!("# size {width}x{height}\n")),
        fps.map(|fps| format!("# {fps} frames a second\n")),
        lanes.map(|lanes| format!("# {lanes} lanes\n")),
    ];
    let rows = loaded.rows.iter();
    let rows = rows.map(|(line, step)| (*step, format!("  # line {line}")));
    let script = spelling::file(&String::from_iter(facts.into_iter().flatten()), rows);
    let converted = ConvertedScript {
        script: script.map_err(|error| Remark::new(&source.file.path, 0, error))?,
        counts: Counts::of(&loaded.rows),
    };
    output(&converted, loaded.warnings)
}

pub fn run(command: &ScriptCommand) -> Result<Output> {
    match command {
        ScriptCommand::Check(source) => {
            let file = source.open()?;
            let mut loaded = file.load()?;
            if file.needs_converting {
                let cause = "the module does not read this spelling: use 'senctl script convert'";
                loaded.warnings.push(source.file.remark(0, cause));
            }
            output(&Counts::of(&loaded.rows), loaded.warnings)
        }
        ScriptCommand::Convert(source) => convert(source),
        ScriptCommand::Explain(input) => explain::run(input),
        ScriptCommand::Import(args) => import::run(args),
        ScriptCommand::Run(args) => replay::run(args),
    }
}
