//! Which of `gl_ClipDistance` are switched on. Mesa clips without being asked; OpenGL does not.

use crate::app::{App, StageCode};
use glslc_plan::Stage;
use glslc_semantics::{Expr, Module, Number, Op, StatementKind, VariableId};

/// What every driver has.
const GUARANTEED: u32 = 8;

struct Planes {
    variable: VariableId,
    count: u32,
    /// Those that the code names by a constant.
    constant: Vec<u32>,
    /// It also names some in another way.
    is_variable: bool,
}

/// How many distances a stage has, as GLSL sizes that array.
pub fn plane_count(code: &StageCode) -> u8 {
    planes(code).map_or(0, |planes| planes.count as u8)
}

fn planes(code: &StageCode) -> Option<Planes> {
    let module = &code.module;
    let variable = module
        .built_in("gl_ClipDistance")
        .filter(|&id| code.usage.access(id).writes)?;
    let (mut mentions, mut constant) = (0, Vec::new());
    let is_it = |expr: &Expr| matches!(expr.op, Op::Variable(id) if id == variable);
    for function in code.usage.functions().iter().map(|&id| &module[id]) {
        mentions += usize::from(function.verbatim.is_some());
        for statement in function.statements() {
            statement.walk_expressions(&mut |expr| match (&expr.op, &expr.operands[..]) {
                (Op::Index, [array, index]) if is_it(array) => constant.extend(
                    module
                        .integer(index)
                        .and_then(|index| u32::try_from(index).ok()),
                ),
                _ => mentions += usize::from(is_it(expr)),
            });
        }
    }
    let is_variable = mentions > constant.len();
    let count = match constant.iter().max() {
        Some(last) if !is_variable => last.saturating_add(1),
        _ => module[variable].ty.length().unwrap_or(GUARANTEED),
    };
    Some(Planes {
        variable,
        count: count.min(GUARANTEED),
        constant,
        is_variable,
    })
}

/// Planes are switched on from 0 up, and one that the code never sets would clip at random.
/// This sets those to keep everything.
pub fn fill_gaps(app: &App) -> App {
    app.with_stages(|_, program, code| {
        let planes = planes(
            program
                .last_vertex_stage()
                .filter(|last| last.stage == code.stage)?,
        )?;
        let keep_all = |plane: u32| {
            let literal = |number| Expr::literal(number, code.span);
            let array = Expr::variable(&code.module, planes.variable, code.span);
            array
                .index(literal(Number::Int(plane as i32)))
                .assign(literal(Number::Float(1.0)))
                .into_statement()
        };
        let gaps: Vec<_> = (0..planes.count)
            .filter(|plane| !planes.constant.contains(plane))
            .map(keep_all)
            .collect();
        // A geometry stage's outputs last only until the next vertex, so they are set just before it.
        let is_geometry = code.stage == Stage::Geometry;
        if gaps.is_empty() || is_geometry && planes.is_variable {
            return None;
        }
        let mut module = Module::clone(&code.module);
        if !is_geometry {
            let main = module.main()?;
            module[main].statements_mut()?.splice(..0, gaps);
            return Some(module);
        }
        for &id in code.usage.functions() {
            for statement in module[id].statements_mut().into_iter().flatten() {
                statement.walk_mut(&mut |statement| {
                    if let StatementKind::Expr(Expr {
                        op: Op::BuiltIn(function, _),
                        ..
                    }) = statement.kind
                        && matches!(function.name, "EmitVertex" | "EmitStreamVertex")
                    {
                        statement.kind = StatementKind::Block(
                            [&gaps[..], std::slice::from_ref(statement)].concat(),
                        );
                    }
                });
            }
        }
        Some(module)
    })
}
