//! A window with its context.

use super::context::{self, Native, no_driver};
use super::{Gl, xlib};
use glslrun_backend::Error;
use glslrun_backend::display::{cause, event_loop, no_window};
use glutin::config::{Api, ColorBufferType, Config, ConfigTemplateBuilder};
use glutin::display::{Display, DisplayApiPreference, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{SurfaceAttributesBuilder, SwapInterval, WindowSurface};
use std::num::NonZeroU32;
use std::rc::Rc;
use winit::event_loop::EventLoop;
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawWindowHandle};
use winit::window::{Window, WindowAttributes};

impl Gl {
    /// Opens a window, with a context that is current and draws to it.
    pub(crate) fn in_window(
        attributes: WindowAttributes,
        depth: bool,
        stencil: bool,
    ) -> Result<(Gl, Rc<Window>), Error> {
        xlib::tolerate_destroyed_windows();
        let events = event_loop()?.borrow();
        let template = ConfigTemplateBuilder::new()
            .with_api(Api::OPENGL)
            .with_alpha_size(0)
            .with_depth_size(if depth { 24 } else { 0 })
            .with_stencil_size(if stencil { 8 } else { 0 });
        let (window, config) = create_window(&events, attributes, template)?;
        let window = Rc::new(window);
        let handle = raw_handle(&window)?;
        let context = context::create(&config, Some(handle)).map_err(no_driver)?;
        let [width, height] = non_zero(window.inner_size().into());
        let attributes = SurfaceAttributesBuilder::<WindowSurface>::new()
            .with_srgb(Some(false))
            .build(handle, width, height);
        let surface = unsafe { config.display().create_window_surface(&config, &attributes) }
            .map_err(no_window)?;
        let native = Native {
            context: context.make_current(&surface).map_err(no_window)?,
            surface: Some(surface),
            _window: Some(Rc::clone(&window)),
        };
        let gl = Gl::new(native).map_err(no_driver)?;
        super::gpu::confirm(&gl)?;
        Ok((gl, window))
    }

    pub(crate) fn set_vsync(&self, vsync: bool) {
        let interval = if vsync {
            SwapInterval::Wait(NonZeroU32::MIN)
        } else {
            SwapInterval::DontWait
        };
        let Native {
            context, surface, ..
        } = &self.0.native;
        if let Some(surface) = surface {
            // A driver that cannot choose still shows the frames.
            let _ = surface.set_swap_interval(context, interval);
        }
    }

    pub(crate) fn resize_surface(&self, size: [u32; 2]) {
        let [width, height] = non_zero(size);
        let Native {
            context, surface, ..
        } = &self.0.native;
        if let Some(surface) = surface {
            surface.resize(context, width, height);
        }
    }

    pub(crate) fn swap(&self) -> Result<(), Error> {
        let Native {
            context, surface, ..
        } = &self.0.native;
        if let Some(Err(error)) = surface
            .as_ref()
            .map(|surface| surface.swap_buffers(context))
        {
            self.check()?;
            return Err(Error::Machine(format!("cannot show the frame: {error}")));
        }
        Ok(())
    }
}

fn non_zero(size: [u32; 2]) -> [NonZeroU32; 2] {
    size.map(|side| NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN))
}

fn raw_handle(window: &Window) -> Result<RawWindowHandle, Error> {
    Ok(window.window_handle().map_err(no_window)?.as_raw())
}

/// X11 needs the configuration before the window.
#[cfg(not(windows))]
fn create_window(
    events: &EventLoop<()>,
    attributes: WindowAttributes,
    template: ConfigTemplateBuilder,
) -> Result<(Window, Config), Error> {
    // Mesa's software drivers show a frame through shared memory with GLX, and copy it with EGL.
    #[cfg(not(target_vendor = "apple"))]
    let api =
        DisplayApiPreference::GlxThenEgl(Box::new(winit::platform::x11::register_xlib_error_hook));
    #[cfg(target_vendor = "apple")]
    let api = DisplayApiPreference::Cgl;
    let config = leanest_config(events, api, template)?;
    let window = glutin_winit::finalize_window(events, attributes, &config)
        .map_err(|error| no_window(cause(error)))?;
    Ok((window, config))
}

/// WGL needs the window before the configuration.
#[cfg(windows)]
fn create_window(
    events: &EventLoop<()>,
    attributes: WindowAttributes,
    template: ConfigTemplateBuilder,
) -> Result<(Window, Config), Error> {
    #[allow(
        deprecated,
        reason = "only mobile platforms must wait for the event loop"
    )]
    let window = events
        .create_window(attributes)
        .map_err(|error| no_window(cause(error)))?;
    let handle = raw_handle(&window)?;
    let api = DisplayApiPreference::WglThenEgl(Some(handle));
    let config = leanest_config(events, api, template.compatible_with_native_window(handle))?;
    Ok((window, config))
}

/// Opaque, with 8 bits a channel, and with nothing that the template did not ask for.
fn leanest_config(
    events: &EventLoop<()>,
    api: DisplayApiPreference,
    template: ConfigTemplateBuilder,
) -> Result<Config, Error> {
    const RGB8: ColorBufferType = ColorBufferType::Rgb {
        r_size: 8,
        g_size: 8,
        b_size: 8,
    };
    let handle = events.display_handle().map_err(no_window)?.as_raw();
    let display = unsafe { Display::new(handle, api) }
        .map_err(|error| no_driver(format!("the display offers no OpenGL ({error})")))?;
    unsafe { display.find_configs(template.build()) }
        .into_iter()
        .flatten()
        .min_by_key(|config| {
            (
                !config.hardware_accelerated(),
                config.color_buffer_type() != Some(RGB8),
                config.num_samples(),
                config.supports_transparency() == Some(true),
                config.alpha_size(),
                config.depth_size(),
                config.stencil_size(),
            )
        })
        .ok_or_else(|| no_window("the display has no OpenGL format with 24-bit colour"))
}
