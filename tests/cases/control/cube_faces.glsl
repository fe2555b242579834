// One cube holds each texel's ray, and another a point that is drawn along each axis and a little aside.
//! run --size 2x2
//! buffer Out u32 = 6 6
#include <camera>
#pragma TEXTURE rays size=32 format=rgba32f;
#pragma TEXTURE points size=32 format=r32f filter=nearest;
uniform samplerCube rays, points;
layout(std430) buffer Out { uint raysFound, pointsFound; };

const vec3 EYE = vec3(5, -2, 1);
vec3 direction(int index) {
    vec3 along = vec3(0.47, -0.22, 0.72);
    along[index / 2] = index % 2 == 0 ? 1 : -1;
    return normalize(along);
}

#ifdef PROGRAM_rays
    #pragma PARAM TARGET rays;
    #pragma PARAM TARGET_LAYERS;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(camera_face_ray(engineLayer, gl_FragCoord.xy / 32), 1); }
    #endif
#endif
#ifdef PROGRAM_points
    #pragma PARAM TARGET points;
    #pragma PARAM TARGET_LAYERS;
    #pragma PARAM DEPTH_TEST less;
    #pragma PARAM DRAW 6;
    #pragma PARAM PRIMITIVE points;
    #ifdef VERTEX_SHADER
        flat out int index;
        void main() {
            index = gl_VertexID;
            gl_Position = camera_face_view_projection(engineLayer, EYE, 1, 9) * vec4(EYE + 3 * direction(index), 1);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        flat in int index;
        out vec4 color;
        void main() { color = vec4(index + 1); }
    #endif
#endif
#ifdef PROGRAM_check
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            for (int i = 0; i < 6; i++) {
                raysFound += uint(distance(texture(rays, direction(i)).xyz, direction(i)) < 0.01);
                pointsFound += uint(texture(points, direction(i)).r == i + 1);
            }
        }
    #endif
#endif
