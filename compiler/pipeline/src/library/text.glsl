// Text and numbers over the finished frame, queued as the shapes of `<draw>` are.
// After this include, a literal such as "Score" is a `String`. It holds printable ASCII and `\n`.

#include <draw>

/// A piece of text: a literal in double quotes, or the result of `to_string` or `char_string`.
/// It can be passed, returned, chosen with `?:`, and kept in an array or a buffer.
struct String {
    // A literal's place in `glslc_text`, or a number's whole part.
    uint glslc_first;
    uint glslc_count;
    // Zero for a literal. For a number, its fraction times 256, its flags, and how many decimals it has.
    uint glslc_format;
    // The widths of the longest and the last line in hundredths of the size, and the line breaks.
    uvec3 glslc_extent;
};

/// Text starts at the given place.
const float ALIGN_LEFT = 0.0;
/// Each line of text has its middle at the given place.
const float ALIGN_CENTER = 0.5;
/// Each line of text ends at the given place.
const float ALIGN_RIGHT = 1.0;

// The compiler fills this with ASCII, the bounds of its glyphs, and then the app's literals. An entry is a
// character, and above its 8 bits an advance in hundredths of the size. In a literal of several lines, each
// starts with a newline and what its width lacks of the longest.
layout(std430) readonly buffer GlslcText {
    uint entries[];
} glslc_text;

const uint GLSLC_GLYPH_BOUNDS = 128u;

const uint GLSLC_DECIMALS = 7u, GLSLC_NUMBER = 8u, GLSLC_NEGATIVE = 16u;
// In place of the whole part stand the bits of a float, which is shown with an exponent.
const uint GLSLC_SCIENTIFIC = 32u;
const uint GLSLC_NEWLINE = 10u, GLSLC_PLUS = 43u, GLSLC_MINUS = 45u, GLSLC_POINT = 46u, GLSLC_ZERO = 48u, GLSLC_E = 101u;

uint glslc_width(String text) {
    return text.glslc_extent.x;
}

uint glslc_power_of_ten(uint exponent) {
    return ((exponent & 1u) != 0u ? 10u : 1u) * ((exponent & 2u) != 0u ? 100u : 1u) * ((exponent & 4u) != 0u ? 10000u : 1u);
}

// Only measures the number: the overlay spells it out, so that no loop is inlined here.
String glslc_number(uint whole, uint format) {
    uint decimals = format & GLSLC_DECIMALS, point = min(decimals, 1u);
    uint minus = uint((format & GLSLC_NEGATIVE) != 0u), scientific = uint((format & GLSLC_SCIENTIFIC) != 0u);
    // 1233 / 4096 is just under log10(2), so the guess is the number of digits or one less.
    uint guess = uint(findMSB(whole | 1u) + 1) * 1233u >> 12;
    uint digits = guess + uint((whole | 1u) >= glslc_power_of_ten(guess) * (guess >= 8u ? 100000000u : 1u));
    digits = decimals + (scientific != 0u ? 3u : digits);
    uint width = digits * glslc_width("0") + point * glslc_width(".") + minus * glslc_width("-") + scientific * glslc_width("e+");
    return String(whole, digits + point + minus + 2u * scientific, format | GLSLC_NUMBER, uvec3(width, width, 0));
}

/// A number in decimal.
String to_string(uint value) {
    return glslc_number(value, 0u);
}

/// A number in decimal, with a `-` if it is negative.
String to_string(int value) {
    return glslc_number(value < 0 ? 0u - uint(value) : uint(value), value < 0 ? GLSLC_NEGATIVE : 0u);
}

// The whole part and the decimals.
uvec2 glslc_round(float size, uint decimals) {
    uint unit = glslc_power_of_ten(decimals), fraction = uint(fract(size) * float(unit) + 0.5);
    return fraction >= unit ? uvec2(uint(size) + 1u, 0) : uvec2(size, fraction);
}

/// A number rounded to 0 to 6 decimals. From a billion on it reads like `1.50e+12`; also `NaN`, `inf` and `-inf`.
String to_string(float value, int decimals) {
    // By its bits, since a driver may take `isnan` to be false.
    uint bits = floatBitsToUint(value) & 0x7FFFFFFFu, format = uint(clamp(decimals, 0, 6));
    uvec2 parts = abs(value) < 1e9 ? glslc_round(abs(value), format) : uvec2(bits, 0);
    format |= (abs(value) < 1e9 ? 0u : GLSLC_SCIENTIFIC) | (value < 0.0 && parts != uvec2(0) ? GLSLC_NEGATIVE : 0u);
    String number = glslc_number(parts.x, format | parts.y << 8);
    return bits < 0x7F800000u ? number : bits > 0x7F800000u ? "NaN" : value < 0.0 ? "-inf" : "inf";
}

/// A number rounded to 2 decimals.
String to_string(float value) {
    return to_string(value, 2);
}

/// The one character with that code, or `?` if it is not printable ASCII.
String char_string(uint code) {
    uint known = code >= 32u && code < 127u ? code : 63u;
    return String(known, 1u, 0u, uvec3(uvec2(glslc_text.entries[known] >> 8), 0));
}

/// The width in pixels of the text's longest line.
float text_width(String text, float size) {
    return float(glslc_width(text)) * size * 0.01;
}

// It takes a slot for each character, of which the overlay fills all but this first.
GlslcShape glslc_words(String text, vec2 at, float size, vec4 color, float align) {
    uvec4 style = uvec4(packUnorm4x8(color), GLSLC_TEXT | text.glslc_count << 2, text.glslc_first, text.glslc_format);
    return GlslcShape(vec4(at.x - align * text_width(text, size), at.y, size, align), style);
}

/// Draws text, with `align` one of the `ALIGN_*`, and returns the place where more text would follow.
/// The first line is `size` pixels high from `at.y` down, with its capitals in the middle; lines are 1.25 sizes apart.
vec2 draw_text(String text, vec2 at, float size, vec4 color, float align) {
    glslc_queue(glslc_words(text, at, size, color, align));
    return at + size * vec2(0.01 * (1.0 - align), 1.25) * vec2(text.glslc_extent.yz);
}

/// Draws text from its top left corner, and returns the place where more text would follow.
vec2 draw_text(String text, vec2 at, float size, vec4 color) {
    return draw_text(text, at, size, color, ALIGN_LEFT);
}
