//! What a driver must offer beyond being OpenGL 4.5.

use crate::Stage;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Requirements {
    /// Such as `GL_ARB_shader_draw_parameters`.
    pub extensions: Vec<String>,
    /// The least value that each limit may have.
    pub limits: Vec<(Limit, u64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Limit {
    TextureSize,
    Texture3dSize,
    CubeMapSize,
    RectangleSize,
    TextureBufferSize,
    ArrayLayers,
    /// Of the window.
    Samples,
    ColorTextureSamples,
    DepthTextureSamples,
    IntegerSamples,
    DrawBuffers,
    StorageBlockSize,
    UniformBlockSize,
    StorageBindings,
    UniformBindings,
    AtomicCounterBindings,
    TextureUnits,
    ImageUnits,
    StorageBlocks(Stage),
    UniformBlocks(Stage),
    AtomicCounterBuffers(Stage),
    Samplers(Stage),
    Images(Stage),
    VertexAttributes,
    VertexStride,
    VertexAttributeOffset,
    PatchVertices,
    /// Along axis 0, 1 or 2.
    WorkGroupCount(u8),
    /// Along axis 0, 1 or 2.
    WorkGroupSize(u8),
    WorkGroupInvocations,
}
