// SPDX-License-Identifier: GPL-2.0

//! Splitting a line into cells.
//!
//! No field can hold a separator, so quotes have nothing to protect and count as blanks. That also
//! takes apart the single cell in which a spreadsheet keeps all four fields of a row.

use core::iter::Peekable;

use super::report::Quote;

/// A word of a line, and what parts it from the one before.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    /// The word, which is never empty. A `#` always starts a new one.
    pub(super) text: Quote,
    /// Whether more than one comma or semicolon comes before it.
    pub(super) after_empty: bool,
    /// Whether a semicolon comes before it, so that it may be the start of a comment.
    pub(super) after_semicolon: bool,
}

impl Cell {
    /// Tells whether this is `word`, in any letter case.
    pub(super) fn is(&self, word: &str) -> bool {
        self.text.as_str().eq_ignore_ascii_case(word)
    }

    /// Tells whether this starts with `#`.
    pub(super) fn starts_comment(&self) -> bool {
        self.text.as_str().starts_with('#')
    }

    /// Tells whether this looks like the result of a broken formula, such as `#REF!` or `#N/A`.
    pub(super) fn is_formula_error(&self) -> bool {
        match self.text.as_str().as_bytes() {
            [b'#', b'A'..=b'Z', name @ .., b'!' | b'?'] => !name.iter().any(u8::is_ascii_lowercase),
            word => word == b"#N/A",
        }
    }

    /// Tells whether this starts with a digit.
    pub(super) fn is_numeric(&self) -> bool {
        matches!(self.text.as_str().as_bytes(), [b'0'..=b'9', ..])
    }

    /// Tells whether this starts with `0x`.
    pub(super) fn is_hex(&self) -> bool {
        matches!(self.text.as_str().as_bytes(), [b'0', b'x' | b'X', ..])
    }
}

/// The [`Cell`]s of a line.
pub(super) struct Cells<'a>(Peekable<&'a mut dyn Iterator<Item = char>>);

impl<'a> Cells<'a> {
    /// Starts on the characters of a line.
    pub(super) fn new(line: &'a mut dyn Iterator<Item = char>) -> Self {
        Self(line.peekable())
    }
}

impl Iterator for Cells<'_> {
    type Item = Cell;

    fn next(&mut self) -> Option<Cell> {
        let is_gap = |c: &char| matches!(c, ' ' | '"' | '\'' | ',' | ';');
        let mut cell = Cell {
            text: Quote::new(""),
            after_empty: false,
            after_semicolon: false,
        };

        let mut separated = false;
        while let Some(c) = self.0.next_if(is_gap) {
            if matches!(c, ',' | ';') {
                cell.after_empty = separated;
                cell.after_semicolon |= c == ';';
                separated = true;
            }
        }
        cell.text.push(self.0.next()?);
        while let Some(c) = self.0.next_if(|c| !is_gap(c) && *c != '#') {
            cell.text.push(c);
        }
        Some(cell)
    }
}
