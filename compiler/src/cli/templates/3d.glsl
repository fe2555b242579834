// A knot under two lights. The arrow keys move the camera.
//
// A compute program keeps the camera, and the vertex stage makes the surface from gl_VertexID.

#define ALONG 200
#define AROUND 24

#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 450;
#pragma PARAM SAMPLES 4;
#pragma PARAM CLEAR_COLOR 0.06 0.07 0.12 1;

// A plain uniform is a setting: try --set thickness=0.2.
uniform float thickness = 0.45;
#pragma UNIFORM thickness min=0.05 max=0.8;

// A buffer starts as zeros, and keeps its contents between frames.
layout(std430) buffer Camera {
    mat4 worldToClip;
    vec3 eye;
    float yaw, pitch;
} camera;

#ifdef PROGRAM_camera
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;

        float axis(uint less, uint more) { return float(key_pressed(more)) - float(key_pressed(less)); }

        void main() {
            camera.yaw += engineDelta * (0.3 + 2 * axis(KEY_LEFT, KEY_RIGHT));
            camera.pitch = clamp(camera.pitch + 2 * engineDelta * axis(KEY_DOWN, KEY_UP), -1.5, 1.5);
            camera.eye = 11 * vec3(sin(camera.yaw), tan(camera.pitch), cos(camera.yaw)) * cos(camera.pitch);

            float aspect = engineSize.x / engineSize.y;
            camera.worldToClip = perspective(radians(42), aspect, 0.1, 50)
                * lookAt(camera.eye, vec3(0), vec3(0, 1, 0));
        }
    #endif
#endif

#ifdef PROGRAM_draw
    #pragma PARAM DRAW (6 * ALONG * AROUND);
    #pragma PARAM DEPTH_TEST less;
    #ifdef VERTEX_SHADER
        out vec3 position, normal, paint;

        vec3 knot(float t) { return vec3(sin(t) + 2 * sin(2 * t), cos(t) - 2 * cos(2 * t), -sin(3 * t)); }

        void main() {
            // Six vertices make the two triangles of one cell of a grid, which is bent into a tube.
            const vec2 corners[] = { vec2(0, 0), vec2(1, 0), vec2(1, 1), vec2(0, 0), vec2(1, 1), vec2(0, 1) };
            int cell = gl_VertexID / 6;
            vec2 grid = vec2(cell / AROUND, cell % AROUND) + corners[gl_VertexID % 6];
            vec2 angle = radians(360) * fract(grid / vec2(ALONG, AROUND));

            vec3 forward = normalize(knot(angle.x + 0.01) - knot(angle.x - 0.01));
            vec3 side = normalize(cross(forward, vec3(0, 0, 1)));
            normal = cos(angle.y) * side + sin(angle.y) * cross(forward, side);
            position = knot(angle.x) + thickness * normal;
            paint = 0.5 + 0.45 * cos(angle.x + vec3(0, 2, 4));
            gl_Position = camera.worldToClip * vec4(position, 1);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 position, normal, paint;
        out vec4 color;

        vec3 lit(vec3 toLight, vec3 tint) {
            vec3 n = normalize(normal), toEye = normalize(camera.eye - position);
            float shine = pow(max(dot(n, normalize(toLight + toEye)), 0), 80);
            return tint * (paint * paint * max(dot(n, toLight), 0) + 0.6 * shine);
        }

        void main() {
            vec3 light = 0.05 * paint
                + lit(normalize(vec3(1, 2, 2)), vec3(1, 0.95, 0.85))
                + lit(normalize(vec3(-2, -1, -1)), vec3(0.25, 0.35, 0.6));
            color = vec4(pow(light, vec3(1 / 2.2)), 1);
        }
    #endif
#endif
