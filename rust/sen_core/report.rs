// SPDX-License-Identifier: GPL-2.0

//! Text for `/proc` and the kernel log.

use crate::portable::name::Name;
use core::fmt::{self, Display, Write};
use kernel::prelude::*;

/// A column's heading and its value.
pub(crate) type Column<'a> = (&'a str, &'a dyn Display);

/// Lines of text. Running out of memory ends them early, and is remembered.
#[derive(Default)]
pub(crate) struct Report {
    text: KVec<u8>,
    incomplete: bool,
    /// The current section, in a report whose lines are all `section.heading value`.
    keys: Option<Name>,
}

impl Write for Report {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if !self.incomplete {
            self.incomplete = self
                .text
                .extend_from_slice(text.as_bytes(), GFP_KERNEL)
                .is_err();
        }
        Ok(())
    }
}

impl Report {
    /// Creates a report for programs, in which each value of a table has a line with its key.
    pub(crate) fn keyed() -> Self {
        Self {
            keys: Some(Name::new("")),
            ..Self::default()
        }
    }

    /// Begins a part, which has sections.
    pub(crate) fn part(&mut self, title: &str) {
        self.begin("=====", title);
    }

    /// Begins a section, which has tables.
    pub(crate) fn section(&mut self, title: &str) {
        self.begin("-----", title);
    }

    fn begin(&mut self, rule: &str, title: &str) {
        self.line(format_args!("{rule}{title}{rule}"));
        self.keys = self.keys.map(|_| Name::new(title));
    }

    fn put(&mut self, text: fmt::Arguments<'_>) {
        self.incomplete |= self.write_fmt(text).is_err();
    }

    /// Adds a line, unless the report has keys.
    pub(crate) fn line(&mut self, text: impl Display) {
        if self.keys.is_none() {
            self.put(format_args!("{text}\n"));
        }
    }

    /// Adds a line of headings, and one of the values under them.
    pub(crate) fn table(&mut self, columns: &[Column<'_>]) {
        self.columns(columns.iter());
    }

    /// As [`Self::table`], for a choice of columns.
    pub(crate) fn columns<'a>(&mut self, columns: impl Iterator<Item = &'a Column<'a>> + Clone) {
        if let Some(section) = self.keys {
            let section = StatusKey(section.as_str());
            return columns.for_each(|&(heading, value)| {
                self.put(format_args!("{section}.{} {value}\n", StatusKey(heading)));
            });
        }
        for headings in [true, false] {
            for &(heading, value) in columns.clone() {
                let width = length(&heading).max(length(value));
                let cell = if headings { &heading } else { value };
                let padding = width.saturating_sub(length(cell));
                self.put(format_args!("  {:padding$}{cell}", ""));
            }
            self.line("");
        }
    }

    /// Returns all the text.
    pub(crate) fn text(&self) -> &str {
        core::str::from_utf8(&self.text).unwrap_or_default()
    }

    /// Fails if some of the text is missing.
    pub(crate) fn check(&self) -> Result {
        (!self.incomplete).then_some(()).ok_or(ENOMEM)
    }
}

/// Shows the words of a title in lower case, joined by underscores.
struct StatusKey<'a>(&'a str);

impl Display for StatusKey<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = self
            .0
            .trim_end_matches(|letter: char| !letter.is_ascii_alphanumeric());
        title.bytes().try_for_each(|byte| match byte {
            byte if byte.is_ascii_alphanumeric() => f.write_char(byte.to_ascii_lowercase().into()),
            _ => f.write_char('_'),
        })
    }
}

fn length(value: &dyn Display) -> usize {
    struct Counter(usize);

    impl Write for Counter {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 = self.0.saturating_add(text.len());
            Ok(())
        }
    }

    let mut counter = Counter(0);
    write!(counter, "{value}").map_or(0, |()| counter.0)
}

/// Returns the items of `items` that differ from all before them.
pub(crate) fn distinct<T: PartialEq>(
    items: impl Iterator<Item = T> + Clone,
) -> impl Iterator<Item = T> + Clone {
    let all = items.clone();
    (items.enumerate())
        .filter(move |(index, item)| all.clone().take(*index).all(|earlier| earlier != *item))
        .map(|(_, item)| item)
}

/// Shows items as "a or b or c".
pub(crate) struct Alternatives<I>(pub(crate) I);

impl<I: Iterator<Item: Display> + Clone> Display for Alternatives<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, item) in self.0.clone().enumerate() {
            write!(f, "{}{item}", if index > 0 { " or " } else { "" })?;
        }
        Ok(())
    }
}

/// Shows a number in hexadecimal, with `DIGITS` digits.
pub(crate) struct Hex<const DIGITS: usize>(pub(crate) u32);

impl<const DIGITS: usize> Display for Hex<DIGITS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "0x{:01$x}", self.0, DIGITS)
    }
}

/// Shows a value, or "-" for none.
pub(crate) struct Maybe<T>(pub(crate) Option<T>);

impl<T: Display> Display for Maybe<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(f),
            None => f.write_str("-"),
        }
    }
}

/// Shows a truth value.
pub(crate) fn yes_no(value: bool) -> &'static str {
    if value {
        "yes"
    } else {
        "no"
    }
}
