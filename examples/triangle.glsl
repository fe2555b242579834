// A grey triangle. Hold W to lighten it and S to darken it.
//
// An app is a list of programs that run in order, once a frame. They talk through buffers.

#pragma PARAM TITLE "Triangle";

// A block's name is a buffer's name. The compiler makes the buffers and binds them.
layout(std430, binding = 3) buffer Corners { vec2 corners[3]; };
layout(std430, binding = 4) buffer Paint { float grey; };

// Set up, in the first frame only.
#ifdef PROGRAM_0
    #pragma PROGRAM_0_PARAM ONCE;
    #ifdef PROGRAM_0_COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            corners = vec2[](vec2(-0.7, -0.6), vec2(0.7, -0.6), vec2(0, 0.7));
            grey = 0.6;
            // Command 0 draws 3 vertices, 1 time.
            set_drawcommand(0, 3, 1, 0, 0, 0);
        }
    #endif
#endif

// Read the keys. Scaling by the frame's length gives one speed at any frame rate.
#ifdef PROGRAM_1
    #ifdef PROGRAM_1_COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            float direction = float(key_pressed(KEY_W)) - float(key_pressed(KEY_S));
            grey = clamp(grey + direction * float(engineBuffer.deltaTime), 0, 1);
        }
    #endif
#endif

// Draw.
#ifdef PROGRAM_2
    #pragma PROGRAM_2_PARAM VBO Corners;
    #ifdef PROGRAM_2_VERTEX_SHADER
        layout(location = 0) in vec2 corner;
        void main() { gl_Position = vec4(corner, 0, 1); }
    #endif
    #ifdef PROGRAM_2_FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(vec3(grey), 1); }
    #endif
#endif
