// What the keyboard and the mouse did since the previous frame, and a way to end the app.
#pragma once

// The host fills this before each frame. Keys and buttons have a bit each.
layout(std430) buffer GlslcInput {
    vec2 motion;
    vec2 wheel;
    uint buttonsDown;
    uint buttonsUp;
    uint keysDown[11];
    uint keysUp[11];
    int typedCount;
    uint typed[32];
} glslc_input;

// The host looks at this after each frame.
layout(std430) buffer GlslcQuit {
    uint requested;
} glslc_quit;

/// Whether that `KEY_*` went down since the previous frame. Key repeat does not count.
bool key_just_pressed(uint key) {
    return key <= KEY_LAST && (glslc_input.keysDown[key / 32u] >> key % 32u & 1u) != 0u;
}

/// Whether that `KEY_*` went up since the previous frame. A tap within one frame is both pressed and released.
bool key_just_released(uint key) {
    return key <= KEY_LAST && (glslc_input.keysUp[key / 32u] >> key % 32u & 1u) != 0u;
}

/// Whether that `MOUSE_BUTTON_*` went down since the previous frame.
bool mouse_just_pressed(uint button) {
    return button <= MOUSE_BUTTON_LAST && (glslc_input.buttonsDown >> button & 1u) != 0u;
}

/// Whether that `MOUSE_BUTTON_*` went up since the previous frame.
bool mouse_just_released(uint button) {
    return button <= MOUSE_BUTTON_LAST && (glslc_input.buttonsUp >> button & 1u) != 0u;
}

/// Where the pointer is, in pixels from the window's top left.
vec2 mouse_position() {
    return vec2(engineBuffer.mouseX, engineBuffer.mouseY);
}

/// How far the pointer moved since the previous frame, in pixels right and down. It is zero in the frame that first learns where the pointer is.
vec2 mouse_motion() {
    return glslc_input.motion;
}

/// How far the wheel turned since the previous frame, in notches: `y` is positive for scrolling up, and `x` for scrolling left. A touchpad gives fractions.
vec2 mouse_wheel() {
    return glslc_input.wheel;
}

/// How many characters were typed since the previous frame. At most 32 arrive in a frame, and the rest in the next ones.
int typed_count() {
    return glslc_input.typedCount;
}

/// The Unicode code point of a typed character, by its index below `typed_count()`; 0 for any other index.
/// The keyboard's layout, Shift, dead keys and key repeat apply. Enter, Tab and Backspace are keys, and type nothing.
uint typed_character(int index) {
    return uint(index) < 32u ? glslc_input.typed[index] : 0u;
}

/// Ends the app with status 0, as closing its window does. The frame is finished first, and a window may show a few more.
void quit() {
    glslc_quit.requested = 1u;
}
