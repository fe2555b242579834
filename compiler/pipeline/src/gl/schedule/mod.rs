//! Lays the passes out as flat command lists: for the first frame, for the steady ones, and for one
//! that runs the still passes again.

mod barriers;
mod derived;
mod record;
mod state;

use super::bindings::Bindings;
use crate::graph::Graph;
use crate::graph::passes::Pass;
use crate::graph::passes::effects::Effect;
use derived::Stale;
use glslc_plan::{Barriers, Command, Plan};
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
    let recurring: Vec<_> = all.iter().copied().filter(|(_, pass)| !pass.once).collect();
    let steady: Vec<_> = recurring
        .iter()
        .copied()
        .filter(|(_, pass)| !pass.is_still)
        .collect();
    let mut recorder = Recorder::new(plan, graph, bindings);
    // A dry run shows what a steady frame leaves stale for the next.
    recorder.frame(&steady);
    let stale_between_frames = recorder.stale.clone();
    let later = recorder.frame(&steady);
    recorder.stale = Stale::at_start(graph);
    let mut first = recorder.frame(&all);
    first.extend(recorder.settle(&steady, &stale_between_frames));
    let refresh = (steady.len() < recurring.len()).then(|| {
        // It may follow any frame, also one of its own kind.
        let mut stale = recorder.stale.clone();
        recorder.frame(&recurring);
        stale.merge(&stale_between_frames);
        recorder.stale.merge(&stale);
        let mut steps = recorder.frame(&recurring);
        steps.extend(recorder.settle(&steady, &stale_between_frames));
        steps
    });
    let gl = &mut plan.gl;
    if optimise {
        let placer = barriers::Placer::new(&later);
        (gl.first_frame, gl.later_frames) = (placer.before_later(&first), placer.later());
        gl.refresh_frame = refresh.map(|steps| {
            [
                vec![Command::Barrier(Barriers::ALL)],
                placer.before_later(&steps),
            ]
            .concat()
        });
        state::drop_repeats(plan);
    } else {
        (gl.first_frame, gl.later_frames) =
            (barriers::place_all(&first), barriers::place_all(&later));
    }
}
