//! Which of `gl_ClipDistance` are switched on. Mesa clips without being asked; OpenGL does not.

use crate::driver::constant::Constants;
use crate::stage::StageCode;

/// How many distances the last stage before the rasteriser has, as GLSL sizes that array.
pub fn distances(code: &StageCode) -> u8 {
    const NAME: &str = "gl_ClipDistance";
    /// What every driver has, for a length that only the driver could work out.
    const GUARANTEED: u64 = 8;
    let constants = Constants { code, driver: None };
    let (mut declared, mut indexed, mut is_used) = (None, Some(0), false);
    for item in &code.items {
        let is_function = item.function().is_some();
        let is_output = item.tokens.iter().any(|token| token.is("out"));
        for (at, _) in (item.tokens.iter().enumerate()).filter(|(_, token)| token.is(NAME)) {
            let bracketed = match &item.tokens[at + 1..] {
                [open, rest @ ..] if open.is("[") => rest.split(|token| token.is("]")).next(),
                _ => None,
            };
            let number = bracketed.and_then(|tokens| constants.integer(tokens));
            let is_input = item.tokens[..at].last().is_some_and(|token| token.is("."));
            if is_function && item.is_used && !is_input {
                is_used = true;
                indexed = indexed.zip(number).map(|(all, index)| (index + 1).max(all));
            } else if !is_function && is_output {
                declared = declared.or(number);
            }
        }
    }
    let length = indexed.or(declared).unwrap_or(GUARANTEED);
    if is_used {
        length.min(GUARANTEED) as u8
    } else {
        0
    }
}
