//! What is read from the GPU, other than plain bytes.

use std::time::Duration;

/// The form in which a texture is read.
#[derive(Clone, Copy)]
pub enum Texels {
    /// As `Format::info` describes.
    Raw,
    /// Four clamped bytes a texel, or one for depth.
    EightBit,
}

/// A grid of texels, picked evenly from one layer of a texture.
pub struct Preview {
    pub size: [usize; 2],
    /// As a shader reads them, top row first.
    pub texels: Vec<[f32; 4]>,
}

/// A program's runs whose results have arrived. Two readings give the mean between them.
#[derive(Clone, Copy, Default)]
pub struct Timed {
    pub runs: u64,
    pub total: Duration,
    /// The first run, in which many drivers finish compiling.
    pub first: Duration,
}
