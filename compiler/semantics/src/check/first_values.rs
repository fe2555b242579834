//! The initialisers of a storage block's members, which GLSL, and so glsl-lang, does not have.

use super::Checker;
use crate::parse::{self, first_item};
use crate::{Storage, Type};
use glsl_lang::ast;
use glslc_syntax::diagnostic::Code;
use glslc_syntax::preprocess::token::{Token, span_of};

/// A member's name, and the code after its `=`.
pub(super) type Written<'t> = (&'t Token, &'t [Token]);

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
    let (mut depth, mut name, mut value_start) = (0, None, None);
    for (at, token) in item.iter().enumerate() {
        let is_among_members = at > open && depth == 1;
        depth += token.depth_change();
        if is_among_members && [",", ";", "}"].contains(&token.text.as_str()) {
            written.extend(
                name.take()
                    .zip(value_start.take().map(|start| &item[start..at])),
            );
        } else if is_among_members && value_start.is_none() {
            name = Some(token).filter(|token| token.is_identifier()).or(name);
            value_start = (token.is("=") && name.is_some()).then_some(at + 1);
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
        for &(name, code) in written {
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
            } else if let Some(value) = self.first_value(name, code, &fields[number].ty.clone()) {
                self.module[block].first_values.push((number as u32, value));
            }
        }
        // They are not printed, so no driver can overrule these.
        self.faults
            .iter_mut()
            .for_each(|fault| fault.is_certain = true);
        self.module.faults.append(&mut self.faults);
    }

    fn first_value(&mut self, name: &Token, code: &[Token], ty: &Type) -> Option<crate::Constant> {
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
        let (value, fits) = self.initialiser(written, ty, name, None);
        let value = value.filter(|_| fits && self.faults.is_empty())?;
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
