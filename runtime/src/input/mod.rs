//! The keyboard and the mouse as the app sees them.

mod script;

pub use script::Script;

use glslc_plan::{BUTTON_COUNT, KEY_COUNT};

const LEFT_BUTTON: usize = 0;

/// Something that a user or a script did. Keys and buttons have GLFW's codes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Key { code: u16, down: bool },
    Button { code: u16, down: bool },
    Mouse([i32; 2]),
    Resize([u32; 2]),
}

#[derive(Default)]
pub struct Input {
    pub mouse: [i32; 2],
    pub keys: Switches<KEY_COUNT>,
    pub buttons: Switches<BUTTON_COUNT>,
    /// The latest, which may have ended.
    pub drag: Option<Drag>,
}

/// The pointer's way while the left button is held.
#[derive(Clone, Copy, Default)]
pub struct Drag {
    pub start: [i32; 2],
    pub end: [i32; 2],
    /// Frames since the button went down.
    pub age: i32,
}

impl Input {
    /// The size is the window's business, and is passed over here.
    pub fn apply(&mut self, event: Event) {
        let was_dragging = self.buttons.held[LEFT_BUTTON];
        match event {
            Event::Key { code, down } => self.keys.set(code, down),
            Event::Button { code, down } => self.buttons.set(code, down),
            Event::Mouse(position) => self.mouse = position,
            Event::Resize(_) => {}
        }
        if self.buttons.held[LEFT_BUTTON] {
            let going_on = self.drag.filter(|_| was_dragging);
            self.drag = Some(Drag {
                start: going_on.map_or(self.mouse, |drag| drag.start),
                end: self.mouse,
                age: going_on.map_or(0, |drag| drag.age),
            });
        }
    }

    pub fn release_all(&mut self) {
        self.keys.held.fill(false);
        self.buttons.held.fill(false);
    }

    pub fn end_frame(&mut self) {
        self.keys.tapped.fill(false);
        self.buttons.tapped.fill(false);
        if let Some(drag) = &mut self.drag {
            drag.age = drag.age.saturating_add(1);
        }
    }
}

pub struct Switches<const N: usize> {
    held: [bool; N],
    /// Pressed since the last frame, so that a press shorter than a frame is still seen.
    tapped: [bool; N],
}

impl<const N: usize> Default for Switches<N> {
    fn default() -> Self {
        Switches {
            held: [false; N],
            tapped: [false; N],
        }
    }
}

impl<const N: usize> Switches<N> {
    fn set(&mut self, code: u16, down: bool) {
        let code = usize::from(code);
        if code < N {
            self.tapped[code] |= down && !self.held[code];
            self.held[code] = down;
        }
    }

    /// By code, whether this frame sees it pressed.
    pub fn pressed(&self) -> impl Iterator<Item = bool> {
        self.held
            .iter()
            .zip(&self.tapped)
            .map(|(held, tapped)| held | tapped)
    }
}
