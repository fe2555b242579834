//! Framebuffers, and clearing the bound one.

use super::{Gl, Texture};
use glow::HasContext;
use glslc_plan::{Format, FormatClass, Part};
use glslrun_backend::Error;

pub struct Framebuffer {
    gl: Gl,
    raw: glow::Framebuffer,
    size: [u32; 2],
    /// The format of the first attachment, which is what `blit` copies.
    format: Format,
}

impl Framebuffer {
    /// What `blit` needs to reach all of a 2D texture or array, of colour or of depth.
    pub fn for_each_layer(gl: &Gl, texture: &Texture) -> Result<Vec<Self>, Error> {
        let shape = texture.shape();
        (0..shape.size[2])
            .map(|layer| {
                let layer = shape.kind.has_layers().then_some(layer);
                let part = Part { level: 0, layer };
                if shape.format.is_depth() {
                    Self::new(gl, "resolve", &[], Some(texture), part)
                } else {
                    Self::new(gl, "resolve", &[Some(texture)], None, part)
                }
            })
            .collect()
    }

    /// `colors` go by output location. The last level stands in for one that the textures lack.
    pub fn new(
        gl: &Gl,
        name: &str,
        colors: &[Option<&Texture>],
        depth: Option<&Texture>,
        part: Part,
    ) -> Result<Self, Error> {
        let first = colors.iter().copied().flatten().chain(depth).next();
        let shape = first
            .ok_or_else(|| Error::Input("a target has no texture".into()))?
            .shape();
        let (level, size) = shape.nearest_level(part.level);
        let layer = part.layer.map(|layer| layer as i32);
        let raw = gl.created(unsafe { gl.create_named_framebuffer() })?;
        let framebuffer = Framebuffer {
            gl: gl.clone(),
            raw,
            size: shape.kind.face(size),
            format: shape.format,
        };
        gl.label(glow::FRAMEBUFFER, raw.0, name);
        let attach = |point, texture: &Texture| {
            match (texture.cube(), layer) {
                (Some(cube), face) => cube.attach(raw, point, level, face),
                (None, Some(layer)) => unsafe {
                    gl.named_framebuffer_texture_layer(
                        Some(raw),
                        point,
                        Some(texture.raw),
                        level,
                        layer,
                    )
                },
                (None, None) => unsafe {
                    gl.named_framebuffer_texture(Some(raw), point, Some(texture.raw), level)
                },
            }
            point
        };
        let outputs: Vec<u32> = (glow::COLOR_ATTACHMENT0..)
            .zip(colors)
            .map(|(point, color)| color.map_or(glow::NONE, |texture| attach(point, texture)))
            .collect();
        if let Some(texture) = depth {
            match texture.shape().format.info().class {
                FormatClass::DepthStencil => attach(glow::DEPTH_STENCIL_ATTACHMENT, texture),
                _ => attach(glow::DEPTH_ATTACHMENT, texture),
            };
        }
        let read = outputs.iter().copied().find(|&point| point != glow::NONE);
        let status = unsafe {
            match read {
                Some(_) => gl.named_framebuffer_draw_buffers(Some(raw), &outputs),
                None => gl.named_framebuffer_draw_buffer(Some(raw), glow::NONE),
            }
            gl.named_framebuffer_read_buffer(Some(raw), read.unwrap_or(glow::NONE));
            gl.check_named_framebuffer_status(Some(raw), glow::DRAW_FRAMEBUFFER)
        };
        gl.check()?;
        if status != glow::FRAMEBUFFER_COMPLETE {
            let formats: Vec<_> = (colors.iter().copied().flatten().chain(depth))
                .map(|texture| texture.shape().format.info().name)
                .collect();
            return Err(Error::Machine(format!(
                "the driver cannot draw into `{name}` (framebuffer status {status:#06x}); try another format than {}",
                formats.join(", ")
            )));
        }
        Ok(framebuffer)
    }

    /// Only sRGB textures are encoded, so the switch can stay on for any framebuffer of ours.
    pub fn bind(&self) {
        self.gl.bind_target(Some(self.raw), self.size);
        self.gl.switch(glow::FRAMEBUFFER_SRGB, true);
    }

    /// Copies or resolves into a framebuffer of the same size, or into the window.
    /// Leaves sRGB encoding as binding the destination would.
    pub fn blit(&self, to: Option<&Framebuffer>) {
        let mask = match self.format.info().class {
            FormatClass::Depth => glow::DEPTH_BUFFER_BIT,
            FormatClass::DepthStencil => glow::DEPTH_BUFFER_BIT | glow::STENCIL_BUFFER_BIT,
            _ => glow::COLOR_BUFFER_BIT,
        };
        let [width, height] = self.size.map(|side| side as i32);
        self.gl.switch(glow::FRAMEBUFFER_SRGB, to.is_some());
        let (from, to) = (Some(self.raw), to.map(|to| to.raw));
        unsafe {
            self.gl.blit_named_framebuffer(
                from,
                to,
                0,
                0,
                width,
                height,
                0,
                0,
                width,
                height,
                mask,
                glow::NEAREST,
            );
        }
    }
}

impl Drop for Framebuffer {
    fn drop(&mut self) {
        unsafe { self.gl.delete_framebuffer(self.raw) }
    }
}

impl Gl {
    /// A driver may give the window an sRGB format unasked, and it must not be encoded.
    pub(crate) fn bind_window(&self, size: [u32; 2]) {
        self.bind_target(None, size);
        self.switch(glow::FRAMEBUFFER_SRGB, false);
    }

    fn bind_target(&self, framebuffer: Option<glow::Framebuffer>, [width, height]: [u32; 2]) {
        unsafe {
            self.bind_framebuffer(glow::DRAW_FRAMEBUFFER, framebuffer);
            self.viewport(0, 0, width as i32, height as i32);
        }
    }

    pub(crate) fn clear_output(&self, location: u32, class: FormatClass, color: [f32; 4]) {
        unsafe {
            match class {
                FormatClass::Int => self.clear_buffer_i32_slice(
                    glow::COLOR,
                    location,
                    &color.map(|value| value as i32),
                ),
                FormatClass::Uint => self.clear_buffer_u32_slice(
                    glow::COLOR,
                    location,
                    &color.map(|value| value as u32),
                ),
                _ => self.clear_buffer_f32_slice(glow::COLOR, location, &color),
            }
        }
    }

    /// To OpenGL's default values, 1 and 0, which nothing changes.
    pub(crate) fn clear_depth_stencil(&self, depth: bool, stencil: bool) {
        let depth = if depth { glow::DEPTH_BUFFER_BIT } else { 0 };
        let stencil = if stencil { glow::STENCIL_BUFFER_BIT } else { 0 };
        unsafe { self.clear(depth | stencil) }
    }
}
