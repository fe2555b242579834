// A heat map of overdraw: how many times each pixel is shaded. Hold Space to see the scene itself.
//
// Each fragment adds one to its pixel of an integer image. The addition is atomic, since
// overlapping fragments may run at the same time.

#define DISCS 160

#pragma PARAM TITLE "Overdraw";
#pragma PARAM WIDTH 600;
#pragma PARAM HEIGHT 600;

#pragma TEXTURE counts format=r32ui;

uniform float hottest = 14.0;    // the count that shows as white

#ifdef PROGRAM_reset
    #pragma PARAM TARGET counts;
    #ifdef FRAGMENT_SHADER
        out uint count;
        void main() { count = 0; }
    #endif
#endif

#ifdef PROGRAM_scene
    #pragma PARAM DRAW 4 DISCS;
    #pragma PARAM PRIMITIVE triangle_strip;
    #ifdef VERTEX_SHADER
        out vec2 inDisc;
        flat out vec3 paint;
        void main() {
            float along = (gl_InstanceID + 0.5) / DISCS;
            float angle = 2.4 * gl_InstanceID + 0.4 * along * engineTime;
            inDisc = vec2(gl_VertexID % 2, gl_VertexID / 2) * 2 - 1;
            gl_Position = vec4(0.85 * pow(along, 0.75) * vec2(cos(angle), sin(angle)) + 0.14 * inDisc, 0, 1);
            paint = 0.6 + 0.35 * cos(gl_InstanceID + vec3(0, 2, 4));
        }
    #endif
    #ifdef FRAGMENT_SHADER
        layout(r32ui) uniform uimage2D counts;
        in vec2 inDisc;
        flat in vec3 paint;
        out vec4 color;
        void main() {
            if (length(inDisc) > 1) discard;
            imageAtomicAdd(counts, ivec2(gl_FragCoord.xy), 1u);
            color = vec4(paint, 1);
        }
    #endif
#endif

#ifdef PROGRAM_heat
    #ifdef FRAGMENT_SHADER
        uniform usampler2D counts;
        out vec4 color;
        const vec3 RAMP[] = { vec3(0, 0, 0.05), vec3(0.3, 0.1, 0.55), vec3(0.85, 0.2, 0.3), vec3(1, 0.7, 0.1), vec3(1) };
        void main() {
            if (key_pressed(KEY_SPACE)) discard;
            float heat = 4 * min(texelFetch(counts, ivec2(gl_FragCoord.xy), 0).r / hottest, 1);
            int band = min(int(heat), 3);
            color = vec4(mix(RAMP[band], RAMP[band + 1], heat - band), 1);
        }
    #endif
#endif
