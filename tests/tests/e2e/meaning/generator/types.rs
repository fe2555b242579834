//! The types, and how they are chosen and spelt.

use super::Generator;
use super::scopes::Symbol;
use std::rc::Rc;

/// In the order in which the numbers convert implicitly.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Base {
    Int,
    Uint,
    Float,
    Double,
    Bool,
}

#[derive(Clone, PartialEq)]
pub enum Type {
    /// A scalar is a vector of one.
    Vector(Base, usize),
    /// Columns, then rows.
    Matrix(usize, usize),
    Array(Box<Type>, usize),
    Struct(Rc<Struct>),
}

#[derive(PartialEq)]
pub struct Struct {
    /// Tells apart two that look the same.
    pub serial: usize,
    pub name: String,
    pub fields: Vec<(String, Type)>,
}

pub const INT: Type = Type::Vector(Base::Int, 1);
pub const UINT: Type = Type::Vector(Base::Uint, 1);
pub const FLOAT: Type = Type::Vector(Base::Float, 1);
pub const BOOL: Type = Type::Vector(Base::Bool, 1);
/// The most that a type's `slots` may be.
const MAX_SLOTS: usize = 12;

impl Type {
    pub fn name(&self) -> String {
        match self {
            Type::Vector(base, 1) => {
                ["int", "uint", "float", "double", "bool"][*base as usize].into()
            }
            Type::Vector(base, n) => format!("{}vec{n}", ["i", "u", "", "d", "b"][*base as usize]),
            Type::Matrix(columns, rows) if columns == rows => format!("mat{rows}"),
            Type::Matrix(columns, rows) => format!("mat{columns}x{rows}"),
            Type::Struct(it) => it.name.clone(),
            Type::Array(..) => {
                let (element, lengths) = self.dimensions();
                lengths
                    .iter()
                    .fold(element.name(), |text, n| format!("{text}[{n}]"))
            }
        }
    }

    /// The innermost element, and the lengths from the outside in.
    pub fn dimensions(&self) -> (&Type, Vec<usize>) {
        let (mut element, mut lengths) = (self, Vec::new());
        while let Type::Array(inner, length) = element {
            lengths.push(*length);
            element = inner;
        }
        (element, lengths)
    }

    /// What its constructor, or an initialiser list, takes.
    pub fn parts(&self) -> Vec<Type> {
        match self {
            Type::Vector(_, 1) => Vec::new(),
            Type::Vector(base, n) => vec![Type::Vector(*base, 1); *n],
            Type::Matrix(columns, rows) => vec![Type::Vector(Base::Float, *rows); *columns],
            Type::Array(element, length) => vec![(**element).clone(); *length],
            Type::Struct(it) => it.fields.iter().map(|(_, ty)| ty.clone()).collect(),
        }
    }

    /// Whether a value of that type can be had by indexing, selecting and swizzling.
    pub fn holds(&self, wanted: &Type) -> bool {
        match (self, wanted) {
            (Type::Vector(a, n), Type::Vector(b, m)) => a == b && m <= n,
            _ => self == wanted || self.parts().iter().any(|part| part.holds(wanted)),
        }
    }

    /// It takes at most 16 bytes for each, in any layout.
    fn slots(&self) -> usize {
        match self {
            Type::Vector(..) => 1,
            Type::Matrix(columns, rows) => *columns.max(rows),
            _ => self.parts().iter().map(Type::slots).sum(),
        }
    }
}

impl Generator {
    pub(super) fn vector_type(&self) -> Type {
        use Base::{Bool, Double, Float, Int, Uint};
        let base = self.random.pick(&[
            Int, Int, Int, Uint, Uint, Uint, Float, Float, Float, Double, Bool,
        ]);
        Type::Vector(base, self.random.pick(&[1, 1, 1, 2, 3, 4]))
    }

    /// One that can be named here.
    pub(super) fn any_type(&self) -> Type {
        let structs = self.visible().filter_map(|(_, symbol)| match symbol {
            Symbol::Struct(ty) if self.can_name(ty) => Some(ty.clone()),
            _ => None,
        });
        let ty = match self.random.below(10) {
            0 => Type::Matrix(2 + self.random.below(3), 2 + self.random.below(3)),
            1 | 2 => Type::Array(Box::new(self.any_type()), 1 + self.random.below(3)),
            3 | 4 => self.random.any(structs).unwrap_or(INT),
            _ => self.vector_type(),
        };
        if ty.slots() <= MAX_SLOTS {
            ty
        } else {
            self.any_type()
        }
    }

    /// One for which the words of the input are valid.
    pub(super) fn stored_type(&self) -> Type {
        let ty = self.any_type();
        let unfit = ty.holds(&BOOL) || ty.holds(&Type::Vector(Base::Double, 1));
        if unfit { self.stored_type() } else { ty }
    }

    /// Whether no struct in it is hidden.
    pub(super) fn can_name(&self, ty: &Type) -> bool {
        let hidden = matches!(ty, Type::Struct(it)
            if !matches!(self.find(&it.name), Some(Symbol::Struct(found)) if found == ty));
        !hidden && ty.parts().iter().all(|part| self.can_name(part))
    }

    /// `int[2] a[3]`, with constant expressions for lengths, split anywhere between type and name.
    pub(super) fn declarator(&self, ty: &Type, name: &str) -> String {
        let (element, lengths) = ty.dimensions();
        let lengths: Vec<_> = lengths
            .iter()
            .map(|&n| format!("[{}]", self.length(n)))
            .collect();
        let (outer, inner) = lengths.split_at(self.random.below(lengths.len() + 1));
        format!(
            "{}{} {name}{}",
            element.name(),
            inner.concat(),
            outer.concat()
        )
    }
}
