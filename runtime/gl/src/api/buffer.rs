//! Buffers with immutable storage.

use super::Gl;
use glow::HasContext;
use glslc_plan::{BufferBinding, IndirectBinding};
use glslrun_backend::Error;
use std::ptr;

pub struct Buffer {
    gl: Gl,
    pub(super) raw: glow::Buffer,
    size: usize,
}

impl Buffer {
    /// Starts with `initial`, and is zero after it.
    pub fn new(gl: &Gl, name: &str, size: u64, initial: &[u8]) -> Result<Self, Error> {
        let raw = gl.created(unsafe { gl.create_named_buffer() })?;
        let buffer = Buffer {
            gl: gl.clone(),
            raw,
            size: size as usize,
        };
        gl.label(glow::BUFFER, raw.0, name);
        let whole = initial.len() == buffer.size;
        let partial = !whole && !initial.is_empty();
        let flags = if partial {
            glow::DYNAMIC_STORAGE_BIT
        } else {
            0
        };
        let data = if whole {
            initial.as_ptr().cast()
        } else {
            ptr::null()
        };
        // llvmpipe lets a write overtake the draws that read a buffer, unless it was allocated
        // through a target that shaders use.
        unsafe {
            gl.bind_buffer(glow::SHADER_STORAGE_BUFFER, Some(raw));
            (gl.functions().BufferStorage)(glow::SHADER_STORAGE_BUFFER, size as isize, data, flags);
        }
        gl.check()?;
        if !whole {
            // Drivers clear words much faster than bytes.
            let (format, ty) = if size.is_multiple_of(4) {
                (glow::R32UI, glow::UNSIGNED_INT)
            } else {
                (glow::R8UI, glow::UNSIGNED_BYTE)
            };
            let clear = gl.functions().ClearNamedBufferData;
            unsafe { clear(buffer.name(), format, glow::RED_INTEGER, ty, ptr::null()) };
        }
        if partial {
            buffer.write(0, initial);
        }
        Ok(buffer)
    }

    fn write(&self, offset: u64, bytes: &[u8]) {
        let write = self.gl.functions().NamedBufferSubData;
        unsafe {
            write(
                self.name(),
                offset as isize,
                bytes.len() as isize,
                bytes.as_ptr().cast(),
            )
        }
    }

    pub fn read(&self) -> Result<Vec<u8>, Error> {
        self.read_range(0, self.size)
    }

    /// The first `count`, which the buffer must hold.
    pub fn read_words(&self, count: usize) -> Result<Vec<u32>, Error> {
        let bytes = self.read_range(0, 4 * count)?;
        Ok(bytes
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(u32::from_ne_bytes)
            .collect())
    }

    pub fn zero_first_words(&self, count: usize) {
        let clear = self.gl.functions().ClearNamedBufferSubData;
        unsafe {
            clear(
                self.name(),
                glow::R32UI,
                0,
                4 * count as isize,
                glow::RED_INTEGER,
                glow::UNSIGNED_INT,
                ptr::null(),
            )
        };
    }

    pub fn read_range(&self, offset: usize, length: usize) -> Result<Vec<u8>, Error> {
        let mut bytes = zeroed(length)?;
        let read = self.gl.functions().GetNamedBufferSubData;
        unsafe {
            read(
                self.name(),
                offset as isize,
                bytes.len() as isize,
                bytes.as_mut_ptr().cast(),
            )
        };
        self.gl.check().map(|()| bytes)
    }

    pub fn bind(&self, kind: BufferBinding, slot: u32, size: u64) {
        let target = match kind {
            BufferBinding::Storage => glow::SHADER_STORAGE_BUFFER,
            BufferBinding::Uniform => glow::UNIFORM_BUFFER,
            BufferBinding::AtomicCounter => glow::ATOMIC_COUNTER_BUFFER,
        };
        unsafe {
            (self.gl.functions().BindBufferRange)(target, slot, self.name(), 0, size as isize)
        }
    }

    pub fn bind_indirect(&self, kind: IndirectBinding) {
        let target = match kind {
            IndirectBinding::Dispatch => glow::DISPATCH_INDIRECT_BUFFER,
            IndirectBinding::Draw => glow::DRAW_INDIRECT_BUFFER,
            IndirectBinding::Count => glow::PARAMETER_BUFFER,
        };
        unsafe { self.gl.bind_buffer(target, Some(self.raw)) }
    }

    pub(crate) fn duplicate(&self) -> Result<Buffer, Error> {
        let copy = Buffer::new(&self.gl, "copy", self.size as u64, &[])?;
        self.copy_to(&copy);
        Ok(copy)
    }

    pub(crate) fn copy_to(&self, other: &Buffer) {
        let size = self.size.min(other.size) as isize;
        unsafe {
            (self.gl.functions().CopyNamedBufferSubData)(self.name(), other.name(), 0, 0, size)
        }
    }

    pub(super) fn name(&self) -> u32 {
        self.raw.0.get()
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        unsafe { self.gl.delete_buffer(self.raw) }
    }
}

/// Room for a readback, which can be larger than the free memory.
pub(super) fn zeroed(len: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(len)
        .map_err(|_| Error::Machine(format!("out of memory for reading back {len} bytes")))?;
    bytes.resize(len, 0);
    Ok(bytes)
}
