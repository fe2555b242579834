// Each number in these pragmas is a constant.
//! run --frames 1
//! buffer Out u32 = 12 6 6 3 4 2 12 8 24 6 18
//! pixel 11 7 = 0 128 255
const int SIDE = 6, HALF = 2;
const uint COUNT = 2 * SIDE;
const int PRIMES[] = { 2, 3, 5 };
const int FEW = PRIMES.length();
const float GREEN = 0.5;
#define TALL (SIDE + 2)

#pragma PARAM WIDTH COUNT;
#pragma PARAM HEIGHT TALL;
#pragma PARAM CLEAR_COLOR 0 GREEN 1 1;
#pragma BUFFER Items count=COUNT;
#pragma TEXTURE square size=SIDE format=r32f;
#pragma TEXTURE oblong size=FEWx4 format=r32f;
#pragma TEXTURE small size=window/SIDE format=r32f;
#pragma UNIFORM level min=0 max=SIDE;
uniform int level = 1;
layout(r32f) uniform image2D square, oblong, small;
layout(std430) buffer Items { uint items[]; };
layout(std430) buffer Out { uint length; uint sides[7]; uint runs[3]; };

#ifdef PROGRAM_measure
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            imageStore(square, ivec2(0), vec4(0));
            imageStore(oblong, ivec2(0), vec4(0));
            imageStore(small, ivec2(0), vec4(items[0] = level));
            length = items.length();
            sides = uint[](imageSize(square).x, imageSize(square).y, imageSize(oblong).x, imageSize(oblong).y,
                imageSize(small).x, engineBuffer.width, engineBuffer.height);
        }
    #endif
#endif
#ifdef PROGRAM_a
    const int TIMES = 2;
    #pragma PARAM DISPATCH_OVER COUNT;
    #pragma PARAM REPEAT TIMES;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { atomicAdd(runs[0], 1); }
    #endif
#endif
#ifdef PROGRAM_b
    #pragma PARAM DISPATCH_OVER FEW HALF;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { atomicAdd(runs[1], 1); }
    #endif
#endif
// Another constant of the same name.
#ifdef PROGRAM_c
    const int TIMES = 3;
    #pragma PARAM DISPATCH (SIDE * TIMES);
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { atomicAdd(runs[2], 1); }
    #endif
#endif
