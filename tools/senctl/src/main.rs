// SPDX-License-Identifier: GPL-2.0

//! Brings up cameras that ctl_sen drives. See `docs/senctl.md`.

use std::{
    fs,
    path::{Path, PathBuf},
    process::ExitCode,
};

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};
use senctl::{
    board, cfg, doctor, links, regs,
    report::{self, Output},
    save, script, sensor, setup, snap, stream, timeline, tuning,
};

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
    Cfg(cfg::CfgCommand),
    /// Check, explain, import or replay a register script
    #[command(subcommand)]
    Script(script::ScriptCommand),
    /// Draft, check, build or verify the description of a raw sensor
    #[command(subcommand)]
    Sensor(sensor::SensorCommand),
    /// Print a whole device-tree overlay for a camera on a board's connector
    Overlay(board::OverlayArgs),
    /// Follow each camera from the device tree to its frames, and name the first fault
    Doctor(doctor::DoctorArgs),
    /// Watch the state and the error counts of the GMSL2 links
    Links(links::LinksArgs),
    /// Dump a range of a chip's registers, or compare them with an earlier dump
    Regs(regs::RegsArgs),
    /// Set up the pipeline and save a picture
    Snap(snap::SnapArgs),
    /// Write colour video to the standard output, as Y4M
    Stream(stream::StreamArgs),
    /// Set up every camera's pipeline, and name it in /dev/camera
    Setup(setup::SetupArgs),
    /// Install a starting tuning file for each of libcamera's pipelines
    Tuning(tuning::TuningArgs),
    /// Draw when exposure and gain were asked for, sent and due
    Timeline(timeline::TimelineArgs),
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
    let staged = tempfile::tempdir().context("cannot create a temporary folder")?;
    clap_mangen::generate_to(Cli::command(), &staged)?;
    let mut pages = Vec::new();
    for entry in fs::read_dir(&staged)? {
        let entry = entry?;
        pages.push((folder.join(entry.file_name()), fs::read(entry.path())?));
    }
    save::all(&pages, None)?;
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
        Command::Regs(args) => regs::run(&args),
        Command::Snap(args) => snap::run(&args),
        Command::Overlay(args) => board::run(&args),
        Command::Stream(args) => stream::run(&args, json),
        Command::Setup(args) => setup::run(&args),
        Command::Tuning(args) => tuning::run(&args),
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
