//! A captured cursor: hidden, held in the window, and with a position that has no bounds.

use std::time::{Duration, Instant};
use winit::window::{CursorGrabMode, Window};

/// A grab fails until the window is on screen, and while the window manager holds the pointer.
const RETRY: Duration = Duration::from_millis(50);

pub struct Capture {
    position: [f64; 2],
    state: State,
    /// The panel has the cursor for now.
    is_lent: bool,
    /// An X server sends each motion twice during a grab: to the grabbing client, and to all listeners.
    on_x11: bool,
    expected_echo: Option<[f64; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Wanted {
        last_try: Option<Instant>,
    },
    Held,
    /// The user is in another window.
    Released,
}

impl Default for State {
    /// Without a window manager there is never a focus to wait for.
    fn default() -> Self {
        State::Wanted { last_try: None }
    }
}

impl Capture {
    pub fn new(on_x11: bool) -> Self {
        Capture {
            position: [0.0; 2],
            state: State::default(),
            is_lent: false,
            on_x11,
            expected_echo: None,
        }
    }

    pub fn lend(&mut self, window: &Window, is_lent: bool) {
        if std::mem::replace(&mut self.is_lent, is_lent) != is_lent {
            self.focus(window, !is_lent);
        }
    }

    pub fn focus(&mut self, window: &Window, focused: bool) {
        if focused && !self.is_lent {
            self.state = State::default();
        } else {
            self.state = State::Released;
            let _ = window.set_cursor_grab(CursorGrabMode::None);
            window.set_cursor_visible(true);
        }
    }

    pub fn update(&mut self, window: &Window) {
        if let State::Wanted { last_try } = self.state
            && last_try.is_none_or(|time| time.elapsed() >= RETRY)
        {
            window.set_cursor_visible(false);
            // X11 cannot lock the pointer in place.
            let grabbed = (window.set_cursor_grab(CursorGrabMode::Locked))
                .or_else(|_| window.set_cursor_grab(CursorGrabMode::Confined));
            self.state = match grabbed {
                Ok(()) => State::Held,
                Err(_) => State::Wanted {
                    last_try: Some(Instant::now()),
                },
            };
        }
    }

    /// The position after this motion of the mouse.
    pub fn move_by(&mut self, delta: [f64; 2]) -> [i32; 2] {
        let is_echo = self.expected_echo.take() == Some(delta);
        if !is_echo && self.state != State::Released {
            self.expected_echo = (self.on_x11 && self.state == State::Held).then_some(delta);
            self.position = [0, 1].map(|axis| self.position[axis] + delta[axis]);
        }
        self.position.map(|pixels| pixels.floor() as i32)
    }
}
