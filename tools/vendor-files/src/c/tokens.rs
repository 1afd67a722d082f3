// SPDX-License-Identifier: GPL-2.0

//! Cutting C into tokens, without its comments.

use std::rc::Rc;

/// The operators of more than one character, the longest first.
const OPERATORS: [&str; 23] = [
    "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=",
    "-=", "*=", "/=", "%=", "&=", "|=", "^=", "##",
];

#[derive(Clone)]
pub struct Token {
    pub text: Rc<str>,
    pub line: u32,
    /// A blank or a comment comes before it.
    pub is_spaced: bool,
    /// It is the first of its line, where a backslash does not end a line.
    pub is_first: bool,
    /// It named a macro within that macro's own expansion, and is never expanded.
    pub is_final: bool,
}

impl Token {
    pub fn new(text: &str, line: u32) -> Self {
        Self {
            text: text.into(),
            line,
            is_spaced: true,
            is_first: false,
            is_final: false,
        }
    }

    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }

    pub fn is_name(&self) -> bool {
        self.text
            .starts_with(|c: char| is_word(c) && !c.is_ascii_digit())
    }
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Returns the length of the `//` comment that starts `text`.
fn line_comment(text: &str) -> usize {
    // After a byte that is not UTF-8, a backslash is the second half of a Big5 or GBK character.
    let goes_on = |line: &str| line.ends_with('\\') && !line.ends_with("\u{fffd}\\");
    let mut ends = text.match_indices('\n').map(|(at, _)| at);
    ends.find(|&at| !goes_on(&text[..at])).unwrap_or(text.len())
}

/// Returns the length of the token that starts `text` with `first`.
fn token_length(text: &str, first: char) -> usize {
    let mut last = '\\';
    let end = match first {
        '"' | '\'' => text.char_indices().find_map(|(at, c)| {
            let is_escaped = last == '\\';
            last = if is_escaped { ' ' } else { c };
            (!is_escaped && (c == first || c == '\n')).then_some(at + usize::from(c == first))
        }),
        '0'..='9' => {
            let is_hex = text.starts_with("0x") || text.starts_with("0X");
            text.find(|c| {
                let is_exponent = !is_hex && "eE".contains(last) && "+-".contains(c);
                last = c;
                !(is_word(c) || c == '.' || is_exponent)
            })
        }
        _ if is_word(first) => text.find(|c| !is_word(c)),
        _ => {
            let operator = OPERATORS.iter().find(|it| text.starts_with(**it));
            Some(operator.map_or(first.len_utf8(), |it| it.len()))
        }
    };
    end.unwrap_or(text.len())
}

pub fn tokens(mut text: &str) -> impl Iterator<Item = Token> + '_ {
    let (mut line, mut is_first) = (1, true);
    std::iter::from_fn(move || {
        let mut is_spaced = false;
        loop {
            let first = text.chars().next()?;
            let (length, is_token) = match first {
                '/' if text.starts_with("//") => (line_comment(text), false),
                '/' if text.starts_with("/*") => {
                    (text[2..].find("*/").map_or(text.len(), |at| at + 4), false)
                }
                '\\' => (
                    1 + text[1..]
                        .find(|c| c != ' ')
                        .filter(|&at| text[1 + at..].starts_with('\n'))
                        .map_or(0, |at| at + 1),
                    false,
                ),
                ' ' | '\n' => (1, false),
                _ => (token_length(text, first), true),
            };
            let (piece, rest) = text.split_at(length);
            let token = is_token.then(|| Token {
                is_spaced,
                is_first,
                ..Token::new(piece, line)
            });
            (text, is_spaced) = (rest, true);
            line += piece.matches('\n').count() as u32;
            is_first = first == '\n' || is_first && !is_token;
            if token.is_some() {
                return token;
            }
        }
    })
}
