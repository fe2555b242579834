//! The connection to the window system, and a window with its context.

use super::Gl;
use super::context::{self, Native, no_driver};
use crate::Error;
use glutin::config::{Api, ColorBufferType, Config, ConfigTemplateBuilder};
use glutin::display::{Display, DisplayApiPreference, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{SurfaceAttributesBuilder, SwapInterval, WindowSurface};
use std::cell::{Cell, RefCell};
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::Duration;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawWindowHandle};
use winit::window::{Window, WindowAttributes, WindowId};

thread_local! {
    static EVENTS: Cell<Option<&'static RefCell<EventLoop<()>>>> = const { Cell::new(None) };
}

/// winit allows one event loop in a process, and a hidden window may need it before a real one.
/// So one thread opens every window and context, and a `Handover` takes a context elsewhere.
pub fn event_loop() -> Result<&'static RefCell<EventLoop<()>>, Error> {
    let events = match EVENTS.get() {
        Some(events) => events,
        None => Box::leak(Box::new(RefCell::new(connect()?))),
    };
    EVENTS.set(Some(events));
    Ok(events)
}

/// Answers the window system, and says whether this thread has a connection to it at all. Call it
/// now and then while no real window is open; one that is would lose its events.
///
/// Windows destroys a dropped window only then, and a program that broadcasts a message waits
/// for every window's answer, also for a hidden one's.
pub fn tend_hidden_windows() -> bool {
    struct Ignore;
    impl ApplicationHandler for Ignore {
        fn resumed(&mut self, _: &ActiveEventLoop) {}
        fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
    }
    let Some(events) = EVENTS.get() else {
        return false;
    };
    (events.borrow_mut()).pump_app_events(Some(Duration::ZERO), &mut Ignore);
    true
}

/// Ends every message about a window that cannot be opened.
pub(super) const HEADLESS_ADVICE: &str =
    "; to run without one, pass `--headless --screenshot out.png`";

fn no_window(why: impl std::fmt::Display) -> Error {
    Error::Machine(format!("cannot open a window: {why}{HEADLESS_ADVICE}"))
}

#[cfg(all(unix, not(target_vendor = "apple")))]
fn connect() -> Result<EventLoop<()>, Error> {
    use winit::platform::x11::EventLoopBuilderExtX11;

    let variable = ["WAYLAND_DISPLAY", "WAYLAND_SOCKET", "DISPLAY"]
        .into_iter()
        .find_map(|name| {
            Some((
                name,
                std::env::var(name).ok().filter(|value| !value.is_empty())?,
            ))
        });
    let Some((name, value)) = variable else {
        return Err(no_window(
            "there is no display (DISPLAY and WAYLAND_DISPLAY are not set)",
        ));
    };
    let missing = |library, package| {
        no_window(format!(
            "{library} is missing (Debian and Ubuntu: `apt install {package}`)"
        ))
    };
    if name == "DISPLAY" && xkbcommon_dl::x11::xkbcommon_x11_option().is_none() {
        return Err(missing("libxkbcommon-x11", "libxkbcommon-x11-0"));
    }
    if xkbcommon_dl::xkbcommon_option().is_none() {
        return Err(missing("libxkbcommon", "libxkbcommon0"));
    }
    winit::platform::x11::register_xlib_error_hook(Box::new(is_about_destroyed_window));
    EventLoop::builder()
        .with_any_thread(true)
        .build()
        .map_err(|error| {
            let cause = cause(error);
            let advice = if cause.contains("librar") {
                "; Debian and Ubuntu: `apt install libx11-xcb1 libxcursor1 libxi6 libwayland-client0`"
            } else {
                ""
            };
            no_window(format!("cannot use the display {name}={value} ({cause}{advice})"))
        })
}

/// Xlib and xkbcommon would each parse the locale's dead-key sequences, a large part of the
/// time to the first frame. Only an app that reads text needs them. Call this before `event_loop`.
#[cfg(all(unix, not(target_vendor = "apple")))]
pub fn skip_compose_tables() {
    use std::io::Write;
    use std::os::fd::IntoRawFd;

    // The environment may be changed only while no other thread can be reading it.
    let is_alone = std::fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() == 1);
    // xkbcommon complains of an empty file. It reads this one again for each new keyboard.
    if is_alone
        && let Ok(mut table) = tempfile::tempfile()
        && table.write_all(b"\n").is_ok()
    {
        let path = format!("/proc/self/fd/{}", table.into_raw_fd());
        unsafe { std::env::set_var("XCOMPOSEFILE", path) };
    }
}

#[cfg(not(all(unix, not(target_vendor = "apple"))))]
pub fn skip_compose_tables() {}

/// Another client may destroy our window while the driver draws to it. Unless we take the errors
/// that follow, winit panics on them before it tells us of the destruction.
#[cfg(all(unix, not(target_vendor = "apple")))]
fn is_about_destroyed_window(
    _display: *mut std::ffi::c_void,
    event: *mut std::ffi::c_void,
) -> bool {
    use std::ffi::{c_int, c_ulong, c_void};
    const BAD_WINDOW: u8 = 3;
    const BAD_DRAWABLE: u8 = 9;

    /// The start of Xlib's `XErrorEvent`.
    #[repr(C)]
    struct ErrorEvent {
        kind: c_int,
        display: *mut c_void,
        resource: c_ulong,
        serial: c_ulong,
        code: u8,
    }
    matches!(
        unsafe { (*event.cast::<ErrorEvent>()).code },
        BAD_WINDOW | BAD_DRAWABLE
    )
}

#[cfg(not(all(unix, not(target_vendor = "apple"))))]
fn connect() -> Result<EventLoop<()>, Error> {
    let mut builder = EventLoop::builder();
    #[cfg(windows)]
    winit::platform::windows::EventLoopBuilderExtWindows::with_any_thread(&mut builder, true);
    builder.build().map_err(|error| no_window(cause(error)))
}

/// winit starts its messages with the place in its own source, which tells a user nothing.
fn cause(error: impl std::fmt::Display) -> String {
    let message = error.to_string();
    match message
        .strip_prefix("os error at ")
        .and_then(|rest| rest.split_once(": "))
    {
        Some((_, cause)) => cause.into(),
        None => message,
    }
}

/// A window whose context is current.
pub struct Surface {
    gl: Gl,
    window: Rc<Window>,
}

impl Surface {
    pub fn open(
        events: &EventLoop<()>,
        attributes: WindowAttributes,
        depth: bool,
        stencil: bool,
    ) -> Result<Self, Error> {
        let template = ConfigTemplateBuilder::new()
            .with_api(Api::OPENGL)
            .with_alpha_size(0)
            .with_depth_size(if depth { 24 } else { 0 })
            .with_stencil_size(if stencil { 8 } else { 0 });
        let (window, config) = create_window(events, attributes, template)?;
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
        Ok(Surface { gl, window })
    }

    pub fn gl(&self) -> &Gl {
        &self.gl
    }

    pub fn window(&self) -> &Window {
        &self.window
    }

    pub fn set_vsync(&self, vsync: bool) {
        let interval = if vsync {
            SwapInterval::Wait(NonZeroU32::MIN)
        } else {
            SwapInterval::DontWait
        };
        let Native {
            context, surface, ..
        } = &self.gl.0.native;
        if let Some(surface) = surface {
            // A driver that cannot choose still shows the frames.
            let _ = surface.set_swap_interval(context, interval);
        }
    }

    pub fn resize(&self, size: [u32; 2]) {
        let [width, height] = non_zero(size);
        let Native {
            context, surface, ..
        } = &self.gl.0.native;
        if let Some(surface) = surface {
            surface.resize(context, width, height);
        }
    }

    pub fn swap(&self) -> Result<(), Error> {
        let Native {
            context, surface, ..
        } = &self.gl.0.native;
        if let Some(Err(error)) = surface
            .as_ref()
            .map(|surface| surface.swap_buffers(context))
        {
            self.gl.check()?;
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
