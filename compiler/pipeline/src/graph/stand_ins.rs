//! Textures that stand in for one that cannot be sampled as it is.

use super::passes::Pass;
use super::resources::shape::single_sampled;
use super::resources::textures::{Texture, Textures};
use glslc_plan::{Filter, Levels, TextureId};
use std::collections::BTreeMap;

/// A multisampled texture is sampled through its resolve, and a pass's own target through a copy.
/// Gives each stand-in with the texture that it is made from.
pub fn redirect_samplers(
    passes: &mut [Pass],
    textures: &mut Textures,
) -> BTreeMap<TextureId, TextureId> {
    let mut sources = BTreeMap::new();
    for pass in passes {
        let attached: Vec<_> = pass.attachments().collect();
        for sampler in pass.uses.textures.iter_mut().filter(|own| !own.ty.is_image) {
            for (texture, sampling) in &mut sampler.elements {
                let source = &textures[*texture];
                let is_drawn = source.plan.levels == Levels::Drawn;
                let mut plan = glslc_plan::Texture {
                    levels: if is_drawn { Levels::Drawn } else { Levels::One },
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
                if wants_mipmaps && !is_drawn {
                    textures.list[stand_in.index()].plan.levels = Levels::Mipmaps;
                }
                sources.insert(stand_in, std::mem::replace(texture, stand_in));
            }
        }
    }
    sources
}
