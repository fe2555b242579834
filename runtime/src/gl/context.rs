//! Making an OpenGL 4.5 core context, with no display where that is possible.

use super::{Gl, Surface, debug, display};
use crate::Error;
use glutin::config::Config;
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, PossiblyCurrentContext,
    Robustness, Version,
};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::WindowSurface;
use std::rc::Rc;
use winit::raw_window_handle::RawWindowHandle;
use winit::window::Window;

/// A context that draws to no screen.
pub struct Context {
    gl: Gl,
}

impl Context {
    /// The context is current on this thread until it and all its objects are dropped.
    pub fn headless() -> Result<Context, Error> {
        on_device()
            .or_else(|why| in_hidden_window().ok_or(why))
            .map(|gl| Context { gl })
            .map_err(no_driver)
    }

    pub fn gl(&self) -> &Gl {
        &self.gl
    }
}

pub(super) fn no_driver(why: impl std::fmt::Display) -> Error {
    let advice = if cfg!(target_vendor = "apple") {
        "macOS stops at OpenGL 4.1"
    } else if cfg!(windows) {
        "install your graphics card's current driver"
    } else {
        "install your graphics card's driver, or Mesa, which also works without one \
         (Debian and Ubuntu: `apt install libegl1 libgl1 libgl1-mesa-dri`)"
    };
    Error::Machine(format!("no OpenGL 4.5 driver: {why}; {advice}"))
}

/// The window system's side of a context, in the order in which it must be dropped.
pub(super) struct Native {
    pub context: PossiblyCurrentContext,
    pub surface: Option<glutin::surface::Surface<WindowSurface>>,
    pub _window: Option<Rc<Window>>,
}

impl Drop for Native {
    fn drop(&mut self) {
        // A context that stays current is never freed, and one of EGL's keeps GLX off the thread.
        if self.context.is_current() {
            let _ = self.context.make_not_current_in_place();
        }
    }
}

pub(super) fn create(
    config: &Config,
    window: Option<RawWindowHandle>,
) -> Result<NotCurrentContext, String> {
    let attempt = |robustness| {
        let attributes = ContextAttributesBuilder::new()
            .with_context_api(ContextApi::OpenGl(Some(Version::new(4, 5))))
            .with_profile(GlProfile::Core)
            .with_debug(debug::is_requested())
            .with_robustness(robustness)
            .build(window);
        unsafe { config.display().create_context(config, &attributes) }
    };
    // Only a robust context tells of a GPU reset.
    attempt(Robustness::RobustLoseContextOnReset)
        .or_else(|_| attempt(Robustness::NotRobust))
        .map_err(|error| format!("the driver refused a 4.5 core context ({error})"))
}

#[cfg(not(target_vendor = "apple"))]
fn on_device() -> Result<Gl, String> {
    use glutin::api::egl::{device::Device, display::Display};
    use glutin::config::{Api, ConfigSurfaceTypes, ConfigTemplateBuilder};

    let open = |device: &Device| {
        let text = |error: glutin::error::Error| format!("EGL cannot use its device ({error})");
        let display = unsafe { Display::with_device(device, None) }.map_err(text)?;
        let template = ConfigTemplateBuilder::new()
            .with_api(Api::OPENGL)
            .with_surface_type(ConfigSurfaceTypes::empty())
            .with_depth_size(0)
            .with_stencil_size(0)
            .build();
        let config = unsafe { display.find_configs(template) }
            .map_err(text)?
            .next()
            .ok_or("the device has no desktop OpenGL")?;
        let context = match create(&Config::Egl(config), None)? {
            NotCurrentContext::Egl(context) => context.make_current_surfaceless().map_err(text)?,
            _ => unreachable!("an EGL display makes EGL contexts"),
        };
        Gl::new(Native {
            context: PossiblyCurrentContext::Egl(context),
            surface: None,
            _window: None,
        })
    };

    let mut devices: Vec<_> = Device::query_devices()
        .map_err(|error| format!("EGL is missing or lists no devices ({error})"))?
        .collect();
    // Mesa refuses, with a warning, to make a hardware device obey this variable.
    let wants_software =
        std::env::var("LIBGL_ALWAYS_SOFTWARE").is_ok_and(|value| value == "1" || value == "true");
    devices.sort_by_key(|device| {
        device.extensions().contains("EGL_MESA_device_software") != wants_software
    });
    let mut why = String::from("EGL lists no devices");
    for device in &devices {
        match open(device) {
            Ok(gl) => return Ok(gl),
            Err(error) => why = error,
        }
    }
    Err(why)
}

#[cfg(target_vendor = "apple")]
fn on_device() -> Result<Gl, String> {
    Err("there is no EGL".into())
}

fn in_hidden_window() -> Option<Gl> {
    let attributes = Window::default_attributes().with_visible(false);
    display::tend_hidden_windows();
    let events = display::event_loop().ok()?;
    let surface = Surface::open(&events.borrow(), attributes, false, false).ok()?;
    Some(surface.gl().clone())
}
