//! Writes a frame's commands, each pass setting all that it relies on.

use super::Step;
use crate::gl::bindings::Bindings;
use crate::graph::passes::dispatch::DispatchCall;
use crate::graph::passes::draw::{DrawCall, DrawPass};
use crate::graph::passes::effects::Effect;
use crate::graph::passes::{Pass, Work};
use crate::graph::resources::textures::Textures;
use crate::graph::{Graph, Opening};
use crate::library::ITERATION_UNIFORM;
use glslc_plan::{
    Barriers, Command, Format, Framebuffer, IndirectBinding, Plan, Resource, Sampler, State,
    Target, TextureId, TextureKind,
};
use glslc_semantics::Access;
use std::collections::{BTreeMap, BTreeSet};

pub struct Recorder<'a> {
    plan: &'a mut Plan,
    textures: &'a Textures,
    /// As the passes.
    bindings: &'a [Bindings],
    /// Each stand-in with the texture that it is made from.
    sources: &'a BTreeMap<TextureId, TextureId>,
    shared_depths: &'a [TextureId],
    /// The stand-ins and mipmaps that are older than what they are made from.
    pub stale: BTreeSet<TextureId>,
    /// The shared depth textures that this frame has cleared.
    cleared: BTreeSet<TextureId>,
    steps: Vec<Step>,
}

fn intern<T: PartialEq, Id: From<usize>>(table: &mut Vec<T>, entry: T) -> Id {
    let known = table.iter().position(|known| *known == entry);
    Id::from(known.unwrap_or_else(|| {
        table.push(entry);
        table.len() - 1
    }))
}

impl<'a> Recorder<'a> {
    pub fn new(plan: &'a mut Plan, graph: &'a Graph, bindings: &'a [Bindings]) -> Self {
        Recorder {
            plan,
            textures: &graph.resources.textures,
            bindings,
            sources: &graph.stand_ins,
            shared_depths: &graph.shared_depths,
            stale: BTreeSet::new(),
            cleared: BTreeSet::new(),
            steps: Vec::new(),
        }
    }

    pub fn frame(&mut self, opening: &Opening, passes: &[(usize, &Pass)]) -> Vec<Step> {
        self.cleared.clear();
        // Before the clear, so that a driver has no queued drawing to finish first.
        for &upload in &opening.uploads {
            let buffer = self.plan.uploads[upload.index()].buffer;
            self.act(
                Command::Upload(upload),
                vec![Effect::buffer(
                    buffer,
                    Barriers::BUFFER_UPDATE,
                    Access::WRITE,
                )],
            );
        }
        let mut is_cleared = false;
        for &(index, pass) in passes.iter().filter(|(_, pass)| pass.repeat > 0) {
            let draws_to_window = pass
                .draw()
                .is_some_and(|draw| draw.targets.framebuffer.is_none());
            if (draws_to_window || !opening.clears_late)
                && !std::mem::replace(&mut is_cleared, true)
            {
                self.clear(None, opening.clear_color, true);
            }
            self.set(Command::BeginPass(index.into()));
            for iteration in 0..pass.repeat {
                self.iteration(index, pass, iteration);
            }
            self.set(Command::EndPass);
        }
        if !is_cleared {
            self.clear(None, opening.clear_color, true);
        }
        std::mem::take(&mut self.steps)
    }

    /// Refreshes what later frames sample without refreshing it themselves.
    pub fn settle(
        &mut self,
        passes: &[(usize, &Pass)],
        refreshed_later: &BTreeSet<TextureId>,
    ) -> Vec<Step> {
        let sampled = passes.iter().flat_map(|(_, pass)| pass.uses.samplers());
        (sampled.filter(|texture| !refreshed_later.contains(texture)))
            .for_each(|texture| self.refresh(texture));
        std::mem::take(&mut self.steps)
    }

    fn set(&mut self, command: Command) {
        self.steps.push(Step {
            command,
            effects: Vec::new(),
        });
    }

    fn act(&mut self, command: Command, effects: Vec<Effect>) {
        for effect in effects.iter().filter(|effect| effect.access.writes) {
            if let Resource::Texture(texture) = effect.resource {
                self.stale.insert(texture);
                self.stale.extend(
                    self.sources
                        .iter()
                        .filter(|(_, source)| **source == texture)
                        .map(|(stand_in, _)| stand_in),
                );
            }
        }
        self.steps.push(Step { command, effects });
    }

    fn refresh(&mut self, texture: TextureId) {
        if !self.stale.contains(&texture) {
            return;
        }
        if let Some(&from) = self.sources.get(&texture) {
            let (command, path) =
                if self.textures[from].plan.samples == self.textures[texture].plan.samples {
                    (
                        Command::CopyTexture { from, to: texture },
                        Barriers::TEXTURE_UPDATE,
                    )
                } else {
                    (
                        Command::Resolve { from, to: texture },
                        Barriers::FRAMEBUFFER,
                    )
                };
            self.act(
                command,
                vec![
                    Effect::texture(from, path, Access::READ),
                    Effect::texture(texture, path, Access::WRITE),
                ],
            );
        }
        if self.textures[texture].plan.mipmaps {
            // The specification names no bit for this, and drivers do it by copying or by drawing.
            let paths = Barriers::TEXTURE_UPDATE | Barriers::TEXTURE_FETCH | Barriers::FRAMEBUFFER;
            self.steps.push(Step {
                command: Command::GenerateMipmaps(texture),
                effects: vec![Effect::texture(texture, paths, Access::BOTH)],
            });
        }
        self.stale.remove(&texture);
    }

    fn iteration(&mut self, index: usize, pass: &Pass, iteration: u32) {
        let bindings = &self.bindings[index];
        pass.uses
            .samplers()
            .for_each(|texture| self.refresh(texture));
        if iteration == 0 {
            pass.draw()
                .into_iter()
                .for_each(|draw| self.prepare_draw(draw));
            self.set(Command::UseProgram(index.into()));
            self.bind(bindings);
        }
        // Even if this driver's linker dropped the counter, another may keep it.
        let counter = (bindings.uniforms.iter())
            .position(|(name, is_library)| name == ITERATION_UNIFORM && *is_library)
            .filter(|_| pass.repeat > 1);
        counter.into_iter().for_each(|location| {
            self.set(Command::SetUint {
                location: location as u32,
                value: iteration,
            })
        });
        match &pass.work {
            Work::Dispatch(call) => {
                let command = self.dispatch(*call);
                self.act(command, pass.effects());
            }
            Work::Draw(draw) => {
                // The calls are one multi-draw in meaning, with no order among their shader writes.
                for (number, &call) in draw.calls.iter().enumerate() {
                    let command = self.draw(draw, call);
                    self.act(
                        command,
                        if number == 0 {
                            pass.effects()
                        } else {
                            Vec::new()
                        },
                    );
                }
            }
        }
    }

    fn bind(&mut self, bindings: &Bindings) {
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
                self.set(Command::BindImage {
                    unit,
                    texture: bound.texture,
                });
            } else {
                let is_filtered =
                    texture.plan.samples == 1 && texture.plan.kind != TextureKind::Buffer;
                let sampler = is_filtered.then(|| {
                    intern(
                        &mut self.plan.samplers,
                        Sampler {
                            compare: bound.ty.is_shadow,
                            ..bound.sampling.over(texture.sampler)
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

    fn bind_target(&mut self, framebuffer: Option<&Framebuffer>) {
        let target = framebuffer.map_or(Target::Window, |framebuffer| {
            Target::Framebuffer(intern(&mut self.plan.framebuffers, framebuffer.clone()))
        });
        self.set(Command::BindTarget(target));
    }

    fn clear(
        &mut self,
        framebuffer: Option<&Framebuffer>,
        color: Option<[f32; 4]>,
        with_depth: bool,
    ) {
        let (colors, depth, stencil) = match framebuffer {
            Some(Framebuffer { colors, depth }) => (
                colors.clone(),
                depth.is_some(),
                depth.is_some_and(|depth| {
                    self.textures[depth].plan.format == Format::Depth24Stencil8
                }),
            ),
            None => (vec![None], self.plan.window.depth, self.plan.window.stencil),
        };
        let written = |texture: Option<TextureId>| {
            Vec::from_iter(
                texture
                    .map(|texture| Effect::texture(texture, Barriers::FRAMEBUFFER, Access::WRITE)),
            )
        };
        for (location, texture) in (0..)
            .zip(colors)
            .filter(|(_, texture)| texture.is_some() || framebuffer.is_none())
        {
            let Some(color) = color else { break };
            self.bind_target(framebuffer);
            self.set(Command::Set(State::ColorWrite(true)));
            self.act(Command::ClearColor { location, color }, written(texture));
        }
        if with_depth && (depth || stencil) {
            self.bind_target(framebuffer);
            self.set(Command::Set(State::DepthWrite(true)));
            self.act(
                Command::ClearDepthStencil { depth, stencil },
                written(framebuffer.and_then(|framebuffer| framebuffer.depth)),
            );
        }
    }

    fn prepare_draw(&mut self, draw: &DrawPass) {
        let mut framebuffer = draw.targets.framebuffer.clone();
        let shared_depth = framebuffer
            .as_ref()
            .and_then(|framebuffer| framebuffer.depth)
            .filter(|depth| self.shared_depths.contains(depth));
        let is_first_use = shared_depth.is_some_and(|depth| self.cleared.insert(depth));
        self.clear(
            framebuffer.as_ref(),
            draw.clear_color,
            is_first_use || draw.clears_depth,
        );
        // An output that the fragment stage does not write would store undefined values.
        if let Some(framebuffer) = framebuffer
            .as_mut()
            .filter(|_| draw.targets.written.contains(&true))
        {
            framebuffer
                .colors
                .iter_mut()
                .zip(&draw.targets.written)
                .for_each(|(color, &written)| *color = color.filter(|_| written));
        }
        self.bind_target(framebuffer.as_ref());
        draw.state
            .iter()
            .for_each(|&state| self.set(Command::Set(state)));
        let layout = intern(&mut self.plan.vertex_layouts, draw.layout.clone());
        self.set(Command::BindVertexLayout(layout));
    }

    fn dispatch(&mut self, call: DispatchCall) -> Command {
        match call {
            DispatchCall::Groups(groups) => Command::Dispatch(groups),
            DispatchCall::Over {
                texture,
                local_size,
            } => Command::DispatchOver {
                texture,
                local_size,
            },
            DispatchCall::Indirect(buffer) => {
                self.set(Command::BindIndirect(IndirectBinding::Dispatch, buffer));
                Command::DispatchIndirect { offset: 0 }
            }
        }
    }

    fn draw(&mut self, draw: &DrawPass, call: DrawCall) -> Command {
        let assembly = draw.assembly;
        match call {
            DrawCall::Direct {
                first,
                count,
                instances,
                base_vertex,
                base_instance,
            } => Command::Draw {
                assembly,
                first,
                count,
                instances,
                base_vertex,
                base_instance,
            },
            DrawCall::Indirect {
                buffer,
                offset,
                stride,
                count,
                counter,
            } => {
                self.set(Command::BindIndirect(IndirectBinding::Draw, buffer));
                counter.into_iter().for_each(|(buffer, _)| {
                    self.set(Command::BindIndirect(IndirectBinding::Count, buffer))
                });
                Command::DrawIndirect {
                    assembly,
                    offset,
                    stride,
                    count,
                    count_offset: counter.map(|(_, offset)| offset),
                }
            }
        }
    }
}
