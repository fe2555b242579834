//! Resources that are read, and that nothing writes.

use crate::app::Program;
use crate::graph::Graph;
use crate::graph::passes::Pass;
use crate::graph::passes::effects::Effect;
use crate::graph::resources::buffers::Buffer;
use crate::graph::resources::textures::Textures;
use crate::library::{CAMERA_BUFFER, DRAW_COMMAND_BUFFER};
use crate::options::Load;
use glslc_plan::{Barriers, Resource, TextureId};
use glslc_syntax::diagnostic::{Code, Diagnostic, nearest};
use glslc_syntax::source::Span;
use std::collections::HashSet;

pub fn resources(graph: &Graph, loads: &[Load]) -> Vec<Diagnostic> {
    let (passes, resources, mut diagnostics) = (&graph.passes, &graph.resources, Vec::new());
    let original = |resource| graph.original(resource);
    let effects = || {
        passes.iter().flat_map(move |pass| {
            let effects = pass.effects().into_iter();
            effects.map(move |effect| {
                (
                    &pass.program,
                    pass,
                    Effect {
                        resource: original(effect.resource),
                        ..effect
                    },
                )
            })
        })
    };
    let loaded = loads.iter().filter_map(|load| {
        (resources.buffers.id(&load.name).map(Resource::Buffer))
            .or(resources.textures.id(&load.name).map(Resource::Texture))
    });
    let written: HashSet<_> = effects()
        .filter(|(.., effect)| effect.access.writes)
        .map(|(.., effect)| effect.resource)
        .chain(loaded)
        .collect();
    // An index is often known only at run time, so every element of an array counts as read.
    let array_of = |resource: &Resource| {
        let name = match *resource {
            Resource::Buffer(id) => &resources.buffers[id].name,
            Resource::Texture(id) => &resources.textures[id].plan.name,
            Resource::Window => return None,
        };
        name.split_once('[').map(|(array, _)| array)
    };
    let written_arrays: HashSet<_> = written.iter().filter_map(array_of).collect();
    let is_written = |resource: &Resource| {
        written.contains(resource)
            || array_of(resource).is_some_and(|array| written_arrays.contains(array))
    };
    for (program, pass, effect) in effects().filter(|(.., effect)| !is_written(&effect.resource)) {
        diagnostics.extend(match effect.resource {
            Resource::Buffer(id) => {
                unwritten_buffer(&resources.buffers[id], program, pass, effect.path)
            }
            Resource::Texture(id) => unwritten_texture(id, program, &resources.textures, &written),
            Resource::Window => None,
        });
    }
    diagnostics
}

fn unplaced_camera(program: &Program) -> Diagnostic {
    let message = format!(
        "program `{}` looks through the camera, but nothing places the camera",
        program.id
    );
    Code::NeverWritten.at(program.span, message).help(
        "put `#define GLSLC_CAMERA camera_orbit(vec3(3, 2, 5), vec3(0))` before `#include <camera>`, \
         or make that call in a compute stage",
    )
}

fn never_written(what: &str, name: &str, span: Span, reader: &Program) -> Diagnostic {
    let message = format!("the {what} `{name}` is read, but nothing writes it, so it stays zero");
    Code::NeverWritten
        .at(span, message)
        .related(reader.span, "this program reads it")
}

fn unwritten_buffer(
    buffer: &Buffer,
    reader: &Program,
    pass: &Pass,
    path: Barriers,
) -> Option<Diagnostic> {
    if buffer.initial.is_some() {
        return None;
    }
    if buffer.name == CAMERA_BUFFER {
        return Some(unplaced_camera(reader));
    }
    let (id, name) = (&reader.id, &buffer.name);
    let Some(draw) = pass.draw().filter(|_| path == Barriers::COMMAND) else {
        return (!buffer.is_library).then(|| never_written("buffer", name, buffer.span, reader));
    };
    let message = format!("program `{id}` draws nothing, because nothing writes `{name}`");
    let warning = Code::EmptyDraw.at(draw.span, message);
    let help = "add `#pragma PARAM DRAW count;`, or call `set_drawcommand` in a compute program";
    Some(if name == DRAW_COMMAND_BUFFER {
        warning.help(help)
    } else {
        warning
    })
}

fn unwritten_texture(
    id: TextureId,
    reader: &Program,
    textures: &Textures,
    written: &HashSet<Resource>,
) -> Option<Diagnostic> {
    let texture = Some(&textures[id]).filter(|texture| texture.initial.is_none())?;
    let warning = never_written("texture", &texture.plan.name, texture.span, reader);
    let ids = (0..textures.list.len()).map(TextureId::from);
    let others = ids.filter(|&id| written.contains(&Resource::Texture(id)));
    let meant = nearest(
        &texture.plan.name,
        others.map(|id| textures[id].plan.name.as_str()),
    );
    Some(match meant.and_then(|name| textures.id(name)) {
        Some(other) => warning.related(textures[other].span, "this similar name is written"),
        None => warning,
    })
}
