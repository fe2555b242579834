//! What the host tells the app each frame.

use crate::BufferId;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// GLFW 3's key codes are below this.
pub const KEY_COUNT: usize = 349;
pub const BUTTON_COUNT: usize = 8;
/// How many typed characters a frame is given.
pub const MAX_TYPED: usize = 32;

/// One write of host state, from the lowest field's start to the highest one's end. Bytes
/// between the fields become zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Upload {
    pub buffer: BufferId,
    /// Each value with its offset in the buffer.
    pub fields: Vec<(HostValue, u64)>,
}

impl Upload {
    /// The bytes of the buffer that are written.
    pub fn range(&self) -> Range<u64> {
        let starts = self.fields.iter().map(|&(_, offset)| offset);
        let ends = (self.fields.iter()).map(|&(value, offset)| offset.saturating_add(value.size()));
        starts.min().unwrap_or(0)..ends.max().unwrap_or(0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum HostValue {
    /// `int`
    Width,
    /// `int`
    Height,
    /// `double`, seconds
    Time,
    /// `double`, seconds
    DeltaTime,
    /// `int`, pixels from the left
    MouseX,
    /// `int`, pixels from the top
    MouseY,
    /// `uint`, from 0
    Frame,
    /// `int[BUTTON_COUNT]`, 1 while held
    Buttons,
    /// `int[KEY_COUNT]`, 1 while held
    Keys,
    /// `ivec2`, where the left button last went down
    DragStart,
    /// `ivec2`, where the pointer last was with the left button held
    DragEnd,
    /// `int`, frames since the left button last went down; -1 until it has
    DragAge,
    /// `vec4`: year, month from 1, day from 1, and seconds since midnight
    Date,
    /// `vec2`, pixels since the frame before
    MouseMotion,
    /// `vec2`, notches since the frame before
    Wheel,
    /// `uint`, a bit for each button that went down since the frame before
    ButtonsDown,
    /// The same for going up
    ButtonsUp,
    /// `uint[11]`, a bit for each key that went down since the frame before
    KeysDown,
    /// The same for going up
    KeysUp,
    /// `int`, how many of `Typed` there are
    TypedCount,
    /// `uint[MAX_TYPED]`, code points and then zeros
    Typed,
}

impl HostValue {
    pub fn size(self) -> u64 {
        match self {
            HostValue::Time | HostValue::DeltaTime => 8,
            HostValue::DragStart | HostValue::DragEnd => 8,
            HostValue::MouseMotion | HostValue::Wheel => 8,
            HostValue::Date => 16,
            HostValue::KeysDown | HostValue::KeysUp => 4 * KEY_COUNT.div_ceil(32) as u64,
            HostValue::Typed => 4 * MAX_TYPED as u64,
            HostValue::Buttons => 4 * BUTTON_COUNT as u64,
            HostValue::Keys => 4 * KEY_COUNT as u64,
            _ => 4,
        }
    }
}

/// Every `KEY_*` name less its prefix, with GLFW 3's code.
pub fn key_codes() -> impl Iterator<Item = (String, u16)> {
    // Each run of names has consecutive codes.
    const RUNS: [(u16, &str); 13] = [
        (32, "SPACE"),
        (39, "APOSTROPHE"),
        (44, "COMMA MINUS PERIOD SLASH 0 1 2 3 4 5 6 7 8 9"),
        (59, "SEMICOLON"),
        (61, "EQUAL"),
        (65, "A B C D E F G H I J K L M N O P Q R S T U V W X Y Z"),
        (91, "LEFT_BRACKET BACKSLASH RIGHT_BRACKET"),
        (96, "GRAVE_ACCENT"),
        (161, "WORLD_1 WORLD_2"),
        (
            256,
            "ESCAPE ENTER TAB BACKSPACE INSERT DELETE RIGHT LEFT DOWN UP PAGE_UP PAGE_DOWN HOME END",
        ),
        (280, "CAPS_LOCK SCROLL_LOCK NUM_LOCK PRINT_SCREEN PAUSE"),
        (
            330,
            "KP_DECIMAL KP_DIVIDE KP_MULTIPLY KP_SUBTRACT KP_ADD KP_ENTER KP_EQUAL",
        ),
        (
            340,
            "LEFT_SHIFT LEFT_CONTROL LEFT_ALT LEFT_SUPER RIGHT_SHIFT RIGHT_CONTROL RIGHT_ALT RIGHT_SUPER MENU",
        ),
    ];
    let named = RUNS
        .into_iter()
        .flat_map(|(first, names)| names.split(' ').map(String::from).zip(first..));
    let function = (1..=25).map(|n| (format!("F{n}"), 289 + n));
    let keypad = (0..=9).map(|n| (format!("KP_{n}"), 320 + n));
    named.chain(function).chain(keypad)
}
