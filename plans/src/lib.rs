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
mod envelope;
mod file;
mod gl;
mod id;
mod input;
mod migrate;
mod program;
mod requirement;
mod save;
mod state;
mod texture;
mod v1;
mod value;
mod vertex;

pub use buffer::*;
pub use command::*;
pub use debug::*;
pub use file::*;
pub use gl::*;
pub use id::*;
pub use input::*;
pub use migrate::*;
pub use program::*;
pub use requirement::*;
pub use save::*;
pub use state::*;
pub use texture::*;
pub use value::*;
pub use vertex::*;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub window: Window,
    pub buffers: Vec<Buffer>,
    pub textures: Vec<Texture>,
    pub programs: Vec<Program>,
    pub settings: Vec<Setting>,
    pub uploads: Vec<Upload>,
    /// Those that open each frame. Any other is done before its buffer is read back.
    pub frame_uploads: Vec<UploadId>,
    /// What the optimiser removed or changed, and why, for `glslc inspect`.
    pub optimisations: Vec<String>,
    /// Only in a build with debug support whose code logs something.
    pub debug: Option<DebugLog>,
    /// The run ends once the first word of this buffer is not zero.
    pub quit: Option<BufferId>,
    /// Without an event, a frame would only repeat the one before, so a window may sleep.
    pub rests: bool,
    pub gl: OpenGl,
}

impl Plan {
    /// Whether its frames are told any of these.
    pub fn reads(&self, values: &[HostValue]) -> bool {
        let is_wanted = |(value, _): &(HostValue, u64)| values.contains(value);
        (self.frame_uploads.iter()).any(|id| self.uploads[id.index()].fields.iter().any(is_wanted))
    }

    pub fn buffer_named(&self, name: &str) -> Option<BufferId> {
        let found = self.buffers.iter().position(|own| own.name == name);
        found.map(BufferId::from)
    }

    pub fn texture_named(&self, name: &str) -> Option<TextureId> {
        let found = self.textures.iter().position(|own| own.name == name);
        found.map(TextureId::from)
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
