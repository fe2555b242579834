// Each kind of draw counts its points, in the odd frames only: 2 of 5.
//! run --size 4x4 --frames 5
//! buffer Out u32 = 14 12 4 28 10 36 32
layout(std430) buffer Out { uint points[7]; };
layout(std430) buffer Own {
    uint howMany = 2;
    DrawCommand own[3] = { DrawCommand(2, 1, 0, 0, 0), DrawCommand(3, 1, 0, 0, 0), DrawCommand(9, 1, 0, 0, 0) };
};
layout(std430) buffer Indices { uint indices[3] = { 5, 6, 7 }; };

#ifdef PROGRAM_prepare
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            set_drawcommand(0, 5, 1, 0, 0, 0);
            set_drawcommand(99, 1, 2, 0, 0, 0);
        }
    #endif
#endif

#ifdef PROGRAM_classic
    #pragma PARAM WHEN engineBuffer.frame % 2 == 1;
    #pragma PARAM PRIMITIVE points;
    #ifdef VERTEX_SHADER
        flat out int vertex;
        void main() { vertex = gl_VertexID; gl_Position = vec4(0.25, 0.25, 0, 1); }
    #endif
    #ifdef FRAGMENT_SHADER
        flat in int vertex;
        void main() {
            #if defined(PROGRAM_fixed)
                atomicAdd(points[1], 1);
            #elif defined(PROGRAM_part)
                atomicAdd(points[2], 1);
            #elif defined(PROGRAM_indirect)
                atomicAdd(points[3], 1);
            #elif defined(PROGRAM_counted)
                atomicAdd(points[4], 1);
            #elif defined(PROGRAM_indexed)
                atomicAdd(points[5], vertex);
            #else
                atomicAdd(points[0], 1);
            #endif
        }
    #endif
#endif
#ifdef PROGRAM_fixed
    #pragma PARAM LIKE classic;
    #pragma PARAM DRAW 3 2;
#endif
#ifdef PROGRAM_part
    #pragma PARAM LIKE classic;
    #pragma PARAM DRAW_COMMANDS 98 2;
#endif
#ifdef PROGRAM_indirect
    #pragma PARAM LIKE classic;
    #pragma PARAM DRAW_INDIRECT Own;
#endif
#ifdef PROGRAM_counted
    #pragma PARAM LIKE classic;
    #pragma PARAM DRAW_INDIRECT Own Own;
#endif
#ifdef PROGRAM_indexed
    #pragma PARAM LIKE classic;
    #pragma PARAM EBO Indices;
    #pragma PARAM DRAW 3;
#endif
#ifdef PROGRAM_covering
    #pragma PARAM WHEN engineBuffer.frame % 2 == 1;
    #ifdef FRAGMENT_SHADER
        void main() { atomicAdd(points[6], 1); }
    #endif
#endif
