//! Binds what a program reads and writes, and tells it which run this is.

use super::{Recorder, Run, intern};
use crate::gl::bindings::Bindings;
use crate::library::RUN_COUNTERS;
use glslc_plan::{Command, Filter, Levels, Sampler, TextureKind};

impl Recorder<'_> {
    pub(super) fn bind(&mut self, bindings: &Bindings, run: Run) {
        for bound in &bindings.buffers {
            self.set(Command::BindBuffer {
                kind: bound.kind,
                slot: bound.slot,
                buffer: bound.buffer,
                size: bound.size,
            });
        }
        for bound in &bindings.textures {
            let (unit, texture) = (bound.unit, &self.textures[bound.texture]);
            if bound.ty.is_image {
                self.set(match (bound.texture, run.level_of(bound.texture)) {
                    (texture, 0) => Command::BindImage { unit, texture },
                    (texture, level) => Command::BindImageLevel {
                        unit,
                        texture,
                        level,
                    },
                });
            } else {
                let mut sampling = bound.sampling.over(texture.sampler);
                // With a plain filter, OpenGL reads no level but the first.
                sampling.minify = match (texture.plan.levels, sampling.minify) {
                    (Levels::Drawn, Filter::Nearest) => Filter::NearestInLevel,
                    (Levels::Drawn, Filter::Linear) => Filter::LinearInLevel,
                    (_, other) => other,
                };
                let is_filtered =
                    texture.plan.samples == 1 && texture.plan.kind != TextureKind::Buffer;
                let sampler = is_filtered.then(|| {
                    intern(
                        &mut self.plan.gl.samplers,
                        Sampler {
                            compare: bound.ty.is_shadow,
                            ..sampling
                        },
                    )
                });
                self.set(Command::BindTexture {
                    unit,
                    texture: bound.texture,
                    sampler,
                });
            }
        }
    }

    /// Even if this driver's linker dropped a counter, another may keep it.
    pub(super) fn set_counters(
        &mut self,
        bindings: &Bindings,
        Run {
            iteration,
            part,
            leader,
            ..
        }: Run,
    ) {
        let [iterations, levels, layers] = RUN_COUNTERS.map(|counter| {
            let found = (bindings.uniforms.iter())
                .position(|(name, is_library)| name == counter && *is_library);
            found.map(|location| location as u32)
        });
        if let Some(location) = iterations.filter(|_| leader.repeat > 1) {
            self.set(Command::SetUint {
                location,
                value: iteration,
            });
        }
        let level = Some(part.level).filter(|_| !leader.levels.is_empty());
        for (location, value) in [levels.zip(level), layers.zip(part.layer)]
            .into_iter()
            .flatten()
        {
            self.set(Command::SetInt {
                location,
                value: value as i32,
            });
        }
    }
}
