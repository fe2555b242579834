//! The plan's textures and the framebuffers over them: all that a resize remakes.

use super::{Player, each};
use crate::api::{Framebuffer, Gl, Texture, TextureShape};
use glslc_plan::{Command, FramebufferId, Levels, Part, Plan, PlanFile, TextureId};
use glslrun_backend::{Carried, CarriedTexture, Error};
use std::cell::Cell;
use std::ops::Index;
use std::rc::Rc;

pub struct Textures {
    textures: Vec<Rc<Texture>>,
    /// By id, whether it stands for its partner's texture now.
    is_swapped: Vec<Cell<bool>>,
    /// By id; its own if it has none.
    partners: Vec<TextureId>,
    /// For each of the plan's, one for each way round that its swapped attachments can be.
    framebuffers: Vec<Vec<Framebuffer>>,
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
        let mut partners: Vec<_> = (0..file.plan().textures.len())
            .map(TextureId::from)
            .collect();
        for (own, partner) in file.plan().gl.swapped() {
            partners[own.index()] = partner;
        }
        let mut loaded = Textures {
            is_swapped: vec![Cell::new(false); partners.len()],
            partners,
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

    pub fn swap(&self, pair: [TextureId; 2]) {
        pair.iter()
            .for_each(|id| self.is_swapped[id.index()].update(|was| !was));
    }

    pub fn framebuffer(&self, id: FramebufferId, plan: &Plan) -> &Framebuffer {
        let swappable = self
            .swappable(&plan.gl.framebuffers[id.index()])
            .enumerate();
        let way: usize = swappable
            .map(|(bit, id)| usize::from(self.is_swapped[id.index()].get()) << bit)
            .sum();
        &self.framebuffers[id.index()][way]
    }

    fn swappable(&self, framebuffer: &glslc_plan::Framebuffer) -> impl Iterator<Item = TextureId> {
        framebuffer
            .attachments()
            .filter(|id| self.partners[id.index()] != *id)
    }

    fn texture(&self, id: TextureId, is_swapped: bool) -> &Rc<Texture> {
        &self.textures[if is_swapped {
            self.partners[id.index()]
        } else {
            id
        }
        .index()]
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
            let make = |way: usize| {
                let texture = |id: TextureId| {
                    let bit = self.swappable(framebuffer).position(|own| own == id);
                    &**self.texture(id, bit.is_some_and(|bit| way >> bit & 1 == 1))
                };
                let colors: Vec<_> = framebuffer
                    .colors
                    .iter()
                    .map(|color| color.map(texture))
                    .collect();
                Framebuffer::new(
                    gl,
                    &names.join(", "),
                    &colors,
                    framebuffer.depth.map(texture),
                    framebuffer.part,
                )
            };
            (0..1 << self.swappable(framebuffer).count())
                .map(make)
                .collect()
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
        self.texture(id, self.is_swapped[id.index()].get())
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
