// SPDX-License-Identifier: GPL-2.0

//! What the readers of arrays, calls and modes all ask of a node.

use tree_sitter::Node;

use crate::{
    syntax::{self, line, Scope},
    table::{Row, Table},
};

/// Returns the name in a declarator.
pub fn declared<'a>(scope: &Scope<'a>, node: Node) -> &'a str {
    match node.child_by_field_name("declarator") {
        Some(inner) => declared(scope, inner),
        None => scope.text(node),
    }
}

/// Adds to `table` what the preprocessor and the parser had to say about `node`.
pub fn add_remarks(table: &mut Table, text: &str, node: Node, remarks: &[(u32, Row)]) {
    let last = node.end_position().row as u32 + 1;
    let [from, to] =
        [line(node), last + 1].map(|bound| remarks.partition_point(|(line, _)| *line < bound));
    table.rows.extend_from_slice(&remarks[from..to]);
    // A brace too many ends an array early, and leaves the rest of its rows behind it.
    let is_cut = node.kind() == "initializer_list" && {
        let rest = text.get(node.end_byte()..).unwrap_or_default();
        let rest = rest.trim_start_matches([',', ' ', '\n']);
        rest.starts_with(['{', '}']) || rest.starts_with(char::is_numeric)
    };
    if let Some(line) = syntax::error_line(node).or(is_cut.then_some(last)) {
        let refusal = Row::Refuse("this line, or one beside it, is not valid C".into());
        table.rows.insert(0, (line, refusal));
    }
}
