//! Physical keys and mouse buttons as GLFW's codes.

use winit::event::MouseButton;
use winit::keyboard::{KeyCode, PhysicalKey};

/// Each run of keys has consecutive codes, from the one given.
#[rustfmt::skip]
const RUNS: &[(u16, &[KeyCode])] = {
    use KeyCode::*;
    &[
        (32, &[Space]),
        (39, &[Quote]),
        (44, &[Comma, Minus, Period, Slash]),
        (48, &[Digit0, Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9]),
        (59, &[Semicolon]),
        (61, &[Equal]),
        (65, &[KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM]),
        (78, &[KeyN, KeyO, KeyP, KeyQ, KeyR, KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ]),
        (91, &[BracketLeft, Backslash, BracketRight]),
        (96, &[Backquote]),
        (161, &[IntlBackslash, IntlRo]),
        (256, &[Escape, Enter, Tab, Backspace, Insert, Delete]),
        (262, &[ArrowRight, ArrowLeft, ArrowDown, ArrowUp, PageUp, PageDown, Home, End]),
        (280, &[CapsLock, ScrollLock, NumLock, PrintScreen, Pause]),
        (290, &[F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12]),
        (302, &[F13, F14, F15, F16, F17, F18, F19, F20, F21, F22, F23, F24, F25]),
        (320, &[Numpad0, Numpad1, Numpad2, Numpad3, Numpad4, Numpad5, Numpad6, Numpad7, Numpad8, Numpad9]),
        (330, &[NumpadDecimal, NumpadDivide, NumpadMultiply, NumpadSubtract, NumpadAdd, NumpadEnter, NumpadEqual]),
        (340, &[ShiftLeft, ControlLeft, AltLeft, SuperLeft, ShiftRight, ControlRight, AltRight, SuperRight]),
        (348, &[ContextMenu]),
    ]
};

pub fn key_code(key: PhysicalKey) -> Option<u16> {
    codes()
        .find(|&(_, known)| key == known)
        .map(|(code, _)| code)
}

fn codes() -> impl Iterator<Item = (u16, KeyCode)> {
    RUNS.iter()
        .flat_map(|&(first, keys)| (first..).zip(keys.iter().copied()))
}

pub fn button_code(button: MouseButton) -> Option<u16> {
    match button {
        MouseButton::Left => Some(0),
        MouseButton::Right => Some(1),
        MouseButton::Middle => Some(2),
        MouseButton::Back => Some(3),
        MouseButton::Forward => Some(4),
        // X11 numbers buttons from 1 and gives four numbers to the wheel.
        MouseButton::Other(number @ 10..=12) => Some(number - 5),
        // Wayland passes on Linux's codes, which start at 0x110.
        MouseButton::Other(code @ 0x115..=0x117) => Some(code - 0x110),
        MouseButton::Other(_) => None,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_named_key_can_be_pressed() {
        let mut named: Vec<_> = glslc_plan::key_codes().map(|(_, code)| code).collect();
        named.sort_unstable();
        let physical: Vec<_> = super::codes().map(|(code, _)| code).collect();
        assert_eq!(physical, named);
    }
}
