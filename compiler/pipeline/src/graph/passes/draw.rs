//! A graphics program's draw call and fixed-function state.

use super::target::Targets;
use super::vertex::{self, Stream};
use crate::app::Program;
use crate::graph::needs::Needs;
use crate::graph::resources::buffer_size::advise_count;
use crate::graph::resources::buffers::Buffers;
use crate::graph::resources::interface::Port;
use crate::library::{DRAW_COMMAND_BUFFER, DRAW_COMMAND_COUNT};
use glslc_plan::{
    Assembly, BufferId, Compare, DRAW_COMMAND_BYTES, Face, Limit, Primitive, Scalar, Stage, State,
    Stencil, StencilOp, VertexLayout,
};
use glslc_semantics::Storage;
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::params::Name;
use glslc_syntax::params::app::AppParams;
use glslc_syntax::params::program::{Draw, PRIMITIVES};
use glslc_syntax::source::{Span, Spanned};

#[derive(Clone, Debug)]
pub struct DrawPass {
    pub targets: Targets,
    pub clear_color: Option<[f32; 4]>,
    pub clears_depth: bool,
    pub state: Vec<State>,
    pub layout: VertexLayout,
    pub assembly: Assembly,
    pub calls: Vec<DrawCall>,
    /// The parameter that chose the call, or else the program.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DrawCall {
    Direct {
        first: u32,
        count: u32,
        instances: u32,
        base_vertex: i32,
        base_instance: u32,
    },
    Indirect {
        buffer: BufferId,
        offset: u64,
        stride: u32,
        count: u32,
        counter: Option<(BufferId, u64)>,
    },
}

impl DrawPass {
    pub fn tests_depth(&self) -> bool {
        self.state
            .iter()
            .any(|state| matches!(state, State::DepthTest(Some(_))))
    }

    pub fn tests_stencil(&self) -> bool {
        self.state
            .iter()
            .any(|state| matches!(state, State::Stencil(Some(_))))
    }
}

pub fn resolve(
    program: &Program,
    app: &AppParams,
    inputs: &[Port],
    targets: Targets,
    buffers: &Buffers,
    needs: &mut Needs,
) -> Result<DrawPass> {
    let params = &program.params;
    let streams = vertex::streams(program, inputs, buffers, needs)?;
    let indices = params
        .ebo
        .as_ref()
        .map(|(name, _)| buffers.find(name))
        .transpose()?;
    let assembly = Assembly {
        primitive: primitive(program, needs)?,
        indices: params.ebo.as_ref().map(|(_, kind)| *kind),
    };
    let span = params.draw.as_ref().map_or(program.span, |draw| draw.span);
    let all_commands = Draw::Commands {
        first: 0,
        count: DRAW_COMMAND_COUNT,
    };
    let default = if program.is_fullscreen() {
        &Draw::Fixed {
            count: 3,
            instances: 1,
        }
    } else {
        &all_commands
    };
    let call = match params.draw.as_ref().map_or(default, |draw| &draw.value) {
        &Draw::Fixed { count, instances } => {
            check_bounds(program, count, instances, &streams, buffers, span)?;
            DrawCall::Direct {
                first: 0,
                count,
                instances,
                base_vertex: 0,
                base_instance: 0,
            }
        }
        &Draw::Commands { first, count } => {
            let buffer = buffers.find(&Spanned {
                value: DRAW_COMMAND_BUFFER.into(),
                span,
            })?;
            DrawCall::Indirect {
                buffer,
                offset: u64::from(first) * DRAW_COMMAND_BYTES,
                stride: DRAW_COMMAND_BYTES as u32,
                count,
                counter: None,
            }
        }
        Draw::Indirect { commands, count } => {
            indirect(commands, count.as_ref(), indices.is_some(), buffers, needs)?
        }
    };
    let layout = VertexLayout {
        streams: streams.into_iter().map(|stream| stream.plan).collect(),
        indices,
    };
    Ok(DrawPass {
        state: [
            state(program, app),
            vec![State::ColorWrite(targets.written.contains(&true))],
        ]
        .concat(),
        targets,
        clear_color: params.clear.map(|color| color.0),
        clears_depth: params.clear.is_some() || params.clear_depth,
        layout,
        assembly,
        calls: vec![call],
        span,
    })
}

fn primitive(program: &Program, needs: &mut Needs) -> Result<Primitive> {
    let params = &program.params;
    match (
        program.stage(Stage::TessEvaluation),
        &params.primitive,
        &params.patch_vertices,
    ) {
        (Some(stage), Some(primitive), _) => Err(Code::PrimitiveMismatch
            .at(
                primitive.span,
                "a program with tessellation always draws patches",
            )
            .related(stage.span, "its tessellation stage")
            .help("use `PATCH_VERTICES n` instead")),
        (Some(_), None, vertices) => {
            vertices.iter().for_each(|vertices| {
                needs.limit(Limit::PatchVertices, vertices.value, vertices.span)
            });
            Ok(Primitive::Patches)
        }
        (None, _, Some(vertices)) => Err(Code::PrimitiveMismatch.at(
            vertices.span,
            "`PATCH_VERTICES` needs a tessellation evaluation stage",
        )),
        (None, Some(primitive), None)
            if program.is_fullscreen()
                && !matches!(
                    primitive.value,
                    Primitive::Triangles | Primitive::TriangleStrip | Primitive::TriangleFan
                ) =>
        {
            Err(Code::PrimitiveMismatch
                .at(
                    primitive.span,
                    "a program with only a fragment stage draws one triangle",
                )
                .help("add a vertex stage, or remove this parameter"))
        }
        (None, primitive, None) => Ok(primitive
            .as_ref()
            .map_or(Primitive::Triangles, |primitive| primitive.value)),
    }
}

/// A geometry stage must take what the draw or the tessellator makes.
pub fn check_geometry_input(program: &Program, drawn: Primitive) -> Result<()> {
    use Primitive::*;
    let Some(geometry) = program.stage(Stage::Geometry) else {
        return Ok(());
    };
    let tessellation = program
        .stage(Stage::TessEvaluation)
        .map(|code| code.module.stage_layout(Storage::In));
    let states = |entry: &str| {
        tessellation
            .as_ref()
            .is_some_and(|own| own.entry(entry).is_some())
    };
    let given = match drawn {
        Patches if states("point_mode") => Points,
        Patches if states("isolines") => Lines,
        Patches => Triangles,
        LineStrip | LineLoop => Lines,
        TriangleStrip | TriangleFan => Triangles,
        LineStripAdjacency => LinesAdjacency,
        TriangleStripAdjacency => TrianglesAdjacency,
        other => other,
    };
    let name = |primitive| {
        PRIMITIVES
            .iter()
            .find(|(_, known)| *known == primitive)
            .map_or("patches", |(name, _)| name)
    };
    let layout = geometry.module.stage_layout(Storage::In);
    let names: Vec<_> = PRIMITIVES.iter().map(|(name, _)| *name).collect();
    let Some(taken) = layout.choice(&names).filter(|&taken| taken != name(given)) else {
        return Ok(());
    };
    let declared = layout
        .entry(taken)
        .map_or(geometry.span, |entry| entry.span);
    let message = format!(
        "the geometry stage takes `{taken}`, but is given `{}`",
        name(given)
    );
    Err(match &program.params.primitive {
        Some(primitive) => Code::PrimitiveMismatch
            .at(primitive.span, message)
            .related(declared, "its input"),
        None if drawn == Patches => Code::PrimitiveMismatch.at(declared, message),
        None => Code::PrimitiveMismatch
            .at(declared, message)
            .help(format!("add `#pragma PARAM PRIMITIVE {taken};`")),
    })
}

fn check_bounds(
    program: &Program,
    count: u32,
    instances: u32,
    streams: &[Stream],
    buffers: &Buffers,
    span: Span,
) -> Result<()> {
    let check = |needed: u32, held: u64, what: &str, name: &Name| {
        if u64::from(needed) <= held {
            return Ok(());
        }
        let buffer = &buffers[buffers.find(name)?];
        Err(match buffer.bytes_key.filter(|_| buffer.open.is_some()) {
            Some(key) => {
                let message = format!(
                    "{} bytes give `{}` room for {held} {what}, but a draw reads {needed}",
                    buffer.size, name.value
                );
                advise_count(
                    Code::PastBufferEnd
                        .at(key, message)
                        .related(span, "the draw"),
                    key,
                )
            }
            None => {
                let message = format!(
                    "this draw reads {needed} {what}, but `{}` holds only {held}",
                    name.value
                );
                Code::PastBufferEnd
                    .at(span, message)
                    .related(name.span, "the buffer")
            }
        })
    };
    if let Some((name, kind)) = &program.params.ebo {
        check(
            count,
            buffers[buffers.find(name)?].size / kind.size(),
            "indices",
            name,
        )?;
    }
    streams
        .iter()
        .try_for_each(|stream| match stream.plan.divisor {
            0 if program.params.ebo.is_some() => {
                check(count.min(1), stream.capacity, "vertices", &stream.name)
            }
            0 => check(count, stream.capacity, "vertices", &stream.name),
            divisor => check(
                instances.div_ceil(divisor),
                stream.capacity,
                "instances",
                &stream.name,
            ),
        })
}

fn indirect(
    commands: &Name,
    count: Option<&Name>,
    is_indexed: bool,
    buffers: &Buffers,
    needs: &mut Needs,
) -> Result<DrawCall> {
    let buffer = buffers.find(commands)?;
    // The commands may follow other members, such as their count.
    let first = buffers[buffer].members.windows(2).find(|pair| {
        let is_field = |(member, name): (&glslc_plan::Member, &str)| {
            member.path.len() == 2 && member.path[1].name == name
        };
        pair.iter().zip(["count", "instanceCount"]).all(is_field)
    });
    let (offset, stride, held) =
        match first.map(|pair| (pair[0].offset, &pair[0].path[0].dimensions[..])) {
            Some((offset, [array])) => (offset, array.stride, array.len),
            Some((offset, [])) => (
                offset,
                DRAW_COMMAND_BYTES,
                (buffers[buffer].size - offset) / DRAW_COMMAND_BYTES,
            ),
            _ => (
                0,
                DRAW_COMMAND_BYTES,
                buffers[buffer].size / DRAW_COMMAND_BYTES,
            ),
        };
    // A draw without indices does not read the last word of a command.
    let read = DRAW_COMMAND_BYTES - if is_indexed { 0 } else { 4 };
    if held == 0 || stride < read {
        let message = format!(
            "`{}` has too little room for a `DrawCommand`, which takes {DRAW_COMMAND_BYTES} bytes",
            commands.value
        );
        return Err(Code::PastBufferEnd
            .at(commands.span, message)
            .related(buffers[buffer].span, "declared here"));
    }
    let mut counter = None;
    if let Some(name) = count {
        let id = buffers.find(name)?;
        let first_uint = buffers[id].members.iter().find(|member| {
            matches!(member.ty.scalar, Scalar::Uint | Scalar::Int)
                && member.offset + 4 <= buffers[id].size
        });
        let no_count = || {
            Code::PastBufferEnd.at(
                name.span,
                format!("`{}` has no `uint` to hold the number of draws", name.value),
            )
        };
        counter = Some((id, first_uint.ok_or_else(no_count)?.offset));
        needs.extension("GL_ARB_indirect_parameters", name.span);
    }
    Ok(DrawCall::Indirect {
        buffer,
        offset,
        stride: stride as u32,
        count: held as u32,
        counter,
    })
}

/// All but what depends on its targets.
pub fn state(program: &Program, app: &AppParams) -> Vec<State> {
    let params = &program.params;
    let keep = StencilOp::Keep;
    let default_stencil = Stencil {
        compare: Compare::Always,
        reference: 0,
        fail: keep,
        depth_fail: keep,
        pass: keep,
    };
    // Without the test, OpenGL would store no depth in the target either.
    let default_depth = (app.depth_test || params.depth_target.is_some()).then_some(Compare::Less);
    let last_vertex_stage = program.last_vertex_stage();
    let sets_point_size = last_vertex_stage
        .is_some_and(|code| code.usage.built_in(&code.module, "gl_PointSize").writes);
    vec![
        State::DepthTest(params.depth_test.unwrap_or(default_depth)),
        State::DepthWrite(params.depth_write.unwrap_or(true)),
        State::Stencil(
            params
                .stencil
                .as_ref()
                .map(|stencil| stencil.value)
                .or(app.stencil_test.then_some(default_stencil)),
        ),
        State::Cull(params.cull.unwrap_or(app.cull_face.then_some(Face::Back))),
        State::Blend(params.blend.as_ref().and_then(|blend| blend.value)),
        State::Wireframe(params.wireframe),
        State::AlphaToCoverage(params.alpha_to_coverage),
        State::PrimitiveRestart(params.primitive_restart),
        State::ProgramPointSize(sets_point_size),
        State::ClipDistances(last_vertex_stage.map_or(0, crate::lower::plane_count)),
        State::PatchVertices(
            params
                .patch_vertices
                .as_ref()
                .map_or(3, |vertices| vertices.value),
        ),
    ]
}
