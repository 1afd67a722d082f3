// SPDX-License-Identifier: GPL-2.0

//! C's macros.

use std::collections::HashMap;

use super::novatek;
use crate::{
    cells::marker,
    note::{quote, Note},
    syntax::{self, descendants, Scope, Value},
    table::Row,
};

/// How deep macros may use each other.
const MAX_NESTING: usize = 64;
/// How many bytes the macros of a file may expand to.
const MAX_EXPANSION: usize = 8 << 20;
/// The kernel's attributes, which the parser does not know.
const ATTRIBUTES: [&str; 5] = [
    "__maybe_unused",
    "__init",
    "__initconst",
    "__initdata",
    "__exit",
];

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| is_word(c) && !c.is_numeric())
}

/// Cuts text into words, strings and single characters, blanks included.
pub fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let mut escaped = true;
        let mut ends_string = |c| {
            let ends = c == '\n' || c == first && !escaped;
            escaped = c == '\\' && !escaped;
            ends
        };
        let length = match first {
            '"' | '\'' => (text.find(&mut ends_string))
                .map(|at| at + usize::from(!text[at..].starts_with('\n'))),
            _ if is_word(first) => text.find(|c| !is_word(c)),
            _ => Some(first.len_utf8()),
        };
        let (token, rest) = text.split_at(length.unwrap_or(text.len()));
        tokens.push(token);
        text = rest;
    }
    tokens
}

/// Splits the `(a, b)` that `tokens` begin with, and tells how many of them that takes.
fn arguments(tokens: &[&str]) -> Option<(Vec<String>, usize)> {
    let start = tokens.iter().position(|token| !token.trim().is_empty());
    let start = start.filter(|&at| tokens[at] == "(")? + 1;
    let (mut all, mut this, mut depth) = (Vec::new(), String::new(), 0);
    for (end, &token) in (start + 1..).zip(&tokens[start..]) {
        match (token, depth) {
            ("," | ")", 0) => all.push(std::mem::take(&mut this).trim().into()),
            _ => this += if token == "\n" { " " } else { token },
        }
        match token {
            ")" if depth == 0 => return Some((all, end)),
            ")" => depth -= 1,
            "(" => depth += 1,
            _ => (),
        }
    }
    // It never ends, and so takes all the rest.
    Some((Vec::new(), tokens.len()))
}

fn evaluate(expression: &str) -> Option<Value> {
    let text = format!("int x = ({expression});");
    let tree = syntax::parse(&text, tree_sitter_c::LANGUAGE).ok()?;
    let mut nodes = descendants(tree.root_node());
    let value = nodes.find(|node| node.kind() == "parenthesized_expression")?;
    let value = Scope::new(&text).evaluate(value).ok();
    value.filter(|_| !tree.root_node().has_error())
}

#[derive(Clone)]
struct Macro {
    parameters: Option<Vec<String>>,
    body: String,
    /// A name that decided its definition, and that another file may define.
    doubt: Option<String>,
    /// It stays in the text, as its name means something.
    is_kept: bool,
}

impl Macro {
    fn substitute(&self, arguments: &[String]) -> String {
        let parameters = self.parameters.iter().flatten();
        let values = HashMap::<&str, _>::from_iter(parameters.map(|it| &**it).zip(arguments));
        let mut body = String::new();
        for token in tokens(&self.body) {
            body += values.get(token).map_or(token, |value| value);
            if body.len() > MAX_EXPANSION {
                break;
            }
        }
        body.split("##").map(str::trim).collect()
    }
}

#[derive(Default)]
pub struct Macros {
    all: HashMap<String, Macro>,
    /// The macros that are being expanded, and the line where that began.
    open: Vec<String>,
    line: u32,
    /// Those of them that were in doubt, with their lines.
    doubts: Vec<(u32, String)>,
    produced: usize,
}

impl Macros {
    pub fn define(&mut self, text: &str, doubt: Option<String>, line: u32) -> Result<(), Note> {
        let tokens = tokens(text);
        let Some((&name, rest)) = tokens.split_first() else {
            return Ok(());
        };
        let parameters = arguments(rest).filter(|_| rest[0] == "(");
        let body = rest[parameters.as_ref().map_or(0, |(_, length)| *length)..].concat();
        let may_be_marker = parameters.is_none() && marker(name, Some(0xffff)).is_some();
        self.line = line;
        let value = may_be_marker
            .then(|| self.value(&body))
            .transpose()?
            .flatten();
        let is_marker = may_be_marker && marker(name, value.map(|it| it.number)).is_some();
        let this = Macro {
            parameters: parameters.map(|(names, _)| names),
            body,
            doubt,
            is_kept: is_marker || novatek::is_special(name),
        };
        self.all.insert(name.into(), this);
        Ok(())
    }

    pub fn undefine(&mut self, name: &str) {
        self.all.remove(name);
    }

    fn value(&mut self, body: &str) -> Result<Option<Value>, Note> {
        let expanded = self.rewrite(body, true)?;
        self.doubts.clear();
        Ok(evaluate(&expanded))
    }

    /// Returns the values of the macros that stay in the text.
    pub fn constants(&mut self) -> Result<HashMap<String, Value>, Note> {
        let mut constants = HashMap::new();
        for (name, this) in self.all.clone().into_iter().filter(|(_, it)| it.is_kept) {
            constants.extend(self.value(&this.body)?.map(|value| (name, value)));
        }
        Ok(constants)
    }

    /// Expands the macros in `text`: all of them, or else those that are not kept.
    fn rewrite(&mut self, text: &str, all: bool) -> Result<String, Note> {
        let (tokens, mut at, mut out) = (tokens(text), 0, String::new());
        while let Some(&token) = tokens.get(at) {
            at += 1;
            let is_due =
                |it: &&Macro| (all || !it.is_kept) && !self.open.iter().any(|it| it == token);
            let this = self.all.get(token).filter(is_due);
            let call = this.and_then(|this| match this.parameters {
                Some(_) => arguments(&tokens[at..]),
                None => Some((Vec::new(), 0)),
            });
            let (Some(this), Some((mut arguments, length))) = (this.cloned(), call) else {
                self.line += u32::from(token == "\n");
                out += if ATTRIBUTES.contains(&token) {
                    " "
                } else {
                    token
                };
                continue;
            };

            self.produced += this.body.len() + length + 1;
            if self.produced > MAX_EXPANSION || self.open.len() == MAX_NESTING {
                let cause = format!(
                    "macros nest deeper than {MAX_NESTING}, or expand to over {} MiB",
                    MAX_EXPANSION >> 20
                );
                return Err(Note(self.line, cause));
            }
            self.doubts
                .extend(this.doubt.clone().map(|name| (self.line, name)));
            // A macro may stand in its own arguments.
            self.open.push(String::new());
            for argument in arguments.iter_mut().filter(|_| !this.body.contains("##")) {
                *argument = self.rewrite(argument, all)?;
            }
            self.open.pop();
            let body = this.substitute(&arguments);
            self.produced += body.len();
            self.open.push(token.into());
            out += &self.rewrite(&body, all)?;
            self.open.pop();

            let breaks = tokens[at..at + length]
                .iter()
                .filter(|&&it| it == "\n")
                .count();
            out += &"\n".repeat(breaks);
            self.line += breaks as u32;
            at += length;
        }
        Ok(out)
    }

    /// Expands the lines from `line` on, and warns of each macro that might have another value.
    pub fn expand(
        &mut self,
        text: &str,
        line: u32,
        remarks: &mut Vec<(u32, Row)>,
    ) -> Result<String, Note> {
        self.line = line;
        let text = self.rewrite(text, false)?;
        self.doubts.dedup();
        remarks.extend(self.doubts.drain(..).map(|(line, name)| {
            let cause = format!(
                "a macro here depends on {}, which the file does not define",
                quote(&name)
            );
            (line, Row::Warn(cause))
        }));
        Ok(text)
    }

    /// Tells whether the condition of an `#if` holds, and a name in it that has no definition.
    pub fn test(&mut self, condition: &str, line: u32) -> Result<(bool, Option<String>), Note> {
        let (mut text, mut doubt) = (String::new(), None);
        let mut is_operand = false;
        for token in tokens(condition) {
            match token {
                "defined" => is_operand = true,
                _ if is_operand && is_name(token) => {
                    let this = self.all.get(token);
                    doubt = doubt.or(this.map_or(Some(token.into()), |it| it.doubt.clone()));
                    (text, is_operand) = (text + if this.is_some() { "1" } else { "0" }, false);
                }
                _ => text += token,
            }
        }

        self.line = line;
        let text = self.rewrite(&text, true)?;
        let mut tokens = tokens(&text);
        doubt = doubt.or(self.doubts.drain(..).next().map(|(_, name)| name));
        for token in tokens.iter_mut().filter(|token| is_name(token)) {
            doubt.get_or_insert(token.to_string());
            *token = "0";
        }
        let value = evaluate(&tokens.concat());
        match (value, &doubt) {
            (None, None) => Err(Note::new(line, "this condition cannot be worked out")),
            _ => Ok((value.is_some_and(|it| it.number != 0), doubt)),
        }
    }
}
