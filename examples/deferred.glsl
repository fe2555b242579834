// Deferred shading with bloom: coloured lamps drift among blocks.
//
// The geometry is drawn once, into three textures. Lighting then costs the same however many
// triangles there were. What is brighter than white is blurred down a chain of mipmap levels and
// up again, and added back as a glow.

#define LAMPS 10
#define GRID 9
#define LEVELS 4

#pragma PARAM TITLE "Deferred";
#pragma PARAM WIDTH 640;
#pragma PARAM HEIGHT 400;

// These follow the window's size. `paints` needs no pragma: RGBA8 is the default.
#pragma TEXTURE points format=rgba32f;
#pragma TEXTURE normals format=rgba16f;
#pragma TEXTURE radiance format=rgba16f wrap=clamp;
#pragma TEXTURE glow format=rgba16f wrap=clamp size=window/4;
uniform sampler2D paints, points, normals, radiance, glow;

uniform float bloom = 1.0;    // try --set bloom=0

// One program writes this buffer, and the others read it as a uniform block.
struct Lamp { vec3 position; vec3 tint; };
#ifdef PROGRAM_move
    layout(std140) buffer Scene { mat4 worldToClip; Lamp lamps[LAMPS]; };
    #ifdef COMPUTE_SHADER
        layout(local_size_x = LAMPS) in;
        void main() {
            uint i = gl_LocalInvocationIndex;
            float aspect = engineSize.x / engineSize.y;
            float angle = 2.4 * i + engineTime * (i % 2 == 0 ? 0.3 : -0.2), radius = 1.4 * sqrt(i + 0.5);
            lamps[i] = Lamp(vec3(radius * cos(angle), 1.3, radius * sin(angle)), 0.52 + 0.48 * cos(0.63 * i + vec3(0, 2, 4)));
            if (i == 0) worldToClip = perspective(radians(38), aspect, 1, 50) * lookAt(vec3(6, 8, 10), vec3(0, -0.3, 0), vec3(0, 1, 0));
        }
    #endif
#else
    layout(std140) uniform Scene { mat4 worldToClip; Lamp lamps[LAMPS]; };
#endif

// Vertex 0 to 35 of the cube from -1 to 1.
void cubeVertex(int index, out vec3 corner, out vec3 normal) {
    const vec2 square[] = { vec2(-1, -1), vec2(1, -1), vec2(1, 1), vec2(-1, -1), vec2(1, 1), vec2(-1, 1) };
    float side = index < 18 ? 1 : -1;
    corner = vec3(square[index % 6] * vec2(side, 1), side);
    normal = vec3(0, 0, side);
    for (int turn = 0; turn < index / 6 % 3; turn++) { corner = corner.yzx; normal = normal.yzx; }
}

#ifdef PROGRAM_geometry
    #pragma PARAM DRAW 36 (LAMPS + GRID * GRID);
    #pragma PARAM TARGET paints points normals;
    #pragma PARAM CLEAR;
    #pragma PARAM DEPTH_TEST less;    // brings its own depth texture
    #pragma PARAM CULL back;
    #ifdef VERTEX_SHADER
        out vec3 point;
        flat out vec3 normal;
        flat out vec4 paint;    // alpha is how much it shines by itself
        void main() {
            vec3 corner;
            cubeVertex(gl_VertexID, corner, normal);
            int block = gl_InstanceID - LAMPS;
            if (block < 0) {
                point = lamps[gl_InstanceID].position + 0.1 * corner;
                paint = vec4(lamps[gl_InstanceID].tint, 1);
            } else {
                vec2 cell = 1.2 * vec2(block % GRID - GRID / 2, block / GRID - GRID / 2);
                point = vec3(cell.x, 0.4 * sin(block * block) - 0.4, cell.y) + corner * vec3(0.54, 0.7, 0.54);
                paint = vec4(0.8, 0.8, 0.8, 0);
            }
            gl_Position = worldToClip * vec4(point, 1);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 point;
        flat in vec3 normal;
        flat in vec4 paint;
        layout(location = 0) out vec4 outPaint;
        layout(location = 1) out vec4 outPoint;
        layout(location = 2) out vec4 outNormal;
        void main() {
            outPaint = paint;
            outPoint = vec4(point, 1);
            outNormal = vec4(normal, 0);
        }
    #endif
#endif

#ifdef PROGRAM_light
    #pragma PARAM TARGET radiance;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {
            ivec2 pixel = ivec2(gl_FragCoord.xy);
            vec4 paint = texelFetch(paints, pixel, 0);
            vec3 point = texelFetch(points, pixel, 0).xyz, normal = texelFetch(normals, pixel, 0).xyz;
            vec3 light = vec3(0.01 + 14 * paint.a);
            for (int i = 0; i < LAMPS; i++) {
                vec3 toLamp = lamps[i].position - point;
                float squared = dot(toLamp, toLamp) + 0.01;
                light += 2 * lamps[i].tint * max(dot(normal, toLamp), 0) / (squared * squared);
            }
            color = vec4(paint.rgb * light, 1);
        }
    #endif
#endif

#ifdef FRAGMENT_SHADER
    // Four filtered samples of one level, around this texel of `glow`.
    vec4 blurred(sampler2D source, int level, float reach) {
        vec4 sum = vec4(0);
        for (int i = 0; i < 4; i++) {
            vec2 texel = gl_FragCoord.xy + reach * (2 * vec2(i % 2, i / 2) - 1);
            sum += textureLod(source, texel / textureSize(glow, engineLevel), level);
        }
        return sum / 4;
    }
#endif

// One run for each level. The first picks what is bright, and each other halves the one before it.
#ifdef PROGRAM_down
    #pragma PARAM TARGET glow;
    #pragma PARAM TARGET_LEVELS 0 (LEVELS - 1);
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {
            if (engineLevel == 0) color = max(blurred(radiance, 0, 0.25) - 1, 0);
            else color = blurred(glow, engineLevel - 1, 0.5);
        }
    #endif
#endif

// On the way back, each level mixes in the wider blur of the next.
#ifdef PROGRAM_up
    #pragma PARAM TARGET glow;
    #pragma PARAM TARGET_LEVELS (LEVELS - 2) 0;
    #pragma PARAM BLEND alpha;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(blurred(glow, engineLevel + 1, 1).rgb, 0.5); }
    #endif
#endif

#ifdef PROGRAM_show
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {
            vec3 light = texelFetch(radiance, ivec2(gl_FragCoord.xy), 0).rgb;
            light += 1.5 * bloom * textureLod(glow, gl_FragCoord.xy / engineSize, 0).rgb;
            color = vec4(sqrt(light / (1 + light)), 1);
        }
    #endif
#endif
