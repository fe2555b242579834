//! One scalar, with GLSL's own widths: integers wrap, and a `float` is rounded to 32 bits.

use crate::BinaryOp;
use glslc_plan::Scalar;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Float(f32),
    Double(f64),
    Int(i32),
    Uint(u32),
    Bool(bool),
    Int64(i64),
    Uint64(u64),
}

impl Number {
    pub fn scalar(self) -> Scalar {
        match self {
            Number::Float(_) => Scalar::Float,
            Number::Double(_) => Scalar::Double,
            Number::Int(_) => Scalar::Int,
            Number::Uint(_) => Scalar::Uint,
            Number::Bool(_) => Scalar::Bool,
            Number::Int64(_) => Scalar::Int64,
            Number::Uint64(_) => Scalar::Uint64,
        }
    }

    /// `None` for a float or a `bool`.
    pub fn integer(self) -> Option<i128> {
        match self {
            Number::Int(value) => Some(value.into()),
            Number::Uint(value) => Some(value.into()),
            Number::Int64(value) => Some(value.into()),
            Number::Uint64(value) => Some(value.into()),
            _ => None,
        }
    }

    pub fn real(self) -> f64 {
        match self {
            Number::Float(value) => value.into(),
            Number::Double(value) => value,
            Number::Bool(value) => value.into(),
            _ => self.integer().unwrap_or_default() as f64,
        }
    }

    /// As a buffer holds it, in the low bytes.
    pub fn bits(self) -> u64 {
        match self {
            Number::Float(value) => value.to_bits().into(),
            Number::Double(value) => value.to_bits(),
            Number::Bool(value) => value.into(),
            _ => self.integer().unwrap_or_default() as u64,
        }
    }

    pub fn is_true(self) -> bool {
        self.real() != 0.0
    }

    /// Whether every type holds it exactly.
    pub(crate) fn is_small_integer(self) -> bool {
        self.integer()
            .is_some_and(|value| (0..1 << 24).contains(&value))
    }

    pub fn of_integer(scalar: Scalar, value: i128) -> Number {
        match scalar {
            Scalar::Float => Number::Float(value as f32),
            Scalar::Double => Number::Double(value as f64),
            Scalar::Int => Number::Int(value as i32),
            Scalar::Uint => Number::Uint(value as u32),
            Scalar::Bool => Number::Bool(value != 0),
            Scalar::Int64 => Number::Int64(value as i64),
            Scalar::Uint64 => Number::Uint64(value as u64),
        }
    }

    pub fn of_real(scalar: Scalar, value: f64) -> Number {
        match scalar {
            Scalar::Float => Number::Float(value as f32),
            Scalar::Double => Number::Double(value),
            Scalar::Bool => Number::Bool(value != 0.0),
            _ => Number::of_integer(scalar, value as i128),
        }
    }

    pub fn convert(self, scalar: Scalar) -> Number {
        match self.integer() {
            Some(value) => Number::of_integer(scalar, value),
            None => Number::of_real(scalar, self.real()),
        }
    }

    /// The result has this one's type. What GLSL leaves undefined, such as `1 / 0`, is zero.
    pub(super) fn apply(self, op: BinaryOp, other: Number) -> Option<Number> {
        use BinaryOp::*;
        let scalar = self.scalar();
        let order = match (self.integer(), other.integer()) {
            (Some(left), Some(right)) => left.partial_cmp(&right),
            _ => self.real().partial_cmp(&other.real()),
        };
        let truth = |value: bool| Some(Number::Bool(value));
        match (op, self.integer().zip(other.integer())) {
            (Or, _) => truth(self.is_true() || other.is_true()),
            (Xor, _) => truth(self.is_true() != other.is_true()),
            (And, _) => truth(self.is_true() && other.is_true()),
            (Equal, _) => truth(order.is_some_and(|order| order.is_eq())),
            (NotEqual, _) => truth(order.is_none_or(|order| order.is_ne())),
            (Less, _) => truth(order.is_some_and(|order| order.is_lt())),
            (Greater, _) => truth(order.is_some_and(|order| order.is_gt())),
            (LessEqual, _) => truth(order.is_some_and(|order| order.is_le())),
            (GreaterEqual, _) => truth(order.is_some_and(|order| order.is_ge())),
            (_, Some((left, right))) => {
                let distance = right.rem_euclid(8 * i128::from(scalar.size()));
                Some(Number::of_integer(
                    scalar,
                    match op {
                        BitOr => left | right,
                        BitXor => left ^ right,
                        BitAnd => left & right,
                        ShiftLeft => left << distance,
                        ShiftRight => left >> distance,
                        Add => left + right,
                        Subtract => left - right,
                        Multiply => left.wrapping_mul(right),
                        Divide => left.checked_div(right).unwrap_or(0),
                        _ => left.checked_rem(right).unwrap_or(0),
                    },
                ))
            }
            (Add, _) => Some(Number::of_real(scalar, self.real() + other.real())),
            (Subtract, _) => Some(Number::of_real(scalar, self.real() - other.real())),
            (Multiply, _) => Some(Number::of_real(scalar, self.real() * other.real())),
            (Divide, _) => Some(Number::of_real(scalar, self.real() / other.real())),
            _ => None,
        }
    }
}
