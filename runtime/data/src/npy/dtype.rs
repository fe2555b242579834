//! NumPy's types, as a flat list of the numbers in one item.

use super::literal::Literal;
use crate::number::Number;
use crate::{MAX_FILE_BYTES, Result};
use glslc_plan::Scalar;
use half::f16;

const MAX_FIELDS: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Bool,
    Int,
    Uint,
    Float,
    /// x86's 80 bits, which NumPy names by their padded size, as it does a float of 128 bits.
    Extended,
    /// Text, or a date.
    Other,
}

#[derive(Clone)]
pub struct Field {
    /// `at[1]`, `inner.mass`; empty in a plain array.
    pub name: String,
    offset: usize,
    pub kind: Kind,
    pub size: usize,
    is_big_endian: bool,
}

/// With the size of an item.
pub fn fields(descr: &Literal) -> Result<(Vec<Field>, usize)> {
    let mut fields = Vec::new();
    let end = add(descr, "", 0, &mut fields)?;
    Ok((fields, end))
}

pub fn shape(value: &Literal) -> Option<Vec<u64>> {
    let side = |side: &Literal| match *side {
        Literal::Count(count) => Some(count),
        _ => None,
    };
    value.items()?.iter().map(side).collect()
}

/// Gives the offset after it.
fn add(descr: &Literal, name: &str, mut offset: usize, fields: &mut Vec<Field>) -> Result<usize> {
    if let Some(code) = descr.text() {
        return add_plain(code, name, offset, fields);
    }
    let damaged = || "its header is damaged".to_string();
    let mut steps = 0;
    for entry in descr.items().ok_or_else(damaged)? {
        let (own, descr, lengths) = match entry.items() {
            Some([own, descr]) => (own, descr, Vec::new()),
            Some([own, descr, lengths]) => (own, descr, shape(lengths).ok_or_else(damaged)?),
            _ => return Err(damaged()),
        };
        // A field with a title has both.
        let own = own.items().and_then(|pair| pair.last()).unwrap_or(own);
        let own = own.text().ok_or_else(damaged)?;
        let mut names = vec![if name.is_empty() {
            own.to_string()
        } else {
            format!("{name}.{own}")
        }];
        for length in lengths {
            steps += length
                .saturating_mul(names.len() as u64)
                .min(MAX_FILE_BYTES);
            if steps > MAX_FIELDS as u64 {
                return Err(too_many());
            }
            let each =
                |name: &String| Vec::from_iter((0..length).map(|index| format!("{name}[{index}]")));
            names = names.iter().flat_map(each).collect();
        }
        for name in names {
            let before = fields.len();
            offset = add(descr, &name, offset, fields)?;
            // Or nested arrays of nothing would take for ever.
            if fields.len() == before && name.ends_with(']') {
                return Err(damaged());
            }
        }
    }
    Ok(offset)
}

fn too_many() -> String {
    format!("its records have more fields than the limit of {MAX_FIELDS}")
}

fn add_plain(code: &str, name: &str, offset: usize, fields: &mut Vec<Field>) -> Result<usize> {
    let unknown = || {
        format!(
            "it has the type `{}`, which is not known",
            code.escape_debug()
        )
    };
    let bare = code.trim_start_matches(['<', '>', '|', '=']);
    let (letter, rest) = bare.split_at_checked(1).ok_or_else(unknown)?;
    if letter == "O" {
        return Err("it holds Python objects; convert them with `.astype(float)`".into());
    }
    let size = rest
        .split('[')
        .next()
        .and_then(|digits| digits.parse::<u32>().ok());
    let size = size.ok_or_else(unknown)? as usize;
    let long = |size| {
        if size == 12 {
            Kind::Extended
        } else {
            Kind::Float
        }
    };
    let (kind, size, parts): (_, _, &[&str]) = match (letter, size) {
        ("b", 1) => (Kind::Bool, 1, &[""]),
        ("i", 1 | 2 | 4 | 8) => (Kind::Int, size, &[""]),
        ("u", 1 | 2 | 4 | 8) => (Kind::Uint, size, &[""]),
        ("f", 2 | 4 | 8 | 12 | 16) => (long(size), size, &[""]),
        ("c", 8 | 16 | 24 | 32) => (long(size / 2), size / 2, &[".x", ".y"]),
        // Padding.
        ("V", _) if name.is_empty() || name.ends_with('.') => return Ok(offset + size),
        ("U", _) => (Kind::Other, 4 * size, &[""]),
        ("S" | "a" | "V" | "M" | "m", _) => (Kind::Other, size, &[""]),
        _ => return Err(unknown()),
    };
    fields.extend(parts.iter().enumerate().map(|(index, part)| Field {
        name: format!("{name}{part}"),
        offset: offset + index * size,
        kind,
        size,
        is_big_endian: code.starts_with('>'),
    }));
    match fields.len() > MAX_FIELDS {
        true => Err(too_many()),
        false => Ok(offset + parts.len() * size),
    }
}

pub fn code_of(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Float => "<f4",
        Scalar::Double => "<f8",
        Scalar::Int => "<i4",
        Scalar::Uint => "<u4",
        Scalar::Bool => "|b1",
        Scalar::Int64 => "<i8",
        Scalar::Uint64 => "<u8",
    }
}

impl Field {
    /// Whether its bytes are those of that type.
    pub fn is_same_as(&self, scalar: Scalar) -> bool {
        let kind = match scalar {
            Scalar::Float | Scalar::Double => Kind::Float,
            Scalar::Int | Scalar::Int64 => Kind::Int,
            Scalar::Uint | Scalar::Uint64 => Kind::Uint,
            Scalar::Bool => return false,
        };
        self.is(kind, scalar.size() as usize)
    }

    /// In the GPU's byte order.
    pub fn is(&self, kind: Kind, size: usize) -> bool {
        (self.kind, self.size) == (kind, size) && !self.is_big_endian
    }

    /// Tells the two kinds of long float apart: x86 writes out a mantissa's leading 1.
    pub fn settle_long_floats(&mut self, data: &[u8], item_bytes: usize) {
        if (self.kind, self.size) != (Kind::Float, 16) {
            return;
        }
        let all = || data.chunks(item_bytes).map(|item| self.bits(item));
        let is_extended = |bits: u128| (bits >> 64 & 0x7FFF != 0) == (bits >> 63 & 1 == 1);
        let is_round = |bits: u128| bits == 0 || (0x3C00..0x4400).contains(&(bits >> 112 & 0x7FFF));
        if all().all(is_extended) && (all().any(|bits| bits as u64 != 0) || !all().all(is_round)) {
            self.kind = Kind::Extended;
        }
    }

    fn bits(&self, item: &[u8]) -> u128 {
        let mut bytes = [0; 16];
        bytes[..self.size].copy_from_slice(&item[self.offset..][..self.size]);
        if self.is_big_endian {
            bytes[..self.size].reverse();
        }
        u128::from_le_bytes(bytes)
    }

    /// It must hold a number.
    #[inline]
    pub fn load(&self, item: &[u8]) -> Number {
        // Most arrays are one of these, and need no detour through 128 bits.
        match (self.kind, self.size, self.is_big_endian) {
            (Kind::Float, 4, false) => Number::load(Scalar::Float, &item[self.offset..]),
            (Kind::Float, 8, false) => Number::load(Scalar::Double, &item[self.offset..]),
            _ => self.load_any(item),
        }
    }

    fn load_any(&self, item: &[u8]) -> Number {
        let (bits, unused) = (self.bits(item), 128 - 8 * self.size);
        match (self.kind, self.size) {
            (Kind::Bool, _) => Number::Integer((bits != 0).into()),
            (Kind::Int, _) => Number::Integer(((bits << unused) as i128) >> unused),
            (Kind::Uint | Kind::Other, _) => Number::Integer(bits as i128),
            (Kind::Float, 2) => Number::Float(f16::from_bits(bits as u16).to_f32()),
            (Kind::Float, 4) => Number::Float(f32::from_bits(bits as u32)),
            (Kind::Float, 8) => Number::Double(f64::from_bits(bits as u64)),
            (Kind::Float, _) => long_float((bits >> 112) as u16, (bits >> 48) as u64),
            (Kind::Extended, _) => long_float((bits >> 64) as u16, (bits as u64) << 1),
        }
    }
}

/// From its sign and exponent, and the 64 bits after its leading 1.
fn long_float(top: u16, fraction: u64) -> Number {
    let size = match top & 0x7FFF {
        0x7FFF if fraction == 0 => f64::INFINITY,
        0x7FFF => f64::NAN,
        exponent => {
            let scale = f64::from(i32::from(exponent) - 0x3FFF).exp2();
            let size = (1.0 + fraction as f64 / 64f64.exp2()) * scale;
            if size.is_infinite() {
                return Number::Huge;
            }
            size
        }
    };
    Number::Double(if top >> 15 == 1 { -size } else { size })
}
