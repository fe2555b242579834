//! The operators, their conversions, and what can be assigned to.

use super::Checker;
use crate::types::{is_integer, widens};
use crate::{BinaryOp, Expr, Flags, Op, Storage, Type, UnaryOp, weight};
use glsl_lang::ast;
use glslc_plan::{Scalar, ValueType};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;

impl Checker<'_> {
    pub(super) fn unary(
        &mut self,
        sign: &Token,
        is_prefix: bool,
        operand: &ast::Expr,
        span: Span,
    ) -> Expr {
        let operand = self.expr(operand);
        let op = match (sign.text.as_str(), is_prefix) {
            ("+", _) => UnaryOp::Plus,
            ("-", _) => UnaryOp::Minus,
            ("!", _) => UnaryOp::Not,
            ("~", _) => UnaryOp::Complement,
            ("++", true) => UnaryOp::PreIncrement,
            ("++", false) => UnaryOp::PostIncrement,
            (_, true) => UnaryOp::PreDecrement,
            (_, false) => UnaryOp::PostDecrement,
        };
        let fits = operand.ty.value().is_some_and(|ty| match op {
            UnaryOp::Not => operand.ty == Type::BOOL,
            UnaryOp::Complement => is_integer(ty.scalar),
            _ => ty.scalar != Scalar::Bool,
        });
        if !fits && !operand.ty.is_unknown() {
            let message = format!(
                "`{}` does not take the type `{}`",
                sign.text,
                self.module.type_name(&operand.ty)
            );
            self.doubt(Code::TypeMismatch.at(span, message));
        } else if op.steps() {
            self.check_target(&operand);
        }
        let ty = if fits {
            operand.ty.clone()
        } else {
            Type::Unknown
        };
        Expr::new(Op::Unary(op), vec![operand], ty, span)
    }

    pub(super) fn binary(
        &mut self,
        sign: &Token,
        left: &ast::Expr,
        right: &ast::Expr,
        span: Span,
    ) -> Expr {
        let op = BinaryOp::of_symbol(&sign.text).unwrap_or(BinaryOp::Add);
        if matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor) {
            let operands = vec![self.condition(left), self.condition(right)];
            return Expr::new(Op::Binary(op), operands, Type::BOOL, span);
        }
        let (left, right) = (self.expr(left), self.expr(right));
        match self.operation(op, &left.ty, &right.ty) {
            Some([first, second, result]) => Expr::new(
                Op::Binary(op),
                vec![left.converted(&first), right.converted(&second)],
                result,
                span,
            ),
            None => {
                self.wrong_operands(sign, &left.ty, &right.ty, span);
                Expr::new(Op::Binary(op), vec![left, right], Type::Unknown, span)
            }
        }
    }

    /// The types that the operands are converted to, and the result's.
    fn operation(&self, op: BinaryOp, left: &Type, right: &Type) -> Option<[Type; 3]> {
        use BinaryOp::*;
        if matches!(op, Equal | NotEqual) {
            let common = common_type(left, right)
                .filter(|ty| *ty != Type::Void && !ty.lengths().contains(&None))?;
            return (!self.module.is_opaque(&common)).then(|| [common.clone(), common, Type::BOOL]);
        }
        let (left, right) = (left.value()?, right.value()?);
        let are_integers = is_integer(left.scalar) && is_integer(right.scalar);
        if matches!(op, ShiftLeft | ShiftRight) {
            return (are_integers && (right.rows == 1 || right.rows == left.rows))
                .then(|| [left, right, left].map(Type::from));
        }
        let scalar = [left.scalar, right.scalar, Scalar::Double]
            .into_iter()
            .find(|&common| {
                common != Scalar::Bool
                    && widens(left.scalar, common)
                    && widens(right.scalar, common)
            })?;
        let (left, right) = (ValueType { scalar, ..left }, ValueType { scalar, ..right });
        let result = match (op, left.components(), right.components()) {
            (Less | Greater | LessEqual | GreaterEqual, 1, 1) => ValueType::vector(Scalar::Bool, 1),
            (Less | Greater | LessEqual | GreaterEqual, ..) => return None,
            (Remainder | BitAnd | BitOr | BitXor, ..) if !is_integer(scalar) => return None,
            (_, 1, _) => right,
            (_, _, 1) => left,
            (Multiply, ..) if left.columns > 1 => {
                (left.columns == right.rows).then_some(ValueType {
                    columns: right.columns,
                    ..left
                })?
            }
            (Multiply, ..) if right.columns > 1 => {
                (left.rows == right.rows).then_some(ValueType::vector(scalar, right.columns))?
            }
            _ => (left == right).then_some(left)?,
        };
        Some([left, right, result].map(Type::from))
    }

    fn wrong_operands(&mut self, sign: &Token, left: &Type, right: &Type, span: Span) {
        if left.is_unknown() || right.is_unknown() {
            return;
        }
        let [one, other] = [left, right].map(|ty| self.module.type_name(ty));
        let fault = Code::TypeMismatch.at(
            span,
            format!(
                "`{}` does not take the types `{one}` and `{other}`",
                sign.text
            ),
        );
        let rows = |ty: &Type| ty.value().map_or(0, |ty| ty.rows);
        let has_vector = rows(left) > 1 || rows(right) > 1;
        self.doubt(match sign.text.as_str() {
            "%" | "%=" => fault.help("`%` is for integers; floats have `mod(a, b)`"),
            "^" => fault.help("`^` is the exclusive or of integers; a power is `pow(a, b)`"),
            "<" | ">" | "<=" | ">=" if has_vector => {
                fault.help("vectors are compared with `lessThan`, `greaterThan` and the like")
            }
            _ if has_vector && rows(left) != rows(right) => fault
                .help("make their sizes agree, with a swizzle such as `.xy` or with a constructor"),
            _ => fault,
        });
    }

    pub(super) fn choice(
        &mut self,
        condition: &ast::Expr,
        yes: &ast::Expr,
        no: &ast::Expr,
        span: Span,
    ) -> Expr {
        let (condition, yes, no) = (self.condition(condition), self.expr(yes), self.expr(no));
        let ty = common_type(&yes.ty, &no.ty).unwrap_or(Type::Unknown);
        if ty == Type::Unknown && !yes.ty.is_unknown() && !no.ty.is_unknown() {
            let [one, other] = [&yes.ty, &no.ty].map(|ty| self.module.type_name(ty));
            let message = format!("the two values of `?:` have the types `{one}` and `{other}`");
            self.doubt(Code::TypeMismatch.at(super::join(yes.span, no.span), message));
        }
        Expr::new(
            Op::Choice,
            vec![condition, yes.converted(&ty), no.converted(&ty)],
            ty,
            span,
        )
    }

    pub(super) fn assignment(
        &mut self,
        target: &ast::Expr,
        sign: &Token,
        value: &ast::Expr,
        span: Span,
    ) -> Expr {
        let (target, mut value) = (self.expr(target), self.expr(value));
        self.check_readable(&value);
        let op = BinaryOp::of_symbol(sign.text.trim_end_matches('='));
        let (given, wanted) = match op.map(|op| self.operation(op, &target.ty, &value.ty)) {
            None => (value.ty.clone(), target.ty.clone()),
            Some(Some([_, second, result])) => (result, second),
            Some(None) => {
                self.wrong_operands(sign, &target.ty, &value.ty, span);
                (Type::Unknown, Type::Unknown)
            }
        };
        if !self.check_target(&target) {
        } else if given.converts_to(&target.ty) {
            value = value.converted(&wanted);
            if let Err(fault) = weight::check_copy(&self.module, &target, self.around.sources) {
                self.refuse(fault);
            }
        } else {
            let declared = match target.op {
                Op::Variable(id) if self.module[id].role != crate::Role::BuiltIn => {
                    Some(&self.module[id].name)
                }
                _ => None,
            };
            let declared = declared.filter(|name| !name.is_library).map(Token::site);
            let name = self.quote(target.span).unwrap_or("its target").to_string();
            self.wrong_value(
                &Expr::new(Op::Sequence, Vec::new(), given, value.span),
                &target.ty,
                &name,
                declared,
            );
        }
        let ty = target.ty.clone();
        Expr::new(Op::Assign(op), vec![target, value], ty, span)
    }

    pub(super) fn wrong_value(
        &mut self,
        value: &Expr,
        wanted: &Type,
        target: &str,
        declared: Option<Span>,
    ) {
        let [given, expected] = [&value.ty, wanted].map(|ty| self.module.type_name(ty));
        let message =
            format!("this value has type `{given}`, but `{target}` has type `{expected}`");
        let fault = Code::TypeMismatch
            .at(value.span, message)
            .label(format!("expected `{expected}`"));
        let fault = declared.into_iter().fold(fault, |fault, place| {
            fault.related(place, format!("declared as `{expected}` here"))
        });
        self.doubt(conversion_advice(fault, &value.ty, wanted));
    }

    /// Whether it can be assigned to.
    pub(super) fn check_target(&mut self, target: &Expr) -> bool {
        let Some(fault) = self.immutable(target) else {
            self.check_own_vertex(target);
            return true;
        };
        self.doubt(fault);
        false
    }

    fn immutable(&self, target: &Expr) -> Option<Diagnostic> {
        let fault = |message: String| Code::RejectedByDriver.at(target.span, message);
        let read_only = |name: &Token, is_declared: bool| {
            let fault = fault(format!("assignment to read-only variable `{}`", name.text))
                .help("constants, uniforms and inputs cannot change; copy it to a variable, or keep state in a `buffer` block");
            Some(if is_declared && !name.is_library {
                fault.related(name.site(), "declared here")
            } else {
                fault
            })
        };
        match (&target.op, target.operands.first()) {
            (Op::Variable(id), _) => {
                let variable = &self.module[*id];
                let is_image = matches!(
                    variable.ty.innermost(),
                    Type::Texture(_) | Type::AtomicCounter
                );
                let is_fixed = matches!(variable.storage(), Storage::Uniform | Storage::In)
                    || is_image
                    || variable.has(Flags::CONST | Flags::READONLY);
                is_fixed
                    .then(|| read_only(&variable.name, variable.role != crate::Role::BuiltIn))?
            }
            (Op::Swizzle(picks), _)
                if (1..picks.len()).any(|at| picks[..at].contains(&picks[at])) =>
            {
                Some(fault(
                    "a swizzle that repeats a letter cannot be assigned to".into(),
                ))
            }
            (
                Op::Member(field),
                Some(Expr {
                    ty: Type::Struct(id),
                    ..
                }),
            ) if self.module[*id].fields[*field as usize]
                .qualifiers
                .flags
                .contains(Flags::READONLY) =>
            {
                read_only(&self.module[*id].fields[*field as usize].name, true)
            }
            (Op::Member(_) | Op::Swizzle(_) | Op::Index | Op::ForeignMember(_), Some(whole)) => {
                self.immutable(whole)
            }
            _ if target.ty.is_unknown() => None,
            _ => Some(fault(
                "this is a value, not a variable, so it cannot be assigned to".into(),
            )),
        }
    }
}

/// The one of two types that the other converts to.
fn common_type(one: &Type, other: &Type) -> Option<Type> {
    let is_known = !one.is_unknown() && !other.is_unknown();
    let common = [one, other]
        .into_iter()
        .find(|common| one.converts_to(common) && other.converts_to(common));
    common.filter(|_| is_known).cloned()
}

pub(super) fn conversion_advice(fault: Diagnostic, given: &Type, wanted: &Type) -> Diagnostic {
    let (Some(given), Some(wanted)) = (given.value(), wanted.value()) else {
        return fault;
    };
    let missing = wanted.components().saturating_sub(given.components());
    fault.help(
        if missing == 0 || given.components() == 1 || given.columns > 1 {
            format!("convert it with `{wanted}(…)`")
        } else {
            format!(
                "supply the missing components, as in `{wanted}(…{})`",
                ", 1".repeat(missing)
            )
        },
    )
}
