// Each part holds 10 × its level + its layer, added to what the level before holds in layer 0.
//! run --size 4x4 --frames 2
//! buffer Out f32 = 5 13 34 2 12 32 3 11 30 1 11 31 2.5 16 64 0.5 2 4 0
#pragma TEXTURE cube size=4 format=r32f;
#pragma TEXTURE array size=4x4x3 format=r32f;
#pragma TEXTURE volume size=4x4x4 format=r32f;
#pragma TEXTURE line size=4 format=r32f;
#pragma TEXTURE sums size=8x8 format=r32f;
#pragma TEXTURE depths size=8x8 format=depth32f;
#pragma TEXTURE tested size=8x8 format=r32f;
uniform samplerCube cube;
uniform sampler2DArray array;
uniform sampler3D volume;
uniform sampler1D line;
uniform sampler2D depths, tested;
layout(std430) buffer Out { float found[19]; };

#ifdef PROGRAM_cube
    #pragma PARAM TARGET cube;
    #pragma PARAM TARGET_LEVELS 0 2;
    #pragma PARAM TARGET_LAYERS;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {
            int before = max(engineLevel - 1, 0);
            #if defined(PROGRAM_array)
                float held = texelFetch(array, ivec3(0), before).r;
            #elif defined(PROGRAM_volume)
                float held = texelFetch(volume, ivec3(0), before).r;
            #else
                float held = textureLod(cube, vec3(1, 0, 0), before).r;
            #endif
            color = vec4(10 * engineLevel + engineLayer + (engineLevel > 0 ? held : 0));
        }
    #endif
#endif
#ifdef PROGRAM_array
    #pragma PARAM LIKE cube;
    #pragma PARAM TARGET array;
#endif
#ifdef PROGRAM_volume
    #pragma PARAM LIKE cube;
    #pragma PARAM TARGET volume;
#endif
#ifdef PROGRAM_line
    #pragma PARAM TARGET line;
    #pragma PARAM TARGET_LEVELS 0 2;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(engineLevel == 0 ? 1 : 10 * engineLevel + texelFetch(line, 0, engineLevel - 1).r); }
    #endif
#endif

// In compute: level 0 holds ones, and each later texel the sum of four.
#ifdef PROGRAM_sum
    #pragma PARAM TARGET_LEVELS 0 3;
    #pragma PARAM DISPATCH_OVER sums;
    #pragma PARAM SAMPLER finer sums;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        layout(r32f) uniform writeonly image2D sums;
        uniform sampler2D finer;
        void main() {
            ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
            float sum = engineLevel == 0 ? 1 : 0;
            for (int i = 0; i < 4 && engineLevel > 0; i++)
                sum += texelFetch(finer, 2 * texel + ivec2(i % 2, i / 2), engineLevel - 1).r;
            imageStore(sums, texel, vec4(sum));
        }
    #endif
#endif

#ifdef PROGRAM_depths
    #pragma PARAM DEPTH_TARGET depths;
    #pragma PARAM TARGET_LEVELS 0 3;
    #pragma PARAM CLEAR;
    #ifdef FRAGMENT_SHADER
        void main() { gl_FragDepth = engineLevel / 4.0; }
    #endif
#endif
// Each level has a depth of its own, cleared each frame. The second iteration lies behind the first.
#ifdef PROGRAM_tested
    #pragma PARAM TARGET tested;
    #pragma PARAM TARGET_LEVELS 2 1;
    #pragma PARAM REPEAT 2;
    #pragma PARAM DEPTH_TEST less;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {
            color = vec4(engineLevel + engineBuffer.frame + 10 * engineIteration + floor(gl_FragCoord.x));
            gl_FragDepth = 0.5 + 0.1 * engineIteration;
        }
    #endif
#endif

#ifdef PROGRAM_note
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        uniform sampler2D sums;
        void main() {
            found = float[](
                textureLod(cube, vec3(0, 0, -1), 0).r, textureLod(cube, vec3(0, -1, 0), 1).r, textureLod(cube, vec3(0, 0, 1), 2).r,
                texelFetch(array, ivec3(0, 0, 2), 0).r, texelFetch(array, ivec3(0, 0, 2), 1).r, texelFetch(array, ivec3(0, 0, 2), 2).r,
                texelFetch(volume, ivec3(3), 0).r, texelFetch(volume, ivec3(1), 1).r, texelFetch(volume, ivec3(0), 2).r,
                texelFetch(line, 3, 0).r, texelFetch(line, 1, 1).r, texelFetch(line, 0, 2).r,
                // Linear within the nearest level.
                textureLod(tested, vec2(0.25), 1.3).r,
                texelFetch(sums, ivec2(1), 2).r, texelFetch(sums, ivec2(0), 3).r, texelFetch(depths, ivec2(1), 2).r,
                texelFetch(tested, ivec2(0), 1).r, texelFetch(tested, ivec2(1), 2).r, texelFetch(tested, ivec2(0), 0).r);
        }
    #endif
#endif
