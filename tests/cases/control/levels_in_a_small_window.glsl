// The window shrinks to 6 × 4, which has the levels 0 to 2 only. The others are skipped.
//! run --size 64x64 --frames 3
//! input 2 resize 6 4
//! buffer Out f32 = 3 4 5 12 9 5
//! buffer Runs u32 = 24 6 1 0 0 0
#pragma TEXTURE chain format=r32f;
#pragma TEXTURE stored format=r32f;
uniform sampler2D chain;
layout(r32f) uniform image2D stored;
layout(std430) buffer Out { float down[3], up[3]; };
layout(std430) buffer Runs { uint texels[6]; };
float at(int level) { return level < textureQueryLevels(chain) ? texelFetch(chain, ivec2(0), level).r : 0; }

#ifdef PROGRAM_down
    #pragma PARAM TARGET chain;
    #pragma PARAM TARGET_LEVELS 0 5;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(1 + (engineLevel == 0 ? engineBuffer.frame : at(engineLevel - 1))); }
    #endif
#endif
#ifdef PROGRAM_noteDown
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { down = float[](at(0), at(1), at(2)); texels = uint[](0, 0, 0, 0, 0, 0); }
    #endif
#endif
#ifdef PROGRAM_up
    #pragma PARAM TARGET chain;
    #pragma PARAM TARGET_LEVELS 4 0;
    #pragma PARAM BLEND add;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(at(engineLevel + 1)); }
    #endif
#endif
#ifdef PROGRAM_noteUp
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { up = float[](at(0), at(1), at(2)); }
    #endif
#endif
#ifdef PROGRAM_count
    #pragma PARAM TARGET_LEVELS 0 5;
    #pragma PARAM DISPATCH_OVER stored;
    #pragma PARAM WHEN engineBuffer.frame > 0;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            imageStore(stored, ivec2(gl_GlobalInvocationID.xy), vec4(1));
            atomicAdd(texels[engineLevel], 1);
        }
    #endif
#endif
