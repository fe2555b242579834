//! The types that a stage's inputs and outputs may have.

use super::about;
use crate::check::is_per_vertex_member;
use crate::{Flags, Module, Op, Role, Storage, Struct, Type, Usage, Variable, interface};
use glslc_plan::{Scalar, Stage};
use glslc_syntax::diagnostic::{Code, Diagnostic};

const VERTICES: [(&str, u32); 5] = [
    ("points", 1),
    ("lines", 2),
    ("triangles", 3),
    ("lines_adjacency", 4),
    ("triangles_adjacency", 6),
];

/// An array over a primitive's vertices takes its length from the stage's layout.
pub(crate) fn implied_length(module: &Module, variable: &Variable) -> Option<u32> {
    let is_it = variable.ty.is_array()
        && !variable.is_local()
        && interface::is_per_vertex(module, variable);
    let layout = is_it.then(|| module.stage_layout(variable.storage()))?;
    match module.stage {
        Stage::Geometry => {
            let primitive = layout.choice(&VERTICES.map(|(name, _)| name))?;
            VERTICES
                .iter()
                .find(|(name, _)| *name == primitive)
                .map(|(_, count)| *count)
        }
        _ => layout
            .number("vertices")
            .filter(|_| variable.storage() == Storage::Out),
    }
}

pub(super) fn fault(module: &Module, port: &Variable) -> Option<Diagnostic> {
    let (stage, name, block) = (module.stage, &port.name, module.block_of(port));
    let direction = match port.storage() {
        Storage::In => "input",
        Storage::Out => "output",
        _ => return None,
    };
    let fault = |what: &str| {
        Some(about(
            name,
            format!("is an {direction} of a {} stage, {what}", stage.name()),
        ))
    };
    let is_edge = matches!(
        (stage, port.storage()),
        (Stage::Vertex, Storage::In) | (Stage::Fragment, Storage::Out)
    );
    let is_bool = |part: &Type| part.value().is_some_and(|own| own.scalar == Scalar::Bool);
    let implied = implied_length(module, port);
    match port.ty.length() {
        _ if port.role == Role::BuiltIn && block.is_none() => None,
        _ if stage == Stage::Compute => fault("which has none"),
        _ if is_edge && matches!(port.ty.innermost(), Type::Struct(_)) => {
            fault("so it cannot be a struct or a block")
        }
        _ if !is_edge && module.holds(&port.ty, &is_bool) => fault("so it cannot hold a `bool`"),
        _ if interface::is_per_vertex(module, port)
            && !port.ty.is_array()
            && !has_patch_members(block) =>
        {
            fault("so it must be an array, with an element for each vertex")
                .map(|fault| fault.help("write `[]` after its name"))
        }
        Some(length) if let Some(vertices) = implied.filter(|&vertices| vertices != length) => {
            fault(&format!(
                "so its length must be {vertices}, the number of vertices"
            ))
        }
        _ => per_vertex_block(module, port, block.filter(|block| block.is_built_in)?),
    }
}

fn has_patch_members(block: Option<&Struct>) -> bool {
    block.is_some_and(|block| {
        block
            .fields
            .iter()
            .any(|field| field.qualifiers.flags.contains(Flags::PATCH))
    })
}

fn per_vertex_block(module: &Module, port: &Variable, block: &Struct) -> Option<Diagnostic> {
    let instance = match (interface::is_per_vertex(module, port), port.storage()) {
        (true, Storage::In) => "gl_in[]",
        (true, _) => "gl_out[]",
        (false, Storage::In) => return Some(about(&block.name, "is no input of this stage")),
        (false, _) => "",
    };
    let written = match port.role {
        Role::NamelessBlock => String::new(),
        _ => port.name.text.to_string() + &"[]".repeat(port.ty.lengths().len()),
    };
    if written != instance {
        return Some(about(
            &block.name,
            format!("must end in `}} {instance};` here"),
        ));
    }
    let is_extended = !module.dialect.extensions.is_empty() && module.stage != Stage::Geometry;
    let is_member = |name: &str| {
        is_per_vertex_member(name) || is_extended && matches!(name, "gl_Layer" | "gl_ViewportIndex")
    };
    let stranger = block
        .fields
        .iter()
        .find(|field| !is_member(&field.name.text))?;
    Some(about(&stranger.name, "is no member of `gl_PerVertex`"))
}

pub(super) fn index_past_vertices(module: &Module, usage: &Usage) -> Option<Diagnostic> {
    if !matches!(module.stage, Stage::Geometry | Stage::TessControl) {
        return None;
    }
    let mut fault = None;
    for statement in usage
        .functions()
        .iter()
        .flat_map(|&id| module[id].statements())
    {
        statement.walk_expressions(&mut |expr| {
            if let (Op::Index, [array, index]) = (&expr.op, &expr.operands[..])
                && let (Op::Variable(id), None) = (&array.op, array.ty.length())
                && let Some((number, vertices)) = module
                    .integer(index)
                    .zip(implied_length(module, &module[*id]))
                && number >= vertices.into()
            {
                let message =
                    format!("the index {number} is outside the {vertices} vertices of this stage");
                fault.get_or_insert(Code::RejectedByDriver.at(index.span, message));
            }
        });
    }
    fault
}
