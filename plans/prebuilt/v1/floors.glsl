// Three floors that run to the horizon. Its plan holds a mesh, and textures with all their levels.
#include <mesh>
#pragma MESH floors file="floors/floors.obj";
#pragma PARAM TITLE "Floors";

#ifdef PROGRAM_draw
    #pragma PARAM MESH floors;
    #pragma PARAM DEPTH_TEST less;
    #ifdef VERTEX_SHADER
        in vec3 position;
        out vec2 at;
        flat out int part;
        void main() {
            mat4 projection = perspective(radians(60), float(engineBuffer.width) / engineBuffer.height, 0.1, 50);
            gl_Position = projection * lookAt(vec3(0, 1.5, 0), vec3(0, 0, -4), vec3(0, 1, 0)) * vec4(position, 1);
            at = position.xz - vec2(0, float(engineBuffer.currentTime));
            part = mesh_part();
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec2 at;
        flat in int part;
        out vec4 color;
        void main() { color = mesh_base_color(part, at); }
    #endif
#endif
