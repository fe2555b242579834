//! The built-in functions, on constants.

use super::{Constant, Number, component};
use crate::BinaryOp;
use glam::DMat4;
use glslc_plan::{Scalar, ValueType};

/// `first` is the type of the first argument.
pub fn call(
    name: &str,
    arguments: &[Constant],
    first: ValueType,
    result: ValueType,
) -> Option<Vec<Number>> {
    let each = |index| {
        let numbers: Vec<_> = arguments
            .iter()
            .map(|argument| component(argument, index))
            .collect();
        let reals: Vec<_> = numbers.iter().map(|number| number.real()).collect();
        (on_any(name, &numbers))
            .or_else(|| {
                Some(Number::of_integer(
                    result.scalar,
                    on_integers(name, &numbers)?,
                ))
            })
            .or_else(|| {
                let value = on_reals(name, &reals)?;
                // As drivers do, which the specification allows for this function.
                let flushes = name == "ldexp"
                    && result.scalar == Scalar::Float
                    && (value as f32).is_subnormal();
                Some(Number::of_real(
                    result.scalar,
                    if flushes { value * 0.0 } else { value },
                ))
            })
    };
    let reals: Vec<Vec<_>> = arguments
        .iter()
        .map(|argument| argument.iter().map(|number| number.real()).collect())
        .collect();
    let whole = || {
        let values = on_vectors(name, &reals).or_else(|| on_matrices(name, &reals, first))?;
        Some(
            values
                .into_iter()
                .map(|value| Number::of_real(result.scalar, value))
                .collect(),
        )
    };
    (packing(name, &arguments[0], result))
        .or_else(whole)
        .or_else(|| (0..result.components()).map(each).collect())
}

fn on_any(name: &str, numbers: &[Number]) -> Option<Number> {
    let holds = |a: Number, op, b| a.apply(op, b).is_some_and(Number::is_true);
    let min = |a, b| if holds(b, BinaryOp::Less, a) { b } else { a };
    let max = |a, b| if holds(a, BinaryOp::Less, b) { b } else { a };
    Some(match (name, numbers) {
        ("min", &[a, b]) => min(a, b),
        ("max", &[a, b]) => max(a, b),
        ("min3", &[a, b, c]) => min(min(a, b), c),
        ("max3", &[a, b, c]) => max(max(a, b), c),
        ("mid3", &[a, b, c]) => max(min(a, b), min(max(a, b), c)),
        ("clamp", &[value, low, high]) => min(max(value, low), high),
        ("mix", &[no, yes, Number::Bool(choice)]) => {
            if choice {
                yes
            } else {
                no
            }
        }
        ("not", &[value]) => Number::Bool(!value.is_true()),
        ("lessThan", &[a, b]) => a.apply(BinaryOp::Less, b)?,
        ("lessThanEqual", &[a, b]) => a.apply(BinaryOp::LessEqual, b)?,
        ("greaterThan", &[a, b]) => a.apply(BinaryOp::Greater, b)?,
        ("greaterThanEqual", &[a, b]) => a.apply(BinaryOp::GreaterEqual, b)?,
        ("equal", &[a, b]) => a.apply(BinaryOp::Equal, b)?,
        ("notEqual", &[a, b]) => a.apply(BinaryOp::NotEqual, b)?,
        ("floatBitsToInt", &[Number::Float(value)]) => Number::Int(value.to_bits() as i32),
        ("floatBitsToUint", &[Number::Float(value)]) => Number::Uint(value.to_bits()),
        ("doubleBitsToInt64", &[Number::Double(value)]) => Number::Int64(value.to_bits() as i64),
        ("doubleBitsToUint64", &[Number::Double(value)]) => Number::Uint64(value.to_bits()),
        ("intBitsToFloat" | "uintBitsToFloat", &[bits]) => {
            Number::Float(f32::from_bits(bits.integer()? as u32))
        }
        ("int64BitsToDouble" | "uint64BitsToDouble", &[bits]) => {
            Number::Double(f64::from_bits(bits.integer()? as u64))
        }
        _ => return None,
    })
}

fn on_integers(name: &str, numbers: &[Number]) -> Option<i128> {
    let integers: Vec<_> = numbers
        .iter()
        .map(|number| number.integer())
        .collect::<Option<_>>()?;
    let mask = |offset: i128, bits: i128| {
        (offset >= 0 && bits >= 0 && offset + bits <= 32).then(|| ((1 << bits) - 1) << offset)
    };
    Some(match (name, &integers[..]) {
        ("abs", &[value]) => value.abs(),
        ("sign", &[value]) => value.signum(),
        ("bitCount", &[value]) => (value as u32).count_ones().into(),
        ("bitfieldReverse", &[value]) => (value as u32).reverse_bits().into(),
        ("findLSB", &[0]) => -1,
        ("findLSB", &[value]) => value.trailing_zeros().into(),
        ("findMSB", &[value]) => value.max(!value).checked_ilog2().map_or(-1, i128::from),
        ("bitfieldExtract", &[value, offset, bits]) => {
            let field = (value & mask(offset, bits)?) >> offset;
            let is_negative =
                numbers[0].scalar() == Scalar::Int && bits > 0 && field >> (bits - 1) == 1;
            field - (i128::from(is_negative) << bits)
        }
        ("bitfieldInsert", &[base, insert, offset, bits]) => {
            base & !mask(offset, bits)? | insert << offset & mask(offset, bits)?
        }
        _ => return None,
    })
}

fn on_reals(name: &str, reals: &[f64]) -> Option<f64> {
    Some(match (name, reals) {
        ("radians", [x]) => x.to_radians(),
        ("degrees", [x]) => x.to_degrees(),
        ("sin", [x]) => x.sin(),
        ("cos", [x]) => x.cos(),
        ("tan", [x]) => x.tan(),
        ("asin", [x]) => x.asin(),
        ("acos", [x]) => x.acos(),
        ("atan", [x]) => x.atan(),
        ("atan", [y, x]) => y.atan2(*x),
        ("sinh", [x]) => x.sinh(),
        ("cosh", [x]) => x.cosh(),
        ("tanh", [x]) => x.tanh(),
        ("asinh", [x]) => x.asinh(),
        ("acosh", [x]) => x.acosh(),
        ("atanh", [x]) => x.atanh(),
        ("pow", [x, y]) => x.powf(*y),
        ("exp", [x]) => x.exp(),
        ("log", [x]) => x.ln(),
        ("exp2", [x]) => x.exp2(),
        ("log2", [x]) => x.log2(),
        ("sqrt", [x]) => x.sqrt(),
        ("inversesqrt", [x]) => x.sqrt().recip(),
        ("abs", [x]) => x.abs(),
        ("sign", [x]) => f64::from(i8::from(*x > 0.0) - i8::from(*x < 0.0)),
        ("floor", [x]) => x.floor(),
        ("ceil", [x]) => x.ceil(),
        ("trunc", [x]) => x.trunc(),
        ("round" | "roundEven", [x]) => x.round_ties_even(),
        ("fract", [x]) => x - x.floor(),
        ("mod", [x, y]) => x - y * (x / y).floor(),
        ("mix", [x, y, share]) => x * (1.0 - share) + y * share,
        ("step", [edge, x]) => (x >= edge).into(),
        ("smoothstep", [from, to, x]) => {
            let share = ((x - from) / (to - from)).clamp(0.0, 1.0);
            share * share * (3.0 - 2.0 * share)
        }
        ("isnan", [x]) => x.is_nan().into(),
        ("isinf", [x]) => x.is_infinite().into(),
        ("fma", [a, b, c]) => a.mul_add(*b, *c),
        ("ldexp", [x, exponent]) => x * exponent.exp2(),
        ("matrixCompMult", [a, b]) => a * b,
        _ => return None,
    })
}

fn on_vectors(name: &str, vectors: &[Vec<f64>]) -> Option<Vec<f64>> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let blend = |a: &[f64], of_a: f64, b: &[f64], of_b: f64| {
        a.iter()
            .zip(b)
            .map(|(a, b)| a * of_a + b * of_b)
            .collect::<Vec<_>>()
    };
    let scaled = |a: &[f64], factor: f64| a.iter().map(|a| a * factor).collect();
    Some(match (name, vectors) {
        ("any", [a]) => vec![a.contains(&1.0).into()],
        ("all", [a]) => vec![(!a.contains(&0.0)).into()],
        ("dot", [a, b]) => vec![dot(a, b)],
        ("length", [a]) => vec![dot(a, a).sqrt()],
        ("distance", [a, b]) => on_vectors("length", &[blend(a, 1.0, b, -1.0)])?,
        ("normalize", [a]) => scaled(a, dot(a, a).sqrt().recip()),
        ("cross", [a, b]) if a.len() == 3 && b.len() == 3 => [(1, 2), (2, 0), (0, 1)]
            .map(|(i, j)| a[i] * b[j] - a[j] * b[i])
            .into(),
        ("faceforward", [normal, incident, reference]) => scaled(
            normal,
            if dot(reference, incident) < 0.0 {
                1.0
            } else {
                -1.0
            },
        ),
        ("reflect", [incident, normal]) => {
            blend(incident, 1.0, normal, -2.0 * dot(normal, incident))
        }
        ("refract", [incident, normal, eta]) => {
            let (eta, cosine) = (eta[0], dot(normal, incident));
            match 1.0 - eta * eta * (1.0 - cosine * cosine) {
                ..0.0 => scaled(incident, 0.0),
                square => blend(incident, eta, normal, -(eta * cosine + square.sqrt())),
            }
        }
        ("outerProduct", [column, row]) => row
            .iter()
            .flat_map(|&factor| scaled(column, factor) as Vec<_>)
            .collect(),
        _ => return None,
    })
}

fn on_matrices(name: &str, matrices: &[Vec<f64>], ty: ValueType) -> Option<Vec<f64>> {
    let (columns, rows) = (usize::from(ty.columns), usize::from(ty.rows));
    let mut padded = DMat4::IDENTITY;
    for (index, &entry) in matrices.first()?.iter().enumerate() {
        padded.col_mut(index / rows)[index % rows] = entry;
    }
    let corner = |matrix: DMat4, columns, rows| {
        (0..columns)
            .flat_map(|column| (0..rows).map(move |row| matrix.col(column)[row]))
            .collect()
    };
    match name {
        "transpose" => Some(corner(padded.transpose(), rows, columns)),
        "determinant" => Some(vec![padded.determinant()]),
        "inverse" => Some(corner(padded.inverse(), columns, rows)),
        _ => None,
    }
}

/// The `pack…` and `unpack…` functions. The first component takes the lowest bits.
fn packing(name: &str, argument: &[Number], result: ValueType) -> Option<Vec<Number>> {
    let form = name
        .strip_prefix("un")
        .unwrap_or(name)
        .strip_prefix("pack")?;
    let bits: u32 = form.rsplit('x').next()?.parse().ok()?;
    let (mask, half) = ((1i128 << bits) - 1, 1i128 << (bits - 1));
    let kind = form.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'x');
    if name.starts_with("pack") {
        let field = |number: &Number| match kind {
            "Unorm" => (number.real().clamp(0.0, 1.0) * mask as f64).round_ties_even() as i128,
            "Snorm" => {
                (number.real().clamp(-1.0, 1.0) * (half - 1) as f64).round_ties_even() as i128
            }
            "Half" => half::f16::from_f64(number.real()).to_bits().into(),
            _ => number.integer().unwrap_or_default(),
        };
        let word = argument
            .iter()
            .rev()
            .fold(0, |word, number| word << bits | field(number) & mask);
        let is_double = result.scalar == Scalar::Double;
        return Some(vec![if is_double {
            Number::Double(f64::from_bits(word as u64))
        } else {
            Number::of_integer(result.scalar, word)
        }]);
    }
    let word = argument[0]
        .integer()
        .unwrap_or(argument[0].real().to_bits().into());
    let number = |index: u32| {
        let field = word >> (index * bits) & mask;
        match kind {
            "Unorm" => Number::Float(field as f32 / mask as f32),
            "Snorm" => {
                Number::Float((((field ^ half) - half) as f32 / (half - 1) as f32).max(-1.0))
            }
            "Half" => Number::Float(half::f16::from_bits(field as u16).to_f32()),
            _ => Number::of_integer(result.scalar, field),
        }
    };
    Some((0..result.rows.into()).map(number).collect())
}
