// Text and numbers over the finished frame, queued as the shapes of `<draw>` are.
// After this include, a literal such as "Score" is a `String`. It holds printable ASCII and `\n`.

#include <draw>

/// A piece of text: a literal in double quotes, or the result of `to_string` or `char_string`.
/// It can be passed, returned, chosen with `?:`, and kept in an array or a buffer.
struct String {
    uint glslc_first;
    uint glslc_count;
    uint glslc_width;
    // A number has no first entry, and instead four bits here for each character.
    uvec3 glslc_digits;
};

/// Text starts at the given place.
const float ALIGN_LEFT = 0.0;
/// Each line of text has its middle at the given place.
const float ALIGN_CENTER = 0.5;
/// Each line of text ends at the given place.
const float ALIGN_RIGHT = 1.0;

// The compiler fills this with ASCII and then the app's literals. An entry is a character, and above its
// 8 bits an advance in hundredths of the size. In a literal of several lines, each starts with a newline and its width.
layout(std430) readonly buffer GlslcText {
    uint entries[GLSLC_TEXT_ENTRIES];
} glslc_text;

const uint GLSLC_NEWLINE = 10u;
// A number's characters are counted from `+`, save the `e`, which stands in the comma's place.
const uint GLSLC_PLUS = 0u, GLSLC_E = 1u, GLSLC_MINUS = 2u, GLSLC_POINT = 3u, GLSLC_ZERO = 5u;

uint glslc_digit_code(uint digit) {
    return digit == GLSLC_E ? 101u : 43u + digit;
}

void glslc_prepend(inout String text, uint digit) {
    text.glslc_digits = text.glslc_digits << 4 | uvec3(digit, text.glslc_digits.xy >> 28);
    text.glslc_width += glslc_text.entries[glslc_digit_code(digit)] >> 8;
    text.glslc_count++;
}

void glslc_prepend_number(inout String text, uint value, int least_digits) {
    for (; value > 0u || least_digits > 0; value /= 10u, least_digits--) glslc_prepend(text, GLSLC_ZERO + value % 10u);
}

/// A number in decimal.
String to_string(uint value) {
    String text = String(0u, 0u, 0u, uvec3(0));
    glslc_prepend_number(text, value, 1);
    return text;
}

/// A number in decimal, with a `-` if it is negative.
String to_string(int value) {
    String text = to_string(value < 0 ? 0u - uint(value) : uint(value));
    if (value < 0) glslc_prepend(text, GLSLC_MINUS);
    return text;
}

/// A number rounded to 0 to 6 decimals. From a billion on it reads like `1.50e+12`; also `NaN`, `inf` and `-inf`.
String to_string(float value, int decimals) {
    // By its bits, since a driver may take `isnan` to be false.
    uint bits = floatBitsToUint(value) & 0x7FFFFFFFu;
    if (bits >= 0x7F800000u) return bits > 0x7F800000u ? "NaN" : value < 0.0 ? "-inf" : "inf";
    decimals = clamp(decimals, 0, 6);
    uint unit = 1u, exponent = 0u;
    for (int place = 0; place < decimals; place++) unit *= 10u;
    float size = abs(value);
    if (size >= 1e9) {
        for (; size >= 10.0 - 0.5 / float(unit); exponent++) size /= 10.0;
    }
    uint fraction = uint(fract(size) * float(unit) + 0.5);
    uint whole = uint(size) + fraction / unit;
    fraction %= unit;

    String text = String(0u, 0u, 0u, uvec3(0));
    if (exponent > 0u) {
        glslc_prepend_number(text, exponent, 2);
        glslc_prepend(text, GLSLC_PLUS);
        glslc_prepend(text, GLSLC_E);
    }
    glslc_prepend_number(text, fraction, decimals);
    if (decimals > 0) glslc_prepend(text, GLSLC_POINT);
    glslc_prepend_number(text, whole, 1);
    if (value < 0.0 && whole + fraction > 0u) glslc_prepend(text, GLSLC_MINUS);
    return text;
}

/// A number rounded to 2 decimals.
String to_string(float value) {
    return to_string(value, 2);
}

/// The one character with that code, or `?` if it is not printable ASCII.
String char_string(uint code) {
    uint known = code >= 32u && code < 127u ? code : 63u;
    return String(known, 1u, glslc_text.entries[known] >> 8, uvec3(0));
}

/// The width in pixels of the text's longest line.
float text_width(String text, float size) {
    return float(text.glslc_width) * size * 0.01;
}

/// Draws text, with `align` one of the `ALIGN_*`, and returns the place where more text would follow.
/// The first line is `size` pixels high from `at.y` down, with its capitals in the middle; lines are 1.25 sizes apart.
vec2 draw_text(String text, vec2 at, float size, vec4 color, float align) {
    uint slot = glslc_reserve(text.glslc_count), ink = packUnorm4x8(color);
    uvec3 digits = text.glslc_digits;
    vec2 pen = vec2(at.x - align * text_width(text, size), at.y);
    for (uint index = 0u; index < text.glslc_count; index++) {
        uint entry = glslc_text.entries[text.glslc_first == 0u ? glslc_digit_code(digits.x & 15u) : text.glslc_first + index];
        digits = digits >> 4 | uvec3(digits.yz << 28, 0);
        uint code = entry & 255u;
        float advance = float(entry >> 8) * size * 0.01;
        glslc_store(slot + index, vec4(pen, size, advance), uvec4(ink, GLSLC_GLYPH, code, 0));
        if (code == GLSLC_NEWLINE) pen = vec2(at.x - align * advance, pen.y + (index > 0u ? 1.25 * size : 0.0));
        else pen.x += advance;
    }
    return pen;
}

/// Draws text from its top left corner, and returns the place where more text would follow.
vec2 draw_text(String text, vec2 at, float size, vec4 color) {
    return draw_text(text, at, size, color, ALIGN_LEFT);
}
