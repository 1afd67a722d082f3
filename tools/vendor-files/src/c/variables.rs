// SPDX-License-Identifier: GPL-2.0

//! Making variables, and giving them their first values.

use super::{
    ast::{Designator, Init, InitItem, Type},
    integer::Sym,
    machine::{Frame, Machine},
    memory::{CellId, Data, Halting, Value, ANY},
    objects::Place,
};

type Items<'p> = std::iter::Peekable<std::slice::Iter<'p, InitItem>>;

impl<'p> Machine<'p> {
    /// Makes a variable that lives to the end of its block.
    pub fn declare(
        &mut self,
        name: Sym,
        kind: &'p Type,
        init: Option<&'p Init>,
    ) -> Halting<CellId> {
        let cell = self
            .memory
            .add(kind, None)
            .and_then(|it| self.measured(it))?;
        self.locals.push((name, cell, true));
        init.map_or(Ok(()), |init| self.initialise(cell, init))?;
        Ok(cell)
    }

    pub fn temporary(&mut self, value: Value) -> Halting<Place> {
        let cell = self.declare(Sym::MAX, ANY, None)?;
        self.memory.cells[cell].data = Data::Scalar(value);
        Ok(Place::Cell(cell))
    }

    /// Ends the variables that came after the first `count`.
    pub fn unwind(&mut self, count: usize) {
        while self.locals.len() > count {
            if let Some((_, cell, true)) = self.locals.pop() {
                self.memory.release(cell);
            }
        }
    }

    /// Returns a global by its place. It gets its first value when it is first used.
    pub fn global(&mut self, place: usize) -> Halting<CellId> {
        if let Some(cell) = self.globals[place] {
            return Ok(cell);
        }
        let variable = &self.program.globals[place];
        let (cell, base) = (self.memory.add(&variable.kind, None)?, self.locals.len());
        self.globals[place] = Some(cell);
        let outer = std::mem::replace(&mut self.frame, Frame { base, guess: None });
        let result = self
            .measured(cell)
            .and_then(|_| match (&variable.init, variable.error) {
                (_, Some(row)) => {
                    self.row = row;
                    Err("this line, or one beside it, is not valid C".into())
                }
                (Some(init), None) => self.initialise(cell, init),
                (None, None) => Ok(()),
            });
        // Its compound literals last as long as it does.
        self.locals.truncate(base);
        self.frame = outer;
        result
            .inspect_err(|_| self.globals[place] = None)
            .map(|()| cell)
    }

    fn initialise(&mut self, cell: CellId, init: &'p Init) -> Halting<()> {
        match init {
            Init::Value(value) => self
                .eval(value)
                .and_then(|it| self.store(Place::Cell(cell), it))
                .map(drop),
            Init::List(items) => {
                self.step(|this| this.fill(cell, &mut items.iter().peekable(), true))?;
                if let (Type::Array(_, None), Data::Array { items, length, .. }) = (
                    self.memory.cells[cell].kind,
                    &mut self.memory.cells[cell].data,
                ) {
                    *length = Some(items.len());
                }
                Ok(())
            }
        }
    }

    /// Returns part `position` of an object, unless it has no such part.
    fn part(&mut self, cell: CellId, position: usize) -> Halting<Option<CellId>> {
        let slot = &self.memory.cells[cell];
        let part = match (self.program.record(slot.kind), slot.kind, &slot.data) {
            (Some(record), ..) => match record.members.get(position) {
                Some(member) => self.memory.member(cell, member.0)?,
                None => None,
            },
            (_, Type::Int(_) | Type::Float | Type::Pointer(_), _) => {
                (position == 0).then_some(cell)
            }
            (.., Data::Record(_)) => None,
            (
                ..,
                Data::Array {
                    length: Some(length),
                    ..
                },
            ) if position >= *length => None,
            _ => Some(self.memory.element(cell, position as i128)?),
        };
        part.map(|it| self.measured(it)).transpose()
    }

    /// Initialises the parts that `designators` name, and returns the position of the outermost.
    fn designate(
        &mut self,
        cell: CellId,
        designators: &'p [Designator],
        init: &'p Init,
    ) -> Halting<usize> {
        let Some((first, rest)) = designators.split_first() else {
            return self.initialise(cell, init).map(|()| 0);
        };
        let (position, parts) = match first {
            Designator::Member(name) => {
                let record = self.program.record(self.memory.cells[cell].kind);
                let position = record.and_then(|it| it.members.iter().position(|it| it.0 == *name));
                (
                    position.unwrap_or(0),
                    Vec::from_iter(self.memory.member(cell, *name)?),
                )
            }
            Designator::Index(first, last) => {
                let first = self.eval(first)?.int().known();
                let last = last
                    .as_ref()
                    .map_or(Ok(first), |it| self.eval(it).map(|it| it.int().known()))?;
                // An element whose index is not known cannot be read either.
                let position = last.or(first).unwrap_or(0) as usize;
                let indices = first
                    .into_iter()
                    .flat_map(|first| first..=last.unwrap_or(first));
                (
                    position,
                    indices
                        .map(|index| self.memory.element(cell, index))
                        .collect::<Halting<_>>()?,
                )
            }
        };
        for part in parts {
            self.measured(part)
                .and_then(|part| self.step(|this| this.designate(part, rest, init)))?;
        }
        Ok(position)
    }

    /// Takes the `items` for an object. Without braces of its own, it takes only as many as fit.
    fn fill(&mut self, cell: CellId, items: &mut Items<'p>, is_braced: bool) -> Halting<()> {
        let mut position = 0;
        while let Some(&item) = items.peek() {
            if !item.designators.is_empty() {
                if !is_braced {
                    break;
                }
                position = self
                    .designate(cell, &item.designators, &item.init)?
                    .saturating_add(1);
                items.next();
                continue;
            }
            let Some(part) = self.part(cell, position)? else {
                break;
            };
            position += 1;
            let kind = self.memory.cells[part].kind;
            let has_parts = matches!(kind, Type::Array(_, Some(_)))
                || self
                    .program
                    .record(kind)
                    .is_some_and(|it| !it.members.is_empty());
            match &item.init {
                Init::Value(value) if has_parts => match self.eval(value)? {
                    whole @ (Value::Object(_) | Value::Text(_)) => {
                        _ = self.store(Place::Cell(part), whole)?
                    }
                    _ => {
                        self.step(|this| this.fill(part, items, false))?;
                        continue;
                    }
                },
                init => self.initialise(part, init)?,
            }
            items.next();
        }
        Ok(())
    }
}
