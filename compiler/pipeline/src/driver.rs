//! What the pipeline asks of an OpenGL driver. It is the second opinion, where there is one.

use glslc_plan::{BufferBinding, Limit, Stage};
use std::rc::Rc;

pub trait Driver {
    /// Tells apart the drivers that cannot share program binaries.
    fn id(&self) -> String;
    fn limit(&self, limit: Limit) -> u64;
    /// What the limit counts.
    fn describe(&self, limit: Limit) -> String;
    /// By its name in GLSL or in the API.
    fn has_extension(&self, name: &str) -> bool;
    /// The components of a `gl_Max…` constant.
    fn constant(&self, name: &str, components: usize) -> Option<Vec<i32>>;
    fn accepts(&self, stage: Stage, text: &str) -> bool;
    fn link(&self, sources: &[(Stage, &str)]) -> Result<Rc<dyn Linked>, Refusal>;
    /// Forgets the results that have not been used since the call before this one.
    fn age(&self);
}

#[derive(Clone, Debug)]
pub struct Refusal {
    /// The one that did not compile; `None` if all did, and do not link.
    pub stage: Option<Stage>,
    pub log: String,
}

/// A linked program. It knows only the variables that the linker has kept.
pub trait Linked {
    fn member(&self, kind: BufferBinding, name: &str) -> Option<Placement>;
    /// Of an input of the vertex stage, or an output of the fragment stage.
    fn location(&self, stage: Stage, name: &str) -> Option<u32>;
    /// The driver's format and bytes, if it offers any and they are at most that many.
    fn binary(&self, max_bytes: usize) -> Option<(u32, Vec<u8>)>;
}

/// Where a member of a block lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub offset: u64,
    /// Of its innermost array; 0 for what is none.
    pub array_stride: u64,
    pub matrix_stride: u64,
}
