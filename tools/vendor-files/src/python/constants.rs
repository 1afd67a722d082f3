// SPDX-License-Identifier: GPL-2.0

//! The constant expressions of Python.

use std::collections::HashMap;

use tree_sitter::Node;

use crate::{cells::Constant, note::quote, syntax::children};

fn literal(word: &str) -> Option<Constant> {
    let word = word.replace('_', "").to_lowercase();
    let (radix, digits) = match word.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        Some(("0o", digits)) => (8, digits),
        _ => (10, &*word),
    };
    Some(Constant {
        number: i64::from_str_radix(digits, radix).ok()?,
        digits: if radix == 16 { digits.len() } else { 0 },
        cci: None,
    })
}

fn binary(operator: &str, a: i64, b: i64) -> Option<i64> {
    let shift = u32::try_from(b).ok().filter(|&bits| bits < 63);
    Some(match operator {
        "+" => a.checked_add(b)?,
        "-" => a.checked_sub(b)?,
        "*" => a.checked_mul(b)?,
        "//" if b > 0 => a.div_euclid(b),
        "%" if b > 0 => a.rem_euclid(b),
        "<<" => a.checked_mul(1 << shift?)?,
        ">>" => a >> shift?,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        _ => return None,
    })
}

/// A text, and the constants that are known in it.
pub struct Scope<'a> {
    source: &'a str,
    pub constants: HashMap<String, Constant>,
}

impl<'a> Scope<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            source: text,
            constants: HashMap::new(),
        }
    }

    pub fn text(&self, node: Node) -> &'a str {
        self.source.get(node.byte_range()).unwrap_or_default()
    }

    /// Returns the text of one of a node's fields, or nothing.
    pub fn field(&self, node: Node, name: &str) -> &'a str {
        (node.child_by_field_name(name)).map_or("", |child| self.text(child))
    }

    pub fn evaluate(&self, node: Node) -> Result<Constant, String> {
        let text = self.text(node);
        let unknown = || format!("\"{}\" is no constant that can be worked out", quote(text));
        let field = |name| self.evaluate(node.child_by_field_name(name).ok_or_else(unknown)?);
        let value = match (node.kind(), &children(node)[..]) {
            ("integer", _) => literal(text),
            ("identifier" | "attribute", _) => {
                let unset = || {
                    format!(
                        "this depends on \"{}\", which has no value here",
                        quote(text)
                    )
                };
                Some(self.constants.get(text).copied().ok_or_else(unset)?)
            }
            ("parenthesized_expression" | "argument_list", &[inner]) => Some(self.evaluate(inner)?),
            ("call", _)
                if ["const", "micropython.const"].contains(&self.field(node, "function")) =>
            {
                Some(field("arguments")?)
            }
            ("unary_operator", _) => {
                match (self.field(node, "operator"), field("argument")?.number) {
                    ("-", number) => number.checked_neg().map(Constant::from),
                    ("~", number) => Some((!number).into()),
                    (_, number) => Some(number.into()),
                }
            }
            ("binary_operator", _) => binary(
                self.field(node, "operator"),
                field("left")?.number,
                field("right")?.number,
            )
            .map(Constant::from),
            _ => None,
        };
        value.ok_or_else(unknown)
    }
}
