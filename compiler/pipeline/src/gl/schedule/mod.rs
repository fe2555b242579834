//! Lays the passes out as two flat command lists: one for the first frame, and one for the rest.

mod barriers;
mod derived;
mod record;
mod state;

use super::bindings::Bindings;
use crate::graph::Graph;
use crate::graph::passes::Pass;
use crate::graph::passes::effects::Effect;
use derived::Stale;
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
    let all: Vec<(usize, &Pass)> = graph.passes.iter().enumerate().collect();
    let steady: Vec<_> = all.iter().copied().filter(|(_, pass)| !pass.once).collect();
    let mut recorder = Recorder::new(plan, graph, bindings);
    // A dry run shows what a steady frame leaves stale for the next.
    recorder.frame(&steady);
    let stale_between_frames = recorder.stale.clone();
    let later = recorder.frame(&steady);
    recorder.stale = Stale::at_start(graph);
    let mut first = recorder.frame(&all);
    first.extend(recorder.settle(&steady, &stale_between_frames));
    (plan.gl.first_frame, plan.gl.later_frames) = if optimise {
        barriers::place_needed(&first, &later)
    } else {
        (barriers::place_all(&first), barriers::place_all(&later))
    };
    if optimise {
        state::drop_repeats(plan);
    }
}
