//! The full-screen draws that stand for a gated pass's clear and copies.

use super::{CLEAR_COMMAND, COPY_COMMAND};
use crate::app::Program;
use crate::graph::Graph;
use crate::graph::passes::draw::{DrawCall, DrawPass};
use crate::graph::passes::uses::Uses;
use crate::graph::passes::{Pass, Targets, Work};
use crate::graph::resources::shape::scalar_of;
use crate::graph::resources::textures::Texture;
use crate::graph::resources::{Ports, interface};
use crate::library::FULLSCREEN_MAIN;
use glslc_plan::{
    Assembly, BufferId, Compare, DRAW_COMMAND_BYTES, Format, Framebuffer, Levels, Primitive,
    Scalar, Stage, State, Stencil, StencilOp, TextureId, TextureKind,
};
use glslc_semantics::{Dialect, Module, Storage, Surroundings};
use glslc_syntax::preprocess::token::Token;
use smol_str::format_smolstr;

struct Cover {
    purpose: String,
    fragment: String,
    framebuffer: Option<Framebuffer>,
    state: Vec<State>,
    /// In words.
    command: u64,
}

/// For each plain 2D target that it samples. Any other is copied whether the pass runs or not.
pub fn copies(
    pass: &mut Pass,
    gate: BufferId,
    written: &Graph,
    graph: &mut Graph,
    around: Surroundings,
) -> Option<Vec<Pass>> {
    let mut sampled: Vec<_> = pass.uses.samplers().collect();
    sampled.sort();
    sampled.dedup();
    let mut copies = Vec::new();
    for shared in sampled {
        let textures = &mut graph.resources.textures;
        let is_plain = |id: TextureId| {
            let plan = &textures[id].plan;
            (plan.kind, plan.levels) == (TextureKind::D2, Levels::One)
                && !plan.format.is_depth()
                && plan.format != Format::Srgb8Alpha8
        };
        let Some(&source) = written
            .stand_ins
            .get(&shared)
            .filter(|&&source| is_plain(source) && is_plain(shared))
        else {
            continue;
        };
        let (name, like) = (textures[source].plan.name.clone(), textures[shared].clone());
        let prefix = scalar_of(like.plan.format).spelling().1;
        // A pass without a condition counts on the shared copy being as the schedule left it.
        let mut ungated = (written.passes.iter()).filter(|own| own.program.params.when.is_none());
        let copy = if ungated.any(|own| own.uses.samplers().any(|id| id == shared)) {
            let plan = glslc_plan::Texture {
                name: format!("{name} (gated copy)"),
                ..like.plan.clone()
            };
            textures.intern(Texture { plan, ..like })
        } else {
            graph.stand_ins.remove(&shared);
            shared
        };
        for (texture, _) in pass
            .uses
            .textures
            .iter_mut()
            .flat_map(|own| &mut own.elements)
        {
            *texture = if *texture == shared { copy } else { *texture };
        }
        textures.alias(format!("glslc_copied{}", source.0), source);
        let cover = Cover {
            purpose: format!("copy of {name}"),
            fragment: format!(
                "uniform {prefix}sampler2D glslc_copied{0}; out {prefix}vec4 color;
                void main() {{ color = texelFetch(glslc_copied{0}, ivec2(gl_FragCoord.xy), 0); }}",
                source.0
            ),
            framebuffer: Some(Framebuffer {
                colors: vec![Some(copy)],
                depth: None,
                part: Default::default(),
            }),
            state: Vec::new(),
            command: COPY_COMMAND,
        };
        copies.push(cover.pass(pass, gate, graph, around)?);
    }
    Some(copies)
}

/// Takes the clear from the pass, if it has one.
pub fn clear(
    pass: &mut Pass,
    gate: BufferId,
    written: &Graph,
    graph: &Graph,
    around: Surroundings,
) -> Option<Option<Pass>> {
    let Work::Draw(draw) = &mut pass.work else {
        return Some(None);
    };
    let (color, framebuffer) = (draw.clear_color.take(), draw.targets.framebuffer.clone());
    if !std::mem::take(&mut draw.clears_depth) {
        return Some(None);
    }
    let textures = &graph.resources.textures;
    let to_window = || {
        written
            .passes
            .iter()
            .filter_map(Pass::draw)
            .filter(|own| own.targets.framebuffer.is_none())
    };
    let (scalars, depth, stencil) = match &framebuffer {
        Some(Framebuffer { colors, depth, .. }) => (
            colors
                .iter()
                .map(|id| id.map(|id| scalar_of(textures[id].plan.format)))
                .collect(),
            depth.is_some(),
            depth.is_some_and(|id| textures[id].plan.format == Format::Depth24Stencil8),
        ),
        None => (
            vec![Some(Scalar::Float)],
            to_window().any(DrawPass::tests_depth),
            to_window().any(DrawPass::tests_stencil),
        ),
    };
    let (mut outputs, mut stores) = (String::new(), String::new());
    for (location, scalar) in scalars.into_iter().enumerate() {
        let Some((color, scalar)) = color.zip(scalar) else {
            continue;
        };
        let channels = color.map(|value| match scalar {
            Scalar::Float => format!("uintBitsToFloat({}u)", value.to_bits()),
            Scalar::Int => format!("int({}u)", value as i32 as u32),
            _ => format!("{}u", value as u32),
        });
        let ty = format!("{}vec4", scalar.spelling().1);
        outputs += &format!("layout(location = {location}) out {ty} color{location};");
        stores += &format!("color{location} = {ty}({});", channels.join(", "));
    }
    let zero = StencilOp::Zero;
    let cover = Cover {
        purpose: "clear".into(),
        fragment: format!("{outputs} void main() {{ {stores} gl_FragDepth = 1.0; }}"),
        state: vec![
            State::ColorWrite(!stores.is_empty()),
            State::DepthTest(depth.then_some(Compare::Always)),
            State::Stencil(stencil.then_some(Stencil {
                compare: Compare::Always,
                reference: 0,
                fail: zero,
                depth_fail: zero,
                pass: zero,
            })),
        ],
        framebuffer,
        command: CLEAR_COMMAND,
    };
    cover.pass(pass, gate, graph, around).map(Some)
}

impl Cover {
    fn pass(
        self,
        served: &Pass,
        gate: BufferId,
        graph: &Graph,
        around: Surroundings,
    ) -> Option<Pass> {
        let like = served.program.stages.last()?;
        let origin = Token {
            is_library: true,
            ..like.module[like.module.main()?].name.clone()
        };
        let stage = |stage, code: &str| {
            like.with(Module::read(
                stage,
                Dialect::default(),
                &origin.with_code(code),
                around,
            ))
        };
        let program = Program {
            id: format_smolstr!("{} ({})", served.program.id, self.purpose),
            span: served.program.span,
            params: Default::default(),
            stages: vec![
                stage(Stage::Vertex, FULLSCREEN_MAIN),
                stage(Stage::Fragment, &self.fragment),
            ],
        };
        let outputs = interface::ports(&program.stages[1].module, Storage::Out).ok()?;
        let mut state = State::INITIAL.to_vec();
        for own in self.state {
            state.retain(|other| std::mem::discriminant(other) != std::mem::discriminant(&own));
            state.push(own);
        }
        let first = self
            .framebuffer
            .iter()
            .flat_map(Framebuffer::attachments)
            .next();
        let draw = DrawPass {
            targets: Targets {
                written: vec![
                    !outputs.is_empty();
                    self.framebuffer.as_ref().map_or(1, |own| own.colors.len())
                ],
                framebuffer: self.framebuffer,
            },
            clear_color: None,
            clears_depth: false,
            state,
            layout: Default::default(),
            assembly: Assembly {
                primitive: Primitive::Triangles,
                indices: None,
            },
            calls: vec![DrawCall::Indirect {
                buffer: gate,
                offset: 4 * self.command,
                stride: DRAW_COMMAND_BYTES as u32,
                count: 1,
                counter: None,
            }],
            span: served.program.span,
        };
        let uses = Uses::of(&program, &graph.resources)?;
        Some(Pass {
            ports: Ports {
                inputs: Vec::new(),
                outputs,
            },
            // A triangle reaches one layer, and a clear all.
            by_layer: first.is_some_and(|id| graph.resources.textures[id].plan.kind.has_layers()),
            ..Pass::new(program, uses, Work::Draw(draw))
        })
    }
}
