//! The initialisers of a storage block's members, which GLSL, and so glsl-lang, does not have.

use super::Checker;
use crate::parse::{self, first_item};
use crate::{Storage, StructId, Type};
use glsl_lang::ast;
use glslc_syntax::diagnostic::Code;
use glslc_syntax::preprocess::token::{Token, span_of};
use glslc_syntax::source::Span;

/// One member's initialiser.
#[derive(Clone, Copy)]
pub(super) struct Written<'t> {
    name: &'t Token,
    type_span: Span,
    /// What follows the `=`.
    code: &'t [Token],
    /// It has its `,` or `;`.
    is_ended: bool,
}

fn ends_operand(token: &Token) -> bool {
    let last = token.text.chars().next_back();
    !token.is(".") && last.is_some_and(|last| last.is_alphanumeric() || "_.)]}".contains(last))
}

/// A block's declaration without them; `None` if it is no block, or has none.
pub(super) fn take_out(item: &[Token]) -> Option<(Vec<Token>, Vec<Written<'_>>)> {
    let open = item
        .iter()
        .take_while(|token| !token.is(";"))
        .position(|token| token.is("{"))?;
    let head = &item[..open];
    let is_block = head
        .iter()
        .any(|token| token.is("buffer") || token.is("uniform"))
        && head.last()?.is_identifier()
        && !head.iter().any(|token| token.is("struct"))
        && first_item(item).1.is_none();
    if !is_block {
        return None;
    }
    let (mut rest, mut written) = (Vec::new(), Vec::new());
    let (mut depth, mut in_braces) = (0, false);
    let (mut name, mut ty, mut value_start) = (None::<usize>, None, None);
    for (at, token) in item.iter().enumerate() {
        // Where the block lacks its `;`, the next declaration's `layout(binding = 1)` is here too.
        in_braces = if depth == 0 { token.is("{") } else { in_braces };
        let is_among_members = in_braces && depth == 1;
        depth += token.depth_change();
        let is_separator = token.is(",") || token.is(";");
        let starts_member =
            || value_start.is_some() && token.is_identifier() && ends_operand(&item[at - 1]);
        if is_among_members && (is_separator || token.is("}") || starts_member()) {
            if let Some((name, start)) = name.take().zip(value_start.take()) {
                written.push(Written {
                    name: &item[name],
                    type_span: ty.unwrap_or(item[name].site()),
                    code: &item[start..at],
                    is_ended: is_separator,
                });
                rest.extend(
                    (!is_separator)
                        .then(|| item[at - 1].with_code(";"))
                        .into_iter()
                        .flatten(),
                );
            }
            ty = ty.filter(|_| token.is(","));
        } else if is_among_members && value_start.is_none() {
            name = token.is_identifier().then_some(at).or(name);
            if let Some(name) = name.filter(|_| token.is("=")) {
                let is_first = !item[name - 1].is(",");
                ty = ty.or(is_first.then(|| item[name - 1].site()));
                value_start = Some(at + 1);
            }
        }
        rest.extend(value_start.is_none().then(|| token.clone()));
    }
    (!written.is_empty()).then_some((rest, written))
}

impl Checker<'_> {
    /// Of the block that has just been declared.
    pub(super) fn first_values(&mut self, written: &[Written]) {
        let Some((_, variable)) = self.module.declared().last() else {
            return;
        };
        let (&Type::Struct(block), storage) = (variable.ty.innermost(), variable.storage()) else {
            return;
        };
        for &own in written {
            let name = own.name;
            if let Some(last) = own.code.last().filter(|_| !own.is_ended) {
                let message = format!("expected `;` after `{}`", last.text);
                self.refuse(last.fault(Code::Syntax, message));
                continue;
            }
            let fields = &self.module[block].fields;
            let Some(number) = fields.iter().position(|field| field.name == *name) else {
                continue;
            };
            if storage != Storage::Buffer {
                let fault = name.fault(
                    Code::UnsupportedDeclaration,
                    "only a member of a `buffer` block can have an initialiser",
                );
                self.refuse(fault.help("a plain `uniform`, outside any block, can have one too"));
            } else if let Some(value) = self.first_value(own, block, number) {
                self.module[block].first_values.push((number as u32, value));
            }
        }
        // They are not printed, so no driver can overrule these.
        self.faults
            .iter_mut()
            .for_each(|fault| fault.is_certain = true);
        self.module.faults.append(&mut self.faults);
    }

    fn first_value(
        &mut self,
        own: Written,
        block: StructId,
        field: usize,
    ) -> Option<crate::Constant> {
        let (Written { name, code, .. }, earlier_faults) = (own, self.faults.len());
        let ty = self.module[block].fields[field].ty.clone();
        self.tokens = [&name.with_code("int value ="), code, &name.with_code(";")]
            .concat()
            .into();
        let parsed = self.with_vocabulary(|vocabulary| parse::parse(&self.tokens, vocabulary));
        let Some(written) = parsed.as_deref().ok().and_then(initialiser_of) else {
            let span = if code.is_empty() {
                name.site()
            } else {
                span_of(code)
            };
            let fault = Code::Syntax.at(
                span,
                format!("expected a value for `{}`, and then `;`", name.text),
            );
            self.refuse(fault);
            return None;
        };
        let (value, fits) = self.initialiser(written, &ty, name, Some(own.type_span));
        // Either the type or the value may be the wrong one, so the member's uses prove nothing.
        if !fits {
            self.module[block].fields[field].ty = Type::Unknown;
        }
        let value = value.filter(|_| fits && self.faults.len() == earlier_faults)?;
        let evaluated = self.module.evaluate(&value);
        if evaluated.is_none() {
            let fault = match value.is_constant {
                true => Code::UnsupportedDeclaration.at(
                    value.span,
                    "the value of this constant expression cannot be worked out",
                ),
                false => Code::RejectedByDriver.at(
                    value.span,
                    format!(
                        "the first value of `{}` must be a constant expression",
                        name.text
                    ),
                ),
            };
            self.refuse(fault.help("a program with `#pragma PARAM ONCE;` can set it instead"));
        }
        evaluated
    }
}

fn initialiser_of(parsed: &[ast::ExternalDeclaration]) -> Option<&ast::Initializer> {
    let ast::ExternalDeclarationData::Declaration(declaration) = &**parsed.first()? else {
        return None;
    };
    let ast::DeclarationData::InitDeclaratorList(list) = &**declaration else {
        return None;
    };
    list.head.initializer.as_ref()
}
