//! Targets that take less of a picture than is drawn into them.

use crate::graph::Graph;
use crate::graph::passes::Pass;
use crate::graph::passes::draw::DrawPass;
use glslc_plan::{Compare, Resource, State, TextureId, TextureKind};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use std::collections::BTreeMap;

/// A depth target starts as zero, and no fragment is nearer than that.
pub fn uncleared_depths(graph: &Graph) -> Vec<Diagnostic> {
    let mut users = BTreeMap::<TextureId, Vec<(usize, &DrawPass)>>::new();
    for (index, pass) in graph.passes.iter().enumerate() {
        let draw = pass
            .draw()
            .filter(|_| pass.program.params.depth_target.is_some());
        if let Some((draw, depth)) =
            draw.and_then(|own| Some((own, own.targets.framebuffer.as_ref()?.depth?)))
        {
            users.entry(depth).or_default().push((index, draw));
        }
    }
    let stays_hidden = |(_, draw): &(usize, &DrawPass)| {
        let wants = |compare| draw.state.contains(&State::DepthTest(Some(compare)));
        !draw.clears_depth && (wants(Compare::Less) || wants(Compare::LessEqual))
    };
    let uncleared = users.values().filter(|all| all.iter().all(stays_hidden));
    uncleared
        .filter_map(|all| uncleared_depth(graph, all[0]))
        .collect()
}

/// About the first pass that draws into it. A later one that cleared would undo that one's work.
fn uncleared_depth(graph: &Graph, (index, draw): (usize, &DrawPass)) -> Option<Diagnostic> {
    let program = &graph.passes[index].program;
    let name = program.params.depth_target.as_ref()?;
    let colors = &draw.targets.framebuffer.as_ref()?.colors;
    let earlier = graph.passes[..index].iter();
    let mut written = earlier.flat_map(|pass| pass.resources(|access| access.writes));
    let has_picture = colors
        .iter()
        .flatten()
        .any(|&id| graph.resources.textures[id].initial.is_some())
        || written.any(|own| matches!(own, Resource::Texture(id) if colors.contains(&Some(id))));
    let message = format!(
        "nothing clears `{}`, so it stays 0 and hides all that program `{}` draws",
        name.value, program.id
    );
    Some(Code::EmptyDraw.at(name.span, message).help(match has_picture {
        true => "add `#pragma PARAM CLEAR_DEPTH;` to this program alone, which keeps the colours that are there",
        false => "add `#pragma PARAM CLEAR;` to this program alone",
    }))
}

/// All layers of a target are attached, and a primitive goes to the first unless it chooses another.
pub fn first_layer_only(pass: &Pass, graph: &Graph) -> Option<Diagnostic> {
    let (program, draw) = (&pass.program, pass.draw()?);
    let id = draw.targets.framebuffer.as_ref()?.attachments().next()?;
    let texture = &graph.resources.textures[id].plan;
    let [_, height, depth] = texture.size.texels([1; 2]);
    let (part, image) = match texture.kind {
        TextureKind::Cube => ("face", "imageCube"),
        TextureKind::CubeArray => ("face", "imageCubeArray"),
        TextureKind::D3 if depth > 1 => ("layer", "image3D"),
        TextureKind::D2Array if depth > 1 => ("layer", "image2DArray"),
        TextureKind::D1Array if height > 1 => ("layer", "image1DArray"),
        _ => return None,
    };
    let last = program.last_vertex_stage().filter(|_| !pass.by_layer)?;
    if last.usage.built_in(&last.module, "gl_Layer").writes || !program.is_understood() {
        return None;
    }
    let params = &program.params;
    let named = params.targets.first().or(params.depth_target.as_ref());
    let message = format!(
        "program `{}` draws into only the first {part} of `{}`",
        program.id, texture.name
    );
    let warning = Code::FirstLayerOnly.at(named.map_or(program.span, |name| name.span), message);
    Some(warning.help(format!(
        "add `#pragma PARAM TARGET_LAYERS;` to run it for each {part}, with `engineLayer`; or choose one with `gl_Layer` in a geometry stage, or fill it as an `{image}` in a compute stage"
    )))
}
