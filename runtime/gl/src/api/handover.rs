//! Gives a context to another thread.
//!
//! Without EGL a context needs a hidden window, and only the event loop's thread can open one.

use super::Context;
use super::context::{Native, no_driver};
use glslrun_backend::Error;
use glutin::context::PossiblyCurrentContext;
use glutin::prelude::*;
use std::rc::Rc;

/// A new context that is current on no thread.
pub struct Handover(Context);

// glutin's contexts may move while they are not current, as may its surfaces and winit's windows.
// `new` makes sure that no `Rc` is shared with the thread that is left.
unsafe impl Send for Handover {}

impl Handover {
    /// The context must have no objects yet.
    pub fn new(context: Context) -> Result<Handover, Error> {
        let shared = &context.gl().0;
        let window = shared.native._window.as_ref();
        assert!(Rc::strong_count(shared) == 1 && window.is_none_or(|rc| Rc::strong_count(rc) == 1));
        (shared.native.context.make_not_current_in_place()).map_err(no_driver)?;
        Ok(Handover(context))
    }

    /// Makes it current on this thread.
    pub fn receive(self) -> Result<Context, Error> {
        let Native {
            context, surface, ..
        } = &self.0.gl().0.native;
        match (context, surface) {
            (_, Some(surface)) => context.make_current(surface),
            #[cfg(not(target_vendor = "apple"))]
            (PossiblyCurrentContext::Egl(context), None) => context.make_current_surfaceless(),
            _ => unreachable!("only EGL makes a context with no surface"),
        }
        .map_err(no_driver)?;
        Ok(self.0)
    }
}
