//! What `Target::Window` stands for: the window's own framebuffer, or textures in its place.

use crate::api::{Framebuffer, Gl, Texture, TextureShape};
use glslc_plan::{Format, Window};
use glslrun_backend::{Error, Output};

pub struct Screen {
    size: [u32; 2],
    output: Output,
    /// `None` when the app draws straight into the window.
    drawn: Option<Canvas>,
    /// Where a multisampled `drawn` is resolved: a window may differ from it in format.
    resolved: Option<Canvas>,
}

struct Canvas {
    framebuffer: Framebuffer,
    color: Texture,
    _depth: Option<Texture>,
}

impl Canvas {
    fn new(gl: &Gl, size: [u32; 2], samples: u32, depth: Option<Format>) -> Result<Self, Error> {
        let texture = |name, format| {
            Texture::new(gl, name, TextureShape::flat(format, size, samples), None)
                .map_err(|error| error.within(format!("a picture of {}x{}", size[0], size[1])))
        };
        let color = texture("window", Format::Rgba8)?;
        let depth = depth
            .map(|format| texture("window depth", format))
            .transpose()?;
        let framebuffer = Framebuffer::new(
            gl,
            "window",
            &[Some(&color)],
            depth.as_ref(),
            Default::default(),
        )?;
        Ok(Canvas {
            framebuffer,
            color,
            _depth: depth,
        })
    }
}

impl Screen {
    pub fn new(gl: &Gl, window: &Window, size: [u32; 2], output: Output) -> Result<Self, Error> {
        let depth = match (window.depth, window.stencil) {
            (_, true) => Some(Format::Depth24Stencil8),
            (true, false) => Some(Format::Depth24),
            (false, false) => None,
        };
        let drawn =
            (!output.is_direct(window)).then(|| Canvas::new(gl, size, window.samples, depth));
        let resolved = (window.samples > 1).then(|| Canvas::new(gl, size, 1, None));
        Ok(Screen {
            size,
            output,
            drawn: drawn.transpose()?,
            resolved: resolved.transpose()?,
        })
    }

    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    pub fn output(&self) -> Output {
        self.output
    }

    pub fn bind(&self, gl: &Gl) {
        match &self.drawn {
            Some(canvas) => canvas.framebuffer.bind(),
            None => gl.bind_window(self.size),
        }
    }

    /// Whether there was anything to copy.
    pub fn copy_to_window(&self) -> bool {
        self.finished()
            .map(|canvas| canvas.framebuffer.blit(None))
            .is_some()
    }

    pub fn picture(&self) -> Option<&Texture> {
        self.finished().map(|canvas| &canvas.color)
    }

    fn finished(&self) -> Option<&Canvas> {
        let drawn = self.drawn.as_ref()?;
        if let Some(resolved) = &self.resolved {
            drawn.framebuffer.blit(Some(&resolved.framebuffer));
        }
        self.resolved.as_ref().or(Some(drawn))
    }
}
