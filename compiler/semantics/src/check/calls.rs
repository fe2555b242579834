//! Calls, and the choice among overloads.

use super::Checker;
use crate::builtins::{self, BuiltInFunction, Signature};
use crate::words::VARIADIC_FUNCTION;
use crate::{
    Expr, FunctionId, NameKind, Number, Op, Storage, Symbol, Target, Type, Variable, interface,
    rules,
};
use glsl_lang::ast::{self, ExprData};
use glslc_plan::{Scalar, Stage};
use glslc_syntax::diagnostic::Code;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;

const MAX_OVERLOADS_SHOWN: usize = 6;

/// What an argument needs to fit its parameter.
#[derive(Clone, Copy, PartialEq)]
enum Conversion {
    None,
    FloatToDouble,
    IntegerToFloat,
    IntegerToDouble,
    Other,
}

impl Conversion {
    fn between(given: &Type, wanted: &Type, storage: Storage) -> Option<Conversion> {
        let (from, to) = match storage {
            _ if given == wanted || given.is_unknown() || wanted.is_unknown() => {
                return Some(Conversion::None);
            }
            Storage::InOut => return None,
            Storage::Out => (wanted, given),
            _ => (given, wanted),
        };
        Some(
            match (
                from.value().filter(|_| from.converts_to(to))?.scalar,
                to.value()?.scalar,
            ) {
                (Scalar::Float, Scalar::Double) => Conversion::FloatToDouble,
                (_, Scalar::Float) => Conversion::IntegerToFloat,
                (_, Scalar::Double) => Conversion::IntegerToDouble,
                _ => Conversion::Other,
            },
        )
    }

    /// Section 6.1 of the specification.
    fn beats(self, other: Conversion) -> bool {
        use Conversion::*;
        self != other
            && matches!(
                (self, other),
                (None, _)
                    | (FloatToDouble, IntegerToFloat | IntegerToDouble | Other)
                    | (IntegerToFloat, IntegerToDouble)
            )
    }
}

/// The overloads that the arguments fit, each with its conversions.
struct Matches<T>(Vec<(T, Vec<Conversion>)>);

impl<T: Copy> Matches<T> {
    fn find<P: ExactSizeIterator<Item = (Type, Storage)>>(
        overloads: impl Iterator<Item = (T, P)>,
        arguments: &[Expr],
    ) -> Self {
        let fitting = overloads.filter(|(_, parameters)| parameters.len() == arguments.len());
        let convert = |((wanted, storage), argument): ((Type, Storage), &Expr)| {
            Conversion::between(&argument.ty, &wanted, storage)
        };
        Matches(
            fitting
                .filter_map(|(own, parameters)| {
                    Some((
                        own,
                        parameters
                            .zip(arguments)
                            .map(convert)
                            .collect::<Option<_>>()?,
                    ))
                })
                .collect(),
        )
    }

    /// The one that is better than every other.
    fn best(&self) -> Option<T> {
        let gains = |one: &[Conversion], other: &[Conversion]| {
            one.iter().zip(other).any(|(a, b)| a.beats(*b))
        };
        let is_better =
            |one: &[Conversion], other: &[Conversion]| gains(one, other) && !gains(other, one);
        let leader = self.0.iter().reduce(|leader, next| {
            if is_better(&next.1, &leader.1) {
                next
            } else {
                leader
            }
        })?;
        self.0
            .iter()
            .all(|other| std::ptr::eq(other, leader) || is_better(&leader.1, &other.1))
            .then_some(leader.0)
    }

    fn has_exact(&self) -> bool {
        self.0
            .iter()
            .any(|(_, conversions)| conversions.iter().all(|own| *own == Conversion::None))
    }
}

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        callee: &ast::FunIdentifier,
        written: &[ast::Expr],
        span: Span,
    ) -> Expr {
        let name = self.token(callee);
        let symbol = self.lookup(&name);
        let is_variable = matches!(symbol, Some(Symbol::Variable(_) | Symbol::Member(..)));
        let ty = match &**callee {
            ast::FunIdentifierData::Expr(expr) => match &***expr {
                ExprData::Dot(array, method) => {
                    return self.method(array, &self.token(method), written, span);
                }
                ExprData::Variable(_) if !is_variable => match symbol {
                    Some(Symbol::Struct(_)) => self.named_type(&name),
                    None if let Some(ty) = Type::built_in(&name.text) => ty,
                    _ => return self.call_by_name(&name, written, span),
                },
                _ => {
                    let uniform = self.expr(expr);
                    return self.call_variable(uniform, written, span);
                }
            },
            // An element of an array of subroutines reads as an array's constructor.
            ast::FunIdentifierData::TypeSpecifier(ty)
                if is_variable && ty.array_specifier.is_some() =>
            {
                let mut uniform = self.name(&name);
                for dimension in ty
                    .array_specifier
                    .iter()
                    .flat_map(|arrays| &arrays.dimensions)
                {
                    if let ast::ArraySpecifierDimensionData::ExplicitlySized(index) = &**dimension {
                        uniform = self.index(uniform, index, span);
                    }
                }
                return self.call_variable(uniform, written, span);
            }
            ast::FunIdentifierData::TypeSpecifier(ty) => self.type_of(ty),
        };
        let arguments = self.arguments(written);
        self.construct(ty, arguments, span)
    }

    fn arguments(&mut self, written: &[ast::Expr]) -> Vec<Expr> {
        written.iter().map(|argument| self.expr(argument)).collect()
    }

    fn method(
        &mut self,
        array: &ast::Expr,
        name: &Token,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Expr {
        let array = self.expr(array);
        let length = array.ty.length().or_else(|| match array.op {
            Op::Variable(id) => self.vertices_of(&self.module[id]),
            _ => None,
        });
        if !name.is("length") || !arguments.is_empty() {
            self.refuse(name.fault(Code::UnknownMember, "GLSL's only method is `.length()`"));
            return array.wrap(Op::Length, None, Type::Unknown);
        } else if array.ty.element().is_none() && !array.ty.is_unknown() {
            let message = format!("`{}` has no `.length()`", self.module.type_name(&array.ty));
            self.doubt(name.fault(Code::UnknownMember, message));
        }
        match length {
            Some(length) if array.is_inert() => Expr::literal(Number::Int(length as i32), span),
            _ => Expr {
                is_constant: length.is_some(),
                ..Expr::new(Op::Length, vec![array], Type::INT, span)
            },
        }
    }

    fn vertices_of(&self, array: &Variable) -> Option<u32> {
        const LIMIT: &str = "gl_MaxPatchVertices";
        let is_patch = matches!(
            self.module.stage,
            Stage::TessControl | Stage::TessEvaluation
        ) && array.storage() == Storage::In;
        match is_patch && interface::is_per_vertex(&self.module, array) {
            true => Some(*(self.around.limit)(LIMIT, builtins::limit(LIMIT)?).first()? as u32),
            false => rules::implied_length(&self.module, array),
        }
    }

    fn call_variable(&mut self, uniform: Expr, written: &[ast::Expr], span: Span) -> Expr {
        let arguments = self.arguments(written);
        let Type::Subroutine(id) = uniform.ty else {
            let name = self.quote(uniform.span).unwrap_or("this");
            let mut fault =
                Code::UnknownName.at(uniform.span, format!("there is no function `{name}` here"));
            if let Some(id) = uniform.root() {
                fault = fault.related(self.module[id].name.site(), "this variable has that name");
            }
            self.refuse(fault);
            return Expr::new(
                Op::Sequence,
                vec![uniform.clone(), uniform],
                Type::Unknown,
                span,
            );
        };
        let arguments = match self.own_matches(&[id], &arguments).best() {
            Some(_) => self.pass(arguments, self.parameters_of(id)),
            None => {
                self.no_overload(
                    &self.module[id].name.clone(),
                    &[id],
                    None,
                    &arguments,
                    false,
                    span,
                );
                arguments
            }
        };
        let operands = [uniform].into_iter().chain(arguments).collect();
        Expr::new(
            Op::CallSubroutine(id),
            operands,
            self.module[id].result.clone(),
            span,
        )
    }

    fn parameters_of(&self, id: FunctionId) -> Vec<(Type, Storage)> {
        let parameters = self.module[id]
            .parameters
            .iter()
            .map(|&own| &self.module[own]);
        parameters
            .map(|own| (own.ty.clone(), own.storage()))
            .collect()
    }

    fn own_matches(&self, overloads: &[FunctionId], arguments: &[Expr]) -> Matches<FunctionId> {
        Matches::find(
            overloads
                .iter()
                .map(|&id| (id, self.parameters_of(id).into_iter())),
            arguments,
        )
    }

    fn call_by_name(&mut self, name: &Token, written: &[ast::Expr], span: Span) -> Expr {
        let overloads = self.overloads(name);
        if let [id] = overloads[..]
            && name.is(VARIADIC_FUNCTION)
            && self.module[id].is_library()
        {
            self.refer(name, Target::Function(id));
            self.wanted.push(id);
            let read = |argument: &ast::Expr| match &**argument {
                ExprData::IntConst(_) => self.literal(argument, true),
                _ => self.expr(argument),
            };
            return Expr::new(
                Op::Call(id),
                written.iter().map(read).collect(),
                Type::Void,
                span,
            );
        }
        // The strings that it is given are not the fault, if the function is unknown.
        let is_unknown = overloads.is_empty() && builtins::function(&name.text).is_none();
        let read = |argument: &ast::Expr| match &**argument {
            ExprData::IntConst(_) => self.literal(argument, is_unknown),
            _ => self.expr(argument),
        };
        let arguments: Vec<_> = written.iter().map(read).collect();
        let own = self.own_matches(&overloads, &arguments);
        let function = builtins::function(&name.text).filter(|_| !own.has_exact());
        let signatures = function.into_iter().flat_map(BuiltInFunction::signatures);
        let built_in = Matches::find(
            signatures.map(|own| {
                (
                    own,
                    own.parameters.iter().map(|own| (own.ty(), own.storage)),
                )
            }),
            &arguments,
        );
        let hides_built_in =
            !(own.0.is_empty() || self.module.dialect.is_webgl && built_in.has_exact());
        match (
            own.best().filter(|_| hides_built_in),
            function.zip(built_in.best()).filter(|_| !hides_built_in),
        ) {
            (Some(id), _) => {
                self.refer(name, Target::Function(id));
                self.wanted.push(id);
                let arguments = self.pass(arguments, self.parameters_of(id));
                Expr::call(&self.module, id, arguments, span)
            }
            (_, Some((function, signature))) => {
                self.call_built_in(name, function, signature, arguments, span)
            }
            _ => {
                let target = overloads.first().map(|&id| Target::Function(id));
                target
                    .or(function.map(|own| Target::BuiltInFunction(own.name)))
                    .into_iter()
                    .for_each(|target| self.refer(name, target));
                let is_ambiguous = own.0.len() + built_in.0.len() > 1;
                if target.is_none() && function.is_none() {
                    self.unknown(name, NameKind::Function);
                } else if !arguments.iter().any(|argument| argument.ty.is_unknown())
                    && !self.module.lost_names.contains(&name.text)
                {
                    self.no_overload(name, &overloads, function, &arguments, is_ambiguous, span);
                }
                self.wanted.extend(&overloads);
                Expr::new(
                    Op::ForeignCall(name.text.clone(), overloads),
                    arguments,
                    Type::Unknown,
                    span,
                )
            }
        }
    }

    fn call_built_in(
        &mut self,
        name: &Token,
        function: &'static BuiltInFunction,
        signature: &'static Signature,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        self.refer(name, Target::BuiltInFunction(function.name));
        self.has_extension(function.origin, name);
        self.require(signature.stages, name);
        self.check_built_in_call(name, function, signature, &arguments);
        for (argument, parameter) in arguments.iter().zip(&signature.parameters) {
            let is_in_memory = argument.root().is_some_and(|id| {
                matches!(self.module[id].storage(), Storage::Buffer | Storage::Shared)
            });
            let need = match parameter.storage {
                _ if argument.any(&mut |part| part.ty.is_unknown()) => continue,
                Storage::InOut if !is_in_memory => {
                    "a part of a `buffer` block, or a `shared` variable"
                }
                _ if parameter.must_be_constant && !argument.is_constant => "a constant",
                _ => continue,
            };
            self.doubt(Code::RejectedByDriver.at(
                argument.span,
                format!("this argument of `{}` must be {need}", name.text),
            ));
        }
        let parameters = signature
            .parameters
            .iter()
            .map(|own| (own.ty(), own.storage));
        let arguments = self.pass(arguments, parameters.collect());
        Expr::new(
            Op::BuiltIn(function, signature),
            arguments,
            signature.result(),
            span,
        )
    }

    fn pass(&mut self, arguments: Vec<Expr>, parameters: Vec<(Type, Storage)>) -> Vec<Expr> {
        let pass = |(argument, (ty, storage)): (Expr, (Type, Storage))| match storage {
            Storage::Out | Storage::InOut => {
                self.check_target(&argument);
                argument
            }
            _ => argument.converted(&ty),
        };
        arguments.into_iter().zip(parameters).map(pass).collect()
    }

    fn no_overload(
        &mut self,
        name: &Token,
        own: &[FunctionId],
        built_in: Option<&BuiltInFunction>,
        arguments: &[Expr],
        is_ambiguous: bool,
        span: Span,
    ) {
        let given: Vec<_> = arguments
            .iter()
            .map(|argument| self.module.type_name(&argument.ty))
            .collect();
        let (name, given) = (&name.text, given.join(", "));
        let mut fault = Code::NoOverload.at(
            span,
            match is_ambiguous {
                true => format!("several `{name}` take `({given})`, and none fits best"),
                false => format!("no `{name}` takes `({given})`"),
            },
        );
        let shown = built_in
            .into_iter()
            .flat_map(BuiltInFunction::shown)
            .map(String::from);
        let mut signatures: Vec<_> = own
            .iter()
            .map(|&id| self.module.signature(id))
            .chain(shown)
            .collect();
        let hidden = signatures.len().saturating_sub(MAX_OVERLOADS_SHOWN);
        signatures.truncate(MAX_OVERLOADS_SHOWN);
        signatures.extend((hidden > 0).then(|| format!("and {hidden} more")));
        fault = fault.help(format!(
            "it can be called as\n  {}",
            signatures.join("\n  ")
        ));
        if built_in.is_some_and(|function| {
            function
                .shown()
                .any(|signature| signature.contains("genType"))
        }) {
            fault = fault.help("`genType` is `float` or any `vec`, the same throughout a call");
        }
        if arguments.iter().any(|argument| {
            argument
                .ty
                .value()
                .is_some_and(|ty| ty.scalar == Scalar::Double)
        }) {
            fault = fault.help("convert a `double`, such as the time, with `float(…)`");
        }
        if let [sampler, place, ..] = arguments
            && let Op::Variable(id) = sampler.op
            && let channel = &self.module[id].name.text
            && self.module.dialect.supplied.contains(&channel.as_str())
            && self.module.type_name(&sampler.ty) == "sampler2D"
            && place.ty == Type::vector(Scalar::Float, 3)
        {
            fault = fault.help(format!(
                "for a cube, declare it as `uniform samplerCube {channel};`; a volume is a `sampler3D`"
            ));
        }
        if let [only] = own
            && !self.module[*only].is_library()
        {
            fault = fault.related(self.module[*only].name.site(), "defined here");
        }
        self.doubt(fault);
    }
}
