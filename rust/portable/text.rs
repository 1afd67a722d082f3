// SPDX-License-Identifier: GPL-2.0

//! Lines and numbers from text files, however an editor saved them.
//!
//! The formats read here are ASCII outside their comments. So a file's encoding matters only for
//! finding where each character ends, and which characters are blank.

use core::{
    char::REPLACEMENT_CHARACTER,
    fmt,
    iter::{self, Peekable},
    mem, str,
};

/// The most characters that a [`Line`] keeps.
pub const MAX_LINE: usize = 96;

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
    pub(super) fn push(&mut self, c: char) {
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

/// A line that holds more than blanks and a comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    /// Its place in the file, counting from 1.
    pub number: u32,
    /// Its words, one space apart, without the comment.
    pub text: Snippet<MAX_LINE>,
}

/// An error or a warning about a file. It displays as its cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Located<C> {
    /// The line, counting from 1, or 0 if it is about the whole file.
    pub line: u32,
    cause: C,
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

/// A NUL character in the midst of a file, which is therefore damaged or not text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NotText {
    /// The line it is on.
    pub line: u32,
}

/// A file, to be read a line at a time.
///
/// It may be in UTF-8, UTF-16 or a code page that extends ASCII, such as Big5 or GBK. Lines end in
/// LF, CR or both. NULs at the end are padding.
pub(super) struct Source<'a> {
    chars: Peekable<Chars<'a>>,
    number: u32,
}

impl<'a> Source<'a> {
    /// Works out the encoding of `bytes`, and starts at the first line.
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self {
            chars: Chars::new(bytes).peekable(),
            number: 0,
        }
    }

    /// Consumes one line, empty or not, and returns its number and what `read` makes of it.
    ///
    /// `read` gets the characters up to any `//`, with every kind of blank as a space. It need not
    /// take them all. What `#` and `;` mean is for it to decide.
    pub(super) fn read_line<T>(
        &mut self,
        read: impl FnOnce(&mut dyn Iterator<Item = char>) -> T,
    ) -> Option<Result<(u32, T), NotText>> {
        let chars = &mut self.chars;
        chars.peek()?;
        self.number = self.number.saturating_add(1);
        let (mut in_comment, mut damaged) = (false, false);

        let mut line = iter::from_fn(|| loop {
            match chars.next()? {
                '\0' => {
                    damaged = chars.any(|c| c != '\0');
                    return None;
                }
                '\r' if chars.peek() == Some(&'\n') => {}
                '\r' | '\n' => return None,
                _ if in_comment => {}
                '/' if chars.peek() == Some(&'/') => in_comment = true,
                c => return Some(c),
            }
        })
        .fuse();
        let content = read(&mut line);
        line.for_each(drop);

        Some(if damaged {
            Err(NotText { line: self.number })
        } else {
            Ok((self.number, content))
        })
    }
}

/// The [`Line`]s of a file in any common encoding, where `#`, `;` and `//` start a comment.
pub struct Lines<'a>(Source<'a>);

impl<'a> Lines<'a> {
    /// Works out the encoding of `bytes`, and starts at the first line.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(Source::new(bytes))
    }

    /// Joins the words before any `#` or `;` with single spaces.
    fn words(chars: &mut dyn Iterator<Item = char>) -> Snippet<MAX_LINE> {
        let mut text = Snippet::new("");
        let mut after_blank = false;
        for c in chars.take_while(|c| !matches!(c, '#' | ';')) {
            if c == ' ' {
                after_blank = text.len > 0;
                continue;
            }
            if mem::take(&mut after_blank) {
                text.push(' ');
            }
            text.push(c);
        }
        text
    }
}

impl Iterator for Lines<'_> {
    type Item = Result<Line, NotText>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.0.read_line(Self::words)? {
                Ok((_, text)) if text.len == 0 => {}
                other => return Some(other.map(|(number, text)| Line { number, text })),
            }
        }
    }
}

/// Returns the characters of a file in any encoding that [`Lines`] takes.
pub fn decode(bytes: &[u8]) -> impl Iterator<Item = char> + '_ {
    Chars::new(bytes)
}

/// The characters of a file, with look-alikes of ASCII replaced by it.
enum Chars<'a> {
    Utf8(str::Chars<'a>),
    /// The bytes that are left, and how two of them make a code unit.
    Utf16(&'a [u8], fn([u8; 2]) -> u16),
    /// Some code page of one or two bytes a character.
    Legacy(&'a [u8]),
}

impl<'a> Chars<'a> {
    /// Follows the byte-order mark if there is one, and the content otherwise.
    fn new(bytes: &'a [u8]) -> Self {
        let bytes = match bytes {
            [0xff, 0xfe, rest @ ..] => return Self::Utf16(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => return Self::Utf16(rest, u16::from_be_bytes),
            [0xef, 0xbb, 0xbf, rest @ ..] => rest,
            _ => bytes,
        };

        // Only UTF-16 puts a NUL beside each separator, and the side tells the order. Letters and
        // digits would not do: swapped, `0` is the ideographic space and `N` the Chinese "one".
        let mut unpadded = bytes;
        while let [rest @ .., 0] = unpadded {
            unpadded = rest;
        }
        let is_separator =
            |byte: u8| byte.is_ascii_whitespace() || matches!(byte, b'=' | b',' | b';');
        let (mut little, mut big) = (0u32, 0u32);
        for pair in unpadded.chunks_exact(2) {
            match *pair {
                [low, 0] if is_separator(low) => little = little.saturating_add(1),
                [0, low] if is_separator(low) => big = big.saturating_add(1),
                _ => {}
            }
        }

        match (little, big) {
            // One such pair is more likely to be damage.
            (0..=1, 0..=1) => {
                str::from_utf8(bytes).map_or(Self::Legacy(bytes), |s| Self::Utf8(s.chars()))
            }
            _ if little >= big => Self::Utf16(bytes, u16::from_le_bytes),
            _ => Self::Utf16(bytes, u16::from_be_bytes),
        }
    }
}

impl Iterator for Chars<'_> {
    type Item = char;

    fn next(&mut self) -> Option<char> {
        let c = match self {
            Self::Utf8(chars) => chars.next()?,
            Self::Utf16(bytes, unit) => take_utf16(bytes, *unit)?,
            Self::Legacy(bytes) => take_legacy(bytes)?,
        };
        Some(plain(c))
    }
}

/// Takes one code unit. Surrogates stay unpaired, since no syntax needs them.
fn take_utf16(bytes: &mut &[u8], unit: fn([u8; 2]) -> u16) -> Option<char> {
    let (c, rest) = match *bytes {
        [] | [0] => return None,
        [first, second, rest @ ..] => (char::from_u32(unit([*first, *second]).into()), rest),
        [_, rest @ ..] => (None, rest),
    };
    *bytes = rest;
    Some(c.unwrap_or(REPLACEMENT_CHARACTER))
}

/// Takes one character of an unknown code page.
///
/// The second byte of a Big5 or GBK character can look like a letter, a bracket or a backslash,
/// but is never below 0x40. So pairing bytes cannot hide a line end, a comment sign or a separator,
/// even if the code page has no pairs.
fn take_legacy<'a>(bytes: &mut &'a [u8]) -> Option<char> {
    let all: &'a [u8] = bytes;
    let (c, rest) = match all {
        [] => return None,
        [ascii @ ..0x80, rest @ ..] => (char::from(*ascii), rest),
        // The no-break space of Latin-1 and of UTF-8; the ideographic space of Big5 and of GBK.
        [0xa0, rest @ ..] | [0xc2, 0xa0, rest @ ..] | [0xa1, 0x40 | 0xa1, rest @ ..] => (' ', rest),
        [_, 0x40..=0xff, rest @ ..] | [_, rest @ ..] => (REPLACEMENT_CHARACTER, rest),
    };
    *bytes = rest;
    Some(c)
}

/// Maps what editors and Chinese input methods put in place of ASCII back to it.
fn plain(c: char) -> char {
    /// The distance from an ASCII character to its full-width form.
    const FULL_WIDTH: u32 = 0xfee0;

    match c {
        '\r' => c,
        '\n' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        // The end-of-file mark of DOS, the zero-width space, and a stray byte-order mark.
        '\x1a' | '\u{200b}' | '\u{feff}' => ' ',
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{201c}' | '\u{201d}' => '"',
        '\u{ff01}'..='\u{ff5e}' => {
            char::from_u32(u32::from(c).saturating_sub(FULL_WIDTH)).unwrap_or(c)
        }
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}
