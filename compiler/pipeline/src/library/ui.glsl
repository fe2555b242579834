// Panels of labels, buttons, checkboxes and sliders. Call them in each frame, from one invocation of a
// compute stage: each call adds a row to the latest panel, draws it, and says what the mouse did to it.

#include <text>

// More than 32, since Mesa unrolls a loop up to that length, at every call of `ui_panel`.
const uint GLSLC_PANELS = 64u;

struct GlslcPanel {
    // Left, top, right and bottom, as last drawn.
    vec4 bounds;
    // How far the user has dragged it.
    vec2 moved;
    uint title;
    // Counts all calls of `ui_panel`, so the largest is on top. 0 marks a free slot.
    uint stamp;
    bool is_folded;
};

// A library program brings this up to date before the app's programs run.
layout(std430) buffer GlslcUi {
    // The first holds the controls that come before any panel.
    GlslcPanel panels[GLSLC_PANELS];
    uint stamp;
    uint stamp_before_frame;
    // The top panels at the pointer and at this frame's press; GLSLC_PANELS for none.
    uint hovered_panel;
    uint pressed_panel;
    // The control that has the left button, and the one that lost it since the previous frame.
    uint held;
    uint released;
    vec2 held_at;
    vec2 released_at;
    // From the corner of the panel that is being dragged to the pointer.
    vec2 grip;
    bool was_pressed;
    bool is_down;
    bool is_any_down;
    bool has_mouse;
} glslc_ui;

const float GLSLC_UI_TEXT = 15.0, GLSLC_UI_MARGIN = 14.0, GLSLC_UI_GAP = 8.0;
const float GLSLC_UI_TITLE = 36.0, GLSLC_UI_WIDTH = 240.0, GLSLC_UI_ROUNDING = 9.0;
const vec4 GLSLC_UI_PANEL = vec4(0.086, 0.094, 0.125, 0.95), GLSLC_UI_EDGE = vec4(1, 1, 1, 0.12);
const vec4 GLSLC_UI_INK = vec4(0.93, 0.94, 0.97, 1), GLSLC_UI_FAINT = vec4(0.62, 0.66, 0.74, 1);
const vec4 GLSLC_UI_WELL = vec4(0.21, 0.23, 0.30, 1), GLSLC_UI_ACCENT = vec4(0.27, 0.50, 0.94, 1);

// The panel that this invocation is filling.
uint glslc_panel = 0u, glslc_backdrop = DRAW_CAPACITY;
bool glslc_is_folded = false;
// The next row's left edge, top and width.
vec3 glslc_row = vec3(GLSLC_UI_MARGIN, GLSLC_UI_MARGIN, GLSLC_UI_WIDTH - 2.0 * GLSLC_UI_MARGIN);
// Sixteen counters of a byte each, which tell apart the controls that share a label.
uvec4 glslc_namesakes = uvec4(0);

// What the controls ask of the mouse. Drivers inline every control, so it is read only here.
struct GlslcMouse {
    vec2 at;
    vec2 pressed_at;
    vec2 held_at;
    vec2 released_at;
    // Under the pointer, and under this frame's press.
    uvec2 top_panels;
    uint held;
    uint released;
    bool was_pressed;
    bool is_down;
};

GlslcMouse glslc_mouse = GlslcMouse(
    vec2(engineBuffer.mouseX, engineBuffer.mouseY), vec2(engineBuffer.dragStart), vec2(engineBuffer.dragEnd), glslc_ui.released_at,
    uvec2(glslc_ui.hovered_panel, glslc_ui.pressed_panel), glslc_ui.held, glslc_ui.released, glslc_ui.was_pressed, glslc_ui.is_down);

struct GlslcTouch {
    bool is_hovered;
    bool is_grabbed;
    bool is_held;
    // Held, or let go in this frame; `at` is then where.
    bool is_dragged;
    bool is_clicked;
    vec2 at;
};

bool glslc_within(vec2 point, vec4 bounds) {
    return all(greaterThanEqual(point, bounds.xy)) && all(lessThan(point, bounds.zw));
}

// A number may change from frame to frame, so all share one name.
uint glslc_name(String label) {
    return label.glslc_format == 0u ? label.glslc_first : 0u;
}

// By label and not by place, so that a drag survives rows that come and go above it.
uint glslc_control_id(String label) {
    uint name = glslc_name(label), word = name >> 2 & 3u, shift = 8u * (name & 3u);
    glslc_namesakes[word] += 1u << shift;
    return (name << 8 | glslc_namesakes[word] >> shift & 255u) + 2u;
}

GlslcTouch glslc_touch(uint control, vec4 bounds) {
    uint id = control * GLSLC_PANELS + glslc_panel + 1u;
    uvec2 top = glslc_mouse.top_panels;
    bvec2 is_reached = bvec2(uvec2(equal(top, uvec2(glslc_panel))) | uvec2(equal(top, uvec2(GLSLC_PANELS))));
    bool is_down = glslc_mouse.is_down, is_released = glslc_mouse.released == id;

    GlslcTouch touch;
    touch.is_grabbed = glslc_within(glslc_mouse.pressed_at, bounds) && is_reached.y && glslc_mouse.was_pressed;
    if (touch.is_grabbed) glslc_ui.held = glslc_mouse.held = id;
    touch.is_held = glslc_mouse.held == id;
    touch.is_dragged = touch.is_held || is_released;
    touch.at = touch.is_held ? glslc_mouse.held_at : glslc_mouse.released_at;
    touch.is_hovered = glslc_within(glslc_mouse.at, bounds) && is_reached.x && (touch.is_held || !is_down);
    // Held though the button is up: the whole click fell between two frames.
    touch.is_clicked = is_released && glslc_within(glslc_mouse.released_at, bounds) || touch.is_held && !is_down && glslc_within(touch.at, bounds);
    return touch;
}

// Without the branches of a `?:`.
GlslcShape glslc_either(bool is_first, GlslcShape first, GlslcShape second) {
    return GlslcShape(mix(second.place, first.place, bvec4(is_first)), mix(second.style, first.style, bvec4(is_first)));
}

// Queues the first `count` of a control's shapes, and returns the first one's slot. They share the stores
// of one loop. Its bound of 33 lets the optimiser count its turns, and is too high for Mesa to unroll it.
uint glslc_queue(uint count, GlslcShape a, GlslcShape b, GlslcShape c, GlslcShape d, GlslcShape e) {
    uint slots = glslc_slots(a) + glslc_slots(b) + uint(count > 2u) * glslc_slots(c) + uint(count > 3u) * glslc_slots(d) + uint(count > 4u) * glslc_slots(e);
    uint first = min(atomicAdd(glslc_overlay.count, slots), DRAW_CAPACITY), end = min(first + slots, DRAW_CAPACITY);
    uint slot = first;
    for (uint index = 0u; index < 33u && slot < end; index++) {
        GlslcShape shape = glslc_either(index == 0u, a, glslc_either(index == 1u, b, glslc_either(index == 2u, c, glslc_either(index == 3u, d, e))));
        glslc_overlay.shapes[slot] = shape;
        slot += glslc_slots(shape);
    }
    return first;
}

void glslc_queue(GlslcShape a, GlslcShape b) {
    glslc_queue(2u, a, b, b, b, b);
}

vec4 glslc_shade(vec4 color, GlslcTouch touch) {
    return vec4(touch.is_held ? 0.8 * color.rgb : touch.is_hovered ? color.rgb + 0.08 : color.rgb, 1);
}

// Takes the next row, and stretches the panel, which is already in the queue, to hold it.
vec4 glslc_take_row(float height) {
    vec4 row = vec4(glslc_row.xy, glslc_row.xy + vec2(glslc_row.z, height));
    float bottom = row.w + GLSLC_UI_MARGIN;
    glslc_row.y = row.w + GLSLC_UI_GAP;
    glslc_ui.panels[glslc_panel].bounds.w = bottom;
    glslc_overlay.shapes[glslc_backdrop].place.w = bottom;
    return row;
}

// The slot of the first panel with this title that the frame has not shown yet, or else the stalest.
uint glslc_find_panel(uint title) {
    uint found = 1u, found_rank = ~0u, slots = min(glslc_ui.stamp + 2u, GLSLC_PANELS), old = glslc_ui.stamp_before_frame;
    for (uint slot = 1u; slot < slots; slot++) {
        uint stamp = glslc_ui.panels[slot].stamp;
        uint rank = glslc_ui.panels[slot].title == title && stamp != 0u && stamp <= old ? 0u : stamp + 1u;
        if (rank < found_rank) {
            found = slot;
            found_rank = rank;
        }
    }
    if (found_rank != 0u) {
        glslc_ui.panels[found].title = title;
        glslc_ui.panels[found].moved = vec2(0);
        glslc_ui.panels[found].is_folded = false;
    }
    return found;
}

/// Starts a panel, `width` pixels wide, which grows to hold the controls that follow.
/// Its top left corner is `at` until the user drags its title, and the title stays inside the window.
void ui_panel(String title, vec2 at, float width) {
    glslc_panel = glslc_find_panel(glslc_name(title));
    glslc_namesakes = uvec4(0);
    vec2 size = vec2(width, GLSLC_UI_TITLE);
    vec2 furthest = max(vec2(engineBuffer.width, engineBuffer.height) - size, 0.0);
    vec2 corner = floor(clamp(at + glslc_ui.panels[glslc_panel].moved, vec2(0), furthest));

    vec2 parting = corner + vec2(width - size.y, 0);
    GlslcTouch bar = glslc_touch(0u, vec4(corner, parting + vec2(0, size.y)));
    GlslcTouch fold = glslc_touch(1u, vec4(parting, corner + size));
    if (bar.is_grabbed) glslc_ui.grip = glslc_mouse.pressed_at - corner;
    if (bar.is_dragged) {
        corner = floor(clamp(bar.at - glslc_ui.grip, vec2(0), furthest));
        glslc_ui.panels[glslc_panel].moved = corner - floor(at);
    }
    glslc_is_folded = glslc_ui.panels[glslc_panel].is_folded != fold.is_clicked;
    glslc_ui.panels[glslc_panel].is_folded = glslc_is_folded;
    glslc_ui.panels[glslc_panel].bounds = vec4(corner, corner + size);
    glslc_ui.panels[glslc_panel].stamp = ++glslc_ui.stamp;
    glslc_row = vec3(corner + vec2(GLSLC_UI_MARGIN, size.y + GLSLC_UI_GAP), width - 2.0 * GLSLC_UI_MARGIN);

    vec2 arrow = corner + size - 0.5 * size.y - vec2(2, 0), tip = glslc_is_folded ? vec2(2, 0) : vec2(0, 2);
    vec4 ink = fold.is_hovered ? GLSLC_UI_INK : GLSLC_UI_FAINT;
    glslc_backdrop = glslc_queue(5u,
        glslc_box(corner, size, GLSLC_UI_ROUNDING, GLSLC_UI_PANEL),
        glslc_box(corner + 3.0, size - 6.0, GLSLC_UI_ROUNDING - 3.0, vec4(1, 1, 1, bar.is_held ? 0.16 : bar.is_hovered ? 0.11 : 0.06)),
        glslc_words(title, corner + vec2(GLSLC_UI_MARGIN, 10), 16.0, GLSLC_UI_INK, ALIGN_LEFT),
        glslc_line(arrow + tip, arrow - tip + 2.0 * tip.yx, 1.8, ink),
        glslc_line(arrow + tip, arrow - tip - 2.0 * tip.yx, 1.8, ink));
}

/// Starts a panel that is 240 pixels wide.
void ui_panel(String title, vec2 at) {
    ui_panel(title, at, GLSLC_UI_WIDTH);
}

/// Shows text, which may have several lines.
void ui_label(String text) {
    if (glslc_is_folded) return;
    vec2 end = draw_text(text, glslc_row.xy + vec2(0, 2), GLSLC_UI_TEXT, GLSLC_UI_FAINT);
    glslc_take_row(ceil(end.y - glslc_row.y) + GLSLC_UI_TEXT + 1.0);
}

GlslcShape glslc_row_name(vec4 row, String name) {
    return glslc_words(name, row.xy + vec2(0, 2), GLSLC_UI_TEXT, GLSLC_UI_INK, ALIGN_LEFT);
}

GlslcShape glslc_row_value(vec4 row, String value) {
    return glslc_words(value, row.zy + vec2(0, 2), GLSLC_UI_TEXT, GLSLC_UI_FAINT, ALIGN_RIGHT);
}

/// Shows a name on the left and a value on the right: `ui_label("Score", to_string(score))`.
void ui_label(String name, String value) {
    if (glslc_is_folded) return;
    vec4 row = glslc_take_row(18.0);
    glslc_queue(glslc_row_name(row, name), glslc_row_value(row, value));
}

/// Draws a line between two groups of controls.
void ui_separator() {
    if (!glslc_is_folded) draw_rect(glslc_take_row(5.0).xy + vec2(0, 2), vec2(glslc_row.z, 1), GLSLC_UI_EDGE);
}

/// Shows a button, and is true once for each click: in the frame in which the mouse lets go over it.
bool ui_button(String label) {
    if (glslc_is_folded) return false;
    vec4 row = glslc_take_row(30.0);
    GlslcTouch touch = glslc_touch(glslc_control_id(label), row);
    glslc_queue(
        glslc_box(row.xy, row.zw - row.xy, 6.0, glslc_shade(GLSLC_UI_ACCENT, touch)),
        glslc_words(label, vec2(0.5 * (row.x + row.z), row.y + (touch.is_held ? 8.0 : 7.0)), GLSLC_UI_TEXT, vec4(1), ALIGN_CENTER));
    return touch.is_clicked;
}

/// Shows a checkbox, which a click on it or its label flips. True in the frame in which it does.
bool ui_checkbox(String label, inout bool value) {
    if (glslc_is_folded) return false;
    vec4 row = glslc_take_row(22.0);
    GlslcTouch touch = glslc_touch(glslc_control_id(label), row);
    value = value != touch.is_clicked;
    GlslcShape name = glslc_words(label, row.xy + vec2(27, 3), GLSLC_UI_TEXT, GLSLC_UI_INK, ALIGN_LEFT);
    glslc_queue(4u,
        glslc_box(row.xy + vec2(0, 2), vec2(18), 5.0, glslc_shade(value ? GLSLC_UI_ACCENT : GLSLC_UI_WELL, touch)),
        glslc_line(row.xy + vec2(7.6, 14.5), row.xy + vec2(4.5, 11.4), 2.0, vec4(value)),
        glslc_line(row.xy + vec2(7.6, 14.5), row.xy + vec2(13.5, 7.5), 2.0, vec4(value)),
        name, name);
    return touch.is_clicked;
}

const float GLSLC_UI_KNOB = 7.0;

// Takes a slider's row. `share` is how far along its track the pointer is, from 0 to 1.
GlslcTouch glslc_grab_slider(String label, out vec4 row, out float share) {
    row = glslc_take_row(38.0);
    GlslcTouch touch = glslc_touch(glslc_control_id(label), row + vec4(0, 18, 0, 2));
    share = clamp((touch.at.x - row.x - GLSLC_UI_KNOB) / (glslc_row.z - 2.0 * GLSLC_UI_KNOB), 0.0, 1.0);
    return touch;
}

void glslc_draw_slider(vec4 row, GlslcTouch touch, String label, String number, float value, float low, float high) {
    float share = low == high ? 0.0 : clamp((value - low) / (high - low), 0.0, 1.0);
    vec2 start = row.xy + vec2(2, 29);
    vec2 knob = vec2(mix(row.x + GLSLC_UI_KNOB, row.z - GLSLC_UI_KNOB, share), start.y);
    float radius = GLSLC_UI_KNOB + float(touch.is_hovered || touch.is_held);
    glslc_queue(5u,
        glslc_row_name(row, label),
        glslc_row_value(row, number),
        glslc_line(start, vec2(row.z - 2.0, start.y), 4.0, GLSLC_UI_WELL),
        glslc_line(start, knob, 4.0, GLSLC_UI_ACCENT),
        glslc_ring(knob, radius, GLSLC_SOLID, touch.is_held ? GLSLC_UI_ACCENT + 0.25 : GLSLC_UI_INK));
}

/// Shows a slider from `low` to `high`, which keeps the mouse until the button is let go.
/// True in each frame in which it changes `value`.
bool ui_slider(String label, inout float value, float low, float high) {
    if (glslc_is_folded) return false;
    vec4 row;
    float share, before = value;
    GlslcTouch touch = glslc_grab_slider(label, row, share);
    if (touch.is_dragged) value = share == 1.0 ? high : low + share * (high - low);
    // About three digits of the range; 0.30103 turns log2 into log10.
    int decimals = 2 - int(floor(log2(max(abs(high - low), 1e-6)) * 0.30103 + 1e-3));
    glslc_draw_slider(row, touch, label, to_string(value, decimals), value, low, high);
    return touch.is_dragged && value != before;
}

/// Shows a slider over the whole numbers from `low` to `high`, both included.
bool ui_slider(String label, inout int value, int low, int high) {
    if (glslc_is_folded) return false;
    vec4 row;
    float share;
    int before = value;
    GlslcTouch touch = glslc_grab_slider(label, row, share);
    // Unsigned, since the range may be wider than an int.
    uint steps = uint(share * float(uint(max(low, high) - min(low, high))) + 0.5);
    if (touch.is_dragged) value = share == 1.0 ? high : low + int(low < high ? steps : 0u - steps);
    glslc_draw_slider(row, touch, label, to_string(value), float(value), float(low), float(high));
    return value != before;
}

/// Whether the app should leave the mouse alone: it is over a panel, or in a drag that began on one.
/// A drag that began elsewhere stays the app's. The answer is the same in every program and stage of a frame.
bool ui_has_mouse() {
    return glslc_ui.has_mouse;
}
