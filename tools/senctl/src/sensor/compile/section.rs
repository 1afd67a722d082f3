// SPDX-License-Identifier: GPL-2.0

//! Taking values out of a TOML file, with a line for all that is wrong with them.

use std::{
    cell::RefCell,
    collections::{BTreeMap, BTreeSet},
    fmt::Display,
    rc::Rc,
};

use toml::{
    de::{DeTable, DeValue},
    Spanned,
};

use crate::script::forms::quote;

/// What a draft has where it could not know a value.
pub const UNKNOWN: &str = "?";

/// What has been found out about a file so far.
pub struct Notes {
    line_ends: Vec<usize>,
    pub errors: RefCell<Vec<(u32, String)>>,
    /// The line of each key that was read, by a path such as `mode.2.size`.
    pub lines: RefCell<BTreeMap<String, u32>>,
}

impl Notes {
    pub fn new(text: &str) -> Self {
        Self {
            line_ends: text.match_indices('\n').map(|(at, _)| at).collect(),
            errors: RefCell::default(),
            lines: RefCell::default(),
        }
    }

    pub fn line(&self, offset: usize) -> u32 {
        self.line_ends.partition_point(|&end| end < offset) as u32 + 1
    }
}

/// A value, which gives a stand-in after an error so that reading can go on.
#[derive(Clone)]
pub struct Item<'a> {
    notes: &'a Notes,
    path: Rc<str>,
    value: &'a Spanned<DeValue<'a>>,
}

/// Returns a path as the user knows it, without the number of its mode or pattern.
fn shown(path: &str) -> &str {
    match path.splitn(3, '.').collect::<Vec<_>>()[..] {
        [_, number, rest] if number.parse::<u32>().is_ok() => rest,
        _ => path,
    }
}

impl<'a> Item<'a> {
    pub fn raw(&self) -> &'a DeValue<'a> {
        self.value.get_ref()
    }

    fn line(&self) -> u32 {
        self.notes.line(self.value.span().start)
    }

    pub fn is_unknown(&self) -> bool {
        self.raw().as_str() == Some(UNKNOWN)
    }

    pub fn refuse<T: Default>(&self, why: impl Display) -> T {
        let name = quote(shown(&self.path));
        let cause = match self.is_unknown() {
            true => format!("{name} is still unknown: fill it in"),
            false => format!("{name} {why}"),
        };
        let mut errors = self.notes.errors.borrow_mut();
        // A stand-in often breaks the next rule too.
        if !errors.last().is_some_and(|(line, last)| {
            *line == self.line() && last.starts_with(&format!("{name} "))
        }) {
            errors.push((self.line(), cause));
        }
        T::default()
    }

    pub fn signed(&self, least: i64, most: i64) -> i64 {
        let number = self
            .raw()
            .as_integer()
            .and_then(|it| i64::from_str_radix(it.as_str(), it.radix()).ok());
        number
            .filter(|it| (least..=most).contains(it))
            .unwrap_or_else(|| {
                self.refuse::<()>(format_args!("takes a whole number from {least} to {most}"));
                least
            })
    }

    pub fn between(&self, least: u32, most: u32) -> u32 {
        self.signed(least.into(), most.into()) as u32
    }

    pub fn number(&self) -> u32 {
        self.between(0, u32::MAX)
    }

    /// Reads a positive number that may have a fraction.
    pub fn real(&self) -> f64 {
        let real = match self.raw() {
            DeValue::Float(real) => real.as_str().parse().unwrap_or(0.0),
            DeValue::Integer(_) => self.number().into(),
            _ => 0.0,
        };
        match real > 0.0 && real < 1e6 {
            true => real,
            false => self.refuse("takes a number above 0 and below a million"),
        }
    }

    pub fn flag(&self) -> bool {
        (self.raw().as_bool()).unwrap_or_else(|| self.refuse("is true or false"))
    }

    pub fn text(&self) -> &'a str {
        let text = self.raw().as_str().filter(|_| !self.is_unknown());
        text.unwrap_or_else(|| self.refuse("takes a text in quotes"))
    }

    /// Returns the place of the text among `words`.
    pub fn choice(&self, words: &[&str]) -> u32 {
        let place = words
            .iter()
            .position(|&word| Some(word) == self.raw().as_str());
        place.unwrap_or_else(|| self.refuse(format_args!("is one of \"{}\"", words.join("\", \""))))
            as u32
    }

    pub fn list(&self) -> Vec<Self> {
        let item = |value| Self {
            value,
            ..self.clone()
        };
        match self.raw().as_array() {
            Some(items) => items.iter().map(item).collect(),
            None => self.refuse("takes a list in [ ]"),
        }
    }

    pub fn numbers<const N: usize>(&self) -> [u32; N] {
        let numbers = Vec::from_iter(self.list().iter().map(Self::number));
        numbers.try_into().unwrap_or_else(|_| {
            self.refuse::<()>(format_args!("takes {N} numbers"));
            [0; N]
        })
    }

    pub fn section(&self) -> Section<'a> {
        let table = self
            .raw()
            .as_table()
            .or_else(|| self.refuse("takes keys of its own"));
        Section::new(self.notes, format!("{}.", self.path), self.line(), table)
    }

    /// Returns the sections of `[[name]]`.
    pub fn sections(&self) -> Vec<Section<'a>> {
        let numbered = (1..).zip(self.list()).map(|(number, item): (u32, _)| Self {
            path: format!("{}.{number}", self.path).into(),
            ..item
        });
        numbered.map(|item| item.section()).collect()
    }
}

/// A table. Dropping it reports the keys that nobody asked for.
pub struct Section<'a> {
    notes: &'a Notes,
    prefix: String,
    line: u32,
    table: Option<&'a DeTable<'a>>,
    asked: RefCell<BTreeSet<String>>,
}

impl<'a> Section<'a> {
    pub fn new(
        notes: &'a Notes,
        prefix: String,
        line: u32,
        table: Option<&'a DeTable<'a>>,
    ) -> Self {
        (notes.lines.borrow_mut())
            .entry(prefix.trim_end_matches('.').into())
            .or_insert(line);
        Self {
            notes,
            prefix,
            line,
            table,
            asked: RefCell::default(),
        }
    }

    pub fn exists(&self) -> bool {
        self.table.is_some()
    }

    pub fn keys(&self) -> impl Iterator<Item = &'a str> {
        self.table
            .into_iter()
            .flatten()
            .map(|(key, _)| &**key.get_ref())
    }

    pub fn get(&self, key: &str) -> Option<Item<'a>> {
        self.asked.borrow_mut().insert(key.into());
        let item = Item {
            notes: self.notes,
            path: format!("{}{key}", self.prefix).into(),
            value: self.table?.get(key)?,
        };
        self.notes
            .lines
            .borrow_mut()
            .insert(item.path.to_string(), item.line());
        Some(item)
    }

    /// Takes every key as known.
    pub fn skip(&self) {
        self.asked
            .borrow_mut()
            .extend(self.keys().map(String::from));
    }

    pub fn refuse(&self, cause: impl Display) {
        if self.exists() {
            self.notes
                .errors
                .borrow_mut()
                .push((self.line, cause.to_string()));
        }
    }

    pub fn need(&self, key: &str) -> Option<Item<'a>> {
        self.get(key).or_else(|| {
            self.refuse(format_args!(
                "{}{key} is missing",
                quote(shown(&self.prefix))
            ));
            None
        })
    }

    pub fn number(&self, key: &str) -> Option<u32> {
        self.get(key).map(|it| it.number())
    }

    pub fn needed_number(&self, key: &str) -> u32 {
        self.need(key).map_or(0, |it| it.number())
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        self.get(key).map(|it| it.flag())
    }

    /// Returns a section that need not exist.
    pub fn section(&self, key: &str) -> Self {
        let absent = || Self::new(self.notes, format!("{key}."), 0, None);
        self.get(key).map_or_else(absent, |item| item.section())
    }
}

impl Drop for Section<'_> {
    fn drop(&mut self) {
        let asked = self.asked.borrow();
        for (key, _) in self.table.into_iter().flatten() {
            if !asked.contains(&**key.get_ref()) {
                let known = Vec::from_iter(asked.iter().map(String::as_str)).join(", ");
                let cause = format!(
                    "there is no key \"{}\" here, only {known}",
                    quote(key.get_ref())
                );
                (self.notes.errors.borrow_mut()).push((self.notes.line(key.span().start), cause));
            }
        }
    }
}
