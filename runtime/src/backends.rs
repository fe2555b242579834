//! The one place that chooses a back end, and names a graphics API.

use glslrun_backend::{Backend, Error};
use glslrun_gl::OpenGl;
use std::rc::Rc;
use winit::window::{Window, WindowAttributes};

pub use glslrun_gl::{choose_gpu, list_gpus, skip_compose_tables};

pub fn headless() -> Result<Box<dyn Backend>, Error> {
    Ok(Box::new(OpenGl::headless()?))
}

/// The back end makes the window, because the two must agree on its pixel format.
pub fn in_window(
    attributes: WindowAttributes,
    settings: &glslc_plan::Window,
) -> Result<(Box<dyn Backend>, Rc<Window>), Error> {
    let (backend, window) = OpenGl::in_window(attributes, settings)?;
    Ok((Box::new(backend), window))
}
