//! Turns each mesh into ordinary buffers and textures, and `MESH` into the parameters that draw them.

mod bake;
mod buffers;
mod materials;
mod order;

use crate::app::{App, Contents, StageCode};
use crate::session::Session;
use crate::{library, meshes};
use glslc_semantics::Target;
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::source::{Sources, Span};
use std::rc::Rc;
use std::sync::Arc;

pub fn lower(app: &App, session: &mut Session) -> App {
    let mut lowered = app.clone();
    for program in &mut lowered.programs {
        let is_sound = match session
            .diagnostics
            .keep(meshes::of_program(&app.meshes, &program.params))
        {
            Some(Some(mesh)) => (session
                .diagnostics
                .keep(buffers::expand_parameter(program, mesh)))
            .is_some(),
            Some(None) => {
                let fault = program
                    .stages
                    .iter()
                    .find_map(|code| use_without_mesh(code, &session.sources));
                session
                    .diagnostics
                    .keep(fault.map_or(Ok(()), Err))
                    .is_some()
            }
            None => false,
        };
        program.params.is_damaged |= !is_sound;
        lowered.params.is_damaged |= !is_sound;
    }
    for mesh in &app.meshes {
        let own = Rc::clone(mesh);
        let supplied = &mut lowered.supplied;
        supplied.contents.insert(
            mesh.table_name(),
            Contents::later(move || materials::table(&own)),
        );
        supplied.textures.extend(materials::textures(mesh));
        supplied.buffers.extend(buffers::of(mesh, app));
    }
    lowered
}

/// A stage without a mesh may see code that uses `<mesh>`, but not run it.
fn use_without_mesh(code: &StageCode, sources: &Sources) -> Option<Diagnostic> {
    let (module, file) = (&code.module, library::module("mesh")?);
    let is_in_it = |span: Span| Arc::ptr_eq(sources.file(span.file), file);
    let uses_it = |target: Target| match target {
        Target::Variable(id) => {
            code.usage.keeps(id) && is_in_it(module[id].name.span) && !module[id].is_local()
        }
        Target::Function(id) => code.usage.reaches(id) && is_in_it(module[id].name.span),
        _ => false,
    };
    let first = module
        .references
        .iter()
        .find(|own| !sources.file(own.span.file).is_library && uses_it(own.target))?;
    let fault = Code::UnknownResource.at(
        first.span,
        "this uses `<mesh>`, but its program has no mesh",
    );
    Some(fault.help("name one with `#pragma PARAM MESH name;`"))
}
