//! The driver's limits, and their names.

use super::Gl;
use glow::HasContext;
use glslc_plan::{Limit, Stage};

/// OpenGL's constant with its name.
type Query = (u32, &'static str);

macro_rules! query {
    ($name:ident) => {
        (glow::$name, stringify!($name))
    };
    ($stage:expr => $($name:ident)*) => {
        [$(query!($name)),*][$stage as usize]
    };
}

impl Gl {
    pub fn limit(&self, limit: Limit) -> u64 {
        let ((name, _), _) = lookup(limit);
        let value = match limit {
            Limit::WorkGroupCount(axis) | Limit::WorkGroupSize(axis) => unsafe {
                self.get_parameter_indexed_i32(name, axis.into()).into()
            },
            _ => unsafe { self.get_parameter_i64(name) },
        };
        // Some drivers let a limit of 2^31 or more wrap around.
        u64::try_from(value).unwrap_or(u64::from(value as u32))
    }

    /// The largest width and height that can be drawn to.
    pub(crate) fn max_target_size(&self) -> [u32; 2] {
        let mut viewport = [0; 2];
        unsafe { self.get_parameter_i32_slice(glow::MAX_VIEWPORT_DIMS, &mut viewport) };
        viewport.map(|side| (side as u32).min(self.limit(Limit::TextureSize) as u32))
    }
}

/// What the limit counts, and OpenGL's name for it.
pub fn describe_limit(limit: Limit) -> String {
    let ((_, name), counted) = lookup(limit);
    let place = match limit {
        Limit::StorageBlocks(stage)
        | Limit::UniformBlocks(stage)
        | Limit::AtomicCounterBuffers(stage)
        | Limit::Samplers(stage)
        | Limit::Images(stage) => format!(" in a {} stage", Stage::name(stage)),
        Limit::WorkGroupCount(axis) | Limit::WorkGroupSize(axis) => {
            format!(
                " along {}",
                ["x", "y", "z"].get(usize::from(axis)).unwrap_or(&"?")
            )
        }
        _ => String::new(),
    };
    format!("{counted}{place} (GL_{name})")
}

#[rustfmt::skip]
fn lookup(limit: Limit) -> (Query, &'static str) {
    use Limit::*;
    match limit {
        TextureSize => (query!(MAX_TEXTURE_SIZE), "texels along a side of a texture"),
        Texture3dSize => (query!(MAX_3D_TEXTURE_SIZE), "texels along a side of a 3D texture"),
        CubeMapSize => (query!(MAX_CUBE_MAP_TEXTURE_SIZE), "texels along a side of a cube map"),
        RectangleSize => (query!(MAX_RECTANGLE_TEXTURE_SIZE), "texels along a side of a rectangle texture"),
        TextureBufferSize => (query!(MAX_TEXTURE_BUFFER_SIZE), "texels in a buffer texture"),
        ArrayLayers => (query!(MAX_ARRAY_TEXTURE_LAYERS), "layers in an array texture"),
        Samples => (query!(MAX_SAMPLES), "samples in a pixel of the window"),
        ColorTextureSamples => (query!(MAX_COLOR_TEXTURE_SAMPLES), "samples in a colour texture"),
        DepthTextureSamples => (query!(MAX_DEPTH_TEXTURE_SAMPLES), "samples in a depth texture"),
        IntegerSamples => (query!(MAX_INTEGER_SAMPLES), "samples in an integer texture"),
        DrawBuffers => (query!(MAX_DRAW_BUFFERS), "colour targets of a program"),
        StorageBlockSize => (query!(MAX_SHADER_STORAGE_BLOCK_SIZE), "bytes in a storage block"),
        UniformBlockSize => (query!(MAX_UNIFORM_BLOCK_SIZE), "bytes in a uniform block"),
        StorageBindings => (query!(MAX_SHADER_STORAGE_BUFFER_BINDINGS), "storage block bindings"),
        UniformBindings => (query!(MAX_UNIFORM_BUFFER_BINDINGS), "uniform block bindings"),
        AtomicCounterBindings => (query!(MAX_ATOMIC_COUNTER_BUFFER_BINDINGS), "atomic counter bindings"),
        TextureUnits => (query!(MAX_COMBINED_TEXTURE_IMAGE_UNITS), "texture units"),
        ImageUnits => (query!(MAX_IMAGE_UNITS), "image units"),
        StorageBlocks(stage) => (query!(stage =>
            MAX_VERTEX_SHADER_STORAGE_BLOCKS MAX_TESS_CONTROL_SHADER_STORAGE_BLOCKS
            MAX_TESS_EVALUATION_SHADER_STORAGE_BLOCKS MAX_GEOMETRY_SHADER_STORAGE_BLOCKS
            MAX_FRAGMENT_SHADER_STORAGE_BLOCKS MAX_COMPUTE_SHADER_STORAGE_BLOCKS
        ), "storage blocks"),
        UniformBlocks(stage) => (query!(stage =>
            MAX_VERTEX_UNIFORM_BLOCKS MAX_TESS_CONTROL_UNIFORM_BLOCKS
            MAX_TESS_EVALUATION_UNIFORM_BLOCKS MAX_GEOMETRY_UNIFORM_BLOCKS
            MAX_FRAGMENT_UNIFORM_BLOCKS MAX_COMPUTE_UNIFORM_BLOCKS
        ), "uniform blocks"),
        AtomicCounterBuffers(stage) => (query!(stage =>
            MAX_VERTEX_ATOMIC_COUNTER_BUFFERS MAX_TESS_CONTROL_ATOMIC_COUNTER_BUFFERS
            MAX_TESS_EVALUATION_ATOMIC_COUNTER_BUFFERS MAX_GEOMETRY_ATOMIC_COUNTER_BUFFERS
            MAX_FRAGMENT_ATOMIC_COUNTER_BUFFERS MAX_COMPUTE_ATOMIC_COUNTER_BUFFERS
        ), "atomic counter buffers"),
        Samplers(stage) => (query!(stage =>
            MAX_VERTEX_TEXTURE_IMAGE_UNITS MAX_TESS_CONTROL_TEXTURE_IMAGE_UNITS
            MAX_TESS_EVALUATION_TEXTURE_IMAGE_UNITS MAX_GEOMETRY_TEXTURE_IMAGE_UNITS
            MAX_TEXTURE_IMAGE_UNITS MAX_COMPUTE_TEXTURE_IMAGE_UNITS
        ), "samplers"),
        Images(stage) => (query!(stage =>
            MAX_VERTEX_IMAGE_UNIFORMS MAX_TESS_CONTROL_IMAGE_UNIFORMS
            MAX_TESS_EVALUATION_IMAGE_UNIFORMS MAX_GEOMETRY_IMAGE_UNIFORMS
            MAX_FRAGMENT_IMAGE_UNIFORMS MAX_COMPUTE_IMAGE_UNIFORMS
        ), "images"),
        VertexAttributes => (query!(MAX_VERTEX_ATTRIBS), "vertex input locations"),
        VertexStride => (query!(MAX_VERTEX_ATTRIB_STRIDE), "bytes in a vertex"),
        VertexAttributeOffset => (query!(MAX_VERTEX_ATTRIB_RELATIVE_OFFSET), "bytes before an input within its vertex"),
        PatchVertices => (query!(MAX_PATCH_VERTICES), "vertices in a patch"),
        WorkGroupCount(_) => (query!(MAX_COMPUTE_WORK_GROUP_COUNT), "work groups"),
        WorkGroupSize(_) => (query!(MAX_COMPUTE_WORK_GROUP_SIZE), "invocations of a work group"),
        WorkGroupInvocations => (query!(MAX_COMPUTE_WORK_GROUP_INVOCATIONS), "invocations in a work group"),
    }
}
