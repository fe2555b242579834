//! Bytes on their way into a buffer that the GPU may still be reading.
//!
//! `glBufferSubData` is allowed to wait for those reads. A copy from mapped memory that the GPU
//! has finished with is an ordinary queued command.

use super::{Buffer, Gl};
use glow::HasContext;
use glslrun_backend::Error;
use std::cell::Cell;
use std::ptr::{self, NonNull};

/// A fence guards a whole section, since making one may flush. A section is reused 32 writes after
/// its last one, which is further than drivers let a program run ahead of the screen.
const SECTIONS: usize = 3;
const SLOTS_IN_SECTION: usize = 16;
const SLOTS: usize = SECTIONS * SLOTS_IN_SECTION;
const SLOT_ALIGNMENT: usize = 64;

pub struct Stream {
    gl: Gl,
    raw: glow::Buffer,
    memory: NonNull<u8>,
    slot_bytes: usize,
    next_slot: Cell<usize>,
    fences: [Cell<Option<glow::Fence>>; SECTIONS],
}

impl Stream {
    /// For writes of at most `len` bytes.
    pub fn new(gl: &Gl, name: &str, len: usize) -> Result<Self, Error> {
        let raw = gl.created(unsafe { gl.create_named_buffer() })?;
        let mut stream = Stream {
            gl: gl.clone(),
            raw,
            memory: NonNull::dangling(),
            slot_bytes: len.max(1).next_multiple_of(SLOT_ALIGNMENT),
            next_slot: Cell::new(0),
            fences: Default::default(),
        };
        gl.label(glow::BUFFER, raw.0, name);
        let size = (stream.slot_bytes * SLOTS) as isize;
        let access = glow::MAP_WRITE_BIT | glow::MAP_PERSISTENT_BIT | glow::MAP_COHERENT_BIT;
        let memory = unsafe {
            (gl.functions().NamedBufferStorage)(raw.0.get(), size, ptr::null(), access);
            (gl.functions().MapNamedBufferRange)(raw.0.get(), 0, size, access)
        };
        let memory = NonNull::new(memory.cast()).ok_or_else(|| "the driver maps no buffer".into());
        stream.memory = gl.created(memory)?;
        Ok(stream)
    }

    pub fn write(&self, to: &Buffer, offset: u64, bytes: &[u8]) {
        assert!(bytes.len() <= self.slot_bytes);
        let gl = &self.gl;
        let slot = self.next_slot.replace((self.next_slot.get() + 1) % SLOTS);
        let fence = &self.fences[slot / SLOTS_IN_SECTION];
        if let Some(fence) = fence.take() {
            self.pass(fence);
        }
        let start = slot * self.slot_bytes;
        unsafe {
            ptr::copy_nonoverlapping(bytes.as_ptr(), self.memory.as_ptr().add(start), bytes.len());
            (gl.functions().CopyNamedBufferSubData)(
                self.raw.0.get(),
                to.name(),
                start as isize,
                offset as isize,
                bytes.len() as isize,
            );
        }
        if (slot + 1).is_multiple_of(SLOTS_IN_SECTION) {
            fence.set(unsafe { gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0) }.ok());
        }
    }

    /// Only a headless run, which no swap holds back, gets far enough ahead to wait here.
    fn pass(&self, fence: glow::Fence) {
        let gl = &self.gl;
        unsafe {
            while gl.client_wait_sync(fence, glow::SYNC_FLUSH_COMMANDS_BIT, i32::MAX)
                == glow::TIMEOUT_EXPIRED
            {}
            gl.delete_sync(fence);
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        for fence in self.fences.iter().filter_map(Cell::take) {
            unsafe { self.gl.delete_sync(fence) }
        }
        unsafe { self.gl.delete_buffer(self.raw) }
    }
}
