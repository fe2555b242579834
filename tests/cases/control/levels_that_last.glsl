// Each part gets 1 + its level + its layer in the first frame, and keeps it through a resize.
//! run --size 16x16 --frames 3
//! input 1 resize 8 8
//! buffer Out f32 = 1.5 1 3 13 4 0 0.5 1
#pragma TEXTURE blended size=8 filter=mipmap format=r32f;
#pragma TEXTURE resized format=r32f;
#pragma TEXTURE cubes size=4x4x2 format=r32f;
#pragma TEXTURE rows size=4x3 format=r32f;
#pragma TEXTURE smoothed size=4x4x2 samples=4 format=rgba16f;
uniform sampler2D blended, resized;
uniform samplerCubeArray cubes;
uniform sampler1DArray rows;
uniform sampler2DArray smoothed;
layout(std430) buffer Out { float found[8]; };

#ifdef PROGRAM_blended
    #pragma PARAM ONCE;
    #pragma PARAM TARGET blended;
    #pragma PARAM TARGET_LEVELS 0 3;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(1 + engineLevel + engineLayer); }
    #endif
#endif
#ifdef PROGRAM_resized
    #pragma PARAM LIKE blended;
    #pragma PARAM TARGET resized;
#endif
#ifdef PROGRAM_cubes
    #pragma PARAM LIKE blended;
    #pragma PARAM TARGET cubes;
    #pragma PARAM TARGET_LEVELS 1;
    #pragma PARAM TARGET_LAYERS;
#endif
#ifdef PROGRAM_rows
    #pragma PARAM LIKE cubes;
    #pragma PARAM TARGET rows;
#endif

// The second layer sees the first, resolved.
#ifdef PROGRAM_smoothed
    #pragma PARAM TARGET smoothed;
    #pragma PARAM TARGET_LAYERS;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(0.5 + (engineLayer == 0 ? 0 : texelFetch(smoothed, ivec3(0), 0).r)); }
    #endif
#endif

#ifdef PROGRAM_note
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            found = float[](
                textureLod(blended, vec2(0), 0.5).r,
                texelFetch(resized, ivec2(0), 0).r, texelFetch(resized, ivec2(0), 2).r,
                textureLod(cubes, vec4(0, 0, -1, 1), 1).r,
                texelFetch(rows, ivec2(0, 2), 1).r, texelFetch(rows, ivec2(0, 2), 0).r,
                texelFetch(smoothed, ivec3(0), 0).r, texelFetch(smoothed, ivec3(0, 0, 1), 0).r);
        }
    #endif
#endif
