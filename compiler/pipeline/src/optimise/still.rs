//! Finds the passes that would only write again what they wrote in the frame before.
//!
//! A set of passes is still if nothing else writes what they write, or looks at it half done, and
//! all that they read is fixed, or is made afresh by the earlier ones among them.

use super::Optimiser;
use super::targets::replaces;
use crate::graph::Graph;
use crate::graph::passes::{Pass, Work};
use glslc_plan::{Barriers, HostValue, Levels, Resource, State, TextureId, Upload};
use std::collections::{BTreeMap, BTreeSet};

/// The frame's passes that touch one resource, by index and in order.
#[derive(Default)]
struct Users {
    /// They depend on what it holds before they run.
    readers: Vec<usize>,
    writers: Vec<usize>,
    /// The first that leaves nothing of what it held.
    reset: Option<usize>,
    /// The last that writes it in the first frame only.
    seeded: Option<usize>,
}

impl Optimiser<'_> {
    pub(super) fn find_still_passes(&mut self) {
        use HostValue::*;
        let users = users(&self.graph);
        // Input changes only with an event, and so does all that follows from it.
        let calm = self.still(
            &users,
            &|value| !matches!(value, Time | DeltaTime | Frame | Date | DragAge),
            true,
        );
        self.graph.rests = (self.graph.passes.iter().enumerate())
            .all(|(index, pass)| !recurs(pass) || calm.contains(&index));
        for index in self.still(&users, &|value| matches!(value, Width | Height), false) {
            self.graph.passes[index].is_still = true;
            let id = &self.graph.passes[index].program.id;
            self.note(format!("runs `{id}` again only after a resize or a change of a setting: nothing else changes what it writes"));
        }
        if self.graph.rests {
            self.note("sleeps in a window until an event: nothing else changes the picture".into());
        }
    }

    fn still(
        &self,
        users: &BTreeMap<Resource, Users>,
        is_fixed: &dyn Fn(HostValue) -> bool,
        keeps_window: bool,
    ) -> BTreeSet<usize> {
        let is_candidate = |pass: &Pass| {
            let is_plain = pass.program.is_understood()
                && pass
                    .program
                    .stages
                    .iter()
                    .all(|code| code.module.dialect.extensions.is_empty());
            // The host fills these buffers anew, over whatever a pass writes there.
            let reads_fixed = |whole: &Upload| {
                let is_rewritten = users
                    .get(&Resource::Buffer(whole.buffer))
                    .is_some_and(|own| !own.writers.is_empty());
                let read = super::uploads::part_that_is_read(
                    whole,
                    std::slice::from_ref(pass),
                    &self.graph,
                );
                !is_rewritten
                    && read
                        .is_some_and(|read| read.fields.iter().all(|&(value, _)| is_fixed(value)))
            };
            recurs(pass)
                && is_plain
                && (keeps_window || pass.window_draw().is_none())
                && self.graph.uploads.iter().all(reads_fixed)
        };
        let passes = self.graph.passes.iter().enumerate();
        let mut still: BTreeSet<_> = passes
            .filter(|(_, pass)| is_candidate(pass))
            .map(|(index, _)| index)
            .collect();
        loop {
            let before = still.len();
            users.values().for_each(|own| own.sift(&mut still));
            if still.len() == before {
                return still;
            }
        }
    }
}

fn recurs(pass: &Pass) -> bool {
    !pass.once && pass.repeat > 0
}

impl Users {
    /// Takes out the passes that this resource keeps from being still.
    fn sift(&self, still: &mut BTreeSet<usize>) {
        let (first, last) = (self.writers.first().copied(), self.writers.last().copied());
        let is_seen_half_done = |reader: &usize| {
            !still.contains(reader) && first < Some(*reader) && Some(*reader) <= last
        };
        let is_fixed = self.writers.iter().all(|writer| still.contains(writer))
            && (first.is_none() || self.seeded < first)
            && !self.readers.iter().any(is_seen_half_done);
        for writer in self.writers.iter().filter(|_| !is_fixed) {
            still.remove(writer);
        }
        for &reader in &self.readers {
            let is_made_before =
                last < Some(reader) || self.reset.is_some_and(|reset| reset < reader);
            if !is_fixed || !is_made_before || self.seeded > Some(reader) {
                still.remove(&reader);
            }
        }
    }
}

fn users(graph: &Graph) -> BTreeMap<Resource, Users> {
    let mut all = BTreeMap::<Resource, Users>::new();
    for (index, pass) in graph
        .passes
        .iter()
        .enumerate()
        .filter(|(_, pass)| pass.repeat > 0)
    {
        for effect in pass.effects() {
            let resource = match effect.resource {
                // Each frame starts it afresh.
                Resource::Window => continue,
                other => graph.original(other),
            };
            let users = all.entry(resource).or_default();
            if pass.once {
                users.seeded = effect.access.writes.then_some(index).or(users.seeded);
                continue;
            }
            let (resets, mixes) = match resource {
                Resource::Texture(id) if effect.path == Barriers::FRAMEBUFFER => (
                    resets(pass, id, users.writers.is_empty(), graph),
                    mixes(pass, id, graph),
                ),
                _ => (false, false),
            };
            users.reset = users.reset.or(resets.then_some(index));
            users
                .readers
                .extend((effect.access.reads || mixes && !resets).then_some(index));
            users.writers.extend(effect.access.writes.then_some(index));
        }
    }
    all
}

fn resets(pass: &Pass, target: TextureId, is_first: bool, graph: &Graph) -> bool {
    let (textures, Work::Draw(draw)) = (&graph.resources.textures, &pass.work) else {
        return false;
    };
    let plan = &textures[target].plan;
    plan.levels != Levels::Drawn
        && match plan.format.is_depth() {
            true => draw.clears_depth || is_first && graph.shared_depths.contains(&target),
            false => draw.clear_color.is_some() || replaces(pass, target, textures).is_some(),
        }
}

/// Whether what it draws depends on what is there.
fn mixes(pass: &Pass, target: TextureId, graph: &Graph) -> bool {
    let blends = |state: &State| matches!(state, State::Blend(Some(_)));
    pass.draw().is_some_and(
        |draw| match graph.resources.textures[target].plan.format.is_depth() {
            true => draw.tests_depth() || draw.tests_stencil(),
            false => draw.state.iter().any(blends),
        },
    )
}
