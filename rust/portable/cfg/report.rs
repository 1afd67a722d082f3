// SPDX-License-Identifier: GPL-2.0

//! What can be wrong with a cfg file, and the words for it.

use core::fmt;

use super::{
    super::text::{Located, Snippet},
    keys::{Section, Values},
    MAX_SIZE,
};

/// A piece of the file, for a message.
pub(super) type Quote = Snippet<24>;

/// The causes of warnings. The first [`Quote`] is the key, section or line at issue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    NotUnderstood(Quote),
    UnknownSection(Quote),
    RepeatedSection(Section),
    UnknownKey(Quote),
    Misplaced(Quote, Section),
    RepeatedKey(Quote),
    Misprint(Quote),
    Empty(Quote),
    Octal(Quote, Quote, u32),
    TooMany,
}

/// Something that does not keep a file from loading.
pub type Warning = Located<Doubt>;

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Doubt::*;

        match self {
            NotUnderstood(line) => write!(f, "\"{line}\" is not key = value; ignored"),
            UnknownSection(name) => write!(f, "unknown section [{name}]; ignored"),
            RepeatedSection(section) => {
                write!(f, "[{}] is repeated; only the first counts", section.name())
            }
            UnknownKey(key) => write!(f, "unknown key \"{key}\"; ignored"),
            Misplaced(key, section) => write!(f, "{key} belongs in [{}]; ignored", section.name()),
            RepeatedKey(key) => write!(f, "{key} is repeated; only the first counts"),
            Misprint(key) => write!(f, "\"{key}\" is a misprint; read as pwdn_pin"),
            Empty(key) => write!(f, "{key} has no value; ignored"),
            Octal(key, text, value) => {
                write!(
                    f,
                    "{key} = {text}: the leading 0 means octal; read as {value}"
                )
            }
            TooMany => f.write_str("too many warnings; the rest are not shown"),
        }
    }
}

/// The causes of errors. The first [`Quote`] is the key or line at issue, the second the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CfgFault {
    TooLarge,
    NotAscii,
    NotCfg,
    BadHeader(Quote),
    NoEquals(Quote),
    NotNumber(Quote, Quote),
    OutOfRange(Quote, Quote, &'static Values),
}

/// Why a file does not load.
pub type CfgError = Located<CfgFault>;

impl fmt::Display for CfgFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use CfgFault::*;

        match self {
            TooLarge => write!(f, "larger than {} KiB", const { MAX_SIZE as u32 / 1024 }),
            NotAscii => f.write_str("not ASCII text: convert the file with 'senctl cfg convert'"),
            NotCfg => {
                f.write_str("not a cfg file: no known key in its section, such as path_1 in [MAP]")
            }
            BadHeader(line) => write!(f, "\"{line}\": expected [SECTION] alone on the line"),
            NoEquals(key) => write!(f, "expected = after {key}"),
            NotNumber(key, text) => write!(
                f,
                "{key} = {text}: expected just a 32-bit number (decimal, 0x hex or 0 octal)"
            ),
            OutOfRange(key, text, values) => write!(f, "{key} = {text}: expected {values}"),
        }
    }
}
