//! A mesh as ordinary buffers, which `MESH` then draws as `VBO`, `EBO` and
//! `DRAW_INDIRECT` would.

use super::buffers::{Buffer, Buffers};
use super::mesh_materials;
use crate::app::Program;
use crate::assets::geometry;
use crate::assets::scene::Part;
use crate::diagnostic::{Code, Result};
use crate::meshes::Mesh;
use crate::params::Name;
use crate::params::program::Draw;
use crate::preprocess::token::Token;
use crate::source::Spanned;
use crate::stage::item::{Storage, Variable};
use glslc_plan::{Dimension, IndexType, Member, Scalar, Stage, Step, ValueType};

/// The vertex inputs that a mesh offers.
const INPUTS: [&str; 5] = ["position", "normal", "uv", "tangent", "color"];

/// How many floats an input takes, if it is one vector of them.
fn width(input: &Variable) -> Option<u8> {
    let mut types = (1..).zip(["float", "vec2", "vec3", "vec4"]);
    let (width, _) = types.find(|(_, ty)| input.ty.is(ty))?;
    input.dimensions.is_empty().then_some(width)
}

/// Indices count from their part's first vertex. The largest one may restart a primitive.
fn index_type(mesh: &Mesh) -> IndexType {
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
    let items = program
        .stage(Stage::Vertex)
        .into_iter()
        .flat_map(|code| &code.items);
    let is_instanced = |name: &Token| {
        program
            .params
            .instance_vbos
            .iter()
            .flat_map(|stream| &stream.inputs)
            .any(|input| name.is(&input.value))
    };
    items
        .filter_map(|item| item.interface(Storage::In))
        .filter(move |input| !is_instanced(&input.name))
}

/// Spells a graphics program's `MESH` out as the parameters that it stands for.
pub fn expand_parameter(program: &mut Program, loaded: Option<&Mesh>) -> Result<()> {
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
    program.params.vbo = Some(buffer_name(&mesh, "vertices"));
    program.params.ebo = Some((
        buffer_name(&mesh, "indices"),
        loaded.map_or(IndexType::U32, index_type),
    ));
    program.params.draw = Some(Spanned {
        value: Draw::Indirect {
            commands: commands_name(&mesh, instances),
            count: None,
        },
        span: mesh.span,
    });
    Ok(())
}

/// Adds what the programs draw, and fills the table of materials if one of them reads it.
pub fn add_buffers(mesh: &Mesh, programs: &[Program], buffers: &mut Buffers) {
    if let Some(table) = buffers.id(&mesh.table_name()) {
        buffers.list[table.index()].initial = Some(mesh_materials::table(mesh));
    }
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
        return;
    }
    let mut add = |name: Name, fields: &[(&str, ValueType)], bytes: Vec<u8>| {
        if buffers.id(&name.value).is_none() {
            buffers.add(array_buffer(name, fields, bytes));
        }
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
    add(
        buffer_name(&mesh.name, "vertices"),
        &stored,
        vertex_bytes(mesh, widths),
    );
    let uint = ValueType::vector(Scalar::Uint, 1);
    add(
        buffer_name(&mesh.name, "indices"),
        &[("word", uint)],
        index_bytes(mesh),
    );
    for instances in programs.iter().filter_map(instances) {
        let (mut first_index, mut base_vertex, mut bytes) = (0, 0, Vec::new());
        for part in &mesh.scene.parts {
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
            bytes,
        );
    }
}

/// One tightly packed array of structs; after an error, of one empty struct.
fn array_buffer(name: Name, fields: &[(&str, ValueType)], bytes: Vec<u8>) -> Buffer {
    let stride: u64 = fields.iter().map(|(_, ty)| 4 * u64::from(ty.rows)).sum();
    let size = stride.max(bytes.len() as u64);
    let array = Step {
        name: "elements".into(),
        dimensions: vec![Dimension {
            len: size / stride,
            stride,
        }],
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
        size,
        members: members.collect(),
        initial: Some(bytes),
        is_open_ended: false,
        uniform_size: None,
        is_library: true,
    }
}

/// In whole words.
fn index_bytes(mesh: &Mesh) -> Vec<u8> {
    let indices = mesh.scene.parts.iter().flat_map(|part| &part.indices);
    let mut bytes: Vec<_> = match index_type(mesh) {
        IndexType::U16 => indices
            .flat_map(|&index| (index as u16).to_le_bytes())
            .collect(),
        IndexType::U32 => indices.flat_map(|index| index.to_le_bytes()).collect(),
    };
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes
}

/// `widths` is as `INPUTS`.
fn vertex_bytes(mesh: &Mesh, widths: [u8; 5]) -> Vec<u8> {
    let (center, scale) = mesh.fit;
    let mut bytes = Vec::new();
    for part in &mesh.scene.parts {
        let tangents = if widths[3] > 0 {
            geometry::tangents(part)
        } else {
            Vec::new()
        };
        for (index, vertex) in part.vertices.iter().enumerate() {
            let values = [
                ((vertex.position - center) * scale).extend(1.0),
                vertex.normal.extend(0.0),
                vertex.uv.extend(0.0).extend(1.0),
                tangents.get(index).copied().unwrap_or_default(),
                vertex.color,
            ];
            for (value, width) in values.iter().zip(widths) {
                let floats = value.to_array().map(f32::to_le_bytes);
                bytes.extend_from_slice(floats[..width.into()].as_flattened());
            }
        }
    }
    bytes
}
