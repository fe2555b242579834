//! The part of a plan that is OpenGL's own. Other back ends share all the rest.

use crate::{
    Blob, Command, Framebuffer, ProgramId, Requirements, Sampler, Stage, TextureId, VertexLayout,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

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
    /// Takes the place of `later_frames` once after a resize or a change of a setting, if those
    /// leave passes out. It relies on no state, and disturbs it.
    pub refresh_frame: Option<Vec<Command>>,
}

impl OpenGl {
    /// Of all frames.
    pub fn commands(&self) -> impl Iterator<Item = &Command> {
        self.first_frame
            .iter()
            .chain(&self.later_frames)
            .chain(self.refresh_frame.iter().flatten())
    }

    /// Each texture that is ever swapped, with its partner; both ways round.
    pub fn swapped(&self) -> BTreeSet<(TextureId, TextureId)> {
        let pairs = self.commands().filter_map(|command| match *command {
            Command::SwapTextures(one, other) => Some([(one, other), (other, one)]),
            _ => None,
        });
        pairs.flatten().collect()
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
