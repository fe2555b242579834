//! Buffers and the layout of their members.

use crate::{Blob, ValueType};
use serde::{Deserialize, Serialize};

/// The largest buffer or texture that a plan may ask for.
pub const MAX_RESOURCE_BYTES: u64 = 2 << 30;
/// All of a plan's buffers and textures together.
pub const MAX_TOTAL_BYTES: u64 = 16 << 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Buffer {
    /// The block's name; `Block[2]` for an element of an array of blocks.
    pub name: String,
    pub size: u64,
    /// The first bytes; the rest is zero.
    pub initial: Option<Blob>,
    /// In declaration order.
    pub members: Vec<Member>,
}

impl Buffer {
    /// Drivers round a block up to 16 bytes, and a bound range must cover it.
    pub fn allocation(&self) -> u64 {
        self.size.max(1).next_multiple_of(16)
    }
}

/// A scalar, vector or matrix in a block, once for all elements of the arrays around it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Member {
    /// From the block inward: `things[4].tint` has the steps `things[4]` and `tint`.
    pub path: Vec<Step>,
    /// From the buffer's start, with every index 0.
    pub offset: u64,
    pub ty: ValueType,
    /// Bytes between a matrix's columns, or its rows if `row_major`; 0 for other types.
    pub matrix_stride: u64,
    pub row_major: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    pub name: String,
    /// Outermost first; empty if this is no array.
    pub dimensions: Vec<Dimension>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dimension {
    /// For an unsized array, as many elements as fit in the buffer, which may be none.
    pub len: u64,
    pub stride: u64,
}

impl Member {
    /// The path without its dimensions: `things.tint`.
    pub fn name(&self) -> String {
        let names: Vec<_> = self.path.iter().map(|step| step.name.as_str()).collect();
        names.join(".")
    }

    pub fn dimensions(&self) -> impl Iterator<Item = Dimension> {
        self.path
            .iter()
            .flat_map(|step| step.dimensions.iter().copied())
    }

    /// Where one component lies, counted from the start of the value.
    pub fn component_offset(&self, column: u8, row: u8) -> u64 {
        let (major, minor) = if self.row_major {
            (row, column)
        } else {
            (column, row)
        };
        u64::from(major) * self.matrix_stride + u64::from(minor) * self.ty.scalar.size()
    }
}
