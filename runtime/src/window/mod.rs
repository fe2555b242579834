//! The window. It is polled between frames, and knows nothing of what is drawn in it.

mod cursor;
mod events;
mod keys;

use crate::hook::Hook;
use crate::input::Input;
use crate::{Error, backends};
use cursor::Capture;
use events::{Handler, Status};
use glslrun_backend::{Backend, display};
use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};
use winit::dpi::PhysicalSize;
use winit::event_loop::{DeviceEvents, EventLoop};
use winit::platform::pump_events::{EventLoopExtPumpEvents, PumpStatus};
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::Fullscreen;

/// How long the window system may take over a new size, or over showing a frame. It is free never to.
const PATIENCE: Duration = Duration::from_millis(500);
/// X11 sends no event on minimising, and asking costs a round trip.
const MINIMISED_POLL: Duration = Duration::from_millis(100);
/// Asking for events takes a dozen system calls, and few devices report more often than this.
const EVENT_POLL: Duration = Duration::from_millis(1);
/// Taking events is quick. Where it takes longer than this, the window system has kept the thread.
const STALL: Duration = Duration::from_millis(50);
/// X11 counts pixels in signed 16 bits.
const MAX_SIDE: u32 = i16::MAX as u32;

pub struct Window {
    native: Rc<winit::window::Window>,
    events: &'static RefCell<EventLoop<()>>,
    status: Status,
    /// The size that the back end has been told of.
    told_size: [u32; 2],
    requested_size: Option<[u32; 2]>,
    /// On Wayland a swap with vsync never returns while the window is hidden, so the wait for the
    /// display happens among the events instead.
    paced_by_events: bool,
    minimised_asked: Instant,
    /// What was last asked for, but with the depth and stencil that it was opened with.
    settings: glslc_plan::Window,
    polled: Option<Instant>,
}

impl Window {
    /// With the back end that draws to it.
    /// Unless the window is `live`, its keyboard and mouse are ignored.
    pub fn open(
        settings: &glslc_plan::Window,
        live: bool,
    ) -> Result<(Box<dyn Backend>, Self), Error> {
        let size = [settings.width, settings.height];
        if size.iter().any(|&side| side > MAX_SIDE) {
            return Err(Error::Machine(format!(
                "a size of {}x{} is too large: a window has at most {MAX_SIDE} pixels a side",
                size[0], size[1]
            )));
        }
        let attributes = winit::window::Window::default_attributes()
            .with_title(settings.title.replace('\0', ""))
            .with_inner_size(PhysicalSize::<u32>::from(size))
            .with_resizable(settings.resizable || settings.fullscreen)
            .with_fullscreen(settings.fullscreen.then_some(Fullscreen::Borderless(None)));
        let (mut backend, native) = backends::in_window(attributes, settings)?;
        // The first frame should have the screen's size already: some programs run only then.
        let monitor = settings
            .fullscreen
            .then(|| native.current_monitor())
            .flatten();
        let size = native.inner_size().into();
        let mut window = Window {
            status: Status::new(size, live),
            told_size: size,
            requested_size: monitor.map(|monitor| monitor.size().into()),
            paced_by_events: false,
            minimised_asked: Instant::now(),
            polled: None,
            settings: settings.clone(),
            native,
            events: display::event_loop()?,
        };
        window.set_vsync_and_capture(&mut *backend);
        Ok((backend, window))
    }

    fn set_vsync_and_capture(&mut self, backend: &mut dyn Backend) {
        let window = &*self.native;
        let handle = window.window_handle().map(|handle| handle.as_raw());
        let on_wayland = matches!(handle, Ok(RawWindowHandle::Wayland(_)));
        let on_x11 = matches!(
            handle,
            Ok(RawWindowHandle::Xlib(_) | RawWindowHandle::Xcb(_))
        );
        backend.set_vsync(self.settings.vsync && !on_wayland);
        self.paced_by_events = self.settings.vsync && on_wayland;
        let captures = self.settings.capture_cursor && self.status.live;
        self.events.borrow().listen_device_events(if captures {
            DeviceEvents::Always
        } else {
            DeviceEvents::Never
        });
        if captures {
            self.status
                .capture
                .get_or_insert_with(|| Capture::new(on_x11));
        } else if let Some(mut capture) = self.status.capture.take() {
            capture.focus(window, false);
        }
    }

    /// Applies all that can change in an open window.
    pub fn reconfigure(&mut self, new: &glslc_plan::Window, backend: &mut dyn Backend) {
        let (old, window) = (&self.settings, &*self.native);
        window.set_title(&new.title.replace('\0', ""));
        if (new.resizable, new.fullscreen) != (old.resizable, old.fullscreen) {
            window.set_resizable(new.resizable || new.fullscreen);
            window.set_fullscreen(new.fullscreen.then_some(Fullscreen::Borderless(None)));
        }
        self.settings = glslc_plan::Window {
            depth: old.depth,
            stencil: old.stencil,
            ..new.clone()
        };
        self.set_vsync_and_capture(backend);
        if [new.width, new.height] != self.size() {
            self.request_size([new.width, new.height].map(|side| side.min(MAX_SIDE)));
        }
    }

    /// Whether its own framebuffer has the depth and stencil that these settings need.
    pub fn has_buffers_for(&self, wanted: &glslc_plan::Window) -> bool {
        (self.settings.depth || !wanted.depth) && (self.settings.stencil || !wanted.stencil)
    }

    pub fn free_cursor(&mut self, is_free: bool) {
        if let Some(capture) = &mut self.status.capture {
            capture.lend(&self.native, is_free);
        }
    }

    pub fn native(&self) -> &winit::window::Window {
        &self.native
    }

    /// Only raw events tell a wheel's click from its echo, so a plan that reads the wheel gets them.
    pub fn listen_for(&self, plan: &glslc_plan::Plan) {
        if plan.reads(&[glslc_plan::HostValue::Wheel]) {
            let events = self.events.borrow();
            events.listen_device_events(DeviceEvents::Always);
        }
    }

    /// Whether there has been an event since the last call.
    pub fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.status.has_news)
    }

    pub fn is_open(&self) -> bool {
        !self.status.closed && !crate::interrupt::is_requested()
    }

    /// Whether it is minimised, or the compositor has stopped asking for frames.
    pub fn is_hidden(&self) -> bool {
        self.status.minimised || self.status.awaits_redraw
    }

    /// In pixels. Never zero: a minimised window keeps its last size.
    pub fn size(&self) -> [u32; 2] {
        self.status.size
    }

    /// The next `poll` waits for the answer, which may be another size.
    pub fn request_size(&mut self, size: [u32; 2]) {
        match self
            .native
            .request_inner_size(PhysicalSize::<u32>::from(size))
        {
            Some(granted) => self.status.resize(granted),
            None => self.requested_size = Some(size),
        }
    }

    /// Takes the events since the last frame, and returns how long that held the app up. Windows
    /// keeps the thread for as long as the title bar or an edge is dragged, or the menu is open.
    pub fn poll(&mut self, input: &mut Input, hook: &mut dyn Hook) -> Result<Duration, Error> {
        let mut stalled = Duration::ZERO;
        let mut pump = |window: &mut Self, timeout| {
            let since = Instant::now();
            window.pump(timeout, input, hook)?;
            let overrun = since.elapsed().saturating_sub(timeout);
            if overrun > STALL {
                stalled += overrun;
            }
            Ok::<_, Error>(())
        };
        let requested = self.requested_size.take();
        if requested.is_some() || self.polled.is_none_or(|time| time.elapsed() >= EVENT_POLL) {
            self.polled = Some(Instant::now());
            pump(self, Duration::ZERO)?;
        }
        let is_late = |status: &Status| {
            (status.awaits_redraw && !status.minimised)
                || requested.is_some_and(|size| size != status.size)
        };
        if is_late(&self.status) {
            let deadline = Instant::now() + PATIENCE;
            while is_late(&self.status) && self.is_open() {
                let Some(left) = deadline.checked_duration_since(Instant::now()) else {
                    self.status.minimised |= self.status.awaits_redraw;
                    break;
                };
                pump(self, left)?;
            }
        }
        Ok(stalled)
    }

    /// Sleeps until there is a point in drawing again, or the window is closed.
    pub fn wait_until_shown(
        &mut self,
        input: &mut Input,
        hook: &mut dyn Hook,
    ) -> Result<(), Error> {
        while self.is_hidden() && self.is_open() {
            self.pump(MINIMISED_POLL, input, hook)?;
        }
        Ok(())
    }

    /// Tells the back end of a new size. Call it between taking events and drawing.
    pub fn pass_on_size(&mut self, backend: &mut dyn Backend) {
        if self.told_size != self.status.size && !self.status.closed {
            self.told_size = self.status.size;
            backend.window_resized(self.status.size);
        }
    }

    pub fn present(
        &mut self,
        backend: &mut dyn Backend,
        input: &mut Input,
        hook: &mut dyn Hook,
    ) -> Result<(), Error> {
        if self.paced_by_events {
            self.native.pre_present_notify();
            self.native.request_redraw();
            self.status.awaits_redraw = true;
        }
        // A swap fails when the window has just been destroyed, which is only a way to close it.
        backend.present().or_else(|error| {
            self.pump(Duration::ZERO, input, hook)?;
            if self.is_open() { Err(error) } else { Ok(()) }
        })
    }

    /// Takes events, and waits at most that long for the first.
    pub fn pump(
        &mut self,
        timeout: Duration,
        input: &mut Input,
        hook: &mut dyn Hook,
    ) -> Result<(), Error> {
        let window = &*self.native;
        let status = &mut self.status;
        let mut handler = Handler {
            window,
            status,
            input,
            hook,
        };
        if let PumpStatus::Exit(_) = self
            .events
            .borrow_mut()
            .pump_app_events(Some(timeout), &mut handler)
        {
            return Err(Error::Machine(
                "the connection to the display was lost".into(),
            ));
        }
        if status.closed {
            return Ok(());
        }
        if let Some(capture) = &mut status.capture {
            capture.update(window);
        }
        if !status.focused && self.minimised_asked.elapsed() >= MINIMISED_POLL {
            self.minimised_asked = Instant::now();
            status.minimised = window.is_minimized().unwrap_or(status.minimised);
        }
        Ok(())
    }
}
