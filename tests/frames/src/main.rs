// SPDX-License-Identifier: GPL-2.0

//! Measures and judges the frames that the simulated board captures.

mod camera;
mod control;
mod events;
mod file;
mod ioctls;
mod judge;
mod measure;
mod setting;
mod steps;
#[cfg(test)]
mod synthetic;

use std::process::ExitCode;

use clap::Parser;

/// Measures and judges the frames that the simulated board captures.
#[derive(Parser)]
enum Command {
    /// Stream, and describe each frame on a line of key=value words
    Measure(measure::Args),
    /// Switch between two settings of equal brightness, and count the frames that show it
    Steps(steps::Args),
    /// Name the colours in the corners of a saved picture
    Picture(file::Args),
    /// Print the value of a compound control as 16-bit words
    Control(control::Args),
    /// Print a line for each event of a subdevice, until killed
    Events(events::Args),
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Measure(args) => measure::run(&args),
        Command::Steps(args) => steps::run(&args),
        Command::Picture(args) => file::run(&args),
        Command::Control(args) => control::run(&args),
        Command::Events(args) => events::run(&args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("frames: {error:#}");
            ExitCode::FAILURE
        }
    }
}

#[test]
fn the_options_are_consistent() {
    <Command as clap::CommandFactory>::command().debug_assert();
}
