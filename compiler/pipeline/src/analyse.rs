//! Gives each stage its typed model.

use crate::app::{App, Program, StageCode, Supplied, Verdict};
use crate::lower::{parallel, shadertoy};
use crate::meshes::{self, Mesh};
use crate::read::Source;
use crate::session::Session;
use glslc_plan::Stage;
use glslc_semantics::{Dialect, Module, Usage};
use glslc_syntax::container::{ProgramBlock, StageBlock};
use glslc_syntax::params::program::ProgramParams;
use glslc_syntax::params::{self, Params};
use glslc_syntax::preprocess::Walk;
use std::rc::Rc;

pub fn app(source: &Source, session: &mut Session) -> App {
    let blocks = source
        .container
        .programs
        .iter()
        .zip(&source.params.programs);
    let mut previous = None;
    let app = App {
        programs: blocks
            .map(|(block, params)| program(block, params, &source.meshes, &mut previous, session))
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

fn program(
    block: &ProgramBlock,
    params: &ProgramParams,
    meshes: &[Rc<Mesh>],
    previous: &mut Option<Rc<Module>>,
    session: &mut Session,
) -> Program {
    let mesh = meshes::of_program(meshes, params)
        .ok()
        .flatten()
        .map(Rc::as_ref);
    let stage = |own: &StageBlock| {
        let walk = &own.walk;
        let misspelt = walk
            .other_pragmas
            .iter()
            .filter_map(|words| params::lacking_keyword(words.first()?));
        session.diagnostics.extend(misspelt);
        let code = meshes::fill_in(&walk.code, mesh, params.mesh.is_some(), own.stage);
        let (code, parallel_calls) = parallel::take_calls(code);
        let mut module = Module::read(own.stage, dialect(walk), &code, session.surroundings());
        previous.iter().for_each(|other| module.share_with(other));
        let module = Rc::new(module);
        if own.opener.is_some() {
            *previous = Some(module.clone());
        }
        StageCode {
            stage: own.stage,
            span: own.opener.as_ref().unwrap_or(&block.opener).span,
            usage: Rc::new(Usage::of(&module)),
            module,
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
        stages: block.stages.iter().map(stage).collect(),
    }
}
