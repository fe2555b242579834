// A field of cubes, culled on the GPU and drawn with multisampling. Hold Space to look from above,
// and see that only those in the camera's view are drawn.
//
// A compute program lists the cubes that can be seen, and counts them straight into a draw command.

#define SIDE 64

#pragma PARAM TITLE "Cubes";
#pragma PARAM WIDTH 640;
#pragma PARAM HEIGHT 400;
#pragma PARAM SAMPLES 4;
#pragma PARAM CLEAR_COLOR 0.07 0.08 0.16 1;

const float HALF_SIZE = 0.55, FAR = 48;
const vec3 EYE = vec3(0, 8, 0), UP = vec3(0, 1, 0);

struct Cube { vec3 centre; vec3 paint; };
#pragma BUFFER Visible count=(SIDE * SIDE);
layout(std430) buffer Visible { Cube visible[]; };
layout(std430) buffer Draw { DrawCommand command; };
layout(std430) buffer Camera { mat4 worldToClip; };

// Vertex 0 to 35 of the cube from -1 to 1.
void cubeVertex(int index, out vec3 corner, out vec3 normal) {
    const vec2 square[] = { vec2(-1, -1), vec2(1, -1), vec2(1, 1), vec2(-1, -1), vec2(1, 1), vec2(-1, 1) };
    float side = index < 18 ? 1 : -1;
    corner = vec3(square[index % 6] * vec2(side, 1), side);
    normal = vec3(0, 0, side);
    for (int turn = 0; turn < index / 6 % 3; turn++) { corner = corner.yzx; normal = normal.yzx; }
}

#ifdef PROGRAM_begin
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            float angle = 0.15 * engineTime + 0.5;
            float aspect = engineSize.x / engineSize.y;
            worldToClip = perspective(radians(45), aspect, 1, FAR) * lookAt(EYE, EYE + vec3(sin(angle), -0.45, -cos(angle)), UP);
            command = DrawCommand(36, 0, 0, 0, 0);
        }
    #endif
#endif

#ifdef PROGRAM_cull
    #pragma PARAM DISPATCH_OVER SIDE SIDE;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 8, local_size_y = 8) in;
        void main() {
            if (any(greaterThanEqual(gl_GlobalInvocationID.xy, uvec2(SIDE)))) return;
            vec2 cell = 1.6 * (vec2(gl_GlobalInvocationID.xy) - (SIDE - 1) / 2.0);
            float wave = sin(0.3 * cell.x + engineTime) + sin(0.25 * cell.y);
            vec3 centre = vec3(cell.x, wave, cell.y);

            // Each of the view's six planes is the matrix's last row, plus or minus another row.
            mat4 rows = transpose(worldToClip);
            for (int i = 0; i < 6; i++) {
                vec4 plane = rows[3] + (i < 3 ? 1 : -1) * rows[i % 3];
                if (dot(plane, vec4(centre, 1)) / length(plane.xyz) < -sqrt(3) * HALF_SIZE) return;
            }
            visible[atomicAdd(command.instanceCount, 1)] = Cube(centre, 0.6 + 0.4 * cos(0.8 * wave + vec3(-1.6, -3, 2.2)));
        }
    #endif
#endif

#ifdef PROGRAM_draw
    #pragma PARAM DRAW_INDIRECT Draw;
    #pragma PARAM INSTANCE_VBO Visible centre paint;
    #pragma PARAM DEPTH_TEST less;
    #pragma PARAM CULL back;
    #ifdef VERTEX_SHADER
        in vec3 centre;
        in vec3 paint;
        flat out vec3 shade;
        void main() {
            vec3 corner, normal;
            cubeVertex(gl_VertexID, corner, normal);
            vec4 point = vec4(centre + HALF_SIZE * corner, 1);
            gl_Position = worldToClip * point;
            shade = paint * (0.6 + 0.4 * dot(normal, normalize(vec3(-0.2, 1, 0.5))));
            if (key_pressed(KEY_SPACE)) {
                float aspect = engineSize.x / engineSize.y;
                gl_Position = perspective(radians(45), aspect, 1, 200) * lookAt(130 * UP, vec3(0), vec3(0, 0, -1)) * point;
            } else {
                shade = mix(shade, vec3(0.07, 0.08, 0.16), smoothstep(0.3 * FAR, FAR, distance(centre, EYE)));
            }
        }
    #endif
    #ifdef FRAGMENT_SHADER
        flat in vec3 shade;
        out vec4 color;
        void main() { color = vec4(shade, 1); }
    #endif
#endif
