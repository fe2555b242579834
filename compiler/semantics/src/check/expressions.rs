//! Names, literals, members and indices.

use super::Checker;
use crate::parse::{literal, range_of, strays};
use crate::words::TEXT_TYPE;
use crate::{Expr, NameKind, Number, Op, Symbol, Target, Type};
use glsl_lang::ast::{self, ExprData};
use glslc_plan::ValueType;
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::{Token, TokenKind};
use glslc_syntax::source::Span;

const SWIZZLE_LETTERS: [&str; 3] = ["xyzw", "rgba", "stpq"];

pub(super) fn components(count: usize) -> String {
    format!("{count} component{}", if count == 1 { "" } else { "s" })
}

impl Checker<'_> {
    pub(super) fn expr(&mut self, written: &ast::Expr) -> Expr {
        let span = self.span(written);
        match &**written {
            ExprData::Variable(name) => self.name(&self.token(name)),
            ExprData::BoolConst(value) => Expr::literal(Number::Bool(*value), span),
            ExprData::Unary(sign, operand) => self.unary(&self.token(sign), true, operand, span),
            ExprData::PostInc(operand) | ExprData::PostDec(operand) => self.unary(
                &self.tokens[range_of(written).end - 1].clone(),
                false,
                operand,
                span,
            ),
            ExprData::Binary(sign, left, right) => {
                self.binary(&self.token(sign), left, right, span)
            }
            ExprData::Assignment(target, sign, value) => {
                self.assignment(target, &self.token(sign), value, span)
            }
            ExprData::Ternary(condition, yes, no) => self.choice(condition, yes, no, span),
            ExprData::Comma(first, last) => {
                let (first, last) = (self.expr(first), self.expr(last));
                let ty = last.ty.clone();
                Expr::new(Op::Sequence, vec![first, last], ty, span)
            }
            ExprData::Bracket(array, index) => {
                let array = self.expr(array);
                self.index(array, index, span)
            }
            ExprData::Dot(whole, name) => {
                let whole = self.expr(whole);
                Expr {
                    span,
                    ..self.member(whole, &self.token(name))
                }
            }
            ExprData::FunCall(callee, arguments) => self.call(callee, arguments, span),
            _ => self.literal(written, false),
        }
    }

    /// A string is a value only of the library's type for text, or as a format.
    pub(super) fn literal(&mut self, written: &ast::Expr, is_format: bool) -> Expr {
        let (token, span) = (self.token(written), self.span(written));
        if token.kind == TokenKind::String {
            let ty = match self.module.globals.library.get(TEXT_TYPE) {
                _ if is_format => Type::Void,
                Some(&Symbol::Struct(id)) if token.text.starts_with('"') => Type::Struct(id),
                _ => {
                    self.refuse(strays::stray(&token, token.clone()));
                    Type::Unknown
                }
            };
            return Expr::new(
                Op::Text(self.tokens[range_of(written)].into()),
                Vec::new(),
                ty,
                span,
            );
        }
        let number = literal::read(&token.text).unwrap_or_else(|_| {
            self.refuse(token.fault(
                Code::RejectedByDriver,
                format!("`{}` does not fit in its type", token.text),
            ));
            Number::Int(1)
        });
        Expr::literal(number, span)
    }

    pub(super) fn name(&mut self, name: &Token) -> Expr {
        let span = name.site();
        let what = match self.lookup(name) {
            Some(Symbol::Variable(id)) => {
                self.refer(name, Target::Variable(id));
                return match self.distrusted.contains(&id) {
                    true => Expr::new(Op::Variable(id), Vec::new(), Type::Unknown, span),
                    false => Expr::variable(&self.module, id, span),
                };
            }
            Some(Symbol::Member(id, _)) => {
                return self.member(Expr::variable(&self.module, id, span), name);
            }
            Some(Symbol::Functions(_)) => Some("a function; call it with parentheses"),
            Some(_) => Some("a type, not a value"),
            None => None,
        };
        match (what, self.gl_name(name)) {
            (Some(what), _) => {
                self.refuse(name.fault(Code::UnknownName, format!("`{}` is {what}", name.text)))
            }
            (None, Some(expr)) => return expr,
            (None, None) => self.unknown(name, NameKind::Variable),
        }
        Expr::new(
            Op::ForeignName(name.text.clone()),
            Vec::new(),
            Type::Unknown,
            span,
        )
    }

    pub(super) fn index(&mut self, array: Expr, index: &ast::Expr, span: Span) -> Expr {
        let index = self.expr(index);
        let ty = self.module.type_name(&array.ty);
        if array.ty.element().is_none() && !array.ty.is_unknown() {
            self.doubt(Code::TypeMismatch.at(
                array.span,
                format!("this has type `{ty}`, which cannot be indexed"),
            ));
        } else if self.want_integer(&index, "an index")
            && let Some(number) = self.module.integer(&index)
            && (number < 0
                || array
                    .ty
                    .length()
                    .is_some_and(|length| number >= length.into()))
        {
            self.doubt(
                Code::RejectedByDriver
                    .at(index.span, format!("the index {number} is outside `{ty}`")),
            );
        }
        self.check_unsized_index(&array, &index);
        Expr {
            span,
            ..array.index(index)
        }
    }

    fn member(&mut self, whole: Expr, name: &Token) -> Expr {
        match whole.ty {
            Type::Struct(id) if let Some(field) = self.module[id].field(&name.text) => {
                self.refer(name, Target::Field(id, field));
                return whole.member(&self.module, field);
            }
            Type::Value(ty) if let Some(picks) = swizzle(ty, &name.text) => {
                let ty = Type::vector(ty.scalar, picks.len() as u8);
                return whole.wrap(Op::Swizzle(picks), None, ty);
            }
            _ if whole.ty.is_unknown()
                || !self
                    .excused
                    .insert(smol_str::format_smolstr!(".{}", name.text)) => {}
            _ => self.doubt(self.unknown_member(&whole, name)),
        }
        whole.wrap(Op::ForeignMember(name.text.clone()), None, Type::Unknown)
    }

    fn unknown_member(&self, whole: &Expr, name: &Token) -> Diagnostic {
        let owner = self
            .quote(whole.span)
            .map_or("this value".into(), |text| format!("`{text}`"));
        let fault = name.fault(
            Code::UnknownMember,
            format!("{owner} has no member `{}`", name.text),
        );
        let ty = self.module.type_name(&whole.ty);
        match whole.ty {
            Type::Struct(id) => {
                let names: Vec<_> = self.module[id]
                    .fields
                    .iter()
                    .map(|field| field.name.text.as_str())
                    .collect();
                fault.suggest_or_list(&name.text, "members", &names)
            }
            Type::Value(value) if value.columns > 1 => fault.help(format!(
                "it is a `{ty}`, whose columns are indexed, as in `m[0].x`"
            )),
            Type::Value(value) => {
                let count = value.components();
                let [xyzw, rgba, stpq] = SWIZZLE_LETTERS.map(|letters| &letters[..count]);
                fault.help(format!(
                    "its type `{ty}` has {}; a swizzle takes up to four letters, all from `{xyzw}`, `{rgba}` or `{stpq}`",
                    components(count)
                ))
            }
            Type::Array(..) if name.is("length") => fault.did_you_mean("length()"),
            Type::Array(..) => fault.help(format!("it is the array `{ty}`; pick an element first")),
            _ => fault.help(format!("its type is `{ty}`")),
        }
    }
}

fn swizzle(ty: ValueType, letters: &str) -> Option<Vec<u8>> {
    let picks = |set: &&str| {
        letters
            .chars()
            .map(|letter| set[..ty.rows.into()].find(letter).map(|at| at as u8))
            .collect()
    };
    SWIZZLE_LETTERS
        .iter()
        .find_map(picks)
        .filter(|_| ty.columns == 1 && (1..=4).contains(&letters.len()))
}
