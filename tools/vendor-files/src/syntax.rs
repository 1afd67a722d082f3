// SPDX-License-Identifier: GPL-2.0

//! Syntax trees within limits, and the constant expressions of C and Python.

use std::{
    collections::HashMap,
    ops::ControlFlow,
    time::{Duration, Instant},
};

use tree_sitter::{Language, Node, ParseOptions, ParseState, Parser, Tree};

use super::{
    note::{quote, Note},
    table::{ByteOrder, Number},
};

/// How deep a tree may be. It bounds the readers' recursion.
pub const MAX_DEPTH: usize = 256;
/// The most memory that a parser may take, in MiB. It can need hundreds of bytes for one sign.
const MAX_MIB: libc::c_long = 300;
/// A parser's recovery from errors has no other bound.
const MAX_TIME: Duration = Duration::from_secs(10);

pub fn line(node: Node) -> u32 {
    node.start_position().row as u32 + 1
}

/// Returns the most memory that the process has had so far, in MiB.
fn peak_mib() -> libc::c_long {
    // SAFETY: All zeros are a valid `rusage`, and the call writes nothing but that.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_maxrss >> 10
}

pub fn parse(text: &str, language: impl Into<Language>) -> Result<Tree, Note> {
    let (mut parser, start, most_mib) = (Parser::new(), Instant::now(), peak_mib() + MAX_MIB);
    (parser.set_language(&language.into())).map_err(|error| Note::new(0, error))?;
    let mut progress = |_: &ParseState| {
        if start.elapsed() > MAX_TIME || peak_mib() > most_mib {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let options = ParseOptions::new().progress_callback(&mut progress);
    let mut input = |at, _| text.as_bytes().get(at..).unwrap_or_default();
    let tree = parser.parse_with_options(&mut input, None, Some(options));
    let tree = tree.ok_or(Note(
        0,
        format!("it takes over {MAX_TIME:?} or {MAX_MIB} MiB to parse"),
    ))?;

    let too_deep = walk(tree.root_node()).find(|&(_, depth)| depth > MAX_DEPTH);
    match too_deep.map(|(node, _)| line(node)) {
        Some(line) => Err(Note(line, format!("this nests deeper than {MAX_DEPTH}"))),
        None => Ok(tree),
    }
}

fn walk(top: Node) -> impl Iterator<Item = (Node, usize)> {
    let (mut cursor, mut depth) = (top.walk(), Some(0));
    std::iter::from_fn(move || {
        let this = (cursor.node(), depth?);
        if cursor.goto_first_child() {
            depth = Some(this.1 + 1);
            return Some(this);
        }
        while depth.is_some() && !cursor.goto_next_sibling() {
            depth = depth.filter(|_| cursor.goto_parent()).map(|it| it - 1);
        }
        Some(this)
    })
}

/// Returns `top` and all below it, in the order of the text.
pub fn descendants(top: Node) -> impl Iterator<Item = Node> {
    walk(top).map(|(node, _)| node)
}

/// Returns the children that are neither punctuation nor comments.
pub fn children(node: Node) -> Vec<Node> {
    let mut cursor = node.walk();
    let children = node.named_children(&mut cursor);
    children
        .filter(|it| !it.is_extra() || it.is_error())
        .collect()
}

/// Returns the line of the first error of syntax in `node`.
pub fn error_line(node: Node) -> Option<u32> {
    let mut all = descendants(node).take_while(|_| node.has_error());
    all.find(|it| it.is_error() || it.is_missing()).map(line)
}

/// The value of an expression.
#[derive(Clone, Copy, Default)]
pub struct Value {
    pub number: i64,
    /// As in [`Number`].
    pub digits: usize,
    /// The bytes of a register that is written as `CCI_REG16(...)` or the like.
    pub cci: Option<(usize, ByteOrder)>,
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self {
            number,
            ..Self::default()
        }
    }
}

impl Value {
    pub fn unsigned(self) -> Result<Number, String> {
        let (number, digits) = (self.number, self.digits);
        let value = u32::try_from(number).map_err(|_| format!("{number} is out of range"))?;
        Ok(Number { value, digits })
    }
}

fn literal(word: &str) -> Option<Value> {
    let word = word.replace(['_', '\''], "").to_lowercase();
    let (sign, word) = word.strip_prefix('-').map_or((1, &*word), |it| (-1, it));
    let word = word.trim_start_matches('+').trim_end_matches(['u', 'l']);
    let (radix, digits) = match word.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        Some(("0o", digits)) => (8, digits),
        _ if word.starts_with('0') => (8, word),
        _ => (10, word),
    };
    Some(Value {
        number: i64::from_str_radix(digits, radix).ok()?.checked_mul(sign)?,
        digits: if radix == 16 { digits.len() } else { 0 },
        cci: None,
    })
}

fn binary(operator: &str, a: i64, b: i64, is_c: bool) -> Option<i64> {
    let shift = u32::try_from(b).ok().filter(|&bits| bits < 63);
    // The languages round a negative quotient in different ways.
    let divides = a >= 0 && b > 0;
    Some(match operator {
        "+" => a.checked_add(b)?,
        "-" => a.checked_sub(b)?,
        "*" => a.checked_mul(b)?,
        "/" if divides && is_c => a / b,
        "//" if divides => a / b,
        "%" if divides => a % b,
        "<<" => a.checked_mul(1 << shift?)?,
        ">>" => a >> shift?,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "&&" => (a != 0 && b != 0).into(),
        "||" => (a != 0 || b != 0).into(),
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        "<=" => (a <= b).into(),
        ">" => (a > b).into(),
        ">=" => (a >= b).into(),
        _ => return None,
    })
}

/// Knows MicroPython's `const`, and the kernel's macros for bits and registers.
fn call(function: &str, arguments: &[Value]) -> Option<Value> {
    match (function, arguments) {
        ("const" | "micropython.const", [value]) => Some(*value),
        ("BIT", [bit]) => binary("<<", 1, bit.number, true).map(Value::from),
        (_, [register]) => {
            let bits = function.strip_prefix("CCI_REG")?;
            let (bits, order) = match bits.strip_suffix("_LE") {
                Some(bits) => (bits, ByteOrder::LowFirst),
                None => (bits, ByteOrder::HighFirst),
            };
            let bits = bits
                .parse()
                .ok()
                .filter(|it| [8, 16, 24, 32, 64].contains(it));
            let cci = Some((bits.map(|bits: usize| bits / 8)?, order));
            Some(Value { cci, ..*register })
        }
        _ => None,
    }
}

/// Returns how many bytes a C type has, if it is one of the two that cut a register's value.
pub fn narrow_type(name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    let name = name.trim_end_matches("_t");
    match name {
        _ if name.ends_with("char") || name.ends_with('8') && !name.ends_with("_8") => Some(1),
        _ if name.ends_with("short") || name.ends_with("16") && !name.ends_with("_16") => Some(2),
        _ => None,
    }
}

/// A text, and the constants that are known in it.
#[derive(Clone)]
pub struct Scope<'a> {
    pub text: &'a str,
    pub constants: HashMap<String, Value>,
}

impl<'a> Scope<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            constants: HashMap::new(),
        }
    }

    pub fn text(&self, node: Node) -> &'a str {
        self.text.get(node.byte_range()).unwrap_or_default()
    }

    /// Returns the text of one of a node's fields, or nothing.
    pub fn field(&self, node: Node, name: &str) -> &'a str {
        (node.child_by_field_name(name)).map_or("", |child| self.text(child))
    }

    pub fn evaluate(&self, node: Node) -> Result<Value, String> {
        let text = self.text(node);
        let unknown = || format!("\"{}\" is no constant that can be worked out", quote(text));
        let field = |name| self.evaluate(node.child_by_field_name(name).ok_or_else(unknown)?);
        let value = match node.kind() {
            "number_literal" | "integer" => literal(text),
            "identifier" | "field_expression" | "subscript_expression" | "attribute" => {
                let value = self.constants.get(&text.replace(' ', "")).copied();
                let unset = || {
                    format!(
                        "this depends on \"{}\", which has no value here",
                        quote(text)
                    )
                };
                Some(value.ok_or_else(unset)?)
            }
            "parenthesized_expression" => match children(node)[..] {
                [inner] => Some(self.evaluate(inner)?),
                _ => None,
            },
            "cast_expression" => {
                let mut value = field("value")?;
                let bytes = narrow_type(self.field(node, "type")).unwrap_or(4);
                value.number &= (1 << (8 * bytes)) - 1;
                Some(value)
            }
            "unary_expression" | "unary_operator" => {
                let number = field("argument")?.number;
                let number = match self.field(node, "operator") {
                    "-" => number.checked_neg(),
                    "~" => Some(!number),
                    "!" => Some((number == 0).into()),
                    _ => Some(number),
                };
                number.map(Value::from)
            }
            kind @ ("binary_expression" | "binary_operator") => {
                let (left, right) = (field("left")?, field("right")?);
                let (operator, is_c) = (self.field(node, "operator"), kind == "binary_expression");
                binary(operator, left.number, right.number, is_c).map(|number| Value {
                    // The register after a CCI register is as wide as that.
                    cci: left.cci.or(right.cci),
                    ..number.into()
                })
            }
            "conditional_expression" => Some(match field("condition")?.number {
                0 => field("alternative")?,
                _ => field("consequence")?,
            }),
            "call_expression" | "call" => {
                let arguments = node.child_by_field_name("arguments").map(children);
                let arguments = arguments.into_iter().flatten().map(|it| self.evaluate(it));
                let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
                call(self.field(node, "function"), &arguments)
            }
            _ => None,
        };
        value.ok_or_else(unknown)
    }
}
