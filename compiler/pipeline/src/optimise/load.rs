//! Upper bounds on what a stage asks of a driver, which programs share once they are merged.

use crate::app::StageCode;
use crate::graph::passes::Pass;
use crate::graph::resources::buffers::Buffers;
use glslc_semantics::{
    BinaryOp, Expr, FunctionId, Loop, Op, Statement, StatementKind, Storage, Type, VariableId,
};
use rustc_hash::FxHashMap;
use std::iter::Sum;

/// A counter and a stride within this cannot wrap around.
const MAX_COUNT: f64 = (1 << 30) as f64;

#[derive(Clone, Copy, Default)]
pub struct Load {
    /// Of all its loops together; infinite if one has no known bound.
    pub turns: f64,
    /// Its operations and its variables' numbers, with every call written out.
    pub size: f64,
    /// Those of its operations that name a storage block.
    pub accesses: f64,
    /// The numbers in its `shared` variables.
    pub shared: f64,
}

impl Load {
    /// Roughly, in llvmpipe's milliseconds. It makes each access a loop, and takes time by the
    /// square of their number, so a long program is slower to compile than its halves.
    pub fn compile_time(&self) -> f64 {
        14.0 + self.accesses + self.accesses.powi(2) / 300.0
    }
}

impl Sum for Load {
    fn sum<I: Iterator<Item = Load>>(parts: I) -> Load {
        parts.fold(Load::default(), |all, own| Load {
            turns: all.turns + own.turns,
            size: all.size + own.size,
            accesses: all.accesses + own.accesses,
            shared: all.shared + own.shared,
        })
    }
}

pub fn of(code: &StageCode, pass: &Pass, buffers: &Buffers) -> Option<Load> {
    let mut gauge = Gauge {
        code,
        pass,
        buffers,
        functions: FxHashMap::default(),
        function: code.module.main()?,
        ranges: FxHashMap::default(),
    };
    for &id in code.usage.functions() {
        gauge.function = id;
        let load = gauge.statements(code.module[id].statements());
        gauge.functions.insert(id, load);
    }
    let globals = code.kept().map(|(_, own)| {
        let numbers = code.module.components(&own.ty) as f64;
        let mut load: Load = own.initialiser.iter().map(|own| gauge.expr(own)).sum();
        match own.storage() {
            Storage::Private => load.size += numbers,
            Storage::Shared => load.shared += numbers,
            _ => {}
        }
        load
    });
    let main = gauge.functions.get(&code.module.main()?)?;
    Some(globals.chain([*main]).sum())
}

/// The least and the most that an integer can be.
type Range = [f64; 2];

struct Gauge<'a> {
    code: &'a StageCode,
    pass: &'a Pass,
    buffers: &'a Buffers,
    functions: FxHashMap<FunctionId, Load>,
    function: FunctionId,
    /// Of the counters, and the locals that nothing assigns to.
    ranges: FxHashMap<VariableId, Range>,
}

impl Gauge<'_> {
    fn statements(&mut self, list: &[Statement]) -> Load {
        list.iter().map(|own| self.statement(own)).sum()
    }

    /// Both branches of an `if` count: llvmpipe goes through the loops of one that is not taken.
    fn statement(&mut self, statement: &Statement) -> Load {
        let mut own: Load = statement.expressions().map(|own| self.expr(own)).sum();
        match &statement.kind {
            StatementKind::Loop(repeat) => {
                let start = self.statements(&repeat.start);
                // The test that ends it takes a turn as well.
                let trips = self.trips(repeat).map_or(f64::INFINITY, |most| most + 1.0);
                let mut all: Load = [own, self.statements(&repeat.body)].into_iter().sum();
                all.turns = trips * (all.turns + 1.0);
                return [start, all].into_iter().sum();
            }
            StatementKind::Declare(id, value) => {
                own.size += self.code.module.components(&self.code.module[*id].ty) as f64;
                let accesses = &self.code.usage.effects(self.function).variables;
                let is_fixed = accesses.get(id).is_none_or(|access| !access.writes);
                let range = value.as_ref().and_then(|value| self.range(value));
                (self.ranges).extend(range.filter(|_| is_fixed).map(|range| (*id, range)));
            }
            // Mesa makes it a loop of one turn.
            StatementKind::Switch(..) => own.turns += 1.0,
            _ => {}
        }
        let inner = statement.inner().map(|inner| self.statement(inner));
        inner.chain([own]).sum()
    }

    fn expr(&self, expr: &Expr) -> Load {
        let mut own = match expr.op {
            Op::Call(id) => self.functions.get(&id).copied().unwrap_or_default(),
            _ => Load::default(),
        };
        own.size += 1.0;
        if let Op::Variable(id) = expr.op {
            own.accesses += f64::from(self.code.module[id].storage() == Storage::Buffer);
        }
        let operands = expr.operands.iter().map(|own| self.expr(own));
        operands.chain([own]).sum()
    }

    /// The most times that the body runs.
    fn trips(&mut self, repeat: &Loop) -> Option<f64> {
        let module = &self.code.module;
        let head = repeat.counting(module, &self.code.usage)?;
        let stride = head.stride.map_or(Some([1.0; 2]), |own| self.range(own))?;
        let is_steady = module[head.counter].is_local() && stride[0] >= 1.0;
        let start = self.range(head.start).filter(|_| is_steady)?;
        let condition = repeat.condition.as_ref()?;
        let last = self.last(condition, head.counter, head.descends)?;
        let [low, high] = match head.descends {
            true => [last, start[1]],
            false => [start[0], last],
        };
        // The step that ends it must not take a `uint` below zero.
        let is_unsigned = module[head.counter].ty == Type::UINT;
        let wraps = head.descends && is_unsigned && low < stride[1];
        if wraps
            || [low, high, stride[1]]
                .iter()
                .any(|own| own.abs() >= MAX_COUNT)
        {
            return None;
        }
        if let StatementKind::Declare(..) = repeat.start[0].kind {
            self.ranges.insert(head.counter, [low, high.max(low)]);
        }
        Some((((high - low) / stride[0]).floor() + 1.0).max(0.0))
    }

    /// The furthest value of the counter for which the condition may hold.
    fn last(&self, condition: &Expr, counter: VariableId, descends: bool) -> Option<f64> {
        let (Op::Binary(op), [left, right]) = (&condition.op, &condition.operands[..]) else {
            return None;
        };
        if *op == BinaryOp::And {
            let [left, right] = [left, right].map(|own| self.last(own, counter, descends));
            return left.or(right);
        }
        // A negative counter that is compared as a `uint` is large, which ends only an ascent.
        let is_exact = matches!(left.op, Op::Variable(_)) || !descends && left.ty == Type::UINT;
        let is_counter = is_exact && left.converted_variable() == Some(counter);
        let [low, high] = self.range(right).filter(|_| is_counter)?;
        match (op, descends) {
            (BinaryOp::Less, false) => Some(high - 1.0),
            (BinaryOp::LessEqual, false) => Some(high),
            (BinaryOp::Greater, true) => Some(low + 1.0),
            (BinaryOp::GreaterEqual, true) => Some(low),
            _ => None,
        }
    }

    /// `None` unless it is an `int` or a `uint`.
    fn range(&self, expr: &Expr) -> Option<Range> {
        let whole = match expr.ty {
            Type::INT => [i32::MIN.into(), i32::MAX.into()],
            Type::UINT => [0.0, u32::MAX.into()],
            _ => return None,
        };
        let fits = |own: &Range| whole[0] <= own[0] && own[1] <= whole[1];
        Some(self.narrower(expr).filter(fits).unwrap_or(whole))
    }

    fn narrower(&self, expr: &Expr) -> Option<Range> {
        if expr.is_constant {
            return Some([self.code.module.integer(expr)? as f64; 2]);
        }
        if let (Op::Length, [array]) = (&expr.op, &expr.operands[..]) {
            let length = self.pass.open_length(self.code, array, self.buffers)?;
            return Some([0.0, length as f64]);
        }
        let operands = expr.operands.iter().map(|own| self.range(own));
        match (&expr.op, &operands.collect::<Option<Vec<_>>>()?[..]) {
            (Op::Variable(id), _) => self.ranges.get(id).copied(),
            (Op::Construct, [converted]) => Some(*converted),
            (Op::Binary(BinaryOp::Add), [a, b]) => Some([a[0] + b[0], a[1] + b[1]]),
            (Op::Binary(BinaryOp::Subtract), [a, b]) => Some([a[0] - b[1], a[1] - b[0]]),
            (Op::Binary(BinaryOp::BitAnd), [_, mask]) if mask[0] >= 0.0 => Some([0.0, mask[1]]),
            (Op::BuiltIn(function, _), ranges) => match (function.name, ranges) {
                ("min", [a, b]) => Some([a[0].min(b[0]), a[1].min(b[1])]),
                ("max", [a, b]) => Some([a[0].max(b[0]), a[1].max(b[1])]),
                ("clamp", [_, low, high]) => Some([low[0].min(high[0]), low[1].max(high[1])]),
                _ => None,
            },
            _ => None,
        }
    }
}
