//! A 3D scene as triangles in scene space, whatever file it came from.

use super::image::{MAX_DECODED_BYTES, weight};
use super::{Fault, Result};
use glam::{DVec3, Vec2, Vec3, Vec4};
use glslc_plan::Wrap;
use image::DynamicImage;
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;

/// With every instance written out.
pub const MAX_VERTICES: usize = 20_000_000;
pub const MAX_INDICES: usize = 120_000_000;
const MAX_PARTS: usize = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub position: Vec3,
    /// Zero where the file has none, until one is generated.
    pub normal: Vec3,
    /// From the picture's bottom left.
    pub uv: Vec2,
    /// Likewise zero. `w` is the sign of the bitangent.
    pub tangent: Vec4,
    pub color: Vec4,
}

impl Vertex {
    pub fn at(position: Vec3) -> Vertex {
        Vertex {
            position,
            normal: Vec3::ZERO,
            uv: Vec2::ZERO,
            tangent: Vec4::ZERO,
            color: Vec4::ONE,
        }
    }
}

/// Counter-clockwise triangles of one material.
#[derive(Clone, Debug, Default)]
pub struct Part {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    pub material: Material,
}

#[derive(Clone, Debug)]
pub struct Material {
    pub base_color: Vec4,
    pub emissive: Vec3,
    pub metallic: f32,
    pub specular: Vec3,
    pub shininess: f32,
    pub roughness: f32,
    pub alpha_cutoff: f32,
    pub normal_scale: f32,
    pub is_double_sided: bool,
    /// Whatever the alpha of its maps says.
    pub is_opaque: bool,
    /// Base colour, normal, metallic-roughness and emissive.
    pub maps: [Option<Map>; 4],
}

impl Default for Material {
    fn default() -> Self {
        Material {
            base_color: Vec4::ONE,
            emissive: Vec3::ZERO,
            metallic: 0.0,
            specular: Vec3::splat(0.04),
            shininess: 32.0,
            roughness: 0.5,
            alpha_cutoff: 0.0,
            normal_scale: 1.0,
            is_double_sided: false,
            is_opaque: false,
            maps: [None; 4],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Map {
    /// Among the scene's images.
    pub image: usize,
    pub wrap: [Wrap; 2],
    pub is_pixelated: bool,
}

#[derive(Debug, Default)]
pub struct Scene {
    pub parts: Vec<Part>,
    /// What the positions count from.
    pub origin: Vec3,
    pub images: Vec<DynamicImage>,
    /// What was passed over.
    pub warnings: Vec<String>,
    vertex_count: usize,
    index_count: usize,
    part_count: usize,
    image_bytes: u64,
    /// By the length and the hash of their files, so that each is stored once.
    known_images: HashMap<(usize, u64), usize>,
}

/// Zero, unless the points lie so far out, as in a survey, that floats would lose their detail.
pub fn origin_near(points: impl Iterator<Item = DVec3>) -> Vec3 {
    const FAR: f64 = 1000.0;
    let (low, high) = points.filter(|point| point.is_finite()).fold(
        (DVec3::INFINITY, DVec3::NEG_INFINITY),
        |(low, high), point| (low.min(point), high.max(point)),
    );
    let least = FAR.max(16.0 * (high - low).max_element());
    let center = low.midpoint(high);
    center
        .map(|axis| if axis.abs() > least { axis } else { 0.0 })
        .as_vec3()
}

impl Scene {
    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) && self.warnings.len() < 100 {
            self.warnings.push(warning);
        }
    }

    /// Call before allocating that much more.
    pub fn reserve(&mut self, vertices: usize, indices: usize) -> Result<()> {
        self.vertex_count = self.vertex_count.saturating_add(vertices);
        self.index_count = self.index_count.saturating_add(indices);
        if self.vertex_count > MAX_VERTICES
            || self.index_count > MAX_INDICES
            || self.part_count > MAX_PARTS
        {
            return Err(Fault::TooLarge(format!(
                "it passes the limit of {MAX_VERTICES} vertices, {} triangles or {MAX_PARTS} parts",
                MAX_INDICES / 3
            )));
        }
        Ok(())
    }

    pub fn reserve_parts(&mut self, parts: usize) -> Result<()> {
        self.part_count = self.part_count.saturating_add(parts);
        self.reserve(0, 0)
    }

    pub fn reserve_texels(&mut self, bytes: u64) -> Result<()> {
        self.image_bytes += bytes;
        if self.image_bytes > 2 * MAX_DECODED_BYTES {
            return Err(Fault::TooLarge(format!(
                "its images pass the limit of {} GiB together",
                MAX_DECODED_BYTES >> 29
            )));
        }
        Ok(())
    }

    /// An image that cannot be had is a warning, and the part goes without it.
    pub fn add_image(&mut self, bytes: Result<Vec<u8>>, name: &Path) -> Result<Option<usize>> {
        let bytes = match bytes {
            Ok(bytes) => bytes,
            Err(fault) => return self.leave_out(fault, name),
        };
        let key = (
            bytes.len(),
            BuildHasherDefault::<DefaultHasher>::new().hash_one(&bytes),
        );
        if let Some(&known) = self.known_images.get(&key) {
            return Ok(Some(known));
        }
        let image = match super::image::decode(&bytes, name) {
            Ok(image) => image,
            Err(fault) => return self.leave_out(fault, name),
        };
        self.reserve_texels(weight(image.width(), image.height(), image.color()))?;
        let index = self.images.len();
        self.images.push(image);
        self.known_images.insert(key, index);
        Ok(Some(index))
    }

    /// Only an image past a limit is an error.
    fn leave_out(&mut self, fault: Fault, name: &Path) -> Result<Option<usize>> {
        let (name, reason) = (name.display(), fault.reason());
        if let Fault::TooLarge(_) = fault {
            return Err(Fault::TooLarge(format!(
                "the texture `{name}` is too large: {reason}"
            )));
        }
        self.warn(format!("the texture `{name}` is left out: {reason}"));
        Ok(None)
    }

    pub(super) fn finish(mut self) -> Result<Scene> {
        self.parts.retain(|part| !part.indices.is_empty());
        if self.parts.is_empty() {
            return Err(match self.warnings.first() {
                Some(warning) => format!("it holds no triangles, and {warning}").into(),
                None => "it holds no triangles".into(),
            });
        }
        if self
            .parts
            .iter()
            .flat_map(|part| &part.vertices)
            .any(|vertex| !(self.origin + vertex.position).is_finite())
        {
            return Err("a position in it is infinite or not a number".into());
        }
        self.drop_unused_images();
        Ok(self)
    }

    fn drop_unused_images(&mut self) {
        let mut all: Vec<_> = self.images.drain(..).map(Some).collect();
        let mut places = vec![0; all.len()];
        let maps = self
            .parts
            .iter_mut()
            .flat_map(|part| &mut part.material.maps);
        for map in maps.flatten() {
            if let Some(image) = all[map.image].take() {
                places[map.image] = self.images.len();
                self.images.push(image);
            }
            map.image = places[map.image];
        }
    }

    /// The lowest and the highest corner of what is drawn, from `origin`.
    pub fn bounds(&self) -> (Vec3, Vec3) {
        let positions = self.parts.iter().flat_map(|part| {
            part.indices
                .iter()
                .map(|&index| part.vertices[index as usize].position)
        });
        positions.fold(
            (Vec3::INFINITY, Vec3::NEG_INFINITY),
            |(low, high), position| (low.min(position), high.max(position)),
        )
    }
}
