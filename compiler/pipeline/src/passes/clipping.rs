//! Which of `gl_ClipDistance` are switched on. Mesa clips without being asked; OpenGL does not.

use crate::driver::constant::Constants;
use crate::stage::{Health, StageCode};
use glslc_plan::Stage;

/// What every driver has, for a length that only the driver could work out.
const GUARANTEED: u64 = 8;

/// How many distances the last stage before the rasteriser has, as GLSL sizes that array.
pub fn distances(code: &StageCode) -> u8 {
    planes(code).map_or(0, |planes| planes.count as u8)
}

/// Planes are switched on from 0 up, and one that the code never sets would clip at random.
/// This sets those to keep everything.
pub fn fill_gaps(code: &mut StageCode) {
    let Some(planes) = planes(code).filter(|_| code.health == Health::Valid) else {
        return;
    };
    let gaps = (0..planes.count).filter(|plane| !planes.constant.contains(plane));
    let gaps: Vec<_> = gaps
        .map(|plane| format!("gl_ClipDistance[{plane}] = 1.0"))
        .collect();
    // A geometry stage's outputs last only until the next vertex, and are set just before it.
    let is_geometry = code.stage == Stage::Geometry;
    if gaps.is_empty() || is_geometry && planes.is_variable {
        return;
    }
    let gaps = gaps.join(", ");
    let mut items = std::mem::take(&mut code.items);
    for item in &mut items {
        let Some((is_main, body)) =
            (item.function()).and_then(|function| Some((function.name.is("main"), function.body?)))
        else {
            continue;
        };
        for at in (body..item.tokens.len()).rev() {
            let token = &item.tokens[at];
            let (place, end) = match token.text.as_str() {
                "EmitVertex" | "EmitStreamVertex" if is_geometry => (at, ','),
                _ if at == body && is_main && !is_geometry => (at + 1, ';'),
                _ => continue,
            };
            let added = token.with_code(&format!("{gaps}{end}"));
            item.tokens.splice(place..place, added);
        }
    }
    code.set_items(items);
}

struct Planes {
    count: u64,
    /// Those that the code names by a constant.
    constant: Vec<u64>,
    /// It also names some by an index that is not known.
    is_variable: bool,
}

fn planes(code: &StageCode) -> Option<Planes> {
    const NAME: &str = "gl_ClipDistance";
    let constants = Constants { code, driver: None };
    let (mut declared, mut indices) = (None, Vec::new());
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
                indices.push(number);
            } else if !is_function && is_output {
                declared = declared.or(number);
            }
        }
    }
    let is_variable = indices.contains(&None);
    let count = match indices.iter().max()? {
        Some(last) if !is_variable => last + 1,
        _ => declared.unwrap_or(GUARANTEED),
    };
    Some(Planes {
        count: count.min(GUARANTEED),
        constant: indices.into_iter().flatten().collect(),
        is_variable,
    })
}
