//! The window system's events, as the window's status and the app's input.

use super::cursor::Capture;
use super::keys;
use crate::hook::Hook;
use crate::input::{Event, Input};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{DeviceEvent, DeviceId, KeyEvent, MouseScrollDelta, WindowEvent};
use winit::event_loop::ActiveEventLoop;
use winit::platform::modifier_supplement::KeyEventExtModifierSupplement;
use winit::window::{Window, WindowId};

/// A touchpad scrolls by pixels, and a wheel by about this many a notch.
const PIXELS_IN_NOTCH: f64 = 40.0;

pub struct Status {
    pub size: [u32; 2],
    pub closed: bool,
    pub focused: bool,
    pub minimised: bool,
    pub awaits_redraw: bool,
    pub has_news: bool,
    /// On X11 a wheel may be buttons 4 to 7, as over VNC, and winit scrolls on their release too.
    wheel_is_buttons: bool,
    wheel_is_down: bool,
    pub capture: Option<Capture>,
    pub live: bool,
}

impl Status {
    pub fn new(size: [u32; 2], live: bool) -> Self {
        Status {
            size: size.map(|side| side.max(1)),
            closed: false,
            focused: false,
            minimised: false,
            awaits_redraw: false,
            has_news: false,
            wheel_is_buttons: false,
            wheel_is_down: false,
            capture: None,
            live,
        }
    }

    /// Windows minimises a window to a size of zero.
    pub fn resize(&mut self, size: PhysicalSize<u32>) {
        self.minimised = size.width == 0 || size.height == 0;
        if !self.minimised {
            self.size = size.into();
        }
    }
}

pub struct Handler<'a> {
    pub window: &'a Window,
    pub status: &'a mut Status,
    pub input: &'a mut Input,
    pub hook: &'a mut dyn Hook,
}

impl ApplicationHandler for Handler<'_> {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    fn window_event(&mut self, _: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        // The compositor's call for the next frame says nothing new.
        self.status.has_news |=
            !(self.status.awaits_redraw && event == WindowEvent::RedrawRequested);
        if id != self.window.id() || self.hook.takes(&event) {
            return;
        }
        let status = &mut *self.status;
        if let WindowEvent::MouseWheel { .. } = event
            && status.wheel_is_buttons
        {
            status.wheel_is_down ^= true;
            if !status.wheel_is_down {
                return;
            }
        }
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => status.closed = true,
            WindowEvent::Resized(size) => status.resize(size),
            WindowEvent::RedrawRequested if status.awaits_redraw => {
                status.awaits_redraw = false;
                status.minimised = false;
            }
            WindowEvent::Focused(focused) => self.focus(focused),
            // An app's size is in pixels, however dense they are.
            WindowEvent::ScaleFactorChanged {
                mut inner_size_writer,
                ..
            } if self.window.fullscreen().is_none() && !self.window.is_maximized() => {
                let _ = inner_size_writer.request_inner_size(status.size.into());
            }
            event if status.live => {
                if let WindowEvent::KeyboardInput {
                    event,
                    is_synthetic: false,
                    ..
                } = &event
                {
                    self.type_text(event);
                }
                if let Some(event) = self.input_event(event) {
                    self.input.apply(event);
                }
            }
            _ => {}
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        self.status.has_news |= self.status.focused;
        match event {
            DeviceEvent::Button { button: 4..=7, .. } => self.status.wheel_is_buttons = cfg!(unix),
            DeviceEvent::MouseWheel { .. } => self.status.wheel_is_buttons = false,
            _ => {}
        }
        if let DeviceEvent::MouseMotion { delta } = event
            && let Some(capture) = &mut self.status.capture
        {
            self.input
                .apply(Event::Mouse(capture.move_by(delta.into())));
        }
    }
}

impl Handler<'_> {
    fn focus(&mut self, focused: bool) {
        // winit tells a new window that it has no focus, which is no loss.
        if self.status.focused == focused {
            return;
        }
        self.status.focused = focused;
        if let Some(capture) = &mut self.status.capture {
            capture.focus(self.window, focused);
        }
        if focused {
            self.status.minimised = false;
        } else if self.status.live {
            self.input.release_all();
        }
    }

    /// With Control held a letter is a control character, so shortcuts type nothing.
    fn type_text(&mut self, key: &KeyEvent) {
        let text = key
            .text_with_all_modifiers()
            .filter(|_| key.state.is_pressed());
        for character in text.unwrap_or("").chars().filter(|c| !c.is_control()) {
            self.input.apply(Event::Typed(character));
        }
    }

    fn input_event(&self, event: WindowEvent) -> Option<Event> {
        match event {
            WindowEvent::KeyboardInput { event, .. } => Some(Event::Key {
                code: keys::key_code(event.physical_key)?,
                down: event.state.is_pressed(),
            }),
            WindowEvent::MouseInput { button, state, .. } => Some(Event::Button {
                code: keys::button_code(button)?,
                down: state.is_pressed(),
            }),
            WindowEvent::MouseWheel { delta, .. } => Some(Event::Wheel(match delta {
                MouseScrollDelta::LineDelta(x, y) => [x, y],
                MouseScrollDelta::PixelDelta(by) => {
                    [by.x, by.y].map(|pixels| (pixels / PIXELS_IN_NOTCH) as f32)
                }
            })),
            WindowEvent::CursorMoved { position, .. } if self.status.capture.is_none() => Some(
                Event::Mouse([position.x, position.y].map(|pixels| pixels.floor() as i32)),
            ),
            _ => None,
        }
    }
}
