// Shadow mapping: a ring of pillars under a circling sun.
//
// The scene is drawn twice. The first pass keeps only depth, as the sun sees it. In the second, a
// point is in shadow if the sun saw something nearer.

#define BOXES 14

#pragma PARAM TITLE "Shadows";
#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 500;
#pragma PARAM CLEAR_COLOR 0.55 0.68 0.82 1;

#pragma TEXTURE sunDepth size=1024 format=depth24 wrap=clamp;

struct Box { vec3 centre; vec3 halfSize; vec3 paint; };
layout(std430) buffer Scene { mat4 worldToClip; mat4 worldToSun; vec3 toSun; Box boxes[BOXES]; };

// Vertex 0 to 35 of the cube from -1 to 1.
void cubeVertex(int index, out vec3 corner, out vec3 normal) {
    const vec2 square[] = { vec2(-1, -1), vec2(1, -1), vec2(1, 1), vec2(-1, -1), vec2(1, 1), vec2(-1, 1) };
    float side = index < 18 ? 1 : -1;
    corner = vec3(square[index % 6] * vec2(side, 1), side);
    normal = vec3(0, 0, side);
    for (int turn = 0; turn < index / 6 % 3; turn++) { corner = corner.yzx; normal = normal.yzx; }
}

#ifdef PROGRAM_arrange
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            float aspect = engineSize.x / engineSize.y;
            worldToClip = perspective(radians(35), aspect, 1, 50) * lookAt(vec3(10, 10, 14), vec3(0, -0.9, 0), vec3(0, 1, 0));
            // The sun's rays are parallel, so its projection is only a scale.
            toSun = normalize(vec3(-cos(0.3 * engineTime), 0.8, sin(0.3 * engineTime + 0.5)));
            worldToSun = scale(mat4(1), vec3(1, 1, -1) / 9) * lookAt(vec3(0), -toSun, vec3(0, 1, 0));

            boxes[0] = Box(vec3(0, -0.2, 0), vec3(6, 0.2, 6), vec3(0.8, 0.76, 0.68));
            boxes[1] = Box(vec3(0, 2 + 0.8 * sin(engineTime), 0), vec3(0.8), vec3(0.9, 0.2, 0.1));
            for (int i = 2; i < BOXES; i++) {
                float angle = radians(360) * i / (BOXES - 2), height = 0.95 + 0.45 * sin(2 * angle + engineTime);
                vec3 paint = 0.5 + 0.35 * cos(angle + vec3(0, 2, 4));
                boxes[i] = Box(vec3(4 * cos(angle), height, 4 * sin(angle)), vec3(0.3, height, 0.3), paint);
            }
        }
    #endif
#endif

// Depth alone needs no fragment stage.
#ifdef PROGRAM_fromSun
    #pragma PARAM DRAW 36 BOXES;
    #pragma PARAM DEPTH_TARGET sunDepth;
    #pragma PARAM CLEAR;
    #pragma PARAM CULL back;
    #ifdef VERTEX_SHADER
        void main() {
            Box box = boxes[gl_InstanceID];
            vec3 corner, normal;
            cubeVertex(gl_VertexID, corner, normal);
            gl_Position = worldToSun * vec4(box.centre + corner * box.halfSize, 1);
        }
    #endif
#endif

#ifdef PROGRAM_fromCamera
    #pragma PARAM DRAW 36 BOXES;
    #pragma PARAM DEPTH_TEST less;
    #pragma PARAM CULL back;
    #ifdef VERTEX_SHADER
        out vec3 inSunView;
        flat out vec3 skyLight, sunLight;
        void main() {
            Box box = boxes[gl_InstanceID];
            vec3 corner, normal;
            cubeVertex(gl_VertexID, corner, normal);
            vec3 point = box.centre + corner * box.halfSize;
            gl_Position = worldToClip * vec4(point, 1);
            // Look it up a little off the surface, which would otherwise shadow itself.
            inSunView = (worldToSun * vec4(point + 0.05 * normal, 1)).xyz * 0.5 + 0.5;
            skyLight = box.paint * vec3(0.14, 0.19, 0.3) * (1 + 0.3 * normal.y + 0.2 * normal.x);
            sunLight = box.paint * vec3(1.4, 1.25, 1) * max(dot(normal, toSun), 0);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        // A shadow sampler compares for us: 1 is lit and 0 is hidden.
        uniform sampler2DShadow sunDepth;
        in vec3 inSunView;
        flat in vec3 skyLight, sunLight;
        out vec4 color;
        void main() {
            float lit = 0;
            for (int i = 0; i < 4; i++)
                lit += texture(sunDepth, inSunView + vec3(i % 2 - 0.5, i / 2 - 0.5, 0) / 1024) / 4;
            color = vec4(sqrt(skyLight + lit * sunLight), 1);
        }
    #endif
#endif
