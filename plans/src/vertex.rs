//! How vertex inputs are read from buffers.

use crate::{BufferId, Scalar};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct VertexLayout {
    pub streams: Vec<VertexStream>,
    pub indices: Option<BufferId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct VertexStream {
    pub buffer: BufferId,
    /// Of the first element.
    pub offset: u64,
    pub stride: u32,
    /// 0 advances per vertex, and n once in n instances.
    pub divisor: u32,
    pub attributes: Vec<Attribute>,
}

impl VertexStream {
    /// How many whole elements lie in a buffer of that size.
    pub fn capacity(&self, buffer_size: u64) -> u64 {
        let end = |attribute: &Attribute| {
            u64::from(attribute.offset) + attribute.scalar.size() * u64::from(attribute.components)
        };
        let first_end = self
            .offset
            .saturating_add(self.attributes.iter().map(end).max().unwrap_or(0));
        buffer_size.checked_sub(first_end).map_or(0, |spare| {
            spare
                .checked_div(self.stride.into())
                .map_or(u64::MAX, |more| more + 1)
        })
    }
}

/// One location: a matrix or an array takes several. Values reach the shader unconverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attribute {
    pub location: u32,
    /// `Float`, `Double`, `Int` or `Uint`.
    pub scalar: Scalar,
    pub components: u8,
    /// Within the element.
    pub offset: u32,
}
