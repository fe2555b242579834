//! Textured triangles over the picture: all that a user interface needs of a back end.
//!
//! Places count from the top left. Colours are sRGB with premultiplied alpha, and are multiplied
//! and blended as they are, without decoding.

use glslc_plan::Filter;

/// One frame of it. Its images last from frame to frame, and through a reload.
pub struct Overlay {
    /// The window's, in pixels.
    pub size: [u32; 2],
    pub pixels_per_point: f32,
    /// Applied in order, before the meshes are drawn.
    pub updates: Vec<ImageUpdate>,
    /// From back to front.
    pub meshes: Vec<Mesh>,
    /// Freed after the meshes are drawn.
    pub freed: Vec<ImageId>,
}

/// Chosen by whoever makes the overlay.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ImageId(pub u64);

pub struct ImageUpdate {
    pub image: ImageId,
    /// Where these texels go in the image. Without it they are the whole of a new one.
    pub corner: Option<[u32; 2]>,
    pub size: [u32; 2],
    /// Top row first.
    pub texels: Vec<[u8; 4]>,
    /// An image has no mipmaps, and is clamped at its edges.
    pub filter: Filter,
}

pub struct Mesh {
    pub image: ImageId,
    /// The top left and the bottom right corner of what it may cover, in pixels within the window.
    pub clip: [[u32; 2]; 2],
    pub vertices: Vec<Vertex>,
    /// Three to a triangle, of either winding.
    pub indices: Vec<u32>,
}

pub struct Vertex {
    /// In points.
    pub position: [f32; 2],
    pub uv: [f32; 2],
    pub color: [u8; 4],
}
