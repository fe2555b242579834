//! The part of a plan that is OpenGL's own. Other back ends share all the rest.

use crate::{Blob, Command, Framebuffer, ProgramId, Requirements, Sampler, Stage, VertexLayout};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct OpenGl {
    pub requirements: Requirements,
    /// The driver that made the program binaries; `None` in a portable plan.
    pub driver: Option<String>,
    /// One for each of the plan's programs.
    pub programs: Vec<ProgramCode>,
    /// For each of the plan's settings, its location in each program that declares it.
    /// A linker may drop any of them.
    pub locations: Vec<Vec<(ProgramId, u32)>>,
    pub samplers: Vec<Sampler>,
    pub vertex_layouts: Vec<VertexLayout>,
    pub framebuffers: Vec<Framebuffer>,
    /// Starts from OpenGL's initial state, with nothing bound, not even a target.
    pub first_frame: Vec<Command>,
    /// May rely on state that both `first_frame` and this list leave behind. Whoever disturbs
    /// that state restores it by replaying the state commands of `first_frame`.
    pub later_frames: Vec<Command>,
}

impl OpenGl {
    /// Of all frames.
    pub fn commands(&self) -> impl Iterator<Item = &Command> {
        self.first_frame.iter().chain(&self.later_frames)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProgramCode {
    /// Final UTF-8 GLSL, with explicit bindings and locations.
    pub sources: Vec<(Stage, Blob)>,
    pub binary: Option<Binary>,
}

/// What `OpenGl::driver` compiled the program to.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Binary {
    pub format: u32,
    pub bytes: Blob,
}
