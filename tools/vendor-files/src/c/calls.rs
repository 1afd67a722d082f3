// SPDX-License-Identifier: GPL-2.0

//! Functions that write their registers call by call.

use std::collections::HashSet;

use tree_sitter::Node;

use super::nodes::{add_remarks, declared};
use crate::{
    cells::{Cell, Cells},
    note::quote,
    syntax::{children, descendants, line, Scope},
    table::{seven_bit, Row, Table},
};

/// Returns the microseconds of the unit in which a function waits.
fn unit(function: &str) -> Option<f64> {
    match &*function.to_lowercase() {
        "delay_ms" | "delayms" | "msleep" | "mdelay" | "sleep_ms" | "hal_delay" => Some(1e3),
        "delay_us" | "delayus" | "usleep" | "udelay" | "usleep_range" | "fsleep" => Some(1.0),
        _ => None,
    }
}

fn is_write(function: &str) -> bool {
    let function = function.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| function.contains(word));
    let is_short = function.split('_').any(|word| word == "wr");
    // The C library's own `write` takes a buffer.
    (is_short || has(&["write"]) && function != "write")
        && !has(&["array", "table", "list", "regs", "multi", "gpio", "bits"])
}

fn is_message(function: &str) -> bool {
    let function = function.to_lowercase();
    let words = [
        "dbg", "debug", "trace", "log", "logd", "loge", "logi", "logw", "puts",
    ];
    let levels = ["err", "warn", "info", "notice"];
    match function.split_once('_') {
        Some(("dev" | "pr" | "v4l2", level)) if levels.iter().any(|it| level.starts_with(it)) => {
            true
        }
        _ => function.contains("print") || function.split('_').any(|word| words.contains(&word)),
    }
}

struct Reader<'a> {
    scope: &'a Scope<'a>,
    /// The functions so far that write, and can be read.
    readable: HashSet<&'a str>,
}

impl Reader<'_> {
    fn write(&self, function: &str, arguments: &[Node]) -> Result<Vec<Row>, String> {
        let cell = |node| Cell::new("", self.scope.evaluate(node));
        let (register, value) = match *arguments {
            [register, value] => (register, value),
            [_, register, value, _] if function == "cci_write" => (register, value),
            // A constant here may be a device, with 7 bits or with 8.
            [handle, register, value] if !cell(handle).value.is_ok_and(|it| it.number >= 8) => {
                (register, value)
            }
            _ => return Err(format!("the arguments of {} are unknown", quote(function))),
        };
        let cells = Cells {
            register: Some(cell(register)),
            value: Some(cell(value)),
            ..Cells::default()
        };
        cells.rows()
    }

    fn call(&self, call: Node) -> Result<Vec<Row>, String> {
        let function = self.scope.field(call, "function");
        let arguments = call.child_by_field_name("arguments").map(children);
        let arguments = arguments.unwrap_or_default();
        Ok(match (unit(function), &arguments[..]) {
            (Some(us), &[time, ..]) => {
                vec![Row::wait(self.scope.evaluate(time)?.number as f64 * us)?]
            }
            _ if self.readable.contains(function) => vec![Row::Include(function.into())],
            _ if is_write(function) => self.write(function, &arguments)?,
            _ if is_message(function) || self.scope.evaluate(call).is_ok() => Vec::new(),
            _ => {
                let cause = format!("the call of {} is left out, and may write", quote(function));
                vec![Row::Warn(cause)]
            }
        })
    }

    fn block(&self, block: Node, table: &mut Table) {
        let mut has_returned = false;
        for statement in children(block) {
            if statement.kind() == "compound_statement" && !has_returned {
                self.block(statement, table);
                continue;
            }
            let is_plain = ["expression_statement", "declaration", "return_statement"];
            let is_choice = |node: Node| {
                node.kind() == "conditional_expression" && self.scope.text(node).contains('(')
                    || ["&&", "||"].contains(&node.kind())
            };
            let is_plain = is_plain.contains(&statement.kind())
                && !has_returned
                && !descendants(statement).any(is_choice);

            for call in descendants(statement).filter(|it| it.kind() == "call_expression") {
                for row in self
                    .call(call)
                    .unwrap_or_else(|cause| vec![Row::Refuse(cause)])
                {
                    let row = match row {
                        Row::Warn(_) | Row::Refuse(_) => row,
                        _ if is_plain => row,
                        _ => Row::Refuse("whether this happens depends on the running code".into()),
                    };
                    table.rows.push((line(call), row));
                }
            }
            has_returned |= ["return_statement", "goto_statement"].contains(&statement.kind());
        }
    }
}

/// Returns the 7-bit address in the one variable whose name ends with `_i2c_addr`.
fn device(scope: &Scope, root: Node) -> Option<u8> {
    let variables = children(root).into_iter().flat_map(children);
    let variables = variables.filter(|&it| declared(scope, it).ends_with("_i2c_addr"));
    let values = Vec::from_iter(variables.filter_map(|it| it.child_by_field_name("value")));
    let [value] = values[..] else { return None };
    seven_bit(scope.evaluate(value).ok()?.unsigned().ok()?.value).ok()
}

/// Beside arrays, a function is offered only if it is the larger part of a mode.
pub fn tables(scope: &Scope, root: Node, remarks: &[(u32, Row)], has_arrays: bool) -> Vec<Table> {
    let (mut tables, device) = (Vec::new(), device(scope, root));
    let mut reader = Reader {
        scope,
        readable: HashSet::new(),
    };
    for function in descendants(root).filter(|it| it.kind() == "function_definition") {
        let (name, Some(body)) = (
            declared(scope, function),
            function.child_by_field_name("body"),
        ) else {
            continue;
        };
        let mut table = Table::new(name);
        reader.block(body, &mut table);
        add_remarks(&mut table, scope.text, body, remarks);

        let count = |test: fn(&Row) -> bool| table.rows.iter().filter(|(_, row)| test(row)).count();
        let writes = count(|row| matches!(row, Row::Loose(_) | Row::Include(_)));
        if writes > 0 && count(|row| matches!(row, Row::Refuse(_))) == 0 {
            reader.readable.insert(name);
        }
        let calls_write = |it: Node| is_write(scope.field(it, "function"));
        table.hidden = if has_arrays {
            writes < 16
        } else {
            writes == 0 && (is_write(name) || !descendants(body).any(calls_write))
        };
        table.device = device;
        tables.push(table);
    }
    tables
}
