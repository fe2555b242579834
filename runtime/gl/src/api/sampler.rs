//! Sampler objects.

use super::Gl;
use glow::HasContext;
use glslc_plan::{Filter, Wrap};
use glslrun_backend::Error;
use std::num::NonZeroU32;

pub struct Sampler {
    gl: Gl,
    raw: glow::Sampler,
}

impl Sampler {
    pub fn new(gl: &Gl, sampler: &glslc_plan::Sampler) -> Result<Self, Error> {
        let mut name = 0;
        unsafe { (gl.functions().CreateSamplers)(1, &mut name) };
        let name = NonZeroU32::new(name).ok_or_else(|| "the driver made no sampler".into());
        let raw = glow::NativeSampler(gl.created(name)?);
        let label = format!("{:?}, {:?}", sampler.minify, sampler.wrap);
        gl.label(glow::SAMPLER, raw.0, &label.to_lowercase());
        let filter = |filter| match filter {
            Filter::Nearest => glow::NEAREST,
            Filter::Linear => glow::LINEAR,
            Filter::Mipmap => glow::LINEAR_MIPMAP_LINEAR,
            Filter::NearestInLevel => glow::NEAREST_MIPMAP_NEAREST,
            Filter::LinearInLevel => glow::LINEAR_MIPMAP_NEAREST,
        };
        let wrap = match sampler.wrap {
            Wrap::Repeat => glow::REPEAT,
            Wrap::Clamp => glow::CLAMP_TO_EDGE,
            Wrap::Mirror => glow::MIRRORED_REPEAT,
        };
        let compare = if sampler.compare {
            glow::COMPARE_REF_TO_TEXTURE
        } else {
            glow::NONE
        };
        for (parameter, value) in [
            (glow::TEXTURE_MIN_FILTER, filter(sampler.minify)),
            (glow::TEXTURE_MAG_FILTER, filter(sampler.magnify)),
            (glow::TEXTURE_WRAP_S, wrap),
            (glow::TEXTURE_WRAP_T, wrap),
            (glow::TEXTURE_WRAP_R, wrap),
            (glow::TEXTURE_COMPARE_MODE, compare),
            (glow::TEXTURE_COMPARE_FUNC, glow::LEQUAL),
        ] {
            unsafe { gl.sampler_parameter_i32(raw, parameter, value as i32) };
        }
        Ok(Sampler {
            gl: gl.clone(),
            raw,
        })
    }

    pub fn bind(gl: &Gl, unit: u32, sampler: Option<&Sampler>) {
        unsafe { gl.bind_sampler(unit, sampler.map(|sampler| sampler.raw)) }
    }
}

impl Drop for Sampler {
    fn drop(&mut self) {
        unsafe { self.gl.delete_sampler(self.raw) }
    }
}
