//! Making an OpenGL 4.5 core context, with no display where that is possible.

use super::gpu::{self, NoDevice};
use super::{Gl, debug};
use glslrun_backend::{Error, display};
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
        let gl = gpu::open_device().or_else(|failure| match failure {
            NoDevice::Chosen(why) => Err(Error::Machine(why)),
            NoDevice::Refused(why) => in_hidden_window().map_err(|_| no_driver(why)),
            // EGL's absence matters only if the window did not get as far as a driver.
            NoDevice::NoEgl(why) => in_hidden_window().map_err(|error| {
                match error.to_string().strip_suffix(display::HEADLESS_ADVICE) {
                    Some(no_window) => no_driver(format!("{why}; {no_window}")),
                    None => error,
                }
            }),
        })?;
        Ok(Context { gl })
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
        "install your graphics card's current driver, or Mesa, which also works without one \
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
    /// A driver may give exactly the version that it is asked for, so each gets its turn.
    const OLDER: [(u8, u8); 8] = [
        (4, 4),
        (4, 3),
        (4, 2),
        (4, 1),
        (4, 0),
        (3, 3),
        (3, 2),
        (2, 1),
    ];
    let attempt = |(major, minor), robustness| {
        let profile = if major < 3 {
            GlProfile::Compatibility
        } else {
            GlProfile::Core
        };
        let attributes = ContextAttributesBuilder::new()
            .with_context_api(ContextApi::OpenGl(Some(Version::new(major, minor))))
            .with_profile(profile)
            .with_debug(debug::is_requested())
            .with_robustness(robustness)
            .build(window);
        unsafe { config.display().create_context(config, &attributes) }
    };
    // Only a robust context tells of a GPU reset.
    attempt((4, 5), Robustness::RobustLoseContextOnReset)
        .or_else(|_| attempt((4, 5), Robustness::NotRobust))
        // An older context serves only to tell the user what the driver has: `Gl::new` refuses it.
        .or_else(|error| {
            let older = |version| attempt(version, Robustness::NotRobust).ok();
            OLDER.into_iter().find_map(older).ok_or(error)
        })
        .map_err(|error| format!("the driver refused a 4.5 core context ({error})"))
}

fn in_hidden_window() -> Result<Gl, Error> {
    let attributes = Window::default_attributes().with_visible(false);
    display::tend_hidden_windows();
    Gl::in_window(attributes, false, false).map(|(gl, _)| gl)
}
