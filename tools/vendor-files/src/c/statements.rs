// SPDX-License-Identifier: GPL-2.0

//! Running statements and functions, and choosing a branch whose condition is not known.
//!
//! The evaluator takes it that nothing fails, and so avoids the branch that reports an error. Any
//! other guess is named in a warning, or makes unknown what the branch assigns.

use super::{
    ast::{Expr, Function, Loop, Part, Stmt, StmtKind},
    bus::Happening,
    foreign::is_write,
    integer::{Gap, Int, Operator, Origin, Sym},
    machine::{Frame, Machine},
    memory::{Halting, Value},
    objects::Place,
};

/// How a statement ends.
enum Flow {
    Next,
    Break,
    Continue,
    Goto(Sym),
    Return(Value),
}

impl<'p> Machine<'p> {
    /// Tells whether a branch ends by reporting an error.
    fn fails(&self, branch: Option<&Stmt>) -> bool {
        match branch.map(|it| &it.kind) {
            Some(StmtKind::Block(body)) => self.fails(body.last()),
            Some(StmtKind::Goto(_) | StmtKind::Return(None)) => true,
            Some(StmtKind::Return(Some(value))) => match value {
                Expr::Binary(Operator::Subtract, left, _) => {
                    matches!(**left, Expr::Number(it) if it.number() == 0)
                }
                Expr::Name(name) => !["SUCCESS", "_OK"]
                    .iter()
                    .any(|it| self.program.name(*name).contains(it)),
                Expr::Call(callee, _) => {
                    matches!(**callee, Expr::Name(it) if self.program.name(it).to_lowercase().contains("err"))
                }
                _ => false,
            },
            _ => false,
        }
    }

    /// Tells whether a call of `name` may lead to a write.
    pub fn function_may_write(&mut self, name: Sym) -> bool {
        if let Some(&known) = self.may_write.get(&name) {
            return known;
        }
        self.may_write.insert(name, false);
        let may = match self.program.function(name) {
            Some(function) => self
                .step(|this| Ok(this.stmt_may_write(&function.body)))
                .unwrap_or(true),
            None => {
                is_write(self.program.name(name))
                    || ["__send", "__write"].contains(&self.program.name(name))
            }
        };
        self.may_write.insert(name, may);
        may
    }

    fn stmt_may_write(&mut self, stmt: &'p Stmt) -> bool {
        let (mut callees, mut count) = (Vec::new(), 0);
        stmt.visit(&mut |part| {
            count += 1;
            if let Part::Expr(Expr::Call(callee, _)) = part {
                callees.push(&**callee);
            }
        });
        self.memory.work += count;
        callees.into_iter().any(|callee| match callee {
            Expr::Name(name) => self.function_may_write(*name),
            _ => true,
        })
    }

    /// Accounts for a guess at a condition with `origin`, between two `branches`.
    ///
    /// Returns the gap that the chosen one depends on, and whether all after it does too.
    fn guessed(
        &mut self,
        origin: Origin,
        condition: &'p Expr,
        branches: [Option<&'p Stmt>; 2],
    ) -> Halting<Option<(Gap, bool)>> {
        let branches = branches.into_iter().flatten();
        let may_write = branches.clone().any(|it| self.stmt_may_write(it));
        let gap = match origin {
            Origin::Unknown(gap @ (Gap::Name(_) | Gap::Nowhere)) => gap,
            Origin::Unknown(gap) => return Ok(self.assume(gap)),
            Origin::Status(name) if may_write => {
                let mut is_status = false;
                condition.visit(&mut |part| {
                    is_status |= matches!(part, Part::Expr(Expr::Name(it)) if ["ret", "rval", "err", "rc", "rt"].contains(&self.program.name(*it)));
                });
                return Ok((!is_status).then(|| self.assume(Gap::Name(name))).flatten());
            }
            _ => return Ok(None),
        };
        if may_write {
            let cause = format!("whether this happens depends on {}", self.describe(gap));
            self.record(0, Happening::Unknown(cause));
        }
        let (mut assigned, mut leaves) = (Vec::new(), false);
        branches.for_each(|branch| {
            branch.visit(&mut |part| match part {
                Part::Expr(Expr::Assign(_, target, _)) if matches!(**target, Expr::Name(_)) => {
                    assigned.push(&**target)
                }
                Part::Stmt(Stmt {
                    kind: StmtKind::Return(_),
                    ..
                }) => leaves = true,
                _ => (),
            });
        });
        for target in assigned {
            let place = self.place(target)?;
            self.store(place, Value::unknown(gap))?;
        }
        Ok(Some((gap, leaves)))
    }

    fn assume<T>(&mut self, gap: Gap) -> Option<T> {
        let cause = format!("this depends on {}, and 0 is assumed", self.describe(gap));
        self.record(0, Happening::Doubt(cause));
        None
    }

    fn choose(
        &mut self,
        branches: &'p [(Expr, Stmt)],
        otherwise: Option<&'p Stmt>,
    ) -> Halting<Flow> {
        let (outer, mut lasts) = (self.frame.guess, false);
        let mut chosen = otherwise;
        for (place, (condition, branch)) in branches.iter().enumerate() {
            let other = branches.get(place + 1).map(|it| &it.1).or(otherwise);
            let truth = self.eval(condition).map(|it| self.truth(it))?;
            let mut holds = truth.number() != 0;
            if truth.origin != Origin::Known {
                let fails = [Some(branch), other.filter(|_| place + 1 == branches.len())]
                    .map(|it| self.fails(it));
                if fails[0] != fails[1] {
                    holds = fails[1];
                } else if let Some((gap, leaves)) =
                    self.guessed(truth.origin, condition, [Some(branch), other])?
                {
                    (self.frame.guess, lasts) = (Some(gap), lasts || leaves);
                }
            }
            if holds {
                chosen = Some(branch);
                break;
            }
        }
        let flow = chosen.map_or(Ok(Flow::Next), |it| self.run(it));
        if !lasts {
            self.frame.guess = outer;
        }
        flow
    }

    fn repeat(&mut self, it: &'p Loop) -> Halting<Flow> {
        let (mut is_first, count) = (true, self.locals.len());
        loop {
            self.unwind(count);
            if let Some(condition) = it
                .condition
                .as_ref()
                .filter(|_| !(is_first && it.runs_first))
            {
                let truth = self.eval(condition).map(|it| self.truth(it))?;
                if truth.origin != Origin::Known {
                    self.guessed(truth.origin, condition, [Some(&it.body), None])?;
                    return Ok(Flow::Next);
                } else if truth.number() == 0 {
                    return Ok(Flow::Next);
                }
            }
            is_first = false;
            match self.run(&it.body)? {
                Flow::Break => return Ok(Flow::Next),
                Flow::Next | Flow::Continue => it
                    .step
                    .iter()
                    .try_for_each(|step| self.eval(step).map(drop))?,
                other => return Ok(other),
            }
        }
    }

    fn switch(&mut self, whole: &'p Stmt, value: &'p Expr, body: &'p [Stmt]) -> Halting<Flow> {
        let (int, outer) = (self.eval(value)?.int(), self.frame.guess);
        let (mut start, mut default) = (None, None);
        self.memory.work += body.len() / 8;
        for (place, stmt) in body.iter().enumerate() {
            match &stmt.kind {
                StmtKind::Case(None) => default = Some(place),
                StmtKind::Case(Some(label)) if start.is_none() => {
                    let label = self.eval(label)?.int();
                    start = (self.integers(Operator::Equal, int, label)?.known() == Some(1))
                        .then_some(place);
                }
                _ => (),
            }
        }
        if let (Origin::Unknown(_) | Origin::Status(_), Some(gap)) = (int.origin, self.bus.gap(int))
        {
            self.frame.guess = self
                .guessed(Origin::Unknown(gap), value, [Some(whole), None])?
                .map(|it| it.0)
                .or(outer);
        }
        let flow = start
            .or(default)
            .map_or(Ok(Flow::Next), |start| self.block(body, start));
        self.frame.guess = outer;
        flow.map(|flow| {
            if let Flow::Break = flow {
                Flow::Next
            } else {
                flow
            }
        })
    }

    fn block(&mut self, body: &'p [Stmt], mut next: usize) -> Halting<Flow> {
        let (count, mut flow) = (self.locals.len(), Flow::Next);
        while let (Some(stmt), Flow::Next) = (body.get(next), &flow) {
            (flow, next) = (self.run(stmt)?, next + 1);
            if let Flow::Goto(wanted) = flow {
                self.memory.work += body.len();
                if let Some(place) = body
                    .iter()
                    .position(|it| matches!(it.kind, StmtKind::Label(name) if name == wanted))
                {
                    (flow, next) = (Flow::Next, place);
                }
            }
        }
        // A structure that is returned is one of these variables, and the call copies it first.
        if !matches!(flow, Flow::Return(Value::Object(_))) {
            self.unwind(count);
        }
        Ok(flow)
    }

    /// Returns the value of the last of some statements in parentheses.
    pub fn block_value(&mut self, body: &'p [Stmt]) -> Halting<Value> {
        let (count, mut value) = (self.locals.len(), Value::of(0));
        for stmt in body {
            match &stmt.kind {
                StmtKind::Expr(expr) => value = self.eval(expr)?,
                _ if matches!(self.run(stmt)?, Flow::Next) => (),
                _ => return Err("a jump out of an expression is not followed".into()),
            }
        }
        self.locals[count..]
            .iter_mut()
            .for_each(|local| local.0 = Sym::MAX);
        Ok(value)
    }

    fn run(&mut self, stmt: &'p Stmt) -> Halting<Flow> {
        if !self.program.is_prelude(stmt.row) {
            self.row = stmt.row;
        }
        self.step(|this| {
            match &stmt.kind {
                StmtKind::Expr(expr) => drop(this.eval(expr)?),
                StmtKind::Declare(it) => drop(this.declare(it.name, &it.kind, it.init.as_ref())?),
                StmtKind::Static(name, place) => this
                    .global(*place)
                    .map(|cell| this.locals.push((*name, cell, false)))?,
                StmtKind::Block(body) => return this.block(body, 0),
                StmtKind::If(branches, otherwise) => {
                    return this.choose(branches, otherwise.as_deref())
                }
                StmtKind::Loop(it) => return this.repeat(it),
                StmtKind::Switch(value, body) => return this.switch(stmt, value, body),
                StmtKind::Case(_) | StmtKind::Label(_) => (),
                StmtKind::Goto(label) => return Ok(Flow::Goto(*label)),
                StmtKind::Break => return Ok(Flow::Break),
                StmtKind::Continue => return Ok(Flow::Continue),
                StmtKind::Return(value) => {
                    let value = value
                        .as_ref()
                        .map_or(Ok(Value::of(0)), |it| this.eval(it))?;
                    match value.int().number() {
                        _ if this.program.is_prelude(stmt.row) => (),
                        0.. => this.last_failure = 0,
                        _ if this.last_failure == 0 => this.last_failure = stmt.row,
                        _ => (),
                    }
                    return Ok(Flow::Return(match (this.frame.guess, value) {
                        (Some(gap), Value::Int(_) | Value::Float(_)) => Value::unknown(gap),
                        _ => value,
                    }));
                }
            }
            Ok(Flow::Next)
        })
    }

    pub fn call(&mut self, function: &'p Function, arguments: &[Value]) -> Halting<Value> {
        if let Some(row) = function.error {
            self.row = row;
            return Err("this line, or one beside it, is not valid C".into());
        }
        let (base, row) = (self.locals.len(), self.row);
        let outer = self.frame.clone();
        self.frame = Frame { base, guess: None };
        for ((name, kind), &value) in function.parameters.iter().zip(arguments) {
            let cell = self.declare(*name, kind, None)?;
            self.store(Place::Cell(cell), value)?;
        }
        self.frame.guess = outer.guess;
        self.calls
            .push((*function.rows.start(), *function.rows.end()));
        let mut result = match self.run(&function.body)? {
            Flow::Return(value) => self.convert(value, &function.result)?,
            Flow::Goto(_) => return Err("a jump into a block is not followed".into()),
            _ => Value::of(0),
        };
        let mut kept = None;
        if let Value::Object(source) = result {
            let cell = self.memory.add(self.memory.cells[source].kind, None)?;
            self.copy(cell, source)?;
            (result, kept) = (Value::Object(cell), Some((Sym::MAX, cell, true)));
        }
        self.unwind(base);
        self.locals.extend(kept);
        self.calls.pop();
        self.frame = outer;
        self.row = row;
        Ok(result)
    }

    /// Calls a function from outside.
    pub fn call_named(&mut self, name: &str, arguments: &[Value]) -> Halting<Value> {
        let function = self
            .program
            .find(name)
            .and_then(|it| self.program.function(it));
        self.enter(|this| this.call(function.ok_or(format!("there is no {name}()"))?, arguments))
    }

    pub fn call_expression(&mut self, callee: &'p Expr, arguments: &'p [Expr]) -> Halting<Value> {
        let callee = match (self.eval(callee)?, callee) {
            (Value::Function(name), _) => Some(name),
            (
                Value::Int(Int {
                    origin: Origin::Symbol(name),
                    ..
                }),
                _,
            )
            | (_, &Expr::Member(_, name) | &Expr::Name(name)) => Some(name),
            _ => None,
        };
        let arguments = arguments
            .iter()
            .map(|it| self.eval(it))
            .collect::<Halting<Vec<_>>>()?;
        match callee.map(|name| (name, self.program.function(name))) {
            Some((_, Some(function))) => self.call(function, &arguments),
            Some((name, None)) => self.builtin(name, &arguments),
            None => Ok(Value::unknown(Gap::Nowhere)),
        }
    }
}
