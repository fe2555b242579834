//! The plan's textures and the framebuffers over them: all that a resize remakes.

use super::{Player, each};
use crate::api::{Framebuffer, Gl, Texture, TextureShape};
use glslc_plan::{Command, FramebufferId, Levels, Part, Plan, PlanFile, TextureId};
use glslrun_backend::{Carried, CarriedTexture, Error};
use std::ops::Index;
use std::rc::Rc;

pub struct Textures {
    textures: Vec<Rc<Texture>>,
    framebuffers: Vec<Framebuffer>,
    /// By texture, a framebuffer for each layer if a resolve reads or writes it.
    layers: Vec<Vec<Framebuffer>>,
}

impl Textures {
    pub fn load(
        gl: &Gl,
        file: &PlanFile,
        window: [u32; 2],
        carried: &Carried,
        predecessor: Option<&Player>,
    ) -> Result<Self, Error> {
        let load = |(index, texture): (usize, &glslc_plan::Texture)| {
            let initial = match (carried.textures.get(&index.into()), predecessor) {
                (Some(&CarriedTexture::Kept(id)), Some(old)) => {
                    return refit(gl, &old.textures[id], texture, window);
                }
                (Some(CarriedTexture::Filled(bytes)), _) => Some(&bytes[..]),
                _ => texture.initial.map(|blob| file.blob(blob)),
            };
            create(gl, texture, window, initial).map(Rc::new)
        };
        let textures = file.plan().textures.iter().enumerate().map(load);
        let mut loaded = Textures {
            textures: textures.collect::<Result<_, _>>()?,
            framebuffers: Vec::new(),
            layers: Vec::new(),
        };
        loaded.attach(gl, file.plan())?;
        Ok(loaded)
    }

    /// Keeps the texels that the old and the new size have in common.
    pub fn resize(&mut self, gl: &Gl, plan: &Plan, window: [u32; 2]) -> Result<(), Error> {
        for (old, texture) in self.textures.iter_mut().zip(&plan.textures) {
            *old = refit(gl, old, texture, window)?;
        }
        self.attach(gl, plan)
    }

    pub fn framebuffer(&self, id: FramebufferId) -> &Framebuffer {
        &self.framebuffers[id.index()]
    }

    pub fn resolve(&self, from: TextureId, to: TextureId) {
        for (from, to) in self.layers[from.index()]
            .iter()
            .zip(&self.layers[to.index()])
        {
            from.blit(Some(to));
        }
    }

    fn attach(&mut self, gl: &Gl, plan: &Plan) -> Result<(), Error> {
        self.framebuffers = each(&plan.gl.framebuffers, |framebuffer| {
            let names: Vec<_> = (framebuffer.attachments())
                .map(|id| plan.textures[id.index()].name.as_str())
                .collect();
            let colors: Vec<_> = framebuffer
                .colors
                .iter()
                .map(|color| color.map(|id| &*self[id]))
                .collect();
            Framebuffer::new(
                gl,
                &names.join(", "),
                &colors,
                framebuffer.depth.map(|id| &*self[id]),
                framebuffer.part,
            )
        })?;
        self.layers = self.textures.iter().map(|_| Vec::new()).collect();
        for command in plan.gl.commands() {
            if let Command::Resolve { from, to } = *command {
                for id in [from, to] {
                    if self.layers[id.index()].is_empty() {
                        self.layers[id.index()] = Framebuffer::for_each_layer(gl, &self[id])?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Index<TextureId> for Textures {
    type Output = Rc<Texture>;

    fn index(&self, id: TextureId) -> &Rc<Texture> {
        &self.textures[id.index()]
    }
}

/// `old` itself if it has the right size and levels, and else a texture with the texels in common.
fn refit(
    gl: &Gl,
    old: &Rc<Texture>,
    texture: &glslc_plan::Texture,
    window: [u32; 2],
) -> Result<Rc<Texture>, Error> {
    if old.shape().size == texture.size.texels(window)
        && old.shape().mipmaps == (texture.levels != Levels::One)
    {
        return Ok(Rc::clone(old));
    }
    let new = create(gl, texture, window, None)?;
    if texture.levels == Levels::Drawn {
        old.copy_levels_to(&new);
    } else {
        old.copy_to(&new, Part::default());
        new.generate_mipmaps();
    }
    Ok(Rc::new(new))
}

fn create(
    gl: &Gl,
    texture: &glslc_plan::Texture,
    window: [u32; 2],
    initial: Option<&[u8]>,
) -> Result<Texture, Error> {
    let glslc_plan::Texture {
        ref name,
        kind,
        format,
        levels,
        samples,
        ..
    } = *texture;
    let shape = TextureShape {
        kind,
        format,
        size: texture.size.texels(window),
        mipmaps: levels != Levels::One,
        samples,
    };
    Texture::new(gl, name, shape, initial).map_err(|error| {
        error.within(format!(
            "texture `{name}` of {} bytes",
            texture.bytes(window)
        ))
    })
}
