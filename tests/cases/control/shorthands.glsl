// The third frame, after a resize. The pixel under the mouse is white.
//! run --size 8x8 --frames 3 --fps 4
//! input 1 resize 10 6
//! input 2 mouse 3 1
//! buffer Out f32 = 0.5 0.25 10 6 3.5 4.5 1.5 7 1
//! pixel 3 1 = 255 255 255
//! pixel 3 2 = 0 0 0
layout(std430) buffer Out { float time, delta; vec2 size, mouse; float later, own, ran; };
float doubled = 2 * engineDelta;

#ifdef PROGRAM_note
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { time = engineTime; delta = doubled / 2; size = engineSize; mouse = engineMouse; }
    #endif
#endif
#ifdef PROGRAM_assign
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        float engineSize = 7;
        void main() { engineTime += 1; later = engineTime; own = engineSize; }
    #endif
#endif
#ifdef PROGRAM_late
    #pragma PARAM WHEN engineTime > 0.3 && engineMouse.x < engineSize.x;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { ran++; }
    #endif
#endif
#ifdef PROGRAM_show
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(vec3(gl_FragCoord.xy == engineMouse), 1); }
    #endif
#endif
