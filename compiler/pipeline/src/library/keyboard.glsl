// Fills Shadertoy's keyboard texture: a column for each of JavaScript's key codes, and the rows
// "held", "went down in this frame" and "toggled".
#pragma TEXTURE iKeyboard size=256x3 format=r8 filter=nearest wrap=clamp;
#pragma PARAM DISPATCH 1;

layout(local_size_x = 256) in;
layout(r8) uniform image2D iKeyboard;

// Each run of keys: JavaScript's first code, our first, and how many.
const ivec3 runs[] = ivec3[](
    ivec3(8, KEY_BACKSPACE, 1), ivec3(9, KEY_TAB, 1),
    ivec3(13, KEY_ENTER, 1), ivec3(13, KEY_KP_ENTER, 1),
    ivec3(16, KEY_LEFT_SHIFT, 3), ivec3(16, KEY_RIGHT_SHIFT, 3),
    ivec3(19, KEY_PAUSE, 1), ivec3(20, KEY_CAPS_LOCK, 1),
    ivec3(27, KEY_ESCAPE, 1), ivec3(32, KEY_SPACE, 1),
    ivec3(33, KEY_PAGE_UP, 2), ivec3(35, KEY_END, 1), ivec3(36, KEY_HOME, 1),
    ivec3(37, KEY_LEFT, 1), ivec3(38, KEY_UP, 1), ivec3(39, KEY_RIGHT, 1), ivec3(40, KEY_DOWN, 1),
    ivec3(44, KEY_PRINT_SCREEN, 1), ivec3(45, KEY_INSERT, 2),
    ivec3(48, KEY_0, 10), ivec3(65, KEY_A, 26),
    ivec3(91, KEY_LEFT_SUPER, 1), ivec3(92, KEY_RIGHT_SUPER, 2),
    ivec3(96, KEY_KP_0, 10), ivec3(106, KEY_KP_MULTIPLY, 1), ivec3(107, KEY_KP_ADD, 1),
    ivec3(109, KEY_KP_SUBTRACT, 1), ivec3(110, KEY_KP_DECIMAL, 2),
    ivec3(112, KEY_F1, 24), ivec3(144, KEY_NUM_LOCK, 1), ivec3(145, KEY_SCROLL_LOCK, 1),
    ivec3(186, KEY_SEMICOLON, 1), ivec3(187, KEY_EQUAL, 1), ivec3(188, KEY_COMMA, 4),
    ivec3(192, KEY_GRAVE_ACCENT, 1), ivec3(219, KEY_LEFT_BRACKET, 3), ivec3(222, KEY_APOSTROPHE, 1));

void main() {
    int code = int(gl_LocalInvocationIndex);
    bool held = false;
    for (int run = 0; run < runs.length(); run++) {
        int place = code - runs[run].x;
        if (place >= 0 && place < runs[run].z) held = held || key_pressed(runs[run].y + place);
    }
    bool fresh = held && imageLoad(iKeyboard, ivec2(code, 0)).x < 0.5;
    bool toggled = (imageLoad(iKeyboard, ivec2(code, 2)).x > 0.5) != fresh;
    imageStore(iKeyboard, ivec2(code, 0), vec4(held));
    imageStore(iKeyboard, ivec2(code, 1), vec4(fresh));
    imageStore(iKeyboard, ivec2(code, 2), vec4(toggled));
}
