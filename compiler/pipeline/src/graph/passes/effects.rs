//! What a pass reads and writes, and by which path.

use super::dispatch::DispatchCall;
use super::draw::DrawCall;
use super::{Pass, Work};
use glslc_plan::{Barriers, BufferBinding, BufferId, Resource, TextureId};
use glslc_semantics::Access;

#[derive(Clone, Copy, Debug)]
pub struct Effect {
    pub resource: Resource,
    /// The barrier that orders this kind of access.
    pub path: Barriers,
    pub access: Access,
}

impl Effect {
    pub fn buffer(id: BufferId, path: Barriers, access: Access) -> Effect {
        Effect {
            resource: Resource::Buffer(id),
            path,
            access,
        }
    }

    pub fn texture(id: TextureId, path: Barriers, access: Access) -> Effect {
        Effect {
            resource: Resource::Texture(id),
            path,
            access,
        }
    }

    /// Whether it is a shader's write, which OpenGL does not order by itself.
    pub fn is_incoherent(&self) -> bool {
        self.access.writes
            && [Barriers::STORAGE, Barriers::IMAGE, Barriers::ATOMIC_COUNTER].contains(&self.path)
    }
}

impl Pass {
    /// Each one once.
    pub fn resources(&self, is_wanted: fn(Access) -> bool) -> Vec<Resource> {
        let wanted = self
            .effects()
            .into_iter()
            .filter(|effect| is_wanted(effect.access));
        wanted
            .map(|effect| effect.resource)
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    pub fn effects(&self) -> Vec<Effect> {
        let mut effects = Vec::new();
        for own in &self.uses.buffers {
            let path = match own.kind {
                BufferBinding::Storage => Barriers::STORAGE,
                BufferBinding::Uniform => Barriers::UNIFORM,
                BufferBinding::AtomicCounter => Barriers::ATOMIC_COUNTER,
            };
            effects.extend(
                own.elements
                    .iter()
                    .map(|&id| Effect::buffer(id, path, own.access)),
            );
        }
        for own in &self.uses.textures {
            let path = if own.ty.is_image {
                Barriers::IMAGE
            } else {
                Barriers::TEXTURE_FETCH
            };
            effects.extend(
                own.elements
                    .iter()
                    .map(|&(id, _)| Effect::texture(id, path, own.access)),
            );
        }
        let read = |id, path| Effect::buffer(id, path, Access::READ);
        match &self.work {
            Work::Dispatch(DispatchCall::Indirect(buffer, _)) => {
                effects.push(read(*buffer, Barriers::COMMAND))
            }
            Work::Dispatch(_) => {}
            Work::Draw(draw) => {
                effects.extend(
                    draw.layout
                        .streams
                        .iter()
                        .map(|stream| read(stream.buffer, Barriers::VERTEX)),
                );
                effects.extend(
                    draw.layout
                        .indices
                        .map(|buffer| read(buffer, Barriers::INDEX)),
                );
                for call in &draw.calls {
                    if let DrawCall::Indirect {
                        buffer, counter, ..
                    } = *call
                    {
                        effects.extend(
                            [buffer]
                                .into_iter()
                                .chain(counter.map(|(buffer, _)| buffer))
                                .map(|buffer| read(buffer, Barriers::COMMAND)),
                        );
                    }
                }
                let window = Effect {
                    resource: Resource::Window,
                    path: Barriers::FRAMEBUFFER,
                    access: Access::WRITE,
                };
                effects.extend(draw.targets.framebuffer.is_none().then_some(window));
                let attachments = draw
                    .targets
                    .framebuffer
                    .iter()
                    .flat_map(|framebuffer| framebuffer.attachments());
                effects.extend(
                    attachments.map(|texture| {
                        Effect::texture(texture, Barriers::FRAMEBUFFER, Access::WRITE)
                    }),
                );
            }
        }
        effects.retain(|effect| effect.access != Access::NONE);
        effects
    }
}
