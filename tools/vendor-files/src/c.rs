// SPDX-License-Identifier: GPL-2.0

//! Tables and calls in C, from a driver or from a piece of one.

mod arrays;
mod calls;
mod macros;
mod nodes;
mod novatek;
mod novatek_modes;
mod preprocess;

use tree_sitter::Node;

use super::{
    note::Note,
    syntax::{self, children, descendants, Scope, Value},
    table::{ByteOrder, Contents},
};
use nodes::declared;
pub use preprocess::without_comments;

pub fn recognises(text: &str) -> bool {
    let text = without_comments(text);
    text.contains('{') && text.contains('}') || text.contains(");")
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
