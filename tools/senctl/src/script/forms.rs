// SPDX-License-Identifier: GPL-2.0

//! Reading a script in any of the forms that `docs/vendor-files.md` describes.
//!
//! A reader turns text into [`Table`]s, and fails only if the whole file is unreadable. What is
//! wrong with a line is a row of its table, so that it does not stand in the way of the others.

mod c;
mod cells;
mod devware;
mod gui;
mod note;
mod python;
mod resolve;
mod settings;
mod shell;
mod source;
mod syntax;
mod table;

use anyhow::Result;

use crate::{
    portable::script::Script,
    report::{self, Remark},
};
pub use note::quote;
use note::Note;
pub use resolve::Rows;
pub use source::Source;
use table::{Contents, Table};
pub use table::{DriverMode, Facts, Widths};

/// The size of the largest file that is read, in bytes.
const MAX_SIZE: usize = 4 << 20;

/// What a file holds.
#[derive(Default)]
pub struct Loaded {
    pub rows: Rows,
    pub facts: Facts,
    pub warnings: Vec<Remark>,
}

/// Returns `None` if the text is in no vendor's form, or is a faulty script of our own.
fn tables(text: &str, source: &Source) -> Option<Result<Contents, Note>> {
    let is_ours = |line: &str| Script::check(line.as_bytes()).is_ok();
    if text.lines().any(is_ours) || text.lines().any(|line| line.trim() == "version 2") {
        return None;
    }
    let tables = if shell::recognises(text) {
        shell::read(text)
    } else if devware::recognises(text) {
        Ok(devware::read(text))
    } else if settings::recognises(text) {
        Ok(settings::read(text))
    } else if gui::recognises(text) {
        Ok(gui::read(text))
    } else if python::recognises(text) {
        python::read(text)
    } else if c::recognises(text) {
        return Some(c::read(text, source.byte_order));
    } else {
        return None;
    };
    Some(tables.map(Contents::from))
}

/// A file whose tables have been found.
pub struct Opened<'a> {
    source: &'a Source,
    contents: Contents,
}

impl Source {
    fn remark(&self, Note(line, cause): Note) -> Remark {
        Remark::new(&self.file, line, cause)
    }

    pub fn open(&self) -> Result<Opened<'_>> {
        let bytes = report::read(&self.file, MAX_SIZE)?;
        if bytes.len() > MAX_SIZE {
            let cause = format!("larger than {} MiB", MAX_SIZE >> 20);
            return Err(self.remark(Note(0, cause)).into());
        }
        let contents = match Script::check(&bytes) {
            Ok(script) => Ok(vec![Table::of_steps(script.steps())].into()),
            Err(error) => tables(&report::text(&self.file, &bytes)?, self)
                .unwrap_or(Err(Note::new(error.line, error))),
        };
        Ok(Opened {
            source: self,
            contents: contents.map_err(|note| self.remark(note))?,
        })
    }

    /// Returns the rows of the tables that the user has chosen, one after the other.
    pub fn load(&self) -> Result<Loaded> {
        let file = self.open()?;
        Ok(file.resolve(file.choose(&self.table)?)?)
    }

    pub fn names_tables(&self) -> bool {
        !self.table.is_empty()
    }
}

impl Opened<'_> {
    fn choose(&self, names: &[String]) -> Result<Vec<&Table>, Remark> {
        resolve::choose(&self.contents.tables, names).map_err(|note| self.source.remark(note))
    }

    fn resolve(&self, chosen: Vec<&Table>) -> Result<Loaded, Remark> {
        let remark = |note| self.source.remark(note);
        let resolved = resolve::steps(&self.contents.tables, chosen, self.source);
        let (rows, facts, notes) = resolved.map_err(remark)?;
        Ok(Loaded {
            rows,
            facts,
            warnings: notes.into_iter().map(remark).collect(),
        })
    }

    pub fn modes(&self) -> &[(String, Result<DriverMode, String>)] {
        &self.contents.modes
    }

    /// Returns each table that the user has chosen, or else each of registers, with its name.
    pub fn each(&self) -> Result<impl Iterator<Item = (&str, Result<Loaded, Remark>)>, Remark> {
        let mut tables = Vec::from_iter(self.contents.tables.iter().filter(resolve::is_offered));
        if self.source.names_tables() || tables.is_empty() {
            tables = self.choose(&self.source.table)?;
        }
        Ok((tables.into_iter()).map(|table| (&*table.name, self.resolve(vec![table]))))
    }
}
