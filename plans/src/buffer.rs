//! Buffers and the layout of their members.

use crate::{Blob, ValueType};
use serde::{Deserialize, Serialize};

/// The largest buffer or texture that a plan may ask for.
pub const MAX_RESOURCE_BYTES: u64 = 2 << 30;
/// All of a plan's buffers and textures together.
pub const MAX_TOTAL_BYTES: u64 = 16 << 30;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Buffer {
    /// The block's name; `Block[2]` for an element of an array of blocks.
    pub name: String,
    pub size: u64,
    /// The first bytes; the rest is zero.
    pub initial: Option<Blob>,
    /// In declaration order.
    pub members: Vec<Member>,
    pub open: Option<OpenArray>,
    pub role: BufferRole,
}

/// The unsized array at a buffer's end. Loaded data may make it shorter than the buffer has room for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OpenArray {
    pub start: u64,
    pub stride: u64,
    pub len: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum BufferRole {
    /// The app's own.
    #[default]
    Own,
    /// The app's own, and kept from one run to the next.
    Saved,
    /// A built-in, or the compiler's. The commands may rely on what it holds, so none is loaded.
    Supplied,
}

impl Buffer {
    /// Up to the end of its unsized array, at that array's present length.
    pub fn used_bytes(&self) -> u64 {
        match self.open {
            Some(open) if Some(open.len) < self.capacity() => open.start + open.len * open.stride,
            _ => self.size,
        }
    }

    /// How many elements of its unsized array it has room for.
    pub fn capacity(&self) -> Option<u64> {
        let open = self.open?;
        self.size
            .saturating_sub(open.start)
            .checked_div(open.stride)
    }

    /// Of its unsized array, within its capacity.
    pub fn set_length(&mut self, len: u64) {
        let Some(open) = &mut self.open else { return };
        open.len = len;
        for member in (self.members.iter_mut()).filter(|member| member.offset >= open.start) {
            if let Some(outermost) = member.path[0].dimensions.first_mut()
                && outermost.stride == open.stride
            {
                outermost.len = len;
            }
        }
    }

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

    /// Of each component, column by column, counted from the start of the value.
    pub fn component_offsets(&self) -> impl Iterator<Item = u64> {
        (0..self.ty.columns).flat_map(move |column| {
            (0..self.ty.rows).map(move |row| self.component_offset(column, row))
        })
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
