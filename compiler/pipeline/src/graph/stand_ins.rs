//! Textures that stand in for one that cannot be sampled as it is.

use super::passes::Pass;
use super::resources::shape::single_sampled;
use super::resources::textures::{Texture, Textures};
use glslc_plan::{Filter, TextureId};
use std::collections::BTreeMap;

/// A multisampled texture is sampled through its resolve, and a pass's own target through a copy.
/// Gives each stand-in with the texture that it is made from.
pub fn redirect_samplers(
    passes: &mut [Pass],
    textures: &mut Textures,
) -> BTreeMap<TextureId, TextureId> {
    let mut sources = BTreeMap::new();
    for pass in passes {
        let framebuffer = pass
            .draw()
            .and_then(|draw| draw.targets.framebuffer.as_ref());
        let attached: Vec<_> = framebuffer
            .into_iter()
            .flat_map(|own| own.attachments())
            .collect();
        for sampler in pass.uses.textures.iter_mut().filter(|own| !own.ty.is_image) {
            for (texture, sampling) in &mut sampler.elements {
                let source = &textures[*texture];
                let mut plan = glslc_plan::Texture {
                    mipmaps: false,
                    ..source.plan.clone()
                };
                let wants_mipmaps = sampling.over(source.sampler).minify == Filter::Mipmap;
                if plan.kind != sampler.ty.kind {
                    (plan.kind, plan.samples) = (single_sampled(plan.kind), 1);
                    plan.name += " (resolved)";
                } else if attached.contains(texture) {
                    plan.name += " (copy)";
                } else {
                    continue;
                }
                let stand_in = textures.intern(Texture {
                    plan,
                    initial: None,
                    is_added: true,
                    ..*source
                });
                textures.list[stand_in.index()].plan.mipmaps |= wants_mipmaps;
                sources.insert(stand_in, std::mem::replace(texture, stand_in));
            }
        }
    }
    sources
}
