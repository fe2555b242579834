//! Prints statements and expressions.

use super::Printer;
use crate::builtins::{self, BuiltInFunction, Origin};
use crate::{Expr, Loop, Number, Op, Role, Statement, StatementKind, Type, UnaryOp};
use glslc_plan::{Scalar, ValueType};
use glslc_syntax::preprocess::token::{Token, spell};
use std::fmt::Write;

/// How tightly each kind of expression binds. The binary operators lie between the last two.
const SEQUENCE: u8 = 0;
const ASSIGNMENT: u8 = 1;
const CHOICE: u8 = 2;
const LOOSEST_BINARY: u8 = 3;
const PREFIX: u8 = 20;
const POSTFIX: u8 = 21;

impl Printer<'_> {
    pub(super) fn statements(&mut self, list: &[Statement]) {
        list.iter().for_each(|statement| self.statement(statement));
    }

    /// One statement a line, as it was written but for the names that GLSL 4.50 spells otherwise.
    pub(super) fn verbatim(&mut self, tokens: &[Token]) {
        for line in tokens.split_inclusive(|token| matches!(token.text.as_str(), ";" | "{" | "}")) {
            let word = |token: &Token| match (
                builtins::function(&token.text),
                self.module.built_in(&token.text),
            ) {
                (Some(function), _) => built_in_name(function),
                (_, Some(id)) => self.variable(id).into(),
                _ => token.text.to_string(),
            };
            self.line(
                line[0].site(),
                &line.iter().map(word).collect::<Vec<_>>().join(" "),
            );
        }
    }

    fn braced(&mut self, at: &Statement, head: &str, body: &[Statement]) {
        self.line(at.span, format!("{head} {{").trim_start());
        self.indent += 1;
        self.statements(body);
        // A label needs a statement after it, and an empty one is not kept.
        if matches!(
            body.last(),
            Some(Statement {
                kind: StatementKind::Case(_),
                ..
            })
        ) {
            self.line(at.span, "break;");
        }
        self.indent -= 1;
    }

    fn statement(&mut self, statement: &Statement) {
        let text = match &statement.kind {
            StatementKind::Declare(..) | StatementKind::Expr(_) => self.simple(statement) + ";",
            StatementKind::Case(Some(label)) => format!("case {}:", self.text(label)),
            StatementKind::Case(None) => "default:".into(),
            StatementKind::Break => "break;".into(),
            StatementKind::Continue => "continue;".into(),
            StatementKind::Discard => "discard;".into(),
            StatementKind::Return(None) => "return;".into(),
            StatementKind::Return(Some(value)) => format!("return {};", self.text(value)),
            StatementKind::Loop(repeat) => return self.repeat(statement, repeat),
            StatementKind::If(..) => return self.branches(statement, ""),
            StatementKind::Block(body) => {
                self.braced(statement, "", body);
                "}".into()
            }
            StatementKind::Switch(value, body) => {
                self.braced(statement, &format!("switch ({})", self.text(value)), body);
                "}".into()
            }
        };
        self.line(statement.span, &text);
    }

    /// A declaration or an expression, without its `;`.
    fn simple(&mut self, statement: &Statement) -> String {
        match &statement.kind {
            StatementKind::Declare(id, Some(value)) => {
                format!("{} = {}", self.local(*id), self.argument(value))
            }
            StatementKind::Declare(id, None) => self.local(*id),
            _ => statement
                .expressions()
                .map(|expr| self.text(expr))
                .collect(),
        }
    }

    fn branches(&mut self, statement: &Statement, before: &str) {
        let StatementKind::If(condition, yes, no) = &statement.kind else {
            return;
        };
        self.braced(
            statement,
            &format!("{before}if ({})", self.text(condition)),
            yes,
        );
        match &no[..] {
            [] => {}
            [
                next @ Statement {
                    kind: StatementKind::If(..),
                    ..
                },
            ] => return self.branches(next, "} else "),
            _ => self.braced(statement, "} else", no),
        }
        self.line(statement.span, "}");
    }

    fn repeat(&mut self, statement: &Statement, repeat: &Loop) {
        // No two variables of a function share a name, so any can be declared before the loop.
        let (last, earlier) = repeat.start.split_last().unzip();
        self.statements(earlier.unwrap_or_default());
        let start = last.map(|last| self.simple(last));
        let [condition, step] =
            [&repeat.condition, &repeat.step].map(|part| part.as_ref().map(|expr| self.text(expr)));
        let (head, tail) = match (start, condition, step) {
            (_, Some(condition), _) if repeat.tests_last => {
                ("do".into(), format!("}} while ({condition});"))
            }
            (None, Some(condition), None) => (format!("while ({condition})"), "}".into()),
            (start, condition, step) => {
                let [start, condition, step] =
                    [start, condition, step].map(Option::unwrap_or_default);
                (format!("for ({start}; {condition}; {step})"), "}".into())
            }
        };
        self.braced(statement, &head, &repeat.body);
        self.line(statement.span, &tail);
    }

    pub(super) fn text(&self, expr: &Expr) -> String {
        let mut text = String::new();
        self.write(expr, SEQUENCE, &mut text);
        text
    }

    /// Where a comma would end it.
    pub(super) fn argument(&self, expr: &Expr) -> String {
        let mut text = String::new();
        self.write(expr, ASSIGNMENT, &mut text);
        text
    }

    /// In parentheses, if it binds less tightly than its place needs.
    fn write(&self, expr: &Expr, needed: u8, out: &mut String) {
        let own = match expr.op {
            Op::Sequence => SEQUENCE,
            Op::Assign(_) => ASSIGNMENT,
            Op::Choice => CHOICE,
            Op::Binary(op) => LOOSEST_BINARY + op.precedence(),
            Op::Unary(UnaryOp::PostIncrement | UnaryOp::PostDecrement) => POSTFIX,
            Op::Unary(_) | Op::Literal(_) => PREFIX,
            _ => POSTFIX,
        };
        out.push_str(if own < needed { "(" } else { "" });
        match (&expr.op, &expr.operands[..]) {
            (Op::Literal(number), _) => out.push_str(&literal(*number)),
            (Op::Text(literals), _) => out.push_str(&spell(literals)),
            (Op::Variable(id), _) => out.push_str(&self.variable(*id)),
            (Op::ForeignName(name), _) => out.push_str(name),
            (Op::Unary(op), [operand]) if own == PREFIX => {
                out.push_str(op.symbol());
                self.write(
                    operand,
                    if matches!(operand.op, Op::Unary(_)) {
                        POSTFIX + 1
                    } else {
                        PREFIX
                    },
                    out,
                );
            }
            (Op::Binary(op), [left, right]) => self.infix(
                [(left, own), (right, own + 1)],
                &format!(" {} ", op.symbol()),
                out,
            ),
            (Op::Assign(op), [target, value]) => self.infix(
                [(target, PREFIX), (value, own)],
                &format!(" {}= ", op.map_or("", |op| op.symbol())),
                out,
            ),
            (Op::Sequence, [first, last]) => self.infix([(first, own), (last, own + 1)], ", ", out),
            (Op::Choice, [condition, yes, no]) => {
                self.infix([(condition, own + 1), (yes, own)], " ? ", out);
                out.push_str(" : ");
                self.write(no, own, out);
            }
            (Op::Construct, arguments) => self.call(&self.type_name(&expr.ty), arguments, out),
            (Op::Call(id), arguments) => {
                self.call(&self.names.function(&self.module[*id].name), arguments, out)
            }
            (Op::BuiltIn(function, _), arguments) => {
                self.call(&built_in_name(function), arguments, out)
            }
            (Op::ForeignCall(name, overloads), arguments) => {
                match (overloads.first(), builtins::function(name)) {
                    (Some(&id), _) => {
                        self.call(&self.names.function(&self.module[id].name), arguments, out)
                    }
                    (_, function) => self.call(
                        &function.map_or(name.to_string(), built_in_name),
                        arguments,
                        out,
                    ),
                }
            }
            (
                Op::Index,
                [
                    vector @ Expr {
                        op: Op::Swizzle(picks),
                        ty: Type::Value(_),
                        ..
                    },
                    index,
                ],
            ) => self.write(&index_before_swizzle(vector, picks, index), POSTFIX, out),
            (_, [first, rest @ ..]) => self.postfix(expr, first, rest, out),
            (_, []) => {}
        }
        out.push_str(if own < needed { ")" } else { "" });
    }

    fn infix(&self, [left, right]: [(&Expr, u8); 2], sign: &str, out: &mut String) {
        self.write(left.0, left.1, out);
        out.push_str(sign);
        self.write(right.0, right.1, out);
    }

    fn call(&self, name: &str, arguments: &[Expr], out: &mut String) {
        out.push_str(name);
        out.push('(');
        for (index, argument) in arguments.iter().enumerate() {
            out.push_str(if index > 0 { ", " } else { "" });
            self.write(argument, ASSIGNMENT, out);
        }
        out.push(')');
    }

    fn postfix(&self, expr: &Expr, first: &Expr, rest: &[Expr], out: &mut String) {
        let is_nameless =
            matches!(first.op, Op::Variable(id) if self.module[id].role == Role::NamelessBlock);
        if !is_nameless {
            self.write(first, POSTFIX, out);
        }
        let _ = match (&expr.op, &first.ty) {
            (Op::Member(field), Type::Struct(id)) => {
                let own = &self.module[*id].fields[*field as usize].name.text;
                let name = self
                    .structs
                    .get(id)
                    .map_or(own, |(_, members)| &members[*field as usize]);
                write!(out, "{}{name}", if is_nameless { "" } else { "." })
            }
            (Op::Swizzle(picks), _) => write!(
                out,
                ".{}",
                String::from_iter(
                    picks
                        .iter()
                        .map(|&pick| char::from(b"xyzw"[usize::from(pick)]))
                )
            ),
            (Op::ForeignMember(name), _) => write!(out, ".{name}"),
            (Op::Length, _) => write!(out, ".length()"),
            (Op::Unary(op), _) => write!(out, "{}", op.symbol()),
            (Op::Index, _) => {
                out.push('[');
                rest.iter()
                    .for_each(|index| self.write(index, SEQUENCE, out));
                write!(out, "]")
            }
            _ => return self.call("", rest, out),
        };
    }
}

/// `v.zx[i]` as `v[ivec2(2, 0)[i]]`, since Mesa 22 takes it for `v[i]`.
fn index_before_swizzle(swizzle: &Expr, picks: &[u8], index: &Expr) -> Expr {
    let (whole, span) = (&swizzle.operands[0], swizzle.span);
    if whole.ty.value().is_none_or(|ty| ty.rows == 1) {
        return Expr::construct(swizzle.ty.clone(), vec![whole.clone()], span).index(index.clone());
    }
    let table = Type::Value(ValueType::vector(Scalar::Int, picks.len() as u8));
    let places = picks
        .iter()
        .map(|&pick| Expr::literal(Number::Int(pick.into()), span));
    let place = Expr::construct(table, places.collect(), span).index(index.clone());
    whole.clone().index(place)
}

fn built_in_name(function: &BuiltInFunction) -> String {
    let suffix = if matches!(function.origin, Origin::Promoted(_)) {
        "ARB"
    } else {
        ""
    };
    format!("{}{suffix}", function.name)
}

/// A literal is never negative: a signed one with its top bit set is written as its bits.
fn literal(number: Number) -> String {
    match number {
        Number::Float(value) if value.is_infinite() => "1e39".into(),
        Number::Float(value) => format!("{value:?}"),
        Number::Double(value) if value.is_infinite() => "1e309lf".into(),
        Number::Double(value) => format!("{value:?}lf"),
        Number::Int(value @ ..0) => format!("{value:#X}"),
        Number::Int(value) => value.to_string(),
        Number::Uint(value) => format!("{value}u"),
        Number::Bool(value) => value.to_string(),
        Number::Int64(value @ ..0) => format!("{value:#X}l"),
        Number::Int64(value) => format!("{value}l"),
        Number::Uint64(value) => format!("{value}ul"),
    }
}
