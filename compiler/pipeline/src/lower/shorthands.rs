//! Writes out `engineTime` and its kin, so that later steps see the reads of `engineBuffer`.

use crate::app::App;
use glslc_semantics::{Expr, Module, Op};

const NAMES: [&str; 4] = ["engineTime", "engineDelta", "engineSize", "engineMouse"];

/// One that a stage assigns to stays a variable there.
pub fn inline(app: &App) -> App {
    app.with_stages(|_, _, code| {
        let mut ids: Vec<_> = NAMES
            .iter()
            .filter_map(|name| code.module.library_variable(name))
            .collect();
        ids.retain(|&id| code.usage.keeps(id) && !code.usage.access(id).writes);
        let value = |expr: &Expr| match expr.op {
            Op::Variable(id) if ids.contains(&id) => code.module[id].initialiser.as_ref(),
            _ => None,
        };
        let mut module = (!ids.is_empty()).then(|| Module::clone(&code.module))?;
        module.rewrite(&|expr| value(expr).is_some(), &mut |_, _, expr| {
            if let Some(mut value) = value(expr).cloned() {
                value.rewrite(&mut |part| part.span = expr.span);
                *expr = value;
            }
        });
        Some(module)
    })
}
