// SPDX-License-Identifier: GPL-2.0

//! Reading a file as text.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use encoding_rs::{Encoding, UTF_8};
use portable::text::comment_start;

use crate::remark::Remark;

/// Reads a file, but only far enough to see that it is longer than `limit`.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Remark> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Remark::new(path, 0, error))?;
    Ok(bytes)
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("it is a name such as utf-16le, big5, gbk or latin1")
}

/// Maps what editors and Chinese input methods put in place of ASCII back to it.
fn plain(c: char) -> char {
    /// The distance from an ASCII character to its full-width form.
    const FULL_WIDTH: u32 = 0xfee0;

    match c {
        '\r' | '\n' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        // The end-of-file mark of DOS, the zero-width space, and a stray byte-order mark.
        '\x1a' | '\u{200b}' | '\u{feff}' => ' ',
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{201c}' | '\u{201d}' => '"',
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - FULL_WIDTH) as u8),
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}

/// Returns the text of `bytes`, with LF for every line end and ASCII for its look-alikes.
///
/// A byte-order mark overrides `encoding`. NULs at the end are padding.
pub fn decode(bytes: &[u8], encoding: &'static Encoding) -> String {
    let text = encoding.decode(bytes).0;
    text.trim_end_matches('\0')
        .replace("\r\n", "\n")
        .chars()
        .map(plain)
        .collect()
}

/// A text file that the user names.
#[derive(Clone, clap::Args)]
pub struct TextFile {
    #[arg(id = "file", value_name = "FILE")]
    pub path: PathBuf,
    /// The encoding, such as utf-16le or big5, of a file that is not UTF-8 and has no byte-order mark
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
}

/// What a [`TextFile`] holds.
pub struct Decoded {
    pub bytes: Vec<u8>,
    /// As [`decode`] gives it.
    pub text: String,
}

impl From<&Path> for TextFile {
    fn from(path: &Path) -> Self {
        Self {
            path: path.into(),
            encoding: None,
        }
    }
}

impl TextFile {
    /// Returns another file with the same encoding.
    pub(crate) fn beside(&self, path: &Path) -> Self {
        Self {
            path: path.into(),
            encoding: self.encoding,
        }
    }
    /// Reads the file, unless it has more than `limit` bytes or is no text.
    pub fn read(&self, limit: usize) -> Result<Decoded, Remark> {
        let bytes = read(&self.path, limit)?;
        if bytes.len() > limit {
            return Err(match limit >> 20 {
                0 => self.remark(0, format_args!("larger than {} KiB", limit >> 10)),
                mib => self.remark(0, format_args!("larger than {mib} MiB")),
            });
        }
        let text = decode(&bytes, self.encoding.unwrap_or(UTF_8));
        if let Some((line, _)) = (1..).zip(text.lines()).find(|(_, it)| it.contains('\0')) {
            let cause = "NUL character: not a text file, or UTF-16 without a byte-order mark, \
                         which needs --encoding utf-16le or utf-16be";
            return Err(self.remark(line, cause));
        }
        Ok(Decoded { bytes, text })
    }

    /// Returns an error or a warning about `line`, or with 0 about the whole file.
    pub fn remark(&self, line: u32, cause: impl std::fmt::Display) -> Remark {
        Remark::new(&self.path, line, cause)
    }
}

/// Splits a line of a cfg file or a script at its comment, and makes ASCII of what comes before.
///
/// Another character becomes `?`. A byte that the encoding does not have is an error, as it may
/// stand for a blank.
pub fn ascii_code(line: &str) -> Result<(String, &str), &'static str> {
    let (code, comment) = line.split_at(comment_start(line.as_bytes()));
    if code.contains(char::REPLACEMENT_CHARACTER) {
        return Err(
            "this line is not UTF-8: give the file's --encoding, such as big5, gbk or latin1",
        );
    }
    Ok((code.replace(|c: char| !c.is_ascii(), "?"), comment))
}
