//! Reads a block as a uniform array of words, for members that std140 would lay out differently.

use super::uniform_blocks::View;
use glslc_plan::{Member, Scalar};
use glslc_semantics::{Expr, Module, Number, Op, Surroundings, Type, VariableId};

/// Each use of a member becomes the call of a function that assembles it. For values and plain
/// arrays of them; any other use is left, and so keeps the old block in the stage.
pub fn view(view: &View, module: &Module, old: VariableId, around: Surroundings) -> Option<Module> {
    let prefix = format!("glslc_{}", view.stem());
    let mut code = format!(
        "layout(std140, column_major) uniform {} {{ uvec4 {prefix}[{}]; }};
        uint {prefix}_word(int at) {{ return {prefix}[at >> 2][at & 3]; }}",
        view.name.text,
        view.size / 16
    );
    for (number, field) in view.fields.iter().enumerate() {
        let [member] = &field.members[..] else {
            return None;
        };
        code += &getter(&prefix, &format!("{prefix}_{number}"), member)?;
    }
    let origin = glslc_syntax::preprocess::token::Token {
        call: None,
        ..view.name.clone()
    };
    let mut module = Some(module.extended(&origin.with_code(&code), around))
        .filter(|own| own.faults.len() == module.faults.len())?;
    let array_place = |expr: &Expr| {
        view.place(
            expr.operands.first().filter(|array| array.ty.is_array())?,
            old,
        )
    };
    let place = |expr: &Expr| match expr.op {
        Op::Index | Op::Length => array_place(expr),
        _ => view.place(expr, old).filter(|_| !expr.ty.is_array()),
    };
    module.rewrite(&|expr| place(expr).is_some(), &mut |module, _, expr| {
        let Some((place, getter)) = place(expr)
            .and_then(|at| Some((at, module.library_function(&format!("{prefix}_{at}"))?)))
        else {
            return;
        };
        let index = expr
            .operands
            .get(1)
            .map(|index| index.clone().converted(&Type::INT));
        *expr = match (&expr.op, view.fields[place].members[0].dimensions().next()) {
            (Op::Length, Some(array)) => Expr::literal(Number::Int(array.len as i32), expr.span),
            _ => Expr::call(module, getter, Vec::from_iter(index), expr.span),
        };
    });
    Some(module)
}

fn getter(prefix: &str, name: &str, member: &Member) -> Option<String> {
    let (parameter, step) = match (&member.path[..], &member.path[0].dimensions[..]) {
        ([_], []) => ("", String::new()),
        ([_], [array]) => ("int index", format!(" + index * {}", array.stride / 4)),
        _ => return None,
    };
    let component = |(column, row): (u8, u8)| {
        let word = |extra: u64| {
            format!(
                "{prefix}_word({}{step})",
                (member.offset + member.component_offset(column, row)) / 4 + extra
            )
        };
        Some(match member.ty.scalar {
            Scalar::Float => format!("uintBitsToFloat({})", word(0)),
            Scalar::Double => format!("packDouble2x32(uvec2({}, {}))", word(0), word(1)),
            Scalar::Int | Scalar::Uint | Scalar::Bool => word(0),
            Scalar::Int64 | Scalar::Uint64 => return None,
        })
    };
    let ty = member.ty;
    let components: Option<Vec<_>> = (0..ty.columns)
        .flat_map(|column| (0..ty.rows).map(move |row| (column, row)))
        .map(component)
        .collect();
    Some(format!(
        "{ty} {name}({parameter}) {{ return {ty}({}); }}",
        components?.join(", ")
    ))
}
