//! The keyboard and the mouse as the app sees them.

mod script;
mod spelling;
mod transcript;
mod typing;

pub use script::Script;
pub use transcript::Transcript;

use glslc_plan::{BUTTON_COUNT, KEY_COUNT, MAX_TYPED};
use std::collections::VecDeque;

const LEFT_BUTTON: usize = 0;

/// Something that a user or a script did. Keys and buttons have GLFW's codes.
///
/// All input passes through `Input::apply`, so a new kind is recorded and replayed once `spelling`
/// can read and write it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Key {
        code: u16,
        down: bool,
    },
    Button {
        code: u16,
        down: bool,
    },
    Mouse([i32; 2]),
    Resize([u32; 2]),
    /// In notches, left and up.
    Wheel([f32; 2]),
    Typed(char),
}

#[derive(Default)]
pub struct Input {
    /// The events since they were last taken, if anyone wants them.
    journal: Option<Vec<Event>>,
    pub mouse: [i32; 2],
    /// Whether any event has told where the pointer is.
    is_mouse_known: bool,
    /// Where the frame before saw the pointer, if that was known.
    previous_mouse: Option<[i32; 2]>,
    pub wheel: [f32; 2],
    /// What no frame has been given yet.
    typed: VecDeque<char>,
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
    pub fn with_journal() -> Self {
        Input {
            journal: Some(Vec::new()),
            ..Input::default()
        }
    }

    pub fn take_journal(&mut self) -> Vec<Event> {
        self.journal
            .as_mut()
            .map(std::mem::take)
            .unwrap_or_default()
    }

    fn note(&mut self, event: Event) {
        if let Some(journal) = &mut self.journal {
            // Of a run of moves, only the last has any effect.
            journal.pop_if(|last| matches!((last, event), (Event::Mouse(_), Event::Mouse(_))));
            journal.push(event);
        }
    }

    /// The size is the window's business, and is passed over here.
    pub fn apply(&mut self, event: Event) {
        let was_dragging = self.buttons.held[LEFT_BUTTON];
        match event {
            Event::Key { code, down } => self.keys.set(code, down),
            Event::Button { code, down } => self.buttons.set(code, down),
            Event::Mouse(position) => (self.mouse, self.is_mouse_known) = (position, true),
            Event::Wheel([x, y]) => self.wheel = [self.wheel[0] + x, self.wheel[1] + y],
            Event::Typed(character) => self.typed.push_back(character),
            Event::Resize(_) => {}
        }
        self.note(event);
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
        for code in self.keys.held_codes() {
            self.apply(Event::Key { code, down: false });
        }
        for code in self.buttons.held_codes() {
            self.apply(Event::Button { code, down: false });
        }
    }

    /// How far the pointer has moved since the frame before.
    pub fn motion(&self) -> [f32; 2] {
        let from = self.previous_mouse.unwrap_or(self.mouse);
        [0, 1].map(|axis| (i64::from(self.mouse[axis]) - i64::from(from[axis])) as f32)
    }

    /// This frame's characters.
    pub fn typed(&self) -> impl Iterator<Item = char> {
        self.typed.iter().copied().take(MAX_TYPED)
    }

    pub fn end_frame(&mut self) {
        self.keys.end_frame();
        self.buttons.end_frame();
        self.previous_mouse = self.is_mouse_known.then_some(self.mouse);
        self.wheel = [0.0; 2];
        self.typed.drain(..self.typed.len().min(MAX_TYPED));
        if let Some(drag) = &mut self.drag {
            drag.age = drag.age.saturating_add(1);
        }
    }
}

pub struct Switches<const N: usize> {
    held: [bool; N],
    /// Since the last frame, so that a press shorter than a frame is still seen.
    pub went_down: [bool; N],
    pub went_up: [bool; N],
}

impl<const N: usize> Default for Switches<N> {
    fn default() -> Self {
        Switches {
            held: [false; N],
            went_down: [false; N],
            went_up: [false; N],
        }
    }
}

impl<const N: usize> Switches<N> {
    fn set(&mut self, code: u16, down: bool) {
        let code = usize::from(code);
        if code < N {
            self.went_down[code] |= down && !self.held[code];
            self.went_up[code] |= !down && self.held[code];
            self.held[code] = down;
        }
    }

    fn end_frame(&mut self) {
        self.went_down.fill(false);
        self.went_up.fill(false);
    }

    fn held_codes(&self) -> impl Iterator<Item = u16> + use<N> {
        (0..)
            .zip(self.held)
            .filter_map(|(code, held)| held.then_some(code))
    }

    /// By code, whether this frame sees it pressed.
    pub fn pressed(&self) -> impl Iterator<Item = bool> {
        self.held
            .iter()
            .zip(&self.went_down)
            .map(|(held, went_down)| held | went_down)
    }
}
