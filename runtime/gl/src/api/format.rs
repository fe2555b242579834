//! OpenGL's names for the plan's texture formats and kinds.

use glslc_plan::{Format, FormatClass, TextureKind};

pub fn target(kind: TextureKind) -> u32 {
    match kind {
        TextureKind::D1 => glow::TEXTURE_1D,
        TextureKind::D2 => glow::TEXTURE_2D,
        TextureKind::D3 => glow::TEXTURE_3D,
        TextureKind::Cube => glow::TEXTURE_CUBE_MAP,
        TextureKind::D1Array => glow::TEXTURE_1D_ARRAY,
        TextureKind::D2Array => glow::TEXTURE_2D_ARRAY,
        TextureKind::CubeArray => glow::TEXTURE_CUBE_MAP_ARRAY,
        TextureKind::Rectangle => glow::TEXTURE_RECTANGLE,
        TextureKind::D2Multisample => glow::TEXTURE_2D_MULTISAMPLE,
        TextureKind::D2MultisampleArray => glow::TEXTURE_2D_MULTISAMPLE_ARRAY,
        TextureKind::Buffer => glow::TEXTURE_BUFFER,
    }
}

pub fn internal(format: Format) -> u32 {
    internal_and_type(format).0
}

/// The pixel format and type of texels laid out as `Format::info` describes.
pub fn transfer(format: Format) -> (u32, u32) {
    let info = format.info();
    let channels = match (info.class, info.channels, format.is_integer()) {
        (FormatClass::Depth, ..) => glow::DEPTH_COMPONENT,
        (FormatClass::DepthStencil, ..) => glow::DEPTH_STENCIL,
        (_, 1, false) => glow::RED,
        (_, 1, true) => glow::RED_INTEGER,
        (_, 2, false) => glow::RG,
        (_, 2, true) => glow::RG_INTEGER,
        (_, 3, _) => glow::RGB,
        (_, _, false) => glow::RGBA,
        (_, _, true) => glow::RGBA_INTEGER,
    };
    (channels, internal_and_type(format).1)
}

fn internal_and_type(format: Format) -> (u32, u32) {
    match format {
        Format::Rgba8 => (glow::RGBA8, glow::UNSIGNED_BYTE),
        Format::Rg8 => (glow::RG8, glow::UNSIGNED_BYTE),
        Format::R8 => (glow::R8, glow::UNSIGNED_BYTE),
        Format::Rgba16 => (glow::RGBA16, glow::UNSIGNED_SHORT),
        Format::Rg16 => (glow::RG16, glow::UNSIGNED_SHORT),
        Format::R16 => (glow::R16, glow::UNSIGNED_SHORT),
        Format::Rgba8Snorm => (glow::RGBA8_SNORM, glow::BYTE),
        Format::Rg8Snorm => (glow::RG8_SNORM, glow::BYTE),
        Format::R8Snorm => (glow::R8_SNORM, glow::BYTE),
        Format::Rgba16Snorm => (glow::RGBA16_SNORM, glow::SHORT),
        Format::Rg16Snorm => (glow::RG16_SNORM, glow::SHORT),
        Format::R16Snorm => (glow::R16_SNORM, glow::SHORT),
        Format::Rgba16f => (glow::RGBA16F, glow::HALF_FLOAT),
        Format::Rg16f => (glow::RG16F, glow::HALF_FLOAT),
        Format::R16f => (glow::R16F, glow::HALF_FLOAT),
        Format::Rgba32f => (glow::RGBA32F, glow::FLOAT),
        Format::Rg32f => (glow::RG32F, glow::FLOAT),
        Format::R32f => (glow::R32F, glow::FLOAT),
        Format::Rgba8i => (glow::RGBA8I, glow::BYTE),
        Format::Rg8i => (glow::RG8I, glow::BYTE),
        Format::R8i => (glow::R8I, glow::BYTE),
        Format::Rgba16i => (glow::RGBA16I, glow::SHORT),
        Format::Rg16i => (glow::RG16I, glow::SHORT),
        Format::R16i => (glow::R16I, glow::SHORT),
        Format::Rgba32i => (glow::RGBA32I, glow::INT),
        Format::Rg32i => (glow::RG32I, glow::INT),
        Format::R32i => (glow::R32I, glow::INT),
        Format::Rgba8ui => (glow::RGBA8UI, glow::UNSIGNED_BYTE),
        Format::Rg8ui => (glow::RG8UI, glow::UNSIGNED_BYTE),
        Format::R8ui => (glow::R8UI, glow::UNSIGNED_BYTE),
        Format::Rgba16ui => (glow::RGBA16UI, glow::UNSIGNED_SHORT),
        Format::Rg16ui => (glow::RG16UI, glow::UNSIGNED_SHORT),
        Format::R16ui => (glow::R16UI, glow::UNSIGNED_SHORT),
        Format::Rgba32ui => (glow::RGBA32UI, glow::UNSIGNED_INT),
        Format::Rg32ui => (glow::RG32UI, glow::UNSIGNED_INT),
        Format::R32ui => (glow::R32UI, glow::UNSIGNED_INT),
        Format::R11fG11fB10f => (glow::R11F_G11F_B10F, glow::UNSIGNED_INT_10F_11F_11F_REV),
        Format::Rgb10A2 => (glow::RGB10_A2, glow::UNSIGNED_INT_2_10_10_10_REV),
        Format::Rgb10A2ui => (glow::RGB10_A2UI, glow::UNSIGNED_INT_2_10_10_10_REV),
        Format::Srgb8Alpha8 => (glow::SRGB8_ALPHA8, glow::UNSIGNED_BYTE),
        Format::Depth24 => (glow::DEPTH_COMPONENT24, glow::UNSIGNED_INT),
        Format::Depth32f => (glow::DEPTH_COMPONENT32F, glow::FLOAT),
        Format::Depth24Stencil8 => (glow::DEPTH24_STENCIL8, glow::UNSIGNED_INT_24_8),
    }
}
