// The wall of rings, with one light. The benchmark writes the file's name in.

#include <mesh>
#pragma MESH rings file="MODEL";
#pragma PARAM WIDTH 1280;
#pragma PARAM HEIGHT 720;

#ifdef PROGRAM_draw
    #pragma PARAM MESH rings;
    #pragma PARAM DEPTH_TEST less;
    #pragma PARAM CULL back;
    #ifdef VERTEX_SHADER
        in vec3 position, normal;
        in vec2 uv;
        out vec3 facing;
        out vec2 at;
        flat out int part;
        void main() {
            mat4 projection = perspective(radians(90), float(engineBuffer.width) / engineBuffer.height, 1, 9);
            gl_Position = projection * lookAt(vec3(0, 0, 6), vec3(0), vec3(0, 1, 0)) * vec4(position, 1);
            facing = normal;
            at = uv;
            part = mesh_part();
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 facing;
        in vec2 at;
        flat in int part;
        out vec4 color;
        void main() {
            float light = 0.2 + 0.8 * max(dot(normalize(facing), vec3(0, 0.6, 0.8)), 0);
            color = vec4(mesh_base_color(part, at).rgb * light, 1);
        }
    #endif
#endif
