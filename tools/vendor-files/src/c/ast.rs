// SPDX-License-Identifier: GPL-2.0

//! A source as the evaluator runs it. A *row* is a line of the preprocessed text.

use std::{collections::HashMap, ops::RangeInclusive, rc::Rc};

use super::integer::{Int, IntType, Operator, Sym};

#[derive(Clone)]
pub enum Type {
    /// `void`, or whatever an object has that no declaration describes.
    Any,
    Int(IntType),
    Float,
    Pointer(Rc<Type>),
    Array(Rc<Type>, Option<Rc<Expr>>),
    /// A structure or a union by its tag, which may have no definition.
    Record(Sym),
    /// The name of a `typedef`, which may have no definition.
    Named(Sym),
}

pub struct RecordType {
    pub members: Vec<(Sym, Type)>,
    pub is_union: bool,
}

pub enum Expr {
    Number(Int),
    Float(f64),
    Text(Sym),
    Name(Sym),
    Member(Box<Expr>, Sym),
    /// An element, or with index 0 what a pointer points to.
    Index(Box<Expr>, Box<Expr>),
    AddressOf(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Complement(Box<Expr>),
    Not(Box<Expr>),
    /// `&&` if the flag is set, and else `||`.
    Logical(bool, Box<Expr>, Box<Expr>),
    Assign(Option<Operator>, Box<Expr>, Box<Expr>),
    /// `++` or `--` after its operand.
    Postfix(Operator, Box<Expr>),
    Conditional(Box<Expr>, Option<Box<Expr>>, Box<Expr>),
    Comma(Box<Expr>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    Cast(Type, Box<Expr>),
    SizeOfType(Type),
    SizeOf(Box<Expr>),
    Compound(Type, Box<Init>),
    /// Statements in parentheses, whose last gives the value.
    Block(Vec<Stmt>),
    Invalid,
}

pub enum Designator {
    Member(Sym),
    /// The first index, and the last if it is a range.
    Index(Expr, Option<Expr>),
}

pub enum Init {
    Value(Expr),
    List(Vec<InitItem>),
}

pub struct InitItem {
    pub row: u32,
    pub designators: Vec<Designator>,
    pub init: Init,
}

pub struct Variable {
    pub name: Sym,
    pub kind: Type,
    pub init: Option<Init>,
    pub rows: RangeInclusive<u32>,
    /// The row of the first error of syntax in it.
    pub error: Option<u32>,
}

pub struct Stmt {
    pub row: u32,
    pub kind: StmtKind,
}

pub enum StmtKind {
    Expr(Expr),
    Declare(Variable),
    /// A `static` variable in a function, by its place among the globals.
    Static(Sym, usize),
    Block(Vec<Stmt>),
    /// Each condition with its branch, and what follows the last `else`.
    If(Vec<(Expr, Stmt)>, Option<Box<Stmt>>),
    Loop(Box<Loop>),
    /// The value, and a block whose cases are labels.
    Switch(Expr, Vec<Stmt>),
    /// Without a value it is `default`.
    Case(Option<Expr>),
    Label(Sym),
    Goto(Sym),
    Break,
    Continue,
    Return(Option<Expr>),
}

pub struct Loop {
    pub condition: Option<Expr>,
    pub step: Option<Expr>,
    pub body: Stmt,
    /// It is a `do` loop.
    pub runs_first: bool,
}

pub struct Function {
    pub name: Sym,
    pub result: Type,
    pub parameters: Vec<(Sym, Type)>,
    pub body: Stmt,
    pub rows: RangeInclusive<u32>,
    pub is_static: bool,
    /// The row of the first error of syntax in it.
    pub error: Option<u32>,
}

/// What a name at the top of the source stands for.
#[derive(Clone)]
pub enum Definition {
    /// By its place among the globals.
    Variable(usize),
    Function(usize),
    /// An enumerator: the last value that its list states, and how far after that it comes.
    Constant(Option<Rc<Expr>>, i32),
}

#[derive(Default)]
pub struct Program {
    names: Vec<Rc<str>>,
    numbers: HashMap<Rc<str>, Sym>,
    pub globals: Vec<Variable>,
    pub functions: Vec<Function>,
    pub definitions: HashMap<Sym, Definition>,
    pub records: HashMap<Sym, RecordType>,
    pub typedefs: HashMap<Sym, Type>,
    /// How many of the first rows are senctl's own C, which stands in for the source's surroundings.
    pub prelude_rows: u32,
}

impl Program {
    pub fn intern(&mut self, name: &str) -> Sym {
        self.find(name).unwrap_or_else(|| {
            let (name, number) = (Rc::<str>::from(name), self.names.len() as Sym);
            self.names.push(name.clone());
            self.numbers.insert(name, number);
            number
        })
    }

    pub fn find(&self, name: &str) -> Option<Sym> {
        self.numbers.get(name).copied()
    }

    pub fn name(&self, name: Sym) -> &str {
        self.names.get(name as usize).map_or("", |it| it)
    }

    pub fn function(&self, name: Sym) -> Option<&Function> {
        match self.definitions.get(&name)? {
            Definition::Function(place) => self.functions.get(*place),
            _ => None,
        }
    }

    /// Follows `typedef`s as far as they are defined.
    pub fn resolve<'a>(&'a self, kind: &'a Type) -> &'a Type {
        let next = |kind: &&'a Type| match kind {
            Type::Named(name) => self.typedefs.get(name),
            _ => None,
        };
        std::iter::successors(Some(kind), next)
            .take(16)
            .last()
            .unwrap_or(kind)
    }

    pub fn record<'a>(&'a self, kind: &'a Type) -> Option<&'a RecordType> {
        match self.resolve(kind) {
            Type::Record(tag) => self.records.get(tag),
            _ => None,
        }
    }

    /// Returns the name by which the source calls `kind`, or the elements of an array of it.
    pub fn type_name(&self, kind: &Type) -> &str {
        match kind {
            Type::Record(name) | Type::Named(name) => self.name(*name),
            Type::Array(element, _) => self.type_name(element),
            _ => "",
        }
    }

    pub fn is_prelude(&self, row: u32) -> bool {
        row <= self.prelude_rows
    }
}

/// A part of a function, as [`Stmt::visit`] meets it.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    Stmt(&'a Stmt),
    Expr(&'a Expr),
}

impl Init {
    pub fn visit<'a>(&'a self, f: &mut dyn FnMut(Part<'a>)) {
        match self {
            Self::Value(value) => value.visit(f),
            Self::List(items) => items.iter().for_each(|item| item.init.visit(f)),
        }
    }
}

impl Expr {
    pub fn visit<'a>(&'a self, f: &mut dyn FnMut(Part<'a>)) {
        f(Part::Expr(self));
        match self {
            Self::Member(one, _)
            | Self::AddressOf(one)
            | Self::Complement(one)
            | Self::Not(one)
            | Self::Postfix(_, one)
            | Self::Cast(_, one)
            | Self::SizeOf(one) => one.visit(f),
            Self::Index(a, b)
            | Self::Binary(_, a, b)
            | Self::Logical(_, a, b)
            | Self::Assign(_, a, b)
            | Self::Comma(a, b) => {
                [a, b].iter().for_each(|it| it.visit(f));
            }
            Self::Conditional(a, b, c) => [a, c].into_iter().chain(b).for_each(|it| it.visit(f)),
            Self::Call(callee, arguments) => arguments
                .iter()
                .chain([&**callee])
                .for_each(|it| it.visit(f)),
            Self::Compound(_, init) => init.visit(f),
            Self::Block(body) => body.iter().for_each(|it| it.visit(f)),
            _ => (),
        }
    }
}

impl Stmt {
    /// Calls `f` for this statement and for all that is in it.
    pub fn visit<'a>(&'a self, f: &mut dyn FnMut(Part<'a>)) {
        f(Part::Stmt(self));
        match &self.kind {
            StmtKind::Expr(value) | StmtKind::Return(Some(value)) => value.visit(f),
            StmtKind::Declare(variable) => variable.init.iter().for_each(|it| it.visit(f)),
            StmtKind::Block(body) => body.iter().for_each(|it| it.visit(f)),
            StmtKind::If(branches, otherwise) => {
                for (condition, branch) in branches {
                    condition.visit(f);
                    branch.visit(f);
                }
                otherwise.iter().for_each(|it| it.visit(f));
            }
            StmtKind::Loop(it) => {
                it.condition
                    .iter()
                    .chain(&it.step)
                    .for_each(|it| it.visit(f));
                it.body.visit(f);
            }
            StmtKind::Switch(value, body) => {
                value.visit(f);
                body.iter().for_each(|it| it.visit(f));
            }
            _ => (),
        }
    }
}
