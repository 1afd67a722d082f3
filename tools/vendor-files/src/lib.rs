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
mod remark;
mod resolve;
mod settings;
mod shell;
mod source;
mod spreadsheet;
mod syntax;
mod table;
mod text;

use portable::script::Script;

pub use encoding_rs::UTF_8;
pub use note::{quote, Note};
pub use remark::Remark;
pub use resolve::Rows;
pub use source::{number, Source};
pub use spreadsheet::plain_script;
use table::{Contents, Table};
pub use table::{DriverMode, Facts, Widths};
pub use text::{ascii_code, decode, read, Decoded, TextFile};

/// The size of the largest file that is read, in bytes.
const MAX_SIZE: usize = 4 << 20;

/// What a file holds.
#[derive(Default)]
pub struct Loaded {
    pub rows: Rows,
    pub facts: Facts,
    pub warnings: Vec<Remark>,
}

/// Reads a script of our own, which may have been through a spreadsheet.
fn script(text: &str) -> Result<Table, Note> {
    let plain = spreadsheet::plain_script(text)?;
    let script = Script::check(plain.as_bytes()).map_err(|error| Note::new(error.line, error))?;
    Ok(Table::of_steps(script.steps()))
}

/// Returns `None` if the text is in no vendor's form, or is a faulty script of our own.
fn tables(text: &str, source: &Source) -> Option<Result<Contents, Note>> {
    let is_ours = |line: &str| script(line).is_ok();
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
    /// It is a script of our own, which the module would refuse as it is stored.
    pub needs_converting: bool,
}

impl Source {
    fn remark(&self, Note(line, cause): Note) -> Remark {
        self.file.remark(line, cause)
    }

    pub fn open(&self) -> Result<Opened<'_>, Remark> {
        let Decoded { bytes, text } = self.file.read(MAX_SIZE)?;
        let own = script(&text);
        let needs_converting = own.is_ok() && Script::check(&bytes).is_err();
        let contents = match own {
            Ok(table) => Ok(vec![table].into()),
            Err(note) => tables(&text, self).unwrap_or(Err(note)),
        };
        Ok(Opened {
            source: self,
            needs_converting,
            contents: contents.map_err(|note| self.remark(note))?,
        })
    }

    /// Opens the file, and returns [its rows](Opened::load).
    pub fn load(&self) -> Result<Loaded, Remark> {
        self.open()?.load()
    }

    pub fn names_tables(&self) -> bool {
        !self.table.is_empty()
    }
}

impl Opened<'_> {
    /// Returns the rows of the tables that the user has chosen, one after the other.
    pub fn load(&self) -> Result<Loaded, Remark> {
        self.resolve(self.choose(&self.source.table)?)
    }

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
