//! Prototypes and definitions.

use super::Checker;
use crate::parse::{placeholder, range_of};
use crate::rules::Place;
use crate::{
    Body, Flags, Function, FunctionId, Role, Stages, StatementKind, Storage, Subroutine, Symbol,
    Target, Type, Variable, VariableId, weight,
};
use glsl_lang::ast;
use glslc_syntax::diagnostic::Code;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;

impl Checker<'_> {
    pub(super) fn definition(&mut self, written: &ast::FunctionDefinition) -> FunctionId {
        let id = self.prototype(&written.prototype, true);
        // A driver can overrule the others only if it is shown this function.
        (self.module.faults).extend(self.faults.extract_if(.., |fault| fault.is_certain));
        let span = self.span(written);
        (self.function, self.stages) = (Some(id), Stages::ALL);
        self.result_span = self.span(&written.prototype.ty.ty);
        // The parameters and the body's own variables share one scope.
        self.locals.open(span);
        for parameter in self.module[id].parameters.clone() {
            let name = self.module[parameter].name.clone();
            self.module[parameter].role = Role::Local(name.site().after().to(span));
            if !name.is("") {
                self.declare(
                    &name,
                    Symbol::Variable(parameter),
                    Target::Variable(parameter),
                );
            }
        }
        let body = self.statements(&written.statement.statement_list);
        self.locals.close();
        self.function = None;
        self.check_barriers(&self.module[id].name.clone(), &body);

        let function = &self.module[id];
        let returns = body.iter().any(|statement| {
            statement.any(&mut |inner| matches!(inner.kind, StatementKind::Return(_)))
        });
        let is_whole =
            self.faults.is_empty() && self.excused.is_empty() && !function.result.is_unknown();
        if !returns && is_whole && function.result != Type::Void && !self.module.dialect.is_webgl {
            let message = format!(
                "`{}` returns `{}`, but has no `return`",
                function.name.text,
                self.module.type_name(&function.result)
            );
            self.doubt(function.name.fault(Code::TypeMismatch, message));
        }
        let function = &mut self.module[id];
        (function.body, function.span, function.stages) = (Body::Read(body), span, self.stages);
        function.length = range_of(&written.statement).len() as u32;
        function.faults = std::mem::take(&mut self.faults);
        id
    }

    pub(super) fn prototype(
        &mut self,
        written: &ast::FunctionPrototype,
        has_body: bool,
    ) -> FunctionId {
        let (head, name) = (
            self.head(written.ty.qualifier.as_ref()),
            self.token(&written.name),
        );
        let result = self.type_of(&written.ty.ty);
        self.check_head(&head, Place::Result, &name, &result);
        let mut parameters: Vec<_> = written
            .parameters
            .iter()
            .map(|parameter| self.parameter(parameter))
            .collect();
        if matches!(parameters[..], [only] if self.module[only].ty == Type::Void && self.module[only].name.is(""))
        {
            parameters.clear();
        }
        let mut function = Function::new(name.clone(), result, parameters, Body::Missing);
        function.span = self.span(written);
        function.qualifiers = head.qualifiers;
        function.subroutine = match head.subroutine {
            None => Subroutine::No,
            Some(types) if types.is_empty() && !has_body => Subroutine::Type,
            Some(types) => Subroutine::Of(types),
        };
        self.check_subroutine(&function, has_body);
        if name.is("main")
            && (!function.result.converts_to(&Type::Void) || !function.parameters.is_empty())
        {
            self.refuse(
                name.fault(
                    Code::TypeMismatch,
                    "`main` takes nothing and returns nothing",
                )
                .help("write `void main()`"),
            );
        }
        if function.subroutine == Subroutine::Type {
            let id = self.module.add_function(function);
            self.declare(&name, Symbol::SubroutineType(id), Target::Function(id));
            return id;
        }
        let id = self.add_overload(function, has_body);
        self.refer(&name, Target::Function(id));
        id
    }

    fn check_subroutine(&mut self, function: &Function, has_body: bool) {
        let Subroutine::Of(types) = &function.subroutine else {
            return;
        };
        let fits = |&ty: &FunctionId| {
            self.module[ty].result == function.result
                && self.takes_the_same(ty, &function.parameters)
        };
        if !has_body || types.is_empty() || !types.iter().all(fits) {
            let message =
                "a subroutine needs a body, and the result and the parameters of its types";
            self.refuse(function.name.fault(Code::TypeMismatch, message));
        }
    }

    fn add_overload(&mut self, function: Function, has_body: bool) -> FunctionId {
        let name = function.name.clone();
        let mut overloads = match self.rival(&name) {
            Some(Symbol::Functions(overloads)) => overloads,
            Some(other) => {
                self.redeclared(&name, self.module.name_of(&other).site());
                Vec::new()
            }
            None => {
                self.check_name(&name);
                self.check_beside_blocks(&name);
                Vec::new()
            }
        };
        let is_same = |id: &FunctionId| self.takes_the_same(*id, &function.parameters);
        let own = overloads.iter().copied().find(is_same);
        // A library's prototype without a body stands for a function that the app supplies.
        let awaited = || {
            self.overloads(&name)
                .into_iter()
                .find(|id| is_same(id) && !self.module[*id].is_defined())
        };
        let id = match own.or_else(awaited) {
            Some(id) if has_body && self.module[id].is_defined() => {
                self.redeclared(&name, self.module[id].name.site());
                return self.module.add_function(function);
            }
            Some(id) => {
                if own.is_some() {
                    self.compare_with_prototype(&function, id);
                }
                if has_body || own.is_none() {
                    self.module[id] = function;
                }
                id
            }
            None => self.module.add_function(function),
        };
        if own.is_none() {
            overloads.push(id);
            self.bind(&name, Symbol::Functions(overloads));
        }
        id
    }

    pub(super) fn takes_the_same(&self, function: FunctionId, parameters: &[VariableId]) -> bool {
        let ty = |&id: &VariableId| &self.module[id].ty;
        self.module[function]
            .parameters
            .iter()
            .map(ty)
            .eq(parameters.iter().map(ty))
    }

    fn compare_with_prototype(&mut self, function: &Function, earlier: FunctionId) {
        let earlier = &self.module[earlier];
        let storage = |&id: &VariableId| self.module[id].storage();
        let what = if function.result != earlier.result {
            "its result's type"
        } else if !function
            .parameters
            .iter()
            .map(storage)
            .eq(earlier.parameters.iter().map(storage))
        {
            "which parameters are `out`"
        } else {
            return;
        };
        let message = format!(
            "`{}` is declared twice, and the two differ in {what}",
            function.name.text
        );
        self.refuse(
            function
                .name
                .fault(Code::Redeclared, message)
                .related(earlier.name.site(), "first declared here"),
        );
    }

    fn parameter(&mut self, written: &ast::FunctionParameterDeclaration) -> VariableId {
        let (list, ty, declarator) = match &**written {
            ast::FunctionParameterDeclarationData::Named(list, own) => {
                (list, &own.ty, Some(&own.ident))
            }
            ast::FunctionParameterDeclarationData::Unnamed(list, ty) => (list, ty, None),
        };
        let head = self.head(list.as_ref());
        let mut qualifiers = head.qualifiers.clone();
        if qualifiers.storage == Storage::In {
            qualifiers.storage = Storage::Private;
        }
        let name: Token =
            declarator.map_or_else(|| placeholder(&self.token(ty)), |own| self.token(own));
        let base = self.type_of(ty);
        let ty = self.with_arrays(base, declarator.and_then(|own| own.array_spec.as_ref()));
        self.check_head(&head, Place::Parameter, &name, &ty);
        let variable = Variable {
            qualifiers,
            ..Variable::new(name, ty, Role::Local(Span::default()))
        };
        let fault = |message: &str| {
            variable
                .name
                .fault(Code::RejectedByDriver, format!("a parameter {message}"))
        };
        if variable.ty.lengths().contains(&None) {
            self.refuse(fault("that is an array needs a length"));
        } else if variable.has(Flags::CONST) && variable.storage() != Storage::Private {
            self.refuse(fault("cannot be both `const` and `out`"));
        } else if variable.storage() != Storage::Private && self.module.is_opaque(&variable.ty) {
            self.doubt(fault("that holds a texture or a counter cannot be `out`"));
        } else if let Err(fault) = weight::check_variable(&self.module, &variable) {
            self.refuse(fault);
        }
        self.module.add_variable(variable)
    }
}
