//! Errors from the driver, and names for graphics debuggers.

use super::Gl;
use crate::Error;
use glow::HasContext;
use std::io::Write;
use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const VARIABLE: &str = "GLSLRUN_GL_DEBUG";
/// Every driver takes labels and messages shorter than 256 bytes.
const MAX_LABEL_BYTES: usize = 255;

pub fn is_requested() -> bool {
    std::env::var_os(VARIABLE).is_some_and(|value| !value.is_empty() && value != "0")
}

pub struct Debug {
    failed: Arc<AtomicBool>,
    /// Groups cost time in every frame, so they are pushed only when something listens.
    groups: bool,
}

impl Debug {
    pub fn attach(gl: &mut glow::Context) -> Self {
        let failed = Arc::new(AtomicBool::new(false));
        let requested = is_requested();
        if requested {
            let failed = Arc::clone(&failed);
            let callback = move |source, kind, _id, _severity, message: &str| {
                let is_fault = matches!(
                    kind,
                    glow::DEBUG_TYPE_ERROR | glow::DEBUG_TYPE_UNDEFINED_BEHAVIOR
                );
                if is_fault && source != glow::DEBUG_SOURCE_SHADER_COMPILER {
                    failed.store(true, Ordering::Relaxed);
                    let _ = writeln!(std::io::stderr(), "OpenGL error: {}", message.trim_end());
                }
            };
            unsafe {
                gl.enable(glow::DEBUG_OUTPUT);
                gl.enable(glow::DEBUG_OUTPUT_SYNCHRONOUS);
                gl.debug_message_control(
                    glow::DONT_CARE,
                    glow::DONT_CARE,
                    glow::DONT_CARE,
                    &[],
                    true,
                );
                gl.debug_message_callback(callback);
            }
        }
        // RenderDoc and apitrace announce themselves with these.
        let traced = ["GL_EXT_debug_tool", "GL_GREMEDY_frame_terminator"]
            .iter()
            .any(|name| gl.supported_extensions().contains(*name));
        Debug {
            failed,
            groups: requested || traced,
        }
    }
}

impl Gl {
    /// Whether any call since the last check failed. This may wait for the driver's own thread.
    pub fn check(&self) -> Result<(), Error> {
        let code = unsafe { self.get_error() };
        let reset = unsafe { (self.functions().GetGraphicsResetStatus)() };
        if code == glow::CONTEXT_LOST || reset != glow::NO_ERROR {
            // Zink crashes when a lost context is destroyed, before the message is out.
            std::mem::forget(self.clone());
            return Err(Error::Machine(
                "the OpenGL context was lost: the GPU was reset, perhaps because a shader ran too long".into(),
            ));
        }
        match code {
            glow::OUT_OF_MEMORY => Err(Error::Machine(
                "out of GPU memory; use smaller buffers and textures, or a smaller window".into(),
            )),
            _ if self.0.debug.failed.load(Ordering::Relaxed) => {
                Err(Error::Input("the driver reported an OpenGL error".into()))
            }
            glow::NO_ERROR => Ok(()),
            code => Err(Error::Input(format!(
                "the driver refused a call with error {code:#06x}; set {VARIABLE}=1 to see why"
            ))),
        }
    }

    pub(super) fn label(&self, kind: u32, object: NonZeroU32, name: &str) {
        unsafe { self.object_label(kind, object.get(), Some(shortened(name))) }
    }

    pub(crate) fn begin_group(&self, name: &str) {
        if self.0.debug.groups {
            unsafe { self.push_debug_group(glow::DEBUG_SOURCE_APPLICATION, 0, shortened(name)) }
        }
    }

    pub(crate) fn end_group(&self) {
        if self.0.debug.groups {
            unsafe { self.pop_debug_group() }
        }
    }
}

fn shortened(name: &str) -> &str {
    &name[..name.floor_char_boundary(MAX_LABEL_BYTES)]
}
