//! Declarations of variables, with their initialisers.

use super::Checker;
use super::qualifiers::Head;
use crate::rules::Place;
use crate::{
    Expr, Flags, Item, Qualifiers, Role, Statement, StatementKind, Storage, Symbol, Target, Type,
    Variable, VariableId, weight,
};
use glsl_lang::ast;
use glslc_plan::{Scalar, Stage};
use glslc_syntax::diagnostic::Code;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;
use std::rc::Rc;

/// One name in a declaration.
pub struct Declarator<'w> {
    pub name: Token,
    pub arrays: Option<&'w ast::ArraySpecifier>,
    pub initialiser: Option<&'w ast::Initializer>,
}

impl Checker<'_> {
    /// In a function, the statements that it stands for.
    pub(super) fn declaration(&mut self, written: &ast::Declaration) -> Vec<Statement> {
        let is_global = self.function.is_none();
        match &**written {
            ast::DeclarationData::InitDeclaratorList(list) => return self.variables(list),
            ast::DeclarationData::Precision(_, written) => {
                let ty = self.type_of(written);
                if ![Type::FLOAT, Type::INT].contains(&ty)
                    && (!self.module.is_opaque(&ty) || ty.is_array())
                    && !ty.is_unknown()
                {
                    let message = "a default precision is for `float`, `int` or a texture's type";
                    self.refuse(Code::RejectedByDriver.at(self.span(written), message));
                }
            }
            ast::DeclarationData::Invariant(_) => {}
            _ if !is_global => self.refuse(Code::Syntax.at(
                self.span(written),
                "this can be declared only outside functions",
            )),
            ast::DeclarationData::FunctionPrototype(prototype) => {
                self.prototype(prototype, false);
            }
            ast::DeclarationData::Block(block) => self.block(block),
            ast::DeclarationData::TypeOnly(list) => {
                let qualifiers = self.head(Some(list)).qualifiers;
                let globals = Rc::make_mut(&mut self.module.globals);
                match qualifiers.storage {
                    Storage::Uniform => globals.uniform_defaults.layout.extend(qualifiers.layout),
                    Storage::Buffer => globals.buffer_defaults.layout.extend(qualifiers.layout),
                    _ => self.module.items.push(Item::Layout(qualifiers)),
                }
            }
        }
        Vec::new()
    }

    fn variables(&mut self, list: &ast::InitDeclaratorList) -> Vec<Statement> {
        let first = &list.head;
        let head = self.head(first.ty.qualifier.as_ref());
        let others = list.tail.iter().map(|other| Declarator {
            name: self.token(other),
            arrays: other.ident.array_spec.as_ref(),
            initialiser: other.initializer.as_ref(),
        });
        let named = first.name.iter().map(|name| Declarator {
            name: self.token(name),
            arrays: first.array_specifier.as_ref(),
            initialiser: first.initializer.as_ref(),
        });
        let declarators: Vec<_> = named.chain(others).collect();
        let flags = head.qualifiers.flags;
        let only_qualifies =
            !flags.is_empty() && (Flags::INVARIANT | Flags::PRECISE).contains(flags);
        let first_word = self.token(&first.ty.ty);
        if first.name.is_none() && only_qualifies && !crate::words::is_taken(&first_word.text) {
            let names = declarators.iter().map(|declarator| &declarator.name);
            [&first_word]
                .into_iter()
                .chain(names)
                .for_each(|name| self.qualify(name, flags));
            return Vec::new();
        }
        let (base, type_span) = (self.type_of(&first.ty.ty), self.span(&first.ty.ty));
        if let Some(word) = head.precision.as_ref().filter(|_| declarators.is_empty()) {
            self.check_precision(word, &base);
        }
        let declare = |declarator| self.variable(&head, base.clone(), type_span, declarator);
        declarators.into_iter().filter_map(declare).collect()
    }

    /// `invariant name;` or `precise name;`
    fn qualify(&mut self, name: &Token, flags: Flags) {
        let expr = self.name(name);
        let member = match expr.op {
            crate::Op::Member(field) => Some(field),
            _ => None,
        };
        match expr.root() {
            Some(id) if self.module[id].is_local() => self.module[id].qualifiers.flags |= flags,
            Some(_) if self.function.is_some() => self.refuse(name.fault(
                Code::RejectedByDriver,
                format!(
                    "the global `{}` can be qualified only outside functions",
                    name.text
                ),
            )),
            Some(id) => self.module.items.push(Item::Qualify(flags, id, member)),
            None => self
                .faults
                .iter_mut()
                .for_each(|fault| fault.is_certain = true),
        }
    }

    pub(super) fn variable(
        &mut self,
        head: &Head,
        base: Type,
        type_span: Span,
        declarator: Declarator,
    ) -> Option<Statement> {
        let Declarator {
            name,
            arrays,
            initialiser,
        } = declarator;
        let (qualifiers, earlier_faults) = (head.qualifiers.clone(), self.faults.len());
        let ty = self.with_arrays(base, arrays);
        let reach = self.locals.reach(&name);
        self.check_head(
            head,
            reach.map_or(Place::Global, |_| Place::Local),
            &name,
            &ty,
        );
        if head.subroutine.is_some()
            && !matches!(ty.innermost(), Type::Subroutine(_))
            && !ty.is_unknown()
        {
            self.refuse(name.fault(
                Code::TypeMismatch,
                "a `subroutine` variable needs a subroutine type",
            ));
        }
        if reach.is_none()
            && (self.redeclare_supplied(&name, &ty, &qualifiers)
                || self.redeclare_gl_variable(&name, &ty, &qualifiers))
        {
            return None;
        }
        // The name comes into scope only after its initialiser.
        let (value, fits) = match initialiser {
            Some(written) => self.initialiser(written, &ty, &name, Some(type_span)),
            None => (None, true),
        };
        let mut variable = Variable::new(name.clone(), ty, reach.map_or(Role::Global, Role::Local));
        variable.qualifiers = qualifiers;
        if let Some(value) = value
            .as_ref()
            .filter(|value| fits && variable.ty.is_array() && !value.ty.is_unknown())
        {
            variable.ty = value.ty.clone();
        }
        if initialiser.is_none() && self.give_length(&variable) {
            return None;
        }
        self.check_variable(&variable, value.as_ref(), initialiser.is_some());
        value.iter().for_each(|value| self.check_readable(value));
        let is_const = variable.has(Flags::CONST);
        let is_doubtful = value
            .as_ref()
            .is_none_or(|value| value.any(&mut |part| part.ty.is_unknown()));
        variable.is_constant = is_const && value.as_ref().is_some_and(|value| value.is_constant);
        match weight::check_variable(&self.module, &variable) {
            Ok(()) if variable.is_constant && fits => {
                variable.value = value.as_ref().and_then(|value| self.module.evaluate(value))
            }
            Ok(()) => {}
            Err(fault) => self.refuse(fault),
        }
        // `retrun x;` reads as a declaration, which hides nothing.
        if matches!(variable.ty, Type::Foreign(_)) && value.is_none() && self.rival(&name).is_some()
        {
            self.faults
                .iter_mut()
                .for_each(|fault| fault.is_certain = true);
            return None;
        }
        let id = self.module.add_variable(variable);
        self.declare(&name, Symbol::Variable(id), Target::Variable(id));
        let shares_wrong_type = self
            .wrong_type
            .as_ref()
            .is_some_and(|(span, _)| *span == type_span);
        self.distrusted
            .extend((!fits || shares_wrong_type || is_const && is_doubtful).then_some(id));
        if reach.is_some() {
            return Some(StatementKind::Declare(id, value).at(name.site()));
        }
        self.module[id].initialiser = value;
        self.add_global(id, earlier_faults);
        None
    }

    /// Whether it is a uniform that the dialect supplies. A sampler takes the type that the app gives it.
    fn redeclare_supplied(&mut self, name: &Token, ty: &Type, qualifiers: &Qualifiers) -> bool {
        let is_supplied = qualifiers.storage == Storage::Uniform
            && self.module.dialect.supplied.contains(&name.text.as_str());
        let Some(id) = self
            .module
            .library_variable(&name.text)
            .filter(|_| is_supplied)
        else {
            return false;
        };
        self.refer(name, Target::Variable(id));
        if let (Type::Texture(_), Type::Texture(_)) = (ty, &self.module[id].ty) {
            self.module[id].ty = ty.clone();
        }
        true
    }

    pub(super) fn add_global(&mut self, id: VariableId, earlier_faults: usize) {
        self.module.items.push(Item::Variable(id));
        (self.faults.iter_mut().skip(earlier_faults)).for_each(|fault| fault.owner = Some(id));
    }

    /// An array without a length may be declared again, with one.
    fn give_length(&mut self, variable: &Variable) -> bool {
        let (Some(Symbol::Variable(id)), Type::Array(element, length)) =
            (self.rival(&variable.name), &variable.ty)
        else {
            return false;
        };
        let earlier = &self.module[id];
        let is_it = earlier.ty == Type::Array(element.clone(), None)
            && earlier.storage() == variable.storage();
        if is_it {
            self.module[id].ty = Type::Array(element.clone(), *length);
            self.refer(&variable.name, Target::Variable(id));
        }
        is_it
    }

    fn check_variable(&mut self, variable: &Variable, value: Option<&Expr>, has_initialiser: bool) {
        let (name, storage) = (&variable.name, variable.storage());
        let fault = |message: &str| {
            name.fault(Code::RejectedByDriver, format!("`{}` {message}", name.text))
        };
        let is_opaque = self.module.is_opaque(&variable.ty);
        let needs_constant =
            !variable.is_local() && (variable.has(Flags::CONST) || storage == Storage::Uniform);
        let fault = match value {
            _ if *variable.ty.innermost() == Type::Void => fault("cannot have the type `void`"),
            _ if variable.is_local() && storage != Storage::Private => fault(&format!(
                "can be `{}` only outside functions",
                storage.word()
            )),
            _ if is_opaque && storage != Storage::Uniform => {
                fault("holds a texture or a counter, so it must be a `uniform`")
            }
            _ if storage == Storage::Buffer => fault("can be `buffer` only as a member of a block")
                .help("write `buffer Name { … };`"),
            None if variable.has(Flags::CONST) && !has_initialiser => {
                fault("is `const`, so it needs a value")
            }
            Some(_) if is_opaque || !matches!(storage, Storage::Private | Storage::Uniform) => {
                fault(&format!(
                    "cannot have an initialiser, as it is `{}`",
                    storage.word()
                ))
            }
            Some(value)
                if needs_constant
                    && !value.is_constant
                    && !value.any(&mut |part| part.ty.is_unknown()) =>
            {
                let fault = Code::RejectedByDriver.at(
                    value.span,
                    format!("the value of `{}` must be a constant expression", name.text),
                );
                if storage == Storage::Uniform {
                    fault
                } else {
                    fault.help("leave out `const`, and it is worked out when the stage starts")
                }
            }
            _ => return self.check_interpolation(name, &variable.ty, &variable.qualifiers),
        };
        self.doubt(fault);
    }

    pub(super) fn check_interpolation(&mut self, name: &Token, ty: &Type, qualifiers: &Qualifiers) {
        let is_fragment_input =
            self.module.stage == Stage::Fragment && qualifiers.storage == Storage::In;
        let is_integer = ty
            .innermost()
            .value()
            .is_some_and(|ty| !matches!(ty.scalar, Scalar::Float | Scalar::Bool));
        if is_fragment_input && is_integer && !qualifiers.flags.contains(Flags::FLAT) {
            let message = format!(
                "the input `{}` must be `flat`, as it is `{}`",
                name.text,
                self.module.type_name(ty)
            );
            let fault = name.fault(Code::RejectedByDriver, message);
            self.doubt(fault.help("integers cannot be interpolated: write `flat in` here and `flat out` in the stage before"));
        }
    }

    /// The value, and whether it fits. A list becomes a constructor.
    pub(super) fn initialiser(
        &mut self,
        written: &ast::Initializer,
        ty: &Type,
        name: &Token,
        type_span: Option<Span>,
    ) -> (Option<Expr>, bool) {
        let list = match &**written {
            ast::InitializerData::List(list) => list,
            ast::InitializerData::Simple(value) => {
                let value = self.expr(value);
                let fits = fits_declaration(&value.ty, ty);
                // A wrong type is one fault, however many names it is given to.
                let wrong = (type_span.unwrap_or(name.site()), value.ty.clone());
                if !fits && self.wrong_type.replace(wrong.clone()) != Some(wrong) {
                    self.wrong_value(
                        &value,
                        ty,
                        &name.text,
                        type_span.filter(|_| !name.is_library),
                    );
                }
                return (Some(if fits { value.converted(ty) } else { value }), fits);
            }
        };
        let span = self.span(written);
        let parts: Vec<_> = match ty {
            Type::Struct(id) => self.module[*id]
                .fields
                .iter()
                .map(|field| field.ty.clone())
                .collect(),
            _ => vec![
                ty.element().unwrap_or(Type::Unknown);
                ty.length()
                    .map_or(list.len(), |length| length as usize)
                    .min(list.len() + 1)
            ],
        };
        if list.is_empty()
            || parts.len() != list.len()
            || ty.element().is_none() && !matches!(ty, Type::Struct(_))
        {
            let message = format!(
                "this list has {} values, which do not make a `{}`",
                list.len(),
                self.module.type_name(ty)
            );
            match ty.is_unknown() {
                true => self
                    .faults
                    .iter_mut()
                    .for_each(|fault| fault.is_certain = true),
                false => self.refuse(Code::TypeMismatch.at(span, message)),
            }
            return (None, false);
        }
        let (mut values, mut all_fit) = (Vec::<Expr>::new(), true);
        let earlier_faults = self.faults.len();
        for (written, part) in list.iter().zip(&parts) {
            // The first element gives the lengths that the others must have.
            let part = values
                .first()
                .filter(|_| part.is_array() && ty.is_array() && all_fit)
                .map_or(part, |first| &first.ty)
                .clone();
            let (value, fits) = self.initialiser(written, &part, name, type_span);
            all_fit &= fits;
            values.extend(value);
        }
        if !all_fit {
            // A constructor would convert what a list does not.
            self.faults
                .iter_mut()
                .skip(earlier_faults)
                .for_each(|fault| fault.is_certain = true);
            return (None, false);
        }
        let ty = match (ty, values.first()) {
            (Type::Array(..), Some(first)) if !first.ty.is_unknown() => {
                first.ty.clone().array(Some(values.len() as u32))
            }
            _ => ty.clone(),
        };
        (Some(Expr::construct(ty, values, span)), true)
    }
}

/// A declaration may leave out the lengths of its arrays.
pub(super) fn fits_declaration(value: &Type, declared: &Type) -> bool {
    match (value, declared) {
        (Type::Array(given, given_length), Type::Array(wanted, length))
            if !value.is_unknown() && !declared.is_unknown() =>
        {
            let elements_fit =
                given == wanted || wanted.is_array() && fits_declaration(given, wanted);
            given_length.is_some() && (length.is_none() || length == given_length) && elements_fit
        }
        _ => value.converts_to(declared),
    }
}
