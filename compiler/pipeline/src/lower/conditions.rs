//! `WHEN`: a compute program before the author's works the condition out. `graph::gates` then has
//! it write the counts that the other runs with.

use crate::app::{App, Program, StageCode};
use crate::session::Session;
use glslc_plan::Stage;
use glslc_semantics::{
    Body, Expr, Fault, Flags, Item, Module, Qualifiers, Role, Storage, Surroundings, Type, Variable,
};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::params::program::{Dispatch, ProgramParams};
use glslc_syntax::preprocess::token::{Token, span_of};
use glslc_syntax::source::{Span, Spanned};
use smol_str::format_smolstr;

/// Reads each condition as a part of one of its program's stages, which then has its faults.
pub fn check(app: &App, session: &Session) -> App {
    let mut checked = app.clone();
    for program in &mut checked.programs {
        let Some((index, mut module, faults)) = host(program, session.surroundings()) else {
            continue;
        };
        program.params.is_one_run = !program.stages[index].parallel_calls.is_empty();
        if !faults.is_empty() {
            program.params.when = None;
        }
        module.faults.extend(faults.into_iter().map(|fault| Fault {
            is_certain: true,
            depends_on_stage: false,
            ..fault
        }));
        program.stages[index] = program.stages[index].with(module);
    }
    checked
}

/// The stage that knows the condition's names best, with the condition read into it, and its faults.
fn host(program: &Program, around: Surroundings) -> Option<(usize, Module, Vec<Fault>)> {
    let code = &program.params.when.as_ref()?.0;
    let read = |(index, stage): (usize, &StageCode)| {
        let (module, expr, mut faults) = stage.module.expression(code, &[], around);
        let fault = |kind: Code, message: String| Fault::certain(kind.at(span_of(code), message));
        match expr {
            _ if !faults.is_empty() => {}
            None => faults.push(fault(
                Code::Syntax,
                "the condition of `WHEN` is not an expression".into(),
            )),
            Some(expr) if !expr.ty.converts_to(&Type::BOOL) => {
                let message = format!(
                    "a condition must be a `bool`, but this is `{}`",
                    module.type_name(&expr.ty)
                );
                faults.push(fault(Code::TypeMismatch, message))
            }
            Some(_) => {}
        }
        (index, module, faults)
    };
    let stages = program
        .stages
        .iter()
        .enumerate()
        .filter(|(_, own)| !own.is_supplied);
    stages.map(read).min_by_key(|(.., faults)| faults.len())
}

pub fn split(app: &App, session: &mut Session) -> App {
    let mut programs = Vec::new();
    for program in &app.programs {
        let judge = judge_of(program, session.surroundings());
        programs.extend(judge.and_then(|judge| session.diagnostics.keep(judge)));
        programs.push(program.clone());
    }
    App {
        programs,
        ..app.clone()
    }
}

fn judge_of(program: &Program, around: Surroundings) -> Option<Result<Program, Diagnostic>> {
    let (params, (index, ..)) = (&program.params, host(program, around)?);
    let (host, code) = (&program.stages[index], &params.when.as_ref()?.0);
    let main = host.module.main().filter(|_| host.is_whole())?;
    let (mut module, condition, faults) = as_compute(&host.module).expression(code, &[], around);
    module[main].body = Body::Read(Vec::from_iter(condition.map(Expr::into_statement)));
    (module[main].verbatim, module[main].faults) = (None, Vec::new());
    let stage = host.with(module);
    // The host has accepted the code, so it lacks only what a compute stage has not.
    let misuse = faults.into_iter().next().map(|fault| {
        let named = code.iter().find(|own| own.site() == fault.diagnostic.span);
        named.map_or(fault.diagnostic, |name| needs_invocation(name, name.site()))
    });
    Some(match misuse.or_else(|| impurity(&stage, main, code)) {
        Some(fault) => Err(fault.help("a condition is worked out once before the run, from buffers, textures, settings and built-ins")),
        None => Ok(Program {
            id: format_smolstr!("{} (condition)", program.id),
            span: program.span,
            params: ProgramParams {
                judges_next: true,
                once: params.once,
                dispatch: Some(Spanned { value: Dispatch::Groups([1; 3]), span: program.span }),
                mesh: params.mesh.clone(),
                samplers: params.samplers.clone(),
                ..ProgramParams::default()
            },
            stages: vec![stage],
        }),
    })
}

fn belongs_to_invocation(variable: &Variable) -> bool {
    variable.role == Role::BuiltIn && !variable.has(Flags::CONST)
        || !matches!(
            variable.storage(),
            Storage::Private | Storage::Uniform | Storage::Buffer
        )
}

fn as_compute(stage: &Module) -> Module {
    let mut module = stage.clone();
    (module.stage, module.faults) = (Stage::Compute, Vec::new());
    // The condition must see the program's own `gl_WorkGroupSize`.
    let keeps_size = stage.stage == Stage::Compute && stage.built_in("gl_WorkGroupSize").is_some();
    module.items.retain(|item| match item {
        Item::Variable(id) => !belongs_to_invocation(&stage[*id]),
        Item::Layout(_) => keeps_size,
        _ => false,
    });
    if !keeps_size {
        module.items.push(Item::Layout(Qualifiers::local_size(1)));
    }
    module
}

fn impurity(
    stage: &StageCode,
    main: glslc_semantics::FunctionId,
    code: &[Token],
) -> Option<Diagnostic> {
    let (module, usage) = (&stage.module, &stage.usage);
    let mut globals = usage.all.variables.keys().map(|&id| &module[id]);
    let called = usage
        .functions()
        .iter()
        .filter(|&&id| id != main)
        .map(|&id| &module[id]);
    let unsuited = called
        .filter(|function| !function.stages.has(Stage::Compute))
        .map(|own| &own.name);
    let own = globals
        .find(|own| belongs_to_invocation(own))
        .map(|own| &own.name);
    match own.into_iter().chain(unsuited).next() {
        Some(name) => Some(needs_invocation(name, span_of(code))),
        None => stage.writes_memory().then(|| {
            Code::BadPragma.at(
                span_of(code),
                "a condition cannot write a buffer or an image",
            )
        }),
    }
}

fn needs_invocation(name: &Token, span: Span) -> Diagnostic {
    let message = format!(
        "a condition cannot use `{}`, which needs an invocation of the program",
        name.text
    );
    Code::BadPragma.at(span, message)
}
