//! Textures of every kind, with immutable storage.

use super::cube::{self, is_cube};
use super::{Buffer, Framebuffer, Gl, buffer::zeroed, format};
use glow::{HasContext, PixelUnpackData};
use glslc_plan::{Format, Part, TextureKind};
use glslrun_backend::Error;
use std::ptr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextureShape {
    pub kind: TextureKind,
    pub format: Format,
    /// As `TextureSize::Fixed` counts.
    pub size: [u32; 3],
    pub mipmaps: bool,
    pub samples: u32,
}

impl TextureShape {
    pub fn flat(format: Format, [width, height]: [u32; 2], samples: u32) -> Self {
        let kind = if samples > 1 {
            TextureKind::D2Multisample
        } else {
            TextureKind::D2
        };
        TextureShape {
            kind,
            format,
            size: [width, height, 1],
            mipmaps: false,
            samples,
        }
    }

    fn texels(&self) -> usize {
        self.size.iter().map(|&side| side as usize).product()
    }

    /// Of level 0, with one sample.
    fn bytes(&self) -> usize {
        self.texels() * usize::from(self.format.info().bytes)
    }

    /// `None` if it has no such level.
    pub fn level_size(&self, level: u32) -> Option<[u32; 3]> {
        self.levels().nth(level as usize).map(|level| level.size)
    }

    /// That level or else the last, with its size.
    pub(super) fn nearest_level(&self, level: u32) -> (i32, [u32; 3]) {
        let levels = (0..).zip(self.levels()).take(level as usize + 1);
        levels
            .last()
            .map_or((0, self.size), |(number, level)| (number, level.size))
    }

    fn levels(&self) -> impl Iterator<Item = TextureShape> {
        let sizes = self.kind.levels(self.size, self.mipmaps);
        sizes.map(|size| TextureShape { size, ..*self })
    }
}

pub struct Texture {
    gl: Gl,
    pub(super) raw: glow::Texture,
    shape: TextureShape,
    /// The texels of a buffer texture.
    store: Option<Buffer>,
}

impl Texture {
    /// `initial` is level 0 or every level; without it, the texture starts as zero.
    pub fn new(
        gl: &Gl,
        name: &str,
        shape: TextureShape,
        initial: Option<&[u8]>,
    ) -> Result<Self, Error> {
        let all_levels = shape.levels().map(|level| level.bytes()).sum();
        assert!(initial.is_none_or(|bytes| [shape.bytes(), all_levels].contains(&bytes.len())));
        let raw = gl.created(match is_cube(shape.kind) {
            true => unsafe { gl.create_texture() },
            false => unsafe { gl.create_named_texture(format::target(shape.kind)) },
        })?;
        let mut texture = Texture {
            gl: gl.clone(),
            raw,
            shape,
            store: None,
        };
        if shape.kind == TextureKind::Buffer {
            gl.label(glow::TEXTURE, raw.0, name);
            let store = Buffer::new(gl, name, shape.bytes() as u64, initial.unwrap_or(&[]))?;
            let attach = gl.functions().TextureBuffer;
            unsafe { attach(texture.name(), format::internal(shape.format), store.name()) };
            texture.store = Some(store);
            return gl.check().map(|()| texture);
        }
        texture.allocate();
        // A cube map is no object until it has been bound.
        gl.label(glow::TEXTURE, raw.0, name);
        gl.check()?;
        let mut rest = initial.unwrap_or_default();
        for (number, level) in (0..).zip(shape.levels()) {
            match rest.split_off(..level.bytes()) {
                Some(bytes) => texture.upload(number, level.size, bytes),
                None => texture.clear(number, level.size),
            }
        }
        if initial.is_some_and(|bytes| bytes.len() < all_levels) {
            texture.generate_mipmaps();
        }
        gl.check().map(|()| texture)
    }

    fn allocate(&self) {
        use TextureKind::*;
        let (gl, functions, name) = (&self.gl, self.gl.functions(), self.name());
        let [width, height, depth] = self.shape.size.map(|side| side as i32);
        let (levels, samples) = (
            self.shape.levels().count() as i32,
            self.shape.samples as i32,
        );
        if let Some(cube) = self.cube() {
            return cube.allocate(levels);
        }
        let format = format::internal(self.shape.format);
        unsafe {
            match self.shape.kind {
                D1 | Buffer => (functions.TextureStorage1D)(name, levels, format, width),
                D2 | Cube | D1Array | Rectangle => {
                    gl.texture_storage_2d(self.raw, levels, format, width, height)
                }
                D3 | D2Array | CubeArray => {
                    gl.texture_storage_3d(self.raw, levels, format, width, height, depth)
                }
                D2Multisample => {
                    (functions.TextureStorage2DMultisample)(name, samples, format, width, height, 1)
                }
                D2MultisampleArray => (functions.TextureStorage3DMultisample)(
                    name, samples, format, width, height, depth, 1,
                ),
            }
            // Images and copies go by the texture's own filters, and the default ones leave an
            // integer texture incomplete.
            if samples == 1 {
                for filter in [glow::TEXTURE_MIN_FILTER, glow::TEXTURE_MAG_FILTER] {
                    gl.texture_parameter_i32(self.raw, filter, glow::NEAREST as i32);
                }
            }
        }
    }

    fn clear(&self, level: i32, size: [u32; 3]) {
        if let Some(cube) = self.cube() {
            return cube.clear(level, size);
        }
        let (channels, ty) = format::transfer(self.shape.format);
        unsafe {
            (self.gl.functions().ClearTexImage)(self.name(), level, channels, ty, ptr::null())
        }
    }

    fn upload(&self, level: i32, size: [u32; 3], bytes: &[u8]) {
        use TextureKind::*;
        if let Some(cube) = self.cube() {
            return cube.upload(level, size, bytes);
        }
        let gl = &self.gl;
        let [width, height, depth] = size.map(|side| side as i32);
        let (channels, ty) = format::transfer(self.shape.format);
        let pixels = PixelUnpackData::Slice(Some(bytes));
        unsafe {
            match self.shape.kind {
                D1 => (gl.functions().TextureSubImage1D)(
                    self.name(),
                    level,
                    0,
                    width,
                    channels,
                    ty,
                    bytes.as_ptr().cast(),
                ),
                D2 | D1Array | Rectangle => gl.texture_sub_image_2d(
                    self.raw, level, 0, 0, width, height, channels, ty, pixels,
                ),
                _ => gl.texture_sub_image_3d(
                    self.raw, level, 0, 0, 0, width, height, depth, channels, ty, pixels,
                ),
            }
        }
    }

    /// Replaces a rectangle in level 0 of a 2D texture.
    pub fn write_part(&self, corner: [u32; 2], size: [u32; 2], bytes: &[u8]) {
        let part = TextureShape::flat(self.shape.format, size, 1);
        assert_eq!(bytes.len(), part.bytes());
        let [[x, y], [width, height]] = [corner, size].map(|pair| pair.map(|side| side as i32));
        let (channels, ty) = format::transfer(self.shape.format);
        let pixels = PixelUnpackData::Slice(Some(bytes));
        unsafe {
            (self.gl).texture_sub_image_2d(self.raw, 0, x, y, width, height, channels, ty, pixels)
        }
    }

    pub fn shape(&self) -> &TextureShape {
        &self.shape
    }

    pub fn bind(&self, unit: u32) {
        match self.cube() {
            Some(cube) => cube.bind(unit),
            None => unsafe { self.gl.bind_texture_unit(unit, Some(self.raw)) },
        }
    }

    pub fn bind_image(&self, unit: u32, level: u32) {
        // Images have no sRGB format, but may see the same bytes undecoded.
        let format = match self.shape.format {
            Format::Srgb8Alpha8 => glow::RGBA8,
            other => format::internal(other),
        };
        let layered = self.shape.kind.has_layers();
        unsafe {
            self.gl.bind_image_texture(
                unit,
                Some(self.raw),
                self.shape.nearest_level(level).0,
                layered,
                0,
                glow::READ_WRITE,
                format,
            )
        }
    }

    /// Does nothing without mipmaps, or in a format that OpenGL cannot filter.
    pub fn generate_mipmaps(&self) {
        let TextureShape {
            format, mipmaps, ..
        } = self.shape;
        if mipmaps && !format.is_integer() && format != Format::Depth24Stencil8 {
            match self.cube() {
                Some(cube) => cube.generate_mipmaps(),
                None => unsafe { self.gl.generate_texture_mipmap(self.raw) },
            }
        }
    }

    /// Copies the texels of each level that both textures have.
    pub fn copy_levels_to(&self, other: &Texture) {
        for level in 0..self.shape.levels().count() as u32 {
            self.copy_to(other, Part { level, layer: None });
        }
    }

    /// Copies the texels of that part that both textures have.
    pub fn copy_to(&self, other: &Texture, part: Part) {
        if let (Some(from), Some(to)) = (&self.store, &other.store) {
            return from.copy_to(to);
        }
        let (kind, level) = (self.shape.kind, part.level);
        let Some((own, others)) = self
            .shape
            .level_size(level)
            .zip(other.shape.level_size(level))
        else {
            return;
        };
        let size = [0, 1, 2].map(|axis| own[axis].min(others[axis]));
        // This one call counts the layers of a 1D array as its depth.
        let ([width, height], layers) =
            (kind.face(size).map(|side| side as i32), kind.layers(size));
        let (first, count) = part.layer.map_or((0, layers), |layer| (layer, 1));
        // Cube maps go a face at a time: this call has no bound form.
        let at_once = if is_cube(kind) { 1 } else { count };
        let (target, level) = (format::target(kind), level as i32);
        for layer in (first as i32..(first + count) as i32).step_by(at_once as usize) {
            unsafe {
                self.gl.copy_image_sub_data(
                    self.raw,
                    target,
                    level,
                    0,
                    0,
                    layer,
                    other.raw,
                    target,
                    level,
                    0,
                    0,
                    layer,
                    width,
                    height,
                    at_once as i32,
                );
            }
        }
    }

    /// Level 0, row 0 first, as `Format::info` describes. Samples are resolved.
    pub fn read(&self) -> Result<Vec<u8>, Error> {
        match &self.store {
            Some(store) => store.read(),
            None => self.read_as(format::transfer(self.shape.format), self.shape.bytes()),
        }
    }

    /// Level 0, row 0 first, as four clamped bytes a texel, or as one for depth.
    pub fn read_8_bit(&self) -> Result<Vec<u8>, Error> {
        let format = self.shape.format;
        if let Some(store) = &self.store {
            return self.convert_to_8_bit(&store.read()?);
        }
        let (channels, count) = if format.is_depth() {
            (glow::DEPTH_COMPONENT, 1)
        } else if format.is_integer() {
            (glow::RGBA_INTEGER, 4)
        } else {
            (glow::RGBA, 4)
        };
        self.read_as((channels, glow::UNSIGNED_BYTE), self.shape.texels() * count)
    }

    /// OpenGL cannot read a buffer texture, but converts the same bytes in a plain one.
    fn convert_to_8_bit(&self, bytes: &[u8]) -> Result<Vec<u8>, Error> {
        const WIDTH_ON_ANY_DRIVER: usize = 16384;
        let texel = usize::from(self.shape.format.info().bytes);
        let mut converted = Vec::new();
        for part in bytes.chunks(WIDTH_ON_ANY_DRIVER * texel) {
            let shape = TextureShape::flat(self.shape.format, [(part.len() / texel) as u32, 1], 1);
            converted.extend(Texture::new(&self.gl, "readback", shape, Some(part))?.read_8_bit()?);
        }
        Ok(converted)
    }

    fn read_as(&self, (channels, ty): (u32, u32), len: usize) -> Result<Vec<u8>, Error> {
        if self.shape.samples > 1 {
            return self.resolved()?.read_as((channels, ty), len);
        }
        let capacity = i32::try_from(len).map_err(|_| {
            Error::Machine("OpenGL cannot read back 2 GiB of texels or more".into())
        })?;
        let mut bytes = zeroed(len)?;
        if let Some(cube) = self.cube() {
            cube.read((channels, ty), &mut bytes);
            return self.gl.check().map(|()| bytes);
        }
        let read = self.gl.functions().GetTextureImage;
        unsafe {
            read(
                self.name(),
                0,
                channels,
                ty,
                capacity,
                bytes.as_mut_ptr().cast(),
            )
        };
        self.gl.check().map(|()| bytes)
    }

    fn resolved(&self) -> Result<Texture, Error> {
        let kind = if self.shape.kind.has_layers() {
            TextureKind::D2Array
        } else {
            TextureKind::D2
        };
        let shape = TextureShape {
            kind,
            samples: 1,
            ..self.shape
        };
        let plain = Texture::new(&self.gl, "readback", shape, None)?;
        let from = Framebuffer::for_each_layer(&self.gl, self)?;
        for (from, to) in from
            .iter()
            .zip(&Framebuffer::for_each_layer(&self.gl, &plain)?)
        {
            from.blit(Some(to));
        }
        Ok(plain)
    }

    /// Cube maps take other calls than the rest.
    pub(super) fn cube(&self) -> Option<cube::Cube<'_>> {
        cube::Cube::of(&self.gl, self.raw, &self.shape)
    }

    fn name(&self) -> u32 {
        self.raw.0.get()
    }
}

impl Drop for Texture {
    fn drop(&mut self) {
        if let Some(cube) = self.cube() {
            cube.forget();
        }
        unsafe { self.gl.delete_texture(self.raw) }
    }
}
