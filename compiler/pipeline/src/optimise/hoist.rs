//! Does once, in a small compute program, what a stage's `main` would do alike in every invocation.

use super::uniformity::{Cost, Uniformity};
use super::{Optimiser, counted};
use crate::app::{Program, StageCode};
use crate::graph::passes::dispatch::DispatchCall;
use crate::graph::passes::draw::{DrawCall, DrawPass};
use crate::graph::passes::uses::Uses;
use crate::graph::passes::{Pass, Work};
use crate::graph::resources::buffers::Buffer;
use glslc_plan::{Compare, Scalar, Stage, State};
use glslc_semantics::layout::{self, Packing};
use glslc_semantics::{
    BinaryOp, Body, Dialect, Expr, Field, Flags, Item, Module, Op, Qualifiers, Role, Statement,
    StatementKind, Storage, Subroutine, Type, VariableId,
};
use glslc_syntax::preprocess::token::Token;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::format_smolstr;
use std::rc::Rc;

/// Below these, the extra dispatch and its barrier cost more than they save.
const MIN_VERTICES: u64 = 20_000;
const MIN_STAGE_WORK: u32 = 120;
/// Below this, loading a value is no cheaper than working it out.
const MIN_VALUE_WORK: u32 = 8;
const MAX_VALUES: usize = 64;
/// How far into a uniform integer or condition the search for floats goes.
const MAX_DESCENT: u32 = 8;
/// What every driver gives a compute stage.
const MAX_STORAGE_BLOCKS: usize = 8;

impl Optimiser<'_> {
    pub(super) fn hoist_uniform_work(&mut self) {
        // Such passes rely on two programs rounding a position in the same way.
        let compares_equal = |state: &State| {
            matches!(
                state,
                State::DepthTest(Some(
                    Compare::Equal | Compare::NotEqual | Compare::LessEqual | Compare::GreaterEqual
                ))
            )
        };
        let draws = self.graph.passes.iter().filter_map(Pass::draw);
        let keeps_positions = draws.flat_map(|draw| &draw.state).any(compares_equal);
        let mut index = 0;
        while let Some(pass) = self.graph.passes.get(index) {
            // Rounding must not reach a buffer, where it could grow from frame to frame.
            let is_gated = pass.joins_next || pass.program.params.when.is_some();
            let is_pure = !pass.once
                && !is_gated
                && pass.program.is_understood()
                && !pass.effects().iter().any(|effect| effect.is_incoherent());
            if let Some(draw) = pass.draw().filter(|draw| is_pure && !draw.calls.is_empty()) {
                let stages = [
                    (Stage::Vertex, is_dense(draw) && !keeps_positions),
                    (
                        Stage::Fragment,
                        !keeps_positions || draw.targets.written.contains(&true),
                    ),
                ];
                for (stage, _) in stages.into_iter().filter(|(_, pays)| *pays) {
                    index += usize::from(self.hoist_stage(index, stage).is_some());
                }
            }
            index += 1;
        }
    }

    /// Inserts the compute program at `index`, before the one that it serves.
    fn hoist_stage(&mut self, index: usize, stage: Stage) -> Option<()> {
        let mut served = self.graph.passes[index].program.clone();
        let code = served.stages.iter_mut().find(|code| code.stage == stage)?;
        let buffers = &mut self.graph.resources.buffers;
        let name = (buffers.list.len()..)
            .map(|number| format!("GlslcHoisted{number}"))
            .find(|name| buffers.id(name).is_none())?;
        let Split {
            reader,
            writer,
            block,
        } = split(code, &name)?;
        let elements = |ty: &Type| ty.lengths().into_iter().flatten().product::<u32>() as usize;
        let blocks = writer
            .kept()
            .filter(|(_, own)| own.storage() == Storage::Buffer)
            .map(|(_, own)| elements(&own.ty));
        let layout = layout::of(&writer.module, &writer.module[block], Packing::Std140)
            .ok()
            .filter(|_| blocks.sum::<usize>() <= MAX_STORAGE_BLOCKS)?;
        *code = reader;

        let (span, count) = (served.span, layout.members.len());
        buffers.add(Buffer::supplied(name, span, layout.size, layout.members));
        let id = format_smolstr!("{} ({} values)", served.id, stage.name());
        let helper = Program {
            id,
            span,
            params: Default::default(),
            stages: vec![writer],
        };
        let uses = Uses::of(&helper, &self.graph.resources)?;
        let note = format!(
            "works out {} of the {} stage of `{}` once a frame: every invocation would get the same",
            counted(count, "value"),
            stage.name(),
            served.id
        );
        self.replace(index, served)?;
        self.note(note);
        let work = Work::Dispatch(DispatchCall::Groups([1; 3]));
        (self.graph.passes).insert(index, Pass::new(helper, uses, work));
        Some(())
    }
}

/// A draw whose size the GPU decides is taken to be large.
fn is_dense(draw: &DrawPass) -> bool {
    let vertices = |call: &DrawCall| match *call {
        DrawCall::Direct {
            count, instances, ..
        } => (u64::from(count) * u64::from(instances)).min(MIN_VERTICES),
        DrawCall::Indirect { .. } => MIN_VERTICES,
    };
    draw.calls.iter().map(vertices).sum::<u64>() >= MIN_VERTICES
}

/// The stage that reads its uniform values from a block, and the one that writes them.
struct Split {
    reader: StageCode,
    writer: StageCode,
    block: VariableId,
}

/// Whether the author has asked for the arithmetic to stay as it is.
fn is_exact(module: &Module) -> bool {
    let exact = Flags::PRECISE | Flags::INVARIANT;
    !module.dialect.pragmas.is_empty()
        || module
            .items
            .iter()
            .any(|item| matches!(item, Item::Qualify(..)))
        || module.variables().any(|(_, own)| own.has(exact))
        || module
            .structs()
            .flat_map(|(_, own)| &own.fields)
            .any(|own| own.qualifiers.flags.intersects(exact))
        || module.functions().any(|(_, own)| {
            own.qualifiers.flags.intersects(exact) || own.subroutine != Subroutine::No
        })
}

fn split(code: &StageCode, name: &str) -> Option<Split> {
    let main = code.module.main().filter(|_| !is_exact(&code.module))?;
    let origin = Token {
        is_library: true,
        ..code.module[main].name.with_text(name)
    };
    let mut qualifiers = Qualifiers {
        storage: Storage::Uniform,
        ..Qualifiers::default()
    };
    qualifiers.set(Packing::Std140.name(), None);
    let mut reader = Module::clone(&code.module);
    let block = reader.add_block(origin.clone(), Vec::new(), qualifiers);
    let mut finder = Finder {
        code,
        uniformity: Uniformity::new(code),
        block: Expr::variable(&reader, block, code.span),
        locals: FxHashMap::default(),
        once: Vec::new(),
        types: Vec::new(),
        work: 0,
        has_exited: false,
    };
    reader[main]
        .statements_mut()?
        .iter_mut()
        .for_each(|statement| finder.statement(statement));
    if finder.work < MIN_STAGE_WORK {
        return None;
    }
    let field = |(number, ty)| Field {
        name: origin.with_text(format!("{name}_{number}")),
        ty,
        qualifiers: Qualifiers::default(),
    };
    reader.set_fields(
        block,
        finder.types.into_iter().enumerate().map(field).collect(),
    );

    let mut writer = reader.clone();
    writer.stage = Stage::Compute;
    writer.dialect = Rc::new(Dialect::default());
    writer[main].body = Body::Read(finder.once);
    writer[block].qualifiers.storage = Storage::Buffer;
    let is_shared = |id: VariableId| {
        let own = &reader[id];
        own.role != Role::BuiltIn
            && (own.has(Flags::CONST)
                || matches!(own.storage(), Storage::Uniform | Storage::Buffer))
    };
    writer
        .items
        .retain(|item| matches!(item, Item::Variable(id) if is_shared(*id)));
    writer.items.push(Item::Layout(Qualifiers::local_size(1)));
    Some(Split {
        reader: code.with(reader),
        writer: code.with(writer),
        block,
    })
}

struct Finder<'a> {
    code: &'a StageCode,
    uniformity: Uniformity<'a>,
    block: Expr,
    /// The variables at the top of `main` that hold a uniform value now.
    locals: FxHashMap<VariableId, Cost>,
    /// The compute program's statements. `main` keeps its copies, which the driver drops as dead.
    once: Vec<Statement>,
    /// Of the block's members.
    types: Vec<Type>,
    work: u32,
    /// Some invocations may have left `main`.
    has_exited: bool,
}

impl Finder<'_> {
    fn statement(&mut self, statement: &mut Statement) {
        let mut own = FxHashSet::default();
        statement.walk(&mut |inner| {
            if let StatementKind::Declare(id, _) = inner.kind {
                own.insert(id);
            }
        });
        let effects = self.code.usage.of_statement(&self.code.module, statement);
        let exits = effects.discards
            || statement.any(&mut |inner| matches!(inner.kind, StatementKind::Return(_)));
        let locals = |id| {
            self.locals
                .get(&id)
                .copied()
                .or(own.contains(&id).then(Cost::default))
        };
        let cost = (self.uniformity.of_statement(statement, &locals))
            .filter(|_| !exits && !self.has_exited);
        let assigned = effects
            .variables
            .iter()
            .filter(|(id, access)| access.writes && !own.contains(id))
            .map(|(id, _)| *id);
        let declared = if let StatementKind::Declare(id, _) = statement.kind {
            Some(id)
        } else {
            None
        };
        for id in assigned.chain(declared) {
            match cost {
                Some(cost) => self.locals.insert(id, cost),
                None => self.locals.remove(&id),
            };
        }
        if cost.is_some() {
            self.once.push(statement.clone());
        } else {
            let is_plain = matches!(
                statement.kind,
                StatementKind::Declare(..) | StatementKind::Expr(_)
            );
            let may_be_skipped = self.has_exited || !is_plain;
            statement.walk_mut(&mut |inner| {
                for expr in inner.expressions_mut() {
                    if let Some(cost) = self.search(expr, may_be_skipped) {
                        self.take(expr, cost, may_be_skipped, 0);
                    }
                }
            });
        }
        self.has_exited |= exits;
    }

    /// The cost of an expression that is uniform. In any other, it takes the largest uniform parts.
    fn search(&mut self, expr: &mut Expr, may_be_skipped: bool) -> Option<Cost> {
        let may_be_skipped = may_be_skipped || branches(expr);
        let costs: Vec<_> = expr
            .operands
            .iter_mut()
            .map(|operand| self.search(operand, may_be_skipped))
            .collect();
        let own = self
            .uniformity
            .of_operation(expr, &|id| self.locals.get(&id).copied());
        let whole = own.and_then(|own| {
            costs
                .iter()
                .try_fold(own, |all, part| Some(all.plus((*part)?)))
        });
        for (operand, cost) in expr
            .operands
            .iter_mut()
            .zip(costs)
            .filter(|_| whole.is_none())
        {
            cost.into_iter()
                .for_each(|cost| self.take(operand, cost, may_be_skipped, 0));
        }
        whole
    }

    /// Where the code may not run, only what has been worked out before it may be taken.
    fn take(&mut self, expr: &mut Expr, cost: Cost, may_be_skipped: bool, depth: u32) {
        if !cost.reads_data
            || cost.work < MIN_VALUE_WORK
            || self.types.len() == MAX_VALUES
            || depth > MAX_DESCENT
        {
            return;
        }
        let is_float = expr.ty.value().is_some_and(|ty| ty.scalar == Scalar::Float);
        if is_float && (!may_be_skipped || matches!(expr.op, Op::Variable(_))) {
            let member =
                self.block
                    .clone()
                    .wrap(Op::Member(self.types.len() as u32), None, expr.ty.clone());
            self.types.push(expr.ty.clone());
            self.work = self.work.saturating_add(cost.work);
            self.once.push(
                member
                    .clone()
                    .assign(std::mem::replace(expr, member))
                    .into_statement(),
            );
            return;
        }
        let may_be_skipped = may_be_skipped || branches(expr);
        for operand in &mut expr.operands {
            if let Some(cost) = self
                .uniformity
                .of_expr(operand, &|id| self.locals.get(&id).copied())
            {
                self.take(operand, cost, may_be_skipped, depth + 1);
            }
        }
    }
}

fn branches(expr: &Expr) -> bool {
    matches!(
        expr.op,
        Op::Choice | Op::Binary(BinaryOp::And | BinaryOp::Or)
    )
}
