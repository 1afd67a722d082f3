// SPDX-License-Identifier: GPL-2.0

//! The functions that C cannot express, on which the families' files are built.

use super::{
    ast::{Definition, Type},
    bus::Happening,
    integer::{Gap, Int, Origin, Sym},
    machine::Machine,
    memory::{Data, Halting, Pointer, Stride, Value, ANY},
    objects::Place,
    transfers::device,
};

/// Returns the result of a function of C's library for real numbers.
fn real(function: &str, x: f64, y: f64) -> Option<f64> {
    Some(match function.strip_suffix('f').unwrap_or(function) {
        "log" => x.ln(),
        "log2" => x.log2(),
        "log10" => x.log10(),
        "exp" => x.exp(),
        "pow" => x.powf(y),
        "sqrt" => x.sqrt(),
        "fabs" => x.abs(),
        "floor" => x.floor(),
        "ceil" => x.ceil(),
        "round" => x.round(),
        _ => return None,
    })
}

impl<'p> Machine<'p> {
    /// Returns a pointer to a new object, which takes the type of the first pointer that holds it.
    pub fn allocate(&mut self) -> Halting<Value> {
        let cell = self.memory.add(ANY, None)?;
        self.memory.cells[cell].data = Data::Array {
            items: Vec::new(),
            length: None,
            element: ANY,
        };
        Ok(Value::Pointer(Pointer {
            cell,
            at: 0,
            stride: Stride::Elements,
        }))
    }

    fn text(&self, value: Value) -> &'p str {
        if let Value::Text(text) = value {
            self.program.name(text)
        } else {
            ""
        }
    }

    /// Returns the objects in the `size` bytes that `memory` points at, or else those bytes.
    fn objects(&mut self, memory: Value, size: usize, as_bytes: bool) -> Halting<Vec<Place>> {
        let Value::Pointer(mut pointer) = memory else {
            return Ok(Vec::new());
        };
        if pointer.stride == Stride::Whole
            && matches!(self.memory.cells[pointer.cell].kind, Type::Array(..))
        {
            pointer.stride = Stride::Elements;
        }
        if as_bytes {
            return (0..size)
                .map(|at| self.step(|this| this.byte_place(Value::Pointer(pointer), at)))
                .collect();
        }
        let count = match pointer.stride {
            Stride::Elements => size / self.type_size(self.memory.pointee(pointer))?,
            _ => 1,
        };
        (0..count.max(1))
            .map(|at| self.step(|this| this.follow(pointer, at as i128)))
            .collect()
    }

    fn holds_numbers(&self, memory: Value) -> bool {
        let Value::Pointer(pointer) = memory else {
            return false;
        };
        let pointee = match self.memory.pointee(pointer) {
            Type::Array(element, _) => self.program.resolve(element),
            other => other,
        };
        matches!(pointer.stride, Stride::Bytes(_)) || matches!(pointee, Type::Int(_))
    }

    fn copy_memory(&mut self, [to, from]: [Value; 2], size: Option<usize>) -> Halting<()> {
        let (Some(size), Value::Pointer(_)) = (size, from) else {
            let whole = self.objects(to, 1, false)?;
            return whole
                .into_iter()
                .try_for_each(|it| self.store(it, Value::unknown(Gap::Nowhere)).map(drop));
        };
        let as_bytes = self.holds_numbers(to) && self.holds_numbers(from);
        for pair in self
            .objects(to, size, as_bytes)?
            .into_iter()
            .zip(self.objects(from, size, as_bytes)?)
        {
            match pair {
                (Place::Cell(to), Place::Cell(from)) => self.copy(to, from)?,
                (to, from) => drop(self.load(from).and_then(|it| self.store(to, it))?),
            }
        }
        Ok(())
    }

    fn set_memory(&mut self, memory: Value, byte: Value, size: usize) -> Halting<()> {
        let as_bytes = self.holds_numbers(memory);
        for place in self.objects(memory, size, as_bytes)? {
            match place {
                Place::Cell(cell) if !as_bytes => self.memory.clear(cell),
                _ => drop(self.store(place, byte)?),
            }
        }
        Ok(())
    }

    /// Returns the structure in which `inner` is the member `path`, such as `sd.ctrl_handler`.
    fn container(&mut self, inner: Value, path: &str) -> Halting<Value> {
        let Value::Pointer(pointer) = inner else {
            return Ok(inner);
        };
        let Place::Cell(cell) = self.follow(pointer, 0)? else {
            return Ok(Value::unknown(Gap::Nowhere));
        };
        let outer = path
            .split(['.', '['])
            .try_fold(cell, |cell, _| self.memory.parent(cell));
        Ok(outer.map_or(Value::unknown(Gap::Nowhere), |cell| {
            Value::Pointer(self.memory.address(cell))
        }))
    }

    /// Returns the value of the member that is declared `distance` after the one at `member`.
    fn sibling(&mut self, member: Value, distance: usize) -> Halting<Value> {
        let Value::Pointer(pointer) = member else {
            return Ok(Value::of(0));
        };
        let Some(parent) = self
            .memory
            .parent(pointer.cell)
            .filter(|_| pointer.stride == Stride::Whole)
        else {
            return self
                .follow(pointer, distance as i128)
                .and_then(|it| self.load(it));
        };
        let mut cells = Vec::new();
        for (name, _) in self
            .program
            .record(self.memory.cells[parent].kind)
            .iter()
            .flat_map(|it| &it.members)
        {
            cells.extend(self.memory.member(parent, *name)?);
        }
        let cell = cells
            .into_iter()
            .skip_while(|&it| it != pointer.cell)
            .nth(distance);
        cell.map_or(Ok(Value::of(0)), |it| self.load(Place::Cell(it)))
    }

    /// Returns a pointer to the first global of the source whose type `is_wanted`.
    fn find(&mut self, is_wanted: impl Fn(&'p Type) -> bool) -> Halting<Value> {
        let program = self.program;
        self.memory.work += program.globals.len();
        let place = program.globals.iter().enumerate().position(|(place, it)| {
            let is_current = matches!(program.definitions.get(&it.name), Some(&Definition::Variable(own)) if own == place);
            is_current && is_wanted(&it.kind) && !program.is_prelude(*it.rows.start())
        });
        let Some(cell) = place.map(|it| self.global(it)).transpose()? else {
            return Ok(Value::of(0));
        };
        let stride = if matches!(self.memory.cells[cell].kind, Type::Array(..)) {
            Stride::Elements
        } else {
            Stride::Whole
        };
        Ok(Value::Pointer(Pointer {
            cell,
            at: 0,
            stride,
        }))
    }

    fn wait(&mut self, us: Value) -> Halting<()> {
        self.flush()?;
        let action = match self.number(us.int()) {
            Ok(us @ 0..=1_000_000_000) => Happening::Wait(us as u32),
            Ok(_) => Happening::Unknown("a wait is from 0 to 1000 s".into()),
            Err(why) => Happening::Unknown(format!("this wait {why}")),
        };
        self.record(us.int().row, action);
        Ok(())
    }

    /// The functions by which a family's file reaches the chip.
    fn bus_function(&mut self, function: &str, arguments: &[Value]) -> Halting<Option<Value>> {
        let argument = |place: usize| arguments.get(place).copied().unwrap_or(Value::of(0));
        let int = |place| argument(place).int();
        match function {
            "__send" => {
                self.bus.address_bytes = self.bus.address_bytes.or(int(3)
                    .known()
                    .filter(|it| (1..=2).contains(it))
                    .map(|it| it as usize));
                self.send(argument(0), argument(1), int(2))?;
            }
            "__writes" => return Ok(Some(Value::of(self.flush().map(|()| self.bus.writes)?))),
            "__blank" => {
                self.bus.blank = Some(int(0).number() as u8).filter(|&it| it > 0);
                return Ok(Some(Value::of(std::mem::take(&mut self.bus.blank_reads))));
            }
            "__is_denied" => return Ok(Some(Value::of(!self.bus.denied.is_empty()))),
            "__expect" => self.expect_true(argument(0)),
            "__receive" => self.receive(argument(0), int(1))?,
            "__write" => self.write_value(std::array::from_fn(int))?,
            "__read" => {
                return Ok(Some(Value::Int(
                    self.read_value(std::array::from_fn(int), int(4).number() != 0)?,
                )))
            }
            "__device" => self.bus.device = device(argument(0)).or(self.bus.device),
            "__wait" => self.wait(argument(0))?,
            "__expectations" => return Ok(Some(Value::of(self.bus.expected.len() as i64))),
            "__polled" => self.polled(int(0).number() as usize, int(1).number()),
            "__power_off" => self.flush().map(|()| self.bus.registers.bytes.clear())?,
            "__mark" => self.flush().map(|()| self.record(0, Happening::Mark))?,
            "__doubt" => self.flush().map(|()| {
                self.record(int(1).row, Happening::Doubt(self.text(argument(0)).into()))
            })?,
            "__refuse" => self.flush().map(|()| {
                self.record(
                    int(1).row,
                    Happening::Unknown(self.text(argument(0)).into()),
                )
            })?,
            _ => return Ok(None),
        }
        Ok(Some(Value::of(0)))
    }

    /// Calls a function that has no definition in C.
    pub fn builtin(&mut self, name: Sym, arguments: &[Value]) -> Halting<Value> {
        let (program, function) = (self.program, self.program.name(name));
        let [a, b, c] =
            [0, 1, 2].map(|place| arguments.get(place).copied().unwrap_or(Value::of(0)));
        let size = c.int().known().and_then(|it| usize::try_from(it).ok());
        let text = self.text(a);
        let count = |value: Value| value.int().number() as usize;
        if let Some(result) = self.bus_function(function, arguments)? {
            return Ok(result);
        }
        Ok(match function {
            "__new" => self.allocate()?,
            "__container_of" => self.container(a, self.text(b))?,
            "__count" => match a {
                Value::Pointer(it)
                    if it.stride == Stride::Whole && self.memory.extent(it.cell).is_none() =>
                {
                    Value::of(1)
                }
                Value::Pointer(it) => self
                    .memory
                    .extent(it.cell)
                    .map_or(Value::unknown(Gap::Nowhere), |it| Value::of(it.0 as i64)),
                other => Value::unknown(self.bus.gap(other.int()).unwrap_or(Gap::Nowhere)),
            },
            "__named" => {
                let (mut int, name) = (b.int(), program.find(self.text(a)));
                int.name = name;
                Value::Int(int)
            }
            "__is" => Value::of(
                a.int()
                    .name
                    .is_some_and(|it| program.name(it).contains(self.text(b))),
            ),
            "__known" => Value::of(!matches!(a, Value::Int(int) if int.known().is_none())),
            "__is_negative" => Value::of(matches!(a, Value::Int(it) if it.number() < 0)),
            "__sibling" => self.sibling(a, count(b))?,
            "__parameters" => Value::of(if let Value::Function(it) = a {
                program
                    .function(it)
                    .map_or(0, |it| it.parameters.len() as i64)
            } else {
                0
            }),
            "__find" => self.find(|kind| program.type_name(kind) == text)?,
            "__find_member" => self.find(|kind| {
                let record = program.record(if let Type::Array(element, _) = kind {
                    element
                } else {
                    kind
                });
                record.is_some_and(|it| it.members.iter().any(|it| program.name(it.0) == text))
            })?,
            "__function" => {
                self.memory.work += program.functions.len();
                let mut names = program.functions.iter().map(|it| it.name);
                names
                    .find(|&it| program.name(it).starts_with(self.text(a)))
                    .map_or(Value::of(0), Value::Function)
            }
            "__fact" => {
                self.facts.insert(self.text(a), b);
                b
            }
            "__choices" => Value::of(self.choices.get(self.text(a)).map_or(0, Vec::len) as i64),
            "__choice" => {
                let chosen = self
                    .choices
                    .get(self.text(a))
                    .and_then(|it| it.get(count(b)));
                let mut int = Int::of(chosen.copied().unwrap_or(0));
                int.origin = program
                    .find(self.text(a))
                    .map_or(Origin::Known, Origin::Choice);
                Value::Int(int)
            }
            "memcpy" | "memmove" => self.copy_memory([a, b], size).map(|()| a)?,
            "memset" => self.set_memory(a, b, size.unwrap_or(1)).map(|()| a)?,
            "strcmp" | "strncmp" if matches!((a, b), (Value::Text(_), Value::Text(_))) => {
                let [a, b] = [a, b].map(|it| {
                    self.text(it)
                        .bytes()
                        .take(size.filter(|&it| it > 0).unwrap_or(usize::MAX))
                });
                Value::of(a.cmp(b) as i32)
            }
            _ => match [a, b].map(|it| self.convert(it, &Type::Float)) {
                [Ok(Value::Float(x)), Ok(Value::Float(y))] if real(function, x, y).is_some() => {
                    Value::Float(real(function, x, y).unwrap_or(0.0))
                }
                _ => self.foreign(name, arguments)?,
            },
        })
    }
}
