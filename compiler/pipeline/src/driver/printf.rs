//! The names through which the driver checks `printf`'s arguments, and its findings in our words.

use crate::stage::types::value_type;
use glslc_plan::{Scalar, ValueType};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::Token;

pub const FORMAT_PREFIX: &str = "glslc_as_";
pub const TYPED: &str = "glslc_typed";
pub const WRAPPER_PREFIX: &str = "Glslc_";

/// Rewords the driver's finding that no overload of `callee` fits, if that is about an argument of `printf`.
pub fn argument_mismatch(callee: &Token, log: &str) -> Option<Diagnostic> {
    if callee.is(TYPED) {
        return Some(
            Code::BadFormat
                .at(callee.span, "`printf` takes only scalars and vectors")
                .help("print a matrix column by column, and a struct member by member"),
        );
    }
    let wanted = value_type(callee.text.strip_prefix(FORMAT_PREFIX)?)?;
    let wanted = if wanted.scalar == Scalar::Uint {
        ValueType {
            scalar: Scalar::Int,
            ..wanted
        }
    } else {
        wanted
    };
    let given = log
        .split_once(WRAPPER_PREFIX)
        .and_then(|(_, rest)| value_type(rest.split(|c: char| !c.is_alphanumeric()).next()?));
    let Some(given) = given else {
        return Some(Code::BadFormat.at(
            callee.span,
            format!("the format wants `{wanted}` here, which this argument is not"),
        ));
    };
    let vector = if given.rows == 1 {
        String::new()
    } else {
        format!("v{}", given.rows)
    };
    let letter = match given.scalar {
        Scalar::Float | Scalar::Double => 'f',
        Scalar::Uint => 'u',
        _ => 'd',
    };
    Some(
        Code::BadFormat
            .at(
                callee.span,
                format!("the format wants `{wanted}` here, but this argument is `{given}`"),
            )
            .help(format!("print it with `%{vector}{letter}`")),
    )
}
