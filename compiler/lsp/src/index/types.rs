//! The type of an expression, as far as is needed to know its members.

use super::{Index, Kind, is_keyword};
use glslc_pipeline::stage::builtins;
use glslc_pipeline::stage::types::{is_type, value_type};
use glslc_plan::{Scalar, ValueType};
use glslc_syntax::preprocess::token::TokenKind;
use smol_str::SmolStr;

#[derive(Clone, Debug)]
pub struct Type {
    pub name: SmolStr,
    pub dimensions: usize,
    /// Where the name is written, which decides the struct that it means.
    pub word: usize,
    /// The block or struct, where the declaration itself defines it.
    pub owner: Option<usize>,
}

impl Type {
    pub fn named(name: &str, word: usize) -> Type {
        Type {
            name: name.into(),
            dimensions: 0,
            word,
            owner: None,
        }
    }

    /// If it is a scalar, a vector or a matrix.
    pub fn value(&self) -> Option<ValueType> {
        value_type(&self.name).filter(|_| self.dimensions == 0)
    }

    /// Of the elements, if it is an array.
    pub fn innermost(self) -> Type {
        Type {
            dimensions: 0,
            ..self
        }
    }

    fn with_rows(&self, rows: u8) -> Option<Type> {
        Some(Type::named(
            &ValueType::vector(self.value()?.scalar, rows).to_string(),
            self.word,
        ))
    }

    fn element(self) -> Option<Type> {
        match self.value() {
            Some(value) => self.with_rows(if value.columns > 1 { value.rows } else { 1 }),
            None => Some(Type {
                dimensions: self.dimensions.checked_sub(1)?,
                ..self
            }),
        }
    }
}

/// Bounds the work on one expression, whose macros may refer to each other.
#[derive(Default)]
pub(super) struct Fuel(usize);

impl Fuel {
    fn burn(&mut self) -> Option<()> {
        self.0 += 1;
        (self.0 < 500).then_some(())
    }
}

impl Index {
    /// Of the operand that ends with this word.
    pub fn type_ending_at(&self, word: usize) -> Option<Type> {
        self.type_within(word, &mut Fuel::default())
    }

    /// The struct or block that has the type's members.
    pub fn owner_of(&self, ty: &Type) -> Option<usize> {
        let named = || {
            self.look_up(&ty.name, ty.word)
                .filter(|&symbol| self.symbols[symbol].kind == Kind::Struct)
        };
        ty.owner.or_else(named).filter(|_| ty.dimensions == 0)
    }

    pub(super) fn type_within(&self, word: usize, fuel: &mut Fuel) -> Option<Type> {
        fuel.burn()?;
        let token = &self.words.get(word)?.token;
        match token.text.as_str() {
            "]" => self
                .type_within(self.opening(word)?.checked_sub(1)?, fuel)?
                .element(),
            ")" => self.type_of_call(self.opening(word)?, word, fuel),
            number if token.kind == TokenKind::Number => {
                Some(Type::named(type_of_number(number), word))
            }
            _ if !token.is_identifier() => None,
            name if self.text(word.wrapping_sub(1)) == "." => {
                let whole = self.type_within(word.checked_sub(2)?, fuel)?;
                match self.owner_of(&whole) {
                    Some(owner) => self.type_of(
                        self.members(owner)
                            .find(|&member| self.symbols[member].name == name)?,
                        fuel,
                    ),
                    None if whole.name == "block" => builtin_variable(name, word),
                    None => {
                        whole.with_rows(u8::try_from(name.len()).ok().filter(|&rows| rows <= 4)?)
                    }
                }
            }
            name if is_type(name) => Some(Type::named(name, word)),
            name => match self.look_up(name, word) {
                Some(symbol) => self.type_of(self.overload(symbol, word, fuel), fuel),
                None => builtin_variable(name, word),
            },
        }
    }

    fn type_of(&self, symbol: usize, fuel: &mut Fuel) -> Option<Type> {
        let symbol = &self.symbols[symbol];
        match symbol.kind {
            Kind::Struct => Some(Type::named(&symbol.name, symbol.word)),
            Kind::Macro => self.widest(symbol.word, symbol.declaration.end, fuel),
            _ => {
                let ty = symbol.ty.clone()?;
                match self
                    .look_up(&ty.name, ty.word)
                    .filter(|&alias| self.symbols[alias].kind == Kind::Macro)
                {
                    Some(alias) => Some(Type {
                        dimensions: ty.dimensions,
                        ..self.type_of(alias, fuel)?
                    }),
                    None => Some(ty),
                }
            }
        }
    }

    fn type_of_call(&self, open: usize, close: usize, fuel: &mut Fuel) -> Option<Type> {
        let callee = open.checked_sub(1)?;
        let name = self.text(callee);
        let is_macro_name = self.text(callee.wrapping_sub(1)) == "define";
        if !self.words[callee].token.is_identifier() || is_keyword(name) || is_macro_name {
            return self.widest(open, close, fuel);
        }
        let builtin = builtins::FUNCTIONS
            .get(name)
            .filter(|_| self.look_up(name, callee).is_none());
        let Some(signature) = builtin.and_then(|function| function.signatures.first()) else {
            return self.type_within(callee, fuel);
        };
        match signature.split(' ').next()? {
            "gvec4" => Some(Type::named("vec4", callee)),
            result if is_type(result) => Some(Type::named(result, callee)),
            _ if name.ends_with("Size") => Some(Type::named("ivec3", callee)),
            _ => self.widest(open, close, fuel),
        }
    }

    /// Arithmetic has the type of its widest operand, and a matrix times a vector is a vector.
    pub(super) fn widest(&self, open: usize, close: usize, fuel: &mut Fuel) -> Option<Type> {
        let ends = self
            .outermost(open, close)
            .filter(|&word| word + 1 == close || !matches!(self.text(word + 1), "." | "[" | "("));
        ends.filter_map(|word| self.type_within(word, fuel))
            .max_by_key(|ty| match ty.value() {
                Some(value) if value.columns > 1 => (2, true),
                Some(value) => (2 * value.rows - 1, value.scalar == Scalar::Float),
                None => (u8::MAX, true),
            })
    }
}

fn type_of_number(text: &str) -> &'static str {
    let is_hexadecimal = text.contains(['x', 'X']);
    match text {
        _ if text.ends_with(['u', 'U']) => "uint",
        _ if !is_hexadecimal && text.contains(['.', 'e', 'E']) => "float",
        _ => "int",
    }
}

fn builtin_variable(name: &str, word: usize) -> Option<Type> {
    let (_, declaration, _) = builtins::variables().find(|(known, ..)| *known == name)?;
    let ty = declaration.split(' ').rev().nth(1)?;
    Some(Type {
        dimensions: declaration.matches('[').count(),
        ..Type::named(ty, word)
    })
}
