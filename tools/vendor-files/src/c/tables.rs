// SPDX-License-Identifier: GPL-2.0

//! The tables of a source: its arrays of registers, and its functions that write some.
//!
//! An array is read by running the source's own function that writes it. Without one, the names of
//! its members and markers say what its rows mean.

use std::{collections::HashSet, ops::RangeInclusive};

use super::{
    arrays,
    ast::{Expr, Function, Part, Type},
    bus::{Event, Happening, Written},
    integer::{Gap, Int},
    machine::Machine,
    memory::{Halting, Pointer, Stride, Value},
    preprocess::Doubt,
};
use crate::{
    note::quote,
    table::{self, ByteOrder, Facts, Loose, Number, Row, Table, Widths},
};

/// How many functions are tried as the writer of one array.
const MAX_WRITERS: usize = 8;

/// Beside arrays, a function with fewer writes is named in a warning instead of being offered.
const FEW_WRITES: usize = 16;

fn number(int: Int) -> Result<Number, String> {
    let value =
        u32::try_from(int.number()).map_err(|_| format!("{} is out of range", int.number()))?;
    Ok(Number {
        value,
        digits: int.digits.into(),
    })
}

/// Returns the rows of a message, with one for each byte if any keeps bits of the chip.
fn message(written: &Written, poll_ms: Option<u32>) -> Vec<Row> {
    let loose = |at: usize, data: &[_], action| {
        let values = data
            .iter()
            .map(|it: &crate::Byte| Number::computed(it.value.into()))
            .collect();
        let register = Number::computed(written.first.plus(at).address.into());
        let widths = Widths::new(written.address_bytes, 1);
        Row::Loose(Loose {
            device: written.device,
            register,
            values,
            action,
            widths,
            order: ByteOrder::HighFirst,
        })
    };
    if poll_ms.is_none() && written.data.iter().all(|it| it.is_whole()) {
        return vec![loose(0, &written.data, table::Action::Set)];
    }
    let bytes = written
        .data
        .iter()
        .enumerate()
        .filter(|(_, it)| it.known != 0);
    Vec::from_iter(bytes.map(|(at, byte)| {
        let mask = byte.known.into();
        loose(
            at,
            &[*byte],
            poll_ms.map_or(table::Action::Update { mask }, |ms| table::Action::Poll {
                mask,
                ms,
            }),
        )
    }))
}

pub struct TableReader<'a, 'p> {
    /// After its family has prepared it, so that the source's helpers work.
    pub machine: Machine<'p>,
    pub doubts: &'a [(u32, Doubt)],
}

impl<'p> TableReader<'_, 'p> {
    fn rows(&self, action: Happening) -> Result<Vec<Row>, String> {
        let program = self.machine.program;
        Ok(match action {
            Happening::Write(written) => message(&written, None),
            Happening::Poll(written, ms) => message(&written, Some(ms)),
            Happening::Loose {
                register,
                value,
                value_bytes,
                is_low_first,
            } => {
                let mut loose = Loose::new(number(register)?, number(value)?);
                loose.widths.value = value_bytes;
                loose.order = if is_low_first {
                    ByteOrder::LowFirst
                } else {
                    ByteOrder::HighFirst
                };
                vec![Row::Loose(loose)]
            }
            Happening::Table(place) => vec![Row::Include(
                program.name(program.globals[place].name).into(),
            )],
            Happening::Call(name) => vec![Row::Warn(format!(
                "the call of {} is left out, and may write",
                quote(program.name(name))
            ))],
            Happening::Wait(us) => vec![Row::wait(us.into())?],
            Happening::Doubt(cause) => vec![Row::Warn(cause)],
            Happening::Unknown(cause) => return Err(cause),
            Happening::Mark => Vec::new(),
        })
    }

    /// Makes a table of `events`, with what the preprocessor had to say about its `rows`.
    fn table(&self, name: &str, events: Vec<Event>, rows: &RangeInclusive<u32>) -> Table {
        let mut table = Table {
            device: self.machine.bus.device,
            ..Table::new(name)
        };
        for (row, action) in events {
            match self.rows(action) {
                Ok(all) => table.rows.extend(all.into_iter().map(|it| (row, it))),
                Err(cause) => table.push(row, Err(cause)),
            }
        }
        let doubts = &self.doubts[self.doubts.partition_point(|it| it.0 < *rows.start())..];
        table
            .rows
            .extend(
                doubts.iter().take_while(|it| rows.contains(&it.0)).map(
                    |(row, doubt)| match doubt {
                        Doubt::Undefined(cause) => (*row, Row::Warn(cause.clone())),
                        Doubt::Missing(cause) => (*row, Row::Refuse(cause.clone())),
                    },
                ),
            );
        table
    }

    /// Calls `function` without knowing its arguments, but for an `array` with its length.
    fn run(&mut self, function: &'p Function, array: Option<(Value, usize)>) -> Vec<Event> {
        let machine = &mut self.machine;
        let (program, registers) = (machine.program, machine.bus.registers.clone());
        let result: Halting<_> = machine.enter(|machine| {
            let mut arguments = Vec::new();
            for (name, kind) in &function.parameters {
                let word = program.name(*name).to_lowercase();
                let is_count = ["len", "size", "count", "num", "cnt"]
                    .iter()
                    .any(|it| word.contains(it))
                    || word == "n";
                arguments.push(match (program.resolve(kind), array) {
                    (Type::Pointer(_), Some((array, _))) if takes(machine, kind, array) => array,
                    (Type::Pointer(_), _) => machine.allocate()?,
                    (_, Some((_, length))) if is_count => Value::of(length as i64),
                    // The first pipe or channel stands for any.
                    _ if ["pipe", "id", "vipipe", "dev", "bus"].contains(&&*word) => Value::of(0),
                    _ => Value::unknown(Gap::Name(*name)),
                });
            }
            machine.call(function, &arguments)
        });
        let mut events = machine.take_events();
        events.extend(
            result
                .err()
                .map(|cause| (machine.row, Happening::Unknown(cause))),
        );
        machine.bus.registers = registers;
        events
    }

    /// Returns what the source's own writer makes of the global array at `place`, if it has one.
    fn written(&mut self, place: usize, users: &[&'p Function]) -> Option<Vec<Event>> {
        let program = self.machine.program;
        let variable = &program.globals[place];
        let cell = self.machine.enter(|it| it.global(place)).ok()?;
        let array = Value::Pointer(Pointer {
            cell,
            at: 0,
            stride: Stride::Elements,
        });
        let length = self.machine.memory.extent(cell)?.0;
        self.machine.memory.work += program.functions.len();
        let takers = program.functions.iter().filter(|it| {
            it.parameters
                .iter()
                .any(|it| takes(&self.machine, &it.1, array))
        });
        // A family's own writer of tables comes first, and then the source's, from the last one up.
        let mut candidates = Vec::from_iter(takers.rev().chain(users.iter().copied()));
        candidates.sort_by_key(|it| program.name(it.name) != "__write_table");
        let candidates = Vec::from_iter(
            candidates
                .into_iter()
                .filter(|it| self.machine.function_may_write(it.name)),
        );
        let is_write =
            |action: &Happening| matches!(action, Happening::Write(_) | Happening::Loose { .. });
        candidates
            .into_iter()
            .take(MAX_WRITERS)
            .find_map(|function| {
                let mut events = self.run(function, Some((array, length)));
                events.retain(|it| !matches!(it.1, Happening::Call(_)));
                let mut writes = events.iter().filter(|it| is_write(&it.1));
                let is_refused = events.iter().any(|it| {
                    matches!(it.1, Happening::Unknown(_)) && variable.rows.contains(&it.0)
                });
                let has_rows = events.len() > 1 || length <= 2;
                let is_whole = has_rows
                    && !events
                        .iter()
                        .any(|it| matches!(it.1, Happening::Unknown(_) | Happening::Table(_)));
                (is_refused
                    || is_whole
                        && writes.clone().next().is_some()
                        && writes.all(|it| variable.rows.contains(&it.0)))
                .then_some(events)
            })
    }

    fn array(&mut self, place: usize, users: &[&'p Function]) -> Table {
        let variable = &self.machine.program.globals[place];
        let listed = arrays::table(&mut self.machine, place);
        self.machine.facts.clear();
        let events = self.written(place, users);
        let is_written = events.is_some();
        let mut table = self.table(&listed.name, events.unwrap_or_default(), &variable.rows);
        table.widths = listed.widths;
        if !is_written {
            table.hidden = listed.hidden;
            table.rows.splice(..0, listed.rows);
        }
        let fact = |name| self.machine.facts.get(name).and_then(|it| it.int().known());
        let fps = self.machine.facts.get("fps").and_then(|it| {
            if let Value::Float(fps) = it {
                Some(*fps)
            } else {
                None
            }
        });
        table.facts = Facts {
            size: fact("width")
                .zip(fact("height"))
                .and_then(|(a, b)| Some([a.try_into().ok()?, b.try_into().ok()?])),
            fps,
            lanes: fact("lanes").and_then(|it| it.try_into().ok()),
        };
        table
    }

    pub fn read(mut self) -> Vec<Table> {
        let program = self.machine.program;
        let functions = Vec::from_iter(
            program
                .functions
                .iter()
                .filter(|it| !program.is_prelude(*it.rows.start())),
        );
        let (mut users, mut selects) = (std::collections::HashMap::<_, Vec<_>>::new(), Vec::new());
        for &function in &functions {
            let mut names = HashSet::new();
            function.body.visit(&mut |part| {
                names.extend(if let Part::Expr(Expr::Name(name)) = part {
                    Some(*name)
                } else {
                    None
                })
            });
            selects.extend(
                names
                    .iter()
                    .any(|&it| program.name(it) == "ioctl")
                    .then_some(function),
            );
            names
                .into_iter()
                .for_each(|name| users.entry(name).or_default().push(function));
        }
        // These give the chip's address to i2c-dev.
        selects
            .into_iter()
            .for_each(|function| drop(self.run(function, None)));

        let arrays = program.globals.iter().enumerate();
        let arrays = arrays.filter(|(_, it)| {
            matches!(it.kind, Type::Array(..))
                && it.init.is_some()
                && !program.is_prelude(*it.rows.start())
        });
        let mut tables = Vec::from_iter(
            arrays.map(|(place, it)| self.array(place, users.get(&it.name).map_or(&[], |it| it))),
        );
        let (arrays, has_arrays) = (tables.len(), tables.iter().any(|it| !it.hidden));
        let kinds = program.globals.iter().filter(|it| {
            matches!(it.kind, Type::Array(..)) && !program.is_prelude(*it.rows.start())
        });
        let offered = HashSet::<_>::from_iter(
            tables
                .iter()
                .filter(|it| !it.hidden)
                .map(|it| it.name.clone()),
        );
        let kinds = kinds
            .filter(|it| offered.contains(program.name(it.name)))
            .map(|it| program.type_name(&it.kind));
        let rows = HashSet::<_>::from_iter(kinds.filter(|it| !it.is_empty()));
        let mut beside = Vec::new();
        for function in functions {
            // A function that is given rows to write has none of its own.
            let is_writer = function.parameters.iter().any(|it| matches!(program.resolve(&it.1), Type::Pointer(row) if rows.contains(program.type_name(row))));
            let events = if !is_writer && self.machine.function_may_write(function.name) {
                self.run(function, None)
            } else {
                Vec::new()
            };
            let mut table = self.table(program.name(function.name), events, &function.rows);
            let is_own = |row: &u32| {
                !program
                    .globals
                    .iter()
                    .any(|it| matches!(it.kind, Type::Array(..)) && it.rows.contains(row))
            };
            let own = table
                .rows
                .iter()
                .filter(|(row, it)| matches!(it, Row::Loose(_)) && is_own(row));
            self.machine.memory.work += table.rows.len() * program.globals.len() / 16;
            let (first, writes) = (own.clone().next().map(|it| it.0), own.count());
            let is_refused = table.rows.iter().any(|it| matches!(it.1, Row::Refuse(_)));
            table.hidden = if has_arrays {
                writes < FEW_WRITES
            } else {
                writes == 0 && (!is_refused || super::foreign::is_write(&table.name))
            };
            let cause = format!(
                "{} writes too, which is left out: --table can name it",
                quote(&table.name)
            );
            beside.extend(
                first
                    .filter(|_| table.hidden)
                    .map(|row| (row, Row::Warn(cause))),
            );
            tables.push(table);
        }
        // With several arrays, the user chooses anyway.
        if let [only] = &mut Vec::from_iter(tables[..arrays].iter_mut().filter(|it| !it.hidden))[..]
        {
            only.rows.extend(beside);
        }
        tables
    }
}

/// Tells whether a parameter of type `kind` is a pointer to the elements of `array`.
fn takes(machine: &Machine, kind: &Type, array: Value) -> bool {
    let (program, Value::Pointer(array)) = (machine.program, array) else {
        return false;
    };
    let Type::Pointer(target) = program.resolve(kind) else {
        return false;
    };
    let [own, wanted] =
        [machine.memory.pointee(array), program.resolve(target)].map(|it| program.type_name(it));
    !own.is_empty() && own == wanted
}
