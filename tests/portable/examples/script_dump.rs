// SPDX-License-Identifier: GPL-2.0

//! Prints what the module would read from a register script.

use std::{env, fmt::Display, fs, path::PathBuf, process::ExitCode};

use portable::script::{Script, Step};

fn main() -> ExitCode {
    let Some(path) = env::args_os().nth(1).map(PathBuf::from) else {
        eprintln!("usage: script_dump FILE");
        return ExitCode::FAILURE;
    };
    let fail = |line: u32, cause: &dyn Display| {
        match line {
            0 => eprintln!("{}: {cause}", path.display()),
            _ => eprintln!("{}:{line}: {cause}", path.display()),
        }
        ExitCode::FAILURE
    };

    match fs::read(&path).as_deref().map(Script::check) {
        Ok(Ok(script)) => {
            print(&script);
            ExitCode::SUCCESS
        }
        Ok(Err(error)) => fail(error.line, &error),
        Err(error) => fail(0, error),
    }
}

fn print(script: &Script<'_>) {
    for (_, step) in script.steps() {
        match step {
            Step::Write(write) => {
                let (bytes, len) = write.message();
                println!(
                    "write to 7-bit {:#04x}: {:02x?}",
                    write.device,
                    &bytes[..len]
                );
            }
            Step::Delay { ms } => println!("delay {ms} ms"),
        }
    }
    let summary = script.summary();
    println!(
        "{} writes, {} delays, {} ms in total",
        summary.writes, summary.delays, summary.total_delay_ms
    );
}
