// Every control of <ui>, steering a flower that is drawn with <draw> and <text>.
// Drag a panel by its title, or fold it with its arrow. Drag anywhere else to move the flower.

#include <input>
#include <ui>

#pragma PARAM TITLE "Widgets";
#pragma PARAM WIDTH 960;
#pragma PARAM HEIGHT 600;
#pragma PARAM CLEAR_COLOR 0.145 0.16 0.215 1;

#define MAX_SEEDS 1024
const float GOLDEN_ANGLE = 137.5078;

// The controls keep no values of their own: they edit these.
layout(std430) buffer Flower {
    vec2 offset;
    float angle;
    float divergence = GOLDEN_ANGLE;
    float size = 220;
    float hue = 0.8;
    int seeds = 600;
    int shuffles;
    bool spins = true;
    bool hollow;
    bool guides;
} flower;

vec2 center() { return 0.5 * engineSize + flower.offset; }

vec2 seedPlace(int seed) {
    float turn = flower.angle + radians(mod(seed * flower.divergence, 360));
    return center() + flower.size * sqrt((seed + 0.5) / flower.seeds) * vec2(cos(turn), sin(turn));
}

// Many invocations can draw at once: here, one for each seed.
#ifdef PROGRAM_seeds
    #pragma PARAM DISPATCH_OVER MAX_SEEDS;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 64) in;

        void main() {
            int seed = int(gl_GlobalInvocationID.x);
            if (seed >= flower.seeds) return;
            float age = (seed + 0.5) / flower.seeds;
            float radius = flower.size / sqrt(flower.seeds) * mix(0.45, 0.72, sqrt(age));
            vec4 color = vec4(0.62 + 0.38 * cos(radians(360) * (flower.hue + 0.42 * age - vec3(0, 0.3, 0.6))), 1);
            if (flower.hollow) draw_circle_outline(seedPlace(seed), radius, 1.5, color);
            else draw_circle(seedPlace(seed), radius, color);
        }
    #endif
#endif

// A later program draws over an earlier one. The controls need exactly one invocation.
#ifdef PROGRAM_controls
    #pragma PARAM DISPATCH 1;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;

        void drawGuides() {
            vec4 chalk = vec4(1, 1, 1, 0.8);
            draw_rect_outline(center() - flower.size - 12, vec2(2 * flower.size + 24), 16, 1, vec4(1, 1, 1, 0.25));
            for (int seed = 0; seed + 21 < flower.seeds; seed += 21) draw_line(seedPlace(seed), seedPlace(seed + 21), 2, chalk);
        }

        void shapePanel() {
            ui_panel("Shape", vec2(20, 20), 220);
            ui_slider("Seeds", flower.seeds, 1, MAX_SEEDS);
            ui_slider("Divergence", flower.divergence, 135, 140);
            ui_slider("Size", flower.size, 50, 280);
            ui_separator();
            ui_label("Sunflowers turn by the\ngolden angle: 137.51.");
            if (ui_button("Be a sunflower")) flower.divergence = GOLDEN_ANGLE;
        }

        void lookPanel() {
            ui_panel("Look", vec2(engineSize.x - 240, 20), 220);
            ui_checkbox("Spin", flower.spins);
            ui_checkbox("Hollow seeds", flower.hollow);
            ui_checkbox("Guides", flower.guides);
            ui_slider("Hue", flower.hue, 0, 1);
            if (ui_button("Shuffle")) {
                flower.hue = rand();
                flower.divergence = 135 + 5 * fract(97 * rand());
                flower.shuffles++;
            }
            ui_separator();
            ui_label("Shuffles", to_string(flower.shuffles));
            ui_label("Mouse", ui_has_mouse() ? "on a panel" : "free");
        }

        void main() {
            if (flower.spins) flower.angle += 0.15 * engineDelta;
            if (mouse_pressed(MOUSE_BUTTON_LEFT) && !mouse_just_pressed(MOUSE_BUTTON_LEFT) && !ui_has_mouse())
                flower.offset += mouse_motion();

            if (flower.guides) drawGuides();
            draw_text("Phyllotaxis", vec2(24, engineSize.y - 92), 44, vec4(1));
            vec4 grey = vec4(0.62, 0.66, 0.74, 1);
            vec2 pen = draw_text(to_string(flower.seeds), vec2(26, engineSize.y - 40), 16, grey);
            draw_text(flower.seeds == 1 ? " seed" : " seeds, and no host code", pen, 16, grey);
            shapePanel();
            lookPanel();
        }
    #endif
#endif
