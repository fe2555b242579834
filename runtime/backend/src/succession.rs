//! What a running plan hands on to the one that is loaded in its place.

use glslc_plan::{BufferId, Command, PlanFile, Program, ProgramId, Resource, TextureId};
use std::collections::HashMap;

/// By the new plan's ids. What is not named starts as the plan says.
#[derive(Default)]
pub struct Carried {
    pub buffers: HashMap<BufferId, CarriedBuffer>,
    /// The running plan's, of the same kind, format and samples. One of another size gives the
    /// texels in common.
    pub textures: HashMap<TextureId, TextureId>,
    /// Runs in the place of the plan's first frame, and leaves the same state bound.
    pub first_frame: Option<Vec<Opening>>,
}

pub enum CarriedBuffer {
    /// The running plan's, of the same size.
    Kept(BufferId),
    /// A new one that starts with these bytes, and is zero after them.
    Filled(Vec<u8>),
}

pub enum Opening {
    Run(Vec<Command>),
    /// Runs the commands, and then undoes what they did to these resources.
    Rehearse(Vec<Command>, Vec<Resource>),
}

/// The program of `running` that has the name and the text of `wanted`, which is one of `file`'s.
pub fn program_like(running: &PlanFile, file: &PlanFile, wanted: &Program) -> Option<ProgramId> {
    let found = running.plan().programs.iter().position(|own| {
        let texts = (own.sources.iter()).map(|&(stage, text)| (stage, running.blob(text)));
        let wanted_texts = (wanted.sources.iter()).map(|&(stage, text)| (stage, file.blob(text)));
        own.name == wanted.name && texts.eq(wanted_texts)
    });
    found.map(ProgramId::from)
}
