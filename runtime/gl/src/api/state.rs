//! Fixed-function state.

use super::Gl;
use glow::HasContext;
use glslc_plan::{Blend, Compare, Face, State, Stencil, StencilOp};

impl Gl {
    pub(crate) fn set_state(&self, state: State) {
        match state {
            State::DepthTest(test) => self.set_depth_test(test),
            State::DepthWrite(on) => unsafe { self.depth_mask(on) },
            State::ColorWrite(on) => unsafe { self.color_mask(on, on, on, on) },
            State::Stencil(stencil) => self.set_stencil(stencil),
            State::Cull(face) => self.set_cull(face),
            State::Blend(blend) => self.set_blend(blend),
            State::Wireframe(on) => unsafe {
                self.polygon_mode(
                    glow::FRONT_AND_BACK,
                    if on { glow::LINE } else { glow::FILL },
                );
            },
            State::AlphaToCoverage(on) => self.switch(glow::SAMPLE_ALPHA_TO_COVERAGE, on),
            State::PrimitiveRestart(on) => self.switch(glow::PRIMITIVE_RESTART_FIXED_INDEX, on),
            State::ProgramPointSize(on) => self.switch(glow::PROGRAM_POINT_SIZE, on),
            State::ClipDistances(count) => {
                for index in 0..8 {
                    self.switch(glow::CLIP_DISTANCE0 + u32::from(index), index < count);
                }
            }
            State::PatchVertices(count) => unsafe {
                self.patch_parameter_i32(glow::PATCH_VERTICES, count as i32)
            },
        }
    }

    pub(crate) fn reset_state(&self) {
        State::INITIAL
            .into_iter()
            .for_each(|state| self.set_state(state));
    }

    /// Keeps draws within a corner and a size, counted from the bottom left. No plan uses it.
    pub(crate) fn set_scissor(&self, area: Option<[[u32; 2]; 2]>) {
        self.switch(glow::SCISSOR_TEST, area.is_some());
        if let Some(area) = area {
            let [[x, y], [width, height]] = area.map(|pair| pair.map(|pixels| pixels as i32));
            unsafe { self.scissor(x, y, width, height) }
        }
    }

    pub(super) fn switch(&self, capability: u32, on: bool) {
        if on {
            unsafe { self.enable(capability) }
        } else {
            unsafe { self.disable(capability) }
        }
    }

    fn set_depth_test(&self, test: Option<Compare>) {
        self.switch(glow::DEPTH_TEST, test.is_some());
        if let Some(test) = test {
            unsafe { self.depth_func(comparison(test)) }
        }
    }

    fn set_stencil(&self, stencil: Option<Stencil>) {
        self.switch(glow::STENCIL_TEST, stencil.is_some());
        if let Some(stencil) = stencil {
            let [fail, depth_fail, pass] =
                [stencil.fail, stencil.depth_fail, stencil.pass].map(operation);
            unsafe {
                self.stencil_func(comparison(stencil.compare), stencil.reference.into(), !0);
                self.stencil_op(fail, depth_fail, pass);
            }
        }
    }

    fn set_cull(&self, face: Option<Face>) {
        self.switch(glow::CULL_FACE, face.is_some());
        match face {
            Some(Face::Back) => unsafe { self.cull_face(glow::BACK) },
            Some(Face::Front) => unsafe { self.cull_face(glow::FRONT) },
            None => {}
        }
    }

    fn set_blend(&self, blend: Option<Blend>) {
        use glow::{DST_COLOR, ONE, ONE_MINUS_SRC_ALPHA, SRC_ALPHA, ZERO};
        self.switch(glow::BLEND, blend.is_some());
        let (source, source_alpha, destination) = match blend {
            Some(Blend::Alpha) => (SRC_ALPHA, ONE, ONE_MINUS_SRC_ALPHA),
            Some(Blend::Premultiplied) => (ONE, ONE, ONE_MINUS_SRC_ALPHA),
            Some(Blend::Add) => (ONE, ONE, ONE),
            Some(Blend::Multiply) => (DST_COLOR, DST_COLOR, ZERO),
            None => return,
        };
        unsafe { self.blend_func_separate(source, destination, source_alpha, destination) }
    }
}

fn comparison(compare: Compare) -> u32 {
    match compare {
        Compare::Never => glow::NEVER,
        Compare::Less => glow::LESS,
        Compare::LessEqual => glow::LEQUAL,
        Compare::Equal => glow::EQUAL,
        Compare::Greater => glow::GREATER,
        Compare::GreaterEqual => glow::GEQUAL,
        Compare::NotEqual => glow::NOTEQUAL,
        Compare::Always => glow::ALWAYS,
    }
}

fn operation(op: StencilOp) -> u32 {
    match op {
        StencilOp::Keep => glow::KEEP,
        StencilOp::Zero => glow::ZERO,
        StencilOp::Replace => glow::REPLACE,
        StencilOp::Increment => glow::INCR,
        StencilOp::IncrementWrap => glow::INCR_WRAP,
        StencilOp::Decrement => glow::DECR,
        StencilOp::DecrementWrap => glow::DECR_WRAP,
        StencilOp::Invert => glow::INVERT,
    }
}
