// SPDX-License-Identifier: GPL-2.0

//! Reading a script in any of the forms that `docs/vendor-files.md` describes.
//!
//! A reader turns text into [`Table`]s, and fails only if the whole file is unreadable. What is
//! wrong with a line is a row of its table, so that it does not stand in the way of the others.

mod c;
mod cells;
mod devware;
mod draft_row;
pub mod driver;
mod gui;
mod inputs;
mod note;
mod python;
mod registers;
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

pub use draft_row::DraftRow;
pub use encoding_rs::UTF_8;
pub use inputs::Inputs;
pub use note::{quote, Note};
pub use registers::{Byte, Key, Registers};
pub use remark::Remark;
pub use resolve::Rows;
pub use source::{number, Source};
pub use spreadsheet::plain_script;
use table::{Contents, Table};
pub use table::{Facts, ListedMode, Widths};
pub use text::{ascii_code, decode, read, Decoded, TextFile};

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

/// The forms of a vendor's file.
enum Form {
    C,
    Other(Result<Vec<Table>, Note>),
}

/// Returns `None` if the text is in no vendor's form, or is a faulty script of our own.
fn form(text: &str) -> Option<Form> {
    let is_ours = |line: &str| script(line).is_ok();
    if text.lines().any(is_ours) || text.lines().any(|line| line.trim() == "version 2") {
        return None;
    }
    Some(Form::Other(if shell::recognises(text) {
        shell::read(text)
    } else if devware::recognises(text) {
        Ok(devware::read(text))
    } else if settings::recognises(text) {
        Ok(settings::read(text))
    } else if gui::recognises(text) {
        Ok(gui::read(text))
    } else if python::recognises(text) {
        python::read(text)
    } else {
        return c::recognises(text).then_some(Form::C);
    }))
}

/// A source whose tables have been found.
pub struct Opened<'a> {
    inputs: Inputs<'a>,
    contents: Contents,
    /// For C, which knows the file and the line of each row of the tables.
    parsed: Option<c::Parsed>,
    /// It is a script of our own, which the module would refuse as it is stored.
    pub needs_converting: bool,
}

impl Source {
    pub fn open(&self) -> Result<Opened<'_>, Remark> {
        Inputs::read(self, &[])?.open()
    }

    /// Opens the file, and returns [its rows](Opened::load).
    pub fn load(&self) -> Result<Loaded, Remark> {
        self.open()?.load()
    }

    pub fn names_tables(&self) -> bool {
        !self.table.is_empty()
    }
}

impl<'a> Inputs<'a> {
    pub fn open(self) -> Result<Opened<'a>, Remark> {
        let Decoded { bytes, text } = &self.files[0].1;
        let own = script(text);
        let needs_converting = own.is_ok() && Script::check(bytes).is_err();
        let form = match own {
            _ if self.is_driver() || self.files.len() > 1 => Form::C,
            Ok(table) => Form::Other(Ok(vec![table])),
            Err(note) => form(text).unwrap_or(Form::Other(Err(note))),
        };
        let (contents, parsed) = match form {
            Form::C => self
                .parse()
                .map(|it| (it.tables(self.source.byte_order), Some(it)))?,
            Form::Other(tables) => (tables.map_err(|note| self.remark(0, note))?.into(), None),
        };
        Ok(Opened {
            inputs: self,
            contents,
            parsed,
            needs_converting,
        })
    }
}

impl Opened<'_> {
    fn remark(&self, note: Note) -> Remark {
        match &self.parsed {
            Some(parsed) => self.inputs.located(parsed, note),
            None => self.inputs.remark(0, note),
        }
    }

    /// Returns the rows of the tables that the user has chosen, one after the other.
    pub fn load(&self) -> Result<Loaded, Remark> {
        self.resolve(self.choose()?)
    }

    fn choose(&self) -> Result<Vec<&Table>, Remark> {
        resolve::choose(&self.contents.tables, &self.inputs.source.table)
            .map_err(|note| self.remark(note))
    }

    fn resolve(&self, chosen: Vec<&Table>) -> Result<Loaded, Remark> {
        let remark = |note| self.remark(note);
        let resolved = resolve::steps(&self.contents.tables, chosen, self.inputs.source);
        let (mut rows, facts, notes) = resolved.map_err(remark)?;
        if let Some(parsed) = &self.parsed {
            rows.iter_mut().for_each(|it| it.0 = parsed.locate(it.0).1);
        }
        Ok(Loaded {
            rows,
            facts,
            warnings: notes.into_iter().map(remark).collect(),
        })
    }

    pub fn modes(&self) -> &[ListedMode] {
        &self.contents.modes
    }

    /// Returns each table that the user has chosen, or else each of registers, with its name.
    pub fn each(&self) -> Result<impl Iterator<Item = (&str, Result<Loaded, Remark>)>, Remark> {
        let mut tables = Vec::from_iter(self.contents.tables.iter().filter(resolve::is_offered));
        if self.inputs.source.names_tables() || tables.is_empty() {
            tables = self.choose()?;
        }
        Ok((tables.into_iter()).map(|table| (&*table.name, self.resolve(vec![table]))))
    }
}
