// A galaxy of 100,000 stars. Hold the left button to pull them toward the pointer.
//
// One buffer is an array to the compute programs and a list of vertices to the draw.

#ifndef COUNT
    #define COUNT 100000    // try -D COUNT=1000000
#endif

#pragma PARAM TITLE "Particles";
#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 500;
#pragma PARAM CLEAR_COLOR 0.01 0.01 0.03 1;

struct Star { vec2 position; vec2 velocity; vec3 tint; };
#pragma BUFFER Stars count=COUNT;
layout(std430) buffer Stars { Star stars[]; };

// From the galaxy's plane to the screen: seen at a slant, and a little askew.
mat2 view() {
    float aspect = engineSize.x / engineSize.y;
    return mat2(1.8 / aspect, 0.45, -0.25 / aspect, 1);
}

#ifdef PROGRAM_seed
    #pragma PARAM ONCE;
    #pragma PARAM DISPATCH_OVER Stars;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 256) in;
        uint state = gl_GlobalInvocationID.x + 1;
        float random() {
            for (int i = 0; i < 3; i++) state = (state ^ (state >> 15)) * 0x2c1b3c6du;
            return float(state >> 8) / float(1 << 24);
        }

        void main() {
            // The last work group reaches past the end.
            uint i = gl_GlobalInvocationID.x;
            if (i >= stars.length()) return;

            // Each orbit is an ellipse. Larger ones are turned further, and crowd into two arms.
            float radius = -0.24 * log((1 - random()) * (1 - random()));
            float phase = radians(360) * random(), turn = 6 * radius + 0.8 * random();
            mat2 orbit = mat2(cos(turn), sin(turn), -sin(turn), cos(turn)) * mat2(radius, 0, 0, 0.68 * radius);
            vec3 tint = mix(vec3(1, 0.6, 0.3), vec3(0.3, 0.5, 1), smoothstep(0, 0.55, radius));
            tint *= random() < 0.01 ? 4 : 1;
            stars[i] = Star(orbit * vec2(cos(phase), sin(phase)), orbit * vec2(-sin(phase), cos(phase)), tint);
        }
    #endif
#endif

#ifdef PROGRAM_move
    #pragma PARAM DISPATCH_OVER Stars;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 256) in;
        void main() {
            uint i = gl_GlobalInvocationID.x;
            if (i >= stars.length()) return;

            vec2 position = stars[i].position, pull = -position;
            if (mouse_pressed(MOUSE_BUTTON_LEFT)) {
                vec2 toward = inverse(view()) * (2 * engineMouse / engineSize - 1) - position;
                pull += 0.4 * toward / (dot(toward, toward) + 0.02);
            }
            float dt = 0.4 * min(engineDelta, 0.1);
            stars[i].velocity += pull * dt;
            stars[i].position += stars[i].velocity * dt;
        }
    #endif
#endif

#ifdef PROGRAM_draw
    #pragma PARAM VBO Stars;
    #pragma PARAM DRAW COUNT;
    #pragma PARAM PRIMITIVE points;
    #pragma PARAM BLEND add;
    #ifdef VERTEX_SHADER
        // An input takes the struct member of its own name, wherever padding has put it.
        in vec2 position;
        in vec3 tint;
        out vec3 light;
        void main() {
            gl_Position = vec4(view() * position, 0, 1);
            light = 0.4 * tint;
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 light;
        out vec4 color;
        void main() { color = vec4(light, 1); }
    #endif
#endif
