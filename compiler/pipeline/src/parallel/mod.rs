//! Makes a compute program of each call of `<parallel>`.
//!
//! The code is written before the stages are checked, and takes its length from `.length()`. The
//! runs, the work groups and the scratch memory are counted later, once the buffers have sizes.

mod algorithms;
mod operands;
mod sizes;

pub use sizes::fit;

use crate::stage::item::{Item, layout_entry};
use crate::stage::lexical;
use crate::stage::outline::{item_length, outline};
use algorithms::{LOCAL_SIZE, Work};
use glslc_plan::Stage;
use glslc_syntax::container::{Container, ProgramBlock, calls};
use glslc_syntax::diagnostic::{Code, Diagnostic, Diagnostics, Result};
use glslc_syntax::params::program::{Dispatch, ProgramParams};
use glslc_syntax::preprocess::token::{Token, span_of};
use glslc_syntax::source::{Span, Spanned};
use smol_str::format_smolstr;
use std::ops::Range;

const MAX_CALLS: usize = 1000;

/// One call, whose program still lacks its sizes.
pub struct Job {
    /// An index into the app's programs.
    program: usize,
    span: Span,
    /// A fault waits for the check of the app's own code, where a syntax error may be its cause.
    work: Result<Work>,
}

/// A block with several calls becomes as many programs, each with the block's parameters.
pub fn expand(
    container: &mut Container,
    params: &mut Vec<ProgramParams>,
    diagnostics: &mut Diagnostics,
) -> Vec<Job> {
    let mut jobs = Vec::new();
    let blocks = std::mem::take(&mut container.programs);
    for (mut block, mut own) in blocks.into_iter().zip(std::mem::take(params)) {
        let outcome = write_stages(&mut block, &own, params.len(), jobs.len());
        let stages = outcome.unwrap_or_else(|fault| {
            diagnostics.extend(fault);
            own.is_damaged = true;
            (block.stages.iter_mut()).for_each(|stage| stage.walk.is_damaged = true);
            Vec::new()
        });
        if stages.is_empty() {
            container.programs.push(block);
            params.push(own);
            continue;
        }
        for (index, (code, job)) in stages.into_iter().enumerate() {
            let mut program = block.clone();
            program.stages[0].walk.code = code;
            if index > 0 {
                program.id = format_smolstr!("{} ({})", block.id, index + 1);
            }
            container.programs.push(program);
            params.push(ProgramParams {
                dispatch: Some(Spanned {
                    value: Dispatch::Groups([1; 3]),
                    span: job.span,
                }),
                ..own.clone()
            });
            jobs.push(job);
        }
    }
    jobs
}

/// Takes the calls out of a block, and gives the whole compute stage for each.
/// The error is `None` if it has been reported already.
fn write_stages(
    block: &mut ProgramBlock,
    params: &ProgramParams,
    first_program: usize,
    earlier_calls: usize,
) -> std::result::Result<Vec<(Vec<Token>, Job)>, Option<Diagnostic>> {
    let mut calls = Vec::new();
    for stage in &mut block.stages {
        calls.append(&mut take_calls(&mut stage.walk.code));
    }
    let Some(first) = calls.first() else {
        return Ok(Vec::new());
    };
    let walk = &block.stages[0].walk;
    if walk.is_damaged {
        return Err(None);
    }
    let arguments = calls.concat();
    lexical::check_limits(&walk.code).and(lexical::check_limits(&arguments))?;
    if let Some(call) = calls.get(MAX_CALLS - earlier_calls) {
        let message = format!("the app has more `<parallel>` calls than the limit of {MAX_CALLS}");
        return Err(Some(Code::LimitExceeded.at(span_of(call), message)));
    }
    let items = outline(&walk.code);
    check_block(block, &items, params, first)?;
    // First, because the app's shared code may read `gl_WorkGroupSize`.
    let mut shared = first[0].with_code(&format!("layout(local_size_x = {LOCAL_SIZE}) in;"));
    shared.append(&mut without_local_size(&walk.code));
    let stage = |(program, call): (usize, &Vec<Token>)| {
        let (code, work) = match algorithms::write(call, &items, program) {
            Ok((code, work)) => (code, Ok(work)),
            Err(fault) => (call[0].with_code("void main() {}"), Err(fault)),
        };
        let span = span_of(call);
        (
            [&shared[..], &code].concat(),
            Job {
                program,
                span,
                work,
            },
        )
    };
    Ok((first_program..).zip(&calls).map(stage).collect())
}

fn take_calls(code: &mut Vec<Token>) -> Vec<Vec<Token>> {
    let places = calls::find(code);
    let calls = places
        .iter()
        .map(|place| code[place.clone()].to_vec())
        .collect();
    let mut places = places.into_iter().peekable();
    let mut indices = 0..;
    code.retain(|token| {
        let index = indices.next().unwrap_or_default();
        let follows = places.next_if(|place| place.end == index).is_some();
        let is_inside = places
            .peek()
            .is_some_and(|place: &Range<_>| place.contains(&index));
        !(is_inside || follows && token.is(";"))
    });
    calls
}

/// A call is the whole of its program, so nothing else may say what that does.
fn check_block(
    block: &ProgramBlock,
    items: &[Item],
    params: &ProgramParams,
    call: &[Token],
) -> Result<()> {
    let name = &call[0].text;
    let main = (items.iter().filter_map(Item::function)).any(|function| function.name.is("main"));
    if main || block.stages[0].stage != Stage::Compute {
        let message = format!("`{name}` is a whole program, so it needs a block with no `main`");
        return Err(Code::BadParallelCall.at(span_of(call), message).help(
            "put it alone between `#ifdef PROGRAM_<name>` and `#endif`, at the place in the frame where it should run",
        ));
    }
    let repeat = params.repeat.as_ref().map(|repeat| repeat.span);
    match repeat.or(params.dispatch.as_ref().map(|dispatch| dispatch.span)) {
        Some(span) => Err(Code::ConflictingParameters
            .at(
                span,
                format!("`{name}` counts its own runs and work groups"),
            )
            .related(span_of(call), "called here")
            .help("remove this parameter")),
        None => Ok(()),
    }
}

/// An app may state one local size for all its compute stages, outside their blocks.
fn without_local_size(mut code: &[Token]) -> Vec<Token> {
    let is_local_size = |item: &Item| {
        ["local_size_x", "local_size_y", "local_size_z"]
            .iter()
            .any(|name| layout_entry(&item.layout, name).is_some())
    };
    let mut kept = Vec::new();
    while !code.is_empty() {
        let item;
        (item, code) = code.split_at(item_length(code));
        if !(item[0].is("layout") && outline(item).iter().any(is_local_size)) {
            kept.extend_from_slice(item);
        }
    }
    kept
}
