//! Writes a frame's commands, each pass setting all that it relies on.

use super::Step;
use super::derived::Stale;
use crate::gl::bindings::Bindings;
use crate::graph::Graph;
use crate::graph::passes::dispatch::DispatchCall;
use crate::graph::passes::draw::{DrawCall, DrawPass};
use crate::graph::passes::effects::Effect;
use crate::graph::passes::{Pass, Work};
use crate::graph::resources::textures::Textures;
use crate::library::RUN_COUNTERS;
use glslc_plan::{
    Barriers, Command, Filter, Format, Framebuffer, IndirectBinding, Levels, Part, Plan, Resource,
    Sampler, State, Target, TextureId, TextureKind, TextureSize,
};
use glslc_semantics::Access;
use std::collections::BTreeSet;

pub struct Recorder<'a> {
    plan: &'a mut Plan,
    graph: &'a Graph,
    textures: &'a Textures,
    /// As the passes.
    bindings: &'a [Bindings],
    pub stale: Stale,
    /// The levels of shared depth textures that this frame has cleared.
    cleared: BTreeSet<(TextureId, u32)>,
    steps: Vec<Step>,
}

/// One run of a pass.
#[derive(Clone, Copy)]
struct Run<'a> {
    iteration: u32,
    part: Part,
    /// The author's pass: this one, or the one that it serves.
    leader: &'a Pass,
    /// The run before it has left all bound that it needs.
    is_bound: bool,
}

impl Run<'_> {
    fn level_of(self, texture: TextureId) -> u32 {
        let is_levelled = self.part.level > 0 && self.leader.levelled().any(|own| own == texture);
        if is_levelled { self.part.level } else { 0 }
    }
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
            graph,
            textures: &graph.resources.textures,
            bindings,
            stale: Stale::default(),
            cleared: BTreeSet::new(),
            steps: Vec::new(),
        }
    }

    pub fn frame(&mut self, passes: &[(usize, &Pass)]) -> Vec<Step> {
        let opening = &self.graph.opening;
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
                Part::default(),
            );
        }
        let mut is_cleared = false;
        for group in passes.chunk_by(|(_, pass), _| pass.joins_next) {
            let Some(&(index, pass)) = group.last().filter(|(_, pass)| pass.repeat > 0) else {
                continue;
            };
            let draws_to_window = pass
                .draw()
                .is_some_and(|draw| draw.targets.framebuffer.is_none());
            if (draws_to_window || !opening.clears_late)
                && !std::mem::replace(&mut is_cleared, true)
            {
                self.clear(None, opening.clear_color, true);
            }
            self.set(Command::BeginPass(index.into()));
            self.runs(group, pass);
            self.set(Command::EndPass);
        }
        if !is_cleared {
            self.clear(None, opening.clear_color, true);
        }
        std::mem::take(&mut self.steps)
    }

    /// Refreshes what later frames sample without refreshing it themselves.
    pub fn settle(&mut self, passes: &[(usize, &Pass)], refreshed_later: &Stale) -> Vec<Step> {
        for texture in passes.iter().flat_map(|(_, pass)| pass.uses.samplers()) {
            if self.stale.exceeds(refreshed_later, texture) {
                self.steps
                    .extend(self.stale.refresh(texture, false, self.graph));
            }
        }
        std::mem::take(&mut self.steps)
    }

    fn set(&mut self, command: Command) {
        self.steps.push(Step {
            command,
            effects: Vec::new(),
        });
    }

    fn act(&mut self, command: Command, effects: Vec<Effect>, part: Part) {
        for effect in effects.iter().filter(|effect| effect.access.writes) {
            if let Resource::Texture(texture) = effect.resource {
                let layer = part.layer.filter(|_| effect.path == Barriers::FRAMEBUFFER);
                (self.stale).note_write(texture, Part { layer, ..part }, self.graph);
            }
        }
        self.steps.push(Step { command, effects });
    }

    /// Of a pass, and of those before it that serve it.
    fn runs(&mut self, group: &[(usize, &Pass)], leader: &Pass) {
        let parts = leader.parts(self.textures);
        let shrinking = leader
            .levelled()
            .filter_map(|id| match self.textures[id].plan.size {
                TextureSize::Window { divisor, .. } if !leader.levels.is_empty() => {
                    Some((divisor, id))
                }
                _ => None,
            });
        let smallest = shrinking.max().map(|(_, id)| id);
        for (iteration, &part) in
            (0..leader.repeat).flat_map(|iteration| parts.iter().map(move |part| (iteration, part)))
        {
            if let Some(texture) = smallest {
                self.set(Command::OnlyWithLevel {
                    texture,
                    level: part.level,
                });
            }
            let is_bound = iteration > 0 && group.len() * parts.len() == 1;
            for &(index, pass) in group.iter().filter(|(_, pass)| iteration < pass.repeat) {
                let own_parts = match part.layer {
                    Some(_) => vec![part],
                    None => pass.parts_of_level(part.level, self.textures),
                };
                for part in own_parts {
                    self.run(
                        index,
                        pass,
                        Run {
                            iteration,
                            part,
                            leader,
                            is_bound,
                        },
                    );
                }
            }
        }
    }

    /// Even if this driver's linker dropped a counter, another may keep it.
    fn set_counters(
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

    fn run(&mut self, index: usize, pass: &Pass, run: Run) {
        let bindings = &self.bindings[index];
        for texture in pass.uses.samplers() {
            let swaps = pass.swaps.contains(&texture);
            self.steps
                .extend(self.stale.refresh(texture, swaps, self.graph));
        }
        if !run.is_bound || !pass.swaps.is_empty() {
            pass.draw()
                .into_iter()
                .for_each(|draw| self.prepare_draw(draw, run));
            self.set(Command::UseProgram(index.into()));
            self.bind(bindings, run);
        }
        self.set_counters(bindings, run);
        match &pass.work {
            Work::Dispatch(call) => {
                let command = self.dispatch(*call, run);
                self.act(command, pass.effects(), run.part);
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
                        run.part,
                    );
                }
            }
        }
    }

    fn bind(&mut self, bindings: &Bindings, run: Run) {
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

    fn bind_target(&mut self, framebuffer: Option<&Framebuffer>) {
        let target = framebuffer.map_or(Target::Window, |framebuffer| {
            Target::Framebuffer(intern(&mut self.plan.gl.framebuffers, framebuffer.clone()))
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
            Some(Framebuffer { colors, depth, .. }) => (
                colors.clone(),
                depth.is_some(),
                depth.is_some_and(|depth| {
                    self.textures[depth].plan.format == Format::Depth24Stencil8
                }),
            ),
            None => (vec![None], self.plan.window.depth, self.plan.window.stencil),
        };
        let part = framebuffer.map_or(Part::default(), |own| own.part);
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
            self.act(
                Command::ClearColor { location, color },
                written(texture),
                part,
            );
        }
        if with_depth && (depth || stencil) {
            self.bind_target(framebuffer);
            self.set(Command::Set(State::DepthWrite(true)));
            self.act(
                Command::ClearDepthStencil { depth, stencil },
                written(framebuffer.and_then(|framebuffer| framebuffer.depth)),
                part,
            );
        }
    }

    fn prepare_draw(
        &mut self,
        draw: &DrawPass,
        Run {
            iteration, part, ..
        }: Run,
    ) {
        let at =
            |part| (draw.targets.framebuffer.clone()).map(|whole| Framebuffer { part, ..whole });
        let mut framebuffer = at(part);
        let shared_depth = framebuffer
            .as_ref()
            .and_then(|framebuffer| framebuffer.depth)
            .filter(|depth| self.graph.shared_depths.contains(depth));
        let is_first_use =
            shared_depth.is_some_and(|depth| self.cleared.insert((depth, part.level)));
        let clears_all_layers = is_first_use && part.layer.is_some() && !draw.clears_depth;
        if clears_all_layers {
            self.clear(
                at(Part {
                    layer: None,
                    ..part
                })
                .as_ref(),
                None,
                true,
            );
        }
        if iteration == 0 {
            let with_depth = is_first_use && !clears_all_layers || draw.clears_depth;
            self.clear(framebuffer.as_ref(), draw.clear_color, with_depth);
        }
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
        let layout = intern(&mut self.plan.gl.vertex_layouts, draw.layout.clone());
        self.set(Command::BindVertexLayout(layout));
    }

    fn dispatch(&mut self, call: DispatchCall, run: Run) -> Command {
        match call {
            DispatchCall::Groups(groups) => Command::Dispatch(groups),
            DispatchCall::Over {
                texture,
                local_size,
            } => match run.level_of(texture) {
                0 => Command::DispatchOver {
                    texture,
                    local_size,
                },
                level => Command::DispatchOverLevel {
                    texture,
                    level,
                    local_size,
                },
            },
            DispatchCall::OverArray { buffer, local_size } => {
                Command::DispatchOverArray { buffer, local_size }
            }
            DispatchCall::Indirect(buffer, offset) => {
                self.set(Command::BindIndirect(IndirectBinding::Dispatch, buffer));
                Command::DispatchIndirect { offset }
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
