// SPDX-License-Identifier: GPL-2.0

//! Lines and numbers from text files that are ASCII outside their comments.
//!
//! A comment is passed over as bytes, so it may be in UTF-8, Big5, GBK or any other encoding that
//! extends ASCII. `senctl` converts the files that need more than that.

use core::{fmt, iter, str};

/// Reads a whole word as a number: decimal, hexadecimal after `0x`, or octal after `0`.
pub fn number(word: &str) -> Option<u32> {
    let (radix, digits) = match word.as_bytes() {
        [] | [b'0', b'x' | b'X'] => return None,
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', digits @ ..] => (8, digits),
        digits => (10, digits),
    };
    digits.iter().try_fold(0u32, |value, &digit| {
        let digit = char::from(digit).to_digit(radix)?;
        value.checked_mul(radix)?.checked_add(digit)
    })
}

/// Up to `N` printable ASCII characters, which are safe to log.
///
/// Any other character becomes `?`, and text that does not fit ends in `...`. Neither can pass for
/// a name or a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Snippet<const N: usize> {
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> Snippet<N> {
    /// Copies `text`.
    pub fn new(text: &str) -> Self {
        let mut snippet = Self {
            bytes: [0; N],
            len: 0,
        };
        text.chars().for_each(|c| snippet.push(c));
        snippet
    }

    /// Returns the text.
    pub fn as_str(&self) -> &str {
        let bytes = self.bytes.get(..self.len).unwrap_or_default();
        str::from_utf8(bytes).unwrap_or_default()
    }

    /// Appends `c`, or else marks the text as cut.
    pub fn push(&mut self, c: char) {
        if let Some(slot) = self.bytes.get_mut(self.len) {
            *slot = match u8::try_from(c) {
                Ok(printable @ b' '..=b'~') => printable,
                _ => b'?',
            };
            self.len = self.len.saturating_add(1);
        } else if let Some(end) = self.bytes.last_chunk_mut() {
            *end = *b"...";
        }
    }
}

impl<const N: usize> fmt::Display for Snippet<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl<const N: usize> fmt::Debug for Snippet<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}

/// An error or a warning about a file. It displays as its cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Located<C> {
    /// The line, counting from 1, or 0 if the cause concerns the whole file.
    pub line: u32,
    pub(super) cause: C,
}

impl<C> Located<C> {
    /// Places `cause` on `line`.
    pub(super) fn new(line: u32, cause: C) -> Self {
        Self { line, cause }
    }
}

impl<C: fmt::Display> fmt::Display for Located<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl<C: fmt::Debug + fmt::Display> core::error::Error for Located<C> {}

/// A line of a file, without its line end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextLine<'a> {
    /// The line's number in the file, counting from 1.
    pub number: u32,
    /// What stands before the comment.
    pub code: &'a str,
    /// The comment, with the sign that starts it.
    pub comment: &'a [u8],
}

/// The number of a line that has a NUL, or a character outside ASCII before its comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NotAscii(pub u32);

/// Returns the place of the first `#`, `;` or `//`, or else the length of `line`.
pub fn comment_start(line: &[u8]) -> usize {
    let starts = |&at: &usize| matches!(line.get(at..), Some([b'#' | b';', ..] | [b'/', b'/', ..]));
    (0..line.len()).find(starts).unwrap_or(line.len())
}

/// Returns the words of `code`. DOS's end-of-file mark counts as a blank.
pub fn words(code: &str) -> impl Iterator<Item = &str> {
    let is_blank = |c: char| matches!(c, ' ' | '\t' | '\x0b' | '\x0c' | '\x1a');
    code.split(is_blank).filter(|word| !word.is_empty())
}

/// Returns the lines of `file`, which end in LF, CR or both.
///
/// UTF-8's byte-order mark at the start and NULs at the end are passed over.
pub fn lines(file: &[u8]) -> impl Iterator<Item = Result<TextLine<'_>, NotAscii>> {
    let mut rest = file.strip_prefix(b"\xef\xbb\xbf").unwrap_or(file);
    while let [before @ .., 0] = rest {
        rest = before;
    }
    let lines = iter::from_fn(move || {
        rest.first()?;
        let end = rest.iter().position(|byte| b"\r\n".contains(byte));
        let (line, after) = rest.split_at_checked(end.unwrap_or(rest.len()))?;
        rest = match after {
            [b'\r', b'\n', next @ ..] | [_, next @ ..] => next,
            [] => after,
        };
        Some(line)
    });
    (1..=u32::MAX).zip(lines).map(|(number, line)| {
        let (code, comment) = (line.split_at_checked(comment_start(line))).unwrap_or((line, &[]));
        match str::from_utf8(code) {
            Ok(code) if code.is_ascii() && !line.contains(&0) => Ok(TextLine {
                number,
                code,
                comment,
            }),
            _ => Err(NotAscii(number)),
        }
    })
}
