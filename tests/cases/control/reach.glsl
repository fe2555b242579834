// Shared helpers that only one kind of stage could accept.
//! run --size 4x4
//! buffer Out u32 = 3
//! pixel 0 0 = 26 26 26
//! pixel 3 0 = 255 255 255
layout(std430) buffer Out { uint total; };
float slope(float value) { return dFdx(value); }
void keepRight() { if (gl_FragCoord.x < 2) discard; }
void meet() { memoryBarrierBuffer(); barrier(); }
float unreached(float value) { return fwidth(value); }

#ifdef PROGRAM_count
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 3) in;
        void main() { meet(); atomicAdd(total, 1); }
    #endif
#endif
#ifdef PROGRAM_show
    #pragma PARAM WHEN total > 0;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(slope(gl_FragCoord.x)); keepRight(); }
    #endif
#endif
