//! Loops that llvmpipe ends early, and in silence.

use crate::app::StageCode;
use crate::graph::passes::Pass;
use crate::graph::resources::buffers::Buffers;
use glslc_semantics::{BinaryOp, Expr, FunctionId, Loop, Op, Statement, StatementKind};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::source::Span;
use rustc_hash::FxHashMap;

/// Of all the loops of one invocation together.
pub const MAX_TURNS: f64 = 65_535.0;
/// A loop of so few may be unrolled, and then does not count.
const UNROLLED_TURNS: f64 = 32.0;

/// Counts only the turns that are certain, in the costlier branch of each `if`.
pub fn cut_short(code: &StageCode, pass: &Pass, buffers: &Buffers) -> Option<Diagnostic> {
    let mut counter = Counter {
        code,
        pass,
        buffers,
        functions: FxHashMap::default(),
    };
    for &id in code.usage.functions() {
        let turns = counter.statements(code.module[id].statements());
        counter.functions.insert(id, turns);
    }
    let Turns { count, longest } = *counter.functions.get(&code.module.main()?)?;
    let message = format!(
        "this stage's loops take {} turns, but llvmpipe silently ends them after 65,535 in all",
        count.min(u64::MAX as f64) as u64
    );
    let help = "share the work among more invocations, or among the runs of a `REPEAT`";
    (count > MAX_TURNS).then(|| Code::LongLoop.at(longest.1, message).help(help))
}

#[derive(Clone, Copy, Default)]
struct Turns {
    count: f64,
    /// The loop with the most.
    longest: (f64, Span),
}

impl Turns {
    fn and(self, next: Turns) -> Turns {
        let longest = if next.longest.0 > self.longest.0 {
            next.longest
        } else {
            self.longest
        };
        Turns {
            count: self.count + next.count,
            longest,
        }
    }
}

struct Counter<'a> {
    code: &'a StageCode,
    pass: &'a Pass,
    buffers: &'a Buffers,
    functions: FxHashMap<FunctionId, Turns>,
}

impl Counter<'_> {
    fn statements(&self, list: &[Statement]) -> Turns {
        (list.iter()).fold(Turns::default(), |all, own| all.and(self.statement(own)))
    }

    fn statement(&self, statement: &Statement) -> Turns {
        let mut calls = Turns::default();
        for expr in statement.expressions() {
            expr.walk(&mut |part| {
                if let Op::Call(id) = part.op {
                    calls = calls.and(self.functions.get(&id).copied().unwrap_or_default());
                }
            });
        }
        calls.and(match &statement.kind {
            StatementKind::Block(body) => self.statements(body),
            StatementKind::If(condition, yes, no) => {
                let (yes, no) = (self.statements(yes), self.statements(no));
                let is_met = self
                    .number(condition)
                    .map_or(yes.count > no.count, |value| value != 0.0);
                if is_met { yes } else { no }
            }
            StatementKind::Loop(own) => {
                let (body, trips) = (self.statements(&own.body), self.trips(own).unwrap_or(1.0));
                let count = trips * (body.count + f64::from(trips > UNROLLED_TURNS));
                Turns {
                    count,
                    ..body.and(Turns {
                        count,
                        longest: (count, statement.span),
                    })
                }
            }
            _ => Turns::default(),
        })
    }

    /// Of a `for` that counts from one known number to another, and that nothing leaves early.
    fn trips(&self, own: &Loop) -> Option<f64> {
        let head = own.counting(&self.code.module, &self.code.usage)?;
        let (start, condition) = (self.number(head.start)?, own.condition.as_ref()?);
        let stride = head.stride.map_or(Some(1.0), |own| self.number(own))?;
        let stride = if head.descends { -stride } else { stride };
        let [counted, bound] = &condition.operands[..] else {
            return None;
        };
        let steps = (self.number(bound)? - start) / stride;
        let trips = match condition.op {
            Op::Binary(BinaryOp::Less | BinaryOp::Greater | BinaryOp::NotEqual) => steps.ceil(),
            Op::Binary(BinaryOp::LessEqual | BinaryOp::GreaterEqual) => steps.floor() + 1.0,
            _ => return None,
        };
        let counts = counted.converted_variable() == Some(head.counter);
        let is_left = own.body.iter().any(|statement| leaves(statement, true));
        (counts && trips.is_finite() && !is_left).then_some(trips.max(0.0))
    }

    /// A constant, or the length of a block's unsized array.
    fn number(&self, expr: &Expr) -> Option<f64> {
        match (&expr.op, &expr.operands[..]) {
            _ if expr.is_constant => Some(self.code.module.evaluate(expr)?.first()?.real()),
            (Op::Construct, [converted]) => self.number(converted),
            (Op::Length, [array]) => {
                Some(self.pass.open_length(self.code, array, self.buffers)? as f64)
            }
            _ => None,
        }
    }
}

/// `by_break` is false inside a loop or a `switch` of its own.
fn leaves(statement: &Statement, by_break: bool) -> bool {
    let by_break = match statement.kind {
        StatementKind::Return(_) | StatementKind::Discard => return true,
        StatementKind::Break => return by_break,
        StatementKind::Loop(_) | StatementKind::Switch(..) => false,
        _ => by_break,
    };
    statement.inner().any(|inner| leaves(inner, by_break))
}
