//! Textures that stand in for one that cannot be sampled as it is.

use crate::passes::Pass;
use crate::resources::shape::single_sampled;
use crate::resources::textures::{Texture, Textures};
use glslc_plan::{Filter, TextureId};
use std::collections::BTreeMap;

/// Each stand-in with the texture that it is made from.
pub type Sources = BTreeMap<TextureId, TextureId>;

/// A multisampled texture is sampled through its resolve, and a pass's own target through a copy.
pub fn redirect_samplers(passes: &mut [Pass], textures: &mut Textures) -> Sources {
    let mut sources = Sources::new();
    for pass in passes {
        let attached: Vec<_> = pass
            .draw()
            .and_then(|draw| draw.targets.framebuffer.as_ref())
            .into_iter()
            .flat_map(|framebuffer| framebuffer.attachments())
            .collect();
        for bound in pass
            .bindings
            .textures
            .iter_mut()
            .filter(|bound| !bound.ty.is_image)
        {
            let source = &textures[bound.texture];
            let mut plan = source.plan.clone();
            plan.mipmaps = false;
            let wants_mipmaps = bound.sampling.over(source.sampler).minify == Filter::Mipmap;
            if plan.kind != bound.ty.kind {
                (plan.kind, plan.samples) = (single_sampled(plan.kind), 1);
                plan.name += " (resolved)";
            } else if attached.contains(&bound.texture) {
                plan.name += " (copy)";
            } else {
                continue;
            }
            let stand_in = textures.intern(Texture {
                plan,
                initial: None,
                ..*source
            });
            textures.list[stand_in.index()].plan.mipmaps |= wants_mipmaps;
            sources.insert(stand_in, std::mem::replace(&mut bound.texture, stand_in));
        }
    }
    sources
}
