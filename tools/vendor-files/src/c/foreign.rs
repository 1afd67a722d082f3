// SPDX-License-Identifier: GPL-2.0

//! Calls of functions that neither the source nor a family's file defines.

use super::{
    ast::Type,
    bus::Happening,
    integer::{Gap, Int, Origin, Sym},
    machine::Machine,
    memory::{Halting, Stride, Value},
    objects::Place,
};
use crate::note::quote;

fn words(function: &str) -> impl Iterator<Item = &str> {
    function.split('_')
}

/// Tells by its name whether a function writes registers.
pub fn is_write(function: &str) -> bool {
    let function = function.to_lowercase();
    let is_short = words(&function).any(|word| word == "wr")
        || function.ends_with("_put") && words(&function).count() == 2;
    (is_short || function.contains("write"))
        && !["gpio", "file", "seq", "lock", "once"]
            .iter()
            .any(|it| function.contains(it))
}

/// Tells by its name whether a function only prints.
fn is_message(function: &str) -> bool {
    let function = function.to_lowercase();
    let known = [
        "dbg", "debug", "trace", "log", "logd", "loge", "logi", "logw", "puts", "syslog", "err",
        "warn", "warning", "info", "notice", "error", "dmsg", "emsg",
    ];
    function.contains("print") || words(&function).any(|word| known.contains(&word))
}

/// Returns the bytes of the value that a name such as `write_reg16` or `write_sensor_8` states.
fn stated_bytes(function: &str) -> Option<usize> {
    let function = function.to_lowercase();
    let stem = function.trim_end_matches("bit").trim_end_matches('b');
    let sizes = [
        ("8", 1),
        ("byte", 1),
        ("16", 2),
        ("word", 2),
        ("24", 3),
        ("32", 4),
    ];
    sizes.into_iter().find_map(|(end, bytes)| {
        let rest = stem.strip_suffix(end)?;
        (!rest.ends_with(|c: char| c.is_ascii_digit())).then_some(bytes)
    })
}

impl Machine<'_> {
    /// Returns the global array that `value` points into.
    fn table_of(&self, value: Value) -> Option<usize> {
        match value {
            Value::Pointer(it) if it.stride == Stride::Elements && it.at == 0 => {
                self.globals.iter().position(|&cell| cell == Some(it.cell))
            }
            _ => None,
        }
    }

    /// Returns what a function that writes does with `arguments`.
    fn foreign_write(&mut self, function: &str, arguments: &[Value]) -> Happening {
        self.memory.work += self.globals.len() / 16;
        if let Some(table) = arguments.iter().find_map(|&it| self.table_of(it)) {
            return Happening::Table(table);
        }
        let takes_one = !["array", "table", "list", "regs", "multi", "bits"]
            .iter()
            .any(|it| function.to_lowercase().contains(it));
        let (handle, register, value) = match *arguments {
            [Value::Int(register), Value::Int(value)] if takes_one => (None, register, value),
            [handle, Value::Int(register), Value::Int(value)] if takes_one => {
                (handle.int().known(), register, value)
            }
            _ => {
                return Happening::Doubt(format!(
                    "the call of {} is left out, and may write",
                    quote(function)
                ))
            }
        };
        match (handle, self.number(register).and(self.number(value))) {
            (Some(1..), _) => Happening::Unknown(format!(
                "the arguments of {} are unknown: the first may be a device or a page",
                quote(function)
            )),
            (_, Err(why)) => Happening::Unknown(format!("this {why}")),
            _ => Happening::Loose {
                register,
                value,
                value_bytes: stated_bytes(function),
                is_low_first: false,
            },
        }
    }

    /// Takes a call to succeed, and to leave unknown each number that it has a pointer to.
    pub fn foreign(&mut self, name: Sym, arguments: &[Value]) -> Halting<Value> {
        let function = self.program.name(name);
        if is_write(function) {
            let action = self.foreign_write(function, arguments);
            let row = if let Happening::Loose { register, .. } = action {
                register.row
            } else {
                0
            };
            self.flush()?;
            self.record(row, action);
        } else if !is_message(function) {
            self.flush()?;
            self.record(0, Happening::Call(name));
            for argument in arguments {
                match *argument {
                    Value::Pointer(it)
                        if it.stride == Stride::Whole
                            && matches!(self.memory.pointee(it), Type::Int(_)) =>
                    {
                        self.store(Place::Cell(it.cell), Value::unknown(Gap::Name(name)))?;
                    }
                    _ => (),
                }
            }
        }
        Ok(Value::Int(Int::from_origin(Origin::Status(name))))
    }
}
