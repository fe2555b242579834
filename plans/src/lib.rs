//! The plan: everything an app needs, as plain data that outlives the compiler.
//!
//! The file format is stable; these Rust types are internal to `glslc` and `glslrun`.
//! bincode is not self-describing, so a new enum variant goes last, and any other change to a
//! released type is a new format version with a migration.
#![doc(hidden)]

mod buffer;
mod check;
mod command;
mod debug;
mod file;
mod id;
mod input;
mod program;
mod requirement;
mod state;
mod texture;
mod value;
mod vertex;

pub use buffer::*;
pub use command::*;
pub use debug::*;
pub use file::*;
pub use id::*;
pub use input::*;
pub use program::*;
pub use requirement::*;
pub use state::*;
pub use texture::*;
pub use value::*;
pub use vertex::*;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub window: Window,
    pub requirements: Requirements,
    /// The driver that made the program binaries; `None` in a portable plan.
    pub driver: Option<String>,
    pub buffers: Vec<Buffer>,
    pub textures: Vec<Texture>,
    pub samplers: Vec<Sampler>,
    pub programs: Vec<Program>,
    pub vertex_layouts: Vec<VertexLayout>,
    pub framebuffers: Vec<Framebuffer>,
    pub settings: Vec<Setting>,
    /// One that no command names is done before its buffer is read back.
    pub uploads: Vec<Upload>,
    /// Starts from OpenGL's initial state, with nothing bound, not even a target.
    pub first_frame: Vec<Command>,
    /// May rely on state that both `first_frame` and this list leave behind. Whoever disturbs
    /// that state restores it by replaying the state commands of `first_frame`.
    pub later_frames: Vec<Command>,
    /// What the optimiser removed or changed, and why, for `glslc inspect`.
    pub optimisations: Vec<String>,
    /// Only in a build with debug support whose code logs something.
    pub debug: Option<DebugLog>,
    /// The run ends once the first word of this buffer is not zero.
    pub quit: Option<BufferId>,
}

impl Plan {
    /// Whether its frames are told any of these.
    pub fn reads(&self, values: &[HostValue]) -> bool {
        let is_wanted = |(value, _): &(HostValue, u64)| values.contains(value);
        self.first_frame.iter().any(|command| match command {
            Command::Upload(id) => self.uploads[id.index()].fields.iter().any(is_wanted),
            _ => false,
        })
    }

    /// What its buffers and textures take in a window of this size, without mipmaps.
    pub fn resource_bytes(&self, window: [u32; 2]) -> u64 {
        let buffers = self.buffers.iter().map(|buffer| buffer.size);
        let textures = self.textures.iter().map(|texture| texture.bytes(window));
        buffers.chain(textures).fold(0, u64::saturating_add)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Window {
    pub title: String,
    pub width: u32,
    pub height: u32,
    /// 1 is no multisampling.
    pub samples: u32,
    pub depth: bool,
    pub stencil: bool,
    pub vsync: bool,
    pub resizable: bool,
    pub fullscreen: bool,
    pub capture_cursor: bool,
    pub print_frame_times: bool,
}

impl Default for Window {
    fn default() -> Self {
        Window {
            title: String::new(),
            width: 512,
            height: 512,
            samples: 1,
            depth: true,
            stencil: true,
            vsync: true,
            resizable: true,
            fullscreen: false,
            capture_cursor: false,
            print_frame_times: false,
        }
    }
}

/// A range of the bulk bytes that lie beside the metadata.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Blob {
    pub offset: u64,
    pub len: u64,
}

/// Bulk bytes being collected for a plan.
#[derive(Debug, Default)]
pub struct Bulk(Vec<u8>);

impl Bulk {
    pub fn add(&mut self, bytes: &[u8]) -> Blob {
        self.0.resize(self.0.len().next_multiple_of(16), 0);
        let offset = self.0.len() as u64;
        self.0.extend_from_slice(bytes);
        Blob {
            offset,
            len: bytes.len() as u64,
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}
