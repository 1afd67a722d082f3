// SPDX-License-Identifier: GPL-2.0

//! One pass over the lines of a cfg file.

use super::{
    super::text::{self, NotAscii, Snippet},
    keys::{Effect, Key, Section, Values},
    report::{CfgError, CfgFault, Doubt, Quote, Warning},
    Config, IDS, MAX_WARNINGS,
};

/// The most characters of a line that are read.
const MAX_LINE: usize = 96;

/// Joins the words of `code` with single spaces.
fn squeeze(code: &str) -> Snippet<MAX_LINE> {
    let mut line = Snippet::new("");
    let spaced = text::words(code).flat_map(|word| [" ", word]).skip(1);
    spaced.flat_map(str::chars).for_each(|c| line.push(c));
    line
}

/// Where in the file a line is.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Before the first section.
    Top,
    In(Section),
    /// In an unknown or repeated section, whose header has had the warning.
    Ignored,
}

/// A set of numbers below 32.
#[derive(Clone, Copy, Default, PartialEq)]
struct Seen(u32);

impl Seen {
    /// Adds `index`, and tells whether it is new.
    fn insert(&mut self, index: usize) -> bool {
        let before = self.0;
        self.0 |= 1u32.wrapping_shl(index as u32);
        self.0 != before
    }
}

/// The state of a pass.
pub(super) struct CfgReader<'a> {
    config: &'a mut Config,
    /// The ids whose keys are read.
    wanted: [bool; IDS],
    /// The ids that `[MAP]` has left on so far.
    paths: [bool; IDS],
    line: u32,
    place: Place,
    sections: Seen,
    keys: [Seen; IDS],
    warnings: u32,
    warn: &'a mut dyn FnMut(Warning),
}

impl<'a> CfgReader<'a> {
    /// Prepares to read the keys of the `wanted` ids into `config`.
    pub(super) fn new(
        config: &'a mut Config,
        wanted: [bool; IDS],
        warn: &'a mut dyn FnMut(Warning),
    ) -> Self {
        Self {
            config,
            wanted,
            paths: [true; IDS],
            line: 0,
            place: Place::Top,
            sections: Seen::default(),
            keys: [Seen::default(); IDS],
            warnings: 0,
            warn,
        }
    }

    /// Reads the file, and returns which ids its `[MAP]` leaves on.
    pub(super) fn read(mut self, bytes: &[u8]) -> Result<[bool; IDS], CfgError> {
        for line in text::lines(bytes) {
            let line = line.map_err(|NotAscii(line)| CfgError::new(line, CfgFault::NotAscii))?;
            self.line = line.number;
            self.statement(squeeze(line.code).as_str())
                .map_err(|fault| CfgError::new(line.number, fault))?;
        }
        if self.keys.iter().all(|&keys| keys == Seen::default()) {
            return Err(CfgError::new(0, CfgFault::NotCfg));
        }
        Ok(self.paths)
    }

    /// Passes a warning on, unless there have been too many.
    fn warn(&mut self, cause: Doubt) {
        self.warnings = self.warnings.saturating_add(1);
        match self.warnings {
            ..MAX_WARNINGS => (self.warn)(Warning::new(self.line, cause)),
            MAX_WARNINGS => (self.warn)(Warning::new(self.line, Doubt::TooMany)),
            _ => {}
        }
    }

    /// Handles a line.
    fn statement(&mut self, line: &str) -> Result<(), CfgFault> {
        if line.is_empty() {
            return Ok(());
        } else if let Some(rest) = line.strip_prefix('[') {
            let name = rest.strip_suffix(']').filter(|name| !name.contains(']'));
            let name = name.ok_or_else(|| CfgFault::BadHeader(Quote::new(line)))?;
            self.enter(name.trim_ascii());
            return Ok(());
        }

        let pair = line.split_once('=');
        let pair = pair.map(|(name, value)| (name.trim_ascii(), value.trim_ascii()));
        if let Some((name, value)) = pair {
            if let Some(key) = Key::find(name) {
                return self.assign(key, Quote::new(name), value);
            }
        }

        let first_word = line.split([' ', ':']).next().unwrap_or_default();
        match pair {
            _ if self.place == Place::Ignored => {}
            _ if Key::find(first_word).is_some() => {
                return Err(CfgFault::NoEquals(Quote::new(first_word)));
            }
            None | Some(("", _)) => self.warn(Doubt::NotUnderstood(Quote::new(line))),
            Some((name, _)) => self.warn(Doubt::UnknownKey(Quote::new(name))),
        }
        Ok(())
    }

    /// Handles a section header.
    fn enter(&mut self, name: &str) {
        self.place = Place::Ignored;
        match Section::find(name) {
            None => self.warn(Doubt::UnknownSection(Quote::new(name))),
            Some(new) if self.sections.insert(new as usize) => self.place = Place::In(new),
            Some(old) => self.warn(Doubt::RepeatedSection(old)),
        }
    }

    /// Handles `name = text`, where `name` spells `key`.
    fn assign(&mut self, key: Key, name: Quote, text: &str) -> Result<(), CfgFault> {
        if self.place != Place::In(key.section) {
            if self.place != Place::Ignored {
                self.warn(Doubt::Misplaced(name, key.section));
            }
            return Ok(());
        }
        let seen = self.keys.get_mut(key.id);
        if !seen.is_some_and(|seen| seen.insert(key.index)) {
            self.warn(Doubt::RepeatedKey(name));
            return Ok(());
        }
        if key.misprinted {
            self.warn(Doubt::Misprint(name));
        }

        match key.effect {
            Effect::Path => {
                let value = self.value(name, text, &Values::Switch)?;
                if let Some((path, value)) = self.paths.get_mut(key.id).zip(value) {
                    *path = value != 0;
                }
            }
            Effect::Set(values, store) if self.wanted.get(key.id) == Some(&true) => {
                let value = self.value(name, text, values)?;
                if let Some((settings, value)) = self.config.ids.get_mut(key.id).zip(value) {
                    store(settings.get_or_insert_default(), value);
                }
            }
            Effect::Set(..) | Effect::Unused => {}
        }
        Ok(())
    }

    /// Reads `text` as one of `values`, or as `None` if it is empty.
    fn value(
        &mut self,
        name: Quote,
        text: &str,
        values: &'static Values,
    ) -> Result<Option<u32>, CfgFault> {
        if text.is_empty() {
            self.warn(Doubt::Empty(name));
            return Ok(None);
        }
        let quote = Quote::new(text);
        let value = text::number(text).ok_or(CfgFault::NotNumber(name, quote))?;
        if matches!(text.as_bytes(), [b'0', b'0'..=b'7', ..]) {
            self.warn(Doubt::Octal(name, quote, value));
        }
        if !values.contains(value) {
            return Err(CfgFault::OutOfRange(name, quote, values));
        }
        Ok(Some(value))
    }
}
