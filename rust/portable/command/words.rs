// SPDX-License-Identifier: GPL-2.0

//! The words of a command, and what can be wrong with them.

use super::super::text;
use core::{fmt, iter::Peekable, str::SplitAsciiWhitespace};

/// The most bytes in a command.
pub const MAX_LENGTH: usize = 256;

/// Why a line is no command. The static strings are names from the help text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommandError<'a> {
    /// The line is over [`MAX_LENGTH`].
    TooLong,
    /// The line has a byte that is neither printable ASCII nor a blank.
    NotText,
    /// The line ends too early.
    Missing(&'static str),
    /// A word is not one of the names that may stand there.
    Unknown(&'static str, &'a str),
    /// A word is not a number from the first limit to the second.
    Number(&'static str, &'a str, u32, u32),
    /// The line goes on after the command.
    Extra(&'a str),
}

impl fmt::Display for CommandError<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::TooLong => write!(f, "a command has at most {MAX_LENGTH} bytes"),
            Self::NotText => write!(f, "a command is printable ASCII"),
            Self::Missing(what) => write!(f, "{what} is missing"),
            Self::Unknown(what, word) => write!(f, "unknown {what} '{word}'"),
            Self::Number(what, word, min, max) => {
                write!(f, "{what} is a number from {min} to {max}, not '{word}'")
            }
            Self::Extra(word) => write!(f, "unexpected '{word}'"),
        }
    }
}

/// The words that are still to be read.
pub(super) struct Words<'a>(Peekable<SplitAsciiWhitespace<'a>>);

impl<'a> Words<'a> {
    pub(super) fn new(line: &'a [u8]) -> Result<Self, CommandError<'a>> {
        if line.len() > MAX_LENGTH {
            return Err(CommandError::TooLong);
        }
        // A C program may write its string's terminator too.
        let line = line.strip_suffix(b"\0").unwrap_or(line);
        let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        match core::str::from_utf8(line) {
            Ok(text) if line.iter().all(is_text) => {
                Ok(Self(text.split_ascii_whitespace().peekable()))
            }
            _ => Err(CommandError::NotText),
        }
    }

    pub(super) fn next(&mut self) -> Option<&'a str> {
        self.0.next()
    }

    /// Reads the next word if it is `word`.
    pub(super) fn accept(&mut self, word: &str) -> bool {
        self.0.next_if(|next| *next == word).is_some()
    }

    pub(super) fn word(&mut self, what: &'static str) -> Result<&'a str, CommandError<'a>> {
        self.next().ok_or(CommandError::Missing(what))
    }

    /// Tells whether the next word is meant as a number.
    pub(super) fn has_number(&mut self) -> bool {
        (self.0.peek()).is_some_and(|word| !word.starts_with(|c: char| c.is_ascii_alphabetic()))
    }

    pub(super) fn number<T>(
        &mut self,
        what: &'static str,
        min: T,
        max: T,
    ) -> Result<T, CommandError<'a>>
    where
        T: Into<u32> + TryFrom<u32>,
    {
        let (word, min, max) = (self.word(what)?, min.into(), max.into());
        text::number(word)
            .filter(|value| (min..=max).contains(value))
            .and_then(|value| value.try_into().ok())
            .ok_or(CommandError::Number(what, word, min, max))
    }

    pub(super) fn any(&mut self, what: &'static str) -> Result<u32, CommandError<'a>> {
        self.number(what, 0, u32::MAX)
    }

    pub(super) fn optional(&mut self, what: &'static str) -> Result<Option<u32>, CommandError<'a>> {
        self.has_number().then(|| self.any(what)).transpose()
    }

    pub(super) fn end(mut self) -> Result<(), CommandError<'a>> {
        self.next()
            .map_or(Ok(()), |word| Err(CommandError::Extra(word)))
    }
}
