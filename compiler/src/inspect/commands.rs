//! One command as a line of text.

use glslc_plan::{
    Assembly, Barriers, BufferId, Command, Part, Plan, Target, TextureId, VertexLayout,
};
use std::fmt::Debug;

/// `DepthTest(Some(LessEqual))` as `depth test less equal`.
pub fn words(value: &impl Debug) -> String {
    let text = format!("{value:?}")
        .replace("Some(", "")
        .replace("None", "off")
        .replace("true", "on")
        .replace("false", "off");
    let spaced: String = text
        .chars()
        .flat_map(|c| {
            [
                c.is_uppercase().then_some(' '),
                Some(if "(){}".contains(c) {
                    ' '
                } else {
                    c.to_ascii_lowercase()
                }),
            ]
        })
        .flatten()
        .collect();
    spaced.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn describe(plan: &Plan, command: &Command) -> String {
    let buffer = |id: BufferId| &plan.buffers[id.index()].name;
    let texture = |id: TextureId| &plan.textures[id.index()].name;
    match *command {
        Command::BeginPass(program) => format!("pass {}", plan.programs[program.index()].name),
        Command::EndPass => "end of pass".into(),
        Command::Upload(id) => {
            let upload = &plan.uploads[id.index()];
            let fields: Vec<_> = upload
                .fields
                .iter()
                .map(|(value, _)| words(value))
                .collect();
            format!("upload to {}: {}", buffer(upload.buffer), fields.join(", "))
        }
        Command::Barrier(Barriers::ALL) => "barrier all".into(),
        Command::Barrier(bits) => Barriers::NAMED
            .iter()
            .filter(|(bit, _)| bits.contains(*bit))
            .fold("barrier".into(), |line, (_, name)| format!("{line} {name}")),
        Command::UseProgram(program) => {
            format!("use program {}", plan.programs[program.index()].name)
        }
        Command::BindBuffer {
            kind,
            slot,
            buffer: id,
            size,
        } => format!(
            "bind {} {slot} = {}, {size} bytes",
            words(&kind),
            buffer(id)
        ),
        Command::BindTexture {
            unit,
            texture: id,
            sampler,
        } => {
            let sampler = sampler.map_or(String::new(), |sampler| {
                format!(", {}", words(&plan.gl.samplers[sampler.index()]))
            });
            format!("bind texture {unit} = {}{sampler}", texture(id))
        }
        Command::BindImage { unit, texture: id } => format!("bind image {unit} = {}", texture(id)),
        Command::BindTarget(Target::Window) => "target the window".into(),
        Command::BindTarget(Target::Framebuffer(id)) => {
            let names: Vec<_> = plan.gl.framebuffers[id.index()]
                .attachments()
                .map(|id| texture(id).as_str())
                .collect();
            format!(
                "target {}{}",
                names.join(", "),
                part_words(plan.gl.framebuffers[id.index()].part)
            )
        }
        Command::BindVertexLayout(id) => vertex_layout(plan, &plan.gl.vertex_layouts[id.index()]),
        Command::BindIndirect(binding, id) => {
            format!("bind indirect {} = {}", words(&binding), buffer(id))
        }
        Command::Set(state) => format!("set {}", words(&state)),
        Command::SetUint { location, value } => format!("set uniform {location} = {value}"),
        Command::SetInt { location, value } => format!("set uniform {location} = {value}"),
        Command::BindImageLevel {
            unit,
            texture: id,
            level,
        } => format!("bind image {unit} = {}, level {level}", texture(id)),
        Command::CopyPart { from, to, part } => format!(
            "copy {} to {}{}",
            texture(from),
            texture(to),
            part_words(part)
        ),
        Command::DispatchOverLevel {
            texture: id,
            level,
            local_size: [x, y, z],
        } => format!(
            "dispatch over level {level} of {} in groups of {x}x{y}x{z}",
            texture(id)
        ),
        Command::DispatchOverArray {
            buffer: id,
            local_size,
        } => format!("dispatch over {} in groups of {local_size}", buffer(id)),
        Command::OnlyWithLevel { texture: id, level } => {
            format!("only if {} has level {level}", texture(id))
        }
        Command::ClearColor { location, color } => format!("clear colour {location} to {color:?}"),
        Command::ClearDepthStencil { depth, stencil } => format!(
            "clear{}{}",
            if depth { " depth" } else { "" },
            if stencil { " stencil" } else { "" }
        ),
        Command::CopyTexture { from, to } => format!("copy {} to {}", texture(from), texture(to)),
        Command::SwapTextures(one, other) => {
            format!("swap {} with {}", texture(one), texture(other))
        }
        Command::Resolve { from, to } => format!("resolve {} to {}", texture(from), texture(to)),
        Command::GenerateMipmaps(id) => format!("make mipmaps of {}", texture(id)),
        Command::Dispatch([x, y, z]) => format!("dispatch {x}x{y}x{z}"),
        Command::DispatchOver {
            texture: id,
            local_size: [x, y, z],
        } => format!("dispatch over {} in groups of {x}x{y}x{z}", texture(id)),
        Command::DispatchIndirect { offset } => format!("dispatch indirect at {offset}"),
        Command::Draw {
            assembly,
            first,
            count,
            instances,
            base_vertex,
            base_instance,
        } => {
            let bases = if (base_vertex, base_instance) == (0, 0) {
                String::new()
            } else {
                format!(", base vertex {base_vertex}, base instance {base_instance}")
            };
            format!(
                "draw {}: {count} from {first}, instances {instances}{bases}",
                primitives(assembly)
            )
        }
        Command::DrawIndirect {
            assembly,
            offset,
            stride,
            count,
            count_offset,
        } => {
            let at_most = if count_offset.is_some() {
                "at most "
            } else {
                ""
            };
            format!(
                "draw indirect {}: {at_most}{count} commands at {offset}, stride {stride}",
                primitives(assembly)
            )
        }
    }
}

fn part_words(Part { level, layer }: Part) -> String {
    let level = (level > 0).then(|| format!(", level {level}"));
    level
        .into_iter()
        .chain(layer.map(|layer| format!(", layer {layer}")))
        .collect()
}

fn primitives(assembly: Assembly) -> String {
    words(&assembly.primitive)
        + &assembly.indices.map_or(String::new(), |kind| {
            format!(" with {} indices", words(&kind))
        })
}

fn vertex_layout(plan: &Plan, layout: &VertexLayout) -> String {
    let streams = layout.streams.iter().map(|stream| {
        let attributes = stream.attributes.iter().map(|attribute| {
            format!(
                ", location {} = {} at {}",
                attribute.location,
                glslc_plan::ValueType::vector(attribute.scalar, attribute.components),
                attribute.offset
            )
        });
        let divisor = if stream.divisor > 0 {
            format!(", divisor {}", stream.divisor)
        } else {
            String::new()
        };
        format!(
            "{}, stride {}{divisor}{}",
            plan.buffers[stream.buffer.index()].name,
            stream.stride,
            attributes.collect::<String>()
        )
    });
    let parts: Vec<_> = streams
        .chain(
            layout
                .indices
                .map(|id| format!("indices {}", plan.buffers[id.index()].name)),
        )
        .collect();
    format!(
        "bind vertices: {}",
        if parts.is_empty() {
            "none".into()
        } else {
            parts.join("; ")
        }
    )
}
