// SPDX-License-Identifier: GPL-2.0

//! `senctl script`: register scripts, as `docs/register-scripts.md` describes them.

mod explain;
mod import;
mod replay;
mod state;
mod words;

use std::{
    fmt::{self, Display},
    path::{Path, PathBuf},
};

use anyhow::Result;
use serde::Serialize;

use crate::{
    portable::script::{self, Script, Step},
    report::{self, Output, Remark},
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Read a script as the module would, and count its rows
    Check { file: PathBuf },
    /// Put a MAX96712 script into words, sum up its effect, and warn of mistakes
    Explain(Input),
    /// Make firmware for the scripted sensor, and a device tree to start from
    Import(import::Args),
    /// Send a script through i2c-dev
    Run(replay::Args),
}

#[derive(clap::Args)]
pub struct Input {
    file: PathBuf,
    /// The MAX96712's 8-bit address, if it is none of 0x52, 0x92, 0x96 and 0xd6
    #[arg(long, value_name = "ADDRESS", value_parser = device)]
    deserializer: Option<u8>,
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

fn load(path: &Path) -> Result<(Rows, Counts)> {
    let bytes = report::read(path, script::MAX_SIZE)?;
    let script = Script::check(&bytes).map_err(|error| Remark::new(path, error.line, error))?;
    let script::Summary {
        writes,
        delays,
        total_delay_ms,
    } = script.summary();
    Ok((
        script.steps().collect(),
        Counts {
            writes,
            delays,
            total_delay_ms,
        },
    ))
}

/// Returns `step` as a row of a script.
fn spell(step: Step) -> String {
    match step {
        Step::Delay { ms } if ms > 0xff => format!("0x00,0x0000,{ms:#06x},0x1616"),
        Step::Delay { ms } => format!("0x00,0x0000,{ms:#04x},0x1608"),
        Step::Write(write) => {
            let (device, access) = (write.device << 1, write.access.code());
            format!(
                "{device:#04x},{:#06x},{:#04x},{access:#06x}",
                write.register, write.value
            )
        }
    }
}

pub fn run(command: &Command) -> Result<Output> {
    match command {
        Command::Check { file } => Output::new(&load(file)?.1),
        Command::Explain(input) => explain::run(input),
        Command::Import(args) => import::run(args),
        Command::Run(args) => replay::run(args),
    }
}
