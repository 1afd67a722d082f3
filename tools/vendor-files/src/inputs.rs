// SPDX-License-Identifier: GPL-2.0

//! The files of a source: those that the user names, and the headers that `-I` finds for them.

use std::{fs, path::PathBuf};

use crate::{
    c::{self, Parsed, SourceFile},
    note::Note,
    remark::Remark,
    source::Source,
    text::Decoded,
};

/// The most bytes in all files of a source.
const MAX_SIZE: usize = 4 << 20;
/// The most files.
const MAX_FILES: usize = 200;

pub struct Inputs<'a> {
    pub(crate) source: &'a Source,
    /// The first `roots` are read in turn. The others are for an `#include` to find.
    pub(crate) files: Vec<(PathBuf, Decoded)>,
    roots: usize,
}

fn has_extension(path: &std::path::Path, wanted: &str) -> bool {
    path.extension().is_some_and(|it| it == wanted)
}

/// Returns the C files in a folder, or else `path` itself.
fn members(path: &PathBuf) -> Result<Vec<PathBuf>, Remark> {
    if !path.is_dir() {
        return Ok(vec![path.clone()]);
    }
    let entries = fs::read_dir(path).and_then(|it| it.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(|error| Remark::new(path, 0, error))?;
    paths.retain(|it| it.is_file() && (has_extension(it, "c") || has_extension(it, "h")));
    paths.sort();
    match paths.len() {
        0 => Err(Remark::new(path, 0, "this folder has no C file")),
        1..=MAX_FILES => Ok(paths),
        _ => Err(Remark::new(
            path,
            0,
            format!("this folder has over {MAX_FILES} C files: name those of one driver"),
        )),
    }
}

impl<'a> Inputs<'a> {
    /// Reads the file or folder of `source`, and `more` of them.
    pub fn read(source: &'a Source, more: &[PathBuf]) -> Result<Self, Remark> {
        let named: Result<Vec<_>, _> = [&source.file.path]
            .into_iter()
            .chain(more)
            .map(members)
            .collect();
        let mut paths = named?.concat();
        paths.sort_by_key(|it| has_extension(it, "h"));
        let roots = paths.iter().filter(|it| !has_extension(it, "h")).count();
        let mut this = Self {
            source,
            files: Vec::new(),
            roots: if roots == 0 { paths.len() } else { roots },
        };
        let mut size = 0;
        while let Some(path) = paths.get(this.files.len()).cloned() {
            let decoded = source.file.beside(&path).read(MAX_SIZE)?;
            size += decoded.bytes.len();
            for name in c::included(&decoded.text).take_while(|_| !source.include.is_empty()) {
                let found = source
                    .include
                    .iter()
                    .map(|it| it.join(name))
                    .find(|it| it.is_file());
                paths.extend(found.filter(|_| !paths.iter().any(|it| it.ends_with(name))));
            }
            if size > MAX_SIZE || paths.len() > MAX_FILES {
                let cause = format!(
                    "a source has at most {MAX_FILES} files, with {} MiB in all",
                    MAX_SIZE >> 20
                );
                return Err(Remark::new(&path, 0, cause));
            }
            this.files.push((path, decoded));
        }
        // The driver's own file comes first, and gives the source its name.
        this.files[..this.roots].sort_by_key(|it| !c::is_driver(&it.1.text));
        Ok(this)
    }

    pub(crate) fn is_driver(&self) -> bool {
        c::is_driver(&self.files[0].1.text)
    }

    /// Returns the file that stands for the whole source.
    pub fn path(&self) -> &PathBuf {
        &self.files[0].0
    }

    pub(crate) fn remark(&self, file: usize, Note(line, cause): Note) -> Remark {
        Remark::new(&self.files[file].0, line, cause)
    }

    /// Makes a remark of a note about a row of `parsed`.
    pub(crate) fn located(&self, parsed: &Parsed, Note(row, cause): Note) -> Remark {
        let (file, line) = parsed.locate(row);
        self.remark(file, Note(line, cause))
    }

    /// Reads the files as C.
    pub(crate) fn parse(&self) -> Result<Parsed, Remark> {
        if let Some(other) = self.files[1..self.roots]
            .iter()
            .find(|it| c::is_driver(&it.1.text))
        {
            let cause = format!(
                "this is a second driver, beside {}: name the files of one",
                self.path().display()
            );
            return Err(Remark::new(&other.0, 0, cause));
        }
        let define = |it: &String| {
            format!(
                "#define {}\n",
                if it.contains('=') {
                    it.replacen('=', " ", 1)
                } else {
                    format!("{it} 1")
                }
            )
        };
        let definitions = String::from_iter(self.source.define.iter().map(define));
        let files = self.files.iter().map(|(path, it)| SourceFile {
            path: path.to_string_lossy().into(),
            text: &it.text,
        });
        Parsed::new(files.collect(), self.roots, &definitions)
            .map_err(|(file, note)| self.remark(file, note))
    }
}
