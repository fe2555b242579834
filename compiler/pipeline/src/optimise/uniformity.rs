//! Tells which code gives the same value in every invocation of a draw, and what it costs.

use crate::app::StageCode;
use crate::library::RUN_COUNTERS;
use glslc_semantics::builtins::Origin;
use glslc_semantics::{
    BinaryOp, Expr, Flags, FunctionId, Op, Role, Statement, StatementKind, Storage, VariableId,
};
use rustc_hash::FxHashMap;

/// What it takes to work out a value that is the same in every invocation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Roughly, in arithmetic instructions.
    pub work: u32,
    /// Whether it reads a buffer or a setting. If not, the driver folds it by itself.
    pub reads_data: bool,
}

impl Cost {
    const DATA: Cost = Cost {
        work: 0,
        reads_data: true,
    };

    fn work(work: u32) -> Cost {
        Cost {
            work,
            reads_data: false,
        }
    }

    pub fn plus(self, other: Cost) -> Cost {
        Cost {
            work: self.work.saturating_add(other.work),
            reads_data: self.reads_data || other.reads_data,
        }
    }
}

/// The cost of a local variable's value; `None` if it differs between invocations.
pub type Locals<'a> = &'a dyn Fn(VariableId) -> Option<Cost>;

/// For a stage of a program that writes no memory.
pub struct Uniformity<'a> {
    code: &'a StageCode,
    /// Those whose result and outputs depend only on their arguments and on uniform data.
    functions: FxHashMap<FunctionId, Cost>,
}

impl<'a> Uniformity<'a> {
    pub fn new(code: &'a StageCode) -> Self {
        let mut uniformity = Uniformity {
            code,
            functions: FxHashMap::default(),
        };
        for &id in code.usage.functions() {
            let costs = code.module[id]
                .statements()
                .iter()
                .map(|own| uniformity.of_statement(own, &|_| Some(Cost::default())));
            let cost = sum(costs);
            uniformity.functions.extend(cost.map(|cost| (id, cost)));
        }
        uniformity
    }

    pub fn of_statement(&self, statement: &Statement, locals: Locals) -> Option<Cost> {
        let own = match statement.kind {
            StatementKind::Discard => return None,
            StatementKind::Declare(id, _) => {
                Cost::work(4 * self.code.module[id].ty.value().map_or(0, matrix_columns))
            }
            _ => Cost::default(),
        };
        let expressions = statement
            .expressions()
            .map(|expr| self.of_expr(expr, locals));
        Some(
            own.plus(sum(expressions.chain(
                statement
                    .inner()
                    .map(|inner| self.of_statement(inner, locals)),
            ))?),
        )
    }

    pub fn of_expr(&self, expr: &Expr, locals: Locals) -> Option<Cost> {
        Some(
            self.of_operation(expr, locals)?.plus(sum(expr
                .operands
                .iter()
                .map(|operand| self.of_expr(operand, locals)))?),
        )
    }

    /// Without its operands.
    pub fn of_operation(&self, expr: &Expr, locals: Locals) -> Option<Cost> {
        use BinaryOp::*;
        let columns = |expr: &Expr| expr.ty.value().map_or(0, matrix_columns);
        Some(match &expr.op {
            Op::Variable(id) if self.code.module[*id].is_local() => locals(*id)?,
            Op::Variable(id) => self.of_global(*id)?,
            Op::Call(id) => *self.functions.get(id)?,
            Op::BuiltIn(function, _) if !function.is_pure() || function.origin != Origin::Core => {
                return None;
            }
            Op::BuiltIn(function, _) => {
                Cost::work(if function.name == "inverse" { 100 } else { 8 })
            }
            Op::Binary(Multiply) | Op::Assign(Some(Multiply)) => {
                Cost::work(3 + 8 * expr.operands.iter().map(columns).product::<u32>())
            }
            Op::Binary(Add | Subtract | Divide)
            | Op::Assign(Some(Add | Subtract | Divide))
            | Op::Unary(_) => Cost::work(3),
            Op::Construct => Cost::work(4 * columns(expr)),
            Op::Text(_)
            | Op::CallSubroutine(_)
            | Op::ForeignCall(..)
            | Op::ForeignName(_)
            | Op::ForeignMember(_) => return None,
            _ => Cost::default(),
        })
    }

    fn of_global(&self, id: VariableId) -> Option<Cost> {
        let (module, variable) = (&self.code.module, &self.code.module[id]);
        match variable.storage() {
            _ if variable.has(Flags::CONST) => Some(Cost::default()),
            _ if RUN_COUNTERS
                .iter()
                .any(|name| module.library_variable(name) == Some(id)) =>
            {
                None
            }
            _ if self.code.buffer_name(variable).is_some()
                && module.block_of(variable).is_some() =>
            {
                Some(Cost::DATA)
            }
            Storage::Uniform
                if variable.ty.innermost().value().is_some() && variable.role == Role::Global =>
            {
                Some(Cost::DATA)
            }
            _ => None,
        }
    }
}

/// 0 for what is no matrix.
fn matrix_columns(ty: glslc_plan::ValueType) -> u32 {
    if ty.columns > 1 { ty.columns.into() } else { 0 }
}

fn sum(mut costs: impl Iterator<Item = Option<Cost>>) -> Option<Cost> {
    costs.try_fold(Cost::default(), |all, part| Some(all.plus(part?)))
}
