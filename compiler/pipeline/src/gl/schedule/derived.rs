//! Follows which stand-ins and mipmaps are older than what they are made from, and remakes them.

use super::Step;
use crate::graph::Graph;
use crate::graph::passes::effects::Effect;
use glslc_plan::{Barriers, Command, Levels, Part, TextureId};
use glslc_semantics::Access;
use std::collections::BTreeSet;

#[derive(Clone, Default, PartialEq)]
pub struct Stale(BTreeSet<(TextureId, Part)>);

impl Stale {
    /// Loading gives a picture its mipmaps, but not its stand-ins.
    pub fn at_start(graph: &Graph) -> Stale {
        let textures = &graph.resources.textures;
        let mut stale = Stale::default();
        for (&stand_in, _) in graph
            .stand_ins
            .iter()
            .filter(|(_, source)| textures[**source].initial.is_some())
        {
            let plan = &textures[stand_in].plan;
            let levels = if plan.levels == Levels::Drawn {
                plan.level_sizes([1; 2]).count()
            } else {
                1
            };
            stale
                .0
                .extend((0..levels as u32).map(|level| (stand_in, Part { level, layer: None })));
        }
        stale
    }

    pub fn note_write(&mut self, texture: TextureId, part: Part, graph: &Graph) {
        let stand_ins = graph
            .stand_ins
            .iter()
            .filter(|(_, source)| **source == texture);
        self.0
            .extend(stand_ins.map(|(&stand_in, _)| (stand_in, part)));
        if graph.resources.textures[texture].plan.levels == Levels::Mipmaps {
            self.0.insert((texture, Part::default()));
        }
    }

    /// Whether some part of that texture is stale here, and not in the other.
    pub fn exceeds(&self, other: &Stale, texture: TextureId) -> bool {
        self.0.difference(&other.0).any(|(own, _)| *own == texture)
    }

    pub fn merge(&mut self, other: &Stale) {
        self.0.extend(&other.0);
    }

    /// With `swaps`, a stand-in takes its source's texture, and leaves it one to be overwritten.
    pub fn refresh(&mut self, to: TextureId, swaps: bool, graph: &Graph) -> Vec<Step> {
        let textures = &graph.resources.textures;
        let parts: Vec<_> = self
            .0
            .extract_if(.., |(own, _)| *own == to)
            .map(|(_, part)| part)
            .collect();
        let mut steps = Vec::new();
        if let Some(&from) = graph.stand_ins.get(&to).filter(|_| !parts.is_empty()) {
            let step = |command, path| Step {
                command,
                effects: vec![
                    Effect::texture(from, path, Access::READ),
                    Effect::texture(to, path, Access::WRITE),
                ],
            };
            let copy = |&part: &Part| match part == Part::default() {
                true => step(Command::CopyTexture { from, to }, Barriers::TEXTURE_UPDATE),
                false => step(
                    Command::CopyPart { from, to, part },
                    Barriers::TEXTURE_UPDATE,
                ),
            };
            let is_needed = |part: &&Part| {
                part.layer.is_none()
                    || !parts.contains(&Part {
                        layer: None,
                        ..**part
                    })
            };
            match textures[from].plan.samples == textures[to].plan.samples {
                true if swaps => steps.push(Step {
                    command: Command::SwapTextures(from, to),
                    effects: Vec::new(),
                }),
                true => steps.extend(parts.iter().filter(is_needed).map(copy)),
                false => steps.push(step(Command::Resolve { from, to }, Barriers::FRAMEBUFFER)),
            }
        }
        if textures[to].plan.levels == Levels::Mipmaps && !parts.is_empty() {
            // The specification names no bit for this, and drivers do it by copying or by drawing.
            let paths = Barriers::TEXTURE_UPDATE | Barriers::TEXTURE_FETCH | Barriers::FRAMEBUFFER;
            steps.push(Step {
                command: Command::GenerateMipmaps(to),
                effects: vec![Effect::texture(to, paths, Access::BOTH)],
            });
        }
        steps
    }
}
