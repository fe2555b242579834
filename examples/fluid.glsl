// Ink in water, which three jets keep moving. Drag with the left button to stir it.
//
// Stam's "stable fluids": the flow carries itself and the ink along, and pressure then takes out
// whatever would squeeze the water. Each step is a fragment program over a texture that it also reads.

#include <color>
#include <input>

// The flow is worked out on a coarse grid, and carries a finer picture.
#define COLUMNS 160
#define ROWS 100
#ifndef DETAIL
    #define DETAIL 4    // try -D DETAIL=8
#endif

#pragma PARAM TITLE "Fluid";
#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 500;

#pragma TEXTURE flow size=COLUMNSxROWS format=rg32f wrap=clamp;    // in cells a second
#pragma TEXTURE spin size=COLUMNSxROWS format=r32f wrap=clamp;
#pragma TEXTURE outflow size=COLUMNSxROWS format=r32f wrap=clamp;
#pragma TEXTURE pressure size=COLUMNSxROWS format=r32f wrap=clamp;
#pragma TEXTURE ink size=(DETAIL * COLUMNS)x(DETAIL * ROWS) format=rgba32f wrap=clamp;
uniform sampler2D flow, spin, outflow, pressure, ink;

uniform float swirl = 10.0;    // how much the small eddies are fed
uniform float fading = 0.3;    // how fast the ink goes
#pragma UNIFORM swirl min=0 max=30;
#pragma UNIFORM fading min=0 max=2;

#define JETS 3
struct Jet { vec2 position; vec2 velocity; vec3 color; };
layout(std430) buffer Jets { Jet jets[JETS + 1]; };    // the last is the pointer

const vec2 GRID = vec2(COLUMNS, ROWS);

float timeStep() { return min(engineDelta, 1.0 / 30); }

// 1 at a jet's mouth, and 0 from `radius` cells away.
float nearness(Jet jet, vec2 place, float radius) {
    vec2 offset = (place - jet.position) / radius;
    float inside = max(1 - dot(offset, offset), 0);
    return inside * inside;
}

// Where the water that is at `place` now was a step ago, as a texture coordinate.
vec2 upstream(vec2 place) { return (place - timeStep() * texture(flow, place / GRID).xy) / GRID; }

#ifdef FRAGMENT_SHADER
    vec4 at(sampler2D field, int x, int y) {
        return texelFetch(field, clamp(ivec2(gl_FragCoord.xy) + ivec2(x, y), ivec2(0), ivec2(GRID) - 1), 0);
    }
#endif

#ifdef PROGRAM_aim
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            // They circle the middle, and sweep from side to side as they blow toward it.
            for (int i = 0; i < JETS; i++) {
                float around = radians(360) * i / JETS + 0.2 * engineTime;
                float aim = around + 0.7 * sin((0.9 + 0.23 * i) * engineTime + i);
                jets[i].position = GRID * (0.5 + 0.36 * vec2(cos(around), sin(around)));
                jets[i].velocity = -90 * vec2(cos(aim), sin(aim));
                // Ink in pulses leaves stripes, which show how the water folds.
                float hue = vec3(0.02, 0.57, 0.88)[i] + 0.05 * sin(3 * engineTime + i);
                jets[i].color = hsv_to_rgb(vec3(hue, 0.95, 0.7 + 0.6 * sin(17 * engineTime + 2 * i)));
            }
            vec2 toGrid = vec2(1, -1) * GRID / engineSize;
            jets[JETS].position = mouse_pressed(MOUSE_BUTTON_LEFT) ? mouse_position() * toGrid + vec2(0, ROWS) : -GRID;
            jets[JETS].velocity = mouse_motion() * toGrid / max(engineDelta, 0.001);
            jets[JETS].color = hsv_to_rgb(vec3(0.3 * engineTime, 0.95, 0.8));
        }
    #endif
#endif

#ifdef PROGRAM_measure_spin
    #pragma PARAM TARGET spin;
    #ifdef FRAGMENT_SHADER
        out float curl;
        void main() { curl = (at(flow, 1, 0).y - at(flow, -1, 0).y - at(flow, 0, 1).x + at(flow, 0, -1).x) / 2; }
    #endif
#endif

#ifdef PROGRAM_carry_flow
    #pragma PARAM TARGET flow;
    #ifdef FRAGMENT_SHADER
        out vec2 velocity;
        void main() {
            velocity = texture(flow, upstream(gl_FragCoord.xy)).xy * exp(-0.3 * timeStep());

            // A coarse grid smears eddies out, so each is pushed on around its centre.
            vec2 inward = vec2(abs(at(spin, 1, 0).x) - abs(at(spin, -1, 0).x), abs(at(spin, 0, 1).x) - abs(at(spin, 0, -1).x));
            velocity += swirl * timeStep() * at(spin, 0, 0).x * vec2(inward.y, -inward.x) / (length(inward) + 0.001);

            for (int i = 0; i <= JETS; i++)
                velocity = mix(velocity, jets[i].velocity, nearness(jets[i], gl_FragCoord.xy, i < JETS ? 4 : 8));
        }
    #endif
#endif

// For the pressure, a cell's velocity is that through its right and top sides. The walls let nothing through.
#ifdef PROGRAM_measure_outflow
    #pragma PARAM TARGET outflow;
    #ifdef FRAGMENT_SHADER
        out float divergence;
        void main() {
            vec2 leaving = at(flow, 0, 0).xy * step(gl_FragCoord.xy, GRID - 1);
            vec2 entering = vec2(at(flow, -1, 0).x, at(flow, 0, -1).y) * step(1, gl_FragCoord.xy);
            divergence = dot(leaving - entering, vec2(1));
        }
    #endif
#endif

// Jacobi's method, which starts from the last frame's answer.
#ifdef PROGRAM_solve_pressure
    #pragma PARAM TARGET pressure;
    #pragma PARAM REPEAT 16;
    #ifdef FRAGMENT_SHADER
        out float next;
        void main() {
            vec4 around = at(pressure, -1, 0) + at(pressure, 1, 0) + at(pressure, 0, -1) + at(pressure, 0, 1);
            next = (around.x - at(outflow, 0, 0).x) / 4 * (engineIteration == 0 ? 0.9 : 1);
        }
    #endif
#endif

#ifdef PROGRAM_apply_pressure
    #pragma PARAM TARGET flow;
    #ifdef FRAGMENT_SHADER
        out vec2 velocity;
        void main() {
            vec2 slope = vec2(at(pressure, 1, 0).x, at(pressure, 0, 1).x) - at(pressure, 0, 0).x;
            velocity = (at(flow, 0, 0).xy - slope) * step(gl_FragCoord.xy, GRID - 1);
        }
    #endif
#endif

#ifdef PROGRAM_carry_ink
    #pragma PARAM TARGET ink;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {
            vec2 place = gl_FragCoord.xy / DETAIL;
            color = texture(ink, upstream(place)) * exp(-fading * timeStep());
            for (int i = 0; i <= JETS; i++)
                color.rgb = mix(color.rgb, 3 * jets[i].color, nearness(jets[i], place, i < JETS ? 2.5 : 5));
        }
    #endif
#endif

#ifdef PROGRAM_show
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {
            vec2 place = gl_FragCoord.xy / engineSize;
            vec3 light = texture(ink, place).rgb, beside = texture(ink, place + vec2(-0.25, 0.25) / GRID).rgb;
            // Lit from the top left, as if thick ink stood higher.
            light *= 1 + clamp(3 * (sqrt(length(light)) - sqrt(length(beside))), -0.3, 0.7);
            color = vec4(vec3(0.015, 0.02, 0.04) + tonemap_aces(light), 1);
        }
    #endif
#endif
