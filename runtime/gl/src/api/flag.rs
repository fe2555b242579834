//! Watches the first word of a buffer, which a shader may set, without having to wait for the GPU.

use super::{Buffer, Gl};
use glow::HasContext;
use glslc_plan::Barriers;
use glslrun_backend::Error;
use std::cell::Cell;
use std::ptr::{self, NonNull};

const BYTES: isize = 4;

pub struct Flag {
    gl: Gl,
    raw: glow::Buffer,
    copy: NonNull<u32>,
    /// Set while the GPU may be writing the copy.
    fence: Cell<Option<glow::Fence>>,
}

impl Flag {
    pub fn new(gl: &Gl, name: &str) -> Result<Self, Error> {
        let raw = gl.created(unsafe { gl.create_named_buffer() })?;
        let mut flag = Flag {
            gl: gl.clone(),
            raw,
            copy: NonNull::dangling(),
            fence: Cell::new(None),
        };
        gl.label(glow::BUFFER, raw.0, name);
        let access = glow::MAP_READ_BIT | glow::MAP_PERSISTENT_BIT | glow::MAP_COHERENT_BIT;
        let memory = unsafe {
            (gl.functions().NamedBufferStorage)(raw.0.get(), BYTES, ptr::null(), access);
            (gl.functions().MapNamedBufferRange)(raw.0.get(), 0, BYTES, access)
        };
        let memory = NonNull::new(memory.cast()).ok_or_else(|| "the driver maps no buffer".into());
        flag.copy = gl.created(memory)?;
        Ok(flag)
    }

    /// Whether the word is known to be set. Unless this `waits`, it learns so some calls later.
    pub fn is_set(&self, buffer: &Buffer, waits: bool) -> bool {
        let gl = &self.gl;
        let Some(fence) = self.fence.get().or_else(|| self.start_copy(buffer)) else {
            return false;
        };
        let patience = if waits { i32::MAX } else { 0 };
        while unsafe { gl.client_wait_sync(fence, glow::SYNC_FLUSH_COMMANDS_BIT, patience) }
            == glow::TIMEOUT_EXPIRED
        {
            if !waits {
                return false;
            }
        }
        self.fence.set(None);
        unsafe {
            gl.delete_sync(fence);
            self.copy.read_volatile() != 0
        }
    }

    fn start_copy(&self, buffer: &Buffer) -> Option<glow::Fence> {
        let gl = &self.gl;
        gl.barrier(Barriers::BUFFER_UPDATE);
        unsafe {
            (gl.functions().CopyNamedBufferSubData)(buffer.name(), self.raw.0.get(), 0, 0, BYTES);
            self.fence
                .set(gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0).ok());
        }
        self.fence.get()
    }
}

impl Drop for Flag {
    fn drop(&mut self) {
        if let Some(fence) = self.fence.take() {
            unsafe { self.gl.delete_sync(fence) }
        }
        unsafe { self.gl.delete_buffer(self.raw) }
    }
}
