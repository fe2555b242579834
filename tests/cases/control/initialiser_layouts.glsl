// Each value lands where the block's layout puts it.
//! run --size 2x2
//! buffer Tight f32 = 1 0 0 0 2 3 4 5 1 2 3 4 6 7 8 0 9 0 0 0
//! buffer Padded f32 = 1 0 0 0 2 0 0 0 1 3 0 0 2 4 0 0
//! buffer Whole u32 = 1 4294967295 0 1073741824 7 0 0
//! buffer Pair[1] u32 = 6
struct Spot { vec3 at; float size; };
#pragma BUFFER Whole count=2;
layout(std430) buffer Tight {
    float first = 1, second;
    Spot spot = Spot(vec3(2, 3, 4), sqrt(25.0));
    mat2 turn = mat2(1, 2, 3, 4);
    vec3 points[2] = { vec3(6, 7, 8), { 9, 0, 0 } };
} tight;
layout(std140) buffer Padded { float pair[2] = float[](1, 2); layout(row_major) mat2 rows = mat2(1, 2, 3, 4); };
layout(std430) buffer Whole { bool isOn = true; int below = -1; double wide = 2; uint seven = 7; uint rest[]; };
layout(std430) buffer Pair { uint six = 6; } pairs[2];

#ifdef PROGRAM_p
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { rest[0] = uint(tight.second * pair[0]) * pairs[1].six; }
    #endif
#endif
