// Particles in a current. Hold the left button to draw them to the pointer.
//
// Programs run in the order in which they are written, once a frame. Buffers keep their contents.

#include <debug>

#define COUNT 60000

#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 450;
#pragma PARAM CLEAR_COLOR 0.01 0.015 0.04 1;

// A plain uniform is a setting: try --set speed=1.
uniform float speed = 0.3;
#pragma UNIFORM speed min=0 max=2;

// Positions run from -1 to 1 across the window.
struct Particle { vec2 position; vec3 tint; };
#pragma BUFFER Particles count=COUNT;
layout(std430) buffer Particles { Particle particles[]; };

#ifdef PROGRAM_seed
    #pragma PARAM ONCE;
    #pragma PARAM DISPATCH_OVER Particles;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 64) in;

        float random(uint n) {
            for (int i = 0; i < 3; i++) n = (n ^ (n >> 15)) * 0x2c1b3c6du;
            return float(n >> 8) / float(1 << 24);
        }

        void main() {
            // The last work group reaches past the end.
            uint i = gl_GlobalInvocationID.x;
            if (i >= COUNT) return;

            // Seven rings, each of its own colour.
            float ring = i % 7, angle = radians(360) * random(2 * i + 1);
            float radius = 0.15 + 0.11 * ring + 0.05 * random(2 * i + 2);
            particles[i].position = radius * vec2(cos(angle), sin(angle));
            particles[i].tint = 0.55 + 0.45 * cos(0.6 * ring + vec3(0, -1.6, -3.4));
        }
    #endif
#endif

#ifdef PROGRAM_move
    #pragma PARAM DISPATCH_OVER Particles;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 64) in;

        // Slowly shifting hills, which are level along the window's edges.
        float height(vec2 p) {
            float hills = 0.5 + 0.2 * sin(5 * p.y + 0.4 * engineTime) + 0.15 * cos(7 * p.x - 0.3 * engineTime);
            return hills * (1 - p.x * p.x) * (1 - p.y * p.y);
        }

        // A current along their contour lines never piles particles up.
        vec2 current(vec2 p) {
            const vec2 dx = vec2(0.01, 0), dy = dx.yx;
            return speed * vec2(height(p + dy) - height(p - dy), height(p - dx) - height(p + dx)) / 0.02;
        }

        void main() {
            uint i = gl_GlobalInvocationID.x;
            if (i >= COUNT) return;

            vec2 p = particles[i].position;
            float dt = min(engineDelta, 0.1);
            vec2 velocity = current(p + 0.5 * dt * current(p));
            if (mouse_pressed(MOUSE_BUTTON_LEFT)) velocity += 2 * engineMouse / engineSize - 1 - p;
            p += velocity * dt;

            assert(!any(isnan(p)));    // checked by `glslc run` and `glslc test`
            particles[i].position = clamp(p, -1, 1);
        }
    #endif
#endif

#ifdef PROGRAM_draw
    #pragma PARAM VBO Particles;
    #pragma PARAM DRAW COUNT;
    #pragma PARAM PRIMITIVE points;
    #pragma PARAM BLEND add;
    #ifdef VERTEX_SHADER
        // Each input takes the member of its own name.
        in vec2 position;
        in vec3 tint;
        out vec3 light;

        void main() {
            gl_Position = vec4(position, 0, 1);
            light = 0.55 * tint;
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 light;
        out vec4 color;

        void main() { color = vec4(light, 1); }
    #endif
#endif
