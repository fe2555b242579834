//! Checks each index into a storage block's arrays.

use super::log::Log;
use glslc_plan::SiteKind;
use glslc_semantics::{Expr, Module, Number, Op, Storage, Type, Usage};

pub fn check(module: &mut Module, usage: &Usage, log: &mut Log) {
    let is_candidate = |expr: &Expr| match (&expr.op, &expr.operands[..]) {
        // A constant has been checked, and the index of a block must stay as uniform as it is.
        (
            Op::Index,
            [
                array @ Expr {
                    ty: Type::Array(_, length),
                    ..
                },
                index,
            ],
        ) => !matches!(array.op, Op::Variable(_)) && (length.is_none() || !index.is_constant),
        _ => false,
    };
    module.rewrite(&is_candidate, &mut |module, function, expr| {
        let Some(function) = function
            .filter(|&id| usage.reaches(id))
            .map(|id| &module[id])
        else {
            return;
        };
        let is_checked = expr.root().map(|id| &module[id]).is_some_and(|block| {
            // A function that the library writes for a call holds the app's own expressions.
            let is_apps =
                !function.is_library() || function.name.call.is_some() && !block.is_library();
            block.storage() == Storage::Buffer && is_apps
        });
        if let Some(index) = is_checked
            .then(|| checked(&expr.operands[0], &expr.operands[1], module, log))
            .flatten()
        {
            expr.operands[1] = index;
        }
    });
}

fn checked(array: &Expr, index: &Expr, module: &mut Module, log: &mut Log) -> Option<Expr> {
    let count = match array.ty.length() {
        Some(length) => Expr::literal(Number::Int(length as i32), array.span),
        None => array
            .is_inert()
            .then(|| array.clone().wrap(Op::Length, None, Type::INT))?,
    };
    let site = log.site(array.span, SiteKind::Index(log.quote(array.span)));
    let function = log.function(module, "glslc_index", None)?;
    Some(Expr::call(
        module,
        function,
        vec![index.clone().converted(&Type::INT), count, site],
        index.span,
    ))
}
