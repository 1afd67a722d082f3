// SPDX-License-Identifier: GPL-2.0

//! Tables and calls in C, from a driver or from a piece of one.

mod arrays;
mod calls;
mod macros;
mod novatek;
mod novatek_modes;
mod preprocess;

use tree_sitter::Node;

use super::{
    syntax::{self, children, descendants, line, Scope, Value},
    table::{ByteOrder, Contents, Row, Table},
    Note,
};
pub use preprocess::without_comments;

pub fn recognises(text: &str) -> bool {
    let text = without_comments(text);
    text.contains('{') && text.contains('}') || text.contains(");")
}

/// Returns the name in a declarator.
fn declared<'a>(scope: &Scope<'a>, node: Node) -> &'a str {
    match node.child_by_field_name("declarator") {
        Some(inner) => declared(scope, inner),
        None => scope.text(node),
    }
}

/// Learns the values of enumerators, and of the file's `const` variables.
fn learn_constants(scope: &mut Scope, root: Node) {
    for node in children(root)
        .into_iter()
        .filter(|it| it.kind() != "function_definition")
    {
        for list in descendants(node).filter(|it| it.kind() == "enumerator_list") {
            let mut next = Some(Value::from(0));
            for item in children(list) {
                let given = item.child_by_field_name("value");
                let value = given.map_or(next, |given| scope.evaluate(given).ok());
                let name = scope.field(item, "name");
                scope
                    .constants
                    .extend(value.map(|value| (name.into(), value)));
                next = value
                    .and_then(|it| it.number.checked_add(1))
                    .map(Value::from);
            }
        }
        let parts = children(node);
        if parts.iter().any(|&it| scope.text(it) == "const") {
            for part in parts {
                if let Some(Ok(value)) = part
                    .child_by_field_name("value")
                    .map(|it| scope.evaluate(it))
                {
                    scope.constants.insert(declared(scope, part).into(), value);
                }
            }
        }
    }
}

/// Adds to `table` what the preprocessor and the parser had to say about `node`.
fn add_remarks(table: &mut Table, text: &str, node: Node, remarks: &[(u32, Row)]) {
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

pub fn read(text: &str, order: Option<ByteOrder>) -> Result<Contents, Note> {
    let mut unit = preprocess::run(text)?;
    // A piece of a driver gets what stood around it, on its own lines.
    if unit.text.trim_start().starts_with('{') {
        unit.text = format!("int regs[] = {{{}}};", unit.text);
    } else if !unit.text.contains('{') {
        unit.text = format!("void calls() {{{}}}", unit.text);
    }
    let tree = syntax::parse(&unit.text, tree_sitter_c::LANGUAGE)?;
    let (root, remarks) = (tree.root_node(), &unit.remarks);
    let mut scope = Scope {
        text: &unit.text,
        constants: unit.constants,
    };
    learn_constants(&mut scope, root);

    let arrays = arrays::find(&scope, root);
    let mut tables = novatek::tables(&scope, root, &arrays, remarks, order);
    let modes = novatek_modes::read(&scope, root, &arrays, &mut tables);
    if tables.is_empty() {
        tables = arrays::tables(&scope, root, &arrays, remarks);
        let has_arrays = tables.iter().any(|table| !table.hidden);
        tables.extend(calls::tables(&scope, root, remarks, has_arrays));
    }
    Ok(Contents { tables, modes })
}
