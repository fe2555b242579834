// Rectangles, circles and lines over the finished frame. Call them from a compute stage, in each frame
// that should show them. Places are in pixels from the top left, and a later call covers an earlier one.

/// How many shapes and characters a frame can show; the rest are left out.
const uint DRAW_CAPACITY = 32768u;

const uint GLSLC_BOX = 0u, GLSLC_LINE = 1u, GLSLC_GLYPH = 2u, GLSLC_TEXT = 3u;
// An outline so thick that it fills its shape.
const float GLSLC_SOLID = 1e30;

struct GlslcShape {
    // Two corners, two ends, or a glyph's pen position, size and advance.
    vec4 place;
    // The colour, the kind, the corner radius or character, and the thickness.
    uvec4 style;
};

layout(std430) buffer GlslcOverlay {
    uint count;
    // The overlay's programs give the length. With one here, a driver would link and name every
    // element, in every program that draws.
    GlslcShape shapes[];
} glslc_overlay;

GlslcShape glslc_shape(uint kind, vec4 place, float radius, float thickness, vec4 color) {
    return GlslcShape(place, uvec4(packUnorm4x8(color), kind, floatBitsToUint(vec2(radius, thickness))));
}

GlslcShape glslc_box(vec2 corner, vec2 size, float radius, vec4 color) {
    return glslc_shape(GLSLC_BOX, vec4(corner, corner + size), radius, GLSLC_SOLID, color);
}

GlslcShape glslc_ring(vec2 center, float radius, float thickness, vec4 color) {
    float reach = max(radius, 0.0);
    return glslc_shape(GLSLC_BOX, vec4(center - reach, center + reach), reach, thickness, color);
}

GlslcShape glslc_line(vec2 from, vec2 to, float thickness, vec4 color) {
    return glslc_shape(GLSLC_LINE, vec4(from, to), 0.0, thickness, color);
}

// A text has its length above its kind.
uint glslc_slots(GlslcShape shape) {
    return max(shape.style.y >> 2, 1u);
}

// Drivers inline this at every call and are slow to compile stores, so a call writes eight words,
// with no loop and no branch.
void glslc_queue(GlslcShape shape) {
    glslc_overlay.shapes[min(atomicAdd(glslc_overlay.count, glslc_slots(shape)), DRAW_CAPACITY)] = shape;
}

/// Draws a rectangle's border, `thickness` pixels inwards from its edge, with corners rounded by `radius`.
void draw_rect_outline(vec2 corner, vec2 size, float radius, float thickness, vec4 color) {
    glslc_queue(glslc_shape(GLSLC_BOX, vec4(corner, corner + size), radius, thickness, color));
}

/// Fills a rectangle, given its top left corner, with corners rounded by `radius`.
void draw_rect(vec2 corner, vec2 size, float radius, vec4 color) {
    glslc_queue(glslc_box(corner, size, radius, color));
}

/// Fills a rectangle, given its top left corner.
void draw_rect(vec2 corner, vec2 size, vec4 color) {
    draw_rect(corner, size, 0.0, color);
}

/// Draws a ring, `thickness` pixels inwards from `radius`.
void draw_circle_outline(vec2 center, float radius, float thickness, vec4 color) {
    glslc_queue(glslc_ring(center, radius, thickness, color));
}

/// Fills a circle.
void draw_circle(vec2 center, float radius, vec4 color) {
    draw_circle_outline(center, radius, GLSLC_SOLID, color);
}

/// Draws a line with round ends.
void draw_line(vec2 from, vec2 to, float thickness, vec4 color) {
    glslc_queue(glslc_line(from, to, thickness, color));
}
