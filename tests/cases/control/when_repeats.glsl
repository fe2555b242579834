// Draws that repeat under a condition, in two frames.
//! run --size 4x4 --frames 2
//! buffer sum f32 = 107
//! buffer doubled f32 = 63
//! buffer counted u32 = 7
//! buffer Layers f32 = 101 0 103
//! pixel 0 0 = 0 0 255
//! pixel 3 0 = 0 255 0
#pragma PARAM SAMPLES 4;
#pragma TEXTURE sum size=1x1 format=r32f;
#pragma TEXTURE doubled size=2x2 format=r32f;
#pragma TEXTURE counted size=2x2 format=r32ui;
#pragma TEXTURE layers size=2x2x3 format=r32f;
uniform sampler2D doubled;
uniform usampler2D counted;
uniform sampler2DArray layers;
uniform int passes = 3;
layout(std430) buffer Layers { float found[3]; };

// The clear comes before run 3, the first that is true, and not again before run 4.
#ifdef PROGRAM_add
    #pragma PARAM TARGET sum;
    #pragma PARAM CLEAR 100 0 0 0;
    #pragma PARAM BLEND add;
    #pragma PARAM REPEAT 6;
    #pragma PARAM WHEN engineIteration == 3 || engineIteration == 4;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(engineIteration); }
    #endif
#endif
// Each layer has its own condition and its own clear.
#ifdef PROGRAM_addToLayers
    #pragma PARAM LIKE add;
    #pragma PARAM TARGET layers;
    #pragma PARAM TARGET_LAYERS;
    #pragma PARAM WHEN engineIteration == engineLayer + 1 && engineLayer != 1;
#endif

#ifdef PROGRAM_double
    #pragma PARAM TARGET doubled;
    #pragma PARAM REPEAT 8;
    #pragma PARAM WHEN engineIteration < passes;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = 2 * texelFetch(doubled, 1 - ivec2(gl_FragCoord.xy), 0) + 1; }
    #endif
#endif
// The condition samples the target too.
#ifdef PROGRAM_count
    #pragma PARAM TARGET counted;
    #pragma PARAM REPEAT 4;
    #pragma PARAM WHEN texelFetch(counted, ivec2(0), 0).r < 7;
    #ifdef FRAGMENT_SHADER
        out uint number;
        void main() { number = texelFetch(counted, ivec2(0), 0).r + 1; }
    #endif
#endif
#ifdef PROGRAM_note
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { for (int i = 0; i < 3; i++) found[i] = texelFetch(layers, ivec3(0, 0, i), 0).r; }
    #endif
#endif

// In the window: near red, then a clear to blue and far green on the right, then nothing.
#ifdef PROGRAM_red
    #pragma PARAM DEPTH_TEST less;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(1, 0, 0, 1); gl_FragDepth = 0.1; }
    #endif
#endif
#ifdef PROGRAM_green
    #pragma PARAM WHEN passes > 0;
    #pragma PARAM CLEAR 0 0 1 1;
    #pragma PARAM DEPTH_TEST less;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { if (gl_FragCoord.x < 2) discard; color = vec4(0, 1, 0, 1); }
    #endif
#endif
#ifdef PROGRAM_nothing
    #pragma PARAM LIKE green;
    #pragma PARAM WHEN passes == 0;
    #pragma PARAM CLEAR 1 1 1 1;
#endif
