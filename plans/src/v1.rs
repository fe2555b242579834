//! Format 1, and its migration. These types are frozen, and so are those that they share with the
//! present format, but for variants added at the end of an enum.

use crate::{
    Binary, Blob, BufferId, BufferRole, Command, DebugLog, Format, Levels, Member, OpenGl,
    ProgramCode, ProgramId, Requirements, Resource, Sampler, Stage, TextureId, TextureKind,
    TextureSize, Upload, ValueType, VertexLayout, Window,
};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Plan {
    window: Window,
    requirements: Requirements,
    driver: Option<String>,
    buffers: Vec<Buffer>,
    textures: Vec<Texture>,
    samplers: Vec<Sampler>,
    programs: Vec<Program>,
    vertex_layouts: Vec<VertexLayout>,
    framebuffers: Vec<Framebuffer>,
    settings: Vec<Setting>,
    uploads: Vec<Upload>,
    first_frame: Vec<Command>,
    later_frames: Vec<Command>,
    optimisations: Vec<String>,
    debug: Option<DebugLog>,
    quit: Option<BufferId>,
}

#[derive(Deserialize)]
struct Buffer {
    name: String,
    size: u64,
    initial: Option<Blob>,
    members: Vec<Member>,
}

#[derive(Deserialize)]
struct Texture {
    name: String,
    kind: TextureKind,
    format: Format,
    size: TextureSize,
    mipmaps: bool,
    samples: u32,
    initial: Option<Blob>,
}

#[derive(Deserialize)]
struct Program {
    name: String,
    sources: Vec<(Stage, Blob)>,
    binary: Option<Binary>,
    reads: Vec<Resource>,
    writes: Vec<Resource>,
}

#[derive(Deserialize)]
struct Framebuffer {
    colors: Vec<Option<TextureId>>,
    depth: Option<TextureId>,
}

#[derive(Deserialize)]
struct Setting {
    name: String,
    ty: ValueType,
    default: Vec<f64>,
    min: Option<f64>,
    max: Option<f64>,
    is_color: bool,
    locations: Vec<(ProgramId, u32)>,
}

impl Plan {
    pub fn migrate(self) -> crate::Plan {
        let (programs, code) = self.programs.into_iter().map(Program::migrate).unzip();
        let (settings, locations) = self.settings.into_iter().map(Setting::migrate).unzip();
        let frame_uploads = self.first_frame.iter().filter_map(|command| match command {
            Command::Upload(id) => Some(*id),
            _ => None,
        });
        let framebuffer = |Framebuffer { colors, depth }| crate::Framebuffer {
            colors,
            depth,
            part: Default::default(),
        };
        crate::Plan {
            window: self.window,
            buffers: self.buffers.into_iter().map(Buffer::migrate).collect(),
            textures: self.textures.into_iter().map(Texture::migrate).collect(),
            programs,
            settings,
            uploads: self.uploads,
            frame_uploads: frame_uploads.collect(),
            optimisations: self.optimisations,
            debug: self.debug,
            quit: self.quit,
            rests: false,
            gl: OpenGl {
                requirements: self.requirements,
                driver: self.driver,
                programs: code,
                locations,
                samplers: self.samplers,
                vertex_layouts: self.vertex_layouts,
                framebuffers: self.framebuffers.into_iter().map(framebuffer).collect(),
                first_frame: self.first_frame,
                later_frames: self.later_frames,
                refresh_frame: None,
            },
        }
    }
}

impl Buffer {
    /// Its code may have an array's length compiled in, so no array is open.
    fn migrate(self) -> crate::Buffer {
        let is_supplied = self.name.starts_with("Glslc")
            || ["EngineBuffer", "WorkGroupBuffer", "DrawCommandBuffer"].contains(&&*self.name);
        crate::Buffer {
            name: self.name,
            size: self.size,
            initial: self.initial,
            members: self.members,
            open: None,
            role: match is_supplied {
                true => BufferRole::Supplied,
                false => BufferRole::Own,
            },
        }
    }
}

impl Texture {
    fn migrate(self) -> crate::Texture {
        crate::Texture {
            name: self.name,
            kind: self.kind,
            format: self.format,
            size: self.size,
            levels: Levels::mipmaps_if(self.mipmaps),
            samples: self.samples,
            initial: self.initial,
            loading: Default::default(),
        }
    }
}

impl Program {
    fn migrate(self) -> (crate::Program, ProgramCode) {
        let program = crate::Program {
            name: self.name,
            reads: self.reads,
            writes: self.writes,
        };
        let (sources, binary) = (self.sources, self.binary);
        (program, ProgramCode { sources, binary })
    }
}

impl Setting {
    fn migrate(self) -> (crate::Setting, Vec<(ProgramId, u32)>) {
        let setting = crate::Setting {
            name: self.name,
            ty: self.ty,
            default: self.default,
            min: self.min,
            max: self.max,
            is_color: self.is_color,
        };
        (setting, self.locations)
    }
}
