//! A pass that samples its own target, and replaces all of it, trades textures with the copy.

use super::Optimiser;
use super::targets::replaces;
use crate::graph::passes::Pass;
use glslc_plan::{Levels, MAX_SWAPPED_ATTACHMENTS, TextureId};
use std::collections::BTreeSet;

impl Optimiser<'_> {
    pub(super) fn swap_instead_of_copying(&mut self) {
        let mut swapped = BTreeSet::new();
        for index in 0..self.graph.passes.len() {
            let graph = &self.graph;
            let (pass, textures) = (&graph.passes[index], &graph.resources.textures);
            let mut pairs: Vec<_> = (pass.uses.samplers())
                .filter_map(|copy| Some((copy, *graph.stand_ins.get(&copy)?)))
                .collect();
            pairs.sort();
            pairs.dedup();
            let is_twin = |copy: TextureId, target: TextureId| {
                let [copy, target] = [copy, target].map(|id| &textures[id].plan);
                (copy.samples, copy.levels) == (target.samples, target.levels)
                    && copy.levels != Levels::Drawn
            };
            let is_replaced =
                |target| replaces(pass, target, textures).is_some_and(|runs| runs >= pass.repeat);
            // A reload may leave out a program that runs once.
            pairs.retain(|&(copy, target)| {
                !pass.once && is_twin(copy, target) && is_replaced(target)
            });
            for (copy, target) in pairs {
                let is_swapped = |id: &TextureId| *id == target || swapped.contains(id);
                let has_room = |pass: &Pass| {
                    pass.attachments().filter(is_swapped).count() <= MAX_SWAPPED_ATTACHMENTS
                };
                if self.graph.passes.iter().all(has_room) {
                    swapped.insert(target);
                    self.graph.passes[index].swaps.push(copy);
                    self.note(format!(
                        "swaps `{}` with its copy for `{}`, which replaces every texel",
                        self.graph.resources.textures[target].plan.name,
                        self.graph.passes[index].program.id
                    ));
                }
            }
        }
    }
}
