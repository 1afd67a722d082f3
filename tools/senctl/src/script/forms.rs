// SPDX-License-Identifier: GPL-2.0

//! Reading a script in any of the forms that `docs/vendor-files.md` describes.
//!
//! A reader turns text into [`Table`]s, and fails only if the whole file is unreadable. What is
//! wrong with a line is a row of its table, so that it does not stand in the way of the others.

mod c;
mod cells;
mod devware;
mod gui;
mod python;
mod resolve;
mod settings;
mod shell;
mod syntax;
mod table;

use std::{fmt::Display, path::PathBuf};

use anyhow::Result;

use super::Rows;
use crate::{
    portable::{script::Script, text},
    report::{self, Remark},
};
pub use table::Facts;
use table::{ByteOrder, Table, Widths};

/// The size of the largest file that is read, in bytes.
const MAX_SIZE: usize = 4 << 20;

/// A file, and what it does not say.
#[derive(clap::Args)]
pub struct Source {
    pub file: PathBuf,
    /// The table, preset or function to read; give several to run them in turn
    #[arg(long, value_name = "NAME")]
    table: Vec<String>,
    /// The 7-bit address, as in a device tree's reg, for rows that name no device
    #[arg(long, value_parser = address)]
    address: Option<u8>,
    /// The bits of a register's address and of its value, such as 16,8
    #[arg(long, value_name = "BITS,BITS")]
    widths: Option<Widths>,
    /// Which half comes first, where a Novatek table has a value in two
    #[arg(long, value_enum)]
    byte_order: Option<ByteOrder>,
}

fn address(word: &str) -> Result<u8, String> {
    table::seven_bit(report::number(word)?)
}

/// An error or a warning, and its line. Line 0 stands for the whole file.
#[derive(Clone, Debug)]
struct Note(u32, String);

impl Note {
    fn new(line: u32, cause: impl Display) -> Self {
        Self(line, cause.to_string())
    }
}

/// Returns a piece of a file as it may appear in a message.
fn quote(word: &str) -> text::Snippet<60> {
    text::Snippet::new(word.trim())
}

/// What a file holds.
#[derive(Default)]
pub struct Loaded {
    pub rows: Rows,
    pub facts: Facts,
    pub warnings: Vec<Remark>,
}

/// Returns the text with LF for every line end, unless it is none.
fn decode(bytes: &[u8]) -> Result<String, Note> {
    let text = String::from_iter(text::decode(bytes));
    let text = text
        .trim_end_matches('\0')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let damaged = lines(&text).find(|(_, line)| line.contains('\0'));
    match damaged.map(|(line, _)| line) {
        Some(line) => Err(Note::new(
            line,
            "NUL character: not a text file; save it as UTF-8 text",
        )),
        None => Ok(text),
    }
}

/// Returns each line with its number.
fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> + Clone {
    (1..).zip(text.lines())
}

/// Returns `None` if the text is in no vendor's form, or is a faulty script of our own.
fn tables(text: &str, source: &Source) -> Option<Result<Vec<Table>, Note>> {
    let is_ours = |line: &str| Script::check(line.as_bytes()).is_ok();
    if text.lines().any(is_ours) || text.lines().any(|line| line.trim() == "version 2") {
        return None;
    }
    Some(if shell::recognises(text) {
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
        c::read(text, source.byte_order)
    } else {
        return None;
    })
}

impl Source {
    pub fn load(&self) -> Result<Loaded> {
        let remark = |Note(line, cause)| Remark::new(&self.file, line, cause);
        let bytes = report::read(&self.file, MAX_SIZE)?;
        if bytes.len() > MAX_SIZE {
            let cause = format!("larger than {} MiB", MAX_SIZE >> 20);
            return Err(remark(Note(0, cause)).into());
        }

        let tables = match Script::check(&bytes) {
            Ok(script) => Ok(vec![Table::of_steps(script.steps())]),
            Err(error) => decode(&bytes)
                .and_then(|text| tables(&text, self).unwrap_or(Err(Note::new(error.line, error)))),
        };
        let resolved = tables.and_then(|tables| resolve::steps(&tables, self));
        let (rows, facts, notes) = resolved.map_err(remark)?;
        Ok(Loaded {
            rows,
            facts,
            warnings: notes.into_iter().map(remark).collect(),
        })
    }
}
