// An index counts the components of a swizzle, and not those of the vector under it.
//! buffer Out u32 = 0 1 1 1 1 300 9 1 7
layout(std430) buffer In { ivec4 given; };
layout(std430) buffer Out { int zero; int found[8]; };
#ifdef PROGRAM_fill
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 2) in;
        #pragma PARAM DISPATCH 1;
        void main() { given = ivec4(1, 20, 300, 4000); }
    #endif
#endif
#ifdef PROGRAM_read
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        int second(ivec3 three) { return three[zero + 1]; }
        void main() {
            found[0] = given.wxz[1];
            found[1] = given.wxz[zero + 1];
            found[2] = second(given.wxz);
            ivec4 copy = given;
            ivec3 turned = copy.wxz;
            found[3] = turned[zero + 1];
            found[4] = given.wxz.zy[zero];
            found[5] = (zero + 9).xxx[zero + 2];
            copy.wxz[zero + 2] = 7;
            found[6] = copy.x;
            found[7] = copy.z;
        }
    #endif
#endif
