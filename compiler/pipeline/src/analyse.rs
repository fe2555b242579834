//! Gives each stage its typed model.

use crate::app::{App, Program, StageCode, Supplied, Verdict};
use crate::lower::{parallel, shadertoy};
use crate::meshes::{self, Mesh};
use crate::read::Source;
use crate::session::Session;
use glslc_plan::Stage;
use glslc_semantics::{Dialect, Module, StageText, Usage};
use glslc_syntax::container::{ProgramBlock, StageBlock};
use glslc_syntax::params::program::ProgramParams;
use glslc_syntax::params::{self, Params};
use glslc_syntax::preprocess::Walk;
use glslc_syntax::preprocess::token::Token;
use std::borrow::Cow;
use std::rc::Rc;

pub fn app(source: &Source, session: &mut Session) -> App {
    let blocks = source
        .container
        .programs
        .iter()
        .zip(&source.params.programs);
    let codes: Vec<_> = (blocks.clone())
        .flat_map(|(block, params)| {
            block
                .stages
                .iter()
                .map(move |own| (own, code(own, params, &source.meshes)))
        })
        .collect();
    let texts = codes.iter().map(|(own, (code, _))| StageText {
        stage: own.stage,
        dialect: dialect(&own.walk),
        code,
    });
    let modules = Module::read_all(&Vec::from_iter(texts), session.surroundings());
    let mut read = modules
        .into_iter()
        .zip(codes.into_iter().map(|(_, (_, calls))| calls));
    let app = App {
        programs: blocks
            .map(|(block, params)| program(block, params, &mut read, session))
            .collect(),
        params: Params {
            programs: Vec::new(),
            ..source.params.clone()
        },
        meshes: source.meshes.clone(),
        extensions: source.container.extensions.clone(),
        supplied: Supplied::default(),
        sites: Vec::new(),
        texts: Vec::new(),
        root: source.root,
        loose_code: (source.container.loose_code.as_ref()).and_then(|walk| {
            let first = walk.code.iter().find(|token| !token.is_library)?;
            let module = Module::read(
                Stage::Fragment,
                dialect(walk),
                &walk.code,
                session.surroundings(),
            );
            Some((first.site(), Rc::new(module)))
        }),
    };
    crate::constants::connect(&app, &source.constants, session)
}

pub fn dialect(walk: &Walk) -> Dialect {
    Dialect {
        version: walk.version,
        is_webgl: walk.is_shadertoy,
        extensions: walk.extensions.clone(),
        pragmas: walk.other_pragmas.clone(),
        supplied: if walk.is_shadertoy {
            &shadertoy::INPUTS
        } else {
            &[]
        },
    }
}

/// With the calls of `<parallel>` that have been taken out of it.
fn code<'a>(
    stage: &'a StageBlock,
    params: &ProgramParams,
    meshes: &[Rc<Mesh>],
) -> (Cow<'a, [Token]>, Calls) {
    let mesh = meshes::of_program(meshes, params)
        .ok()
        .flatten()
        .map(Rc::as_ref);
    parallel::take_calls(meshes::fill_in(
        &stage.walk.code,
        mesh,
        params.mesh.is_some(),
        stage.stage,
    ))
}

type Calls = Vec<Vec<Token>>;

/// Takes one of `read` for each of its stages.
fn program(
    block: &ProgramBlock,
    params: &ProgramParams,
    read: impl Iterator<Item = (Module, Calls)>,
    session: &mut Session,
) -> Program {
    let stage = |(own, (module, parallel_calls)): (&StageBlock, (Module, Calls))| {
        let walk = &own.walk;
        let misspelt = walk
            .other_pragmas
            .iter()
            .filter_map(|words| params::lacking_keyword(words.first()?));
        session.diagnostics.extend(misspelt);
        StageCode {
            stage: own.stage,
            span: own.opener.as_ref().unwrap_or(&block.opener).span,
            usage: Rc::new(Usage::of(&module)),
            module: Rc::new(module),
            macros: Rc::new(walk.macros.clone()),
            entered: Rc::new(walk.entered.clone()),
            is_supplied: own.opener.is_none(),
            parallel_calls,
            verdict: if walk.is_damaged {
                Verdict::Incomplete
            } else {
                Verdict::Understood
            },
        }
    };
    Program {
        id: block.id.clone(),
        span: block.opener.span,
        params: params.clone(),
        stages: block.stages.iter().zip(read).map(stage).collect(),
    }
}
