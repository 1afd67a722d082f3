// SPDX-License-Identifier: GPL-2.0

//! Measures and judges the frames that the simulated board captures.

use std::process::ExitCode;

use clap::Parser;
use frames::{control, cost, delay, events, file, measure, start, steps, sweep};

/// Measures and judges the frames that the simulated board captures.
#[derive(Parser)]
enum Command {
    /// Stream, and describe each frame on a line of key=value words
    Measure(measure::Args),
    /// Switch between two settings of equal brightness, and count the frames that show it
    Steps(steps::Args),
    /// Make seeded settings, and print what each leaves in the registers
    Sweep(sweep::Args),
    /// Start several streams at once, and time them up to their first frames
    Start(start::Args),
    /// Switch between two settings, and add up the CPU time that it takes
    Cost(cost::Args),
    /// Switch between two brightnesses, and print the mean frames until that shows
    Delay(delay::Args),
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
        Command::Sweep(args) => sweep::run(&args),
        Command::Start(args) => start::run(&args),
        Command::Cost(args) => cost::run(&args),
        Command::Delay(args) => delay::run(&args),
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
