// A flight around an island. Hold Space to tint each triangle and see the tessellation.
//
// The draw is a coarse grid of patches. The tessellator cuts near ones finer than far ones.

#define GRID 12    // patches along a side

#pragma PARAM TITLE "Terrain";
#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 450;

// The island spans -1 to 1 in x and z. The sea is at height 0.
#pragma TEXTURE heights size=512 format=r32f wrap=clamp;

uniform float detail = 14.0;    // try --set detail=3
uniform float relief = 1.0;     // scales every height

layout(std430) buffer Camera { mat4 worldToClip; mat4 clipToWorld; vec3 eye; };

const vec3 SUN = normalize(vec3(-0.8, 0.5, 0.2)), HAZE = vec3(0.86, 0.85, 0.84);

#ifdef PROGRAM_shape
    #pragma PARAM ONCE;
    #pragma PARAM DISPATCH_OVER heights;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 8, local_size_y = 8) in;
        layout(r32f) uniform image2D heights;

        float random(vec2 corner) {
            uint n = uint(int(corner.x) + 4099 * int(corner.y) + 77);
            for (int i = 0; i < 3; i++) n = (n ^ (n >> 15)) * 0x2c1b3c6du;
            return float(n >> 8) / float(1 << 24);
        }
        float noise(vec2 p) {
            vec2 c = floor(p), t = smoothstep(0, 1, p - c);
            return mix(mix(random(c), random(c + vec2(1, 0)), t.x),
                       mix(random(c + vec2(0, 1)), random(c + 1), t.x), t.y);
        }
        void main() {
            vec2 p = (gl_GlobalInvocationID.xy + 0.5) / imageSize(heights) * 2 - 1;
            float ridges = 0, weight = 0.5;
            for (vec2 q = 2.3 * p + 9; weight > 0.005; q = mat2(1.6, 1.2, -1.2, 1.6) * q, weight *= 0.47)
                ridges += weight * (1 - abs(2 * noise(q) - 1));
            float height = 0.6 * ridges * ridges * smoothstep(0, 1, 1 - length(p)) - 0.035;
            imageStore(heights, ivec2(gl_GlobalInvocationID.xy), vec4(height));
        }
    #endif
#else
    // Every other program samples that same texture.
    uniform sampler2D heights;
    float heightAt(vec2 p) { return relief * textureLod(heights, p * 0.5 + 0.5, 0).r; }
#endif

#ifdef PROGRAM_fly
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            float angle = 0.1 * engineTime;
            float aspect = engineSize.x / engineSize.y;
            eye = vec3(1.55 * sin(angle), 0.45, 1.55 * cos(angle));
            worldToClip = perspective(radians(40), aspect, 0.05, 10) * lookAt(eye, vec3(0, 0.02, 0), vec3(0, 1, 0));
            clipToWorld = inverse(worldToClip);
        }
    #endif
#endif

#ifdef PROGRAM_skyAndSea
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {
            vec4 far = clipToWorld * vec4(gl_FragCoord.xy / engineSize * 2 - 1, 1, 1);
            vec3 ray = normalize(far.xyz / far.w - eye);
            color = vec4(mix(HAZE, vec3(0.35, 0.55, 0.85), clamp(5 * ray.y, 0, 1)), 1);
            if (ray.y >= 0) return;
            float reach = -eye.y / ray.y, depth = -heightAt(eye.xz + reach * ray.xz);
            vec3 sea = mix(vec3(0.35, 0.75, 0.72), vec3(0.05, 0.27, 0.45), smoothstep(0, 0.035, depth));
            color.rgb = mix(HAZE, sea, exp(-0.07 * reach));
        }
    #endif
#endif

#ifdef PROGRAM_land
    #pragma PARAM PATCH_VERTICES 4;
    #pragma PARAM DRAW (4 * GRID * GRID);
    #pragma PARAM DEPTH_TEST less;
    #ifdef VERTEX_SHADER
        out vec2 corner;
        void main() {
            int square = gl_VertexID / 4;
            corner = vec2(square % GRID + gl_VertexID % 2, square / GRID + gl_VertexID / 2 % 2) * 2 / GRID - 1;
        }
    #endif
    #ifdef TESS_CONTROL_SHADER
        layout(vertices = 4) out;
        in vec2 corner[];
        out vec2 patchCorner[];
        // Neighbours get the same answer for the edge that they share, so no crack opens.
        float cuts(int a, int b) { return max(detail / distance(eye.xz, (corner[a] + corner[b]) / 2), 1); }
        void main() {
            patchCorner[gl_InvocationID] = corner[gl_InvocationID];
            gl_TessLevelOuter = float[](cuts(0, 2), cuts(0, 1), cuts(1, 3), cuts(2, 3));
            gl_TessLevelInner = float[](cuts(0, 3), cuts(0, 3));
        }
    #endif
    #ifdef TESS_EVALUATION_SHADER
        layout(quads, fractional_even_spacing) in;
        in vec2 patchCorner[];
        out vec3 point;
        flat out vec2 facet;
        void main() {
            facet = mix(patchCorner[0], patchCorner[3], gl_TessCoord.xy);
            point = vec3(facet.x, heightAt(facet), facet.y);
            gl_Position = worldToClip * vec4(point, 1);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 point;
        flat in vec2 facet;
        out vec4 color;
        void main() {
            if (point.y <= 0) discard;
            vec2 p = point.xz, e = vec2(0.004, 0);
            vec3 normal = normalize(vec3(heightAt(p - e) - heightAt(p + e), 2 * e.x, heightAt(p - e.yx) - heightAt(p + e.yx)));
            vec3 ground = mix(vec3(0.85, 0.76, 0.55), vec3(0.25, 0.42, 0.17), smoothstep(0.004, 0.016, point.y));
            ground = mix(vec3(0.46, 0.41, 0.37), ground, smoothstep(0.5, 0.7, normal.y - point.y));
            ground = mix(ground, vec3(0.95), smoothstep(0.27, 0.3, point.y + 0.15 * normal.y));
            if (key_pressed(KEY_SPACE)) ground = 0.6 + 0.3 * sin(vec3(131, 173, 211) * dot(facet, vec2(1, 1.7)));
            vec3 light = vec3(0.3, 0.36, 0.48) + vec3(1, 0.88, 0.7) * max(dot(normal, SUN), 0);
            color = vec4(mix(HAZE, ground * light, exp(-0.07 * distance(eye, point))), 1);
        }
    #endif
#endif
