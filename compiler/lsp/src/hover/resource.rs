//! A resource's size and layout, and the programs that use it.

use crate::check::Check;
use crate::resources::{Resource, accesses, array_name};
use crate::scope::View;
use glslc_pipeline::app::Program;
use glslc_pipeline::graph::resources::buffers::Buffer;
use glslc_pipeline::library::ENGINE_BUFFER;
use glslc_plan::{Texture, TextureSize};
use glslc_semantics::{Access, Target, Type};

const MAX_LAYOUTS: usize = 6;

pub fn of_target(check: &Check, view: View, target: Target) -> Vec<String> {
    let mut paragraphs = offsets(check, view, target);
    if let Some((_, name)) = view
        .variable(target)
        .and_then(|variable| view.resource(variable))
    {
        paragraphs.extend(named(check, &name.text));
    }
    paragraphs
}

fn buffer<'a>(check: &'a Check, name: &str) -> Option<&'a Buffer> {
    check
        .buffers
        .iter()
        .find(|buffer| array_name(&buffer.name) == name)
}

/// Where a member lies in each buffer that holds it, directly or within structs.
fn offsets(check: &Check, view: View, member: Target) -> Vec<String> {
    let mut lines = Vec::new();
    let declared = view
        .name(member)
        .filter(|_| matches!(member, Target::Field(..)))
        .map(|name| name.span);
    let blocks = check
        .views()
        .flat_map(|view| view.resources(Resource::Buffer).map(move |own| (view, own)));
    let mut seen = std::collections::HashSet::new();
    for (view, (name, block)) in blocks.filter(|_| declared.is_some()) {
        for leaf in buffer(check, &name.text)
            .iter()
            .flat_map(|buffer| &buffer.members)
        {
            let mut ty = view.variable(block).map(|variable| &variable.ty);
            let depth = leaf.path.iter().position(|step| {
                let field = match ty.map(Type::innermost) {
                    Some(&Type::Struct(id)) => view.module[id]
                        .fields
                        .iter()
                        .find(|own| own.name.is(&step.name)),
                    _ => None,
                };
                ty = field.map(|field| &field.ty);
                field.map(|field| field.name.span) == declared
            });
            let path = depth.map_or(&[][..], |depth| &leaf.path[..=depth]);
            let steps = path
                .iter()
                .map(|step| step.name.clone() + &"[0]".repeat(step.dimensions.len()));
            let full_name = format!("{}.{}", name.text, steps.collect::<Vec<_>>().join("."));
            // A struct starts where its first member does.
            if path.is_empty() || lines.len() == MAX_LAYOUTS || !seen.insert(full_name.clone()) {
                continue;
            }
            let mut line = format!("`{full_name}`: offset {}", leaf.offset);
            for array in path.iter().flat_map(|step| &step.dimensions) {
                line += &format!(", {} elements with stride {}", array.len, array.stride);
            }
            lines.push(line);
        }
    }
    lines
}

pub fn named(check: &Check, name: &str) -> Vec<String> {
    let buffer =
        buffer(check, name).map(|buffer| format!("Buffer `{name}`: {} bytes", buffer.size));
    let texture = check
        .textures
        .iter()
        .find(|texture| array_name(&texture.plan.name) == name);
    let mut paragraphs =
        Vec::from_iter(buffer.or(texture.map(|texture| of_texture(&texture.plan))));
    let users = |does: fn(&Access) -> bool| {
        let programs = (check.programs.iter())
            .filter(|program| accesses(check, program).get(name).is_some_and(does));
        list(programs.map(|program| program.id.as_str()), "no program")
    };
    if check.is_lent {
        return paragraphs;
    } else if name == ENGINE_BUFFER {
        paragraphs.push("Filled before each frame".into());
    } else if !paragraphs.is_empty() {
        paragraphs.push(format!("Written by {}", users(|access| access.writes)));
    }
    let meshes = check
        .meshes
        .iter()
        .filter(|mesh| mesh.name.value == name && !mesh.scene.parts.is_empty());
    paragraphs.extend(meshes.map(|mesh| mesh.summary()));
    paragraphs.push(format!("Read by {}", users(|access| access.reads)));
    paragraphs
}

fn of_texture(texture: &Texture) -> String {
    let size = match texture.size {
        TextureSize::Fixed([width, height, 1]) => format!("{width}x{height}"),
        TextureSize::Fixed([width, height, depth]) => format!("{width}x{height}x{depth}"),
        TextureSize::Window { divisor: 1, .. } => "the window's size".into(),
        TextureSize::Window { divisor, .. } => format!("the window's size over {divisor}"),
    };
    format!(
        "Texture `{}`: {}, {size}",
        texture.name,
        texture.format.info().name
    )
}

pub fn of_program(check: &Check, program: &Program) -> Vec<String> {
    let earlier = check
        .programs
        .iter()
        .take_while(|own| own.id != program.id)
        .count();
    let accesses = accesses(check, program);
    let resources = |does: fn(&Access) -> bool| {
        let used = accesses.iter().filter(|(_, access)| does(access));
        list(used.map(|(name, _)| *name), "no resource")
    };
    vec![
        format!(
            "Program {} of {} in a frame",
            earlier + 1,
            check.programs.len()
        ),
        format!("Reads {}", resources(|access| access.reads)),
        format!("Writes {}", resources(|access| access.writes)),
    ]
}

fn list<'a>(names: impl Iterator<Item = &'a str>, none: &str) -> String {
    match &names.collect::<Vec<_>>()[..] {
        [] => none.into(),
        names => glslc_syntax::diagnostic::list(names),
    }
}
