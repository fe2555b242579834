// Each kind of dispatch counts its invocations, in the odd frames only: 2 of 5.
//! run --size 12x6 --frames 5
//! input 2 resize 20 10
//! buffer Out u32 = 48 24 48 84 32 16 48 16
//! buffer Late u32 = 4 0 3 2
#pragma BUFFER Items count=13;
#pragma TEXTURE small size=5x3;
#pragma TEXTURE halved size=window/2;
layout(rgba8) uniform image2D small, halved;
layout(std430) buffer Items { vec4 head; vec3 items[]; };
layout(std430) buffer Few { uint other[20], few[7]; };
layout(std430) buffer Counts { uvec3 counts = uvec3(3, 2, 1); };
layout(std430) buffer Out { uint runs[8]; };
layout(std430) buffer Late { uint first, never, climbed, sampled; };
bool isOdd() { return engineBuffer.frame % 2 == 1; }

#ifdef PROGRAM_prepare
    #pragma PARAM DISPATCH 1;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            workGroupBuffer.x = 2;
            imageStore(small, ivec2(0), vec4(isOdd()));
            imageStore(halved, ivec2(0), vec4(1));
            items[0].x = few[0] = 1;
        }
    #endif
#endif

#ifdef PROGRAM_groups
    #pragma PARAM WHEN isOdd();
    #pragma PARAM DISPATCH 1 2 3;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 4) in;
        void main() {
            #if defined(PROGRAM_overCount)
                atomicAdd(runs[1], 1);
            #elif defined(PROGRAM_overFixed)
                atomicAdd(runs[2], 1);
            #elif defined(PROGRAM_overWindow)
                atomicAdd(runs[3], 1);
            #elif defined(PROGRAM_overUnsized)
                atomicAdd(runs[4], 1);
            #elif defined(PROGRAM_overSized)
                atomicAdd(runs[5], 1);
            #elif defined(PROGRAM_indirect)
                atomicAdd(runs[6], 1);
            #else
                atomicAdd(runs[0], 1);
            #endif
        }
    #endif
#endif
#ifdef PROGRAM_overCount
    #pragma PARAM LIKE groups;
    #pragma PARAM DISPATCH_OVER 9;
#endif
#ifdef PROGRAM_overFixed
    #pragma PARAM LIKE groups;
    #pragma PARAM DISPATCH_OVER small;
#endif
// 8 × 3 and then 12 × 5.
#ifdef PROGRAM_overWindow
    #pragma PARAM LIKE groups;
    #pragma PARAM DISPATCH_OVER halved;
#endif
#ifdef PROGRAM_overUnsized
    #pragma PARAM LIKE groups;
    #pragma PARAM DISPATCH_OVER Items;
#endif
#ifdef PROGRAM_overSized
    #pragma PARAM LIKE groups;
    #pragma PARAM DISPATCH_OVER Few;
#endif
#ifdef PROGRAM_indirect
    #pragma PARAM LIKE groups;
    #pragma PARAM DISPATCH_INDIRECT Counts;
#endif
#ifdef PROGRAM_classic
    #pragma PARAM WHEN isOdd();
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 4) in;
        void main() { atomicAdd(runs[7], 1); }
    #endif
#endif

// `ONCE` has one chance.
#ifdef PROGRAM_first
    #pragma PARAM ONCE;
    #pragma PARAM REPEAT 9;
    #pragma PARAM DISPATCH 1;
    #pragma PARAM WHEN engineIteration % 2 == 1;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { first++; }
    #endif
#endif
#ifdef PROGRAM_never
    #pragma PARAM ONCE;
    #pragma PARAM WHEN isOdd();
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { never++; }
    #endif
#endif
// Each run changes what the next is judged by.
#ifdef PROGRAM_climb
    #pragma PARAM REPEAT 9;
    #pragma PARAM DISPATCH 1;
    #pragma PARAM WHEN climbed < 3;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { climbed++; }
    #endif
#endif
#ifdef PROGRAM_byTexel
    #pragma PARAM DISPATCH 1;
    #pragma PARAM WHEN imageLoad(small, ivec2(0)).r > 0.5;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { sampled++; }
    #endif
#endif
