//! Reads types: names, arrays and structs.

use super::Checker;
use crate::rules::Place;
use crate::weight::{self, Size};
use crate::{Field, NameKind, Struct, StructId, Symbol, Target, Type};
use glsl_lang::ast;
use glslc_syntax::diagnostic::Code;
use glslc_syntax::preprocess::token::Token;
use rustc_hash::FxHashMap;

impl Checker<'_> {
    pub(super) fn type_of(&mut self, ty: &ast::TypeSpecifier) -> Type {
        let base = match &*ty.ty {
            ast::TypeSpecifierNonArrayData::Struct(own) => self.structure(own),
            _ => self.named_type(&self.token(&ty.ty)),
        };
        self.with_arrays(base, ty.array_specifier.as_ref())
    }

    pub(super) fn named_type(&mut self, name: &Token) -> Type {
        match self.lookup(name) {
            Some(Symbol::Struct(id)) => {
                self.refer(name, Target::Struct(id));
                Type::Struct(id)
            }
            Some(Symbol::SubroutineType(id)) => {
                self.refer(name, Target::Function(id));
                Type::Subroutine(id)
            }
            Some(other) => {
                let fault = name.fault(
                    Code::UnknownName,
                    format!("`{}` is not a type here", name.text),
                );
                self.refuse(
                    fault.related(self.module.name_of(&other).site(), "this has that name"),
                );
                Type::Unknown
            }
            None => Type::built_in(&name.text).unwrap_or_else(|| {
                self.unknown(name, NameKind::Type);
                self.meant_type(name)
                    .unwrap_or(Type::Foreign(name.text.clone()))
            }),
        }
    }

    /// The built-in type that an unknown name is one letter more than, unless an extension may have
    /// it. Then the other faults around it can still be found.
    fn meant_type(&mut self, name: &Token) -> Option<Type> {
        let text = Some(&name.text).filter(|_| self.module.dialect.extensions.is_empty())?;
        let shorter = |at: usize| Type::built_in(&[text.get(..at)?, text.get(at + 1..)?].concat());
        let mut candidates = (0..text.len().min(32)).filter_map(shorter);
        let meant = candidates
            .next()
            .filter(|first| candidates.all(|other| other == *first))?;
        self.faults.last_mut()?.is_certain = true;
        Some(meant)
    }

    pub(super) fn with_arrays(
        &mut self,
        element: Type,
        arrays: Option<&ast::ArraySpecifier>,
    ) -> Type {
        let Some(arrays) = arrays else { return element };
        if arrays.dimensions.len() + element.lengths().len() > weight::MAX_DIMENSIONS {
            let message = format!(
                "this array has more dimensions than the limit of {}",
                weight::MAX_DIMENSIONS
            );
            self.refuse(Code::LimitExceeded.at(self.span(arrays), message));
            return Type::Unknown;
        }
        arrays
            .dimensions
            .iter()
            .rev()
            .fold(element, |element, dimension| match &**dimension {
                ast::ArraySpecifierDimensionData::Unsized => element.array(None),
                ast::ArraySpecifierDimensionData::ExplicitlySized(length) => {
                    match self.count(length, "an array's length", 1) {
                        Some(length) => element.array(Some(length)),
                        None => Type::Unknown,
                    }
                }
            })
    }

    /// The value of a constant integer expression. Only its number is printed, so no driver can help.
    pub(super) fn count(&mut self, written: &ast::Expr, what: &str, least: i128) -> Option<u32> {
        let expr = self.expr(written);
        let value = self
            .module
            .integer(&expr)
            .filter(|_| expr.ty.is_integer_scalar());
        let fault = match value {
            Some(value) if value >= least => return u32::try_from(value).ok(),
            Some(value) => Code::RejectedByDriver.at(
                expr.span,
                format!("{what} must be at least {least}, but this is {value}"),
            ),
            None if expr.any(&mut |part| part.ty.is_unknown()) => {
                let mut all = self.module.faults.iter_mut().chain(&mut self.faults);
                all.next_back()
                    .into_iter()
                    .for_each(|cause| cause.is_certain = true);
                self.module.is_incomplete = true;
                return None;
            }
            None if !expr.ty.is_integer_scalar() => {
                let ty = self.module.type_name(&expr.ty);
                Code::TypeMismatch.at(
                    expr.span,
                    format!("{what} must be an `int` or a `uint`, but this has type `{ty}`"),
                )
            }
            None if expr.is_constant => Code::UnsupportedDeclaration.at(
                expr.span,
                "the value of this constant expression cannot be worked out",
            ),
            None => (Code::RejectedByDriver.at(expr.span, format!("{what} must be a constant")))
                .help("use a `const` or a `#define`"),
        };
        self.refuse(fault);
        None
    }

    fn structure(&mut self, written: &ast::StructSpecifier) -> Type {
        let name = match &written.name {
            Some(name) => self.token(name),
            None => crate::parse::placeholder(&self.token(written)),
        };
        let fields = self.fields(&written.fields, &name, Place::StructMember);
        for field in &fields {
            if field.ty.lengths().contains(&None) {
                let message = format!("the array `{}` needs a length", field.name.text);
                self.doubt(field.name.fault(Code::RejectedByDriver, message));
            }
        }
        let id = self.add_struct(name.clone(), fields, false);
        if written.name.is_some() {
            self.declare(&name, Symbol::Struct(id), Target::Struct(id));
        }
        Type::Struct(id)
    }

    pub(super) fn fields(
        &mut self,
        written: &[ast::StructFieldSpecifier],
        owner: &Token,
        place: Place,
    ) -> Vec<Field> {
        let mut fields = Vec::new();
        for line in written {
            let (head, base) = (self.head(line.qualifier.as_ref()), self.type_of(&line.ty));
            if matches!(*line.ty.ty, ast::TypeSpecifierNonArrayData::Struct(_)) {
                let fault = Code::Syntax.at(
                    self.span(&line.ty),
                    "a struct cannot be declared inside another, or in a block",
                );
                self.refuse(fault.help("declare it above"));
            }
            if line.identifiers.is_empty() {
                self.refuse(Code::Syntax.at(self.span(line), "this member has no name"));
            }
            for field in &line.identifiers {
                let ty = self.with_arrays(base.clone(), field.array_spec.as_ref());
                self.check_head(&head, place, &self.token(field), &ty);
                fields.push(Field {
                    name: self.token(field),
                    ty,
                    qualifiers: head.qualifiers.clone(),
                });
            }
        }
        if written.is_empty() {
            self.refuse(owner.fault(
                Code::Syntax,
                "a struct or a block needs at least one member",
            ));
        }
        fields
    }

    pub(super) fn add_struct(
        &mut self,
        name: Token,
        mut fields: Vec<Field>,
        is_block: bool,
    ) -> StructId {
        let mut size = Size::of_fields(&self.module, &fields);
        let is_past_limit = |field: &Field| match field.ty.innermost() {
            Type::Struct(id) => self.oversized.contains(id),
            _ => false,
        };
        let fault = size.check_struct(&name, is_block).err();
        let is_oversized = fault.is_some() || fields.iter().any(is_past_limit);
        if is_oversized {
            fault.into_iter().for_each(|fault| self.refuse(fault));
            // So that nothing walks through all its members.
            fields.iter_mut().for_each(|field| field.ty = Type::Unknown);
            size = Size::default();
        }
        let mut by_name = FxHashMap::default();
        for (number, field) in (0..).zip(&fields) {
            if !field.name.text.starts_with("gl_") || !name.text.starts_with("gl_") {
                self.check_name(&field.name);
            }
            if let Some(first) = by_name.insert(field.name.text.clone(), number) {
                self.redeclared(&field.name, fields[first as usize].name.site());
            }
        }
        let scope = self.locals.reach(&name);
        let id = self.module.add_struct(Struct {
            name,
            fields,
            is_block,
            is_built_in: false,
            scope,
            first_values: Vec::new(),
            size,
            by_name,
        });
        self.oversized.extend(is_oversized.then_some(id));
        for number in 0..self.module[id].fields.len() {
            self.refer(
                &self.module[id].fields[number].name.clone(),
                Target::Field(id, number as u32),
            );
        }
        id
    }
}
