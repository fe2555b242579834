//! Errors from the driver, and names for graphics debuggers.

use super::Gl;
use glow::HasContext;
use glslrun_backend::Error;
use std::cell::Cell;
use std::io::Write;
use std::num::NonZeroU32;
use std::ptr::null_mut;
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
    /// `check` has met an error, and could not say from which call.
    unplaced: Cell<bool>,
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
            unplaced: Cell::new(false),
            groups: requested || traced,
        }
    }
}

impl Gl {
    /// Whether any call since the last check failed. This may wait for the driver's own thread.
    pub fn check(&self) -> Result<(), Error> {
        let code = unsafe { self.get_error() };
        self.check_machine(code)?;
        if self.0.debug.failed.load(Ordering::Relaxed) {
            return Err(Error::Input("the driver reported an OpenGL error".into()));
        }
        if code == glow::NO_ERROR {
            return Ok(());
        }
        self.0.debug.unplaced.set(true);
        Err(Error::Input(format!(
            "the driver refused a call with {}; set {VARIABLE}=1 to see which, and why",
            error_name(code)
        )))
    }

    /// Makes a call, and names its `place` if the driver refuses it. No error may be pending.
    pub(crate) fn check_call(
        &self,
        call: impl Fn(),
        place: impl FnOnce() -> String,
    ) -> Result<(), Error> {
        call();
        let code = unsafe { self.get_error() };
        if code == glow::NO_ERROR {
            return Ok(());
        }
        self.check_machine(code)?;
        let reason = match self.reason_for(call) {
            Some(reason) => format!(": {reason}"),
            None if is_requested() => String::new(),
            None => format!("; set {VARIABLE}=1 to see why"),
        };
        Err(Error::Input(format!(
            "the driver ({}) refused {} with {}{reason}",
            self.renderer(),
            place(),
            error_name(code)
        )))
    }

    pub(crate) fn has_unplaced_error(&self) -> bool {
        self.0.debug.unplaced.get()
    }

    /// Repeats a refused call with the log on. Without a debug context a driver may say nothing.
    fn reason_for(&self, call: impl Fn()) -> Option<String> {
        // The callback has printed it already.
        if is_requested() {
            return None;
        }
        let mut text = vec![0u8; 4096];
        let mut len = 0;
        unsafe {
            let any = glow::DONT_CARE;
            self.debug_message_control(any, any, any, &[], false);
            self.debug_message_control(any, glow::DEBUG_TYPE_ERROR, any, &[], true);
            self.enable(glow::DEBUG_OUTPUT);
            self.enable(glow::DEBUG_OUTPUT_SYNCHRONOUS);
            call();
            self.get_error();
            let (read, no) = (self.functions().GetDebugMessageLog, null_mut());
            read(
                1,
                text.len() as i32,
                no,
                no,
                no,
                no,
                &mut len,
                text.as_mut_ptr(),
            );
            self.disable(glow::DEBUG_OUTPUT);
        }
        // The length counts the closing zero.
        text.truncate(usize::try_from(len - 1).ok().filter(|&len| len > 0)?);
        Some(String::from_utf8_lossy(&text).trim_end().into())
    }

    /// The failures that are no one call's fault.
    fn check_machine(&self, code: u32) -> Result<(), Error> {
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
            _ => Ok(()),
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

fn error_name(code: u32) -> String {
    match code {
        glow::INVALID_ENUM => "GL_INVALID_ENUM".into(),
        glow::INVALID_VALUE => "GL_INVALID_VALUE".into(),
        glow::INVALID_OPERATION => "GL_INVALID_OPERATION".into(),
        glow::INVALID_FRAMEBUFFER_OPERATION => "GL_INVALID_FRAMEBUFFER_OPERATION".into(),
        _ => format!("error {code:#06x}"),
    }
}

fn shortened(name: &str) -> &str {
    &name[..name.floor_char_boundary(MAX_LABEL_BYTES)]
}
