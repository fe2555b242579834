//! Warnings about valid apps that would show a black or empty window.

use super::Graph;
use super::passes::effects::Effect;
use crate::app::Program;
use crate::app::StageCode;
use crate::graph::passes::Pass;
use crate::graph::passes::draw::DrawPass;
use crate::graph::resources::buffers::Buffer;
use crate::graph::resources::interface::Port;
use crate::graph::resources::textures::Textures;
use crate::library::{CAMERA_BUFFER, DRAW_COMMAND_BUFFER};
use glslc_plan::{Barriers, Compare, Member, Resource, Stage, State, TextureId, VertexStream};
use glslc_semantics::{Storage, interface};
use glslc_syntax::diagnostic::{Code, Diagnostic, nearest};
use glslc_syntax::source::Span;
use std::collections::HashSet;

pub fn check(graph: &Graph) -> Vec<Diagnostic> {
    let (passes, resources, mut diagnostics) = (&graph.passes, &graph.resources, Vec::new());
    let original = |resource| match resource {
        Resource::Texture(id) => Resource::Texture(*graph.stand_ins.get(&id).unwrap_or(&id)),
        other => other,
    };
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
    let written: HashSet<_> = effects()
        .filter(|(.., effect)| effect.access.writes)
        .map(|(.., effect)| effect.resource)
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
    for pass in passes {
        let streams = pass
            .draw()
            .into_iter()
            .flat_map(|draw| &draw.layout.streams);
        diagnostics.extend(streams.filter_map(|stream| {
            misnamed_input(
                stream,
                &pass.ports.inputs,
                &resources.buffers[stream.buffer],
            )
        }));
    }
    for pass @ Pass { program, .. } in passes {
        diagnostics.extend(
            program
                .stages
                .windows(2)
                .flat_map(|pair| unassigned_varyings(&pair[0], &pair[1])),
        );
        diagnostics.extend(unassigned_picture(program, pass));
        diagnostics.extend(uncleared_depth(program, pass, passes));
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

/// One input that names no member has the whole stream packed tightly, against the struct's stride.
fn misnamed_input(stream: &VertexStream, inputs: &[Port], buffer: &Buffer) -> Option<Diagnostic> {
    let array = &buffer.members.first()?.path[0];
    let is_in_struct = |member: &Member| member.path.len() == 2 && member.path[0] == *array;
    if array.dimensions.first()?.stride == u64::from(stream.stride)
        || !buffer.members.iter().all(is_in_struct)
    {
        return None;
    }
    let fields: Vec<_> = buffer
        .members
        .iter()
        .map(|member| member.path[1].name.as_str())
        .collect();
    let is_fed = |input: &&Port| {
        stream
            .attributes
            .iter()
            .any(|attribute| attribute.location == input.location)
    };
    let (named, misnamed): (Vec<_>, Vec<_>) = inputs
        .iter()
        .filter(is_fed)
        .map(|input| &input.name)
        .partition(|name| fields.contains(&name.text.as_str()));
    let name = misnamed.first().filter(|_| !named.is_empty())?;
    let message = format!(
        "`{}` names no member of `{}`, so all inputs are read tightly packed",
        name.text, array.name
    );
    let warning = name
        .fault(Code::MisnamedInput, message)
        .related(buffer.span, "the block that feeds it");
    Some(warning.suggest_or_list(&name.text, "members", &fields))
}

fn unassigned_varyings(producer: &StageCode, consumer: &StageCode) -> Vec<Diagnostic> {
    let inputs = interface::ports(&consumer.module, Storage::In);
    let read = inputs.filter(|(id, input)| {
        consumer.usage.access(*id).reads && consumer.module.block_of(input).is_none()
    });
    let unassigned = read.filter_map(|(_, input)| {
        let output = interface::feeding(&producer.module, &consumer.module, input)?;
        let name = Some(&producer.module[output].name)
            .filter(|_| !producer.usage.access(output).writes)?;
        let message = format!(
            "the {} stage never assigns its output `{}`",
            producer.stage.name(),
            name.text
        );
        Some(
            (name.fault(Code::UnassignedOutput, message))
                .related(input.name.site(), "the next stage reads it"),
        )
    });
    unassigned.collect()
}

/// A depth target starts as zero, and no fragment is nearer than that.
fn uncleared_depth(program: &Program, pass: &Pass, passes: &[Pass]) -> Option<Diagnostic> {
    let name = program.params.depth_target.as_ref()?;
    let depth_of = |draw: &DrawPass| draw.targets.framebuffer.as_ref()?.depth;
    let depth = depth_of(pass.draw()?);
    let wants_nearer = |draw: &DrawPass| {
        [Compare::Less, Compare::LessEqual]
            .iter()
            .any(|&compare| draw.state.contains(&State::DepthTest(Some(compare))))
    };
    let mut users = passes
        .iter()
        .filter_map(Pass::draw)
        .filter(|draw| depth_of(draw) == depth);
    users
        .all(|draw| !draw.clears_depth && wants_nearer(draw))
        .then(|| {
            let message = format!(
                "nothing clears `{}`, so it stays 0 and hides all that program `{}` draws",
                name.value, program.id
            );
            Code::EmptyDraw
                .at(name.span, message)
                .help("add `#pragma PARAM CLEAR;`")
        })
}

/// A program that is meant to draw, but sets no position or no colour.
fn unassigned_picture(program: &Program, pass: &Pass) -> Option<Diagnostic> {
    let (fragment, draw) = (program.stage(Stage::Fragment)?, pass.draw()?);
    let (first_id, first) = interface::ports(&fragment.module, Storage::Out).next()?;
    let (first, last) = (&first.name, program.last_vertex_stage()?);
    let has_other_purpose = draw.tests_depth()
        || draw.tests_stencil()
        || pass.effects().iter().any(|effect| effect.is_incoherent());
    if !last.usage.built_in(&last.module, "gl_Position").writes {
        let message = format!(
            "this {} stage never assigns `gl_Position`, so nothing is drawn",
            last.stage.name()
        );
        Some(Code::UnassignedOutput.at(last.span, message))
    } else if draw.targets.written.iter().any(|&written| written)
        || draw.targets.written.is_empty()
        || has_other_purpose
    {
        None
    } else if fragment.usage.access(first_id).writes {
        Some(
            first
                .fault(
                    Code::UnassignedOutput,
                    format!(
                        "the location of `{}` has no target, so nothing is drawn",
                        first.text
                    ),
                )
                .help("the window takes location 0"),
        )
    } else {
        Some(first.fault(
            Code::UnassignedOutput,
            format!(
                "the output `{}` is never assigned, so nothing is drawn",
                first.text
            ),
        ))
    }
}
