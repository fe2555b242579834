//! What a plan starts with in place of its own initial contents: files, saves, or what a running
//! plan hands on.

use bytes::Bytes;
use glslc_plan::{BufferId, Command, PlanFile, ProgramId, Resource, Stage, TextureId};
use std::collections::HashMap;

/// By the new plan's ids. What is not named starts as the plan says.
#[derive(Default)]
pub struct Carried {
    pub buffers: HashMap<BufferId, CarriedBuffer>,
    pub textures: HashMap<TextureId, CarriedTexture>,
    /// Runs in the place of the plan's first frame, and leaves the same state bound.
    pub first_frame: Option<Vec<Opening>>,
}

pub enum CarriedBuffer {
    /// The running plan's, of the same size.
    Kept(BufferId),
    /// A new one that starts with these bytes, and is zero after them.
    Filled(Bytes),
}

pub enum CarriedTexture {
    /// The running plan's, of the same kind, format and samples. One of another size gives the
    /// texels in common.
    Kept(TextureId),
    /// A new one, with all of its level 0. It is not multisampled.
    Filled(Bytes),
}

pub enum Opening {
    Run(Vec<Command>),
    /// Runs the commands, and then undoes what they did to these resources.
    Rehearse(Vec<Command>, Vec<Resource>),
}

/// The program of `running` that has the name and the text of `wanted`, which is one of `file`'s.
pub fn program_like(running: &PlanFile, file: &PlanFile, wanted: ProgramId) -> Option<ProgramId> {
    fn texts(file: &PlanFile, id: ProgramId) -> impl Iterator<Item = (Stage, &[u8])> {
        let sources = file.plan().gl.programs[id.index()].sources.iter();
        sources.map(|&(stage, text)| (stage, file.blob(text)))
    }
    let name = &file.plan().programs[wanted.index()].name;
    let mut programs = (0..).map(ProgramId).zip(&running.plan().programs);
    let found =
        programs.find(|&(id, own)| own.name == *name && texts(running, id).eq(texts(file, wanted)));
    found.map(|(id, _)| id)
}
