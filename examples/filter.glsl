// An image filter: a picture as a comic's print, with halftone dots and inked edges.
//
// Drag to move the divide. Try `--set dotSize=12`, or a picture of your own.

#pragma TEXTURE picture file="assets/lake.jpg" wrap=clamp;

#pragma PARAM TITLE "Filter";
#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 500;

#ifdef PROGRAM_print
    #ifdef FRAGMENT_SHADER
        uniform sampler2D picture;
        uniform float dotSize = 6;
        out vec4 color;

        vec3 colorAt(vec2 pixel) { return texture(picture, pixel / engineSize).rgb; }

        // The Sobel operator: how fast the brightness changes.
        float edge(vec2 pixel) {
            vec2 slope = vec2(0);
            for (int i = 0; i < 9; i++) {
                vec2 offset = vec2(i % 3, i / 3) - 1;
                slope += offset * (2 - abs(offset.yx)) * dot(colorAt(pixel + offset), vec3(0.3, 0.59, 0.11));
            }
            return length(slope);
        }

        // Each ink has a grid of dots at its own angle. A dot grows as its channel darkens.
        float paperLeft(vec2 pixel, int channel, float degrees) {
            mat2 toGrid = mat2(rotate(mat4(1), radians(degrees), vec3(0, 0, 1)));
            vec2 cell = toGrid * pixel / dotSize, centre = round(cell);
            float radius = 0.62 * sqrt(1 - colorAt(centre * dotSize * toGrid)[channel]);
            return smoothstep(-0.7, 0.7, (distance(cell, centre) - radius) * dotSize);
        }

        void main() {
            vec2 pixel = gl_FragCoord.xy;
            vec3 dots = vec3(paperLeft(pixel, 0, 15), paperLeft(pixel, 1, 75), paperLeft(pixel, 2, 0));
            vec3 printed = mix(colorAt(pixel), dots, 0.55) * (1 - 0.9 * smoothstep(0.16, 0.34, edge(pixel)));

            float divide = mouse_pressed(MOUSE_BUTTON_LEFT) ? engineMouse.x : 0.45 * engineSize.x;
            color = vec4(abs(pixel.x - divide) < 1 ? vec3(1) : pixel.x < divide ? colorAt(pixel) : printed, 1);
        }
    #endif
#endif
