//! Vertex array objects.

use super::{Buffer, Gl};
use glow::HasContext;
use glslc_plan::{Attribute, Scalar, VertexLayout};
use glslrun_backend::Error;

pub struct VertexArray {
    gl: Gl,
    raw: glow::VertexArray,
}

impl VertexArray {
    /// `buffers` is the table that the layout's indices point into.
    pub fn new(
        gl: &Gl,
        name: &str,
        layout: &VertexLayout,
        buffers: &[std::rc::Rc<Buffer>],
    ) -> Result<Self, Error> {
        let raw = gl.created(unsafe { gl.create_named_vertex_array() })?;
        let array = VertexArray {
            gl: gl.clone(),
            raw,
        };
        gl.label(glow::VERTEX_ARRAY, raw.0, name);
        for (binding, stream) in (0..).zip(&layout.streams) {
            let buffer = Some(buffers[stream.buffer.index()].raw);
            unsafe {
                gl.vertex_array_vertex_buffer(
                    raw,
                    binding,
                    buffer,
                    stream.offset as i32,
                    stream.stride as i32,
                );
                (gl.functions().VertexArrayBindingDivisor)(raw.0.get(), binding, stream.divisor);
            }
            for attribute in &stream.attributes {
                array.add(binding, attribute);
            }
        }
        if let Some(indices) = layout.indices {
            unsafe { gl.vertex_array_element_buffer(raw, Some(buffers[indices.index()].raw)) };
        }
        Ok(array)
    }

    fn add(&self, binding: u32, attribute: &Attribute) {
        let (gl, raw) = (&self.gl, self.raw);
        let Attribute {
            location,
            scalar,
            components,
            offset,
        } = *attribute;
        let size = i32::from(components);
        unsafe {
            match scalar {
                Scalar::Double => {
                    gl.vertex_array_attrib_format_f64(raw, location, size, glow::DOUBLE, offset)
                }
                Scalar::Int => {
                    gl.vertex_array_attrib_format_i32(raw, location, size, glow::INT, offset)
                }
                Scalar::Uint => gl.vertex_array_attrib_format_i32(
                    raw,
                    location,
                    size,
                    glow::UNSIGNED_INT,
                    offset,
                ),
                _ => gl.vertex_array_attrib_format_f32(
                    raw,
                    location,
                    size,
                    glow::FLOAT,
                    false,
                    offset,
                ),
            }
            gl.vertex_array_attrib_binding_f32(raw, location, binding);
            gl.enable_vertex_array_attrib(raw, location);
        }
    }

    pub fn bind(&self) {
        unsafe { self.gl.bind_vertex_array(Some(self.raw)) }
    }
}

impl Drop for VertexArray {
    fn drop(&mut self) {
        unsafe { self.gl.delete_vertex_array(self.raw) }
    }
}
