// SPDX-License-Identifier: GPL-2.0

//! Where each key of a description stands, so that a mistake gets its line and its key.

use std::{collections::BTreeMap, fmt::Display, ops::Range};

use toml::{
    de::{DeTable, DeValue},
    Spanned,
};
use vendor_files::quote;

use crate::sensor::format::UNKNOWN;

/// What is wrong with a description, in words that follow the name of a key.
pub enum Mistake {
    /// About the value at this offset in the text.
    At(usize, String),
    /// About a key by its path, and in the mode with that number if it has one.
    Key(Option<u32>, String, String),
}

pub type Checked<T> = Result<T, Mistake>;

impl Mistake {
    pub fn at<T>(value: &Spanned<T>, why: impl Display) -> Self {
        Self::At(value.span().start, why.to_string())
    }

    pub fn key(path: impl Display, why: impl Display) -> Self {
        Self::Key(None, path.to_string(), why.to_string())
    }

    pub fn in_mode(self, number: u32) -> Self {
        match self {
            Self::Key(_, path, why) => Self::Key(Some(number), path, why),
            other => other,
        }
    }
}

/// Returns a path as the user knows it, without the number of its mode or pattern.
fn shown(path: &str) -> &str {
    match path.splitn(3, '.').collect::<Vec<_>>()[..] {
        [_, number, rest] if number.parse::<u32>().is_ok() => rest,
        _ => path,
    }
}

#[derive(Default)]
pub struct Keys {
    line_ends: Vec<usize>,
    /// Where the value of each key stands, by a path such as `mode.2.size`.
    spans: BTreeMap<String, Range<usize>>,
    /// The offset of each value that is still [`UNKNOWN`].
    pub unknown: Vec<usize>,
    /// The offset of the first variant of a mode.
    pub first_variant: Option<usize>,
}

impl Keys {
    pub fn new(text: &str) -> Self {
        Self {
            line_ends: text.match_indices('\n').map(|(at, _)| at).collect(),
            ..Self::default()
        }
    }

    /// Learns the keys of `table`. Those within rows, or deeper than a mode's, have no `prefix`.
    pub fn learn(&mut self, prefix: Option<&str>, table: &DeTable) {
        for (key, value) in table {
            let path = prefix.map(|prefix| format!("{prefix}{}", quote(key.get_ref())));
            self.learn_value(path, value);
        }
    }

    fn learn_value(&mut self, path: Option<String>, value: &Spanned<DeValue>) {
        self.spans
            .extend(path.clone().map(|path| (path, value.span())));
        let parent = path.filter(|path| path.matches('.').count() < 2);
        match value.get_ref() {
            DeValue::String(text) if text == UNKNOWN => self.unknown.push(value.span().start),
            DeValue::Table(table) => self.learn(parent.map(|it| it + ".").as_deref(), table),
            DeValue::Array(items) => {
                let repeats =
                    parent.filter(|path| ["mode", "pattern", "control"].contains(&&**path));
                for (number, item) in (1..).zip(items) {
                    self.learn_value(
                        repeats.as_ref().map(|path| format!("{path}.{number}")),
                        item,
                    );
                }
            }
            _ => (),
        }
    }

    /// Returns the place of the first of `paths` that the description has, in any mode.
    pub fn first_of(&self, paths: &[&str]) -> Option<usize> {
        let is_listed = |path: &str| {
            paths.contains(&path) || paths.contains(&&*format!("mode.{}", shown(path)))
        };
        let listed = self.spans.iter().filter(|(path, _)| is_listed(path));
        listed.map(|(_, span)| span.start).min()
    }

    pub fn line_at(&self, offset: usize) -> u32 {
        self.line_ends.partition_point(|&end| end < offset) as u32 + 1
    }

    /// Returns the line of `key`, in the mode with that number if it is there, or else of its
    /// section.
    pub fn line(&self, mode: Option<u32>, key: &str) -> u32 {
        let section = key.split('.').next().unwrap_or_default();
        let own = mode.map(|mode| [format!("mode.{mode}.{key}"), format!("mode.{mode}")]);
        let mut paths = own
            .into_iter()
            .flatten()
            .chain([key.into(), section.into()]);
        (paths.find_map(|path| self.spans.get(&path))).map_or(0, |span| self.line_at(span.start))
    }

    /// Returns the line of `mistake`, and its whole sentence.
    pub fn explain(&self, mistake: Mistake) -> (u32, String) {
        match mistake {
            Mistake::Key(mode, path, why) => {
                (self.line(mode, &path), format!("{} {why}", shown(&path)))
            }
            Mistake::At(offset, why) => {
                let around = self.spans.iter().filter(|(_, span)| span.contains(&offset));
                let key = around.min_by_key(|(path, span)| (span.len(), usize::MAX - path.len()));
                let key = key.map_or("the description", |(path, _)| shown(path));
                (self.line_at(offset), format!("{key} {why}"))
            }
        }
    }
}
