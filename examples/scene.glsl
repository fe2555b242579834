// A textured model among props, with shadows, a brass mirror ball, physically based lighting, and a panel
// for the lights.
//
// Drag to orbit, drag with the right button to pan, and turn the wheel to zoom.

#include <camera>
#include <color>
#include <lighting>
#include <mesh>
#include <random>
#include <shapes>
#include <ui>

#pragma PARAM TITLE "Scene";
#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 500;

#define PROPS 7
#define SHADOW_SIZE 1024
#define MIRROR_SIZE 128

#pragma MESH vase file="assets/vase.obj" fit;
// How near things are to the key light, which is the sun or a spot.
#pragma TEXTURE shadowMap size=SHADOW_SIZE format=depth24 wrap=clamp;
// What the mirror ball sees around it.
#pragma TEXTURE mirrored size=MIRROR_SIZE format=rgba16f;

layout(std430) buffer Controls {
    float bearing = -50, height = 32, strength = 1.3;
    bool isSpot;
    float lampStrength = 1.2, lampHue = 0.07, lampAngle = 1.3;
    bool lampCircles = true;
} controls;

layout(std430) buffer Lights { Light key, lamp; mat4 worldToKey; vec3 sky; };

vec3 onCircle(float angle) { return vec3(sin(angle), 0, cos(angle)); }

// The mirror ball's centre and radius.
const vec4 BALL = vec4(1.7, 2.25, -0.2, 0.62);
#define BALL_VERTICES GRID_VERTICES(32, 16)
vec3 ballNormal(int index) { return sphere_vertex(index, 32, 16).normal; }

// The scene is drawn for the camera, and again from the ball into each face of a cube.
#if defined(PROGRAM_mirroredFloor) || defined(PROGRAM_mirroredModel) || defined(PROGRAM_mirroredProps)
    #pragma PARAM TARGET mirrored;
    #pragma PARAM TARGET_LAYERS;
    #pragma PARAM WHEN engineBuffer.frame == 0 || engineBuffer.frame % 3 == engineLayer / 2;    // two faces a frame
    vec3 viewer() { return BALL.xyz; }
    vec3 rayAt(vec2 pixel) { return camera_face_ray(engineLayer, pixel / MIRROR_SIZE); }
    vec4 project(vec3 point) { return camera_face_view_projection(engineLayer, BALL.xyz, 0.2, 20) * vec4(point, 1); }
    vec3 encode(vec3 light) { return light; }
#else
    vec3 viewer() { return camera_eye(); }
    vec3 rayAt(vec2 pixel) { return camera_ray(pixel); }
    vec4 project(vec3 point) { return camera_view_projection() * vec4(point, 1); }
    vec3 encode(vec3 light) { return linear_to_srgb(tonemap_aces(light)); }
#endif

// `fit` centres the model, and this stands it on the floor.
vec3 placeModel(vec3 position) { return 1.3 * (position - vec3(0, MESH_MIN.y, 0)); }

// A prop is a plinth, and then the ball on it.
#define PROP_VERTICES (CUBE_VERTICES + GRID_VERTICES(24, 12))
ShapeVertex propVertex(int index, int prop) {
    bool isPlinth = index < CUBE_VERTICES;
    ShapeVertex vertex = isPlinth ? cube_vertex(index) : sphere_vertex(index - CUBE_VERTICES, 24, 12);
    float top = 0.5 - 0.3 * cos(radians(360) * prop / PROPS);
    vertex.position = isPlinth ? vec3(0.3, top / 2, 0.3) * (vertex.position + vec3(0, 1, 0))
                               : 0.32 * vertex.position + vec3(0, top + 0.32, 0);
    vertex.position += 2.5 * onCircle(radians(360) * prop / PROPS);
    return vertex;
}

#ifdef PROGRAM_direct
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;

        void showPanel() {
            ui_panel("Lights", vec2(16), 180);
            ui_slider("Bearing", controls.bearing, -180, 180);
            ui_slider("Height", controls.height, 10, 85);
            ui_slider("Strength", controls.strength, 0, 3);
            ui_checkbox("Spotlight", controls.isSpot);
            ui_separator();
            ui_slider("Lamp", controls.lampStrength, 0, 4);
            ui_slider("Hue", controls.lampHue, 0, 1);
            ui_checkbox("Circle", controls.lampCircles);
        }

        void placeKey() {
            float rise = radians(controls.height);
            vec3 toKey = cos(rise) * onCircle(radians(controls.bearing)) + vec3(0, sin(rise), 0);
            vec3 target = vec3(0, 0.8, 0), position = target + 8 * toKey;
            vec3 color = controls.strength * vec3(1, 0.9, 0.76);
            if (controls.isSpot) {
                key = light_spot(position, -toKey, radians(14), radians(22), 64 * color);
                worldToKey = perspective(radians(44), 1, 3, 40);
                sky = vec3(0.012, 0.016, 0.035);
            } else {
                key = light_directional(-toKey, color);
                // The sun's rays are parallel, so its projection only scales and shifts.
                worldToKey = translate(scale(mat4(1), 1 / vec3(3.4, 3.4, -16)), vec3(0, 0, 16));
                sky = vec3(0.075, 0.11, 0.2) * (0.2 + 0.6 * controls.strength);
            }
            worldToKey *= lookAt(position, target, vec3(0, 1, 0));
        }

        void main() {
            showPanel();
            camera_lens(radians(36), 0.2, 200);
            camera_orbit(vec3(1.6, 3.4, 7.6), vec3(-0.7, 0.8, 0), ui_has_mouse());
            placeKey();
            if (controls.lampCircles) controls.lampAngle += 0.5 * engineDelta;
            vec3 tint = srgb_to_linear(hsv_to_rgb(vec3(controls.lampHue, 0.7, 1)));
            lamp = light_point(1.6 * onCircle(controls.lampAngle) + vec3(0, 0.9, 0), controls.lampStrength * tint);
        }
    #endif
#endif

// Depth alone needs no fragment stage.
#ifdef PROGRAM_modelShadow
    #pragma PARAM MESH vase;
    #pragma PARAM DEPTH_TARGET shadowMap;
    #pragma PARAM CLEAR;
    #ifdef VERTEX_SHADER
        in vec3 position;
        void main() { gl_Position = worldToKey * vec4(placeModel(position), 1); }
    #endif
#endif

#ifdef PROGRAM_propShadows
    #pragma PARAM DRAW PROP_VERTICES PROPS;
    #pragma PARAM DEPTH_TARGET shadowMap;
    #pragma PARAM CULL back;
    #ifdef VERTEX_SHADER
        void main() { gl_Position = worldToKey * vec4(propVertex(gl_VertexID, gl_InstanceID).position, 1); }
    #endif
#endif

#ifdef PROGRAM_ballShadow
    #pragma PARAM LIKE propShadows;
    #pragma PARAM DRAW BALL_VERTICES;
    #ifdef VERTEX_SHADER
        void main() { gl_Position = worldToKey * vec4(BALL.xyz + BALL.w * ballNormal(gl_VertexID), 1); }
    #endif
#endif

// All the programs below light their pixels alike.
#ifdef FRAGMENT_SHADER
    uniform sampler2DShadow shadowMap;
    out vec4 pixel;

    // 1 where the key light reaches, and 0 in its shadow.
    float keyShare(vec3 point, vec3 normal) {
        // Look it up a little off the surface, which would otherwise shadow itself.
        vec4 seen = worldToKey * vec4(point + 0.025 * normal, 1);
        vec3 at = 0.5 + 0.5 * seen.xyz / seen.w;
        return at == clamp(at, 0, 1) ? textureLod(shadowMap, at, 0) : 1;
    }

    vec3 surroundings(vec3 direction) { return sky * (1 + 0.7 * direction.y); }

    vec3 shade(vec3 point, vec3 normal, vec3 color, float metallic, float roughness) {
        vec3 eye = viewer(), view = normalize(point - eye);
        vec3 sheen = fresnel(mix(vec3(0.04), color, metallic), mix(-dot(view, normal), 1, roughness));
        return shade_pbr(key, point, normal, eye, color, metallic, roughness) * keyShare(point, normal)
            + shade_pbr(lamp, point, normal, eye, color, metallic, roughness)
            + color * (1 - metallic) * surroundings(normal) + 2 * sheen * surroundings(reflect(view, normal));
    }

    // Adds the lamp's glow if it is nearer than `depth`, and makes a colour for the target.
    vec4 develop(vec3 light, vec3 view, float depth) {
        vec3 toLamp = lamp.position - viewer(), miss = cross(toLamp, view);
        float along = dot(toLamp, view);
        if (along > 0 && along < depth) light += lamp.color * 0.003 / (dot(miss, miss) + 0.0001);
        return vec4(encode(light), 1);
    }

    vec4 develop(vec3 light, vec3 point) {
        return develop(light, normalize(point - viewer()), distance(point, viewer()));
    }
#endif

// The floor has no end, so each pixel finds it with a ray.
#ifdef PROGRAM_floor
    #ifdef FRAGMENT_SHADER
        void main() {
            vec3 eye = viewer(), view = rayAt(gl_FragCoord.xy);
            float depth = eye.y > 0 ? eye.y / max(-view.y, 1e-4) : 1e4;
            vec3 point = eye + depth * view;
            vec2 fromJoint = 0.5 - abs(fract(point.xz) - 0.5);
            vec2 inTile = min(fromJoint / (0.01 + fwidth(point.xz)), 1);
            vec3 stone = vec3(0.15, 0.135, 0.12) * mix(0.8, 1, hash_float(ivec2(floor(point.xz))));
            stone *= mix(0.55, 1, min(inTile.x, inTile.y));
            vec3 light = shade(point, vec3(0, 1, 0), stone, 0, 0.6);
            pixel = develop(mix(light, 0.35 * sky, smoothstep(3, 11, length(point))), view, depth);
        }
    #endif
#endif

#ifdef PROGRAM_model
    #pragma PARAM MESH vase;
    #pragma PARAM DEPTH_TEST less;
    #pragma PARAM CULL back;
    #ifdef VERTEX_SHADER
        in vec3 position, normal;
        in vec2 uv;
        out vec3 point, facing;
        out vec2 at;
        flat out int part;
        void main() {
            point = placeModel(position);
            facing = normal;
            at = uv;
            part = mesh_part();
            gl_Position = project(point);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 point, facing;
        in vec2 at;
        flat in int part;
        void main() {
            vec3 color = srgb_to_linear(mesh_base_color(part, at).rgb);
            vec2 finish = mesh_metallic_roughness(part, at);
            pixel = develop(shade(point, normalize(facing), color, finish.x, finish.y), point);
        }
    #endif
#endif

#ifdef PROGRAM_props
    #pragma PARAM DRAW PROP_VERTICES PROPS;
    #pragma PARAM DEPTH_TEST less;
    #pragma PARAM CULL back;
    #ifdef VERTEX_SHADER
        out vec3 point, facing;
        flat out vec3 color;
        flat out float metallic, roughness;
        void main() {
            ShapeVertex vertex = propVertex(gl_VertexID, gl_InstanceID);
            bool isBall = gl_VertexID >= CUBE_VERTICES;
            point = vertex.position;
            facing = vertex.normal;
            metallic = isBall ? gl_InstanceID % 2 : 0;
            roughness = isBall ? 0.25 + 0.2 * metallic : 0.8;
            vec3 hsv = vec3(0.02 + 0.1 * gl_InstanceID, 0.8 - 0.3 * metallic, 0.6 + 0.35 * metallic);
            color = isBall ? srgb_to_linear(hsv_to_rgb(hsv)) : vec3(0.5);
            gl_Position = project(point);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 point, facing;
        flat in vec3 color;
        flat in float metallic, roughness;
        void main() { pixel = develop(shade(point, normalize(facing), color, metallic, roughness), point); }
    #endif
#endif

#ifdef PROGRAM_mirroredFloor
    #pragma PARAM LIKE floor;
#endif
#ifdef PROGRAM_mirroredModel
    #pragma PARAM LIKE model;
#endif
#ifdef PROGRAM_mirroredProps
    #pragma PARAM LIKE props;
#endif

#ifdef PROGRAM_ball
    #pragma PARAM DRAW BALL_VERTICES;
    #pragma PARAM DEPTH_TEST less;
    #pragma PARAM CULL back;
    #ifdef VERTEX_SHADER
        out vec3 facing;
        void main() {
            facing = ballNormal(gl_VertexID);
            gl_Position = project(BALL.xyz + BALL.w * facing);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        uniform samplerCube mirrored;
        in vec3 facing;
        void main() {
            vec3 normal = normalize(facing), point = BALL.xyz + BALL.w * normal;
            vec3 seen = texture(mirrored, reflect(point - viewer(), normal)).rgb;
            vec3 glint = shade_pbr(key, point, normal, viewer(), vec3(1), 1, 0.15) * keyShare(point, normal);
            pixel = develop(vec3(1, 0.75, 0.4) * (seen + glint), point);
        }
    #endif
#endif
