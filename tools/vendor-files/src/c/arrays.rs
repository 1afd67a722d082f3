// SPDX-License-Identifier: GPL-2.0

//! Arrays whose rows are a register and a value, and perhaps a width, a mask or a wait.

use std::collections::HashMap;

use tree_sitter::Node;

use super::nodes::{add_remarks, declared};
use crate::{
    cells::{self, Cell, Cells},
    note::quote,
    syntax::{children, descendants, line, narrow_type, Scope},
    table::{Row, Table},
};

pub struct Array<'a> {
    pub name: &'a str,
    /// The last word of its elements' type.
    pub kind: &'a str,
    pub list: Node<'a>,
}

fn last_word(text: &str) -> &str {
    text.rsplit([' ', '\n']).next().unwrap_or_default()
}

pub fn find<'a>(scope: &Scope<'a>, root: Node<'a>) -> Vec<Array<'a>> {
    let mut arrays = Vec::new();
    for declaration in descendants(root).filter(|it| matches!(it.kind(), "declaration" | "ERROR")) {
        for node in children(declaration) {
            let list = node.child_by_field_name("value");
            let list = list.filter(|list| list.kind() == "initializer_list");
            if let Some(list) = list.filter(|_| scope.field(node, "declarator").contains('[')) {
                arrays.push(Array {
                    name: declared(scope, node),
                    kind: last_word(scope.field(declaration, "type")),
                    list,
                });
            }
        }
    }
    arrays
}

/// The type and the name of each field of a structure.
type Fields<'a> = Vec<(&'a str, &'a str)>;

fn structures<'a>(scope: &Scope<'a>, root: Node) -> HashMap<&'a str, Fields<'a>> {
    let mut all = HashMap::new();
    for node in descendants(root) {
        let (name, structure) = match node.kind() {
            "struct_specifier" => (scope.field(node, "name"), Some(node)),
            "type_definition" => (declared(scope, node), node.child_by_field_name("type")),
            _ => continue,
        };
        if let Some(body) = structure.and_then(|it| it.child_by_field_name("body")) {
            let mut fields = Vec::new();
            for field in children(body) {
                let (kind, mut cursor) = (scope.field(field, "type"), field.walk());
                let names = field.children_by_field_name("declarator", &mut cursor);
                fields.extend(names.map(|name| (kind, scope.text(name))));
            }
            all.insert(name, fields);
        }
    }
    all
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Register,
    Value,
    Mask,
    Wait,
    Other,
}

fn role(field: &str) -> Role {
    let field = field.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| field.contains(word));
    match () {
        _ if has(&[
            "len", "size", "width", "type", "slave", "dev", "i2c", "page", "*",
        ]) =>
        {
            Role::Other
        }
        _ if has(&["mask"]) => Role::Mask,
        _ if has(&["delay", "wait"]) && field.ends_with("ms") => Role::Wait,
        _ if has(&["val", "dat", "def"]) => Role::Value,
        _ if has(&["reg", "addr"]) => Role::Register,
        _ => Role::Other,
    }
}

/// Returns the bytes that a name such as `OV_16BIT` stands for.
fn width(name: &str) -> Option<usize> {
    let bits = name.strip_suffix("BIT")?.rsplit('_').next()?.parse().ok();
    bits.filter(|it| [8, 16, 32].contains(it))
        .map(|bits: usize| bits / 8)
}

fn row(scope: &Scope, node: Node, fields: Option<&Fields>) -> Cells {
    let mut cells = Cells {
        line: line(node),
        ..Cells::default()
    };
    if node.kind() != "initializer_list" {
        let text = scope.text(node);
        cells.marker = cells::marker(text, None);
        cells.fault = Some(format!("\"{}\" is no row that can be read", quote(text)));
        return cells;
    }

    let items = children(node);
    let has_width = items.len() == 3 && {
        let first = scope.text(items[0]);
        width(first).is_some() || first.contains("_TOK_")
    };
    let usual: &[Role] = if has_width {
        &[Role::Other, Role::Register, Role::Value]
    } else {
        &[Role::Register, Role::Value]
    };
    let named = fields.map(|fields| Vec::from_iter(fields.iter().take(16).map(|(_, it)| role(it))));
    let is_whole = |roles: &Vec<Role>| {
        let count = |wanted| roles.iter().filter(|&&it| it == wanted).count();
        (count(Role::Register), count(Role::Value)) == (1, 1)
    };
    let roles = named.filter(is_whole).unwrap_or(usual.into());

    for (index, item) in items.into_iter().enumerate() {
        let (role, item) = match item.child_by_field_name("value") {
            Some(value) if item.kind() == "initializer_pair" => {
                (role(scope.field(item, "designator")), value)
            }
            _ => (roles.get(index).copied().unwrap_or(Role::Other), item),
        };
        let text = scope.text(item);
        let cell = Cell::new(text, scope.evaluate(item));
        match role {
            Role::Register => cells.register = Some(cell),
            Role::Value => cells.value = Some(cell),
            Role::Mask => cells.mask = Some(cell),
            Role::Wait => cells.wait = Some(cell),
            _ if cell.marker.is_some() => cells.marker = cell.marker,
            _ if width(text).is_some() => cells.width = width(text),
            // After the two, a field of zero is what C gives one that is left out.
            _ if index > 1 && cell.value.is_ok_and(|it| it.number == 0) => (),
            _ => {
                cells.fault = Some(format!(
                    "the meaning of \"{}\" here is unknown",
                    quote(text)
                ))
            }
        }
    }
    cells
}

/// Tells an array of registers from those of gains, formats and sizes.
fn is_registers(array: &Array, rows: &[Cells]) -> bool {
    let has = |text: &str, words: &[&str]| words.iter().any(|it| text.to_lowercase().contains(it));
    let has_hex = |row: &Cells| {
        let register = row.register.as_ref().and_then(|it| it.value.as_ref().ok());
        row.fault.is_none() && register.is_some_and(|it| it.digits > 0)
    };
    let others = [
        "gain", "lut", "fmt", "format", "size", "rate", "gamma", "_id",
    ];
    let is_named_so =
        has(array.kind, &["reg"]) && !has(array.kind, &["regul", "region", "regmap", "range"]);
    is_named_so || rows.iter().any(has_hex) && !has(&[array.kind, array.name].concat(), &others)
}

pub fn tables(scope: &Scope, root: Node, arrays: &[Array], remarks: &[(u32, Row)]) -> Vec<Table> {
    let structures = structures(scope, root);
    let table = |array: &Array| {
        let (items, fields) = (children(array.list), structures.get(array.kind));
        let is_flat = items.iter().all(|item| item.kind() != "initializer_list");
        let cell = |&it: &Node| (line(it), Cell::new(scope.text(it), scope.evaluate(it)));
        let rows = if is_flat {
            cells::pairs(&Vec::from_iter(items.iter().map(cell)))
        } else {
            items.iter().map(|&it| row(scope, it, fields)).collect()
        };

        let mut table = Table::new(array.name);
        table.hidden = is_flat || !is_registers(array, &rows);
        // A wider type proves nothing, as drivers share one structure among their chips.
        let is_byte = |wanted| {
            let field = fields.and_then(|it| it.iter().take(16).find(|(_, it)| role(it) == wanted));
            narrow_type(field.map_or(array.kind, |(kind, _)| kind)).filter(|&bytes| bytes == 1)
        };
        table.widths.register = is_byte(Role::Register);
        table.widths.value = is_byte(Role::Value);
        cells::add(&mut table, &rows);
        add_remarks(&mut table, scope.text, array.list, remarks);
        table
    };
    arrays.iter().map(table).collect()
}
