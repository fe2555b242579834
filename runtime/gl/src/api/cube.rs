//! Workaround `cube-maps-without-direct-state`: cube maps go through a binding, a face at a time.
//!
//! AMD's Windows driver refuses `glTextureSubImage3D` and `glGetTextureImage` on a cube map.
//! Intel's also fails to attach one or bind it to a unit by name, and to attach a whole cube map
//! array. Magnum's list of driver workarounds records these. Every driver gets the older forms,
//! so that the path which is tested is the path which runs.

use super::{Gl, TextureShape, format};
use glow::{HasContext, PixelPackData, PixelUnpackData};
use glslc_plan::TextureKind;
use std::cell::Cell;

/// How many zeros `clear` uploads in one call, unless a single row is longer.
const STRIP_BYTES: usize = 1 << 20;

/// The cube map and the cube map array on unit 0, which is always the active one. An edit borrows
/// that unit, and asking the driver what to put back would stall a frame.
#[derive(Default)]
pub(super) struct UnitZero([Cell<Option<glow::Texture>>; 2]);

/// A texture that is a cube map or an array of them.
pub(super) struct Cube<'a> {
    gl: &'a Gl,
    raw: glow::Texture,
    shape: &'a TextureShape,
}

pub(super) fn is_cube(kind: TextureKind) -> bool {
    matches!(kind, TextureKind::Cube | TextureKind::CubeArray)
}

impl<'a> Cube<'a> {
    pub fn of(gl: &'a Gl, raw: glow::Texture, shape: &'a TextureShape) -> Option<Self> {
        is_cube(shape.kind).then_some(Cube { gl, raw, shape })
    }

    pub fn allocate(&self, levels: i32) {
        let [side, _, faces] = self.shape.size.map(|side| side as i32);
        let (target, format) = (self.target(), format::internal(self.shape.format));
        self.while_bound(|gl| unsafe {
            if self.is_array() {
                gl.tex_storage_3d(target, levels, format, side, side, faces);
            } else {
                gl.tex_storage_2d(target, levels, format, side, side);
            }
            // As for any texture, the default filters would leave an integer one incomplete.
            for filter in [glow::TEXTURE_MIN_FILTER, glow::TEXTURE_MAG_FILTER] {
                gl.tex_parameter_i32(target, filter, glow::NEAREST as i32);
            }
        });
    }

    /// `bytes` are all the faces of a level of this size.
    pub fn upload(&self, level: i32, [side, _, faces]: [u32; 3], bytes: &[u8]) {
        self.while_bound(|_| {
            for (face, bytes) in (0..).zip(bytes.chunks(bytes.len() / faces as usize)) {
                self.write_rows(level, face, side, 0, bytes);
            }
        });
    }

    /// Uploads zeros, because `glClearTexImage` too takes the faces as the slices of one image.
    pub fn clear(&self, level: i32, [side, _, faces]: [u32; 3]) {
        let row = self.row_bytes(side);
        let rows = (STRIP_BYTES / row).clamp(1, side as usize);
        let zeros = vec![0; rows * row];
        self.while_bound(|_| {
            for face in 0..faces {
                for first in (0..side).step_by(rows) {
                    let rows = rows.min((side - first) as usize);
                    self.write_rows(level, face, side, first, &zeros[..rows * row]);
                }
            }
        });
    }

    /// `bytes` must have exactly the length of level 0 in this form.
    pub fn read(&self, (channels, ty): (u32, u32), bytes: &mut [u8]) {
        let (first, parts) = match self.is_array() {
            true => (self.target(), 1),
            false => (glow::TEXTURE_CUBE_MAP_POSITIVE_X, 6),
        };
        let part = bytes.len() / parts;
        self.while_bound(|gl| {
            for (target, bytes) in (first..).zip(bytes.chunks_mut(part)) {
                let pixels = PixelPackData::Slice(Some(bytes));
                unsafe { gl.get_tex_image(target, 0, channels, ty, pixels) }
            }
        });
    }

    pub fn generate_mipmaps(&self) {
        self.while_bound(|gl| unsafe { gl.generate_mipmap(self.target()) });
    }

    pub fn bind(&self, unit: u32) {
        unsafe {
            self.gl.active_texture(glow::TEXTURE0 + unit);
            self.gl.bind_texture(self.target(), Some(self.raw));
            self.gl.active_texture(glow::TEXTURE0);
        }
        if unit == 0 {
            self.on_unit_zero().set(Some(self.raw));
        }
    }

    /// One face, or all as layers. Nothing else uses the binding for reading.
    pub fn attach(
        &self,
        framebuffer: glow::Framebuffer,
        point: u32,
        level: i32,
        face: Option<i32>,
    ) {
        const TARGET: u32 = glow::READ_FRAMEBUFFER;
        let (gl, raw) = (self.gl, Some(self.raw));
        unsafe {
            gl.bind_framebuffer(TARGET, Some(framebuffer));
            match face {
                None => gl.framebuffer_texture(TARGET, point, raw, level),
                Some(face) if self.is_array() => {
                    gl.framebuffer_texture_layer(TARGET, point, raw, level, face)
                }
                Some(face) => {
                    let face = glow::TEXTURE_CUBE_MAP_POSITIVE_X + face as u32;
                    gl.framebuffer_texture_2d(TARGET, point, face, raw, level)
                }
            }
            gl.bind_framebuffer(TARGET, None);
        }
    }

    /// Call before deleting the texture: binding a deleted name is an error.
    pub fn forget(&self) {
        if self.on_unit_zero().get() == Some(self.raw) {
            self.on_unit_zero().set(None);
        }
    }

    /// The texture must be bound.
    fn write_rows(&self, level: i32, face: u32, side: u32, first: u32, bytes: &[u8]) {
        let rows = (bytes.len() / self.row_bytes(side)) as i32;
        let (gl, side, first) = (self.gl, side as i32, first as i32);
        let (channels, ty) = format::transfer(self.shape.format);
        let pixels = PixelUnpackData::Slice(Some(bytes));
        unsafe {
            if self.is_array() {
                let (target, face) = (self.target(), face as i32);
                gl.tex_sub_image_3d(
                    target, level, 0, first, face, side, rows, 1, channels, ty, pixels,
                );
            } else {
                let target = glow::TEXTURE_CUBE_MAP_POSITIVE_X + face;
                gl.tex_sub_image_2d(target, level, 0, first, side, rows, channels, ty, pixels);
            }
        }
    }

    fn while_bound(&self, edit: impl FnOnce(&Gl)) {
        let gl = self.gl;
        unsafe { gl.bind_texture(self.target(), Some(self.raw)) };
        edit(gl);
        unsafe { gl.bind_texture(self.target(), self.on_unit_zero().get()) };
    }

    fn on_unit_zero(&self) -> &Cell<Option<glow::Texture>> {
        &self.gl.0.unit_zero.0[usize::from(self.is_array())]
    }

    fn row_bytes(&self, side: u32) -> usize {
        side as usize * usize::from(self.shape.format.info().bytes)
    }

    fn is_array(&self) -> bool {
        self.shape.kind == TextureKind::CubeArray
    }

    fn target(&self) -> u32 {
        format::target(self.shape.kind)
    }
}
