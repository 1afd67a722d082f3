// SPDX-License-Identifier: GPL-2.0

//! From the parser's tree to a program: statements and expressions.

use tree_sitter::Node;

use super::Lowering;
use crate::{
    c::{
        ast::{Expr, Loop, Stmt, StmtKind, Type},
        integer::{Int, Operator},
    },
    syntax::{children, line},
};

fn number(number: i32) -> Box<Expr> {
    Box::new(Expr::Number(Int::of(number)))
}

fn negative(operand: Expr) -> Expr {
    Expr::Binary(Operator::Subtract, number(0), operand.into())
}

/// Applies `++` or `--`, which the parser lets bind less tightly than `!` and `~`.
fn postfix(step: Operator, operand: Expr) -> Expr {
    match operand {
        Expr::Not(inner) => Expr::Not(postfix(step, *inner).into()),
        Expr::Complement(inner) => Expr::Complement(postfix(step, *inner).into()),
        target => Expr::Postfix(step, target.into()),
    }
}

impl Lowering<'_> {
    fn literal(&self, node: Node) -> Expr {
        let text = self.text(node);
        let word = text.trim_start_matches(['-', '+']);
        let row = Some(line(node))
            .filter(|&row| !self.program.is_prelude(row))
            .unwrap_or(0);
        let value = match (Int::parse(word), word.trim_end_matches(['f', 'F']).parse()) {
            (Some(mut int), _) => {
                int.row = row;
                Expr::Number(int)
            }
            (None, Ok(real)) if word.contains(['.', 'e', 'E']) => Expr::Float(real),
            _ => Expr::Invalid,
        };
        if text.starts_with('-') {
            negative(value)
        } else {
            value
        }
    }

    /// Returns the type that `node` is, if the parser has taken a `typedef`'s name for a variable.
    fn mistaken_type(&self, node: Option<Node>) -> Option<Type> {
        let name = self.text(node?).trim_matches(['(', ')', ' ', '\n']);
        let name = self
            .program
            .find(name)
            .filter(|it| self.program.typedefs.contains_key(it))?;
        Some(Type::Named(name))
    }

    fn operand(&mut self, node: Node, field: &str) -> Box<Expr> {
        self.expr(node.child_by_field_name(field)).into()
    }

    pub(super) fn expr(&mut self, node: Option<Node>) -> Expr {
        let Some(node) = node else {
            return Expr::Invalid;
        };
        let field = |name| node.child_by_field_name(name);
        let operator = field("operator").map_or("", |it| self.text(it));
        match node.kind() {
            "number_literal" => self.literal(node),
            "char_literal" => *number(self.text(node).chars().nth(1).map_or(0, |c| c as i32)),
            "true" => *number(1),
            "false" | "null" => *number(0),
            "string_literal" | "concatenated_string" => Expr::Text(
                self.program
                    .intern(&self.text(node).replace("\" \"", "").replace('"', "")),
            ),
            "identifier" => Expr::Name(self.sym(Some(node))),
            "parenthesized_expression" | "extension_expression" if !node.has_error() => {
                self.expr(node.named_child(0))
            }
            "compound_statement" => Expr::Block(self.block(node)),
            "field_expression" => {
                let mut whole = self.operand(node, "argument");
                if operator == "->" {
                    whole = Expr::Index(whole, number(0)).into();
                }
                Expr::Member(whole, self.sym(field("field")))
            }
            "subscript_expression" => {
                Expr::Index(self.operand(node, "argument"), self.operand(node, "index"))
            }
            "pointer_expression" | "unary_expression" => {
                let operand = self.operand(node, "argument");
                match operator {
                    "&" => Expr::AddressOf(operand),
                    "*" => Expr::Index(operand, number(0)),
                    "!" => Expr::Not(operand),
                    "~" => Expr::Complement(operand),
                    "-" => negative(*operand),
                    _ => *operand,
                }
            }
            "update_expression" => {
                let step = if operator == "++" {
                    Operator::Add
                } else {
                    Operator::Subtract
                };
                match (
                    self.operand(node, "argument"),
                    self.text(node).starts_with(operator),
                ) {
                    (operand, true) => Expr::Assign(Some(step), operand, number(1)),
                    (operand, false) => postfix(step, *operand),
                }
            }
            kind @ ("binary_expression" | "assignment_expression" | "comma_expression") => {
                let (left, right) = (self.operand(node, "left"), self.operand(node, "right"));
                match (kind, Operator::parse(operator)) {
                    ("comma_expression", _) => Expr::Comma(left, right),
                    ("assignment_expression", _) => {
                        Expr::Assign(Operator::parse(operator.trim_end_matches('=')), left, right)
                    }
                    (_, Some(operator)) => Expr::Binary(operator, left, right),
                    (_, None) => Expr::Logical(operator == "&&", left, right),
                }
            }
            "conditional_expression" => {
                let chosen = field("consequence").map(|it| self.expr(Some(it)).into());
                Expr::Conditional(
                    self.operand(node, "condition"),
                    chosen,
                    self.operand(node, "alternative"),
                )
            }
            "call_expression" => {
                let arguments = field("arguments").into_iter().flat_map(children);
                let mut arguments = Vec::from_iter(arguments.map(|it| self.expr(Some(it))));
                match (self.mistaken_type(field("function")), arguments.len()) {
                    (Some(kind), 1) => Expr::Cast(kind, arguments.remove(0).into()),
                    _ => Expr::Call(self.operand(node, "function"), arguments),
                }
            }
            "cast_expression" | "compound_literal_expression" | "sizeof_expression" => {
                let kind = field("type").map(|it| self.typed(it).1);
                match (
                    node.kind(),
                    kind.or(self.mistaken_type(field("value"))),
                    field("value"),
                ) {
                    ("sizeof_expression", Some(kind), _) => Expr::SizeOfType(kind),
                    ("sizeof_expression", None, _) => Expr::SizeOf(self.operand(node, "value")),
                    ("cast_expression", Some(kind), value) => self.cast(kind, value),
                    (_, Some(kind), Some(list)) => Expr::Compound(kind, self.init(list).into()),
                    _ => Expr::Invalid,
                }
            }
            _ => Expr::Invalid,
        }
    }

    fn cast(&mut self, kind: Type, value: Option<Node>) -> Expr {
        match (kind, self.expr(value)) {
            // The parser takes `(name) - 1` for a cast, which would lose the left operand.
            (Type::Named(name), Expr::Binary(Operator::Subtract, _, right))
                if !self.program.typedefs.contains_key(&name)
                    && value.is_some_and(|it| self.text(it).starts_with('-')) =>
            {
                Expr::Binary(Operator::Subtract, Expr::Name(name).into(), right)
            }
            (kind, value) => Expr::Cast(kind, value.into()),
        }
    }

    /// Appends the statement `node`. What follows a label goes into the same list.
    fn append(&mut self, node: Node, list: &mut Vec<Stmt>) {
        let (row, field) = (line(node), |name| node.child_by_field_name(name));
        let mut push = |kind| list.push(Stmt { row, kind });
        match node.kind() {
            "case_statement" | "labeled_statement" => {
                let label = field("value").or(field("label"));
                push(match node.kind() {
                    "case_statement" => StmtKind::Case(label.map(|it| self.expr(Some(it)))),
                    _ => StmtKind::Label(self.sym(label)),
                });
                for inner in children(node).into_iter().filter(|&it| Some(it) != label) {
                    self.append(inner, list);
                }
            }
            "declaration" if self.has_word(node, "extern") => (),
            "declaration" => {
                let is_static = self.has_word(node, "static");
                for variable in self.variables(node) {
                    if is_static {
                        push(StmtKind::Static(variable.name, self.program.globals.len()));
                        self.program.globals.push(variable);
                    } else {
                        push(StmtKind::Declare(variable));
                    }
                }
            }
            "type_definition" => self.typedef(node),
            "enum_specifier" | "struct_specifier" | "union_specifier" => {
                drop(self.specifier(Some(node)))
            }
            _ => list.push(self.stmt(Some(node))),
        }
    }

    fn block(&mut self, node: Node) -> Vec<Stmt> {
        let mut list = Vec::new();
        children(node)
            .into_iter()
            .for_each(|it| self.append(it, &mut list));
        list
    }

    fn branches(&mut self, first: Node) -> StmtKind {
        let (mut branches, mut next) = (Vec::new(), Some(first));
        while let Some(node) = next.filter(|it| it.kind() == "if_statement") {
            let condition = self.expr(node.child_by_field_name("condition"));
            branches.push((
                condition,
                self.stmt(node.child_by_field_name("consequence")),
            ));
            next = node
                .child_by_field_name("alternative")
                .and_then(|it| it.named_child(0));
        }
        StmtKind::If(branches, next.map(|it| self.stmt(Some(it)).into()))
    }

    pub(super) fn stmt(&mut self, node: Option<Node>) -> Stmt {
        let Some(node) = node else {
            return Stmt {
                row: 0,
                kind: StmtKind::Expr(Expr::Invalid),
            };
        };
        let (row, field) = (line(node), |name| node.child_by_field_name(name));
        let kind = match node.kind() {
            "compound_statement" => StmtKind::Block(self.block(node)),
            "expression_statement" if node.named_child_count() == 0 => StmtKind::Block(Vec::new()),
            "expression_statement" if !node.has_error() => {
                StmtKind::Expr(self.expr(node.named_child(0)))
            }
            "if_statement" => self.branches(node),
            "while_statement" | "do_statement" | "for_statement" => {
                let mut list = Vec::new();
                match field("initializer") {
                    Some(first) if first.kind() == "declaration" => self.append(first, &mut list),
                    first => list.extend(first.map(|it| Stmt {
                        row,
                        kind: StmtKind::Expr(self.expr(Some(it))),
                    })),
                }
                let [condition, step] =
                    ["condition", "update"].map(|name| field(name).map(|it| self.expr(Some(it))));
                let (body, runs_first) = (self.stmt(field("body")), node.kind() == "do_statement");
                list.push(Stmt {
                    row,
                    kind: StmtKind::Loop(
                        Loop {
                            condition,
                            step,
                            body,
                            runs_first,
                        }
                        .into(),
                    ),
                });
                StmtKind::Block(list)
            }
            "switch_statement" => StmtKind::Switch(
                self.expr(field("condition")),
                field("body").map(|it| self.block(it)).unwrap_or_default(),
            ),
            "labeled_statement" | "case_statement" => {
                let mut list = Vec::new();
                self.append(node, &mut list);
                StmtKind::Block(list)
            }
            "goto_statement" => StmtKind::Goto(self.sym(field("label"))),
            "break_statement" => StmtKind::Break,
            "continue_statement" => StmtKind::Continue,
            "return_statement" if !node.has_error() => {
                StmtKind::Return(node.named_child(0).map(|it| self.expr(Some(it))))
            }
            _ => StmtKind::Expr(Expr::Invalid),
        };
        Stmt { row, kind }
    }
}
