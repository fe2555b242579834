//! One number between a file and a buffer.

use glslc_plan::Scalar;
use std::fmt;

/// A float keeps its own width, and so every bit.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    Integer(i128),
    Float(f32),
    Double(f64),
    /// Finite, and too large for every type.
    Huge,
}

/// The bits of the usual NaN's mantissa.
const QUIET_FLOAT: u64 = 1 << 22;
const QUIET_DOUBLE: u64 = 1 << 51;

impl Number {
    /// From the start of `bytes`.
    #[inline]
    pub fn load(scalar: Scalar, bytes: &[u8]) -> Number {
        let narrow = || std::array::from_fn(|at| bytes[at]);
        let wide = || std::array::from_fn(|at| bytes[at]);
        match scalar {
            Scalar::Float => Number::Float(f32::from_le_bytes(narrow())),
            Scalar::Double => Number::Double(f64::from_le_bytes(wide())),
            Scalar::Int => Number::Integer(i32::from_le_bytes(narrow()).into()),
            Scalar::Uint => Number::Integer(u32::from_le_bytes(narrow()).into()),
            Scalar::Bool => Number::Integer((narrow() != [0; 4]).into()),
            Scalar::Int64 => Number::Integer(i64::from_le_bytes(wide()).into()),
            Scalar::Uint64 => Number::Integer(u64::from_le_bytes(wide()).into()),
        }
    }

    /// At the start of `bytes`; `None` if it does not fit.
    #[inline]
    pub fn store(self, scalar: Scalar, bytes: &mut [u8]) -> Option<()> {
        let mut put = |value: &[u8]| bytes[..value.len()].copy_from_slice(value);
        match scalar {
            Scalar::Float => put(&self.float()?.to_le_bytes()),
            Scalar::Double if matches!(self, Number::Huge) => return None,
            Scalar::Double => put(&self.double().to_le_bytes()),
            Scalar::Int => put(&i32::try_from(self.whole()?).ok()?.to_le_bytes()),
            Scalar::Uint => put(&u32::try_from(self.whole()?).ok()?.to_le_bytes()),
            Scalar::Bool => put(&u32::try_from(self.whole()?)
                .ok()
                .filter(|&bit| bit < 2)?
                .to_le_bytes()),
            Scalar::Int64 => put(&i64::try_from(self.whole()?).ok()?.to_le_bytes()),
            Scalar::Uint64 => put(&u64::try_from(self.whole()?).ok()?.to_le_bytes()),
        }
        Some(())
    }

    pub fn double(self) -> f64 {
        match self {
            Number::Integer(value) => value as f64,
            Number::Float(value) => value.into(),
            Number::Double(value) => value,
            Number::Huge => f64::MAX,
        }
    }

    /// `None` if it is finite, and too large.
    pub fn float(self) -> Option<f32> {
        match self {
            Number::Integer(value) => Some(value as f32),
            Number::Float(value) => Some(value),
            Number::Double(value) => {
                Some(value as f32).filter(|narrow| narrow.is_finite() || !value.is_finite())
            }
            Number::Huge => None,
        }
    }

    pub fn whole(self) -> Option<i128> {
        match self {
            Number::Integer(value) => Some(value),
            _ => Some(self.double())
                .filter(|value| value.fract() == 0.0)
                .map(|value| value as i128),
        }
    }

    /// Reads it for a place of that type, so that it is rounded only once.
    pub fn parse(text: &str, scalar: Scalar) -> Option<Number> {
        let read = match scalar {
            Scalar::Float => text.parse().ok().map(Number::Float),
            Scalar::Double => text.parse().ok().map(Number::Double),
            _ => (text.parse().ok().map(Number::Integer))
                .or_else(|| text.parse().ok().map(Number::Double)),
        };
        let is_spelt_out = || text.ends_with(['f', 'F', 'y', 'Y']);
        match read {
            // An overflow is no infinity.
            Some(number) if number.double().is_infinite() && !is_spelt_out() => Some(Number::Huge),
            Some(number) => Some(number),
            None if text.eq_ignore_ascii_case("true") => Some(Number::Integer(1)),
            None if text.eq_ignore_ascii_case("false") => Some(Number::Integer(0)),
            None => nan_with_payload(text, scalar),
        }
    }

    /// Its sign and its mantissa, if it is a NaN other than the usual two.
    fn odd_nan(self) -> Option<(bool, u64)> {
        let (mantissa, quiet) = match self {
            Number::Float(value) if value.is_nan() => (value.to_bits().into(), QUIET_FLOAT),
            Number::Double(value) if value.is_nan() => (value.to_bits(), QUIET_DOUBLE),
            _ => return None,
        };
        let mantissa: u64 = mantissa & (2 * quiet - 1);
        (mantissa != quiet).then_some((self.is_negative(), mantissa))
    }

    fn is_negative(self) -> bool {
        match self {
            Number::Float(value) => value.is_sign_negative(),
            _ => self.double().is_sign_negative(),
        }
    }
}

/// C's `nan(0x…)`, with the whole mantissa.
fn nan_with_payload(text: &str, scalar: Scalar) -> Option<Number> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let digits = unsigned.strip_prefix("nan(0x")?.strip_suffix(')')?;
    let (sign, mantissa) = (
        u64::from(unsigned.len() < text.len()),
        u64::from_str_radix(digits, 16).ok()?,
    );
    let is_below = |quiet: u64| (1..2 * quiet).contains(&mantissa);
    match scalar {
        Scalar::Float if is_below(QUIET_FLOAT) => Some(Number::Float(f32::from_bits(
            (sign << 31 | 0xFF << 23 | mantissa) as u32,
        ))),
        _ => is_below(QUIET_DOUBLE)
            .then(|| Number::Double(f64::from_bits(sign << 63 | 0x7FF << 52 | mantissa))),
    }
}

/// The shortest text that reads back as the same bits.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = |is_negative| if is_negative { "-" } else { "" };
        match (*self, self.odd_nan()) {
            (_, Some((is_negative, mantissa))) => {
                write!(f, "{}nan({mantissa:#x})", sign(is_negative))
            }
            _ if self.double().is_nan() => write!(f, "{}nan", sign(self.is_negative())),
            (Number::Integer(value), _) => write!(f, "{value}"),
            (Number::Float(value), _) => write!(f, "{value:?}"),
            (Number::Double(value), _) => write!(f, "{value:?}"),
            (Number::Huge, _) => write!(f, "a number past 1.8e308"),
        }
    }
}

/// The end of a message about a number that `store` has refused.
pub fn misfit(number: impl fmt::Display, scalar: Scalar, name: &str) -> String {
    let holds = match scalar {
        Scalar::Float => "numbers up to 3.4e38",
        Scalar::Double => "numbers up to 1.8e308",
        Scalar::Int => "whole numbers from -2147483648 to 2147483647",
        Scalar::Uint => "whole numbers from 0 to 4294967295",
        Scalar::Bool => "0 or 1",
        Scalar::Int64 => "whole numbers of 64 bits",
        Scalar::Uint64 => "whole numbers of 64 bits, from 0",
    };
    format!(
        "{number} does not fit `{} {name}`, which holds {holds}",
        scalar.spelling().0
    )
}
