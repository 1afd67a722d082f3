// SPDX-License-Identifier: GPL-2.0

//! Generates what senctl takes from outside its own source.

#[path = "build/uapi.rs"]
mod uapi;

use std::{env, fs, io, path::Path, process::ExitCode};

/// Embeds the files of `sensors/` and `dts/bindings/`, so that senctl's source names no chip.
fn embed(out: &Path) -> io::Result<()> {
    for (folder, extension) in [("sensors", "toml"), ("dts/bindings", "yaml")] {
        let folder = Path::new("../..").join(folder);
        println!("cargo::rerun-if-changed={}", folder.display());
        let mut files = Vec::new();
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            if path.extension().is_some_and(|it| it == extension) {
                let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                files.push((stem.into_owned(), fs::read_to_string(&path)?));
            }
        }
        files.sort();
        fs::write(out.join(format!("{extension}.rs")), format!("&{files:?}"))?;
    }
    Ok(())
}

fn generate() -> io::Result<()> {
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    embed(out.as_ref())?;
    println!("cargo::rustc-check-cfg=cfg(uapi)");
    // Most commands work on files, and a PC's headers are often too old for the others.
    match uapi::generate(out.as_ref()) {
        Ok(()) => println!("cargo::rustc-cfg=uapi"),
        Err(error) => {
            let why = error.to_string().replace('\n', " ");
            println!("cargo::warning=building without 'doctor' and 'snap': {why}");
            println!("cargo::rustc-env=NO_UAPI={why}");
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    match generate() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
