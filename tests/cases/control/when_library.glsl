// Conditions on input, on a group's size, and over `<parallel>` calls.
//! run --size 2x2 --frames 4
//! input 1 key KEY_A down
//! buffer Out u32 = 4 2080 1 0
//! buffer Keys u32 = 1 2 3 4
#include <input>
#include <parallel>
layout(std430) buffer Out { uint pressed, total, sortedFirst, never; };
layout(std430) buffer Keys { uint keys[64]; };

#ifdef PROGRAM_fill
    #pragma PARAM WHEN key_just_pressed(KEY_A) && gl_WorkGroupSize.x == 4;
    #pragma PARAM DISPATCH_OVER Keys;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 4) in;
        void main() {
            keys[gl_GlobalInvocationID.x] = 64 - gl_GlobalInvocationID.x;
            if (gl_WorkGroupID.x == 0) atomicAdd(pressed, 1);
        }
    #endif
#endif

// The block is judged once, although its first call makes the condition false.
#ifdef PROGRAM_survey
    #pragma PARAM WHEN pressed > 0 && total == 0;
    PARALLEL_SUM(keys, total);
    PARALLEL_SORT(keys);
    PARALLEL_MIN(keys, sortedFirst);
#endif
#ifdef PROGRAM_skipped
    #pragma PARAM WHEN false;
    PARALLEL_MIN(keys, never);
    PARALLEL_MAX(keys, never);
#endif
