//! A mesh as ordinary buffers, which `MESH` then draws as `VBO`, `EBO` and
//! `DRAW_INDIRECT` would.

use super::{bake, order};
use crate::app::{App, Contents, Program};
use crate::graph::resources::buffers::Buffer;
use crate::meshes::Mesh;
use glslc_assets::scene::Part;
use glslc_plan::{Dimension, IndexType, Member, Scalar, Stage, Step, ValueType};
use glslc_semantics::{Storage, Variable, interface};
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::params::Name;
use glslc_syntax::params::program::Draw;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Spanned;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The vertex inputs that a mesh offers.
const INPUTS: [&str; 5] = ["position", "normal", "uv", "tangent", "color"];

/// How many floats an input takes, if it is one vector of them.
fn width(input: &Variable) -> Option<u8> {
    let ty = input.ty.value()?;
    (ty.scalar == Scalar::Float && ty.columns == 1).then_some(ty.rows)
}

/// Indices count from their part's first vertex. The largest one may restart a primitive.
pub fn index_type(mesh: &Mesh) -> IndexType {
    let is_small = |part: &Part| part.vertices.len() <= u16::MAX.into();
    if mesh.scene.parts.iter().all(is_small) {
        IndexType::U16
    } else {
        IndexType::U32
    }
}

fn buffer_name(mesh: &Name, what: &str) -> Name {
    Spanned {
        value: format!("{} ({what})", mesh.value),
        span: mesh.span,
    }
}

fn vertices_name(mesh: &Name) -> Name {
    buffer_name(mesh, "vertices")
}

fn indices_name(mesh: &Name) -> Name {
    buffer_name(mesh, "indices")
}

fn commands_name(mesh: &Name, instances: u32) -> Name {
    buffer_name(
        mesh,
        &if instances == 1 {
            "draws".into()
        } else {
            format!("draws of {instances}")
        },
    )
}

fn per_vertex_inputs(program: &Program) -> impl Iterator<Item = &Variable> {
    let inputs = (program.stage(Stage::Vertex).into_iter())
        .flat_map(|code| interface::ports(&code.module, Storage::In));
    let is_instanced = |name: &Token| {
        program
            .params
            .instance_vbos
            .iter()
            .flat_map(|stream| &stream.inputs)
            .any(|input| name.is(&input.value))
    };
    inputs
        .map(|(_, input)| input)
        .filter(move |input| !is_instanced(&input.name))
}

/// Spells a graphics program's `MESH` out as the parameters that it stands for.
pub fn expand_parameter(program: &mut Program, loaded: &Mesh) -> Result<()> {
    let Some((mesh, instances)) = program
        .params
        .mesh
        .clone()
        .filter(|_| !program.is_compute())
    else {
        return Ok(());
    };
    let params = &program.params;
    let rivals = [
        params.vbo.as_ref().map(|vbo| vbo.span),
        params.ebo.as_ref().map(|(ebo, _)| ebo.span),
        params.draw.as_ref().map(|draw| draw.span),
    ];
    if let Some(rival) = rivals.into_iter().flatten().next() {
        let fault = Code::ConflictingParameters.at(
            rival,
            "a program with `MESH` takes its vertices, indices and draws from the mesh",
        );
        return Err(fault.related(mesh.span, "its mesh").help(format!(
            "for several instances, write `MESH {} n`",
            mesh.value
        )));
    }
    if program.is_fullscreen() {
        return Err(Code::MissingStage
            .at(mesh.span, "drawing a mesh needs a vertex stage")
            .help("add one that reads `in vec3 position;`"));
    }
    if let Some(input) = per_vertex_inputs(program)
        .map(|input| &input.name)
        .find(|input| !INPUTS.contains(&input.text.as_str()))
    {
        return Err(input
            .fault(
                Code::BadVertexInput,
                format!("a mesh has no vertex input `{}`", input.text),
            )
            .suggest_or_list(&input.text, "inputs of a mesh", &INPUTS));
    }
    if let Some(input) = per_vertex_inputs(program).find(|input| width(input).is_none()) {
        let message = format!("a mesh's `{}` is one vector of floats", input.name.text);
        return Err(input.name.fault(Code::BadVertexInput, message));
    }
    program.params.vbo = Some(vertices_name(&mesh));
    program.params.ebo = Some((indices_name(&mesh), index_type(loaded)));
    program.params.draw = Some(Spanned {
        value: Draw::Indirect {
            commands: commands_name(&mesh, instances),
            count: None,
        },
        span: mesh.span,
    });
    Ok(())
}

/// What the programs draw.
pub fn of(mesh: &Rc<Mesh>, app: &App) -> Vec<Buffer> {
    let (programs, mut buffers) = (&app.programs, Vec::new());
    let instances = |program: &Program| {
        program
            .params
            .mesh
            .as_ref()
            .filter(|(name, _)| name.value == mesh.name.value && !program.is_compute())
            .map(|(_, count)| *count)
    };
    let drawing = || {
        programs
            .iter()
            .filter(|program| instances(program).is_some())
    };
    if drawing().next().is_none() {
        return buffers;
    }
    let mut add = |name, fields: &[(&str, ValueType)], len, contents| {
        buffers.push(array_buffer(name, fields, len, contents))
    };
    // An input is stored as wide as the widest declaration of it, or not at all.
    let widths = INPUTS.map(|name| {
        let declared = drawing()
            .flat_map(per_vertex_inputs)
            .filter(|input| input.name.is(name));
        let least = if name == "position" { 3 } else { 0 };
        declared.filter_map(width).fold(least, u8::max)
    });
    let stored: Vec<_> = (INPUTS.into_iter().zip(widths))
        .filter(|&(_, width)| width > 0)
        .map(|(name, width)| (name, ValueType::vector(Scalar::Float, width)))
        .collect();
    let parts = &mesh.scene.parts;
    let vertices = parts.iter().map(|part| part.vertices.len()).sum();
    let is_order_free = !drawing().any(|program| order::shows(program, &app.params.app));
    let [vertex_bytes, index_bytes] = bake::contents(mesh, widths, is_order_free);
    add(vertices_name(&mesh.name), &stored, vertices, vertex_bytes);
    let uint = ValueType::vector(Scalar::Uint, 1);
    let indices: usize = parts.iter().map(|part| part.indices.len()).sum();
    let words = (indices * index_type(mesh).size() as usize).div_ceil(4);
    add(
        indices_name(&mesh.name),
        &[("word", uint)],
        words,
        index_bytes,
    );
    for instances in BTreeSet::from_iter(programs.iter().filter_map(instances)) {
        let (mut first_index, mut base_vertex, mut bytes) = (0, 0, Vec::new());
        for part in parts {
            bytes.extend(
                [
                    part.indices.len() as u32,
                    instances,
                    first_index,
                    base_vertex,
                    0,
                ]
                .into_iter()
                .flat_map(u32::to_le_bytes),
            );
            first_index += part.indices.len() as u32;
            base_vertex += part.vertices.len() as u32;
        }
        add(
            commands_name(&mesh.name, instances),
            &[
                "count",
                "instanceCount",
                "firstIndex",
                "baseVertex",
                "baseInstance",
            ]
            .map(|name| (name, uint)),
            parts.len(),
            bytes.into(),
        );
    }
    buffers
}

/// One tightly packed array of structs; after an error, of one empty struct.
fn array_buffer(
    name: Name,
    fields: &[(&str, ValueType)],
    len: usize,
    contents: Contents,
) -> Buffer {
    let stride: u64 = fields.iter().map(|(_, ty)| 4 * u64::from(ty.rows)).sum();
    let len = len.max(1) as u64;
    let array = Step {
        name: "elements".into(),
        dimensions: vec![Dimension { len, stride }],
    };
    let members = fields.iter().scan(0, |end, &(field, ty)| {
        let offset = std::mem::replace(end, *end + 4 * u64::from(ty.rows));
        Some(Member {
            path: vec![
                array.clone(),
                Step {
                    name: field.into(),
                    dimensions: Vec::new(),
                },
            ],
            offset,
            ty,
            matrix_stride: 0,
            row_major: false,
        })
    });
    Buffer {
        name: name.value,
        span: name.span,
        size: len * stride,
        members: members.collect(),
        initial: Some(contents),
        open: None,
        role: glslc_plan::BufferRole::Supplied,
        bytes_key: None,
        is_library: true,
    }
}
