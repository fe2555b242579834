//! The table of materials and the array textures that `<mesh>` reads.

use crate::app::Contents;
use crate::graph::resources::textures::Texture;
use crate::meshes::Mesh;
use glslc_assets::scene::{Map, Part};
use glslc_plan::{Filter, Format, Sampler, TextureKind, TextureSize, Wrap};
use std::rc::Rc;

pub fn table(mesh: &Mesh) -> Vec<u8> {
    let parts = mesh.scene.parts.iter();
    let words = parts.flat_map(|part| material_words(part, mesh));
    words.flat_map(u32::to_le_bytes).collect()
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
                | u32::from(map.is_pixelated) << 28
                | u32::from(material.is_opaque) << 29,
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

pub fn textures(mesh: &Rc<Mesh>) -> impl Iterator<Item = Texture> {
    mesh.pages.iter().enumerate().map(|(index, page)| {
        let (own, span) = (Rc::clone(mesh), mesh.name.span);
        Texture {
            plan: glslc_plan::Texture {
                name: mesh.page_name(index),
                kind: TextureKind::D2Array,
                format: Format::Rgba8,
                size: TextureSize::Fixed(page.texels()),
                levels: glslc_plan::Levels::Mipmaps,
                loading: Default::default(),
                samples: 1,
                initial: None,
            },
            initial: Some(Contents::later(move || own.pages[index].levels(&own.scene))),
            sampler: Sampler {
                minify: Filter::Mipmap,
                magnify: Filter::Linear,
                wrap: Wrap::Repeat,
                compare: false,
            },
            span,
            size_span: span,
            samples_span: span,
            is_added: true,
        }
    })
}
