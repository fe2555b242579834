//! Whether two declarations in one module say the same, wherever they are written.

use super::names::key;
use crate::{Expr, Function, Module, Op, Statement, StatementKind, Struct, Variable, VariableId};
use rustc_hash::FxHashMap;
use std::mem::discriminant;

/// Layouts are not compared: two blocks of one name that place a member differently are an error.
pub fn structs(one: &Struct, other: &Struct) -> bool {
    (key(&one.name), one.is_block) == (key(&other.name), other.is_block)
        && pairs(&one.fields, &other.fields, |ours, theirs| {
            (&ours.name.text, &ours.ty) == (&theirs.name.text, &theirs.ty)
        })
}

pub fn globals(module: &Module, one: &Variable, other: &Variable) -> bool {
    let values = [one, other].map(|own| own.initialiser.as_slice());
    variables(one, other) && Comparer::new(module).all(values[0], values[1])
}

pub fn functions(module: &Module, one: &Function, other: &Function) -> bool {
    let mut comparer = Comparer::new(module);
    (&one.name.text, &one.result) == (&other.name.text, &other.result)
        && one.qualifiers.flags == other.qualifiers.flags
        && pairs(&one.parameters, &other.parameters, |&ours, &theirs| {
            comparer.declare(ours, theirs)
        })
        && comparer.statements(one.statements(), other.statements())
}

fn variables(one: &Variable, other: &Variable) -> bool {
    let layouts = [one, other].map(|own| &own.qualifiers.layout);
    (&one.ty, one.storage()) == (&other.ty, other.storage())
        && one.qualifiers.flags == other.qualifiers.flags
        && pairs(layouts[0], layouts[1], |ours, theirs| ours.is(&theirs.name))
}

fn pairs<T>(ours: &[T], theirs: &[T], mut are_alike: impl FnMut(&T, &T) -> bool) -> bool {
    ours.len() == theirs.len() && (ours.iter().zip(theirs)).all(|(a, b)| are_alike(a, b))
}

struct Comparer<'a> {
    module: &'a Module,
    /// Each local of the first function, with the second's.
    locals: FxHashMap<VariableId, VariableId>,
}

impl<'a> Comparer<'a> {
    fn new(module: &'a Module) -> Self {
        let locals = FxHashMap::default();
        Comparer { module, locals }
    }

    fn declare(&mut self, ours: VariableId, theirs: VariableId) -> bool {
        self.locals.insert(ours, theirs);
        variables(&self.module[ours], &self.module[theirs])
    }

    fn statements(&mut self, ours: &[Statement], theirs: &[Statement]) -> bool {
        pairs(ours, theirs, |ours, theirs| self.statement(ours, theirs))
    }

    fn statement(&mut self, ours: &Statement, theirs: &Statement) -> bool {
        use StatementKind::*;
        match (&ours.kind, &theirs.kind) {
            (Declare(a, x), Declare(b, y)) => {
                self.declare(*a, *b) && self.all(x.as_slice(), y.as_slice())
            }
            (Expr(a), Expr(b)) => self.expr(a, b),
            (Block(a), Block(b)) => self.statements(a, b),
            (If(a, a_yes, a_no), If(b, b_yes, b_no)) => {
                self.expr(a, b) && self.statements(a_yes, b_yes) && self.statements(a_no, b_no)
            }
            (Switch(a, x), Switch(b, y)) => self.expr(a, b) && self.statements(x, y),
            (Case(a), Case(b)) | (Return(a), Return(b)) => self.all(a.as_slice(), b.as_slice()),
            (Loop(a), Loop(b)) => {
                a.tests_last == b.tests_last
                    && self.statements(&a.start, &b.start)
                    && self.all(a.condition.as_slice(), b.condition.as_slice())
                    && self.all(a.step.as_slice(), b.step.as_slice())
                    && self.statements(&a.body, &b.body)
            }
            (Break, Break) | (Continue, Continue) => true,
            _ => false,
        }
    }

    fn all(&self, ours: &[Expr], theirs: &[Expr]) -> bool {
        pairs(ours, theirs, |ours, theirs| self.expr(ours, theirs))
    }

    fn expr(&self, ours: &Expr, theirs: &Expr) -> bool {
        let is_same_operation = match (&ours.op, &theirs.op) {
            (Op::Literal(a), Op::Literal(b)) => a == b,
            (Op::Variable(a), Op::Variable(b)) => self.locals.get(a).unwrap_or(a) == b,
            (Op::Member(a), Op::Member(b)) => a == b,
            (Op::Swizzle(a), Op::Swizzle(b)) => a == b,
            (Op::Unary(a), Op::Unary(b)) => a == b,
            (Op::Binary(a), Op::Binary(b)) => a == b,
            (Op::Assign(a), Op::Assign(b)) => a == b,
            (Op::Call(a), Op::Call(b)) => a == b,
            (Op::BuiltIn(a, _), Op::BuiltIn(b, _)) => a.name == b.name,
            (a @ (Op::Index | Op::Length | Op::Choice | Op::Sequence | Op::Construct), b) => {
                discriminant(a) == discriminant(b)
            }
            _ => false,
        };
        is_same_operation && ours.ty == theirs.ty && self.all(&ours.operands, &theirs.operands)
    }
}
