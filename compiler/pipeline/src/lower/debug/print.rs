//! Holds each `printf` against its format, and turns it into a call that writes the log.

use super::format;
use super::log::Log;
use glslc_plan::{Conversion, Piece, Scalar, SiteKind, ValueType};
use glslc_semantics::{Expr, Module, Op, Type};
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::source::Span;

pub struct Print {
    span: Span,
    pieces: Vec<Piece>,
    /// Each with the type that the log holds it as.
    values: Vec<(Expr, ValueType)>,
}

pub fn read(call: &Expr, module: &Module) -> Result<Print> {
    let [
        format @ Expr {
            op: Op::Text(strings),
            ..
        },
        arguments @ ..,
    ] = &call.operands[..]
    else {
        let fault = Code::BadFormat.at(call.span, "`printf` takes a format in double quotes first");
        return Err(fault.help("as in `printf(\"x=%f\\n\", x)`"));
    };
    let pieces = format::parse(strings)?;
    let conversions: Vec<_> = (pieces.iter())
        .filter_map(|piece| {
            if let Piece::Value(conversion) = piece {
                Some(*conversion)
            } else {
                None
            }
        })
        .collect();
    if let Some(string) = arguments
        .iter()
        .find(|argument| matches!(argument.op, Op::Text(_)))
    {
        return Err(Code::BadFormat.at(string.span, "only the format can be a string"));
    }
    if arguments.len() != conversions.len() {
        let (wanted, given) = (conversions.len(), arguments.len());
        let message = format!(
            "this format takes {wanted} argument{}, but is given {given}",
            if wanted == 1 { "" } else { "s" }
        );
        return Err(Code::BadFormat.at(arguments.get(wanted).unwrap_or(format).span, message));
    }
    let value = |(argument, conversion): (&Expr, Conversion)| {
        let wanted = logged_type(conversion);
        check(argument, wanted, module).map(|()| (argument.clone(), wanted))
    };
    let values = arguments
        .iter()
        .zip(conversions)
        .map(value)
        .collect::<Result<_>>()?;
    Ok(Print {
        span: call.span,
        pieces,
        values,
    })
}

fn logged_type(conversion: Conversion) -> ValueType {
    let scalar = match conversion {
        Conversion {
            is_double: true, ..
        } => Scalar::Double,
        _ if conversion.is_float() => Scalar::Float,
        _ => Scalar::Uint,
    };
    ValueType::vector(scalar, conversion.components)
}

fn check(argument: &Expr, logged: ValueType, module: &Module) -> Result<()> {
    let is_float = |ty: ValueType| matches!(ty.scalar, Scalar::Float | Scalar::Double);
    let given = match argument.ty {
        _ if argument.ty.is_unknown() => return Ok(()),
        Type::Value(ty)
            if ty.columns == 1 && !matches!(ty.scalar, Scalar::Int64 | Scalar::Uint64) =>
        {
            ty
        }
        _ => {
            let message = format!(
                "`printf` takes only scalars and vectors, but this is `{}`",
                module.type_name(&argument.ty)
            );
            return Err((Code::BadFormat.at(argument.span, message))
                .help("print a matrix column by column, and a struct member by member"));
        }
    };
    if given.rows == logged.rows && is_float(given) == is_float(logged) {
        return Ok(());
    }
    let wanted = ValueType {
        scalar: if is_float(logged) {
            logged.scalar
        } else {
            Scalar::Int
        },
        ..logged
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
    let message = format!("the format wants `{wanted}` here, but this argument is `{given}`");
    Err((Code::BadFormat.at(argument.span, message))
        .help(format!("print it with `%{vector}{letter}`")))
}

impl Print {
    /// The calls with the same types share a function.
    pub fn logged(self, module: &mut Module, log: &mut Log) -> Option<Expr> {
        let types: Vec<_> = self.values.iter().map(|(_, ty)| *ty).collect();
        let name = types
            .iter()
            .fold("glslc_print".to_string(), |name, ty| format!("{name}_{ty}"));
        let function = log.function(module, &name, Some(&definition(&name, &types)))?;
        let site = log.site(self.span, SiteKind::Print(self.pieces));
        let values = (self.values.into_iter())
            .map(|(value, ty)| Expr::construct(ty.into(), vec![value], self.span));
        Some(Expr::call(
            module,
            function,
            [site].into_iter().chain(values).collect(),
            self.span,
        ))
    }
}

fn definition(name: &str, types: &[ValueType]) -> String {
    let (mut parameters, mut words) = (String::new(), Vec::new());
    for (number, ty) in types.iter().enumerate() {
        parameters += &format!(", {ty} value{number}");
        for value in "xyzw"
            .chars()
            .take(ty.rows.into())
            .map(|letter| format!("value{number}.{letter}"))
        {
            match ty.scalar {
                Scalar::Double => {
                    words.extend(["x", "y"].map(|half| format!("unpackDouble2x32({value}).{half}")))
                }
                Scalar::Float => words.push(format!("floatBitsToUint({value})")),
                _ => words.push(value),
            }
        }
    }
    let stores = (words.iter().enumerate())
        .map(|(offset, word)| format!("glslc_log.printWords[at + {offset}u] = {word};"));
    let (count, stores): (_, String) = (words.len(), stores.collect());
    format!(
        "void {name}(uint site{parameters}) {{ uint at = glslc_beginPrint(site, {count}u); if (at != 0u) {{ {stores} }} }}"
    )
}
