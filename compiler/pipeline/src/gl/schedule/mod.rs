//! Lays the passes out as two flat command lists: one for the first frame, and one for the rest.

mod barriers;
mod record;
mod state;

use super::bindings::Bindings;
use crate::graph::Graph;
use crate::graph::passes::Pass;
use crate::graph::passes::effects::Effect;
use glslc_plan::{Command, Plan};
use record::Recorder;

/// A command with what it touches.
#[derive(Clone, Debug)]
struct Step {
    command: Command,
    effects: Vec<Effect>,
}

/// Fills the plan's command lists, and the tables that only they refer to.
pub fn schedule(plan: &mut Plan, graph: &Graph, bindings: &[Bindings], optimise: bool) {
    let (textures, sources, opening) =
        (&graph.resources.textures, &graph.stand_ins, &graph.opening);
    let all: Vec<(usize, &Pass)> = graph.passes.iter().enumerate().collect();
    let steady: Vec<_> = all.iter().copied().filter(|(_, pass)| !pass.once).collect();
    let mut recorder = Recorder::new(plan, graph, bindings);
    // A dry run shows what a steady frame leaves stale for the next.
    recorder.frame(opening, &steady);
    let stale_between_frames = recorder.stale.clone();
    let later = recorder.frame(opening, &steady);
    // Loading gives a picture its mipmaps, but not its stand-ins.
    recorder.stale = (sources.iter())
        .filter(|&(_, &source)| textures[source].initial.is_some())
        .map(|(&stand_in, _)| stand_in)
        .collect();
    let mut first = recorder.frame(opening, &all);
    first.extend(recorder.settle(&steady, &stale_between_frames));
    (plan.first_frame, plan.later_frames) = if optimise {
        barriers::place_needed(&first, &later)
    } else {
        (barriers::place_all(&first), barriers::place_all(&later))
    };
    if optimise {
        state::drop_repeats(plan);
    }
}
