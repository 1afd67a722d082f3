// SPDX-License-Identifier: GPL-2.0

//! From the parser's tree to a [`Program`]: types and declarations.

mod code;

use std::rc::Rc;

use tree_sitter::Node;

use super::{
    ast::{
        Definition, Designator, Expr, Function, Init, InitItem, Program, RecordType, Type, Variable,
    },
    integer::{IntType, Sym},
};
use crate::syntax::{children, error_line, line};

pub struct Lowering<'a> {
    text: &'a str,
    program: Program,
}

fn rows(node: Node) -> std::ops::RangeInclusive<u32> {
    line(node)..=node.end_position().row as u32 + 1
}

fn declarators(node: Node) -> Vec<Node> {
    node.children_by_field_name("declarator", &mut node.walk())
        .collect()
}

/// Returns the type that C's own words name, such as `unsigned long`.
fn primitive(words: &str) -> Type {
    let has = |word| words.split_whitespace().any(|it| it == word);
    let bits = match () {
        _ if has("void") => return Type::Any,
        _ if has("float") || has("double") => return Type::Float,
        _ if has("bool") => return Type::Int(IntType::BOOL),
        _ if has("size_t") || has("uintptr_t") => return Type::Int(IntType::SIZE),
        // A plain `char` is unsigned in the kernel and on ARM.
        _ if has("char") => return Type::Int(IntType::new(8, has("signed"))),
        _ if has("short") => 16,
        _ if has("long") || has("ssize_t") => 64,
        _ => 32,
    };
    Type::Int(IntType::named(words).unwrap_or(IntType::new(bits, !has("unsigned"))))
}

impl<'a> Lowering<'a> {
    /// Lowers the tree of `text`, whose first `prelude_rows` are senctl's own.
    pub fn run(text: &'a str, root: Node, prelude_rows: u32) -> Program {
        let mut this = Self {
            text,
            program: Program::default(),
        };
        this.program.prelude_rows = prelude_rows;
        this.items(root);
        this.program
    }

    fn text(&self, node: Node) -> &'a str {
        self.text.get(node.byte_range()).unwrap_or_default()
    }

    fn sym(&mut self, node: Option<Node>) -> Sym {
        self.program.intern(node.map_or("", |it| self.text(it)))
    }

    fn has_word(&self, node: Node, word: &str) -> bool {
        (children(node).into_iter())
            .any(|it| it.kind() == "storage_class_specifier" && self.text(it) == word)
    }

    fn members(&mut self, body: Node) -> Vec<(Sym, Type)> {
        let mut members = Vec::new();
        for field in children(body) {
            let (base, names) = (
                self.specifier(field.child_by_field_name("type")),
                declarators(field),
            );
            if names.is_empty() {
                members.extend(
                    self.program
                        .record(&base)
                        .into_iter()
                        .flat_map(|it| it.members.clone()),
                );
            }
            for declarator in names {
                let (name, mut kind) = self.declarator(Some(declarator), base.clone());
                let clause = declarator
                    .next_named_sibling()
                    .filter(|it| it.kind() == "bitfield_clause");
                let bits = clause.and_then(|it| self.text(it)[1..].trim().parse().ok());
                if let (&Type::Int(whole), Some(bits @ 1..=64)) =
                    (self.program.resolve(&kind), bits)
                {
                    kind = Type::Int(IntType::new(bits, whole.is_signed));
                }
                members.push((name, kind));
            }
        }
        members
    }

    fn enumerators(&mut self, body: Node) {
        let (mut stated, mut distance) = (None, 0);
        for item in children(body) {
            if let Some(value) = item.child_by_field_name("value") {
                (stated, distance) = (Some(Rc::new(self.expr(Some(value)))), 0);
            }
            let name = self.sym(item.child_by_field_name("name"));
            self.program
                .definitions
                .insert(name, Definition::Constant(stated.clone(), distance));
            distance += 1;
        }
    }

    /// Returns the type that a declaration starts with, and learns what that defines.
    fn specifier(&mut self, node: Option<Node>) -> Type {
        let Some(node) = node else { return Type::Any };
        let body = node.child_by_field_name("body");
        match node.kind() {
            "primitive_type" | "sized_type_specifier" => primitive(self.text(node)),
            "type_identifier" => Type::Named(self.sym(Some(node))),
            "enum_specifier" => {
                body.into_iter().for_each(|body| self.enumerators(body));
                Type::Int(IntType::INT)
            }
            kind @ ("struct_specifier" | "union_specifier") => {
                let tag = match node.child_by_field_name("name") {
                    None => self.program.intern(&format!(" {}", node.start_byte())),
                    name => self.sym(name),
                };
                if let Some(body) = body {
                    let record = RecordType {
                        members: self.members(body),
                        is_union: kind == "union_specifier",
                    };
                    self.program.records.insert(tag, record);
                }
                Type::Record(tag)
            }
            _ => Type::Any,
        }
    }

    /// Returns the name that `node` declares, and its type. That of a function is what it returns.
    fn declarator(&mut self, node: Option<Node>, base: Type) -> (Sym, Type) {
        let Some(node) = node else {
            return (self.sym(None), base);
        };
        let inner = node.child_by_field_name("declarator");
        match node.kind().trim_start_matches("abstract_") {
            "pointer_declarator" => self.declarator(inner, Type::Pointer(base.into())),
            "array_declarator" => {
                let length = node
                    .child_by_field_name("size")
                    .map(|it| Rc::new(self.expr(Some(it))));
                self.declarator(inner, Type::Array(base.into(), length))
            }
            "function_declarator" | "init_declarator" => self.declarator(inner, base),
            "parenthesized_declarator" | "attributed_declarator" => {
                self.declarator(node.named_child(0), base)
            }
            _ => (self.sym(Some(node)), base),
        }
    }

    /// Returns the name and the type of a parameter, or the type of a cast.
    fn typed(&mut self, node: Node) -> (Sym, Type) {
        let base = self.specifier(node.child_by_field_name("type"));
        self.declarator(node.child_by_field_name("declarator"), base)
    }

    fn init(&mut self, node: Node) -> Init {
        if node.kind() != "initializer_list" {
            return Init::Value(self.expr(Some(node)));
        }
        let mut items = Vec::with_capacity(node.named_child_count());
        for item in children(node) {
            let value = item
                .child_by_field_name("value")
                .filter(|_| item.kind() == "initializer_pair");
            let named = Vec::from_iter(item.children_by_field_name("designator", &mut item.walk()));
            let designators =
                named
                    .into_iter()
                    .filter(|it| it.is_named())
                    .map(|it| match it.kind() {
                        "subscript_designator" => {
                            Designator::Index(self.expr(it.named_child(0)), None)
                        }
                        "subscript_range_designator" => Designator::Index(
                            self.expr(it.named_child(0)),
                            Some(self.expr(it.named_child(1))),
                        ),
                        _ => Designator::Member(self.sym(it.named_child(0).or(Some(it)))),
                    });
            let designators = designators.collect();
            items.push(InitItem {
                row: line(item),
                designators,
                init: self.init(value.unwrap_or(item)),
            });
        }
        Init::List(items)
    }

    /// Returns the variables of a declaration, without its prototypes.
    fn variables(&mut self, node: Node) -> Vec<Variable> {
        let base = self.specifier(node.child_by_field_name("type"));
        let mut variables = Vec::new();
        for declarator in declarators(node)
            .into_iter()
            .filter(|&it| parameter_list(it).is_none())
        {
            let (name, kind) = self.declarator(Some(declarator), base.clone());
            let value = declarator.child_by_field_name("value");
            // A brace too many ends an array early, and leaves the rest of its rows behind it.
            let rest = self
                .text
                .get(declarator.end_byte()..)
                .unwrap_or_default()
                .trim_start_matches([',', ' ', '\n']);
            let is_cut = rest.starts_with(['{', '}']) || rest.starts_with(char::is_numeric);
            let error = value
                .and_then(error_line)
                .or(is_cut.then(|| *rows(declarator).end()));
            variables.push(Variable {
                name,
                kind,
                init: value.map(|it| self.init(it)),
                rows: rows(declarator),
                error,
            });
        }
        variables
    }

    fn typedef(&mut self, node: Node) {
        let base = self.specifier(node.child_by_field_name("type"));
        for declarator in declarators(node) {
            let (name, kind) = self.declarator(Some(declarator), base.clone());
            self.program.typedefs.insert(name, kind);
        }
    }

    fn global(&mut self, variable: Variable) {
        let program = &mut self.program;
        let has_value = match program.definitions.get(&variable.name) {
            Some(&Definition::Variable(old)) => program.globals[old].init.is_some(),
            _ => false,
        };
        if variable.init.is_some() || !has_value {
            program
                .definitions
                .insert(variable.name, Definition::Variable(program.globals.len()));
            program.globals.push(variable);
        }
    }

    fn function(&mut self, node: Node) {
        let (name, result) = self.typed(node);
        // senctl's own function replaces the source's, unless it is static.
        let program = &self.program;
        if program
            .function(name)
            .is_some_and(|old| program.is_prelude(*old.rows.start()) && !old.is_static)
        {
            return;
        }
        let list = node
            .child_by_field_name("declarator")
            .and_then(parameter_list);
        let parameters = list.into_iter().flat_map(children).map(|it| self.typed(it));
        let parameters = parameters.map(|(name, kind)| match kind {
            Type::Array(element, _) => (name, Type::Pointer(element)),
            _ => (name, kind),
        });
        let function = Function {
            name,
            result,
            parameters: parameters.collect(),
            body: self.stmt(node.child_by_field_name("body")),
            rows: rows(node),
            is_static: self.has_word(node, "static"),
            error: node.child_by_field_name("body").and_then(error_line),
        };
        let program = &mut self.program;
        program
            .definitions
            .insert(name, Definition::Function(program.functions.len()));
        program.functions.push(function);
    }

    fn items(&mut self, parent: Node) {
        for node in children(parent) {
            match node.kind() {
                "function_definition" => self.function(node),
                "declaration" if self.has_word(node, "extern") => {
                    drop(self.specifier(node.child_by_field_name("type")))
                }
                "declaration" => self
                    .variables(node)
                    .into_iter()
                    .for_each(|it| self.global(it)),
                "type_definition" => self.typedef(node),
                "init_declarator" => {
                    let (name, kind) = self.declarator(Some(node), Type::Any);
                    let init = Some(Init::Value(Expr::Invalid));
                    self.global(Variable {
                        name,
                        kind,
                        init,
                        error: Some(*rows(node).end()),
                        rows: rows(node),
                    });
                }
                "ERROR" | "linkage_specification" | "declaration_list" => self.items(node),
                _ => drop(self.specifier(Some(node))),
            }
        }
    }
}

/// Returns the parameters of the function that `declarator` declares, unless it declares a variable.
fn parameter_list(declarator: Node) -> Option<Node> {
    let inner = declarator.child_by_field_name("declarator")?;
    match declarator.kind() {
        "function_declarator" if inner.kind() == "identifier" => {
            declarator.child_by_field_name("parameters")
        }
        _ => parameter_list(inner),
    }
}
