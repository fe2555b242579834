//! A copy of a buffer's first bytes, which is read without having to wait for the GPU.

use super::{Buffer, Gl};
use glow::HasContext;
use glslc_plan::Barriers;
use glslrun_backend::Error;
use std::cell::Cell;
use std::ptr::{self, NonNull};

pub struct Snapshot {
    gl: Gl,
    raw: glow::Buffer,
    copy: NonNull<u8>,
    len: usize,
    /// Set while the GPU may be writing the copy.
    fence: Cell<Option<glow::Fence>>,
}

impl Snapshot {
    pub fn new(gl: &Gl, name: &str, len: usize) -> Result<Self, Error> {
        let raw = gl.created(unsafe { gl.create_named_buffer() })?;
        let mut snapshot = Snapshot {
            gl: gl.clone(),
            raw,
            copy: NonNull::dangling(),
            len,
            fence: Cell::new(None),
        };
        gl.label(glow::BUFFER, raw.0, name);
        let access = glow::MAP_READ_BIT | glow::MAP_PERSISTENT_BIT | glow::MAP_COHERENT_BIT;
        let memory = unsafe {
            (gl.functions().NamedBufferStorage)(raw.0.get(), len as isize, ptr::null(), access);
            (gl.functions().MapNamedBufferRange)(raw.0.get(), 0, len as isize, access)
        };
        let memory = NonNull::new(memory.cast()).ok_or_else(|| "the driver maps no buffer".into());
        snapshot.copy = gl.created(memory)?;
        Ok(snapshot)
    }

    /// Does nothing while a copy is on its way.
    pub fn request(&self, buffer: &Buffer) {
        if self.fence.get().is_some() {
            return;
        }
        let (gl, len) = (&self.gl, self.len as isize);
        gl.barrier(Barriers::BUFFER_UPDATE);
        unsafe {
            (gl.functions().CopyNamedBufferSubData)(buffer.name(), self.raw.0.get(), 0, 0, len);
            self.fence
                .set(gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0).ok());
        }
    }

    /// Reads the copy that was requested, once. Unless this `waits`, that is some calls later.
    pub fn take<T>(&self, waits: bool, read: impl FnOnce(&[u8]) -> T) -> Option<T> {
        let (gl, fence) = (&self.gl, self.fence.get()?);
        let patience = if waits { i32::MAX } else { 0 };
        while unsafe { gl.client_wait_sync(fence, glow::SYNC_FLUSH_COMMANDS_BIT, patience) }
            == glow::TIMEOUT_EXPIRED
        {
            if !waits {
                return None;
            }
        }
        let value = read(unsafe { std::slice::from_raw_parts(self.copy.as_ptr(), self.len) });
        self.fence.set(None);
        unsafe { gl.delete_sync(fence) };
        Some(value)
    }
}

impl Drop for Snapshot {
    fn drop(&mut self) {
        if let Some(fence) = self.fence.take() {
            unsafe { self.gl.delete_sync(fence) }
        }
        unsafe { self.gl.delete_buffer(self.raw) }
    }
}
