//! egui's output as the plain triangles and images that any back end draws.

use egui::epaint::{ImageDelta, Primitive};
use egui::{ClippedPrimitive, ImageData, Rect, TextureFilter, TextureId, TexturesDelta};
use glslc_plan::Filter;
use glslrun_backend::overlay::{ImageId, ImageUpdate, Mesh, Overlay, Vertex};

pub fn overlay(
    size: [u32; 2],
    pixels_per_point: f32,
    shapes: Vec<ClippedPrimitive>,
    mut textures: TexturesDelta,
) -> Overlay {
    let mesh = |shape: ClippedPrimitive| {
        // The other kinds come only from shapes that the panel has no use for.
        let Primitive::Mesh(mesh) = shape.primitive else {
            return None;
        };
        Some(Mesh {
            image: image_id(mesh.texture_id),
            clip: clip(shape.clip_rect * pixels_per_point, size),
            vertices: mesh.vertices.iter().map(vertex).collect(),
            indices: mesh.indices,
        })
    };
    let updates = (textures.set.drain())
        .flat_map(|(id, deltas)| deltas.into_iter().map(move |delta| update(id, &delta)));
    Overlay {
        size,
        pixels_per_point,
        updates: updates.collect(),
        meshes: shapes.into_iter().filter_map(mesh).collect(),
        freed: textures.free.drain().map(image_id).collect(),
    }
}

/// egui counts its own textures and the user's separately.
fn image_id(id: TextureId) -> ImageId {
    ImageId(match id {
        TextureId::Managed(number) => 2 * number,
        TextureId::User(number) => 2 * number + 1,
    })
}

fn update(id: TextureId, delta: &ImageDelta) -> ImageUpdate {
    let ImageData::Color(image) = &delta.image;
    let narrow = |pair: [usize; 2]| pair.map(|texels| texels as u32);
    ImageUpdate {
        image: image_id(id),
        corner: delta.pos.map(narrow),
        size: narrow(image.resolution()),
        texels: image
            .pixels()
            .iter()
            .map(|color| color.to_array())
            .collect(),
        filter: match delta.options.magnification {
            TextureFilter::Nearest => Filter::Nearest,
            TextureFilter::Linear => Filter::Linear,
        },
    }
}

fn vertex(vertex: &egui::epaint::Vertex) -> Vertex {
    Vertex {
        position: vertex.pos.into(),
        uv: vertex.uv.into(),
        color: vertex.color.to_array(),
    }
}

/// Whole pixels within the window. egui's rectangles may be endless, or inside out.
fn clip(pixels: Rect, size: [u32; 2]) -> [[u32; 2]; 2] {
    let start = [0, 1].map(|axis| (pixels.min[axis].round() as u32).min(size[axis]));
    let end = [0, 1].map(|axis| (pixels.max[axis].round() as u32).clamp(start[axis], size[axis]));
    [start, end]
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui::pos2;

    #[test]
    fn a_clip_lies_within_the_window_and_is_never_inside_out() {
        let partly_outside = Rect::from_min_max(pos2(-3.0, 10.6), pos2(20.4, 900.0));
        assert_eq!(clip(partly_outside, [64, 48]), [[0, 11], [20, 48]]);
        assert_eq!(clip(Rect::EVERYTHING, [64, 48]), [[0, 0], [64, 48]]);
        assert_eq!(clip(Rect::NOTHING, [64, 48]), [[64, 48], [64, 48]]);
    }
}
