// Each program draws one number into a texture of its own.
//! run --size 2x2
//! buffer made f32 = 12
//! buffer same f32 = 12
//! buffer told f32 = 13
//! buffer twice f32 = 26
//! buffer otherFragment f32 = 20
//! buffer otherVertex f32 = 16
//! buffer longForm f32 = 36
//! buffer named f32 = 20
//! pixel 0 0 = 255 255 255
#pragma TEXTURE made format=r32f;
#pragma TEXTURE same format=r32f;
#pragma TEXTURE told format=r32f;
#pragma TEXTURE twice format=r32f;
#pragma TEXTURE otherFragment format=r32f;
#pragma TEXTURE otherVertex format=r32f;
#pragma TEXTURE longForm format=r32f;
#pragma TEXTURE named format=r32f;

#ifdef PROGRAM_0
    #pragma PROGRAM_0_PARAM DRAW 3;
    #ifndef PROGRAM_shown
        #pragma PROGRAM_0_PARAM CUSTOM_FRAMEBUFFER;
    #endif
    #ifdef PROGRAM_0_VERTEX_SHADER
        flat out float given;
        void main() { given = 2; gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }
    #endif
    #ifdef PROGRAM_0_FRAGMENT_SHADER
        flat in float given;
        out vec4 made;
        void main() {
            made = vec4(10 + given);
            #ifdef PROGRAM_told
                made += 1;
            #endif
        }
    #endif
#endif
#pragma PROGRAM_0_PARAM BLEND add;

#ifdef PROGRAM_same
    #pragma PARAM TARGET same;
    #pragma PARAM LIKE 0;
#endif
#ifdef PROGRAM_told
    #pragma PARAM LIKE same;
    #pragma PARAM TARGET told;
#endif
// A chain has the macros of all its links.
#ifdef PROGRAM_twice
    #pragma PARAM LIKE told;
    #pragma PARAM TARGET twice;
    #pragma PARAM REPEAT 2;
#endif
#ifdef PROGRAM_otherFragment
    #pragma PARAM LIKE same;
    #pragma PARAM TARGET otherFragment;
    #ifdef FRAGMENT_SHADER
        flat in float given;
        out vec4 named;
        void main() { named = vec4(10 * given); }
    #endif
#endif
#ifdef PROGRAM_otherVertex
    #pragma PARAM LIKE same;
    #pragma PARAM TARGET otherVertex;
    #ifdef VERTEX_SHADER
        flat out float given;
        void main() { given = 6; gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }
    #endif
#endif
#pragma PROGRAM_7_PARAM LIKE 0;
#pragma PROGRAM_7_PARAM TARGET longForm;
#ifdef PROGRAM_7
    #pragma PROGRAM_7_PARAM REPEAT 3;
#endif
#ifdef PROGRAM_byName
    #pragma PARAM LIKE otherFragment;
    #pragma PARAM CUSTOM_FRAMEBUFFER;
#endif
#ifdef PROGRAM_shown
    #pragma PARAM LIKE 0;
#endif
