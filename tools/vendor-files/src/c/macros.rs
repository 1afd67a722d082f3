// SPDX-License-Identifier: GPL-2.0

//! C's macros.

use std::{collections::HashMap, rc::Rc};

use super::tokens::Token;
use crate::cells::marker;

/// How deep macros may stand in each other's arguments.
const MAX_NESTING: usize = 64;
/// How many tokens a source may have, and how many its macros may expand to.
pub const MAX_TOKENS: usize = 1_000_000;

struct Macro {
    /// The last takes all further arguments if the macro `is_variadic`.
    parameters: Option<Vec<Rc<str>>>,
    is_variadic: bool,
    body: Vec<Token>,
    /// A name that decided its definition, and that no input defines.
    doubt: Option<Rc<str>>,
}

/// What is still to be read, the next item last.
enum Pending {
    Token(Token),
    /// The expansion of that macro ends here.
    End(Rc<str>),
}

#[derive(Default)]
pub struct Macros {
    all: HashMap<Rc<str>, Rc<Macro>>,
    /// How often each macro is being expanded.
    open: HashMap<Rc<str>, u32>,
    produced: usize,
    /// The line of each use of a macro in doubt, with the name that it depends on.
    pub doubts: Vec<(u32, Rc<str>)>,
}

/// Returns the arguments in the parentheses that `pending` starts with, and takes them from it.
fn arguments(
    pending: &mut Vec<Pending>,
    ended: &mut Vec<Rc<str>>,
    most: usize,
) -> Option<Vec<Vec<Token>>> {
    let next = pending.iter().rev().find_map(|it| match it {
        Pending::Token(token) => Some(token),
        Pending::End(_) => None,
    });
    next.filter(|token| token.is("("))?;
    let (mut all, mut depth) = (Vec::<Vec<Token>>::new(), 0);
    while let Some(item) = pending.pop() {
        let token = match item {
            Pending::Token(token) => token,
            Pending::End(name) => {
                ended.push(name);
                continue;
            }
        };
        match (&*token.text, depth) {
            ("(", 0) => all.push(Vec::new()),
            (",", 1) if all.len() < most => all.push(Vec::new()),
            (")", 1) => break,
            _ => all.last_mut()?.push(token.clone()),
        }
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
    }
    Some(all)
}

impl Macros {
    /// Defines the macro of a `#define` with these `words`.
    pub fn define(&mut self, words: &[Token], doubt: Option<Rc<str>>) {
        let Some((name, mut body)) = words.split_first() else {
            return;
        };
        let (mut parameters, mut is_variadic) = (None, false);
        if body.first().is_some_and(|it| it.is("(") && !it.is_spaced) {
            let end = body
                .iter()
                .position(|it| it.is(")"))
                .unwrap_or(body.len() - 1);
            let list = &body[..end];
            let mut names = Vec::from_iter(
                list.iter()
                    .filter(|it| it.is_name())
                    .map(|it| it.text.clone()),
            );
            if let [.., before, last] = list {
                is_variadic = last.is("...");
                names.extend((is_variadic && !before.is_name()).then(|| "__VA_ARGS__".into()));
            }
            (parameters, body) = (Some(names), &body[end + 1..]);
        }
        let body = body.to_vec();
        self.all.insert(
            name.text.clone(),
            Rc::new(Macro {
                parameters,
                is_variadic,
                body,
                doubt,
            }),
        );
    }

    pub fn undefine(&mut self, name: &str) {
        self.all.remove(name);
    }

    /// Tells whether `name` is defined, and gives the name that this depends on if no input has it.
    pub fn is_defined(&self, name: &Rc<str>) -> (bool, Option<Rc<str>>) {
        self.all
            .get(name)
            .map_or((false, Some(name.clone())), |it| (true, it.doubt.clone()))
    }

    /// Returns the body of `this` with its `arguments`, for a use on `line`.
    fn substitute(
        &mut self,
        this: &Macro,
        arguments: &[Vec<Token>],
        line: u32,
        depth: usize,
    ) -> Result<Vec<Token>, u32> {
        let place = |token: &Token| {
            this.parameters
                .as_ref()?
                .iter()
                .position(|it| *it == token.text)
        };
        let argument = |place: usize| arguments.get(place).map_or(&[][..], |it| it);
        let (mut out, mut body) = (Vec::<Token>::new(), this.body.iter().peekable());
        let mut pastes = false;
        while let Some(token) = body.next() {
            let quoted = body
                .peek()
                .and_then(|next| place(next))
                .filter(|_| token.is("#"));
            let mut piece = match (place(token), quoted) {
                _ if token.is("##") => {
                    pastes = true;
                    continue;
                }
                (_, Some(place)) => {
                    body.next();
                    let text = String::from_iter(argument(place).iter().map(|it| &*it.text));
                    vec![Token::new(
                        &format!("\"{}\"", text.replace(['"', '\\', '\n'], "")),
                        line,
                    )]
                }
                (Some(place), _) if pastes || body.peek().is_some_and(|next| next.is("##")) => {
                    argument(place).to_vec()
                }
                (Some(place), _) => self.rewrite(argument(place).to_vec(), false, depth + 1)?,
                (None, None) => vec![Token {
                    line,
                    ..token.clone()
                }],
            };
            match (std::mem::take(&mut pastes), out.last_mut(), piece.first()) {
                // GCC drops the comma before an empty list of further arguments.
                (true, Some(last), None) if last.is(",") => drop(out.pop()),
                (true, Some(last), Some(first)) if !last.is(",") => {
                    self.produced += last.text.len() / 8;
                    *last = Token::new(&[&*last.text, &first.text].concat(), line);
                    piece.remove(0);
                }
                _ => (),
            }
            self.produced += piece.iter().map(|it| 1 + it.text.len() / 8).sum::<usize>();
            if self.produced > MAX_TOKENS {
                return Err(line);
            }
            out.extend(piece);
        }
        Ok(out)
    }

    fn close(&mut self, name: &str) {
        self.open
            .get_mut(name)
            .into_iter()
            .for_each(|count| *count -= 1);
    }

    fn rewrite(
        &mut self,
        tokens: Vec<Token>,
        keeps_names: bool,
        depth: usize,
    ) -> Result<Vec<Token>, u32> {
        let mut pending = Vec::from_iter(tokens.into_iter().rev().map(Pending::Token));
        let mut out = Vec::new();
        while let Some(item) = pending.pop() {
            let mut token = match item {
                Pending::Token(token) => token,
                Pending::End(name) => {
                    self.close(&name);
                    continue;
                }
            };
            token.is_final |= self.open.get(&token.text).is_some_and(|&count| count > 0);
            let this = self
                .all
                .get(&token.text)
                .filter(|_| !token.is_final)
                .cloned();
            let mut ended = Vec::new();
            let given = this.as_ref().and_then(|this| match &this.parameters {
                Some(names) if this.is_variadic => arguments(&mut pending, &mut ended, names.len()),
                Some(_) => arguments(&mut pending, &mut ended, usize::MAX),
                None => Some(Vec::new()),
            });
            ended.iter().for_each(|name| self.close(name));
            let (Some(this), Some(given)) = (this, given) else {
                out.push(token);
                continue;
            };

            self.produced += 1 + given.iter().map(Vec::len).sum::<usize>();
            if depth > MAX_NESTING || self.produced > MAX_TOKENS {
                return Err(token.line);
            }
            self.doubts
                .extend(this.doubt.clone().map(|name| (token.line, name)));
            let mut body = self.substitute(&this, &given, token.line, depth)?;
            let is_number = matches!(&body[..], [only] | [_, only, _] if only.text.starts_with(char::is_numeric));
            if keeps_names && is_number && given.is_empty() && is_meaningful(&token.text) {
                let words = ["__named", "(", &format!("\"{}\"", token.text), ","];
                body.splice(..0, words.map(|it| Token::new(it, token.line)));
                body.push(Token::new(")", token.line));
            }
            *self.open.entry(token.text.clone()).or_default() += 1;
            pending.push(Pending::End(token.text));
            pending.extend(body.into_iter().rev().map(Pending::Token));
        }
        Ok(out)
    }

    /// Expands the macros in `tokens`. In `code`, a number keeps a name that means something.
    pub fn expand(
        &mut self,
        tokens: Vec<Token>,
        is_code: bool,
    ) -> Result<Vec<Token>, (u32, String)> {
        self.rewrite(tokens, is_code, 0).map_err(|line| {
            (
                line,
                format!(
                    "macros nest deeper than {MAX_NESTING}, or expand to over {MAX_TOKENS} tokens"
                ),
            )
        })
    }
}

/// Tells whether a macro's name says more than its number: a table's marker, or a pixel format.
fn is_meaningful(name: &str) -> bool {
    marker(name, Some(0xffff)).is_some() || name.contains("BUS_FMT_")
}
