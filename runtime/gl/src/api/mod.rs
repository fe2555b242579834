//! Every OpenGL call, behind safe types that free what they own.
//!
//! A context is current on the thread that made it, and a thread uses one at a time. Each object
//! holds its context alive. Calls pass either no pointer, or a slice with its true length.
#![allow(unsafe_code)]

mod buffer;
mod commands;
mod context;
mod cube;
mod debug;
mod extensions;
mod format;
mod framebuffer;
mod functions;
pub(crate) mod gpu;
mod handover;
mod heap;
mod limits;
mod program;
mod reflection;
mod sampler;
mod snapshot;
mod state;
mod stream;
mod surface;
mod texture;
mod timer;
mod uniforms;
mod vertex_array;
mod xlib;

pub use context::Context;
pub use handover::Handover;
pub use limits::describe_limit;
pub use program::{Program, Shader};
pub use reflection::MemberLayout;
pub use xlib::skip_compose_tables;

pub(crate) use buffer::Buffer;
pub(crate) use framebuffer::Framebuffer;
pub(crate) use sampler::Sampler;
pub(crate) use snapshot::Snapshot;
pub(crate) use stream::Stream;
pub(crate) use texture::{Texture, TextureShape};
pub(crate) use timer::GpuTimer;
pub(crate) use vertex_array::VertexArray;

use context::Native;
use functions::Functions;
use glow::HasContext;
use glslrun_backend::Error;
use glutin::display::{GetGlDisplay, GlDisplay};
use std::ffi::{CStr, c_void};
use std::ops::Deref;
use std::rc::Rc;

/// A handle to a current OpenGL 4.5 context.
#[derive(Clone)]
pub struct Gl(Rc<Shared>);

struct Shared {
    glow: glow::Context,
    functions: Functions,
    debug: debug::Debug,
    unit_zero: cube::UnitZero,
    /// Last, because dropping `glow` calls OpenGL.
    native: Native,
}

impl Deref for Gl {
    type Target = glow::Context;

    fn deref(&self) -> &glow::Context {
        &self.0.glow
    }
}

impl Gl {
    fn new(native: Native) -> Result<Self, String> {
        heap::keep_freed_memory();
        let display = native.context.display();
        let address = |name: &CStr| display.get_proc_address(name);
        let mut glow = unsafe { glow::Context::from_loader_function_cstr(address) };
        let version = glow.version();
        if (version.major, version.minor) < (4, 5) {
            return Err(format!(
                "{} has only OpenGL {}.{}",
                unsafe { glow.get_parameter_string(glow::RENDERER) },
                version.major,
                version.minor
            ));
        }
        let functions = Functions::load(&glow, address)?;
        let debug = debug::Debug::attach(&mut glow);
        unsafe {
            glow.pixel_store_i32(glow::PACK_ALIGNMENT, 1);
            glow.pixel_store_i32(glow::UNPACK_ALIGNMENT, 1);
            glow.enable(glow::TEXTURE_CUBE_MAP_SEAMLESS);
            glow.disable(glow::DITHER);
        }
        Ok(Gl(Rc::new(Shared {
            glow,
            functions,
            debug,
            unit_zero: Default::default(),
            native,
        })))
    }

    /// Tells apart the drivers that cannot share program binaries.
    pub fn driver_id(&self) -> String {
        [glow::VENDOR, glow::RENDERER, glow::VERSION]
            .map(|name| unsafe { self.get_parameter_string(name) })
            .join(" | ")
    }

    pub(crate) fn renderer(&self) -> String {
        unsafe { self.get_parameter_string(glow::RENDERER) }
    }

    pub(crate) fn has_indirect_count(&self) -> bool {
        self.functions().indirect_count.is_some()
    }

    fn functions(&self) -> &Functions {
        &self.0.functions
    }

    /// Of an OpenGL function, or null.
    fn address(&self, name: &CStr) -> *const c_void {
        self.0.native.context.display().get_proc_address(name)
    }

    /// OpenGL gives no name for a new object only when something is badly wrong.
    fn created<T>(&self, object: Result<T, String>) -> Result<T, Error> {
        object.or_else(|message| {
            self.check()?;
            Err(Error::Machine(message))
        })
    }
}
