//! Tells which code gives the same value in every invocation of a draw, what it costs, and its type.

use crate::library::ITERATION_UNIFORM;
use crate::stage::item::{Item, ItemKind, Storage, Variable};
use crate::stage::types::{is_type, value_type};
use crate::stage::{StageCode, builtins};
use glsl_lang::ast::{self, BinaryOpData, ExprData};
use glslc_plan::{Scalar, ValueType};
use glslc_syntax::preprocess::token::Token;
use smol_str::SmolStr;
use std::collections::{HashMap, HashSet};

/// Of uniform code.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Roughly, in arithmetic instructions.
    pub work: u32,
    /// Whether it reads a buffer or a setting. If not, the driver folds it by itself.
    pub varies: bool,
}

impl Cost {
    const DATA: Cost = Cost {
        work: 0,
        varies: true,
    };

    fn work(work: u32) -> Cost {
        Cost {
            work,
            varies: false,
        }
    }

    pub fn plus(self, other: Cost) -> Cost {
        Cost {
            work: self.work.saturating_add(other.work),
            varies: self.varies || other.varies,
        }
    }
}

pub struct Uniformity<'a> {
    code: &'a StageCode,
    /// Of each item that is uniform.
    items: Vec<Option<Cost>>,
    /// The variables at the top of `main` so far; those with a cost hold a uniform value now.
    pub locals: HashMap<SmolStr, (Variable, Option<Cost>)>,
}

impl<'a> Uniformity<'a> {
    /// `written` are the blocks that some stage of the program writes.
    pub fn new(code: &'a StageCode, written: &HashSet<&str>) -> Self {
        let mut uniformity = Uniformity {
            code,
            items: Vec::new(),
            locals: HashMap::new(),
        };
        for item in &code.items {
            let cost = item
                .is_used
                .then(|| uniformity.of_item(item, written))
                .flatten();
            uniformity.items.push(cost);
        }
        uniformity
    }

    fn of_item(&self, item: &Item, written: &HashSet<&str>) -> Option<Cost> {
        match &item.kind {
            ItemKind::Function(function) if !function.is_subroutine => {
                // A local that hides a global of another kind is taken for that global.
                let is_own = |name: &Token| {
                    name.is("return")
                        || self.code.usage.is_local(&function.name.text, &name.text)
                            && self
                                .code
                                .declaring(&name.text)
                                .all(|(_, other)| item.is_library() && !other.is_library())
                };
                self.sum(&item.tokens[function.body?..], |name| {
                    if is_own(name) {
                        Some(Cost::default())
                    } else {
                        self.of_global(name)
                    }
                })
            }
            ItemKind::Block(_) => item
                .buffer_block()
                .filter(|block| !written.contains(block.name.text.as_str()))
                .map(|_| Cost::DATA),
            ItemKind::Variables { variables, .. }
                if variables.iter().all(|variable| variable.has("const")) =>
            {
                Some(Cost::default())
            }
            _ => item
                .interface(Storage::Uniform)
                .filter(|uniform| {
                    value_type(&uniform.ty.text).is_some() && !uniform.name.is(ITERATION_UNIFORM)
                })
                .map(|_| Cost::DATA),
        }
    }

    fn of_global(&self, name: &Token) -> Option<Cost> {
        const IMPURE: [&str; 10] = [
            "dFd",
            "fwidth",
            "interpolate",
            "tex",
            "image",
            "atomic",
            "anyInvocation",
            "allInvocation",
            "ballot",
            "read",
        ];
        let text = name.text.as_str();
        let own: Vec<_> = self
            .code
            .declaring(text)
            .filter(|(_, item)| item.is_used)
            .map(|(index, _)| self.items.get(index).copied().flatten())
            .collect();
        let built_in = match builtins::FUNCTIONS.contains_key(text) {
            true if IMPURE.iter().any(|start| text.starts_with(start))
                || text.to_lowercase().contains("barrier") =>
            {
                return None;
            }
            true => Some(Cost::work(if text == "inverse" { 100 } else { 8 })),
            false
                if is_type(text)
                    || text == "const"
                    || builtins::KEYWORDS.contains(&text)
                        && !matches!(text, "return" | "discard") =>
            {
                Some(Cost::default())
            }
            false => None,
        };
        own.into_iter()
            .chain(built_in.map(Some))
            .reduce(|a, b| Some(a?.plus(b?)))?
    }

    fn sum(&self, tokens: &[Token], of_name: impl Fn(&Token) -> Option<Cost>) -> Option<Cost> {
        let cost = |(index, token): (usize, &Token)| match token.text.as_str() {
            "+" | "-" | "*" | "/" | "+=" | "-=" | "*=" | "/=" => Some(Cost::work(3)),
            "mat3" | "mat4" => Some(Cost::work(16)),
            _ if !token.is_identifier() || index > 0 && tokens[index - 1].is(".") => {
                Some(Cost::default())
            }
            _ => of_name(token),
        };
        tokens
            .iter()
            .enumerate()
            .map(cost)
            .try_fold(Cost::default(), |all, part| Some(all.plus(part?)))
    }

    /// `own` are the variables that these tokens of `main` declare. `None` if they are not uniform.
    pub fn of_code(&self, tokens: &[Token], own: &HashSet<SmolStr>) -> Option<Cost> {
        self.sum(tokens, |name| match self.locals.get(&name.text) {
            _ if self.code.usage.is_declared_twice("main", &name.text) => None,
            Some((_, cost)) => *cost,
            None if own.contains(&name.text)
                && self
                    .code
                    .declaring(&name.text)
                    .all(|(_, item)| item.function().is_some() || !item.is_used) =>
            {
                Some(Cost::default())
            }
            None if self.code.usage.is_local("main", &name.text) => None,
            None => self.of_global(name),
        })
    }

    /// What an expression's own products of two matrices cost beyond a plain operator.
    pub fn matrix_products(&self, expr: &ast::Expr) -> Cost {
        let ExprData::Binary(operator, left, right) = &**expr else {
            return Cost::default();
        };
        let side = |operand| {
            self.type_of(operand)
                .map_or(0, |ty| u32::from(ty.columns) - 1)
        };
        let own = if matches!(**operator, BinaryOpData::Mult) {
            14 * side(left) * side(right)
        } else {
            0
        };
        Cost::work(own)
            .plus(self.matrix_products(left))
            .plus(self.matrix_products(right))
    }

    /// Only where it is certain, and made of floats.
    pub fn type_of(&self, expr: &ast::Expr) -> Option<ValueType> {
        self.any_type_of(expr)
            .filter(|ty| ty.scalar == Scalar::Float)
    }

    fn any_type_of(&self, expr: &ast::Expr) -> Option<ValueType> {
        let of_variable = |variable: &Variable| {
            value_type(&variable.ty.text).filter(|_| variable.dimensions.is_empty())
        };
        let member = |item: &Item, name: &str| {
            item.variables()
                .iter()
                .chain(item.block().map_or(&[][..], |block| &block.members))
                .find(|own| own.name.is(name))
                .and_then(of_variable)
        };
        match &**expr {
            ExprData::Variable(name) => match self.locals.get(&name.0) {
                Some((local, _)) => of_variable(local),
                None => member(self.code.declaring(&name.0).next()?.1, &name.0),
            },
            ExprData::Dot(whole, field) => match (&***whole, self.any_type_of(whole)) {
                _ if field.0 == "length" => None,
                (_, Some(vector)) => Some(ValueType::vector(vector.scalar, field.0.len() as u8)),
                (ExprData::Variable(instance), _) if !self.locals.contains_key(&instance.0) => {
                    member(
                        self.code
                            .declaring(&instance.0)
                            .next()
                            .filter(|(_, item)| {
                                item.block().is_some_and(|block| block.instance.is_some())
                            })?
                            .1,
                        &field.0,
                    )
                }
                _ => None,
            },
            // Literals reach the tree as `0` or `0.0`, whatever their suffix.
            ExprData::IntConst(_) => Some(ValueType::vector(Scalar::Int, 1)),
            ExprData::FloatConst(_) => Some(ValueType::vector(Scalar::Float, 1)),
            ExprData::Unary(operator, operand) if matches!(**operator, ast::UnaryOpData::Minus) => {
                self.any_type_of(operand)
            }
            ExprData::Binary(operator, left, right)
                if matches!(
                    **operator,
                    BinaryOpData::Add | BinaryOpData::Sub | BinaryOpData::Mult | BinaryOpData::Div
                ) =>
            {
                arithmetic(self.any_type_of(left)?, self.any_type_of(right)?)
            }
            ExprData::FunCall(callee, arguments) => self.type_of_call(callee, arguments),
            _ => None,
        }
    }

    fn type_of_call(
        &self,
        callee: &ast::FunIdentifier,
        arguments: &[ast::Expr],
    ) -> Option<ValueType> {
        let name = match &**callee {
            ast::FunIdentifierData::Expr(_) => callee.as_ident()?.0.as_str(),
            ast::FunIdentifierData::TypeSpecifier(ty) => {
                return value_type(
                    &format!("{:?}", *ty.ty)
                        .to_lowercase()
                        .replace("mat22", "mat2")
                        .replace("mat33", "mat3")
                        .replace("mat44", "mat4"),
                )
                .filter(|_| ty.array_specifier.is_none());
            }
        };
        let returned = |item: &Item| {
            Some(item.tokens.first()?)
                .filter(|_| {
                    item.function()
                        .is_some_and(|function| item.tokens[1].text == function.name.text)
                })
                .and_then(|ty| value_type(&ty.text))
        };
        let own: Vec<_> = self
            .code
            .declaring(name)
            .map(|(_, item)| returned(item))
            .collect();
        match name {
            _ if !own.is_empty() => own[0].filter(|_| {
                own.iter().all(|other| *other == own[0]) && !builtins::FUNCTIONS.contains_key(name)
            }),
            "length" | "dot" | "distance" => self
                .type_of(arguments.first()?)
                .map(|_| ValueType::vector(Scalar::Float, 1)),
            "sin" | "cos" | "tan" | "exp" | "pow" | "sqrt" | "radians" | "normalize" | "cross"
            | "inverse" => self.type_of(arguments.first()?),
            "transpose" => self
                .type_of(arguments.first()?)
                .filter(|ty| ty.rows == ty.columns),
            _ => None,
        }
    }
}

fn arithmetic(left: ValueType, right: ValueType) -> Option<ValueType> {
    let is_scalar = |ty: ValueType| {
        ty.components() == 1 && matches!(ty.scalar, Scalar::Float | Scalar::Int | Scalar::Uint)
    };
    let is_square = |ty: ValueType| ty.columns == 1 || ty.columns == ty.rows;
    match (left.scalar, right.scalar) {
        (Scalar::Float, _) if is_scalar(right) => Some(left),
        (_, Scalar::Float) if is_scalar(left) => Some(right),
        (Scalar::Float, Scalar::Float)
            if left.rows == right.rows && is_square(left) && is_square(right) =>
        {
            Some(ValueType {
                columns: left.columns.min(right.columns),
                ..left
            })
        }
        _ => None,
    }
}
