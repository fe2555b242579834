//! Makes variables, `out` parameters and missing results zero, as WebGL does.

use glslc_semantics::{
    BinaryOp, Body, Expr, Function, FunctionId, Loop, Module, Number, Op, Role, Statement,
    StatementKind, Storage, Type, UnaryOp, Variable, VariableId,
};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;
use rustc_hash::FxHashMap;

/// A larger struct or array is made by a function, so that the code does not grow with it.
const MAX_INLINE_COMPONENTS: u64 = 32;

pub fn initialised(module: &Module) -> Module {
    let mut zeros = Zeros {
        module: module.clone(),
        makers: FxHashMap::default(),
    };
    for (id, variable) in module.declared() {
        let is_plain = variable.role == Role::Global && variable.storage() == Storage::Private;
        if is_plain && !variable.is_library() && variable.initialiser.is_none() {
            zeros.module[id].initialiser = zeros.of(&variable.ty, &variable.name);
        }
    }
    for (id, function) in module.functions() {
        if !function.is_library() && function.is_defined() {
            zeros.module[id].body = Body::Read(zeros.body(module, function));
        }
    }
    zeros.module
}

struct Zeros {
    module: Module,
    makers: FxHashMap<Type, FunctionId>,
}

impl Zeros {
    fn body(&mut self, module: &Module, function: &Function) -> Vec<Statement> {
        let outputs = function
            .parameters
            .iter()
            .filter(|&&id| module[id].storage() == Storage::Out);
        let clear = |&id: &VariableId| {
            let zero = self.of(&module[id].ty, &module[id].name)?;
            Some(
                Expr::variable(module, id, zero.span)
                    .assign(zero)
                    .into_statement(),
            )
        };
        let mut body: Vec<_> = outputs
            .filter_map(clear)
            .chain(function.statements().iter().cloned())
            .collect();
        for statement in &mut body {
            statement.walk_mut(&mut |statement| {
                if let StatementKind::Declare(id, value @ None) = &mut statement.kind {
                    *value = self.of(&module[*id].ty, &module[*id].name);
                }
            });
        }
        if !matches!(
            body.last(),
            Some(Statement {
                kind: StatementKind::Return(_),
                ..
            })
        ) {
            let result = self.of(&function.result, &function.name);
            body.extend(
                result.map(|zero| StatementKind::Return(Some(zero)).at(function.name.site())),
            );
        }
        body
    }

    /// `None` for a type that has no values.
    fn of(&mut self, ty: &Type, name: &Token) -> Option<Expr> {
        let span = name.site();
        let is_small = self.module.components(ty) <= MAX_INLINE_COMPONENTS;
        match ty {
            Type::Value(value) => {
                let zero = Expr::literal(Number::Int(0).convert(value.scalar), span);
                Some(zero.converted(ty))
            }
            _ if self.module.components(ty) == 0 => None,
            _ if is_small => self.constructed(ty, name),
            _ => {
                let maker = self
                    .makers
                    .get(ty)
                    .copied()
                    .or_else(|| self.maker(ty, name))?;
                Some(Expr::call(&self.module, maker, Vec::new(), span))
            }
        }
    }

    fn constructed(&mut self, ty: &Type, name: &Token) -> Option<Expr> {
        let parts = match ty {
            Type::Struct(id) => self.module[*id]
                .fields
                .iter()
                .map(|field| field.ty.clone())
                .collect(),
            _ => vec![ty.element()?; ty.length()? as usize],
        };
        let parts = parts
            .iter()
            .map(|part| self.of(part, name))
            .collect::<Option<_>>()?;
        Some(Expr::construct(ty.clone(), parts, name.site()))
    }

    fn maker(&mut self, ty: &Type, name: &Token) -> Option<FunctionId> {
        let body = match ty {
            Type::Array(element, length) => self.filling(ty, element, (*length)?, name)?,
            _ => vec![StatementKind::Return(Some(self.constructed(ty, name)?)).at(name.site())],
        };
        let maker = Function::new(
            name.with_text("glslc_zero"),
            ty.clone(),
            Vec::new(),
            Body::Read(body),
        );
        let id = self.module.add_helper(maker);
        self.makers.insert(ty.clone(), id);
        Some(id)
    }

    /// `T all; for (int i = 0; i < length; i++) all[i] = zero; return all;`
    fn filling(
        &mut self,
        ty: &Type,
        element: &Type,
        length: u32,
        name: &Token,
    ) -> Option<Vec<Statement>> {
        let (span, zero) = (name.site(), self.of(element, name)?);
        let [all, counter] = [("all", ty.clone()), ("i", Type::INT)].map(|(text, ty)| {
            (self.module).add_variable(Variable::new(
                name.with_text(text),
                ty,
                Role::Local(Span::default()),
            ))
        });
        let (read, number) = (
            |id| Expr::variable(&self.module, id, span),
            |value| Expr::literal(Number::Int(value), span),
        );
        let fill = Loop {
            start: vec![StatementKind::Declare(counter, Some(number(0))).at(span)],
            condition: Some(read(counter).wrap(
                Op::Binary(BinaryOp::Less),
                Some(number(length as i32)),
                Type::BOOL,
            )),
            step: Some(read(counter).wrap(Op::Unary(UnaryOp::PostIncrement), None, Type::INT)),
            body: vec![read(all).index(read(counter)).assign(zero).into_statement()],
            tests_last: false,
        };
        let kinds = [
            StatementKind::Declare(all, None),
            StatementKind::Loop(Box::new(fill)),
            StatementKind::Return(Some(read(all))),
        ];
        Some(kinds.map(|kind| kind.at(span)).into())
    }
}
