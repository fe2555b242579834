// Rectangles, circles and lines over the finished frame. Call them from a compute stage, in each frame
// that should show them. Places are in pixels from the top left, and a later call covers an earlier one.

/// How many shapes and characters a frame can show; the rest are left out.
const uint DRAW_CAPACITY = 32768u;

const uint GLSLC_BOX = 0u, GLSLC_LINE = 1u, GLSLC_GLYPH = 2u;

// Eight words, since each store is slow to compile on a software renderer.
struct GlslcShape {
    // Two corners, two ends, or a glyph's pen position, size and advance.
    vec4 place;
    // The colour, the kind, the corner radius or character, and the thickness.
    uvec4 style;
};

layout(std430) buffer GlslcOverlay {
    uint count;
    GlslcShape shapes[DRAW_CAPACITY];
} glslc_overlay;

// The first of `count` slots. A full queue stops counting, so the count cannot wrap around.
uint glslc_reserve(uint count) {
    if (glslc_overlay.count >= DRAW_CAPACITY) return DRAW_CAPACITY;
    return atomicAdd(glslc_overlay.count, count);
}

void glslc_store(uint slot, vec4 place, uvec4 style) {
    if (slot < DRAW_CAPACITY) glslc_overlay.shapes[slot] = GlslcShape(place, style);
}

void glslc_queue(uint kind, vec4 place, float radius, float thickness, vec4 color) {
    glslc_store(glslc_reserve(1u), place, uvec4(packUnorm4x8(color), kind, floatBitsToUint(vec2(radius, thickness))));
}

/// Draws a rectangle's border, `thickness` pixels inwards from its edge, with corners rounded by `radius`.
void draw_rect_outline(vec2 corner, vec2 size, float radius, float thickness, vec4 color) {
    glslc_queue(GLSLC_BOX, vec4(corner, corner + size), radius, thickness, color);
}

/// Fills a rectangle, given its top left corner, with corners rounded by `radius`.
void draw_rect(vec2 corner, vec2 size, float radius, vec4 color) {
    glslc_queue(GLSLC_BOX, vec4(corner, corner + size), radius, 1e30, color);
}

/// Fills a rectangle, given its top left corner.
void draw_rect(vec2 corner, vec2 size, vec4 color) {
    draw_rect(corner, size, 0.0, color);
}

/// Draws a ring, `thickness` pixels inwards from `radius`.
void draw_circle_outline(vec2 center, float radius, float thickness, vec4 color) {
    float reach = max(radius, 0.0);
    glslc_queue(GLSLC_BOX, vec4(center - reach, center + reach), reach, thickness, color);
}

/// Fills a circle.
void draw_circle(vec2 center, float radius, vec4 color) {
    draw_circle_outline(center, radius, 1e30, color);
}

/// Draws a line with round ends.
void draw_line(vec2 from, vec2 to, float thickness, vec4 color) {
    glslc_queue(GLSLC_LINE, vec4(from, to), 0.0, thickness, color);
}
