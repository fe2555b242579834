//! What a piece of code reads, writes and calls.

use crate::builtins::BuiltInFunction;
use crate::{
    Expr, Flags, FunctionId, Module, Op, Statement, StatementKind, Storage, StructId, Symbol, Type,
    VariableId,
};
use smol_str::SmolStr;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::{BitOr, BitOrAssign};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Access {
    pub reads: bool,
    pub writes: bool,
}

impl Access {
    pub const NONE: Access = Access {
        reads: false,
        writes: false,
    };
    pub const READ: Access = Access {
        reads: true,
        writes: false,
    };
    pub const WRITE: Access = Access {
        reads: false,
        writes: true,
    };
    pub const BOTH: Access = Access {
        reads: true,
        writes: true,
    };
}

impl BitOr for Access {
    type Output = Access;

    fn bitor(self, other: Access) -> Access {
        Access {
            reads: self.reads || other.reads,
            writes: self.writes || other.writes,
        }
    }
}

impl BitOrAssign for Access {
    fn bitor_assign(&mut self, other: Access) {
        *self = *self | other;
    }
}

/// Of the code itself. What the functions that it calls do to globals is in their own.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    /// Every variable that it names, if only for its size.
    pub variables: BTreeMap<VariableId, Access>,
    /// The members of blocks that it names; `None` may be any.
    pub members: BTreeSet<(VariableId, Option<u32>)>,
    /// Once for each call.
    pub calls: Vec<FunctionId>,
    pub built_ins: BTreeMap<&'static str, &'static BuiltInFunction>,
    pub structs: BTreeSet<StructId>,
    /// The words that the model does not know, or that must be printed as they are.
    pub foreign_names: BTreeSet<SmolStr>,
    pub takes_derivatives: bool,
    pub discards: bool,
    pub has_wide_integers: bool,
}

/// What a function does to each parameter. For an image, that is what it does to the caller's.
pub(crate) type ParameterAccess<'a> = &'a dyn Fn(FunctionId, VariableId) -> Access;

pub(crate) struct Collector<'a> {
    pub module: &'a Module,
    pub parameter_access: ParameterAccess<'a>,
    pub effects: Effects,
}

impl Collector<'_> {
    pub fn function(&mut self, id: FunctionId) {
        let function = &self.module[id];
        self.ty(&function.result);
        function
            .parameters
            .iter()
            .for_each(|&parameter| self.ty(&self.module[parameter].ty));
        function
            .statements()
            .iter()
            .for_each(|statement| self.statement(statement));
        let Some(verbatim) = &function.verbatim else {
            return;
        };
        let words = verbatim.tokens.iter().filter(|token| token.is_identifier());
        self.effects
            .foreign_names
            .extend(words.map(|word| word.text.clone()));
        self.effects.discards = true;
        self.effects.takes_derivatives = true;
        for &parameter in &function.parameters {
            self.variable(parameter, None, Access::BOTH);
        }
        for symbol in &verbatim.mentions {
            match symbol {
                Symbol::Variable(id) | Symbol::Member(id, _) => {
                    self.variable(*id, None, Access::BOTH)
                }
                Symbol::Struct(id) => drop(self.effects.structs.insert(*id)),
                Symbol::Functions(overloads) => self
                    .effects
                    .calls
                    .extend(overloads.iter().filter(|&&callee| callee < id)),
                Symbol::SubroutineType(_) => {}
            }
        }
    }

    pub fn statement(&mut self, statement: &Statement) {
        statement.walk(&mut |statement| {
            match statement.kind {
                StatementKind::Declare(id, _) => self.ty(&self.module[id].ty),
                StatementKind::Discard => self.effects.discards = true,
                _ => {}
            }
            statement
                .expressions()
                .for_each(|expr| self.expr(expr, Access::READ));
        });
    }

    pub fn ty(&mut self, ty: &Type) {
        match ty.innermost() {
            Type::Struct(id) => drop(self.effects.structs.insert(*id)),
            Type::Foreign(name) => drop(self.effects.foreign_names.insert(name.clone())),
            Type::Value(ty) => {
                self.effects.has_wide_integers |= matches!(
                    ty.scalar,
                    glslc_plan::Scalar::Int64 | glslc_plan::Scalar::Uint64
                )
            }
            _ => {}
        }
    }

    fn variable(&mut self, id: VariableId, member: Option<u32>, mut access: Access) {
        let variable = &self.module[id];
        let is_handle = matches!(
            variable.ty.innermost(),
            Type::AtomicCounter | Type::Texture(crate::TextureType { is_image: true, .. })
        );
        let is_input = matches!(variable.storage(), Storage::Uniform | Storage::In)
            || variable.has(Flags::CONST);
        access.writes &= (is_handle || !is_input) && !variable.has(Flags::READONLY);
        *self.effects.variables.entry(id).or_default() |= access;
        if self.module.block_of(variable).is_some() {
            self.effects.members.insert((id, member));
        }
    }

    pub fn expr(&mut self, expr: &Expr, access: Access) {
        self.part(expr, None, access);
    }

    /// `member` is the one that is then taken of it.
    fn part(&mut self, expr: &Expr, member: Option<u32>, access: Access) {
        let operands = &expr.operands[..];
        let each = |collector: &mut Self, access_of: &dyn Fn(usize) -> Access| {
            (operands.iter().enumerate())
                .for_each(|(index, operand)| collector.expr(operand, access_of(index)));
        };
        let first_only =
            |access: Access| move |index| if index == 0 { access } else { Access::READ };
        match &expr.op {
            Op::Variable(id) => self.variable(*id, member, access),
            Op::Member(field) => self.part(&operands[0], Some(*field), access),
            Op::Index => {
                self.part(&operands[0], member, access);
                self.expr(&operands[1], Access::READ);
            }
            Op::Swizzle(_) | Op::ForeignMember(_) => each(self, &|_| access),
            Op::Length => each(self, &|_| Access::NONE),
            Op::Unary(op) if op.steps() => each(self, &|_| Access::BOTH),
            Op::Assign(op) => each(
                self,
                &first_only(Access {
                    reads: op.is_some(),
                    writes: true,
                }),
            ),
            Op::Choice | Op::Sequence => each(self, &|index| {
                if index == 0 { Access::READ } else { access }
            }),
            Op::Call(id) => {
                self.effects.calls.push(*id);
                let (module, of_handle) = (self.module, self.parameter_access);
                each(self, &|index| match module[*id].parameters.get(index) {
                    Some(&parameter) if module.is_opaque(&module[parameter].ty) => {
                        of_handle(*id, parameter)
                    }
                    Some(&parameter) if module[parameter].storage() == Storage::Out => {
                        Access::WRITE
                    }
                    Some(&parameter) if module[parameter].storage() == Storage::InOut => {
                        Access::BOTH
                    }
                    _ => Access::READ,
                });
            }
            Op::BuiltIn(function, signature) => {
                self.effects.built_ins.insert(function.name, function);
                self.effects.takes_derivatives |= signature.takes_derivatives;
                each(self, &|index| signature.parameters[index].access);
            }
            Op::CallSubroutine(_) => each(self, &|_| Access::BOTH),
            Op::ForeignCall(name, overloads) => {
                self.effects.calls.extend(overloads);
                self.effects
                    .foreign_names
                    .extend(overloads.is_empty().then(|| name.clone()));
                self.effects.built_ins.extend(
                    crate::builtins::function(name).map(|function| (function.name, function)),
                );
                self.effects.takes_derivatives = true;
                each(self, &|_| Access::BOTH);
            }
            Op::ForeignName(name) => drop(self.effects.foreign_names.insert(name.clone())),
            Op::Literal(_) | Op::Text(_) | Op::Unary(_) | Op::Binary(_) | Op::Construct => {
                each(self, &|_| Access::READ)
            }
        }
        if !matches!(expr.op, Op::Variable(_) | Op::Member(_) | Op::Index) {
            self.ty(&expr.ty);
        }
    }
}
