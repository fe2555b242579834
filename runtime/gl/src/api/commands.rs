//! Dispatches, draws and barriers. A checked plan has bound the buffers that their offsets are in.

use super::{Buffer, Gl};
use glow::HasContext;
use glslc_plan::{Assembly, Barriers, IndexType, IndirectBinding, Primitive};

const BARRIER_BITS: [(Barriers, u32); 11] = [
    (Barriers::VERTEX, glow::VERTEX_ATTRIB_ARRAY_BARRIER_BIT),
    (Barriers::INDEX, glow::ELEMENT_ARRAY_BARRIER_BIT),
    (Barriers::UNIFORM, glow::UNIFORM_BARRIER_BIT),
    (Barriers::TEXTURE_FETCH, glow::TEXTURE_FETCH_BARRIER_BIT),
    (Barriers::IMAGE, glow::SHADER_IMAGE_ACCESS_BARRIER_BIT),
    (Barriers::COMMAND, glow::COMMAND_BARRIER_BIT),
    (Barriers::TEXTURE_UPDATE, glow::TEXTURE_UPDATE_BARRIER_BIT),
    (Barriers::BUFFER_UPDATE, glow::BUFFER_UPDATE_BARRIER_BIT),
    (Barriers::FRAMEBUFFER, glow::FRAMEBUFFER_BARRIER_BIT),
    (Barriers::ATOMIC_COUNTER, glow::ATOMIC_COUNTER_BARRIER_BIT),
    (Barriers::STORAGE, glow::SHADER_STORAGE_BARRIER_BIT),
];

impl Gl {
    pub(crate) fn barrier(&self, barriers: Barriers) {
        let bits = BARRIER_BITS
            .iter()
            .filter(|(barrier, _)| barriers.contains(*barrier))
            .fold(0, |bits, (_, bit)| bits | bit);
        unsafe { self.memory_barrier(bits) }
    }

    pub(crate) fn dispatch(&self, [x, y, z]: [u32; 3]) {
        unsafe { self.dispatch_compute(x, y, z) }
    }

    pub(crate) fn dispatch_indirect(&self, offset: u64) {
        unsafe { self.dispatch_compute_indirect(offset as i32) }
    }

    pub(crate) fn draw(
        &self,
        assembly: Assembly,
        first: u32,
        count: u32,
        instances: u32,
        base_vertex: i32,
        base_instance: u32,
    ) {
        let (mode, count, instances) = (mode(assembly.primitive), count as i32, instances as i32);
        match assembly.indices {
            None => unsafe {
                self.draw_arrays_instanced_base_instance(
                    mode,
                    first as i32,
                    count,
                    instances,
                    base_instance,
                );
            },
            Some(indices) => unsafe {
                let offset = (u64::from(first) * indices.size()) as i32;
                self.draw_elements_instanced_base_vertex_base_instance(
                    mode,
                    count,
                    index_type(indices),
                    offset,
                    instances,
                    base_vertex,
                    base_instance,
                );
            },
        }
    }

    /// With `limit`, draws at most as many commands as the word at that offset in that buffer says.
    pub(crate) fn draw_indirect(
        &self,
        assembly: Assembly,
        offset: u64,
        stride: u32,
        count: u32,
        limit: Option<(&Buffer, u64)>,
    ) {
        let functions = self.functions();
        let (mode, offset) = (mode(assembly.primitive), offset as usize);
        let (count, stride) = (count as i32, stride as i32);
        let indices = assembly.indices.map(index_type);
        // Loading refuses a plan that needs the counted forms on a driver without them.
        let Some(((buffer, at), counted)) = limit.zip(functions.indirect_count.as_ref()) else {
            return match indices {
                None => unsafe { (functions.MultiDrawArraysIndirect)(mode, offset, count, stride) },
                Some(ty) => unsafe {
                    (functions.MultiDrawElementsIndirect)(mode, ty, offset, count, stride)
                },
            };
        };
        buffer.bind_indirect(IndirectBinding::Count);
        unsafe {
            match indices {
                None => (counted.arrays)(mode, offset, at as isize, count, stride),
                Some(ty) => (counted.elements)(mode, ty, offset, at as isize, count, stride),
            }
            // Mesa 22.3 lets a bound count buffer cut short the plain multi-draws too.
            self.bind_buffer(glow::PARAMETER_BUFFER, None);
        }
    }

    /// Hands the commands so far to the GPU.
    pub(crate) fn submit(&self) {
        unsafe { self.flush() }
    }

    /// Waits until the GPU has run them.
    pub(crate) fn wait(&self) {
        unsafe { self.finish() }
    }
}

fn index_type(indices: IndexType) -> u32 {
    match indices {
        IndexType::U16 => glow::UNSIGNED_SHORT,
        IndexType::U32 => glow::UNSIGNED_INT,
    }
}

fn mode(primitive: Primitive) -> u32 {
    match primitive {
        Primitive::Points => glow::POINTS,
        Primitive::Lines => glow::LINES,
        Primitive::LineStrip => glow::LINE_STRIP,
        Primitive::LineLoop => glow::LINE_LOOP,
        Primitive::Triangles => glow::TRIANGLES,
        Primitive::TriangleStrip => glow::TRIANGLE_STRIP,
        Primitive::TriangleFan => glow::TRIANGLE_FAN,
        Primitive::LinesAdjacency => glow::LINES_ADJACENCY,
        Primitive::LineStripAdjacency => glow::LINE_STRIP_ADJACENCY,
        Primitive::TrianglesAdjacency => glow::TRIANGLES_ADJACENCY,
        Primitive::TriangleStripAdjacency => glow::TRIANGLE_STRIP_ADJACENCY,
        Primitive::Patches => glow::PATCHES,
    }
}
