// Fly over a field of towers. The mouse looks around; W, A, S and D move; Space rises and
// left Shift sinks.

#pragma PARAM TITLE "Fly camera";
#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 500;
#pragma PARAM CURSOR_DISABLED;
#pragma PARAM ENABLE_DEPTH_TEST;
#pragma PARAM ENABLE_CULL_FACE;

const int GRID = 16;               // towers along each side
const float SPEED = 6;             // units a second
const float SENSITIVITY = 0.002;   // radians a pixel

// Vertex inputs are packed with no gaps, but std430 would pad a vec3. Plain floats match.
struct Vertex { float x, y, z, nx, ny, nz; };
layout(std430, binding = 3) buffer Vertices { Vertex vertices[24]; };
layout(std430, binding = 4) buffer Indices { uint indices[36]; };

layout(std430, binding = 5) buffer Camera {
    mat4 toScreen;
    vec3 eye;
    float yaw, pitch;
    ivec2 lastMouse;
} camera;

// Build a cube from -1 to 1, and place the camera.
#ifdef PROGRAM_0
    #pragma PROGRAM_0_PARAM ONCE;
    #ifdef PROGRAM_0_COMPUTE_SHADER
        layout(local_size_x = 1) in;

        // Corners go anticlockwise as seen from outside, so that culling keeps the near faces.
        void addFace(int face, vec3 normal) {
            vec3 across = normal.yzx, up = cross(normal, across);
            vec3 corners[4] = vec3[](-across - up, across - up, across + up, -across + up);
            for (int i = 0; i < 4; i++) {
                vec3 p = normal + corners[i];
                vertices[4 * face + i] = Vertex(p.x, p.y, p.z, normal.x, normal.y, normal.z);
            }
            int order[6] = int[](0, 1, 2, 0, 2, 3);
            for (int i = 0; i < 6; i++) indices[6 * face + i] = 4 * face + order[i];
        }

        void main() {
            for (int axis = 0; axis < 3; axis++) {
                addFace(2 * axis, mat3(1)[axis]);
                addFace(2 * axis + 1, -mat3(1)[axis]);
            }
            // One command draws the cube once for every tower.
            set_drawcommand(0, 36, GRID * GRID, 0, 0, 0);

            camera.eye = vec3(0, 9, 22);
            camera.yaw = 0;
            camera.pitch = -0.4;
            camera.lastMouse = ivec2(engineBuffer.mouseX, engineBuffer.mouseY);
        }
    #endif
#endif

// Steer. The matrix is made here, once a frame, rather than for every vertex.
#ifdef PROGRAM_1
    #ifdef PROGRAM_1_COMPUTE_SHADER
        layout(local_size_x = 1) in;

        float axis(uint more, uint less) {
            return float(key_pressed(more)) - float(key_pressed(less));
        }

        void main() {
            // A captured cursor has no edges to stop at, so only its motion matters.
            ivec2 mouse = ivec2(engineBuffer.mouseX, engineBuffer.mouseY);
            vec2 turn = SENSITIVITY * vec2(mouse - camera.lastMouse);
            camera.lastMouse = mouse;
            camera.yaw += turn.x;
            camera.pitch = clamp(camera.pitch - turn.y, -1.5, 1.5);

            vec3 up = vec3(0, 1, 0);
            vec3 right = vec3(cos(camera.yaw), 0, sin(camera.yaw));
            vec3 forward = cos(camera.pitch) * cross(up, right) + sin(camera.pitch) * up;
            vec3 wish = forward * axis(KEY_W, KEY_S)
                      + right * axis(KEY_D, KEY_A)
                      + up * axis(KEY_SPACE, KEY_LEFT_SHIFT);
            camera.eye += wish * SPEED * float(engineBuffer.deltaTime);

            float aspect = float(engineBuffer.width) / engineBuffer.height;
            camera.toScreen = perspective(radians(55), aspect, 0.1, 200)
                            * lookAt(camera.eye, camera.eye + forward, up);
        }
    #endif
#endif

// Draw. Each tower works out its place, height and colour from its instance number.
#ifdef PROGRAM_2
    #pragma PROGRAM_2_PARAM VBO Vertices;
    #pragma PROGRAM_2_PARAM EBO Indices;
    #ifdef PROGRAM_2_VERTEX_SHADER
        layout(location = 0) in vec3 position;
        layout(location = 1) in vec3 normal;
        out vec3 shade;

        void main() {
            vec2 place = 2 * vec2(gl_InstanceID % GRID, gl_InstanceID / GRID) - (GRID - 1);
            float height = 2.4 + 1.8 * sin(0.3 * place.x + 1) * cos(0.25 * place.y);
            vec3 world = vec3(place.x, 0, place.y)
                       + vec3(0.7, height / 2, 0.7) * (position + vec3(0, 1, 0));
            gl_Position = camera.toScreen * vec4(world, 1);

            vec3 paint = 0.6 + 0.4 * cos(0.9 * height + vec3(2.6, 3.9, 5.4));
            float sun = 0.6 + 0.4 * dot(normal, normalize(vec3(-0.5, 0.85, 0.2)));
            // Towers fade into the window's clear colour toward their feet.
            shade = mix(vec3(0.1), paint * sun, world.y / height);
        }
    #endif
    #ifdef PROGRAM_2_FRAGMENT_SHADER
        in vec3 shade;
        out vec4 color;
        void main() { color = vec4(shade, 1); }
    #endif
#endif
