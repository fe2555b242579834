//! What the compiler asks the driver about a linked program. Running a plan only finds uniforms.

use super::Program;
use glow::HasContext;
use glslc_plan::{BufferBinding, Stage};
use std::ffi::CString;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemberLayout {
    pub offset: u64,
    pub array_stride: u64,
    pub matrix_stride: u64,
}

impl Program {
    /// Of an input of the vertex stage, or an output of the fragment stage.
    pub fn port_location(&self, stage: Stage, name: &str) -> Option<u32> {
        let interface = if stage == Stage::Vertex {
            glow::PROGRAM_INPUT
        } else {
            glow::PROGRAM_OUTPUT
        };
        let index = self.resource(interface, name)?;
        let [location, ..] = self.properties(interface, index, [glow::LOCATION; 3]);
        u32::try_from(location).ok()
    }

    pub fn uniform_location(&self, name: &str) -> Option<u32> {
        if name.contains('\0') {
            return None;
        }
        unsafe { self.gl.get_uniform_location(self.raw, name) }.map(|location| location.0)
    }

    /// Column by column.
    pub fn uniform_value(&self, location: u32, components: usize) -> Vec<f64> {
        // The driver writes as many as the uniform has, and a 4 by 4 matrix has the most.
        let mut values = vec![0.0; 16];
        let get = self.gl.functions().GetUniformdv;
        unsafe { get(self.name(), location as i32, values.as_mut_ptr()) };
        values.truncate(components);
        values
    }

    /// `None` unless `name` is the resource name of an active variable in a buffer.
    pub fn member_layout(&self, kind: BufferBinding, name: &str) -> Option<MemberLayout> {
        let interface = match kind {
            BufferBinding::Storage => glow::BUFFER_VARIABLE,
            BufferBinding::Uniform | BufferBinding::AtomicCounter => glow::UNIFORM,
        };
        let index = self.resource(interface, name)?;
        let properties = [glow::OFFSET, glow::ARRAY_STRIDE, glow::MATRIX_STRIDE];
        let values = self.properties(interface, index, properties);
        let [offset, array_stride, matrix_stride] = values.map(|value| u64::try_from(value).ok());
        Some(MemberLayout {
            offset: offset?,
            array_stride: array_stride.unwrap_or(0),
            matrix_stride: matrix_stride.unwrap_or(0),
        })
    }

    pub(super) fn properties(&self, interface: u32, index: u32, names: [u32; 3]) -> [i32; 3] {
        let mut values = [-1; 3];
        let get = self.gl.functions().GetProgramResourceiv;
        let (names, out) = (names.as_ptr(), values.as_mut_ptr());
        unsafe { get(self.name(), interface, index, 3, names, 3, &mut 0, out) };
        values
    }

    pub(super) fn resource(&self, interface: u32, name: &str) -> Option<u32> {
        let name = CString::new(name).ok()?;
        let get = self.gl.functions().GetProgramResourceIndex;
        let index = unsafe { get(self.name(), interface, name.as_ptr()) };
        (index != glow::INVALID_INDEX).then_some(index)
    }
}
