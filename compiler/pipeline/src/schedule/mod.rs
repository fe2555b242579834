//! Lays the passes out as two flat command lists: one for the first frame, and one for the rest.

mod barriers;
mod derived;
mod record;
mod state;

use crate::passes::effects::Effect;
use crate::passes::{Pass, Passes};
use crate::resources::textures::Textures;
use glslc_plan::{Command, Plan, UploadId};
use record::Recorder;

/// What a frame does besides running the passes.
#[derive(Debug)]
pub struct Opening {
    pub clear_color: Option<[f32; 4]>,
    /// Clears just before the first draw into the window, which a tiling GPU then does in one go.
    pub clears_late: bool,
    pub uploads: Vec<UploadId>,
}

/// A command with what it touches.
#[derive(Clone, Debug)]
struct Step {
    command: Command,
    effects: Vec<Effect>,
}

/// Fills the plan's command lists, and the tables that only they refer to.
pub fn schedule(
    plan: &mut Plan,
    passes: &mut Passes,
    textures: &mut Textures,
    opening: &Opening,
    optimise: bool,
) {
    let sources = derived::redirect_samplers(&mut passes.list, textures);
    let all: Vec<(usize, &Pass)> = passes.list.iter().enumerate().collect();
    let steady: Vec<_> = all.iter().copied().filter(|(_, pass)| !pass.once).collect();
    let mut recorder = Recorder::new(plan, textures, &sources, &passes.shared_depths);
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
