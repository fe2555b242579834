//! What may be done with a stage's inputs, outputs and memory, and where.

use super::Checker;
use crate::builtins::{BuiltInFunction, Signature};
use crate::{Expr, Flags, Op, Role, Statement, StatementKind, Storage, Type, interface};
use glslc_plan::Stage;
use glslc_syntax::diagnostic::Code;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;

/// Each extension, with the functions that it has for a `float`.
const FLOAT_ATOMICS: [(&str, &[&str]); 2] = [
    (
        "GL_NV_shader_atomic_float",
        &["atomicAdd", "atomicExchange", "imageAtomicAdd"],
    ),
    (
        "GL_INTEL_shader_atomic_float_minmax",
        &["atomicMin", "atomicMax", "atomicCompSwap", "atomicExchange"],
    ),
];

impl Checker<'_> {
    fn forbid(&mut self, expr: &Expr, message: impl Into<String>) {
        self.doubt(Code::RejectedByDriver.at(expr.span, message));
    }

    /// The name that an array or a block's member is declared with.
    fn declared_name(&self, expr: &Expr) -> Option<(&Token, Flags)> {
        match (&expr.op, expr.operands.first().map(|whole| &whole.ty)) {
            (Op::Variable(id), _) => {
                Some((&self.module[*id].name, self.module[*id].qualifiers.flags))
            }
            (Op::Member(field), Some(Type::Struct(id))) => {
                let field = &self.module[*id].fields[*field as usize];
                Some((&field.name, field.qualifiers.flags))
            }
            _ => None,
        }
    }

    /// An array without a length gets one from its greatest index.
    pub(super) fn check_unsized_index(&mut self, array: &Expr, index: &Expr) {
        let (Type::Array(_, None), Some(id), Some((name, _))) =
            (&array.ty, array.root(), self.declared_name(array))
        else {
            return;
        };
        let (variable, name) = (&self.module[id], name.clone());
        let is_over_vertices =
            matches!(array.op, Op::Variable(_)) && interface::is_per_vertex(&self.module, variable);
        if variable.storage() == Storage::Buffer
            || is_over_vertices
            || name.text.starts_with("gl_Sample")
        {
            return;
        }
        match self.module.integer(index) {
            Some(number) => self.check_distances(&name, number + 1, index.span),
            None if index.is_constant || index.any(&mut |part| part.ty.is_unknown()) => {}
            None => self.forbid(
                index,
                format!(
                    "`{}` has no length, so its index must be a constant",
                    name.text
                ),
            ),
        }
    }

    pub(super) fn check_distances(&mut self, name: &Token, count: i128, span: Span) {
        let limit = match name.text.as_str() {
            "gl_ClipDistance" => "gl_MaxClipDistances",
            "gl_CullDistance" => "gl_MaxCullDistances",
            _ => return,
        };
        let least = crate::builtins::limit(limit).unwrap_or_default();
        if least.first().is_some_and(|&least| count > least.into()) {
            let message = format!(
                "`{}` holds at most `{limit}`, which may be as few as {}",
                name.text, least[0]
            );
            self.doubt(Code::RejectedByDriver.at(span, message));
        }
    }

    /// An invocation of a control stage writes only its own vertex.
    pub(super) fn check_own_vertex(&mut self, target: &Expr) {
        match (&target.op, &target.operands[..]) {
            _ if self.module.stage != Stage::TessControl => {}
            (
                Op::Index,
                [
                    Expr {
                        op: Op::Variable(id),
                        ..
                    },
                    index,
                ],
            ) => {
                let is_own = matches!(index.op, Op::Variable(own) if self.module[own].name.is("gl_InvocationID"));
                if !is_own
                    && !index.ty.is_unknown()
                    && interface::is_per_vertex(&self.module, &self.module[*id])
                {
                    self.forbid(
                        index,
                        "a control stage writes its outputs only at `gl_InvocationID`",
                    );
                }
            }
            (_, [whole, ..]) => self.check_own_vertex(whole),
            _ => {}
        }
    }

    /// Of a value that is assigned to something.
    pub(super) fn check_readable(&mut self, value: &Expr) {
        let is_in_buffer = value
            .root()
            .is_some_and(|id| self.module[id].storage() == Storage::Buffer);
        match (self.declared_name(value), value.operands.first()) {
            _ if !is_in_buffer => {}
            (Some((name, flags)), _) if flags.contains(Flags::WRITEONLY) => self.forbid(
                value,
                format!("`{}` is `writeonly`, so it cannot be read", name.text),
            ),
            (_, Some(whole)) => self.check_readable(whole),
            _ => {}
        }
    }

    pub(super) fn check_built_in_call(
        &mut self,
        name: &Token,
        function: &BuiltInFunction,
        signature: &Signature,
        arguments: &[Expr],
    ) {
        let Some(first) = arguments.first().filter(|first| !first.ty.is_unknown()) else {
            return;
        };
        let is_input = first.root().is_some_and(|id| {
            self.module[id].storage() == Storage::In && self.module[id].role != Role::BuiltIn
        });
        if function.name.starts_with("interpolateAt")
            && !is_input
            && self.module.stage == Stage::Fragment
        {
            self.forbid(
                first,
                format!("this argument of `{}` must be an input", name.text),
            );
        }
        let is_float = signature.result() == Type::FLOAT;
        let mut extensions = FLOAT_ATOMICS
            .iter()
            .filter(|(_, names)| is_float && names.contains(&function.name));
        if let Some((extension, _)) = extensions.clone().next()
            && !extensions.any(|(own, _)| self.module.dialect.enables(own))
        {
            let message = format!(
                "`{}` of a `float` needs the extension `{extension}`",
                name.text
            );
            let help = format!(
                "add `#extension {extension} : require`, or count in integers, which every driver has"
            );
            self.doubt(name.fault(Code::NoOverload, message).help(help));
        }
    }

    /// In a control stage, every invocation must reach a `barrier()`.
    pub(super) fn check_barriers(&mut self, function: &Token, body: &[Statement]) {
        let mut may_be_skipped = !function.is("main");
        for statement in body
            .iter()
            .filter(|_| self.module.stage == Stage::TessControl)
            .collect::<Vec<_>>()
        {
            let is_nested = !matches!(
                statement.kind,
                StatementKind::Expr(_) | StatementKind::Block(_)
            );
            let mut barriers = Vec::new();
            statement.walk_expressions(&mut |expr| {
                barriers.extend(
                    matches!(expr.op, Op::BuiltIn(own, _) if own.name == "barrier")
                        .then_some(expr.span),
                )
            });
            for span in barriers.into_iter().filter(|_| may_be_skipped || is_nested) {
                let message = "in a control stage, `barrier()` must stand directly in `main`, before any `return`";
                self.note(crate::Fault {
                    depends_on_stage: true,
                    ..crate::Fault::doubtful(Code::RejectedByDriver.at(span, message))
                });
            }
            may_be_skipped |=
                statement.any(&mut |inner| matches!(inner.kind, StatementKind::Return(_)));
        }
    }
}
