//! Programs and their plain uniforms.

use crate::{BufferId, TextureId, ValueType};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Program {
    /// The id in `PROGRAM_<id>`.
    pub name: String,
    /// What it reads and writes, for tools; the commands do not depend on these.
    pub reads: Vec<Resource>,
    pub writes: Vec<Resource>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Resource {
    Buffer(BufferId),
    Texture(TextureId),
    Window,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Stage {
    Vertex,
    TessControl,
    TessEvaluation,
    Geometry,
    Fragment,
    Compute,
}

impl Stage {
    pub const ALL: [Stage; 6] = {
        use Stage::*;
        [
            Vertex,
            TessControl,
            TessEvaluation,
            Geometry,
            Fragment,
            Compute,
        ]
    };

    pub fn name(self) -> &'static str {
        match self {
            Stage::Vertex => "vertex",
            Stage::TessControl => "tessellation control",
            Stage::TessEvaluation => "tessellation evaluation",
            Stage::Geometry => "geometry",
            Stage::Fragment => "fragment",
            Stage::Compute => "compute",
        }
    }
}

/// A plain uniform: one value by name across all programs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    pub name: String,
    /// Never of a 64-bit integer.
    pub ty: ValueType,
    /// Column by column.
    pub default: Vec<f64>,
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub is_color: bool,
}
