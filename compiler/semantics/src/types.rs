//! GLSL's types, and the conversions between them.

use crate::{FunctionId, StructId};
use glslc_plan::{Scalar, TextureKind, ValueType};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use std::fmt;
use std::rc::Rc;
use std::sync::LazyLock;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Void,
    /// A scalar, a vector or a matrix.
    Value(ValueType),
    Texture(TextureType),
    AtomicCounter,
    /// A struct or a block.
    Struct(StructId),
    /// With its length, if it has one.
    Array(Rc<Type>, Option<u32>),
    /// By the prototype that declares it.
    Subroutine(FunctionId),
    /// A name that the model does not know, though a driver's extension may.
    Foreign(SmolStr),
    /// Of an expression with a fault. It fits everywhere, so that one fault gives one error.
    Unknown,
}

/// A sampler or an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureType {
    pub is_image: bool,
    pub kind: TextureKind,
    /// `Float`, `Int` or `Uint`.
    pub scalar: Scalar,
    pub is_shadow: bool,
}

const KINDS: [(&str, TextureKind); 11] = [
    ("1D", TextureKind::D1),
    ("2D", TextureKind::D2),
    ("3D", TextureKind::D3),
    ("Cube", TextureKind::Cube),
    ("1DArray", TextureKind::D1Array),
    ("2DArray", TextureKind::D2Array),
    ("CubeArray", TextureKind::CubeArray),
    ("2DRect", TextureKind::Rectangle),
    ("2DMS", TextureKind::D2Multisample),
    ("2DMSArray", TextureKind::D2MultisampleArray),
    ("Buffer", TextureKind::Buffer),
];

impl TextureType {
    pub(crate) fn all() -> impl Iterator<Item = TextureType> {
        use TextureKind::*;
        KINDS.into_iter().flat_map(|(_, kind)| {
            let plain = [Scalar::Float, Scalar::Int, Scalar::Uint]
                .into_iter()
                .flat_map(move |scalar| [false, true].map(|is_image| (scalar, is_image, false)));
            let has_shadow = !matches!(kind, D3 | D2Multisample | D2MultisampleArray | Buffer);
            let all = plain.chain(has_shadow.then_some((Scalar::Float, false, true)));
            all.map(move |(scalar, is_image, is_shadow)| TextureType {
                is_image,
                kind,
                scalar,
                is_shadow,
            })
        })
    }
}

impl fmt::Display for TextureType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let kind = KINDS.iter().find(|(_, kind)| *kind == self.kind);
        let kind = kind.map_or("", |(name, _)| name);
        let family = if self.is_image { "image" } else { "sampler" };
        let shadow = if self.is_shadow { "Shadow" } else { "" };
        write!(f, "{}{family}{kind}{shadow}", self.scalar.spelling().1)
    }
}

/// A `Type` that can be shared between threads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BasicType {
    Void,
    Value(ValueType),
    Texture(TextureType),
    AtomicCounter,
}

impl From<BasicType> for Type {
    fn from(basic: BasicType) -> Type {
        match basic {
            BasicType::Void => Type::Void,
            BasicType::Value(ty) => Type::Value(ty),
            BasicType::Texture(ty) => Type::Texture(ty),
            BasicType::AtomicCounter => Type::AtomicCounter,
        }
    }
}

impl From<ValueType> for Type {
    fn from(ty: ValueType) -> Type {
        Type::Value(ty)
    }
}

pub(crate) static BY_NAME: LazyLock<FxHashMap<String, BasicType>> = LazyLock::new(|| {
    let mut types = FxHashMap::default();
    types.insert("void".into(), BasicType::Void);
    types.insert("atomic_uint".into(), BasicType::AtomicCounter);
    types.extend(TextureType::all().map(|ty| (ty.to_string(), BasicType::Texture(ty))));
    for scalar in Scalar::ALL {
        let has_matrices = matches!(scalar, Scalar::Float | Scalar::Double);
        for (columns, rows) in (1..=4).flat_map(|columns| (1..=4).map(move |rows| (columns, rows)))
        {
            let ty = ValueType {
                scalar,
                columns,
                rows,
            };
            if columns == 1 || has_matrices && rows > 1 {
                types.insert(ty.to_string(), BasicType::Value(ty));
            }
            if has_matrices && columns > 1 && columns == rows {
                types.insert(format!("{ty}x{rows}"), BasicType::Value(ty));
            }
        }
    }
    types
});

impl Type {
    pub const BOOL: Type = Type::scalar(Scalar::Bool);
    pub const INT: Type = Type::scalar(Scalar::Int);
    pub const UINT: Type = Type::scalar(Scalar::Uint);
    pub const FLOAT: Type = Type::scalar(Scalar::Float);

    pub const fn scalar(scalar: Scalar) -> Type {
        Type::vector(scalar, 1)
    }

    pub const fn vector(scalar: Scalar, rows: u8) -> Type {
        Type::Value(ValueType::vector(scalar, rows))
    }

    pub fn built_in(name: &str) -> Option<Type> {
        BY_NAME.get(name).map(|&basic| basic.into())
    }

    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        BY_NAME.keys().map(String::as_str)
    }

    pub fn array(self, length: Option<u32>) -> Type {
        Type::Array(Rc::new(self), length)
    }

    pub fn value(&self) -> Option<ValueType> {
        match self {
            Type::Value(ty) => Some(*ty),
            _ => None,
        }
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Type::Array(..))
    }

    /// What is left when all its arrays are indexed.
    pub fn innermost(&self) -> &Type {
        match self {
            Type::Array(element, _) => element.innermost(),
            other => other,
        }
    }

    /// Of its arrays, outermost first.
    pub fn lengths(&self) -> Vec<Option<u32>> {
        let (mut lengths, mut ty) = (Vec::new(), self);
        while let Type::Array(element, length) = ty {
            lengths.push(*length);
            ty = element;
        }
        lengths
    }

    /// What indexing it gives.
    pub fn element(&self) -> Option<Type> {
        match self {
            Type::Array(element, _) => Some((**element).clone()),
            Type::Value(ty) if ty.columns > 1 => Some(Type::vector(ty.scalar, ty.rows)),
            Type::Value(ty) if ty.rows > 1 => Some(Type::scalar(ty.scalar)),
            _ => None,
        }
    }

    /// How many values an index can choose from, if that is known.
    pub fn length(&self) -> Option<u32> {
        match self {
            Type::Array(_, length) => *length,
            Type::Value(ty) if ty.columns > 1 => Some(ty.columns.into()),
            Type::Value(ty) if ty.rows > 1 => Some(ty.rows.into()),
            _ => None,
        }
    }

    /// Whether nothing can be said about it.
    pub fn is_unknown(&self) -> bool {
        matches!(self.innermost(), Type::Unknown | Type::Foreign(_))
    }

    pub(crate) fn is_integer_scalar(&self) -> bool {
        *self == Type::INT || *self == Type::UINT
    }

    /// Whether a value of this type may stand where `wanted` is needed.
    pub fn converts_to(&self, wanted: &Type) -> bool {
        match (self, wanted) {
            (Type::Value(from), Type::Value(to)) => {
                (from.columns, from.rows) == (to.columns, to.rows) && widens(from.scalar, to.scalar)
            }
            _ => self == wanted || self.is_unknown() || wanted.is_unknown(),
        }
    }
}

pub(crate) fn is_integer(scalar: Scalar) -> bool {
    use Scalar::*;
    matches!(scalar, Int | Uint | Int64 | Uint64)
}

/// GLSL's implicit conversions, with those of `GL_ARB_gpu_shader_int64`.
pub(crate) fn widens(from: Scalar, to: Scalar) -> bool {
    use Scalar::*;
    from == to
        || matches!(
            (from, to),
            (Int, Uint | Int64)
                | (Int | Uint, Float)
                | (Int | Uint | Int64, Uint64)
                | (Int | Uint | Int64 | Uint64 | Float, Double)
        )
}
