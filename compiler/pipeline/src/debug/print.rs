//! Turns each `printf` into plain GLSL, in which the driver checks the arguments' types.
//!
//! An argument passes through `glslc_typed`, whose result is a struct for each type, so that no
//! implicit conversion hides a mismatch; then through a function that takes only what fits.

use super::{Sites, format};
use crate::driver::printf::{FORMAT_PREFIX, TYPED, WRAPPER_PREFIX};
use glslc_plan::{Conversion, Piece, Scalar, SiteKind, ValueType};
use glslc_syntax::diagnostic::{Code, Diagnostics, Result};
use glslc_syntax::preprocess::token::{Token, TokenKind, closing, span_of, split};
use std::collections::BTreeSet;
use std::fmt::Write;

pub const CALL_PREFIX: &str = "glslc_print";
const SCALARS: [Scalar; 5] = [
    Scalar::Float,
    Scalar::Double,
    Scalar::Int,
    Scalar::Uint,
    Scalar::Bool,
];

/// Rewrites the calls, and returns the functions that they need.
pub fn expand(code: &mut Vec<Token>, sites: &mut Sites, diagnostics: &mut Diagnostics) -> String {
    let (mut functions, mut formats) = (String::new(), BTreeSet::new());
    let mut out = Vec::with_capacity(code.len());
    let mut rest = &code[..];
    while let Some(token) = rest.split_off_first() {
        let is_call = token.is("printf")
            && !token.is_library
            && rest.first().is_some_and(|next| next.is("("));
        let Some(close) = is_call
            .then(|| closing(rest, 0))
            .flatten()
            .filter(|&close| rest[close].is(")"))
        else {
            out.push(token.clone());
            continue;
        };
        let (call, after) = rest.split_at(close + 1);
        rest = after;
        let Some((pieces, arguments)) = diagnostics.keep(read_call(token, call)) else {
            out.push(token.with_text("0"));
            continue;
        };
        let id = sites.add(token, SiteKind::Print(pieces));
        functions += &site_function(id, &arguments);
        let wrap = |(conversion, tokens): &(Conversion, &[Token])| {
            let origin = Token {
                span: span_of(tokens),
                call: None,
                ..token.clone()
            };
            formats.insert(wanted_type(*conversion).to_string());
            [
                &origin.with_code(&format!(
                    "{FORMAT_PREFIX}{}({TYPED}(",
                    wanted_type(*conversion)
                ))[..],
                tokens,
                &origin.with_code("))"),
            ]
            .concat()
        };
        out.extend(token.with_code(&format!("{CALL_PREFIX}{id}(")));
        out.extend(
            arguments
                .iter()
                .map(wrap)
                .collect::<Vec<_>>()
                .join(&token.with_text(",")),
        );
        out.push(call[close].clone());
    }
    *code = out;
    if formats.is_empty() {
        functions
    } else {
        type_functions(&formats) + &functions
    }
}

type Arguments<'a> = Vec<(Conversion, &'a [Token])>;

fn read_call<'a>(name: &Token, call: &'a [Token]) -> Result<(Vec<Piece>, Arguments<'a>)> {
    let mut arguments = split(&call[1..call.len() - 1], ",");
    let strings = arguments.next().filter(|first| {
        !first.is_empty() && first.iter().all(|token| token.kind == TokenKind::String)
    });
    let strings = strings.ok_or_else(|| {
        name.fault(
            Code::BadFormat,
            "`printf` takes a format in double quotes first",
        )
        .help("as in `printf(\"x=%f\\n\", x)`")
    })?;
    let pieces = format::parse(strings)?;
    let conversions: Vec<_> = pieces
        .iter()
        .filter_map(|piece| {
            if let Piece::Value(conversion) = piece {
                Some(*conversion)
            } else {
                None
            }
        })
        .collect();
    let arguments: Vec<_> = arguments.collect();
    if let Some(string) = arguments
        .iter()
        .copied()
        .flatten()
        .find(|token| token.kind == TokenKind::String)
    {
        return Err(string.fault(Code::BadFormat, "only the format can be a string"));
    }
    if arguments.len() != conversions.len() || arguments.iter().any(|argument| argument.is_empty())
    {
        let given = arguments
            .iter()
            .filter(|argument| !argument.is_empty())
            .count();
        let blamed = arguments
            .get(conversions.len())
            .filter(|extra| !extra.is_empty())
            .copied()
            .unwrap_or(strings);
        let plural = if conversions.len() == 1 { "" } else { "s" };
        return Err(Code::BadFormat.at(
            span_of(blamed),
            format!(
                "this format takes {} argument{plural}, but is given {given}",
                conversions.len()
            ),
        ));
    }
    Ok((pieces, conversions.into_iter().zip(arguments).collect()))
}

/// What the log holds for that conversion.
fn wanted_type(conversion: Conversion) -> ValueType {
    let scalar = match conversion {
        Conversion {
            is_double: true, ..
        } => Scalar::Double,
        _ if conversion.is_float() => Scalar::Float,
        _ => Scalar::Uint,
    };
    ValueType::vector(scalar, conversion.components)
}

fn type_functions(formats: &BTreeSet<String>) -> String {
    let is_float = |ty: ValueType| matches!(ty.scalar, Scalar::Float | Scalar::Double);
    let vectors = || {
        SCALARS
            .into_iter()
            .flat_map(|scalar| (1..=4).map(move |rows| ValueType::vector(scalar, rows)))
    };
    let mut code = String::new();
    for ty in vectors() {
        let _ = write!(
            code,
            "struct {WRAPPER_PREFIX}{ty} {{ {ty} value; }}; {WRAPPER_PREFIX}{ty} {TYPED}({ty} value) {{ return {WRAPPER_PREFIX}{ty}(value); }}"
        );
        for wanted in vectors().filter(|&wanted| {
            wanted.rows == ty.rows
                && is_float(wanted) == is_float(ty)
                && formats.contains(&wanted.to_string())
        }) {
            let _ = write!(
                code,
                "{wanted} {FORMAT_PREFIX}{wanted}({WRAPPER_PREFIX}{ty} typed) {{ return {wanted}(typed.value); }}"
            );
        }
    }
    code
}

fn site_function(id: u32, arguments: &Arguments) -> String {
    let (mut parameters, mut words) = (Vec::new(), Vec::new());
    for (number, (conversion, _)) in arguments.iter().enumerate() {
        let ty = wanted_type(*conversion);
        parameters.push(format!("{ty} value{number}"));
        for component in 0..ty.rows {
            let value = if ty.rows == 1 {
                format!("value{number}")
            } else {
                format!("value{number}[{component}]")
            };
            match ty.scalar {
                Scalar::Double => {
                    words.extend(["x", "y"].map(|half| format!("unpackDouble2x32({value}).{half}")))
                }
                Scalar::Float => words.push(format!("floatBitsToUint({value})")),
                _ => words.push(value),
            }
        }
    }
    let stores: String = words
        .iter()
        .enumerate()
        .map(|(offset, word)| format!("glslc_log.printWords[at + {offset}u] = {word};"))
        .collect();
    format!(
        "void {CALL_PREFIX}{id}({}) {{ uint at = glslc_beginPrint({id}u, {}u); if (at != 0u) {{ {stores} }} }}",
        parameters.join(", "),
        words.len()
    )
}
