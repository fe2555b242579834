//! The fixed-function state of a draw.

use serde::{Deserialize, Serialize};

/// The first frame starts with each of these as in `State::INITIAL`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum State {
    DepthTest(Option<Compare>),
    /// Also masks clears.
    DepthWrite(bool),
    /// Also masks clears.
    ColorWrite(bool),
    Stencil(Option<Stencil>),
    Cull(Option<Face>),
    Blend(Option<Blend>),
    Wireframe(bool),
    AlphaToCoverage(bool),
    /// At the largest value of the index type.
    PrimitiveRestart(bool),
    /// Whether points take `gl_PointSize`.
    ProgramPointSize(bool),
    PatchVertices(u32),
    /// How many of the first eight elements of `gl_ClipDistance` clip.
    ClipDistances(u8),
}

impl State {
    pub const INITIAL: [State; 12] = [
        State::DepthTest(None),
        State::DepthWrite(true),
        State::ColorWrite(true),
        State::Stencil(None),
        State::Cull(None),
        State::Blend(None),
        State::Wireframe(false),
        State::AlphaToCoverage(false),
        State::PrimitiveRestart(false),
        State::ProgramPointSize(false),
        State::PatchVertices(3),
        State::ClipDistances(0),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Compare {
    Never,
    Less,
    LessEqual,
    Equal,
    Greater,
    GreaterEqual,
    NotEqual,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Stencil {
    pub compare: Compare,
    pub reference: u8,
    pub fail: StencilOp,
    pub depth_fail: StencilOp,
    pub pass: StencilOp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum StencilOp {
    Keep,
    Zero,
    Replace,
    Increment,
    IncrementWrap,
    Decrement,
    DecrementWrap,
    Invert,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Face {
    Back,
    Front,
}

/// Each is written as source factor and destination factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Blend {
    /// Source alpha, and one minus it; for the alpha channel, one, and one minus source alpha.
    Alpha,
    /// One, and one minus source alpha.
    Premultiplied,
    /// One and one.
    Add,
    /// Destination colour, and zero.
    Multiply,
}
