// triangle.glsl in the short spelling. Hold W to lighten it and S to darken it.

layout(std430) buffer Paint { float grey = 0.6; };

#ifdef PROGRAM_keys
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { grey = clamp(grey + engineDelta * (int(key_pressed(KEY_W)) - int(key_pressed(KEY_S))), 0, 1); }
    #endif
#endif

#ifdef PROGRAM_draw
    #pragma PARAM DRAW 3;
    #ifdef VERTEX_SHADER
        const vec2 corners[] = { vec2(-0.7, -0.6), vec2(0.7, -0.6), vec2(0, 0.7) };
        void main() { gl_Position = vec4(corners[gl_VertexID], 0, 1); }
    #endif
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(vec3(grey), 1); }
    #endif
#endif
