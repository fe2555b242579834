// The built-ins that every stage sees. The compiler adds the KEY_* macros before them.

#define KEY_LAST KEY_MENU

#define MOUSE_BUTTON_1 0
#define MOUSE_BUTTON_2 1
#define MOUSE_BUTTON_3 2
#define MOUSE_BUTTON_4 3
#define MOUSE_BUTTON_5 4
#define MOUSE_BUTTON_6 5
#define MOUSE_BUTTON_7 6
#define MOUSE_BUTTON_8 7
#define MOUSE_BUTTON_LEFT 0
#define MOUSE_BUTTON_RIGHT 1
#define MOUSE_BUTTON_MIDDLE 2
#define MOUSE_BUTTON_LAST 7

#define STATE_RELEASED 0
#define STATE_PRESSED 1

/// The window, the clock and the input devices; filled before each frame.
layout(std430) buffer EngineBuffer {
    /// The window's width now, in pixels.
    int width;
    /// The window's height now, in pixels.
    int height;
    /// Seconds since the first frame.
    double currentTime;
    /// Seconds since the previous frame; 0 in the first.
    double deltaTime;
    /// Pixels from the window's left edge.
    int mouseX;
    /// Pixels from the window's top edge.
    int mouseY;
    /// Counts frames from 0.
    uint frame;
    /// `STATE_PRESSED` or `STATE_RELEASED`, by `MOUSE_BUTTON_*`.
    int mouse[MOUSE_BUTTON_LAST + 1];
    /// `STATE_PRESSED` or `STATE_RELEASED`, by `KEY_*`.
    int keys[KEY_LAST + 1];
    /// Where the left button last went down, in pixels from the top left.
    ivec2 dragStart;
    /// Where the pointer last was with the left button held.
    ivec2 dragEnd;
    /// Frames since the left button last went down; -1 until it has.
    int dragAge;
    /// The local year, month and day, and the seconds since midnight. A fixed clock starts on 2000-01-01.
    vec4 date;
} engineBuffer;

/// The work group counts of each compute program without a `DISPATCH` parameter; starts as 1, 1, 1.
layout(std430) buffer WorkGroupBuffer {
    uint x;
    uint y;
    uint z;
} workGroupBuffer;

/// One indirect draw. Without an EBO, `firstIndex` is the first vertex and `baseVertex` the base instance.
struct DrawCommand {
    uint count;
    uint instanceCount;
    uint firstIndex;
    uint baseVertex;
    uint baseInstance;
};

/// The draws of each graphics program without a `DRAW` or `DRAW_INDIRECT` parameter; starts zeroed.
layout(std430) buffer DrawCommandBuffer {
    DrawCommand commands[100];
} drawCommandBuffer;

/// Counts the runs of a program with `REPEAT` within a frame, from 0.
uniform uint engineIteration;
/// The mipmap level of this run of a program with `TARGET_LEVELS`.
uniform int engineLevel;
/// The layer or cube face of this run of a program with `TARGET_LAYERS`.
uniform int engineLayer;

/// Seconds since the first frame.
float engineTime = float(engineBuffer.currentTime);
/// Seconds since the previous frame; 0 in the first.
float engineDelta = float(engineBuffer.deltaTime);
/// The window's size now, in pixels.
vec2 engineSize = vec2(engineBuffer.width, engineBuffer.height);
/// The centre of the pixel under the mouse, in the coordinates of `gl_FragCoord`.
vec2 engineMouse = vec2(engineBuffer.mouseX, engineBuffer.height - 1 - engineBuffer.mouseY) + 0.5;

/// Whether that `KEY_*` is held now. Keys are physical positions on a US layout.
bool key_pressed(uint key) {
    return engineBuffer.keys[key] == STATE_PRESSED;
}

/// Whether that `MOUSE_BUTTON_*` is held now.
bool mouse_pressed(uint button) {
    return engineBuffer.mouse[button] == STATE_PRESSED;
}

/// Fills one of the 100 commands of `drawCommandBuffer`.
void set_drawcommand(uint index, uint count, uint instances, uint firstIndex, uint baseVertex, uint baseInstance) {
    drawCommandBuffer.commands[index] = DrawCommand(count, instances, firstIndex, baseVertex, baseInstance);
}

/// A right-handed projection with depth from -1 to 1. The field of view is vertical.
mat4 perspective(float fovRadians, float aspect, float near, float far) {
    float focal = 1.0 / tan(0.5 * fovRadians);
    mat4 projection = mat4(0.0);
    projection[0][0] = focal / aspect;
    projection[1][1] = focal;
    projection[2][2] = (far + near) / (near - far);
    projection[2][3] = -1.0;
    projection[3][2] = 2.0 * far * near / (near - far);
    return projection;
}

/// The view matrix of a camera at `eye` that looks at `target`.
mat4 lookAt(vec3 eye, vec3 target, vec3 up) {
    vec3 back = normalize(eye - target);
    vec3 right = normalize(cross(up, back));
    mat3 turn = transpose(mat3(right, cross(back, right), back));
    mat4 view = mat4(turn);
    view[3] = vec4(turn * -eye, 1.0);
    return view;
}

/// `m` times a translation.
mat4 translate(mat4 m, vec3 by) {
    return mat4(m[0], m[1], m[2], m * vec4(by, 1.0));
}

/// `m` times a scaling.
mat4 scale(mat4 m, vec3 by) {
    return mat4(m[0] * by.x, m[1] * by.y, m[2] * by.z, m[3]);
}

/// `m` times a counter-clockwise rotation about an axis of length 1.
mat4 rotate(mat4 m, float angleRadians, vec3 unitAxis) {
    float cosine = cos(angleRadians);
    vec3 side = sin(angleRadians) * unitAxis;
    mat3 skew = mat3(cosine, side.z, -side.y, -side.z, cosine, side.x, side.y, -side.x, cosine);
    return m * mat4(outerProduct(unitAxis, unitAxis) * (1.0 - cosine) + skew);
}

/// One value from 0 to 1 a frame, the same in every invocation.
float rand() {
    return fract(43758.5453 * sin(dot(vec2(float(engineBuffer.currentTime)), vec2(12.9898, 78.233))));
}

/// `rand()` spread over `low` to `high`, both included.
int randInt(int low, int high) {
    return min(low + int(rand() * (high - low + 1)), high);
}
