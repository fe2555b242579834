//! The values of constant expressions.

mod functions;
mod number;

pub use number::Number;

use crate::weight::{MAX_COMPONENTS, Size};
use crate::{BinaryOp, Expr, Module, Op, Type, UnaryOp, VariableId};
use glslc_plan::ValueType;
use std::rc::Rc;

/// All the scalars of a value in order: members and elements in turn, and matrices by column.
pub type Constant = Rc<[Number]>;

/// The value of a variable that is no constant, but that the caller knows.
type Known<'a> = &'a dyn Fn(VariableId) -> Option<Number>;

impl Module {
    pub fn evaluate(&self, expr: &Expr) -> Option<Constant> {
        expr.is_constant
            .then(|| self.evaluate_with(expr, &|_| None))?
    }

    pub fn integer(&self, expr: &Expr) -> Option<i128> {
        match *self.evaluate(expr)? {
            [only] => only.integer(),
            _ => None,
        }
    }

    /// Also of an expression that is constant but for the variables that are known.
    pub fn evaluate_with(&self, expr: &Expr, known: Known) -> Option<Constant> {
        let count = Size::of(self, &expr.ty).components;
        let value = match &expr.op {
            _ if expr.ty.is_unknown() || count > MAX_COMPONENTS => return None,
            Op::Literal(number) => Rc::from([*number]),
            Op::Variable(id) => self[*id]
                .value
                .clone()
                .or_else(|| Some(Rc::from([known(*id)?])))?,
            Op::Length => Rc::from([Number::Int(expr.operands[0].ty.length()? as i32)]),
            _ => {
                let operands = expr
                    .operands
                    .iter()
                    .map(|operand| self.evaluate_with(operand, known));
                self.operate(expr, &operands.collect::<Option<Vec<_>>>()?, count as usize)?
                    .into()
            }
        };
        // Code with a fault may have too few or too many.
        Some(value).filter(|value| value.len() as u64 == count)
    }

    fn operate(&self, expr: &Expr, values: &[Constant], count: usize) -> Option<Vec<Number>> {
        let types: Vec<_> = expr
            .operands
            .iter()
            .map(|operand| operand.ty.value())
            .collect();
        match (&expr.op, values) {
            (Op::Member(field), [whole]) => {
                let Type::Struct(id) = expr.operands[0].ty else {
                    return None;
                };
                let before = self[id].fields[..*field as usize].iter();
                let start: u64 = before
                    .map(|field| Size::of(self, &field.ty).components)
                    .sum();
                Some(whole.get(start as usize..)?.get(..count)?.to_vec())
            }
            (Op::Swizzle(picks), [whole]) => picks
                .iter()
                .map(|&pick| whole.get(usize::from(pick)).copied())
                .collect(),
            (Op::Index, [whole, index]) => {
                let index = usize::try_from(index.first()?.integer()?).ok()?;
                Some(
                    whole
                        .get(index.checked_mul(count)?..)?
                        .get(..count)?
                        .to_vec(),
                )
            }
            (Op::Unary(op), [operand]) => {
                operand.iter().map(|&number| unary(*op, number)).collect()
            }
            (Op::Binary(op @ (BinaryOp::Equal | BinaryOp::NotEqual)), [left, right]) => {
                Some(vec![Number::Bool(
                    (left == right) == (*op == BinaryOp::Equal),
                )])
            }
            (Op::Binary(op), [left, right]) => binary(*op, (types[0]?, left), (types[1]?, right)),
            (Op::Choice, [condition, yes, no]) => Some(
                if condition.first()?.is_true() {
                    yes
                } else {
                    no
                }
                .to_vec(),
            ),
            (Op::Construct, _) => match expr.ty {
                Type::Value(ty) => Some(construct(
                    ty,
                    types.first().copied()??,
                    &values.concat(),
                    values.len(),
                )),
                _ => Some(values.concat()),
            },
            (Op::BuiltIn(function, _), _) => functions::call(
                function.name,
                values,
                types.first().copied()??,
                expr.ty.value()?,
            ),
            _ => None,
        }
    }
}

fn unary(op: UnaryOp, number: Number) -> Option<Number> {
    let scalar = number.scalar();
    match (op, number.integer()) {
        (UnaryOp::Plus, _) => Some(number),
        (UnaryOp::Minus, Some(value)) => Some(Number::of_integer(scalar, -value)),
        (UnaryOp::Minus, None) => Some(Number::of_real(scalar, -number.real())),
        (UnaryOp::Not, _) => Some(Number::Bool(!number.is_true())),
        (UnaryOp::Complement, Some(value)) => Some(Number::of_integer(scalar, !value)),
        _ => None,
    }
}

/// A scalar stands for each component.
fn component(value: &[Number], index: usize) -> Number {
    value[index.min(value.len() - 1)]
}

fn binary(
    op: BinaryOp,
    (first, left): (ValueType, &[Number]),
    (second, right): (ValueType, &[Number]),
) -> Option<Vec<Number>> {
    let is_product = op == BinaryOp::Multiply
        && left.len() > 1
        && right.len() > 1
        && first.columns.max(second.columns) > 1;
    if !is_product {
        let each = |index| component(left, index).apply(op, component(right, index));
        return (0..left.len().max(right.len())).map(each).collect();
    }
    // A vector on the left is one row.
    let rows = if first.columns > 1 {
        usize::from(first.rows)
    } else {
        1
    };
    let entry = |column: &[Number], row: usize| {
        let terms = left.iter().skip(row).step_by(rows).zip(column);
        Number::of_real(first.scalar, terms.map(|(a, b)| a.real() * b.real()).sum())
    };
    Some(
        right
            .chunks(second.rows.into())
            .flat_map(|column| (0..rows).map(move |row| entry(column, row)))
            .collect(),
    )
}

fn construct(ty: ValueType, first: ValueType, given: &[Number], arguments: usize) -> Vec<Number> {
    let places = (0..ty.columns).flat_map(|column| (0..ty.rows).map(move |row| (column, row)));
    let numbers: Vec<_> = match given {
        [only] => places
            .map(|(column, row)| {
                if ty.columns == 1 || column == row {
                    *only
                } else {
                    Number::Int(0)
                }
            })
            .collect(),
        _ if ty.columns > 1 && first.columns > 1 && arguments == 1 => {
            let entry = |(column, row)| match column < first.columns && row < first.rows {
                true => given[usize::from(column * first.rows + row)],
                false => Number::Int((column == row).into()),
            };
            places.map(entry).collect()
        }
        _ => given.iter().copied().take(ty.components()).collect(),
    };
    numbers
        .into_iter()
        .map(|number| number.convert(ty.scalar))
        .collect()
}
