// SPDX-License-Identifier: GPL-2.0

//! Brings up cameras that ctl_sen drives. See `docs/senctl.md`.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};
use senctl::{
    cfg, links,
    report::{self, Output},
    script, sensor, timeline,
};
#[cfg(uapi)]
use senctl::{doctor, snap};
#[cfg(not(uapi))]
use {lacking as doctor, lacking as snap};

/// Stands in for a command that needs the kernel's V4L2 headers, in a build without them.
#[cfg(not(uapi))]
mod lacking {
    #[derive(clap::Args)]
    pub struct Args {
        #[arg(hide = true, allow_hyphen_values = true)]
        _words: Vec<std::ffi::OsString>,
    }

    pub fn run(_: &Args) -> anyhow::Result<senctl::report::Output> {
        anyhow::bail!(
            "this senctl was built without that command: {}",
            env!("NO_UAPI")
        )
    }
}

/// Brings up cameras that the ctl_sen kernel module drives.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exits with 0 on success, 1 on an error or a fault found, and 2 on bad usage."
)]
struct Cli {
    /// Print the report, or the error, as JSON
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Check or convert a vendor's cfg file
    #[command(subcommand)]
    Cfg(cfg::Command),
    /// Check, explain, import or replay a register script
    #[command(subcommand)]
    Script(script::Command),
    /// Draft, check or build the description of a raw sensor
    #[command(subcommand)]
    Sensor(sensor::Command),
    /// Follow each camera from the device tree to its frames, and name the first fault
    Doctor(doctor::Args),
    /// Watch the state and the error counts of the GMSL2 links
    Links(links::Args),
    /// Set up the pipeline and save a picture
    Snap(snap::Args),
    /// Draw when exposure and gain were asked for, sent and due
    Timeline(timeline::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Write a manual page for each command
    Manual {
        /// An existing folder, such as /usr/local/share/man/man1
        folder: PathBuf,
    },
}

fn completions(shell: clap_complete::Shell) -> Result<Output> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "senctl", &mut script);
    Output::new(&String::from_utf8(script)?)
}

fn manual(folder: &Path) -> Result<Output> {
    clap_mangen::generate_to(Cli::command(), folder)
        .with_context(|| format!("cannot write to {}", folder.display()))?;
    Output::new(&format!("The pages are in {}.\n", folder.display()))
}

fn main() -> ExitCode {
    let Cli { json, command } = Cli::parse();
    let result = match command {
        Command::Cfg(command) => cfg::run(&command),
        Command::Script(command) => script::run(&command),
        Command::Sensor(command) => sensor::run(&command),
        Command::Doctor(args) => doctor::run(&args),
        Command::Links(args) => links::run(&args, json),
        Command::Snap(args) => snap::run(&args),
        Command::Timeline(args) => timeline::run(&args),
        Command::Completions { shell } => completions(shell),
        Command::Manual { folder } => manual(&folder),
    };
    report::finish(result, json)
}

#[test]
fn the_options_are_consistent() {
    Cli::command().debug_assert();
}
