//! Keeps a block's members in variables while a program of one invocation runs. Nothing else can
//! see them meanwhile, so one load and one store do for all accesses, and atomics are plain sums.

use super::{Optimiser, counted};
use crate::app::StageCode;
use crate::graph::passes::dispatch::DispatchCall;
use crate::graph::passes::{Pass, Work};
use glslc_plan::Scalar;
use glslc_semantics::{
    BinaryOp, Body, Expr, Flags, Function, FunctionId, Item, Module, Op, Role, StatementKind,
    Storage, Type, Usage, Variable, VariableId,
};
use glslc_syntax::preprocess::token::Token;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// More would not stay in a GPU's registers.
const MAX_NUMBERS: u64 = 192;

/// A block, and the number of one of its members.
type Member = (VariableId, u32);

impl Optimiser<'_> {
    pub(super) fn keep_members_in_variables(&mut self) {
        for index in 0..self.graph.passes.len() {
            let pass = &self.graph.passes[index];
            let mut program = pass.program.clone();
            let code = &mut program.stages[0];
            let Some((module, count)) = rewritten(&code.module, worth_keeping(pass)) else {
                continue;
            };
            *code = code.with(module);
            let note = format!(
                "`{}` keeps {} of its buffers in variables: it is one invocation",
                program.id,
                counted(count, "member")
            );
            if self.replace(index, program).is_some() {
                self.note(note);
            }
        }
    }
}

/// Those that the code names more than once over, the busiest first.
fn worth_keeping(pass: &Pass) -> Vec<Member> {
    let code = &pass.program.stages[0];
    let module = &code.module;
    let is_single = matches!(pass.work, Work::Dispatch(DispatchCall::Groups([1, 1, 1])))
        && pass.program.is_understood()
        && module.local_size() == Some([1; 3]);
    if !is_single {
        return Vec::new();
    }
    // A load or a store must not give the pass a new kind of access to a buffer.
    let is_own = |block: VariableId| {
        let uses = &pass.uses.buffers;
        let (ours, others): (Vec<_>, Vec<_>) = uses.iter().partition(|own| own.variable == block);
        let [ours] = ours[..] else { return false };
        let is_shared = |id| others.iter().any(|other| other.elements.contains(id));
        ours.access.reads && ours.access.writes && !ours.elements.iter().any(is_shared)
    };
    let traffic = Traffic::of(code);
    let mut members = Vec::from_iter(traffic.numbers.iter().filter_map(|(&member, &named)| {
        let (block, field) = member;
        let field = &module.block_of(&module[block])?.fields[field as usize];
        let flags = module[block].qualifiers.flags | field.qualifiers.flags;
        let size = module.components(&field.ty);
        let is_plain = !flags.intersects(Flags::VOLATILE | Flags::WRITEONLY | Flags::PRECISE)
            // An index that is no constant would put the variable back into memory.
            && !holds(module, &field.ty, &Type::is_array)
            && !traffic.pinned.contains(&member);
        (named > size && is_plain && is_own(block)).then_some((member, size, named / size))
    }));
    members.sort_by_key(|&(.., uses)| std::cmp::Reverse(uses));
    let mut total = 0;
    members.retain(|&(_, size, _)| {
        let fits = total + size <= MAX_NUMBERS;
        total += if fits { size } else { 0 };
        fits
    });
    members.into_iter().map(|(member, ..)| member).collect()
}

/// Whether the type, or any member inside it, passes the test.
fn holds(module: &Module, ty: &Type, test: &dyn Fn(&Type) -> bool) -> bool {
    match ty {
        Type::Struct(id) => (module[*id].fields.iter()).any(|own| holds(module, &own.ty, test)),
        other => test(other),
    }
}

#[derive(Default)]
struct Traffic {
    /// How many numbers of each member the code names, with every call written out.
    numbers: BTreeMap<Member, u64>,
    /// Those that an atomic function needs in memory.
    pinned: BTreeSet<Member>,
}

impl Traffic {
    fn of(code: &StageCode) -> Traffic {
        let (module, mut traffic) = (&*code.module, Traffic::default());
        let mut copies = FxHashMap::from_iter(module.main().map(|main| (main, 1u64)));
        for value in code.kept().filter_map(|(_, own)| own.initialiser.as_ref()) {
            traffic.add(module, value, 1);
            for callee in code.usage.of_expr(module, value).calls {
                *copies.entry(callee).or_default() += 1;
            }
        }
        for &id in code.usage.functions().iter().rev() {
            let own = copies.get(&id).copied().unwrap_or(1);
            for &callee in &code.usage.effects(id).calls {
                let theirs = copies.entry(callee).or_default();
                *theirs = theirs.saturating_add(own);
            }
            for statement in module[id].statements() {
                statement.walk(&mut |inner| {
                    (inner.expressions()).for_each(|expr| traffic.add(module, expr, own));
                });
            }
        }
        traffic
    }

    fn add(&mut self, module: &Module, expr: &Expr, copies: u64) {
        if let Some(member) = member_around(module, expr) {
            let named = self.numbers.entry(member).or_default();
            *named = named.saturating_add(copies.saturating_mul(module.components(&expr.ty)));
            let mut part = expr;
            while let [whole, indices @ ..] = &part.operands[..] {
                (indices.iter()).for_each(|index| self.add(module, index, copies));
                part = whole;
            }
            return;
        }
        if let (Op::BuiltIn(function, _), Some(target)) = (&expr.op, expr.operands.first())
            && function.has_effect
            && !(is_atomic_sum(expr) && member_of(module, target).is_some())
        {
            self.pinned.extend(member_around(module, target));
        }
        (expr.operands.iter()).for_each(|operand| self.add(module, operand, copies));
    }
}

fn is_atomic_sum(expr: &Expr) -> bool {
    matches!(expr.op, Op::BuiltIn(function, _) if function.name == "atomicAdd")
}

/// The member of a storage block that this is.
fn member_of(module: &Module, expr: &Expr) -> Option<Member> {
    match (&expr.op, &expr.operands.first()?.op) {
        (&Op::Member(field), &Op::Variable(id)) if module[id].storage() == Storage::Buffer => {
            Some((id, field))
        }
        _ => None,
    }
}

/// The member of a storage block that this is, or is a part of.
fn member_around(module: &Module, expr: &Expr) -> Option<Member> {
    match expr.op {
        Op::Member(_) | Op::Swizzle(_) | Op::Index => {
            member_of(module, expr).or_else(|| member_around(module, &expr.operands[0]))
        }
        _ => None,
    }
}

/// Leaves out the floats that the code both writes and reads. A driver would fold what it then knows
/// of them into later arithmetic, which would round differently. And the `bool`s that it may write,
/// since any word but 0 would come back as 1.
fn exact_ones(module: &Module, mut members: Vec<Member>, origin: &Token) -> Vec<Member> {
    let (trial, variables) = with_variables(module, &members, origin);
    let usage = Usage::of(&trial);
    let has = |ty: &Type, kinds: &[Scalar]| {
        holds(&trial, ty, &|part| {
            part.value()
                .is_some_and(|part| kinds.contains(&part.scalar))
        })
    };
    members.retain(|member| {
        let id = variables[member];
        let (access, ty) = (usage.access(id), &trial[id].ty);
        !access.writes
            || !(has(ty, &[Scalar::Bool])
                || access.reads && has(ty, &[Scalar::Float, Scalar::Double]))
    });
    members
}

/// The stage that names a new variable in each member's place.
fn with_variables(
    old: &Module,
    members: &[Member],
    origin: &Token,
) -> (Module, BTreeMap<Member, VariableId>) {
    let mut module = old.clone();
    let variables = BTreeMap::from_iter(members.iter().enumerate().map(|(number, &member)| {
        let name = origin.with_text(format!("glslc_member{number}"));
        let variable = Variable::new(name, in_memory(old, member, origin).ty, Role::Global);
        (member, module.add_variable(variable))
    }));
    let kept = |expr: &Expr| match (&expr.op, &expr.operands.first()?.op) {
        (&Op::Member(field), &Op::Variable(block)) => variables.get(&(block, field)).copied(),
        _ => None,
    };
    let is_wanted = |expr: &Expr| kept(expr).is_some() || is_atomic_sum(expr);
    let mut adders = FxHashMap::default();
    module.rewrite(&is_wanted, &mut |module, _, expr| {
        if let Some(id) = kept(expr) {
            *expr = Expr::variable(module, id, expr.span);
        } else if let Op::Variable(id) = expr.operands[0].op
            && variables.values().any(|&own| own == id)
        {
            let adder = *(adders.entry(id)).or_insert_with(|| add_adder(module, id, origin));
            *expr = Expr::call(module, adder, expr.operands.split_off(1), expr.span);
        }
    });
    // Before all other globals, whose initialisers may use them.
    let items = variables.values().map(|&id| Item::Variable(id));
    module.items.splice(..0, items);
    (module, variables)
}

fn in_memory(module: &Module, (block, field): Member, origin: &Token) -> Expr {
    Expr::variable(module, block, origin.site()).member(module, field)
}

/// The stage that loads those members first and stores them last, and how many they are.
fn rewritten(old: &Module, members: Vec<Member>) -> Option<(Module, usize)> {
    let main = old.main().filter(|_| !members.is_empty())?;
    let origin = Token {
        is_library: true,
        ..old[main].name.clone()
    };
    let members = Some(exact_ones(old, members, &origin)).filter(|own| !own.is_empty())?;
    let (mut module, variables) = with_variables(old, &members, &origin);
    let usage = Usage::of(&module);
    // A function of its own, since it may return early.
    let mut work = module[main].clone();
    work.name = origin.with_text("glslc_work");
    let work = module.add_helper(work);
    let mut body = vec![Expr::call(&module, work, Vec::new(), origin.site()).into_statement()];
    for (&member, &id) in &variables {
        let place = in_memory(old, member, &origin);
        module[id].initialiser = Some(place.clone());
        if usage.access(id).writes {
            let value = Expr::variable(&module, id, origin.site());
            body.push(place.assign(value).into_statement());
        }
    }
    module[main].body = Body::Read(body);
    Some((module, members.len()))
}

/// A function that adds its argument to the variable, and returns what that was before.
fn add_adder(module: &mut Module, sum: VariableId, origin: &Token) -> FunctionId {
    let (span, ty) = (origin.site(), module[sum].ty.clone());
    let [amount, before] = ["amount", "before"].map(|name| {
        let name = origin.with_text(name);
        module.add_variable(Variable::new(name, ty.clone(), Role::Local(span)))
    });
    let value = |id| Expr::variable(module, id, span);
    let add = Op::Assign(Some(BinaryOp::Add));
    let body = vec![
        StatementKind::Declare(before, Some(value(sum))).at(span),
        (value(sum).wrap(add, Some(value(amount)), ty.clone())).into_statement(),
        StatementKind::Return(Some(value(before))).at(span),
    ];
    let name = origin.with_text("glslc_add");
    module.add_helper(Function::new(name, ty, vec![amount], Body::Read(body)))
}
