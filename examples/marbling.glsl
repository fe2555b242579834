// Paint afloat on water, in Shadertoy's style: two buffers that feed back, and an image that lights
// them. Drag to stir; Space lays fresh paint, and V shows the current.

#include <shadertoy>

#pragma PARAM TITLE "Marbling";
#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 450;

#pragma TEXTURE current format=rgba32f;
#pragma TEXTURE paint format=rgba32f;

// Common to all passes. Distances are in window heights, from the centre.
#ifdef FRAGMENT_SHADER
    const int SPACE = 32, V = 86;
    const float STEP = 1.0 / 60.0;

    vec2 place(vec2 pixel) { return (pixel - 0.5 * iResolution.xy) / iResolution.y; }
    vec2 texel(vec2 p) { return p * iResolution.y / iResolution.xy + 0.5; }

    // Whirls without sources or sinks, so the paint folds and never piles up.
    vec2 whirls(vec2 p, float time) {
        vec2 sum;
        for (float wave = 1.0; wave < 8.0; wave++) {
            vec2 along = vec2(cos(2.4 * wave), sin(2.4 * wave));
            float phase = dot(p, along) * (2.0 + 2.3 * wave) + 0.2 * time * wave + 5.0 * wave * wave;
            sum += vec2(-along.y, along.x) * cos(phase) / (2.0 + wave);
        }
        return sum;
    }
#endif

// The water's velocity: it carries itself along, drifts toward the whirls, and follows the mouse.
#ifdef PROGRAM_flow
    #pragma PARAM TARGET current;
    #pragma PARAM SAMPLER iChannel0 current wrap=clamp;
    #ifdef FRAGMENT_SHADER
        void mainImage(out vec4 fragColor, vec2 fragCoord) {
            vec2 p = place(fragCoord), mouse = place(iMouse.xy);
            vec4 here = texture(iChannel0, texel(p));
            vec2 velocity = texture(iChannel0, texel(p - STEP * here.xy)).xy;
            velocity = mix(velocity, 0.12 * whirls(p, iTime), 0.04);

            // Each texel's zw holds where the mouse was a frame ago.
            if (iMouse.z > 0.0 && iMouse.w < 0.0) {
                float near = exp(-300.0 * dot(p - mouse, p - mouse));
                velocity = mix(velocity, (mouse - here.zw) / STEP, 0.5 * near);
            }
            fragColor = vec4(velocity, mouse);
        }
    #endif
#endif

// What the current moves is each point's place in a striped pattern, so the stripes stay sharp.
#ifdef PROGRAM_carry
    #pragma PARAM TARGET paint;
    #pragma PARAM SAMPLER iChannel0 paint wrap=mirror;
    #pragma PARAM SAMPLER iChannel1 current;
    #pragma PARAM SAMPLER iChannel2 iKeyboard;
    #ifdef FRAGMENT_SHADER
        void mainImage(out vec4 fragColor, vec2 fragCoord) {
            vec2 p = place(fragCoord), fresh = p;
            for (int i = 0; i < 8; i++) fresh -= 0.045 * whirls(fresh, 0.0);

            vec4 carried = texture(iChannel0, texel(p - STEP * texture(iChannel1, texel(p)).xy));
            bool restarts = carried.a < 0.5 || texelFetch(iChannel2, ivec2(SPACE, 1), 0).x > 0.5;
            fragColor = vec4(mix(carried.xy, fresh, restarts ? 1.0 : 0.001), 0.0, 1.0);
        }
    #endif
#endif

#ifdef PROGRAM_image
    #pragma PARAM SAMPLER iChannel0 paint filter=nearest;
    #pragma PARAM SAMPLER iChannel1 current;
    #pragma PARAM SAMPLER iChannel2 iKeyboard;
    #ifdef FRAGMENT_SHADER
        const vec3 INKS[] = vec3[](
            vec3(0.01, 0.03, 0.10), vec3(0.02, 0.22, 0.36), vec3(0.88, 0.82, 0.68),
            vec3(0.05, 0.45, 0.48), vec3(0.01, 0.06, 0.17), vec3(0.80, 0.42, 0.07),
            vec3(0.48, 0.05, 0.06));

        vec3 ink(float stripe) { return INKS[int(mod(stripe, 7.0)) % 7]; }

        void mainImage(out vec4 fragColor, vec2 fragCoord) {
            vec2 uv = fragCoord / iResolution.xy;
            float stripe = dot(texture(iChannel0, uv).xy, vec2(7.0, 13.0));
            stripe += 0.35 * sin(2.1 * stripe);
            float edge = min(1.5 * fwidth(stripe), 1.0);
            vec3 color = mix(ink(stripe - 1.0), ink(stripe), smoothstep(0.0, edge, fract(stripe)));

            // Each stripe bulges a little, like wet enamel.
            vec2 across = normalize(vec2(dFdx(stripe), dFdy(stripe)) + 1e-6);
            vec3 normal = normalize(vec3(0.55 * (1.0 - edge) * across * (2.0 * fract(stripe) - 1.0), 1));
            color *= 0.35 + 0.8 * max(dot(normal, normalize(vec3(-0.5, 0.6, 0.7))), 0.0);
            color += 0.3 * pow(max(dot(normal, normalize(vec3(-0.25, 0.3, 0.9))), 0.0), 120.0);
            color *= 1.0 - 0.9 * dot(uv - 0.5, uv - 0.5);

            if (texelFetch(iChannel2, ivec2(V, 2), 0).x > 0.5) {
                color = vec3(0.25 + 2.0 * texture(iChannel1, uv).xy, 0.25);
            }
            fragColor.rgb = sqrt(max(color, 0.0));
        }
    #endif
#endif
