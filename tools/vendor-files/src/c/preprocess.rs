// SPDX-License-Identifier: GPL-2.0

//! C's comments and directives, for a file whose headers are not at hand.
//!
//! The parser cannot do this part: it has no place for an `#if` among the rows of an array.

use std::collections::HashMap;

use super::macros::{tokens, Macros};
use crate::{
    note::{lines, quote, Note},
    syntax::{Value, MAX_DEPTH},
    table::Row,
};

/// Blanks out the comments, and keeps each line in its place.
pub fn without_comments(text: &str) -> String {
    let (mut out, mut chars, mut quote) = (String::new(), text.chars().peekable(), None);
    while let Some(c) = chars.next() {
        match (quote, c) {
            (None, '/') if chars.next_if_eq(&'/').is_some() => {
                while let Some(c) = chars.next_if(|&c| c != '\n') {
                    // A backslash at its end carries the comment on to the next line, unless it is
                    // the second byte of a Big5 or GBK character.
                    chars.next_if(|&next| (c, next) == (char::REPLACEMENT_CHARACTER, '\\'));
                    out.extend(chars.next_if(|&next| (c, next) == ('\\', '\n')));
                }
            }
            (None, '/') if chars.next_if_eq(&'*').is_some() => {
                while let Some(c) = chars.next() {
                    match c {
                        '*' if chars.next_if_eq(&'/').is_some() => break,
                        '\n' => out.push(c),
                        _ => (),
                    }
                }
                out.push(' ');
            }
            (Some(_), '\\') => out.extend([Some(c), chars.next()].into_iter().flatten()),
            _ => {
                quote = match quote {
                    None => Some(c).filter(|c| matches!(c, '"' | '\'')),
                    Some(open) => Some(open).filter(|_| c != open && c != '\n'),
                };
                out.push(c);
            }
        }
    }
    out
}

/// A file without comments, directives and macros. Each line is where it was.
pub struct Unit {
    pub text: String,
    /// The macros that were left in the text, as their names mean something.
    pub constants: HashMap<String, Value>,
    /// In the order of their lines.
    pub remarks: Vec<(u32, Row)>,
}

/// An `#if` that has not ended.
struct Condition {
    active: bool,
    /// No later branch can be taken.
    settled: bool,
    /// A name that it tests, and that another file may define.
    doubt: Option<String>,
    reported: bool,
}

#[derive(Default)]
struct Preprocessor {
    macros: Macros,
    open: Vec<Condition>,
    remarks: Vec<(u32, Row)>,
}

impl Preprocessor {
    fn is_active(&self) -> bool {
        self.open.last().is_none_or(|condition| condition.active)
    }

    fn branch(&mut self, expression: &str, line: u32) -> Result<(), Note> {
        let Some(condition) = self.open.last_mut() else {
            return Err(Note::new(line, "this has no #if"));
        };
        (condition.active, condition.reported) = (false, false);
        if !condition.settled {
            let (holds, doubt) = self.macros.test(expression, line)?;
            (condition.active, condition.settled) = (holds, holds);
            condition.doubt = condition.doubt.take().or(doubt);
        }
        Ok(())
    }

    fn directive(&mut self, text: &str, line: u32) -> Result<(), Note> {
        let word = tokens(text).into_iter().next().unwrap_or_default();
        let (rest, active) = (text[word.len()..].trim(), self.is_active());
        match word {
            "if" | "ifdef" | "ifndef" if self.open.len() == MAX_DEPTH => {
                return Err(Note(line, format!("this nests deeper than {MAX_DEPTH}")))
            }
            "if" | "ifdef" | "ifndef" => {
                self.open.push(Condition {
                    active,
                    settled: !active,
                    doubt: None,
                    reported: false,
                });
                match word {
                    "ifdef" => self.branch(&format!("defined {rest}"), line)?,
                    "ifndef" => self.branch(&format!("!defined {rest}"), line)?,
                    _ => self.branch(rest, line)?,
                }
            }
            "elif" => self.branch(rest, line)?,
            "else" => self.branch("1", line)?,
            "endif" => drop(self.open.pop().ok_or(Note::new(line, "this has no #if"))?),
            "define" if active => {
                // A header's guard, or a default, is the file's own to define.
                let name = tokens(rest).into_iter().next();
                for condition in &mut self.open {
                    condition.doubt.take_if(|doubt| Some(&**doubt) == name);
                }
                let doubt = self.open.iter().find_map(|it| it.doubt.clone());
                self.macros.define(rest, doubt, line)?;
            }
            "undef" if active => self.macros.undefine(rest),
            "include" if active => {
                let cause = format!("the rows of {} are in another file", quote(rest));
                self.remarks.push((line, Row::Refuse(cause)));
            }
            _ => (),
        }
        Ok(())
    }

    /// Warns of the first line of a branch that another file could switch on.
    fn skip(&mut self, line: u32) {
        let Some(condition) = self.open.iter_mut().find(|it| !it.active) else {
            return;
        };
        if let (Some(name), false) = (&condition.doubt, condition.reported) {
            let cause = format!(
                "this branch is left out, as the file does not define {}",
                quote(name)
            );
            self.remarks.push((line, Row::Warn(cause)));
            condition.reported = true;
        }
    }
}

pub fn run(text: &str) -> Result<Unit, Note> {
    let (source, mut this) = (without_comments(text), Preprocessor::default());
    let (mut lines, mut text) = (lines(&source), String::new());
    // The lines since the last directive, and the number of the first.
    let (mut pending, mut first) = (String::new(), 1);

    while let Some((line, part)) = lines.next() {
        let Some(directive) = part.trim().strip_prefix('#') else {
            match this.is_active() {
                true => pending += part.trim_end().trim_end_matches('\\'),
                false if part.trim().is_empty() => (),
                false => this.skip(line),
            }
            pending.push('\n');
            continue;
        };
        text += &this.macros.expand(&pending, first, &mut this.remarks)?;
        (pending, first) = ("\n".into(), line);
        let mut directive = directive.trim().to_string();
        while directive.ends_with('\\') {
            directive.pop();
            directive += lines.next().unwrap_or_default().1.trim_end();
            pending.push('\n');
        }
        this.directive(&directive, line)?;
    }
    text += &this.macros.expand(&pending, first, &mut this.remarks)?;
    if !this.open.is_empty() {
        return Err(Note::new(0, "an #if has no #endif"));
    }
    this.remarks.sort_by_key(|(line, _)| *line);
    Ok(Unit {
        text,
        constants: this.macros.constants()?,
        remarks: this.remarks,
    })
}
