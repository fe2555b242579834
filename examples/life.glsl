// Conway's Game of Life. Hold the left button to sow cells.
//
// A program may sample the texture that it draws into: it sees the contents from before it ran.
// So one texture is enough, with no swapping.

#ifndef SIDE
    #define SIDE 192    // try -D SIDE=768
#endif

#pragma PARAM TITLE "Life";
#pragma PARAM WIDTH 768;
#pragma PARAM HEIGHT 768;

// Red is 1 in a live cell. Green is a trail that fades after its death.
#pragma TEXTURE cells size=SIDE format=rg8 filter=nearest;
uniform sampler2D cells;

uniform float density = 0.3;    // try --set density=0.1

float random(vec2 cell) {
    uint n = uint(cell.x) + 4099u * uint(cell.y) + 7919u * engineBuffer.frame;
    for (int i = 0; i < 3; i++) n = (n ^ (n >> 15)) * 0x2c1b3c6du;
    return float(n >> 8) / float(1 << 24);
}

// A program with only a fragment stage runs once for each texel of its target.
#ifdef PROGRAM_seed
    #pragma PARAM ONCE;
    #pragma PARAM TARGET cells;
    #ifdef FRAGMENT_SHADER
        out vec2 cell;
        void main() { cell = vec2(random(gl_FragCoord.xy) < density, 0); }
    #endif
#endif

#ifdef PROGRAM_step
    #pragma PARAM TARGET cells;
    #ifdef FRAGMENT_SHADER
        out vec2 cell;
        // Textures repeat by default, which joins the world's opposite edges.
        vec2 at(int x, int y) { return texture(cells, (gl_FragCoord.xy + vec2(x, y)) / SIDE).rg; }

        void main() {
            vec2 before = at(0, 0);
            float neighbours = -before.r;
            for (int y = -1; y <= 1; y++)
                for (int x = -1; x <= 1; x++) neighbours += at(x, y).r;
            bool alive = neighbours == 3 || (neighbours == 2 && before.r == 1);

            bool underBrush = distance(gl_FragCoord.xy, engineMouse / engineSize * SIDE) < 5;
            if (underBrush && mouse_pressed(MOUSE_BUTTON_LEFT)) alive = random(gl_FragCoord.xy) < 0.5;

            cell = alive ? vec2(1) : vec2(0, before.g * 0.93 - 0.004);
        }
    #endif
#endif

#ifdef PROGRAM_show
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {
            vec2 cell = texture(cells, gl_FragCoord.xy / engineSize).rg;
            vec3 trail = vec3(0.02, 0.03, 0.07) + cell.g * vec3(0.05, 0.35 * cell.g, 0.5);
            color = vec4(mix(trail, vec3(1, 0.93, 0.7), cell.r), 1);
        }
    #endif
#endif
