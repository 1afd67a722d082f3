// SPDX-License-Identifier: GPL-2.0

//! Lists of registers in Python.

mod constants;

use std::collections::HashMap;

use tree_sitter::Node;

use super::{
    cells::{self, Cell, Cells},
    note::{quote, Note},
    syntax::{self, children, descendants, line},
    table::{Row, Table},
};
use constants::Scope;

pub fn recognises(text: &str) -> bool {
    let starts_list = |line: &str| {
        let (name, value) = line.split_once('=').unwrap_or_default();
        let name = name.split(':').next().unwrap_or_default().trim();
        let is_name = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let value = value.split('#').next().unwrap_or_default().trim();
        // In C, an assignment in brackets ends with a semicolon, if not on this line.
        is_name && (value.starts_with('[') || value.starts_with('(') && !text.contains(";\n"))
    };
    text.lines().any(starts_list)
}

fn is_list(node: Node) -> bool {
    matches!(node.kind(), "list" | "tuple")
}

struct PythonReader<'a> {
    scope: Scope<'a>,
    tables: Vec<Table>,
    /// The place in `tables` of the list that each name stands for.
    lists: HashMap<&'a str, usize>,
}

impl PythonReader<'_> {
    fn cell(&self, node: Node) -> Cell {
        Cell::new(self.scope.text(node), self.scope.evaluate(node))
    }

    fn pair(&self, node: Node) -> Cells {
        let cells = children(node);
        let is_pair = is_list(node) && cells.len() == 2;
        let cell = |index| cells.get(index).map(|&node| self.cell(node));
        Cells {
            line: line(node),
            register: cell(0),
            value: cell(1),
            fault: (!is_pair).then(|| "a row has a register and a value".into()),
            ..Cells::default()
        }
    }

    /// Adds the rows of an expression to `table`. Returns false if it is no list.
    fn list(&self, node: Node, table: &mut Table) -> bool {
        let (items, text) = (children(node), self.scope.text(node));
        match node.kind() {
            "identifier" if self.lists.contains_key(text) => {
                table.push(line(node), Ok(Row::Include(text.into())));
            }
            "binary_operator" if self.scope.field(node, "operator") == "+" => {
                let known = Vec::from_iter(items.iter().map(|&item| self.list(item, table)));
                if known.contains(&false) {
                    table.push(line(node), Err("a part of this list is computed".into()));
                }
                return known.contains(&true);
            }
            "list_comprehension" => table.push(line(node), Err("this list is computed".into())),
            "list" | "tuple" if items.iter().any(|&item| is_list(item)) => {
                let rows = Vec::from_iter(items.iter().map(|&item| self.pair(item)));
                table.hidden |= rows.iter().all(|row| row.rows().is_err());
                cells::add(table, &rows);
            }
            "list" | "tuple" => {
                let flat = Vec::from_iter(items.iter().map(|&it| (line(it), self.cell(it))));
                // A size or a range is no table, and nor is a list of names.
                let has_hex =
                    |(_, cell): &(_, Cell)| cell.value.as_ref().is_ok_and(|it| it.digits > 0);
                table.hidden |= flat.len() < 4 || !flat.iter().any(has_hex);
                cells::add(table, &cells::pairs(&flat));
            }
            _ => return false,
        }
        true
    }

    /// Forgets each name that `statement` may change, as nothing here runs it.
    fn forget(&mut self, statement: Node) {
        const CHANGES: [&str; 8] = [
            "append", "extend", "insert", "remove", "pop", "clear", "sort", "reverse",
        ];
        let has_own_names = statement.kind().ends_with("_definition")
            && descendants(statement).all(|it| it.kind() != "global_statement");
        for node in descendants(statement) {
            let left = self.scope.field(node, "left");
            let target = match node.kind() {
                "assignment" | "augmented_assignment" if !has_own_names || left.contains('[') => {
                    left
                }
                "attribute" if CHANGES.contains(&self.scope.field(node, "attribute")) => {
                    self.scope.field(node, "object")
                }
                "delete_statement" => self.scope.text(node)["del".len()..].trim_start(),
                _ => continue,
            };
            let name = target.split('[').next().unwrap_or_default();
            self.scope.constants.remove(name);
            if let Some(&index) = self.lists.get(name) {
                let cause = format!("\"{}\" is changed here, by code", quote(name));
                self.tables[index].push(line(node), Err(cause));
            }
        }
    }

    fn assign(&mut self, statement: Node) -> Option<()> {
        let assignment = statement
            .named_child(0)
            .filter(|it| it.kind() == "assignment")?;
        let name = assignment.child_by_field_name("left")?;
        let name = Some(self.scope.text(name)).filter(|_| name.kind() == "identifier")?;
        let value = assignment.child_by_field_name("right")?;

        let (mut table, constant) = (Table::new(name), self.scope.evaluate(value));
        let is_list = self.list(value, &mut table);
        self.forget(statement);
        if is_list {
            self.lists.insert(name, self.tables.len());
            self.tables.push(table);
        } else if let Ok(constant) = constant {
            self.scope.constants.insert(name.into(), constant);
        }
        Some(())
    }

    fn block(&mut self, block: Node) {
        for statement in children(block) {
            match (statement.kind(), statement.child_by_field_name("body")) {
                ("class_definition", Some(body)) => self.block(body),
                ("expression_statement", _) if self.assign(statement).is_some() => (),
                _ => self.forget(statement),
            }
        }
    }
}

pub fn read(text: &str) -> Result<Vec<Table>, Note> {
    let tree = syntax::parse(text, tree_sitter_python::LANGUAGE)?;
    if let Some(line) = syntax::error_line(tree.root_node()) {
        return Err(Note::new(line, "this is not valid Python"));
    }
    let mut reader = PythonReader {
        scope: Scope::new(text),
        tables: Vec::new(),
        lists: HashMap::new(),
    };
    reader.block(tree.root_node());
    let scope = &reader.scope;
    let writes = descendants(tree.root_node()).filter(|&it| {
        let first = it
            .child_by_field_name("arguments")
            .and_then(|it| it.named_child(0));
        scope.field(it, "function").to_lowercase().contains("write")
            && first.is_some_and(|it| scope.evaluate(it).is_ok())
    });
    if let Some(line) = writes.map(line).next() {
        let cause = "this call, and any like it, writes beside the lists and is left out";
        (reader.tables.iter_mut()).for_each(|table| table.push(line, Ok(Row::Warn(cause.into()))));
    }
    Ok(reader.tables)
}
