// SPDX-License-Identifier: GPL-2.0

//! Prints what the module would read from a cfg file.

use std::{env, fs, path::PathBuf, process::ExitCode};

use portable::cfg;

fn main() -> ExitCode {
    let Some(path) = env::args_os().nth(1).map(PathBuf::from) else {
        eprintln!("usage: cfg_dump FILE");
        return ExitCode::FAILURE;
    };
    let report = |line: u32, cause: &dyn std::fmt::Display| match line {
        0 => eprintln!("{}: {cause}", path.display()),
        _ => eprintln!("{}:{line}: {cause}", path.display()),
    };

    let config = fs::read(&path)
        .map_err(|error| report(0, &error))
        .and_then(|bytes| {
            cfg::parse(&bytes, &mut |warning| report(warning.line, &warning))
                .map_err(|error| report(error.line, &error))
        });
    let Ok(config) = config else {
        return ExitCode::FAILURE;
    };
    for (id, settings) in config.ids.iter().enumerate() {
        if let Some(settings) = settings {
            println!("id {id}: {settings:?}");
        }
    }
    ExitCode::SUCCESS
}
