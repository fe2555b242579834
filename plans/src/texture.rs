//! Textures, samplers and framebuffers.

use crate::{Blob, TextureId};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Texture {
    /// `layers[2]` for an element of an array of samplers. A texture that the compiler adds
    /// has a space in its name: `trail (copy)`.
    pub name: String,
    pub kind: TextureKind,
    pub format: Format,
    pub size: TextureSize,
    pub levels: Levels,
    /// Above 1 exactly for the multisampled kinds.
    pub samples: u32,
    /// Level 0, or every level in turn: row 0 first and tightly packed, as `Format::info` describes.
    /// Loading makes the levels that are not given. Without it, the texture starts as zero.
    pub initial: Option<Blob>,
    pub loading: Loading,
}

/// How a texture takes a file at run time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Loading {
    /// Its size is only that of its own file, and nothing relies on it, so another may change it.
    pub takes_size: bool,
    /// A picture's top row is row 0.
    pub keeps_row_order: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Levels {
    One,
    /// A whole chain, down to one texel, made from level 0.
    Mipmaps,
    /// A whole chain that programs write, and that is never remade.
    Drawn,
}

impl Levels {
    pub fn mipmaps_if(are_wanted: bool) -> Self {
        if are_wanted {
            Levels::Mipmaps
        } else {
            Levels::One
        }
    }
}

/// A level of a texture, or one layer of that.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Part {
    pub level: u32,
    /// Slices and faces count as layers.
    pub layer: Option<u32>,
}

impl Texture {
    /// Of level 0 with all its samples, in a window of this size; `u64::MAX` past that.
    pub fn bytes(&self, window: [u32; 2]) -> u64 {
        self.level_bytes(self.size.texels(window))
    }

    /// As `bytes`, of every level.
    pub fn bytes_with_mipmaps(&self, window: [u32; 2]) -> u64 {
        let levels = self.level_sizes(window);
        levels
            .map(|size| self.level_bytes(size))
            .fold(0, u64::saturating_add)
    }

    pub fn level_sizes(&self, window: [u32; 2]) -> impl Iterator<Item = [u32; 3]> + use<> {
        (self.kind).levels(self.size.texels(window), self.levels != Levels::One)
    }

    fn level_bytes(&self, size: [u32; 3]) -> u64 {
        let texel = u64::from(self.format.info().bytes) * u64::from(self.samples);
        size.map(u64::from)
            .into_iter()
            .fold(texel, u64::saturating_mul)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum TextureKind {
    D1,
    D2,
    D3,
    Cube,
    D1Array,
    D2Array,
    CubeArray,
    Rectangle,
    D2Multisample,
    D2MultisampleArray,
    /// Texels in a buffer of its own.
    Buffer,
}

impl TextureKind {
    /// Whether a framebuffer or an image sees layers in it; slices and faces count as such.
    pub fn has_layers(self) -> bool {
        use TextureKind::*;
        matches!(
            self,
            D3 | Cube | D1Array | D2Array | CubeArray | D2MultisampleArray
        )
    }

    /// The size of each level of a texture with this many texels. Layers are never halved.
    pub fn levels(self, size: [u32; 3], mipmaps: bool) -> impl Iterator<Item = [u32; 3]> {
        let halved_axes = match self {
            _ if !mipmaps => 0,
            TextureKind::D1Array => 1,
            TextureKind::D3 => 3,
            _ => 2,
        };
        std::iter::successors(Some(size), move |&level| {
            let mut next = level;
            for side in &mut next[..halved_axes] {
                *side = (*side / 2).max(1);
            }
            (next != level).then_some(next)
        })
    }

    /// How many layers a texture with this many texels has.
    pub fn layers(self, [_, height, depth]: [u32; 3]) -> u32 {
        match self {
            TextureKind::D1Array => height,
            _ => depth,
        }
    }

    /// The width and height of one layer of a texture with this many texels.
    pub fn face(self, [width, height, _]: [u32; 3]) -> [u32; 2] {
        match self {
            TextureKind::D1Array => [width, 1],
            _ => [width, height],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TextureSize {
    /// As OpenGL counts: a 1D array's layers are its height, and a cube's depth is 6 a layer.
    Fixed([u32; 3]),
    /// The window's size over `divisor`, rounded down, and at least 1. Of the 2D kinds only.
    Window { divisor: u32, layers: u32 },
}

impl TextureSize {
    pub fn texels(self, window: [u32; 2]) -> [u32; 3] {
        match self {
            TextureSize::Fixed(size) => size,
            TextureSize::Window { divisor, layers } => {
                let [width, height] = window.map(|side| (side / divisor.max(1)).max(1));
                [width, height, layers]
            }
        }
    }
}

/// How a format's texels are laid out in a plan and in a dump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormatInfo {
    pub name: &'static str,
    pub class: FormatClass,
    pub channels: u8,
    /// Of one texel.
    pub bytes: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormatClass {
    Unorm,
    Snorm,
    Float,
    Int,
    Uint,
    Depth,
    DepthStencil,
}

macro_rules! formats {
    ($($variant:ident $name:literal $class:ident $channels:literal $bytes:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum Format { $($variant,)* }

        impl Format {
            pub const ALL: &[Format] = &[$(Format::$variant,)*];

            pub fn info(self) -> FormatInfo {
                match self {$(
                    Format::$variant => FormatInfo {
                        name: $name,
                        class: FormatClass::$class,
                        channels: $channels,
                        bytes: $bytes,
                    },
                )*}
            }
        }
    };
}

formats! {
    Rgba8 "rgba8" Unorm 4 4,
    Rg8 "rg8" Unorm 2 2,
    R8 "r8" Unorm 1 1,
    Rgba16 "rgba16" Unorm 4 8,
    Rg16 "rg16" Unorm 2 4,
    R16 "r16" Unorm 1 2,
    Rgba8Snorm "rgba8_snorm" Snorm 4 4,
    Rg8Snorm "rg8_snorm" Snorm 2 2,
    R8Snorm "r8_snorm" Snorm 1 1,
    Rgba16Snorm "rgba16_snorm" Snorm 4 8,
    Rg16Snorm "rg16_snorm" Snorm 2 4,
    R16Snorm "r16_snorm" Snorm 1 2,
    Rgba16f "rgba16f" Float 4 8,
    Rg16f "rg16f" Float 2 4,
    R16f "r16f" Float 1 2,
    Rgba32f "rgba32f" Float 4 16,
    Rg32f "rg32f" Float 2 8,
    R32f "r32f" Float 1 4,
    Rgba8i "rgba8i" Int 4 4,
    Rg8i "rg8i" Int 2 2,
    R8i "r8i" Int 1 1,
    Rgba16i "rgba16i" Int 4 8,
    Rg16i "rg16i" Int 2 4,
    R16i "r16i" Int 1 2,
    Rgba32i "rgba32i" Int 4 16,
    Rg32i "rg32i" Int 2 8,
    R32i "r32i" Int 1 4,
    Rgba8ui "rgba8ui" Uint 4 4,
    Rg8ui "rg8ui" Uint 2 2,
    R8ui "r8ui" Uint 1 1,
    Rgba16ui "rgba16ui" Uint 4 8,
    Rg16ui "rg16ui" Uint 2 4,
    R16ui "r16ui" Uint 1 2,
    Rgba32ui "rgba32ui" Uint 4 16,
    Rg32ui "rg32ui" Uint 2 8,
    R32ui "r32ui" Uint 1 4,
    R11fG11fB10f "r11f_g11f_b10f" Float 3 4,
    Rgb10A2 "rgb10_a2" Unorm 4 4,
    Rgb10A2ui "rgb10_a2ui" Uint 4 4,
    Srgb8Alpha8 "srgb8_alpha8" Unorm 4 4,
    Depth24 "depth24" Depth 1 4,
    Depth32f "depth32f" Depth 1 4,
    Depth24Stencil8 "depth24_stencil8" DepthStencil 2 4,
}

impl Format {
    pub fn is_depth(self) -> bool {
        matches!(
            self.info().class,
            FormatClass::Depth | FormatClass::DepthStencil
        )
    }

    pub fn is_integer(self) -> bool {
        matches!(self.info().class, FormatClass::Int | FormatClass::Uint)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sampler {
    pub minify: Filter,
    /// `Nearest` or `Linear`.
    pub magnify: Filter,
    pub wrap: Wrap,
    /// Compare with `lequal`, for a shadow sampler.
    pub compare: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Filter {
    Nearest,
    Linear,
    /// Linear within and between levels.
    Mipmap,
    /// The nearest texel of the nearest level.
    NearestInLevel,
    /// Linear within the nearest level.
    LinearInLevel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Wrap {
    Repeat,
    /// To the edge.
    Clamp,
    Mirror,
}

/// One part of textures of one size. Without a layer, all are attached, for `gl_Layer`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Framebuffer {
    /// By output location; `None` discards that output.
    pub colors: Vec<Option<TextureId>>,
    /// With its stencil, if the format has one.
    pub depth: Option<TextureId>,
    pub part: Part,
}

impl Framebuffer {
    pub fn attachments(&self) -> impl Iterator<Item = TextureId> {
        self.colors.iter().copied().flatten().chain(self.depth)
    }
}
