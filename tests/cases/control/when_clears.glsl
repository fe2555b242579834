// Frame 0 fills each target. The clears happen in frame 1 alone, and each frame notes what it finds.
//! run --size 4x4 --frames 2
//! buffer Before f32 = 9 9 0.25 9 9 9 0.25 9 0.25
//! buffer Cleared f32 = 0.5 -3 1 0.5 0.5 9 1 7 1
#pragma TEXTURE plain format=rgba32f;
#pragma TEXTURE whole format=r32i;
#pragma TEXTURE depth format=depth32f;
#pragma TEXTURE layers size=4x4x3 format=r32f;
#pragma TEXTURE smoothed format=rgba16f samples=4;
#pragma TEXTURE kept format=r32f;
#pragma TEXTURE keptDepth format=depth32f;
#pragma TEXTURE marked format=r32f;
#pragma TEXTURE stencil format=depth24_stencil8;
uniform sampler2D plain, depth, smoothed, kept, keptDepth, marked, stencil;
uniform isampler2D whole;
uniform sampler2DArray layers;
layout(std430) buffer Before { float before[9]; };
layout(std430) buffer Cleared { float after[9]; };

#ifdef PROGRAM_fill
    #pragma PARAM ONCE;
    #pragma PARAM TARGET plain whole;
    #pragma PARAM DEPTH_TARGET depth;
    #pragma PARAM DEPTH_TEST always;
    #ifdef FRAGMENT_SHADER
        layout(location = 0) out vec4 color;
        layout(location = 1) out int number;
        void main() { color = vec4(9); number = 9; gl_FragDepth = 0.25; }
    #endif
#endif
#ifdef PROGRAM_fillKept
    #pragma PARAM ONCE;
    #pragma PARAM TARGET kept;
    #pragma PARAM DEPTH_TARGET keptDepth;
    #pragma PARAM DEPTH_TEST always;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(9); gl_FragDepth = 0.25; }
    #endif
#endif
#ifdef PROGRAM_fillMarked
    #pragma PARAM LIKE fillKept;
    #pragma PARAM TARGET marked;
    #pragma PARAM DEPTH_TARGET stencil;
    #pragma PARAM STENCIL always 5 keep keep replace;
#endif
#ifdef PROGRAM_fillSmoothed
    #pragma PARAM ONCE;
    #pragma PARAM TARGET smoothed;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(9); }
    #endif
#endif
#ifdef PROGRAM_fillLayers
    #pragma PARAM LIKE fillSmoothed;
    #pragma PARAM TARGET layers;
    #pragma PARAM TARGET_LAYERS;
#endif

#pragma ALLOW W0504;
#ifdef PROGRAM_clearSmoothed
    #pragma PARAM WHEN engineBuffer.frame == 1;
    #pragma PARAM TARGET smoothed;
    #pragma PARAM CLEAR 0.5 0 0 1;
    #pragma PARAM DRAW 0;
    #ifdef VERTEX_SHADER
        void main() { gl_Position = vec4(0); }
    #endif
#endif
#ifdef PROGRAM_clearLayers
    #pragma PARAM LIKE clearSmoothed;
    #pragma PARAM TARGET layers;
#endif
#ifdef PROGRAM_clear
    #pragma PARAM LIKE clearSmoothed;
    #pragma PARAM TARGET plain whole;
    #pragma PARAM DEPTH_TARGET depth;
    #pragma PARAM CLEAR -3 0.5 0 1;
#endif
// Its own `CLEAR_DEPTH` wins over the `CLEAR` that it would take.
#ifdef PROGRAM_clearDepth
    #pragma PARAM LIKE clearSmoothed;
    #pragma PARAM TARGET kept;
    #pragma PARAM DEPTH_TARGET keptDepth;
    #pragma PARAM CLEAR_DEPTH;
#endif
#ifdef PROGRAM_clearStencil
    #pragma PARAM LIKE clearDepth;
    #pragma PARAM TARGET marked;
    #pragma PARAM DEPTH_TARGET stencil;
#endif
#ifdef PROGRAM_markUnstencilled
    #pragma PARAM TARGET marked;
    #pragma PARAM DEPTH_TARGET stencil;
    #pragma PARAM DEPTH_TEST off;
    #pragma PARAM STENCIL equal 0;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(7); }
    #endif
#endif

#ifdef PROGRAM_note
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        #define AT(name) texelFetch(name, ivec2(3), 0)
        void main() {
            float found[] = {
                AT(plain).g, AT(whole).r, AT(depth).r, texelFetch(layers, ivec3(2), 0).r, AT(smoothed).r,
                AT(kept).r, AT(keptDepth).r, AT(marked).r, AT(stencil).r,
            };
            if (engineBuffer.frame == 0) before = found;
            else after = found;
        }
    #endif
#endif
