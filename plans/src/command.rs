//! The commands of a frame.

use crate::{
    BufferId, FramebufferId, Part, ProgramId, SamplerId, State, TextureId, UploadId, VertexLayoutId,
};
use serde::{Deserialize, Serialize};
use std::ops::BitOr;

/// The size of a `DrawCommand`.
pub const DRAW_COMMAND_BYTES: u64 = 20;
/// In one framebuffer, which a back end makes once for each way round that they can be.
pub const MAX_SWAPPED_ATTACHMENTS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Command {
    /// Opens the commands of one program, for debug groups and timing. Passes do not nest.
    BeginPass(ProgramId),
    EndPass,
    Upload(UploadId),
    Barrier(Barriers),

    UseProgram(ProgramId),
    /// Binds the first `size` bytes, which may reach to the end of the allocation. A storage block
    /// ends with its unsized array, if loaded data has made that shorter.
    BindBuffer {
        kind: BufferBinding,
        slot: u32,
        buffer: BufferId,
        size: u64,
    },
    /// A multisampled or buffer texture has no sampler.
    BindTexture {
        unit: u32,
        texture: TextureId,
        sampler: Option<SamplerId>,
    },
    /// Level 0 with all its layers, to read and write, in the texture's format.
    BindImage {
        unit: u32,
        texture: TextureId,
    },
    /// Also sets the viewport to the target's size, and encodes sRGB for sRGB textures alone.
    BindTarget(Target),
    BindVertexLayout(VertexLayoutId),
    BindIndirect(IndirectBinding, BufferId),
    Set(State),
    /// Sets a `uint` uniform of the current program, unless the linker dropped it.
    SetUint {
        location: u32,
        value: u32,
    },

    /// Clears one output location of the bound target; an integer texture takes whole numbers.
    ClearColor {
        location: u32,
        color: [f32; 4],
    },
    /// Clears the bound target's depth to 1 and its stencil to 0.
    ClearDepthStencil {
        depth: bool,
        stencil: bool,
    },
    /// Level 0, between textures of one kind, format, size and sample count.
    CopyTexture {
        from: TextureId,
        to: TextureId,
    },
    /// From a multisampled texture to a plain one of its size and format. Keeps the bound target.
    Resolve {
        from: TextureId,
        to: TextureId,
    },
    GenerateMipmaps(TextureId),

    Dispatch([u32; 3]),
    /// Enough groups of `local_size` to cover the texture at its current size.
    DispatchOver {
        texture: TextureId,
        local_size: [u32; 3],
    },
    /// Reads three counts from the bound `IndirectBinding::Dispatch` buffer.
    DispatchIndirect {
        offset: u64,
    },
    /// `first` counts vertices, or indices where there are any.
    Draw {
        assembly: Assembly,
        first: u32,
        count: u32,
        instances: u32,
        base_vertex: i32,
        base_instance: u32,
    },
    /// Reads `count` commands from the bound `IndirectBinding::Draw` buffer; with `count_offset`,
    /// at most as many as the `uint` there in the bound `IndirectBinding::Count` buffer says.
    DrawIndirect {
        assembly: Assembly,
        offset: u64,
        stride: u32,
        count: u32,
        count_offset: Option<u64>,
    },

    // Since format 2.
    /// As `SetUint`, for an `int`.
    SetInt {
        location: u32,
        value: i32,
    },
    /// As `BindImage`, for another level.
    BindImageLevel {
        unit: u32,
        texture: TextureId,
        level: u32,
    },
    /// As `CopyTexture`, for one part. A level that the textures lack at their size is left out.
    CopyPart {
        from: TextureId,
        to: TextureId,
        part: Part,
    },
    /// As `DispatchOver`, for another level.
    DispatchOverLevel {
        texture: TextureId,
        level: u32,
        local_size: [u32; 3],
    },
    /// Enough groups of that many invocations to cover the buffer's unsized array at its length.
    DispatchOverArray {
        buffer: BufferId,
        local_size: u32,
    },
    /// In a window so small that the texture lacks this level, leaves out the clears, dispatches and
    /// draws from here to the next such command, or to the end of the pass.
    OnlyWithLevel {
        texture: TextureId,
        level: u32,
    },
    /// From here on, each id stands for the texture that the other did. What is bound stays as it is.
    /// The two are alike, and neither is swapped with a third.
    SwapTextures(TextureId, TextureId),
}

impl Command {
    /// Whether the command only changes what later commands work with.
    pub fn sets_state(&self) -> bool {
        matches!(
            self,
            Command::UseProgram(_)
                | Command::BindBuffer { .. }
                | Command::BindTexture { .. }
                | Command::BindImage { .. }
                | Command::BindImageLevel { .. }
                | Command::BindTarget(_)
                | Command::BindVertexLayout(_)
                | Command::BindIndirect(..)
                | Command::Set(_)
        )
    }

    /// Whether it clears, dispatches or draws.
    pub fn is_work(&self) -> bool {
        matches!(
            self,
            Command::ClearColor { .. }
                | Command::ClearDepthStencil { .. }
                | Command::Dispatch(_)
                | Command::DispatchOver { .. }
                | Command::DispatchOverLevel { .. }
                | Command::DispatchOverArray { .. }
                | Command::DispatchIndirect { .. }
                | Command::Draw { .. }
                | Command::DrawIndirect { .. }
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum BufferBinding {
    Storage,
    Uniform,
    AtomicCounter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum IndirectBinding {
    Dispatch,
    Draw,
    Count,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Target {
    Window,
    Framebuffer(FramebufferId),
}

/// How a draw makes primitives of its vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assembly {
    pub primitive: Primitive,
    pub indices: Option<IndexType>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Primitive {
    Points,
    Lines,
    LineStrip,
    LineLoop,
    Triangles,
    TriangleStrip,
    TriangleFan,
    LinesAdjacency,
    LineStripAdjacency,
    TrianglesAdjacency,
    TriangleStripAdjacency,
    Patches,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum IndexType {
    U16,
    U32,
}

impl IndexType {
    pub fn size(self) -> u64 {
        match self {
            IndexType::U16 => 2,
            IndexType::U32 => 4,
        }
    }
}

/// The kinds of later access that a barrier orders after earlier shader writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Barriers(pub u16);

impl Barriers {
    pub const NONE: Self = Self(0);
    pub const VERTEX: Self = Self(1);
    pub const INDEX: Self = Self(1 << 1);
    pub const UNIFORM: Self = Self(1 << 2);
    pub const TEXTURE_FETCH: Self = Self(1 << 3);
    pub const IMAGE: Self = Self(1 << 4);
    pub const COMMAND: Self = Self(1 << 5);
    pub const TEXTURE_UPDATE: Self = Self(1 << 6);
    pub const BUFFER_UPDATE: Self = Self(1 << 7);
    pub const FRAMEBUFFER: Self = Self(1 << 8);
    pub const ATOMIC_COUNTER: Self = Self(1 << 9);
    pub const STORAGE: Self = Self(1 << 10);
    pub const ALL: Self = Self((1 << 11) - 1);

    pub const NAMED: [(Self, &str); 11] = [
        (Self::VERTEX, "vertex"),
        (Self::INDEX, "index"),
        (Self::UNIFORM, "uniform"),
        (Self::TEXTURE_FETCH, "texture_fetch"),
        (Self::IMAGE, "image"),
        (Self::COMMAND, "command"),
        (Self::TEXTURE_UPDATE, "texture_update"),
        (Self::BUFFER_UPDATE, "buffer_update"),
        (Self::FRAMEBUFFER, "framebuffer"),
        (Self::ATOMIC_COUNTER, "atomic_counter"),
        (Self::STORAGE, "storage"),
    ];

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn common(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Barriers {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
