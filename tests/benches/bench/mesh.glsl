// A torus of 131,072 triangles, with its camera worked out in the vertex stage.

#define SIDE 256
layout(std430) buffer Vertices { vec4 vertices[SIDE * SIDE]; };
layout(std430) buffer Indices { uint indices[SIDE * SIDE * 6]; };

#ifdef PROGRAM_shape
    #pragma PARAM ONCE;
    #pragma PARAM DISPATCH_OVER SIDE SIDE;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 8, local_size_y = 8) in;
        uint index(uvec2 cell) { return cell.y % SIDE * SIDE + cell.x % SIDE; }
        void main() {
            uvec2 cell = gl_GlobalInvocationID.xy;
            vec2 angle = radians(360) * vec2(cell) / SIDE;
            float radius = 1 + 0.4 * cos(angle.y);
            vertices[index(cell)] = vec4(radius * cos(angle.x), 0.4 * sin(angle.y), radius * sin(angle.x), 1);
            const uvec2 corners[] = { {0, 0}, {0, 1}, {1, 1}, {0, 0}, {1, 1}, {1, 0} };
            for (int i = 0; i < 6; i++) indices[6 * index(cell) + i] = index(cell + corners[i]);
        }
    #endif
#endif

#ifdef PROGRAM_draw
    #pragma PARAM VBO Vertices;
    #pragma PARAM EBO Indices;
    #pragma PARAM DRAW (SIDE * SIDE * 6);
    #pragma PARAM CULL back;
    #if defined(COMPARES_EQUAL)
        #pragma PARAM DEPTH_TEST lequal;
    #else
        #pragma PARAM DEPTH_TEST less;
    #endif
    #ifdef VERTEX_SHADER
        in vec4 position;
        out vec3 tint;
        void main() {
            float time = float(engineBuffer.currentTime);
            mat4 model = rotate(mat4(1), time, normalize(vec3(1, 1, 0)));
            mat4 view = lookAt(vec3(4 * sin(time), 2, 4 * cos(time)), vec3(0), vec3(0, 1, 0));
            mat4 projection = perspective(radians(45), float(engineBuffer.width) / engineBuffer.height, 0.1, 20);
            gl_Position = projection * view * model * position;
            tint = 0.5 + 0.4 * position.xyz;
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 tint;
        out vec4 color;
        void main() { color = vec4(tint, 1); }
    #endif
#endif
