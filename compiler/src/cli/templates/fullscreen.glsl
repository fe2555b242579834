// Hills at sunset. A program with only a fragment stage runs once for each pixel.

#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 450;

// A plain uniform is a setting: try --set speed=4.
uniform float speed = 1.0;
#pragma UNIFORM speed min=0 max=8;
uniform vec3 glow = vec3(1.0, 0.55, 0.3);
#pragma UNIFORM glow color;

float ridge(float x) {
    return 0.5 * sin(x) + 0.25 * sin(2.3 * x + 1.7) + 0.1 * sin(5.1 * x) + 0.04 * sin(11.7 * x);
}

#ifdef PROGRAM_paint
    #ifdef FRAGMENT_SHADER
        out vec4 color;

        void main() {
            // The centre is (0, 0), and the top edge is at y = 1.
            vec2 p = (2 * gl_FragCoord.xy - engineSize) / engineSize.y;
            float pixel = 2 / engineSize.y, time = speed * engineTime;

            vec3 paint = mix(glow, vec3(0.16, 0.12, 0.38), smoothstep(-0.2, 1.1, p.y));
            float toSun = distance(p, vec2(0.55, 0.3));
            paint += 0.5 * glow * exp(-3 * toSun);
            paint = mix(vec3(1, 0.95, 0.8), paint, smoothstep(-pixel, pixel, toSun - 0.2));

            // From far to near: each range is lower, darker and faster.
            for (int i = 0; i < 5; i++) {
                float near = i / 4.0;
                float x = (2.6 - near) * p.x + 9 * i + (0.1 + 0.6 * near) * time;
                float top = 0.08 - 0.75 * near + 0.2 * ridge(x);
                vec3 hill = mix(glow * vec3(0.75, 0.6, 1.3), vec3(0.05, 0.04, 0.14), sqrt(near));
                hill += 0.25 * (1 - near) * glow * (top - p.y);    // mist in the valley
                paint = mix(hill, paint, smoothstep(-pixel, pixel, p.y - top));
            }
            color = vec4(paint, 1);
        }
    #endif
#endif
