//! Numbers as GLSL spells them.

use crate::Number;
use glslc_syntax::preprocess::token::{Token, TokenKind};

#[derive(Debug, PartialEq)]
pub enum Problem {
    Malformed,
    TooLarge,
}

pub fn read(text: &str) -> Result<Number, Problem> {
    let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    if hex.is_none() && text.contains(['.', 'e', 'E']) {
        let double = text.strip_suffix("lf").or(text.strip_suffix("LF"));
        let number = match double {
            Some(digits) => digits.parse().map(Number::Double),
            None => (text.strip_suffix(['f', 'F']).unwrap_or(text).parse()).map(Number::Float),
        };
        return number.map_err(|_| Problem::Malformed);
    }
    let whole = hex.unwrap_or(text);
    let digits = whole.trim_end_matches(['u', 'U', 'l', 'L']);
    let radix = match hex {
        Some(_) => 16,
        None if digits.starts_with('0') => 8,
        None => 10,
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(Problem::Malformed);
    }
    let wide = u64::from_str_radix(digits, radix).map_err(|_| Problem::TooLarge);
    let narrow = u32::from_str_radix(digits, radix).map_err(|_| Problem::TooLarge);
    // A signed literal is its bit pattern, so `0xFFFFFFFF` is -1.
    match &whole[digits.len()..] {
        "" => narrow.map(|bits| Number::Int(bits as i32)),
        "u" | "U" => narrow.map(Number::Uint),
        "l" | "L" => wide.map(|bits| Number::Int64(bits as i64)),
        "ul" | "UL" => wide.map(Number::Uint64),
        _ => Err(Problem::Malformed),
    }
}

/// To the preprocessor, `0.5.xxx` is one number.
pub fn split_swizzle(token: &Token) -> Option<[Token; 3]> {
    let (number, letters) = token
        .text
        .rsplit_once('.')
        .filter(|_| token.kind == TokenKind::Number)?;
    let is_swizzle = !letters.is_empty() && letters.bytes().all(|letter| b"xrs".contains(&letter));
    (is_swizzle && matches!(read(number), Ok(Number::Float(_) | Number::Double(_)))).then(|| {
        let number = Token {
            text: number.into(),
            ..token.clone()
        };
        [number, token.with_text("."), token.with_text(letters)]
    })
}
