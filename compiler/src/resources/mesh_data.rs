//! A mesh as ordinary buffers and textures, which `MESH` then draws as `VBO`, `EBO` and
//! `DRAW_INDIRECT` would.

use super::buffers::{Buffer, Buffers};
use super::textures::{Texture, Textures};
use crate::app::Program;
use crate::assets::scene::{Map, Part};
use crate::assets::{geometry, texels};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::meshes::Mesh;
use crate::params::Name;
use crate::params::program::Draw;
use crate::preprocess::token::Token;
use crate::source::Spanned;
use crate::stage::item::Storage;
use glslc_plan::{
    Dimension, Filter, Format, IndexType, MAX_RESOURCE_BYTES, Member, Sampler, Scalar, Stage, Step,
    TextureKind, TextureSize, ValueType, Wrap,
};

/// Each vertex input that a mesh offers, with its number of floats.
const ATTRIBUTES: [(&str, u8); 5] = [
    ("position", 3),
    ("normal", 3),
    ("uv", 2),
    ("tangent", 4),
    ("color", 4),
];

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

fn per_vertex_inputs(program: &Program) -> impl Iterator<Item = &Token> {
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
        .map(|input| &input.name)
        .filter(move |name| !is_instanced(name))
}

/// Spells a graphics program's `MESH` out as the parameters that it stands for.
pub fn expand_parameter(program: &mut Program) -> Result<()> {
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
    let names = ATTRIBUTES.map(|(name, _)| name);
    if let Some(input) =
        per_vertex_inputs(program).find(|input| !names.contains(&input.text.as_str()))
    {
        return Err(input
            .fault(
                Code::BadVertexInput,
                format!("a mesh has no vertex input `{}`", input.text),
            )
            .suggest_or_list(&input.text, "inputs of a mesh", &names));
    }
    program.params.vbo = Some(buffer_name(&mesh, "vertices"));
    program.params.ebo = Some((buffer_name(&mesh, "indices"), IndexType::U32));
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
        buffers.list[table.index()].initial = Some(
            mesh.scene
                .parts
                .iter()
                .flat_map(|part| material_words(part, mesh))
                .flat_map(u32::to_le_bytes)
                .collect(),
        );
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
    // Only the inputs that some program declares are stored.
    let is_declared = |name: &str| {
        name == "position"
            || drawing()
                .flat_map(per_vertex_inputs)
                .any(|input| input.is(name))
    };
    let stored: Vec<_> = ATTRIBUTES
        .into_iter()
        .filter(|(name, _)| is_declared(name))
        .map(|(name, floats)| (name, ValueType::vector(Scalar::Float, floats)))
        .collect();
    add(
        buffer_name(&mesh.name, "vertices"),
        &stored,
        vertex_bytes(mesh, ATTRIBUTES.map(|(name, _)| is_declared(name))),
    );
    let uint = ValueType::vector(Scalar::Uint, 1);
    add(
        buffer_name(&mesh.name, "indices"),
        &[("index", uint)],
        mesh.scene
            .parts
            .iter()
            .flat_map(|part| &part.indices)
            .flat_map(|index| index.to_le_bytes())
            .collect(),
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

/// `is_stored` is as `ATTRIBUTES`.
fn vertex_bytes(mesh: &Mesh, is_stored: [bool; 5]) -> Vec<u8> {
    let (center, scale) = mesh.fit;
    let mut bytes = Vec::new();
    for part in &mesh.scene.parts {
        let tangents = if is_stored[3] {
            geometry::tangents(part)
        } else {
            Vec::new()
        };
        for (index, vertex) in part.vertices.iter().enumerate() {
            let (position, tangent) = (
                (vertex.position - center) * scale,
                tangents.get(index).copied().unwrap_or_default(),
            );
            let values: [&[f32]; 5] = [
                position.as_ref(),
                vertex.normal.as_ref(),
                vertex.uv.as_ref(),
                tangent.as_ref(),
                vertex.color.as_ref(),
            ];
            for (floats, _) in values
                .into_iter()
                .zip(is_stored)
                .filter(|(_, is_stored)| *is_stored)
            {
                floats
                    .iter()
                    .for_each(|float| bytes.extend(float.to_le_bytes()));
            }
        }
    }
    bytes
}

/// A `GlslcMeshPart` of `mesh.glsl`.
fn material_words(part: &Part, mesh: &Mesh) -> Vec<u32> {
    let material = &part.material;
    let vectors = [
        material.base_color,
        material.emissive.extend(material.metallic),
        material.specular.extend(material.shininess),
    ];
    let floats = vectors
        .into_iter()
        .flat_map(|vector| vector.to_array())
        .chain([
            material.roughness,
            material.alpha_cutoff,
            material.normal_scale,
        ]);
    let encode = |map: Map| {
        let (page, layer) = (0..).zip(&mesh.pages).find_map(|(number, page)| {
            Some((
                number,
                page.images.iter().position(|&image| image == map.image)? as u32,
            ))
        })?;
        Some(
            layer
                | page << 12
                | (map.wrap[0] as u32) << 24
                | (map.wrap[1] as u32) << 26
                | u32::from(map.is_pixelated) << 28,
        )
    };
    floats
        .map(f32::to_bits)
        .chain([material.is_double_sided.into()])
        .chain(
            material
                .maps
                .map(|map| map.and_then(encode).unwrap_or(u32::MAX)),
        )
        .collect()
}

pub fn add_textures(mesh: &Mesh, textures: &mut Textures) -> Option<Diagnostic> {
    let blank = crate::assets::pages::Page {
        size: [1, 1],
        images: Vec::new(),
    };
    for (index, page) in mesh
        .pages
        .iter()
        .chain(mesh.pages.is_empty().then_some(&blank))
        .enumerate()
    {
        let ([width, height], layers) = (page.size, page.images.len().max(1) as u32);
        let length = 4 * u64::from(width) * u64::from(height) * u64::from(layers);
        if length > MAX_RESOURCE_BYTES {
            return Some(Code::LimitExceeded.at(
                mesh.name.span,
                format!(
                    "its images of {width}x{height} pass the limit of {} GiB a texture",
                    MAX_RESOURCE_BYTES >> 30
                ),
            ));
        }
        let mut bytes = Vec::new();
        page.images.iter().for_each(|&image| {
            texels::append(
                &mesh.scene.images[image],
                page.size,
                Format::Rgba8,
                true,
                &mut bytes,
            )
        });
        bytes.resize(length as usize, 255);
        let (name, size, span) = (
            format!("{}[{index}]", mesh.pages_name()),
            TextureSize::Fixed([width, height, layers]),
            mesh.name.span,
        );
        textures.intern(Texture {
            plan: glslc_plan::Texture {
                name,
                kind: TextureKind::D2Array,
                format: Format::Rgba8,
                size,
                mipmaps: true,
                samples: 1,
                initial: None,
            },
            initial: Some(bytes),
            sampler: Sampler {
                minify: Filter::Mipmap,
                magnify: Filter::Linear,
                wrap: Wrap::Repeat,
                compare: false,
            },
            span,
            size_span: span,
            samples_span: span,
        });
    }
    None
}
