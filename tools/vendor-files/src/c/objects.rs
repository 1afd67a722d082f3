// SPDX-License-Identifier: GPL-2.0

//! Reading, writing, converting and copying the evaluator's objects.

use super::{
    ast::{Expr, Type},
    integer::{Gap, Int, IntType, Operator, Origin},
    machine::Machine,
    memory::{CellId, Data, Halting, Memory, Pointer, Stride, Value},
};

/// Where a value is kept.
#[derive(Clone, Copy)]
pub enum Place {
    Cell(CellId),
    /// An integer at this offset in the bytes of a cell.
    Bytes(CellId, usize, IntType),
    /// Somewhere that depends on a gap. What is written there is lost.
    Lost(Gap),
}

impl<'p> Machine<'p> {
    fn length(&mut self, length: Option<&'p Expr>) -> Halting<Option<usize>> {
        let length = length.map(|it| self.eval(it)).transpose()?;
        Ok(length
            .and_then(|it| it.int().known()?.try_into().ok())
            .filter(|&it| it > 0))
    }

    /// Gives a new array the length that its type states.
    pub fn measured(&mut self, cell: CellId) -> Halting<CellId> {
        let slot = &self.memory.cells[cell];
        if let (Type::Array(_, stated @ Some(_)), Data::Array { length: None, .. }) =
            (slot.kind, &slot.data)
        {
            let stated = self.length(stated.as_deref())?;
            if let Data::Array { length, .. } = &mut self.memory.cells[cell].data {
                *length = stated;
            }
        }
        Ok(cell)
    }

    /// Returns the bytes of a type, without padding.
    pub fn type_size(&mut self, kind: &'p Type) -> Halting<usize> {
        let program = self.program;
        self.step(|this| match (program.resolve(kind), program.record(kind)) {
            (Type::Array(element, length), _) => Ok(this
                .type_size(element)?
                .saturating_mul(this.length(length.as_deref())?.unwrap_or(1))),
            (_, Some(record)) => (record.members.iter()).try_fold(0usize, |sum, it| {
                Ok(sum.saturating_add(this.type_size(&it.1)?))
            }),
            (kind, None) => Ok(Memory::plain_size(kind)),
        })
        .map(|size| size.max(1))
    }

    pub fn cell_size(&mut self, cell: CellId) -> Halting<usize> {
        match (self.memory.cells[cell].kind, self.memory.extent(cell)) {
            (Type::Array(..), Some((count, element))) => {
                Ok(self.type_size(element)?.saturating_mul(count))
            }
            (kind, _) => self.type_size(kind),
        }
    }

    /// Returns the integer that holds the byte at `offset` of a cell, and that byte's place in it.
    fn holder(&mut self, cell: CellId, mut offset: usize) -> Halting<(CellId, usize)> {
        let kind = self.memory.cells[cell].kind;
        let mut part = None;
        if let Some((_, element)) = self.memory.extent(cell) {
            let size = if matches!(element, Type::Any) {
                1
            } else {
                self.type_size(element)?
            };
            (part, offset) = (
                Some(self.memory.element(cell, (offset / size) as i128)?),
                offset % size,
            );
        }
        for (name, kind) in self.program.record(kind).iter().flat_map(|it| &it.members) {
            match offset.checked_sub(self.type_size(kind)?) {
                Some(rest) => offset = rest,
                None => {
                    part = self.memory.member(cell, *name)?;
                    break;
                }
            }
        }
        match part {
            Some(part) => self
                .measured(part)
                .and_then(|part| self.step(|this| this.holder(part, offset))),
            None if offset < Memory::plain_size(kind).min(8) => Ok((cell, offset)),
            None => Err("a pointer has left its object".into()),
        }
    }

    /// Returns the byte at `place` of `whole`, where the lowest comes first.
    pub fn byte_of(&mut self, whole: Int, place: usize) -> Halting<Int> {
        let whole = self.cast(whole, IntType::SIZE);
        let moved = self.integers(Operator::ShiftRight, whole, Int::of(8 * place as i64))?;
        Ok(self.cast(moved, IntType::BYTE))
    }

    /// Returns `whole` with another byte at `place`.
    pub fn with_byte(&mut self, whole: Int, place: usize, byte: Int) -> Halting<Int> {
        let [whole, byte] = [whole, byte].map(|it| self.cast(it, IntType::SIZE));
        let rest = self.integers(
            Operator::And,
            whole,
            Int::new(!(0xff << (8 * place)), IntType::SIZE),
        )?;
        let moved = self.integers(Operator::ShiftLeft, byte, Int::of(8 * place as i64))?;
        self.integers(Operator::Or, moved, rest)
    }

    pub fn load(&mut self, place: Place) -> Halting<Value> {
        let cell = match place {
            Place::Cell(cell) => cell,
            Place::Lost(gap) => return Ok(Value::unknown(gap)),
            Place::Bytes(cell, offset, kind) => {
                let mut whole = Int::of(0);
                for at in 0..kind.bytes() {
                    let (holder, within) = self.holder(cell, offset + at)?;
                    let value = self.load(Place::Cell(holder))?.int();
                    let byte = self.byte_of(value, within)?;
                    whole = self.with_byte(whole, at, byte)?;
                }
                return Ok(Value::Int(self.cast(whole, kind)));
            }
        };
        let slot = &self.memory.cells[cell];
        Ok(match (&slot.data, slot.kind) {
            (Data::Scalar(value), _) => *value,
            (Data::Array { .. }, Type::Array(..) | Type::Any) => Value::Pointer(Pointer {
                cell,
                at: 0,
                stride: Stride::Elements,
            }),
            (Data::Unset, Type::Int(kind)) => Value::Int(Int::new(0, *kind)),
            (Data::Unset, Type::Float) => Value::Float(0.0),
            (Data::Unset, Type::Any | Type::Pointer(_) | Type::Named(_)) => Value::of(0),
            _ => Value::Object(cell),
        })
    }

    /// Stores `value`, and returns it as it is stored.
    pub fn store(&mut self, place: Place, mut value: Value) -> Halting<Value> {
        if let (Some(gap), Value::Int(_) | Value::Float(_)) = (self.frame.guess, value) {
            let mut int = value.int();
            int.origin = Origin::Unknown(gap);
            value = Value::Int(int);
        }
        match place {
            Place::Lost(_) => (),
            Place::Bytes(cell, offset, kind) => {
                for at in 0..kind.bytes() {
                    let (holder, within) = self.holder(cell, offset + at)?;
                    let (old, byte) = (
                        self.load(Place::Cell(holder))?.int(),
                        self.byte_of(value.int(), at)?,
                    );
                    let new = self.with_byte(old, within, byte)?;
                    self.store(Place::Cell(holder), Value::Int(new))?;
                }
            }
            Place::Cell(cell) => match (
                self.convert(value, self.memory.cells[cell].kind)?,
                &self.memory.cells[cell].data,
            ) {
                (Value::Object(source), _) => self.copy(cell, source)?,
                (Value::Int(int), Data::Record(_) | Data::Array { .. })
                    if int.known() == Some(0) =>
                {
                    self.memory.clear(cell)
                }
                (converted, _) => {
                    (self.memory.cells[cell].data, value) = (Data::Scalar(converted), converted)
                }
            },
        }
        Ok(value)
    }

    /// Makes the object `to` equal to `from`.
    pub fn copy(&mut self, to: CellId, from: CellId) -> Halting<()> {
        if to == from {
            return Ok(());
        }
        self.memory.clear(to);
        self.step(|this| match this.memory.cells[from].data.clone() {
            Data::Unset => Ok(()),
            Data::Scalar(value) => this.store(Place::Cell(to), value).map(drop),
            Data::Record(members) => members.into_iter().try_for_each(|(name, from)| {
                let member = this.memory.member(to, name)?;
                member.map_or(Ok(()), |to| this.copy(to, from))
            }),
            Data::Array { items, .. } => {
                this.memory.work += items.len();
                (0..)
                    .zip(items)
                    .filter(|it| it.1 > 0)
                    .try_for_each(|(index, from)| {
                        let element = this.memory.element(to, index)?;
                        this.copy(element, from)
                    })
            }
        })
    }

    pub fn cast(&mut self, int: Int, kind: IntType) -> Int {
        match int.origin {
            _ if kind == IntType::BOOL => self.truth(Value::Int(int)),
            Origin::Chip(_) => self.bus.settle(int, kind),
            _ => int.with(int.number(), kind),
        }
    }

    /// Makes `pointer` one to `target`. Memory without a type takes that one.
    fn aim(&mut self, pointer: Pointer, target: &'p Type) -> Halting<Pointer> {
        let Pointer { cell, at, stride } = pointer;
        if let (
            Stride::Elements,
            Data::Array {
                items,
                element: element @ Type::Any,
                ..
            },
        ) = (stride, &mut self.memory.cells[cell].data)
        {
            if items.is_empty() {
                *element = target;
            }
        }
        Ok(match (stride, self.memory.pointee(pointer), target) {
            (Stride::Bytes(_), _, Type::Int(kind)) => Pointer {
                stride: Stride::Bytes(*kind),
                ..pointer
            },
            (Stride::Bytes(_), _, Type::Named(_) | Type::Record(_)) if at == 0 => {
                match self.memory.extent(cell) {
                    Some(_) => Pointer {
                        stride: Stride::Elements,
                        ..pointer
                    },
                    None => Pointer {
                        stride: Stride::Whole,
                        ..pointer
                    },
                }
            }
            (Stride::Bytes(_), ..) | (_, Type::Any | Type::Named(_), _) => pointer,
            (_, Type::Int(own), Type::Int(kind)) if own.bytes() == kind.bytes() => pointer,
            (_, own, Type::Int(kind)) => Pointer {
                cell,
                at: at.saturating_mul(self.type_size(own)? as i32),
                stride: Stride::Bytes(*kind),
            },
            _ => pointer,
        })
    }

    /// Returns `value` as an object of type `kind` holds it.
    pub fn convert(&mut self, value: Value, kind: &'p Type) -> Halting<Value> {
        Ok(match (value, self.program.resolve(kind)) {
            (_, Type::Int(IntType::BOOL)) => Value::Int(self.truth(value)),
            (Value::Int(_) | Value::Float(_), Type::Int(kind)) => {
                Value::Int(self.cast(value.int(), *kind))
            }
            (Value::Int(int), Type::Float) => {
                int.known().map_or(value, |it| Value::Float(it as f64))
            }
            (Value::Pointer(pointer), Type::Pointer(target)) => {
                Value::Pointer(self.aim(pointer, self.program.resolve(target))?)
            }
            // A member without a declaration is used as a pointer before it is known to be one.
            (Value::Object(cell), Type::Pointer(_)) => Value::to(cell),
            _ => value,
        })
    }

    /// Returns the place that lies `index` objects after where `pointer` points.
    pub fn follow(&mut self, pointer: Pointer, index: i128) -> Halting<Place> {
        let Pointer { cell, at, stride } = pointer;
        match (stride, i128::from(at) + index) {
            (Stride::Elements, at) => self
                .memory
                .element(cell, at)
                .and_then(|it| self.measured(it))
                .map(Place::Cell),
            (Stride::Whole, 0) => Ok(Place::Cell(cell)),
            (Stride::Whole, _) => Err("a pointer has left its object".into()),
            (Stride::Bytes(kind), _) => {
                let offset = u32::try_from(i128::from(at) + index * kind.bytes() as i128);
                Ok(Place::Bytes(
                    cell,
                    offset.map_err(|_| "a pointer has left its object")? as usize,
                    kind,
                ))
            }
        }
    }

    /// Returns the place of byte `index` of the memory that `buffer` points at.
    pub fn byte_place(&mut self, buffer: Value, index: usize) -> Halting<Place> {
        const BYTE: &Type = &Type::Int(IntType::BYTE);
        match buffer {
            Value::Pointer(pointer) => self
                .aim(pointer, BYTE)
                .and_then(|it| self.follow(it, index as i128)),
            other => Ok(Place::Lost(
                self.bus.gap(other.int()).unwrap_or(Gap::Nowhere),
            )),
        }
    }
}
