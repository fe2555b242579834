//! Loops that step a counter towards a bound.

use crate::{BinaryOp, Expr, Loop, Module, Op, StatementKind, UnaryOp, Usage, VariableId};

/// The head of a `for` that starts and steps its counter first, and assigns to it nowhere else.
pub struct Counting<'a> {
    pub counter: VariableId,
    pub start: &'a Expr,
    /// What each turn adds or takes away; `None` is 1.
    pub stride: Option<&'a Expr>,
    pub descends: bool,
}

impl Loop {
    pub fn counting(&self, module: &Module, usage: &Usage) -> Option<Counting<'_>> {
        let (counter, start) = match &self.start.first()?.kind {
            StatementKind::Declare(id, value) => (*id, value.as_ref()?),
            StatementKind::Expr(Expr {
                op: Op::Assign(None),
                operands,
                ..
            }) => (operands[0].converted_variable()?, &operands[1]),
            _ => return None,
        };
        let (mut step, mut others) = (self.step.as_ref()?, Vec::from_iter(&self.condition));
        while let (Op::Sequence, [first, other]) = (&step.op, &step.operands[..]) {
            others.push(other);
            step = first;
        }
        let descends = match step.op {
            Op::Unary(UnaryOp::PreIncrement | UnaryOp::PostIncrement)
            | Op::Assign(Some(BinaryOp::Add)) => false,
            Op::Unary(UnaryOp::PreDecrement | UnaryOp::PostDecrement)
            | Op::Assign(Some(BinaryOp::Subtract)) => true,
            _ => return None,
        };
        let statements = self.start[1..].iter().chain(&self.body);
        let is_disturbed = (statements.map(|own| usage.of_statement(module, own)))
            .chain(others.iter().map(|own| usage.of_expr(module, own)))
            .any(|own| own.variables.get(&counter).is_some_and(|own| own.writes));
        (step.operands[0].converted_variable() == Some(counter) && !is_disturbed).then(|| {
            Counting {
                counter,
                start,
                stride: step.operands.get(1),
                descends,
            }
        })
    }
}

impl Expr {
    /// The variable that this is, through any conversion.
    pub fn converted_variable(&self) -> Option<VariableId> {
        match (&self.op, &self.operands[..]) {
            (Op::Variable(id), _) => Some(*id),
            (Op::Construct, [converted]) => converted.converted_variable(),
            _ => None,
        }
    }
}
