// SPDX-License-Identifier: GPL-2.0

//! Pointing at a place in a file: its lines, and what is said about them.

use std::fmt::Display;

use portable::text;

/// An error or a warning, and its line. Line 0 stands for the whole file.
#[derive(Clone, Debug)]
pub struct Note(pub u32, pub String);

impl Note {
    pub fn new(line: u32, cause: impl Display) -> Self {
        Self(line, cause.to_string())
    }
}

/// Returns a piece of a file as it may appear in a message.
pub fn quote(word: &str) -> text::Snippet<60> {
    text::Snippet::new(word.trim())
}

/// Returns each line with its number.
pub fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> + Clone {
    (1..).zip(text.lines())
}
