// SPDX-License-Identifier: GPL-2.0

//! The evaluator's state, and its limits. The other files of this folder give it its abilities.

use std::{cell::Cell, collections::HashMap};

use super::{
    ast::Program,
    bus::{Bus, Happening},
    integer::{Gap, Int, Sym},
    memory::{CellId, Halting, Memory, Value},
};
use crate::note::quote;

/// The most steps for one source, and for one call of its code.
pub const MAX_STEPS: usize = 60_000_000;
const MAX_CALL_STEPS: usize = 8_000_000;

/// How deep calls, statements and expressions may lie within each other.
const MAX_DEPTH: usize = 300;

/// The most events that wait to be taken, and the most numbers with bits of the chip.
const MAX_EVENTS: usize = 200_000;

/// How many steps a source has left. All copies of a machine draw on one.
pub type Budget = Cell<usize>;

/// A call that has not returned.
#[derive(Clone, Default)]
pub struct Frame {
    /// Where its variables start among the machine's.
    pub base: usize,
    /// What the code that runs now depends on, if the evaluator had to guess at a branch.
    pub guess: Option<Gap>,
}

#[derive(Clone)]
pub struct Machine<'p> {
    pub program: &'p Program,
    pub memory: Memory<'p>,
    pub bus: Bus,
    /// The cell of each global that has been used.
    pub globals: Vec<Option<CellId>>,
    /// The variables in scope, each with whether it ends with its block.
    pub locals: Vec<(Sym, CellId, bool)>,
    pub frame: Frame,
    /// The row of the source's last statement.
    pub row: u32,
    /// The row at which the error that is being returned began.
    pub last_failure: u32,
    /// What a family's file has reported.
    pub facts: HashMap<&'p str, Value>,
    /// The values that are tried for each property of the board.
    pub choices: HashMap<&'static str, Vec<i64>>,
    /// The numbers that the source has compared those with.
    pub compared: Vec<(&'p str, i64)>,
    /// The rows of each function that has had a part in a write.
    pub writers: HashMap<u32, u32>,
    /// The rows of each function that has not returned.
    pub calls: Vec<(u32, u32)>,
    /// Whether each function may write, once that has been asked.
    pub may_write: HashMap<Sym, bool>,
    budget: &'p Budget,
    /// What is left of the budget when the present call has to end.
    floor: usize,
    depth: usize,
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, budget: &'p Budget) -> Self {
        Self {
            program,
            memory: Memory::new(program),
            bus: Bus::default(),
            globals: vec![None; program.globals.len()],
            locals: Vec::new(),
            frame: Frame::default(),
            row: 0,
            last_failure: 0,
            facts: HashMap::new(),
            choices: HashMap::new(),
            compared: Vec::new(),
            writers: HashMap::new(),
            calls: Vec::new(),
            may_write: HashMap::new(),
            budget,
            floor: 0,
            depth: 0,
        }
    }

    /// Returns a copy, whose cost counts as steps.
    pub fn fork(&self) -> Self {
        self.budget.set(
            self.budget
                .get()
                .saturating_sub(self.memory.cells.len() + self.bus.tracked()),
        );
        self.clone()
    }

    /// Runs `f` as one call from outside, after which the machine is usable whatever the result.
    pub fn enter<T>(&mut self, f: impl FnOnce(&mut Self) -> Halting<T>) -> Halting<T> {
        self.floor = self.budget.get().saturating_sub(MAX_CALL_STEPS);
        let result = f(self);
        (self.frame, self.depth) = (Frame::default(), 0);
        self.locals.clear();
        self.calls.clear();
        result
    }

    /// Counts a step, and takes it one level deeper.
    pub fn step<T>(&mut self, f: impl FnOnce(&mut Self) -> Halting<T>) -> Halting<T> {
        let left = self
            .budget
            .get()
            .saturating_sub(1 + std::mem::take(&mut self.memory.work));
        self.budget.set(left);
        if left <= self.floor
            || self.depth == MAX_DEPTH
            || self.bus.tracked().max(self.bus.events.len()) > MAX_EVENTS
        {
            return Err(self.limit());
        }
        self.depth += 1;
        let result = f(self);
        self.depth -= 1;
        result
    }

    #[cold]
    fn limit(&self) -> String {
        match self.budget.get() {
            _ if self.depth == MAX_DEPTH => format!("the code nests deeper than {MAX_DEPTH}"),
            0 => format!("the source takes over {MAX_STEPS} steps in all"),
            left if left <= self.floor => {
                format!("the code does not end within {MAX_CALL_STEPS} steps")
            }
            _ => format!("the code uses the bus over {MAX_EVENTS} times"),
        }
    }

    /// Says what `gap` is, in words that follow "depends on".
    pub fn describe(&self, gap: Gap) -> String {
        match gap {
            Gap::Name(name) => format!(
                "\"{}\", which has no value here",
                quote(self.program.name(name))
            ),
            Gap::Register(address) => format!("what the chip holds in register {address:#04x}"),
            Gap::Nowhere => "a pointer that leads nowhere".into(),
        }
    }

    /// Returns the number that `int` is, or says what that depends on.
    pub fn number(&self, int: Int) -> Result<i128, String> {
        match self.bus.gap(int) {
            None => Ok(int.number()),
            Some(gap) => Err(format!("depends on {}", self.describe(gap))),
        }
    }

    /// Adds an event, which stands on `row` or else on that of the present statement.
    pub fn record(&mut self, row: u32, action: Happening) {
        let is_real = matches!(
            action,
            Happening::Write(_) | Happening::Loose { .. } | Happening::Table(_)
        );
        let action = match self
            .frame
            .guess
            .filter(|_| is_real || matches!(action, Happening::Wait(_)))
        {
            Some(gap) => Happening::Unknown(format!(
                "whether this happens depends on {}",
                self.describe(gap)
            )),
            None => action,
        };
        if is_real {
            self.writers.extend(self.calls.iter().copied());
            self.bus.writes += 1;
        }
        self.bus
            .events
            .push((if row > 0 { row } else { self.row }, action));
    }
}
