//! A captured cursor: hidden, held in the window, and with a position that has no bounds.

use std::time::{Duration, Instant};
use winit::window::{CursorGrabMode, Window};

/// A grab fails until the window is on screen, and while the window manager holds the pointer.
const RETRY: Duration = Duration::from_millis(50);

#[derive(Default)]
pub struct Capture {
    position: [f64; 2],
    state: State,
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
    pub fn focus(&mut self, window: &Window, focused: bool) {
        if focused {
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
        if self.state != State::Released {
            self.position = [0, 1].map(|axis| self.position[axis] + delta[axis]);
        }
        self.position.map(|pixels| pixels.floor() as i32)
    }
}
