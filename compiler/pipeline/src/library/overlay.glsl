// The programs that follow an app's own, and draw what `<draw>` and `<text>` have queued.
// The compiler defines the GLSLC_FONT_* macros; lengths of the font are in hundredths of the text size.

#include <text>

#pragma TEXTURE glslc_font size=GLSLC_FONT_TEXTURE_WIDTH x GLSLC_FONT_TEXTURE_HEIGHT format=rgba8 filter=nearest wrap=clamp;

// One more than DRAW_CAPACITY: the last takes all that does not fit, and is never drawn.
#pragma BUFFER GlslcOverlay count=32769;

layout(std430) buffer GlslcOverlayDraw {
    DrawCommand command;
    uint shapes;
} glslc_draw;

// The shapes of one instance. A software renderer draws instances one by one, but it fills a pair of
// triangles as one rectangle only in a draw of less than 1,024 vertices.
const uint GLSLC_BATCH = 128u;

// Turns each text into its glyphs, sets the draw, and empties the queue for the next frame.
#ifdef PROGRAM_glslc_overlay_layout
    #pragma PARAM DISPATCH 1;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 32) in;

        // A number's characters, in four bits each, counted from `+`. The `e` takes the comma's place.
        uvec3 spelling;

        void prepend(uint code) {
            spelling = spelling << 4 | uvec3(code == GLSLC_E ? 1u : code - GLSLC_PLUS, spelling.xy >> 28);
        }

        void prepend_digits(uint value, int least) {
            for (; value > 0u || least > 0; value /= 10u, least--) prepend(GLSLC_ZERO + value % 10u);
        }

        uint take_first() {
            uint first = spelling.x & 15u;
            spelling = spelling >> 4 | uvec3(spelling.yz << 28, 0);
            return first == 1u ? GLSLC_E : GLSLC_PLUS + first;
        }

        void spell(uint whole, uint format) {
            uint decimals = format & GLSLC_DECIMALS;
            uvec2 parts = uvec2(whole, format >> 8);
            if ((format & GLSLC_SCIENTIFIC) != 0u) {
                float size = uintBitsToFloat(whole);
                uint exponent = 0u;
                for (; exponent < 38u && (size >= 10.0 || glslc_round(size, decimals).x == 10u); exponent++) size /= 10.0;
                parts = glslc_round(size, decimals);
                prepend_digits(exponent, 2);
                prepend(GLSLC_PLUS);
                prepend(GLSLC_E);
            }
            prepend_digits(parts.y, int(decimals));
            if (decimals > 0u) prepend(GLSLC_POINT);
            prepend_digits(parts.x, 1);
            if ((format & GLSLC_NEGATIVE) != 0u) prepend(GLSLC_MINUS);
        }

        void lay_out(uint slot) {
            GlslcShape text = glslc_overlay.shapes[slot];
            uint count = min(text.style.y >> 2, DRAW_CAPACITY - slot), first = text.style.z, format = text.style.w;
            float size = text.place.z, align = text.place.w;
            spelling = uvec3(0);
            if (format != 0u) spell(first, format);
            vec2 pen = text.place.xy;
            // Empty text has a slot too, which becomes a blank.
            for (uint index = 0u; index < max(count, 1u); index++) {
                uint source = count == 0u ? 0u : format == 0u ? first + index : take_first();
                uint entry = glslc_text.entries[min(source, uint(glslc_text.entries.length()) - 1u)], code = entry & 255u;
                uint bounds = glslc_text.entries[GLSLC_GLYPH_BOUNDS + code];
                float advance = float(entry >> 8) * size * 0.01;
                glslc_overlay.shapes[slot + index] = GlslcShape(vec4(pen, size, advance), uvec4(text.style.x, GLSLC_GLYPH, code, bounds));
                if (code == GLSLC_NEWLINE) pen = vec2(text.place.x + align * advance, pen.y + (index > 0u ? 1.25 * size : 0.0));
                else pen.x += advance;
            }
        }

        void main() {
            uint count = min(glslc_overlay.count, DRAW_CAPACITY);
            // A slot that another invocation is filling is no text, neither before nor after.
            for (uint slot = gl_LocalInvocationIndex; slot < count; slot += gl_WorkGroupSize.x) {
                if ((glslc_overlay.shapes[slot].style.y & 3u) == GLSLC_TEXT) lay_out(slot);
            }
            memoryBarrierBuffer();
            barrier();
            if (gl_LocalInvocationIndex != 0u) return;
            glslc_draw.command.count = 6u * min(count, GLSLC_BATCH);
            glslc_draw.command.instanceCount = (count + GLSLC_BATCH - 1u) / GLSLC_BATCH;
            glslc_draw.shapes = count;
            glslc_overlay.count = 0u;
        }
    #endif
#endif

#ifdef PROGRAM_glslc_overlay
    #pragma PARAM DRAW_INDIRECT GlslcOverlayDraw;
    #pragma PARAM DEPTH_TEST off;
    #pragma PARAM CULL off;
    #pragma PARAM BLEND premultiplied;

    // How many pixels from a centre line the ink ends. A little extra weight makes up for blending without gamma.
    float glslc_pen_reach(float unit) {
        return min(GLSLC_FONT_PEN * unit + 0.6, GLSLC_FONT_REACH * unit);
    }

    #ifdef VERTEX_SHADER
        // None is `flat`, which would keep a software renderer from filling rectangles.
        // Pixels from a shape's centre along its axes. Or texels from the corner of a glyph's cell, and how
        // far up it is in the bands from the baseline to the x-height, and from there to the capitals' top.
        noperspective out vec4 local;
        noperspective out vec4 ink;
        // A shape's half size less its radius, its thickness, and its radius plus a half. Or the texels that
        // each band of a glyph adds, its cell's first row, and minus the pixels in a hundredth of its size.
        noperspective out vec4 form;

        // A pixel whose centre has ink must be covered in all its samples.
        const float MARGIN = GLSLC_SAMPLES > 1 ? 0.5 : 0.01;

        vec2 place_glyph(GlslcShape glyph, vec2 corner) {
            float size = glyph.place.z, unit = 0.01 * size;
            if (glyph.style.z < 33u || !(size > 1e-6)) return vec2(0);
            // Small letters are sharper with their top and their baseline between two rows of pixels.
            float x_height = GLSLC_FONT_X_HEIGHT * unit, cap_height = GLSLC_FONT_CAP_HEIGHT * unit;
            if (size >= 8.0 && size <= 32.0) x_height = floor(x_height + 0.65);
            if (x_height == floor(x_height)) cap_height = max(floor(cap_height + 0.5), x_height + 1.0);
            // The bands between the baseline and those two heights stretch; all else keeps its scale.
            vec2 bands = vec2(GLSLC_FONT_X_HEIGHT, GLSLC_FONT_CAP_HEIGHT - GLSLC_FONT_X_HEIGHT);
            vec2 band_pixels = vec2(x_height, cap_height - x_height), stretch = band_pixels - bands * unit;

            // The corner of the ink, in the font and then in pixels from the origin with y up.
            vec4 bounds = 255.0 * unpackUnorm4x8(glyph.style.w);
            vec2 outward = 2.0 * corner - 1.0;
            vec2 in_font = mix(bounds.xy, bounds.zw, corner) - GLSLC_FONT_ORIGIN + outward * glslc_pen_reach(unit) / unit;
            vec2 at = in_font * unit + outward * MARGIN;
            at.y += dot(stretch, clamp((in_font.y - vec2(0, bands.x)) / bands, 0.0, 1.0));
            at = clamp(at, vec2(-6, -28) * unit, vec2(glyph.place.w + 6.0 * unit, 86.0 * unit));

            local = vec4((at / unit + GLSLC_FONT_ORIGIN) / GLSLC_FONT_TEXEL - 0.5, (at.y - vec2(0, x_height)) / band_pixels);
            form = vec4(-stretch / (unit * GLSLC_FONT_TEXEL), float(glyph.style.z - 33u) * GLSLC_FONT_CELL.y, -unit);
            float baseline = floor(glyph.place.y + (50.0 + 0.5 * GLSLC_FONT_CAP_HEIGHT) * unit + 0.45);
            return vec2(glyph.place.x + at.x, baseline - at.y);
        }

        vec2 place_shape(GlslcShape shape, vec2 corner) {
            vec2 span = shape.place.zw - shape.place.xy, axis = vec2(1, 0), half_size = 0.5 * abs(span);
            float radius = uintBitsToFloat(shape.style.z), thickness = max(uintBitsToFloat(shape.style.w), 0.0);
            if (shape.style.y == GLSLC_LINE) {
                radius = 0.5 * thickness;
                half_size = vec2(0.5 * length(span), 0) + radius;
                if (length(span) > 1e-6) axis = normalize(span);
            }
            float narrow = min(half_size.x, half_size.y);
            radius = clamp(radius, 0.0, narrow);
            form = vec4(half_size - radius, thickness < narrow ? thickness : 2.0 * narrow, radius + 0.5);
            local.xy = (2.0 * corner - 1.0) * (half_size + 0.5 + MARGIN);
            return shape.place.xy + 0.5 * span + local.x * axis + local.y * vec2(-axis.y, axis.x);
        }

        void main() {
            uint slot = uint(gl_InstanceID) * GLSLC_BATCH + uint(gl_VertexID) / 6u;
            GlslcShape shape = glslc_overlay.shapes[slot];
            vec2 corner = vec2(ivec2(0x32, 0x2C) >> gl_VertexID % 6 & 1);
            ink = unpackUnorm4x8(shape.style.x);
            ink.rgb *= ink.a;
            local = vec4(0);
            form = vec4(0);
            vec2 pixel = shape.style.y == GLSLC_GLYPH ? place_glyph(shape, corner) : place_shape(shape, corner);
            // What a driver does with a vertex that is not finite is undefined.
            bool is_finite = all(lessThan(floatBitsToUint(shape.place) & 0x7FFFFFFFu, uvec4(0x7F800000u)));
            if (!is_finite || slot >= glslc_draw.shapes || ink.a == 0.0) pixel = vec2(0);
            gl_Position = vec4((pixel / vec2(engineBuffer.width, engineBuffer.height) - 0.5) * vec2(2, -2), 0, 1);
        }
    #endif

    #ifdef FRAGMENT_SHADER
        noperspective in vec4 local;
        noperspective in vec4 ink;
        noperspective in vec4 form;
        out vec4 color;

        // Distances to the nearest centre line of a glyph, from the four corners of a square. So one fetch
        // does for the four of a filter, which a software renderer would make for shapes too.
        uniform sampler2D glslc_font;

        float glyph_coverage() {
            vec2 in_cell = vec2(local.x, local.y + dot(form.xy, clamp(local.zw, 0.0, 1.0)));
            in_cell = clamp(in_cell, vec2(0), GLSLC_FONT_CELL - 1.0);
            vec2 square = floor(in_cell), within = in_cell - square;
            vec4 corners = texelFetch(glslc_font, ivec2(square.x, square.y + form.z + 0.5), 0);
            vec2 sides = corners.xy + within.y * (corners.zw - corners.xy);
            float away = sides.x + within.x * (sides.y - sides.x), unit = -form.w;
            return clamp(glslc_pen_reach(unit) - away * (GLSLC_FONT_REACH * unit), 0.0, 1.0);
        }

        float shape_coverage() {
            vec2 beyond = abs(local.xy) - form.xy;
            float depth = form.w - length(max(beyond, 0.0)) - min(max(beyond.x, beyond.y), 0.0);
            return clamp(depth, 0.0, 1.0) - clamp(depth - form.z, 0.0, 1.0);
        }

        void main() {
            color = ink * (form.w < 0.0 ? glyph_coverage() : shape_coverage());
        }
    #endif
#endif
