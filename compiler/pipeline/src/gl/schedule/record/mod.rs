//! Writes a frame's commands, each pass setting all that it relies on.

mod calls;
mod inputs;
mod targets;

use super::Step;
use super::derived::Stale;
use crate::gl::bindings::Bindings;
use crate::graph::Graph;
use crate::graph::passes::effects::Effect;
use crate::graph::passes::{Pass, Work};
use crate::graph::resources::textures::Textures;
use glslc_plan::{Barriers, Command, Part, Plan, Resource, TextureId, TextureSize};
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
}
