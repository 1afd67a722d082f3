// SPDX-License-Identifier: GPL-2.0

//! Working out expressions.

use super::{
    ast::{Definition, Expr, Type},
    integer::{Gap, Int, IntType, Operator, Origin, Sym},
    machine::Machine,
    memory::{CellId, Data, Halting, Pointer, Stride, Value},
    objects::Place,
};

/// Returns a number for an error such as `EINVAL`, or for a bus format. Neither is ever 0.
fn stand_in(name: &str) -> Option<i32> {
    let is_word = (3..=12).contains(&name.len()) && name.bytes().all(|it| it.is_ascii_uppercase());
    let is_error = is_word && name.starts_with('E') && !name.starts_with("EN")
        || name.starts_with("ENO")
        || ["ENXIO", "EPROBE_DEFER"].contains(&name);
    let hash = |count: i32| {
        1 + name
            .bytes()
            .fold(0, |sum, it| (sum * 31 + i32::from(it)) % count)
    };
    (is_error.then(|| hash(4000))).or(name.contains("BUS_FMT_").then(|| hash(65_521)))
}

impl<'p> Machine<'p> {
    /// Returns the variable that `name` stands for here, if it stands for one.
    fn variable(&mut self, name: Sym) -> Halting<Option<CellId>> {
        let locals = &self.locals[self.frame.base..];
        self.memory.work += locals.len() / 32;
        match (
            locals.iter().rev().find(|it| it.0 == name),
            self.program.definitions.get(&name),
        ) {
            (Some(local), _) => Ok(Some(local.1)),
            (None, Some(&Definition::Variable(place))) => self.global(place).map(Some),
            _ => Ok(None),
        }
    }

    fn constant(&mut self, name: Sym) -> Halting<Value> {
        let mut int = match self.program.definitions.get(&name) {
            Some(Definition::Function(_)) => return Ok(Value::Function(name)),
            Some(Definition::Constant(None, distance)) => Int::of(*distance),
            Some(Definition::Constant(Some(stated), distance)) => {
                let stated = self.eval(stated)?.int();
                if *distance == 0 {
                    stated
                } else {
                    self.integers(Operator::Add, stated, Int::of(*distance))?
                }
            }
            _ => stand_in(self.program.name(name))
                .map_or(Int::from_origin(Origin::Symbol(name)), Int::of),
        };
        (int.name, int.row) = (Some(name), 0);
        Ok(Value::Int(int))
    }

    fn index(&mut self, base: &'p Expr, index: &'p Expr) -> Halting<Place> {
        let (base, is_plain) = (
            self.place(base)?,
            matches!(index, Expr::Number(it) if it.row == 0 && it.number() == 0),
        );
        let index = self.eval(index)?.int();
        if let Some(gap) = self.bus.gap(index) {
            return Ok(Place::Lost(gap));
        }
        // What has no declaration is whatever it is used as.
        if let Place::Cell(cell) = base {
            match (self.memory.cells[cell].kind, &self.memory.cells[cell].data) {
                (Type::Any, Data::Unset | Data::Record(_)) if is_plain => return Ok(base),
                (Type::Any, Data::Unset) => {
                    return self.memory.element(cell, index.number()).map(Place::Cell)
                }
                _ => (),
            }
        }
        match self.load(base)? {
            Value::Pointer(pointer) => self.follow(pointer, index.number()),
            Value::Object(cell) if is_plain => Ok(Place::Cell(cell)),
            function @ Value::Function(_) => self.temporary(function),
            other => Ok(Place::Lost(
                self.bus.gap(other.int()).unwrap_or(Gap::Nowhere),
            )),
        }
    }

    /// Returns where the value of `expr` is kept. One that is kept nowhere gets a place for a while.
    pub fn place(&mut self, expr: &'p Expr) -> Halting<Place> {
        self.step(|this| match expr {
            Expr::Name(name) => match this.variable(*name)? {
                Some(cell) => Ok(Place::Cell(cell)),
                None => this.constant(*name).and_then(|value| this.temporary(value)),
            },
            Expr::Member(whole, name) => match this.place(whole)? {
                Place::Cell(cell) => {
                    let known = match this.memory.cells[cell].data {
                        Data::Scalar(Value::Int(int)) => this.bus.gap(int),
                        _ => None,
                    };
                    let member = if known.is_some() {
                        None
                    } else {
                        this.memory.member(cell, *name)?
                    };
                    let member = member.map(|it| this.measured(it)).transpose()?;
                    Ok(member.map_or(Place::Lost(known.unwrap_or(Gap::Name(*name))), Place::Cell))
                }
                Place::Bytes(..) => Ok(Place::Lost(Gap::Name(*name))),
                lost => Ok(lost),
            },
            Expr::Index(base, index) => this.index(base, index),
            Expr::Compound(kind, init) => this.declare(Sym::MAX, kind, Some(init)).map(Place::Cell),
            _ => match this.eval(expr)? {
                Value::Object(cell) => Ok(Place::Cell(cell)),
                value => this.temporary(value),
            },
        })
    }

    fn address_of(&mut self, operand: &'p Expr) -> Halting<Value> {
        match operand {
            // The address after an array's last element is valid, though nothing is there.
            Expr::Index(base, index) => {
                if let Value::Pointer(pointer) = self.place(base).and_then(|it| self.load(it))? {
                    let index = self.eval(index)?;
                    return self.binary(Operator::Add, Value::Pointer(pointer), index);
                }
            }
            Expr::Name(name) if self.variable(*name)?.is_none() => return self.constant(*name),
            _ => (),
        }
        Ok(match self.place(operand)? {
            Place::Cell(cell) => Value::Pointer(self.memory.address(cell)),
            Place::Bytes(cell, at, kind) => Value::Pointer(Pointer {
                cell,
                at: at as i32,
                stride: Stride::Bytes(kind),
            }),
            Place::Lost(gap) => Value::unknown(gap),
        })
    }

    fn logical(&mut self, is_and: bool, left: &'p Expr, right: &'p Expr) -> Halting<Value> {
        let left = self.eval(left).map(|it| self.truth(it))?;
        let decides = |int: Int| (int.number() != 0) != is_and;
        if decides(left) {
            return Ok(Value::Int(left));
        }
        let mut right = self.eval(right).map(|it| self.truth(it))?;
        if right.origin == Origin::Known && !decides(right) {
            right.origin = left.origin;
        }
        Ok(Value::Int(right))
    }

    fn conditional(
        &mut self,
        condition: &'p Expr,
        chosen: Option<&'p Expr>,
        other: &'p Expr,
    ) -> Halting<Value> {
        let value = self.eval(condition)?;
        let truth = self.truth(value);
        let result = match truth.number() {
            0 => self.eval(other)?,
            _ => chosen.map_or(Ok(value), |it| self.eval(it))?,
        };
        let is_number =
            |expr: Option<&Expr>| matches!(expr, Some(Expr::Number(it)) if it.number() != 0);
        Ok(match truth.origin {
            Origin::Unknown(gap) => Value::unknown(gap),
            Origin::Status(name) if is_number(chosen) || is_number(Some(other)) => {
                Value::unknown(Gap::Name(name))
            }
            _ => result,
        })
    }

    fn assign(
        &mut self,
        operator: Option<Operator>,
        target: &'p Expr,
        value: &'p Expr,
    ) -> Halting<Value> {
        let (mut value, place) = (self.eval(value)?, self.place(target)?);
        if let Some(operator) = operator {
            let old = self.load(place)?;
            value = self.binary(operator, old, value)?;
        }
        self.store(place, value)
    }

    fn size_of(&mut self, operand: &'p Expr) -> Halting<usize> {
        match self.place(operand)? {
            Place::Cell(cell) => match self.memory.cells[cell] {
                ref slot if !matches!(slot.kind, Type::Any) => self.cell_size(cell),
                _ => match self.load(Place::Cell(cell))? {
                    Value::Int(int) if !matches!(self.memory.cells[cell].data, Data::Unset) => {
                        Ok(int.kind.bytes())
                    }
                    _ => self.cell_size(cell),
                },
            },
            Place::Bytes(.., kind) => Ok(kind.bytes()),
            Place::Lost(_) => self.type_size(&Type::Any),
        }
    }

    fn operation(&mut self, expr: &'p Expr) -> Halting<Value> {
        let size = |bytes: usize| Value::Int(Int::new(bytes as i128, IntType::SIZE));
        match expr {
            Expr::Number(int) => Ok(Value::Int(*int)),
            Expr::Float(real) => Ok(Value::Float(*real)),
            Expr::Text(text) => Ok(Value::Text(*text)),
            Expr::Name(name) => match self.variable(*name)? {
                Some(cell) => self.load(Place::Cell(cell)),
                None => self.constant(*name),
            },
            Expr::Member(..) | Expr::Index(..) | Expr::Compound(..) => {
                self.place(expr).and_then(|it| self.load(it))
            }
            Expr::AddressOf(operand) => self.address_of(operand),
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.eval(left)?, self.eval(right)?);
                self.binary(*operator, left, right)
            }
            Expr::Complement(operand) => {
                let int = self.eval(operand)?.int();
                self.integers(Operator::Xor, int, Int::new(-1, int.kind.promoted()))
                    .map(Value::Int)
            }
            Expr::Not(operand) => {
                let truth = self.eval(operand).map(|it| self.truth(it))?;
                Ok(Value::Int(truth.with(1 - truth.number(), IntType::INT)))
            }
            Expr::Logical(is_and, left, right) => self.logical(*is_and, left, right),
            Expr::Assign(operator, target, value) => self.assign(*operator, target, value),
            Expr::Postfix(operator, target) => {
                let place = self.place(target)?;
                let old = self.load(place)?;
                let new = self.binary(*operator, old, Value::of(1))?;
                self.store(place, new).map(|_| old)
            }
            Expr::Conditional(condition, chosen, other) => {
                self.conditional(condition, chosen.as_deref(), other)
            }
            Expr::Comma(first, second) => self.eval(first).and_then(|_| self.eval(second)),
            Expr::Call(callee, arguments) => self.call_expression(callee, arguments),
            Expr::Cast(kind, operand) => self.eval(operand).and_then(|it| self.convert(it, kind)),
            Expr::SizeOfType(kind) => self.type_size(kind).map(size),
            Expr::SizeOf(operand) => self.size_of(operand).map(size),
            Expr::Block(body) => self.block_value(body),
            Expr::Invalid => Err("this line, or one beside it, is not valid C".into()),
        }
    }

    pub fn eval(&mut self, expr: &'p Expr) -> Halting<Value> {
        self.step(|this| this.operation(expr))
    }
}
