//! `printf`, `assert` and index checks: rewrites them to write a log, or takes them out.

mod format;
mod indices;
mod log;
mod print;

use crate::app::{App, StageCode};
use crate::session::Session;
use glslc_plan::{Limit, SiteKind};
use glslc_semantics::words::VARIADIC_FUNCTION;
use glslc_semantics::{Expr, FunctionId, Module, Number, Op, Storage};
use log::Log;

pub fn lower(app: &App, session: &Session) -> App {
    let mut sites = Vec::new();
    let lowered = app.with_stages(|index, program, code| {
        let mut log = Log::new(index, program, code.stage, session);
        let module = stage(code, &mut log, session);
        sites.append(&mut log.sites);
        module
    });
    App { sites, ..lowered }
}

fn stage(code: &StageCode, log: &mut Log, session: &Session) -> Option<Module> {
    let [printf, assert] =
        [VARIADIC_FUNCTION, "assert"].map(|name| code.module.library_function(name));
    let keeps_debug = session.options.debug;
    let mut module = (printf.is_some() || keeps_debug).then(|| Module::clone(&code.module))?;
    let is_kept = |function: Option<FunctionId>| {
        keeps_debug && function.is_none_or(|id| code.usage.reaches(id))
    };
    if keeps_debug && has_room_for_log(code, session) {
        indices::check(&mut module, &code.usage, log);
    }
    let calls = |expr: &Expr, wanted: Option<FunctionId>| matches!(expr.op, Op::Call(id) if Some(id) == wanted);
    module.rewrite(
        &|expr| calls(expr, printf) || calls(expr, assert),
        &mut |module, function, call| {
            let left_out = Expr::literal(Number::Int(0), call.span);
            let lowered = match calls(call, printf) {
                true => match print::read(call, module) {
                    Ok(print) => is_kept(function)
                        .then(|| print.logged(module, log))
                        .flatten(),
                    Err(fault) => {
                        super::blame(module, function, fault);
                        None
                    }
                },
                false => is_kept(function)
                    .then(|| assertion(call, module, log))
                    .flatten(),
            };
            if lowered.is_none() {
                module.confirm_faults(function, call.span);
            }
            *call = lowered.unwrap_or(left_out);
        },
    );
    Some(module)
}

fn assertion(call: &Expr, module: &mut Module, log: &mut Log) -> Option<Expr> {
    let condition = call.operands.first()?;
    let site = log.site(call.span, SiteKind::Assert(log.quote(condition.span)));
    let function = log.function(module, "glslc_assert", None)?;
    Some(Expr::call(
        module,
        function,
        vec![condition.clone(), site],
        call.span,
    ))
}

/// The log takes a block of its own, which an app at the driver's limit has not asked for.
fn has_room_for_log(code: &StageCode, session: &Session) -> bool {
    /// What every driver has in a fragment or compute stage.
    const GUARANTEED: u64 = 8;
    let blocks = code
        .kept()
        .filter(|(_, variable)| variable.storage() == Storage::Buffer);
    let count = |lengths: Vec<Option<u32>>| {
        lengths
            .into_iter()
            .flatten()
            .map(u64::from)
            .fold(1, u64::saturating_mul)
    };
    let blocks = blocks
        .map(|(_, block)| count(block.ty.lengths()))
        .fold(0, u64::saturating_add);
    blocks
        < session.driver.map_or(GUARANTEED, |driver| {
            driver.limit(Limit::StorageBlocks(code.stage))
        })
}
