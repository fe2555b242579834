//! GLSL's scalar, vector and matrix types.

use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Scalar {
    Float,
    Double,
    Int,
    Uint,
    Bool,
    Int64,
    Uint64,
}

impl Scalar {
    pub const ALL: [Scalar; 7] = {
        use Scalar::*;
        [Float, Double, Int, Uint, Bool, Int64, Uint64]
    };

    pub fn size(self) -> u64 {
        match self {
            Scalar::Double | Scalar::Int64 | Scalar::Uint64 => 8,
            _ => 4,
        }
    }

    /// The GLSL name, and the prefix of its vectors and matrices.
    pub fn spelling(self) -> (&'static str, &'static str) {
        match self {
            Scalar::Float => ("float", ""),
            Scalar::Double => ("double", "d"),
            Scalar::Int => ("int", "i"),
            Scalar::Uint => ("uint", "u"),
            Scalar::Bool => ("bool", "b"),
            Scalar::Int64 => ("int64_t", "i64"),
            Scalar::Uint64 => ("uint64_t", "u64"),
        }
    }
}

/// A scalar is 1 by 1, and a vector is one column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ValueType {
    pub scalar: Scalar,
    pub columns: u8,
    pub rows: u8,
}

impl ValueType {
    pub const fn vector(scalar: Scalar, rows: u8) -> Self {
        ValueType {
            scalar,
            columns: 1,
            rows,
        }
    }

    pub fn components(self) -> usize {
        usize::from(self.columns) * usize::from(self.rows)
    }
}

impl fmt::Display for ValueType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (name, prefix) = self.scalar.spelling();
        match (self.columns, self.rows) {
            (1, 1) => f.write_str(name),
            (1, rows) => write!(f, "{prefix}vec{rows}"),
            (columns, rows) if columns == rows => write!(f, "{prefix}mat{rows}"),
            (columns, rows) => write!(f, "{prefix}mat{columns}x{rows}"),
        }
    }
}
