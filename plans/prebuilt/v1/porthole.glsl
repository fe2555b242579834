// Stars and ribbons behind a porthole. It uses the commands that the other demos do not.
#include <debug>
#pragma PARAM TITLE "Porthole";
#pragma TEXTURE scene samples=4 format=rgba16f filter=mipmap wrap=clamp;

#define STARS 256
#define STEPS 24
#define RIBBONS 3
#define INDICES (RIBBONS * (2 * STEPS + 1))

uniform float glow = 0.7;

layout(std430) buffer Groups { uvec3 groups; };
layout(std430) buffer Stars { vec3 stars[STARS]; };
layout(std430) buffer Strips { uint strips[INDICES]; };
layout(std430) buffer Draws { uint drawCount; DrawCommand draws[2]; };

float seconds() { return float(engineBuffer.currentTime); }

#ifdef PROGRAM_prepare
    #pragma PARAM ONCE;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            groups = uvec3(STARS / 64, 1, 1);
            drawCount = 1;
            draws[0] = DrawCommand(STARS, 1, 0, 0, 0);
            for (uint i = 0; i < INDICES; i++) strips[i] = i % (2 * STEPS + 1) == 2 * STEPS ? ~0u : i;
            printf("%u stars\n", STARS);
        }
    #endif
#endif

#ifdef PROGRAM_turn
    #pragma PARAM DISPATCH_INDIRECT Groups;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 64) in;
        void main() {
            uint i = gl_GlobalInvocationID.x;
            float angle = 2.4 * i + 0.1 * seconds();
            stars[i] = vec3(sqrt(float(i) / STARS) * vec2(cos(angle), sin(angle)), 1 + i % 2);
        }
    #endif
#endif

#ifdef PROGRAM_glass
    #pragma PARAM TARGET scene;
    #pragma PARAM CLEAR 0.05 0.04 0.03 1;
    #pragma PARAM STENCIL always 1 keep keep replace;
    #pragma PARAM DEPTH_WRITE off;
    #pragma PARAM PRIMITIVE triangle_fan;
    #pragma PARAM DRAW 48;
    #ifdef VERTEX_SHADER
        void main() {
            float angle = radians(7.5 * gl_VertexID);
            gl_Position = vec4(0.85 * cos(angle), 0.85 * sin(angle), 0, 1);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(0.02, 0.04, 0.14, 1); }
    #endif
#endif

#ifdef PROGRAM_stars
    #pragma PARAM TARGET scene;
    #pragma PARAM STENCIL equal 1;
    #pragma PARAM BLEND add;
    #pragma PARAM PRIMITIVE points;
    #pragma PARAM VBO Stars;
    #pragma PARAM DRAW_INDIRECT Draws Draws;
    #ifdef VERTEX_SHADER
        in vec3 star;
        void main() {
            gl_Position = vec4(star.xy, 0, 1);
            gl_PointSize = star.z;
        }
    #endif
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(0.8, 0.8, 0.6, 1); }
    #endif
#endif

#ifdef PROGRAM_ribbons
    #pragma PARAM ALPHA_TO_COVERAGE;
    #define SIDE -1
#endif

#ifdef PROGRAM_net
    #pragma PARAM WIREFRAME;
    #define SIDE 1
#endif

#if defined(PROGRAM_ribbons) || defined(PROGRAM_net)
    #pragma PARAM TARGET scene;
    #pragma PARAM STENCIL equal 1;
    #pragma PARAM PRIMITIVE triangle_strip;
    #pragma PARAM PRIMITIVE_RESTART;
    #pragma PARAM EBO Strips;
    #pragma PARAM DRAW INDICES;
    #ifdef VERTEX_SHADER
        out vec4 paint;
        void main() {
            int ribbon = gl_VertexID / (2 * STEPS + 1), corner = gl_VertexID % (2 * STEPS + 1);
            float x = 2.0 * (corner / 2) / (STEPS - 1) - 1, edge = corner % 2;
            float y = 0.4 * ribbon - 0.55 + 0.25 * edge + 0.1 * sin(4 * x + ribbon + seconds());
            gl_Position = vec4(x, y, 0, 1);
            gl_ClipDistance[0] = SIDE * x;
            paint = vec4(0.2 + 0.3 * ribbon, 0.9 - 0.3 * ribbon, 0.7, 1 - 0.5 * edge);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec4 paint;
        out vec4 color;
        void main() { color = paint; }
    #endif
#endif

#ifdef PROGRAM_show
    #ifdef FRAGMENT_SHADER
        uniform sampler2D scene;
        out vec4 color;
        void main() {
            vec2 at = gl_FragCoord.xy / vec2(engineBuffer.width, engineBuffer.height);
            color = textureLod(scene, at, 0) + glow * textureLod(scene, at, 3.5);
        }
    #endif
#endif
