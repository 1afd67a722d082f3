// SPDX-License-Identifier: GPL-2.0

//! Syntax trees within limits.

use std::{
    ops::ControlFlow,
    time::{Duration, Instant},
};

use tree_sitter::{Language, Node, ParseOptions, ParseState, Parser, Tree};

use super::note::Note;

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

/// The text that a tree was parsed from.
pub struct Spelt<'a>(pub &'a str);

impl<'a> Spelt<'a> {
    pub fn text(&self, node: Node) -> &'a str {
        self.0.get(node.byte_range()).unwrap_or_default()
    }

    /// Returns the text of one of a node's fields, or nothing.
    pub fn field(&self, node: Node, name: &str) -> &'a str {
        (node.child_by_field_name(name)).map_or("", |child| self.text(child))
    }
}
