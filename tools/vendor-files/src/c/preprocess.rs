// SPDX-License-Identifier: GPL-2.0

//! C's directives, for sources most of whose headers are not at hand.
//!
//! The parser cannot do this part: it has no place for an `#if` among the rows of an array.

use std::{collections::HashSet, rc::Rc};

use super::{
    integer::IntType,
    macros::{Macros, MAX_TOKENS},
    tokens::{tokens, Token},
};
use crate::{note::quote, syntax::MAX_DEPTH};

/// One of the files that make up a source.
pub struct SourceFile<'a> {
    /// What an `#include` finds it by: its path, or any end of that.
    pub path: String,
    pub text: &'a str,
}

/// A line of a file, by the file's place among the inputs.
pub type Spot = (usize, u32);

/// What the preprocessor could not be sure of.
#[derive(Clone)]
pub enum Doubt {
    /// A branch is left out, or a macro may have another value.
    Undefined(String),
    /// An `#include` names a file that is no input.
    Missing(String),
}

/// A source without comments, directives and macros. A *row* is a line of its text, from 1.
#[derive(Default)]
pub struct Unit {
    pub text: String,
    /// Where each row comes from.
    pub spots: Vec<Spot>,
    /// In the order of their rows.
    pub doubts: Vec<(u32, Doubt)>,
}

/// Works out the expression of an `#if`, in which no name is left.
pub type Test<'a> = &'a dyn Fn(&str) -> Option<bool>;

/// An `#if` that has not ended.
struct Condition {
    is_active: bool,
    /// No later branch can be taken.
    is_settled: bool,
    /// A name that it tests, and that no input defines.
    doubt: Option<Rc<str>>,
    is_reported: bool,
}

pub struct Preprocessor<'a> {
    files: &'a [SourceFile<'a>],
    test: Test<'a>,
    read: HashSet<usize>,
    macros: Macros,
    open: Vec<Condition>,
    depth: usize,
    /// How many have been read.
    tokens: usize,
    pub unit: Unit,
}

type Failure = (Spot, String);

impl<'a> Preprocessor<'a> {
    pub fn new(files: &'a [SourceFile<'a>], test: Test<'a>) -> Self {
        Self {
            files,
            test,
            read: HashSet::new(),
            macros: Macros::default(),
            open: Vec::new(),
            depth: 0,
            tokens: 0,
            unit: Unit::default(),
        }
    }

    fn is_active(&self) -> bool {
        self.open.last().is_none_or(|condition| condition.is_active)
    }

    /// Returns the row for what stands at `spot`.
    fn row(&mut self, spot: Spot) -> u32 {
        let unit = &mut self.unit;
        if unit.spots.last() != Some(&spot) {
            unit.text += if unit.spots.is_empty() { "" } else { "\n" };
            unit.spots.push(spot);
        }
        unit.spots.len() as u32
    }

    fn doubt(&mut self, spot: Spot, doubt: Doubt) {
        let row = self.row(spot);
        self.unit.doubts.push((row, doubt));
    }

    fn emit(&mut self, file: usize, code: Vec<Token>) -> Result<(), Failure> {
        let code = self
            .macros
            .expand(code, true)
            .map_err(|(line, cause)| ((file, line), cause))?;
        let mut doubts = std::mem::take(&mut self.macros.doubts)
            .into_iter()
            .peekable();
        for token in code {
            while let Some((line, name)) = doubts.next_if(|it| it.0 <= token.line) {
                let cause = format!(
                    "a macro here depends on {}, which the file does not define",
                    quote(&name)
                );
                self.doubt((file, line), Doubt::Undefined(cause));
            }
            self.row((file, token.line));
            self.unit.text.push(' ');
            // The parser tells a cast from a call only by the standard names of integer types.
            match IntType::named(&token.text) {
                Some(IntType { bits, is_signed }) => {
                    self.unit.text += &format!("{}int{bits}_t", if is_signed { "" } else { "u" });
                }
                None => self.unit.text += &token.text.replace('\n', " "),
            }
        }
        Ok(())
    }

    /// Tells whether the condition of an `#if` holds, and a name in it that no input defines.
    fn holds(&mut self, words: &[Token]) -> Result<(bool, Option<Rc<str>>), String> {
        let (mut plain, mut doubt, mut is_operand) = (Vec::new(), None, false);
        for token in words {
            if token.is("defined") {
                is_operand = true;
            } else if is_operand && token.is_name() {
                let (is_defined, why) = self.macros.is_defined(&token.text);
                (doubt, is_operand) = (doubt.or(why), false);
                plain.push(Token::new(if is_defined { "1" } else { "0" }, token.line));
            } else {
                plain.push(token.clone());
            }
        }
        let plain = self
            .macros
            .expand(plain, false)
            .map_err(|(_, cause)| cause)?;
        doubt = doubt.or(self.macros.doubts.drain(..).next().map(|(_, name)| name));
        doubt = doubt.or(plain
            .iter()
            .find(|it| it.is_name())
            .map(|it| it.text.clone()));
        let word = |token: &Token| match &*token.text {
            _ if token.is_name() => "0".into(),
            number if number.ends_with(|c: char| c.is_ascii_hexdigit()) => format!("{number}LL"),
            other => other.to_string(),
        };
        match (
            (self.test)(&Vec::from_iter(plain.iter().map(word)).join(" ")),
            &doubt,
        ) {
            (None, None) => Err("this condition cannot be worked out".into()),
            (holds, _) => Ok((holds == Some(true), doubt)),
        }
    }

    fn branch(&mut self, directive: &str, words: &[Token]) -> Result<(), String> {
        let was_settled = self.open.last().ok_or("this has no #if")?.is_settled;
        let (holds, doubt) = match (directive, words.first()) {
            _ if was_settled => (false, None),
            ("else", _) => (true, None),
            ("if" | "elif", _) | (_, None) => self.holds(words)?,
            (_, Some(name)) => {
                let (is_defined, doubt) = self.macros.is_defined(&name.text);
                (is_defined != directive.ends_with("ndef"), doubt)
            }
        };
        if let Some(condition) = self.open.last_mut() {
            *condition = Condition {
                is_active: holds,
                is_settled: was_settled || holds,
                doubt: condition.doubt.take().or(doubt),
                is_reported: false,
            };
        }
        Ok(())
    }

    fn include(&mut self, spot: Spot, words: &[Token]) -> Result<(), Failure> {
        let name = String::from_iter(words.iter().map(|it| &*it.text));
        let end = format!(
            "/{}",
            name.trim_matches(['"', '<', '>'])
                .trim_start_matches(['.', '/'])
        );
        match self
            .files
            .iter()
            .position(|it| format!("/{}", it.path).ends_with(&end))
        {
            Some(file) => return self.file(file),
            None => self.doubt(
                spot,
                Doubt::Missing(format!("the rows of {} are in another file", quote(&name))),
            ),
        }
        Ok(())
    }

    fn directive(&mut self, spot: Spot, words: &[Token]) -> Result<(), Failure> {
        let (Some((directive, words)), is_active) = (words.split_first(), self.is_active()) else {
            return Ok(());
        };
        match &*directive.text {
            "if" | "ifdef" | "ifndef" if self.open.len() == MAX_DEPTH => {
                return Err((spot, format!("this nests deeper than {MAX_DEPTH}")))
            }
            name @ ("if" | "ifdef" | "ifndef" | "elif" | "elifdef" | "elifndef" | "else") => {
                if name.starts_with("if") {
                    self.open.push(Condition {
                        is_active,
                        is_settled: !is_active,
                        doubt: None,
                        is_reported: false,
                    });
                }
                self.branch(name, words).map_err(|cause| (spot, cause))?;
            }
            "endif" => drop(self.open.pop().ok_or((spot, "this has no #if".into()))?),
            "define" if is_active => {
                // A header's guard, or a default, is the file's own to define.
                for condition in &mut self.open {
                    condition
                        .doubt
                        .take_if(|doubt| words.first().is_some_and(|name| name.is(doubt)));
                }
                let doubt = self.open.iter().find_map(|it| it.doubt.clone());
                self.macros.define(words, doubt);
            }
            "undef" if is_active => words
                .iter()
                .for_each(|name| self.macros.undefine(&name.text)),
            "include" if is_active => self.include(spot, words)?,
            _ => (),
        }
        Ok(())
    }

    /// Notes the first line of a branch that a definition could switch on.
    fn skip(&mut self, spot: Spot) {
        let condition = self
            .open
            .iter_mut()
            .find(|it| !it.is_active)
            .filter(|it| !it.is_reported);
        let Some(name) = condition.and_then(|it| {
            it.is_reported = true;
            it.doubt.clone()
        }) else {
            return;
        };
        let cause = format!(
            "this branch is left out, as the file does not define {}",
            quote(&name)
        );
        self.doubt(spot, Doubt::Undefined(cause));
    }

    /// Returns a line of C with the macros that are defined by now, or nothing if they do not expand.
    pub fn expanded(&mut self, line: &str) -> String {
        let all = self
            .macros
            .expand(tokens(line).collect(), false)
            .unwrap_or_default();
        String::from_iter(all.iter().flat_map(|it| [&*it.text, " "])).replace('\n', " ")
    }

    /// Reads a file, unless that has been done.
    pub fn file(&mut self, file: usize) -> Result<(), Failure> {
        if !self.read.insert(file) {
            return Ok(());
        } else if self.depth == MAX_DEPTH {
            return Err(((file, 0), format!("includes nest deeper than {MAX_DEPTH}")));
        }
        self.depth += 1;
        let (mut all, mut code, outer) = (
            tokens(self.files[file].text).peekable(),
            Vec::new(),
            self.open.len(),
        );
        while let Some(token) = all.next() {
            self.tokens += 1;
            if self.tokens > MAX_TOKENS {
                return Err((
                    (file, token.line),
                    format!("the source has over {MAX_TOKENS} tokens"),
                ));
            } else if token.is_first && token.is("#") {
                self.emit(file, std::mem::take(&mut code))?;
                let words = Vec::from_iter(std::iter::from_fn(|| all.next_if(|it| !it.is_first)));
                self.directive((file, token.line), &words)?;
            } else if self.is_active() {
                code.push(token);
            } else {
                self.skip((file, token.line));
            }
        }
        self.depth -= 1;
        if self.open.len() != outer {
            return Err(((file, 0), "an #if has no #endif".into()));
        }
        self.emit(file, code)
    }
}
