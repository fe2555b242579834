//! What a stage's `main` reaches, and what all that reads and writes.

use crate::effects::Collector;
use crate::{
    Access, Effects, Expr, FunctionId, Item, Module, Statement, Storage, StructId, Subroutine,
    Type, VariableId,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

#[derive(Debug, Default)]
pub struct Usage {
    /// Each after those that it calls.
    order: Vec<FunctionId>,
    /// Of each function that has been looked at, which are more than those reached.
    summaries: FxHashMap<FunctionId, Summary>,
    reached: FxHashSet<FunctionId>,
    /// The globals that are printed.
    kept: FxHashSet<VariableId>,
    /// Of all the code that is reached, together. It lists no calls.
    pub all: Effects,
    /// Functions that call themselves, directly or not.
    pub(crate) recursive: Vec<FunctionId>,
}

#[derive(Debug, Default)]
struct Summary {
    effects: Effects,
    /// It, or a function that it calls, does more than give a result and set its parameters.
    has_side_effect: bool,
}

impl Usage {
    pub fn of(module: &Module) -> Usage {
        Usage::with_roots(module, &[], &[], &[])
    }

    /// As if the stage also used these.
    pub fn with_roots(
        module: &Module,
        functions: &[FunctionId],
        variables: &[VariableId],
        structs: &[StructId],
    ) -> Usage {
        let mut usage = Usage::default();
        let subroutines = module
            .functions()
            .filter(|(_, function)| function.subroutine != Subroutine::No);
        let mut roots = Effects {
            calls: subroutines.map(|(id, _)| id).chain(module.main()).collect(),
            ..Effects::default()
        };
        roots.calls.extend(functions);
        roots.structs.extend(structs);
        let mut pending = variables.to_vec();
        for item in &module.items {
            let Item::Variable(id) = *item else { continue };
            let variable = &module[id];
            // An initialiser runs whether or not anything reads its variable.
            let acts = variable
                .initialiser
                .as_ref()
                .filter(|value| !value.is_constant)
                .is_some_and(|value| {
                    let effects = usage.of_initialiser(module, value);
                    usage.has_side_effect(module, &effects)
                });
            let is_port = matches!(
                variable.storage(),
                Storage::In | Storage::Out | Storage::InOut
            );
            pending.extend((acts || is_port).then_some(id));
        }
        usage.absorb(module, roots, &mut pending);
        while let Some(id) = pending.pop() {
            if usage.kept.insert(id) {
                let mut effects = module[id]
                    .initialiser
                    .as_ref()
                    .map(|value| usage.of_initialiser(module, value))
                    .unwrap_or_default();
                effects = usage.collect(module, effects, |collector| collector.ty(&module[id].ty));
                usage.absorb(module, effects, &mut pending);
            }
        }
        usage.close_over_structs(module);
        let Usage {
            order,
            recursive,
            reached,
            ..
        } = &mut usage;
        order.retain(|id| reached.contains(id));
        recursive.retain(|id| reached.contains(id));
        usage
    }

    fn collect(
        &self,
        module: &Module,
        effects: Effects,
        visit: impl FnOnce(&mut Collector),
    ) -> Effects {
        let parameter_access = |function, parameter| match self.summaries.get(&function) {
            Some(summary) => summary
                .effects
                .variables
                .get(&parameter)
                .copied()
                .unwrap_or_default(),
            None => Access::BOTH,
        };
        let mut collector = Collector {
            module,
            parameter_access: &parameter_access,
            effects,
        };
        visit(&mut collector);
        collector.effects
    }

    fn of_initialiser(&mut self, module: &Module, value: &Expr) -> Effects {
        let effects = self.of_expr(module, value);
        effects
            .calls
            .iter()
            .for_each(|&callee| self.summarise(module, callee));
        if effects.calls.is_empty() {
            effects
        } else {
            self.of_expr(module, value)
        }
    }

    /// Callees first, and without recursion, since a chain of calls can be as long as the code.
    fn summarise(&mut self, module: &Module, root: FunctionId) {
        let mut open = FxHashSet::default();
        let mut stack = vec![(root, None)];
        while let Some((id, first_look)) = stack.pop() {
            let look = |usage: &Usage| {
                usage.collect(module, Effects::default(), |collector| {
                    collector.function(id)
                })
            };
            match first_look {
                None if self.summaries.contains_key(&id) => {}
                None if !open.insert(id) => self.recursive.push(id),
                None => {
                    let effects = look(self);
                    let callees: BTreeSet<_> = effects.calls.iter().copied().collect();
                    stack.push((id, Some(effects)));
                    stack.extend(callees.into_iter().rev().map(|callee| (callee, None)));
                }
                Some(effects) => {
                    let takes_handle = |&callee: &FunctionId| {
                        module[callee]
                            .parameters
                            .iter()
                            .any(|&own| module.is_opaque(&module[own].ty))
                    };
                    let effects = if effects.calls.iter().any(takes_handle) {
                        look(self)
                    } else {
                        effects
                    };
                    let has_side_effect = self.has_side_effect(module, &effects);
                    self.summaries.insert(
                        id,
                        Summary {
                            effects,
                            has_side_effect,
                        },
                    );
                    self.order.push(id);
                }
            }
        }
    }

    fn has_side_effect(&self, module: &Module, effects: &Effects) -> bool {
        effects.discards
            || !effects.foreign_names.is_empty()
            || effects
                .built_ins
                .values()
                .any(|function| function.has_effect)
            || (effects.variables.iter()).any(|(&id, access)| {
                access.writes && !module[id].is_local()
                    || matches!(module[id].ty.innermost(), Type::Subroutine(_))
            })
            || (effects.calls.iter()).any(|callee| {
                self.summaries
                    .get(callee)
                    .is_none_or(|own| own.has_side_effect)
            })
    }

    /// Adds code that is reached, with all that it calls. The globals that it names become pending.
    fn absorb(&mut self, module: &Module, effects: Effects, pending: &mut Vec<VariableId>) {
        let mut calls = effects.calls.clone();
        merge(&mut self.all, &effects, module, pending);
        while let Some(id) = calls.pop() {
            if self.reached.insert(id) {
                self.summarise(module, id);
                let effects = &self.summaries[&id].effects;
                merge(&mut self.all, effects, module, pending);
                calls.extend(&effects.calls);
            }
        }
    }

    fn close_over_structs(&mut self, module: &Module) {
        let mut all = std::mem::take(&mut self.all);
        // A struct's members are of earlier structs.
        let mut next = all.structs.last().copied();
        while let Some(id) = next {
            all = self.collect(module, all, |collector| {
                module[id]
                    .fields
                    .iter()
                    .for_each(|field| collector.ty(&field.ty))
            });
            next = all.structs.range(..id).next_back().copied();
        }
        self.all = all;
    }

    /// Those that are reached, each after those that it calls.
    pub fn functions(&self) -> &[FunctionId] {
        &self.order
    }

    pub fn reaches(&self, id: FunctionId) -> bool {
        self.reached.contains(&id)
    }

    /// Of a function that is reached.
    pub fn effects(&self, id: FunctionId) -> &Effects {
        &self.summaries[&id].effects
    }

    pub fn of_statement(&self, module: &Module, statement: &Statement) -> Effects {
        self.collect(module, Effects::default(), |collector| {
            collector.statement(statement)
        })
    }

    pub fn of_expr(&self, module: &Module, expr: &Expr) -> Effects {
        self.collect(module, Effects::default(), |collector| {
            collector.expr(expr, Access::READ)
        })
    }

    /// Whether the printed stage has this global: the code names it, or it is an input or an output.
    pub fn keeps(&self, id: VariableId) -> bool {
        self.kept.contains(&id)
    }

    /// Whether the code names this global, if only for its size.
    pub fn touches(&self, id: VariableId) -> bool {
        self.all.variables.contains_key(&id)
    }

    pub fn touches_member(&self, block: VariableId, member: u32) -> bool {
        [Some(member), None]
            .iter()
            .any(|&member| self.all.members.contains(&(block, member)))
    }

    pub fn access(&self, id: VariableId) -> Access {
        self.all.variables.get(&id).copied().unwrap_or_default()
    }

    /// What the code does to a `gl_…` variable.
    pub fn built_in(&self, module: &Module, name: &str) -> Access {
        module
            .built_in(name)
            .map(|id| self.access(id))
            .unwrap_or_default()
    }
}

fn merge(all: &mut Effects, part: &Effects, module: &Module, pending: &mut Vec<VariableId>) {
    for (&id, &access) in part
        .variables
        .iter()
        .filter(|(id, _)| !module[**id].is_local())
    {
        *all.variables.entry(id).or_default() |= access;
        pending.push(id);
    }
    all.members.extend(&part.members);
    all.built_ins.extend(&part.built_ins);
    all.structs.extend(&part.structs);
    all.foreign_names.extend(part.foreign_names.iter().cloned());
    all.takes_derivatives |= part.takes_derivatives;
    all.discards |= part.discards;
    all.has_wide_integers |= part.has_wide_integers;
}
