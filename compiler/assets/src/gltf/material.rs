//! glTF materials and their textures.

use super::data::{Data, fetch};
use crate::scene::{Map, Material, Scene};
use crate::{Files, Result};
use glam::{Affine2, Vec2, Vec3, Vec4};
use glslc_plan::Wrap;
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, MagFilter, WrappingMode};
use gltf::json::validation::Checked;
use gltf::json::{self, Index};
use std::collections::HashMap;
use std::path::Path;

/// A material with the coordinates that its base colour uses, which all its maps then share.
#[derive(Clone, Default)]
pub struct Surface {
    pub material: Material,
    pub uv_set: u32,
    pub uv_transform: Affine2,
}

pub struct Surfaces<'a> {
    pub data: &'a Data<'a>,
    pub model: &'a Path,
    pub files: &'a mut Files,
    /// The file's images that have been tried, each with its place among the scene's.
    pub images: HashMap<usize, Option<usize>>,
}

impl Surfaces<'_> {
    pub fn get(
        &mut self,
        index: Option<Index<json::Material>>,
        scene: &mut Scene,
    ) -> Result<Surface> {
        let Some(index) = index else {
            return Ok(Surface::default());
        };
        let source = self.data.get(index)?;
        let (pbr, extensions) = (&source.pbr_metallic_roughness, source.extensions.as_ref());
        let strength = extensions
            .and_then(|all| all.emissive_strength.as_ref())
            .map_or(1.0, |emissive| emissive.emissive_strength.0);
        let (base_color, base_map, metallic, roughness) =
            match extensions.and_then(|all| all.pbr_specular_glossiness.as_ref()) {
                Some(glossy) if pbr.base_color_texture.is_none() => (
                    glossy.diffuse_factor.0,
                    &glossy.diffuse_texture,
                    0.0,
                    1.0 - glossy.glossiness_factor.0,
                ),
                _ => (
                    pbr.base_color_factor.0,
                    &pbr.base_color_texture,
                    pbr.metallic_factor.0,
                    pbr.roughness_factor.0,
                ),
            };
        let texture = |info: &Option<Info>| info.as_ref().map(|info| info.index);
        let textures = [
            texture(base_map),
            source.normal_texture.as_ref().map(|normal| normal.index),
            texture(&pbr.metallic_roughness_texture),
            texture(&source.emissive_texture),
        ];
        let mut maps = [None; 4];
        for (map, texture) in maps.iter_mut().zip(textures) {
            *map = texture
                .map(|texture| self.map(texture, scene))
                .transpose()?
                .flatten();
        }
        let is_opaque = source.alpha_mode == Checked::Valid(AlphaMode::Opaque);
        let base_color = Vec4::from(base_color).with_w(if is_opaque { 1.0 } else { base_color[3] });
        let material = Material {
            base_color,
            // Without the texture that says where, all of it would glow.
            emissive: match (&source.emissive_texture, maps[3]) {
                (Some(_), None) => Vec3::ZERO,
                _ => Vec3::from(source.emissive_factor.0) * strength,
            },
            metallic,
            specular: Vec3::splat(0.04).lerp(base_color.truncate(), metallic),
            shininess: (2.0 / roughness.max(0.15).powi(4) - 2.0).max(1.0),
            roughness,
            alpha_cutoff: if source.alpha_mode == Checked::Valid(AlphaMode::Mask) {
                source.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0)
            } else {
                0.0
            },
            normal_scale: source
                .normal_texture
                .as_ref()
                .map_or(1.0, |normal| normal.scale),
            is_double_sided: source.double_sided,
            is_opaque,
            maps,
        };
        let leading = [
            base_map,
            &source.emissive_texture,
            &pbr.metallic_roughness_texture,
        ]
        .into_iter()
        .flatten()
        .next();
        let transform =
            leading.and_then(|info| info.extensions.as_ref()?.texture_transform.as_ref());
        Ok(Surface {
            material,
            uv_set: transform
                .and_then(|transform| transform.tex_coord)
                .or(leading.map(|info| info.tex_coord))
                .or(source
                    .normal_texture
                    .as_ref()
                    .map(|normal| normal.tex_coord))
                .unwrap_or(0),
            uv_transform: transform.map_or(Affine2::IDENTITY, |transform| {
                Affine2::from_scale_angle_translation(
                    Vec2::from(transform.scale.0),
                    -transform.rotation.0,
                    Vec2::from(transform.offset.0),
                )
            }),
        })
    }

    fn map(&mut self, index: Index<json::Texture>, scene: &mut Scene) -> Result<Option<Map>> {
        let texture = self.data.get(index)?;
        let sampler = texture
            .sampler
            .map(|sampler| self.data.get(sampler))
            .transpose()?
            .cloned()
            .unwrap_or_default();
        let wrap = [sampler.wrap_s, sampler.wrap_t].map(|mode| match mode {
            Checked::Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
            Checked::Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        let webp = texture
            .extensions
            .as_ref()
            .and_then(|all| all.others.get("EXT_texture_webp")?["source"].as_u64());
        let image = self.image(
            webp.map_or(texture.source.value(), |source| source as usize),
            scene,
        )?;
        Ok(image.map(|image| Map {
            image,
            wrap,
            is_pixelated: sampler.mag_filter == Some(Checked::Valid(MagFilter::Nearest)),
        }))
    }

    fn image(&mut self, index: usize, scene: &mut Scene) -> Result<Option<usize>> {
        if let Some(&known) = self.images.get(&index) {
            return Ok(known);
        }
        let numbered = || format!("image {index}").into();
        let (bytes, name) = match self
            .data
            .root
            .images
            .get(index)
            .map(|image| (&image.uri, image.buffer_view))
        {
            Some((_, Some(view))) => (self.data.view(view).map(<[u8]>::to_vec), numbered()),
            Some((Some(uri), _)) => fetch(uri, self.model, self.files),
            _ => (
                Err("it has no data in a format that we read".into()),
                numbered(),
            ),
        };
        let added = scene.add_image(bytes, &name)?;
        self.images.insert(index, added);
        Ok(added)
    }
}
