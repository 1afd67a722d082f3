// SPDX-License-Identifier: GPL-2.0

//! Embeds the files of `sensors/` and `dts/bindings/`, so that senctl's source names no chip.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    let out = Path::new(&out);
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
