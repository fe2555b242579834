//! Makes a compute program of each call of `<parallel>`.
//!
//! The code takes its length from `.length()`. The runs, the work groups and the scratch memory are
//! counted from the sizes that the app's buffers will have.

mod algorithms;
mod operands;
mod sizes;

use crate::app::{App, Program, StageCode, Verdict};
use crate::graph::resources;
use crate::session::Session;
use algorithms::LOCAL_SIZE;
use glslc_plan::Stage;
use glslc_semantics::{Item, Module, Qualifiers, Storage, verdict};
use glslc_syntax::container::calls;
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::params::program::ProgramParams;
use glslc_syntax::preprocess::token::{Token, span_of};
use smol_str::format_smolstr;
use std::borrow::Cow;

const MAX_CALLS: usize = 1000;

/// A stage's code without the calls, and the calls.
pub fn take_calls(code: Cow<[Token]>) -> (Cow<[Token]>, Vec<Vec<Token>>) {
    let places = calls::find(&code);
    let Some(first) = places.first() else {
        return (code, Vec::new());
    };
    // First, because the app's shared code may read `gl_WorkGroupSize`.
    let mut rest = code[first.start].with_code(&format!("layout(local_size_x = {LOCAL_SIZE}) in;"));
    let mut from = 0;
    for place in &places {
        rest.extend_from_slice(&code[from..place.start]);
        // Its `;` must not end a declaration before it.
        from = place.end + usize::from(code.get(place.end).is_some_and(|next| next.is(";")));
    }
    rest.extend_from_slice(&code[from..]);
    (
        rest.into(),
        places
            .into_iter()
            .map(|place| code[place].to_vec())
            .collect(),
    )
}

/// A block with several calls becomes as many programs, each with the block's parameters.
pub fn expand(app: &App, session: &mut Session) -> App {
    if app.stages().all(|code| code.parallel_calls.is_empty()) {
        return app.clone();
    }
    let buffers = resources::foresee_buffers(app, session);
    let mut expanded = App {
        programs: Vec::new(),
        ..app.clone()
    };
    let mut count = 0;
    for program in &app.programs {
        let Some(code) = program
            .stages
            .iter()
            .find(|code| !code.parallel_calls.is_empty())
        else {
            expanded.programs.push(program.clone());
            continue;
        };
        let checked = check_block(program, code, MAX_CALLS.saturating_sub(count));
        let shared = StageCode {
            parallel_calls: Vec::new(),
            ..code.with(with_own_local_size(&code.module))
        };
        // The fault of a call may follow from one in the declarations that it names.
        let has_faults = (verdict::of_reached(&shared.module, &shared.usage).iter())
            .any(|fault| fault.is_certain || shared.module.dialect.extensions.is_empty());
        if session.diagnostics.keep(checked).is_none() || !code.is_whole() || has_faults {
            let verdict = if code.verdict == Verdict::Understood {
                Verdict::Faulty
            } else {
                code.verdict
            };
            let stages = program
                .stages
                .iter()
                .map(|own| StageCode {
                    verdict,
                    ..if own.stage == code.stage {
                        &shared
                    } else {
                        own
                    }
                    .clone()
                })
                .collect();
            expanded.programs.push(Program {
                stages,
                params: ProgramParams {
                    is_damaged: true,
                    ..program.params.clone()
                },
                ..program.clone()
            });
            continue;
        }
        for (index, call) in code.parallel_calls.iter().enumerate() {
            let mut own = Program {
                stages: vec![shared.clone()],
                ..program.clone()
            };
            if index > 0 {
                own.id = format_smolstr!("{} ({})", program.id, index + 1);
                own.params.continues_run = true;
            }
            let written = algorithms::write(
                call,
                &shared,
                expanded.programs.len(),
                buffers.as_ref(),
                session.surroundings(),
            );
            let sized = written.and_then(|(module, work)| {
                own.stages[0] = shared.with(module);
                if buffers.is_none() {
                    return Ok(());
                }
                expanded
                    .params
                    .buffers
                    .extend(work.fit(span_of(call), &mut own)?);
                Ok(())
            });
            if session.diagnostics.keep(sized).is_none() {
                own.stages[0].verdict = Verdict::Faulty;
            }
            own.params.is_damaged |= buffers.is_none();
            expanded.programs.push(own);
            count += 1;
        }
    }
    expanded
}

/// A call is the whole of its program, so nothing else may say what that does.
fn check_block(program: &Program, code: &StageCode, room: usize) -> Result<()> {
    let (call, params) = (&code.parallel_calls[0], &program.params);
    let name = &call[0].text;
    if code.verdict == Verdict::Incomplete {
        return Ok(());
    }
    code.parallel_calls
        .iter()
        .try_for_each(|call| glslc_semantics::check_limits(call))?;
    if let Some(call) = code.parallel_calls.get(room) {
        let message = format!("the app has more `<parallel>` calls than the limit of {MAX_CALLS}");
        return Err(Code::LimitExceeded.at(span_of(call), message));
    }
    if code.module.main().is_some() || program.stages[0].stage != Stage::Compute {
        let message = format!("`{name}` is a whole program, so it needs a block with no `main`");
        return Err(Code::BadParallelCall.at(span_of(call), message).help(
            "put it alone between `#ifdef PROGRAM_<name>` and `#endif`, at the place in the frame where it should run",
        ));
    }
    let repeat = params.repeat.as_ref().map(|repeat| repeat.span);
    match repeat.or(params.dispatch.as_ref().map(|dispatch| dispatch.span)) {
        Some(span) => Err((Code::ConflictingParameters.at(
            span,
            format!("`{name}` counts its own runs and work groups"),
        ))
        .related(span_of(call), "called here")
        .help("remove this parameter")),
        None => Ok(()),
    }
}

/// An app may state one local size for all its compute stages, outside their blocks.
fn with_own_local_size(module: &Module) -> Module {
    let mut module = module.clone();
    let mut sizes = 0;
    module.items.retain(|item| {
        let is_size = matches!(
            item,
            Item::Layout(Qualifiers {
                storage: Storage::In,
                ..
            })
        );
        sizes += usize::from(is_size);
        !is_size || sizes == 1
    });
    module
}
