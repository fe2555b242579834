// A camera that the user moves. One line before the `#include` chooses it, and adds a program there
// that moves it:
//
// ```glsl fragment
// #define GLSLC_CAMERA camera_orbit(vec3(3, 2, 5), vec3(0))
// #include <camera>
// ```
//
// Or leave the line out, and make that call each frame from a compute stage of your own, where only the
// first invocation obeys it. Every later program can read the camera. Up is +Y. It includes `<input>`.

#include <input>

layout(std430) buffer GlslcCamera {
    mat4 view;
    mat4 projection;
    mat4 viewProjection;
    // Takes (x, y, 1) of a pixel to the direction of its ray.
    mat3 pixelToRay;
    vec3 eye;
    // To the point that an orbit goes around.
    float range;
    // To the right of -Z, and above the horizon.
    vec2 angles;
    // The range at the start, which tells the size of the scene; 0 before that.
    float reach;
    // The frame of the last change, plus 1.
    uint changed;
    vec2 size;
    // The field of view, near and far; 0 for the defaults.
    vec3 lens;
} glslc_camera;

bool glslc_steersCamera() {
#ifdef COMPUTE_SHADER
    return gl_GlobalInvocationID == uvec3(0) && engineIteration == 0u;
#else
    return true;
#endif
}

// Right, up and back.
mat3 glslc_cameraAxes() {
    vec2 sines = sin(glslc_camera.angles), cosines = cos(glslc_camera.angles);
    vec3 right = vec3(cosines.x, 0, sines.x), back = vec3(-sines.x * cosines.y, -sines.y, cosines.x * cosines.y);
    return mat3(right, cross(back, right), back);
}

// Compares what went in, since two programs may round the matrices differently.
void glslc_moveCamera(vec3 eye, vec2 angles, vec3 lens) {
    angles.y = clamp(angles.y, -radians(90.0), radians(90.0));
    vec2 size = max(vec2(engineBuffer.width, engineBuffer.height), 1.0);
    if (eye == glslc_camera.eye && angles == glslc_camera.angles && lens == glslc_camera.lens && size == glslc_camera.size) return;
    glslc_camera.eye = eye;
    glslc_camera.angles = angles;
    glslc_camera.lens = lens;
    glslc_camera.size = size;
    glslc_camera.changed = engineBuffer.frame + 1u;

    if (lens.x == 0.0) lens = vec3(radians(45.0), glslc_camera.reach / 100.0, glslc_camera.reach * 100.0);
    mat3 axes = glslc_cameraAxes();
    mat4 view = translate(mat4(transpose(axes)), -eye), projection = perspective(lens.x, size.x / size.y, lens.y, lens.z);
    float pixel = 2.0 * tan(0.5 * lens.x) / size.y;
    glslc_camera.view = view;
    glslc_camera.projection = projection;
    glslc_camera.viewProjection = projection * view;
    glslc_camera.pixelToRay = axes * mat3(pixel, 0, 0, 0, pixel, 0, -0.5 * pixel * size, -1);
}

/// Puts the camera at `eye`, looking at `target`: for a camera that follows something, or a reset.
void camera_look_at(vec3 eye, vec3 target) {
    if (!glslc_steersCamera()) return;
    vec3 ahead = eye == target ? vec3(0, 0, -1) : target - eye;
    glslc_camera.range = length(ahead);
    if (glslc_camera.reach == 0.0) {
        glslc_camera.reach = length(ahead);
        glslc_camera.size = vec2(0);
    }
    // `atan(0, 0)` is undefined.
    vec2 angles = vec2(ahead.xz == vec2(0) ? 0.0 : atan(ahead.x, -ahead.z), atan(ahead.y, length(ahead.xz)));
    glslc_moveCamera(eye, angles, glslc_camera.lens);
}

/// Sets the vertical field of view, and the nearest and farthest distances that are drawn. They start
/// as 45°, and 1/100 and 100 times the first distance from the eye to the target.
void camera_lens(float fovRadians, float near, float far) {
    if (glslc_steersCamera()) glslc_moveCamera(glslc_camera.eye, glslc_camera.angles, vec3(fovRadians, near, far));
}

/// Turns the camera where it stands, by radians to the right and upward. With `CURSOR_DISABLED`, pass
/// `mouse_motion() * vec2(0.003, -0.003)` to look around without a button.
void camera_turn(vec2 angles) {
    if (glslc_steersCamera()) glslc_moveCamera(glslc_camera.eye, glslc_camera.angles + angles, glslc_camera.lens);
}

// In window heights, right and up. What the pointer did before the button went down is no drag.
vec2 glslc_cameraDrag(uint button, bool ignoresMouse) {
    bool isDragging = !ignoresMouse && mouse_pressed(button) && !mouse_just_pressed(button);
    return isDragging ? mouse_motion() * vec2(1, -1) / float(max(engineBuffer.height, 1)) : vec2(0);
}

/// An orbit camera that leaves the mouse alone while `ignoresMouse`, such as when a UI has it.
void camera_orbit(vec3 eye, vec3 target, bool ignoresMouse) {
    if (!glslc_steersCamera()) return;
    if (glslc_camera.reach == 0.0) camera_look_at(eye, target);
    vec2 turn = glslc_cameraDrag(MOUSE_BUTTON_LEFT, ignoresMouse) * radians(180.0);
    vec2 pan = glslc_cameraDrag(mouse_pressed(MOUSE_BUTTON_RIGHT) ? MOUSE_BUTTON_RIGHT : MOUSE_BUTTON_MIDDLE, ignoresMouse);
    float zoom = ignoresMouse ? 0.0 : mouse_wheel().y;
    eye = glslc_camera.eye;
    // Going to the target and back would round, and the camera would never rest.
    if (turn != vec2(0) || pan != vec2(0) || zoom != 0.0) {
        float range = glslc_camera.range;
        target = eye - glslc_cameraAxes() * vec3(pan * 2.0 / glslc_camera.projection[1][1], 1) * range;
        camera_turn(turn);
        if (zoom != 0.0) range = clamp(range * pow(0.9, zoom), glslc_camera.reach / 20.0, glslc_camera.reach * 20.0);
        glslc_camera.range = range;
        eye = target + glslc_cameraAxes()[2] * range;
    }
    glslc_moveCamera(eye, glslc_camera.angles, glslc_camera.lens);
}

/// A camera that starts at `eye` and goes around `target`. Dragging with the left button turns it, the
/// right or the middle button pans, and the wheel zooms.
void camera_orbit(vec3 eye, vec3 target) { camera_orbit(eye, target, false); }

float glslc_keyAxis(uint less, uint more) { return float(key_pressed(more)) - float(key_pressed(less)); }

/// A flying camera that leaves the mouse alone while `ignoresMouse`, such as when a UI has it.
void camera_fly(vec3 eye, vec3 target, bool ignoresMouse) {
    if (!glslc_steersCamera()) return;
    if (glslc_camera.reach == 0.0) camera_look_at(eye, target);
    camera_turn(glslc_cameraDrag(mouse_pressed(MOUSE_BUTTON_RIGHT) ? MOUSE_BUTTON_RIGHT : MOUSE_BUTTON_LEFT, ignoresMouse) * radians(90.0));
    vec3 heading = glslc_cameraAxes() * vec3(glslc_keyAxis(KEY_A, KEY_D), 0, glslc_keyAxis(KEY_W, KEY_S));
    heading.y += glslc_keyAxis(KEY_Q, KEY_E);
    float speed = glslc_camera.reach * (key_pressed(KEY_LEFT_SHIFT) || key_pressed(KEY_RIGHT_SHIFT) ? 4.0 : 1.0);
    vec3 stride = heading / max(length(heading), 1.0) * speed * float(engineBuffer.deltaTime);
    glslc_moveCamera(glslc_camera.eye + stride, glslc_camera.angles, glslc_camera.lens);
}

/// A camera that starts at `eye`, looking at `target`. Dragging looks around, W, A, S and D fly, and Q and
/// E sink and rise. It would reach the target in a second, and Shift makes it four times as fast.
void camera_fly(vec3 eye, vec3 target) { camera_fly(eye, target, false); }

/// Where the camera is.
vec3 camera_eye() { return glslc_camera.eye; }
/// From the world to the camera's space, in which it looks along -Z.
mat4 camera_view() { return glslc_camera.view; }
/// From the camera's space to clip space, for the window's shape.
mat4 camera_projection() { return glslc_camera.projection; }
/// From the world to clip space: `gl_Position = camera_view_projection() * vec4(point, 1)`.
mat4 camera_view_projection() { return glslc_camera.viewProjection; }

/// The unit direction from `camera_eye()` through a point of the window, in pixels from the bottom left
/// as `gl_FragCoord.xy` is.
vec3 camera_ray(vec2 pixel) { return normalize(glslc_camera.pixelToRay * vec3(pixel, 1)); }

/// Whether the view changed in this frame: also in the first, with a new lens, and on a resize.
bool camera_moved() { return glslc_camera.changed == engineBuffer.frame + 1u; }

// Right, up and back, as OpenGL lays out each face.
mat3 glslc_faceAxes(int face) {
    vec3 back = vec3(equal(ivec3(face / 2), ivec3(0, 1, 2))) * (face % 2 == 0 ? -1.0 : 1.0);
    vec3 up = face / 2 == 1 ? vec3(0, 0, -back.y) : vec3(0, -1, 0);
    return mat3(cross(up, back), up, back);
}

/// From the world to clip space, for drawing what `eye` sees into a face of a cube, such as `engineLayer`.
mat4 camera_face_view_projection(int face, vec3 eye, float near, float far) {
    return perspective(radians(90.0), 1.0, near, far) * translate(mat4(transpose(glslc_faceAxes(face))), -eye);
}

/// The unit direction that samples a point of that face, from 0 to 1: `gl_FragCoord.xy` over the cube's size.
vec3 camera_face_ray(int face, vec2 at) { return normalize(glslc_faceAxes(face) * vec3(2.0 * at - 1.0, -1)); }

#ifdef GLSLC_CAMERA
    #ifdef PROGRAM_glslc_camera
        #pragma PARAM DISPATCH 1;
        #ifdef COMPUTE_SHADER
            layout(local_size_x = 1) in;
            void main() { GLSLC_CAMERA; }
        #endif
    #endif
#endif
