// A ray tracer in a compute program: three spinning gems, with shadows and reflections.
//
// One program fills a buffer with triangles, one traces a ray for each texel of an image, and one
// shows the image.

#define GEMS 3

#pragma PARAM TITLE "Ray tracer";
#pragma PARAM WIDTH 512;
#pragma PARAM HEIGHT 320;

struct Triangle { vec3 a, b, c, paint; };
#pragma BUFFER Triangles count=(8 * GEMS + 1);
layout(std430) buffer Triangles { Triangle triangles[]; };

// A sphere around each run of triangles. A ray that misses it skips them all.
struct Group { vec3 centre; float radius; uint first, end; };
layout(std430) buffer Groups { Group groups[GEMS + 1]; };

// Colour, and in alpha the distance to the first hit.
#pragma TEXTURE traced format=rgba32f;

uniform int bounces = 2;    // try --set bounces=5

const float FAR = 1000;
const vec3 EYE = vec3(0, 2.2, 6.5), SUN = normalize(vec3(-0.6, 0.8, 0.45)), HAZE = vec3(0.8, 0.76, 0.74);

#ifdef PROGRAM_model
    #pragma PARAM DISPATCH GEMS;
    #ifdef COMPUTE_SHADER
        // A work group makes an octahedron, and an invocation one of its faces.
        layout(local_size_x = 8) in;
        void main() {
            uint gem = gl_WorkGroupID.x, face = gl_LocalInvocationIndex;
            vec3 signs = 1 - 2 * vec3(face & 1, face >> 1 & 1, face >> 2);
            vec3 centre = vec3(2.1 * (gem - (GEMS - 1) / 2.0), 1.25, -0.8 * (gem % 2));
            mat3 axes = mat3(rotate(mat4(1), 0.5 * engineTime + gem + 0.3, normalize(vec3(0.2, 1, 0.1))));
            triangles[gl_GlobalInvocationID.x + 1] = Triangle(
                centre + signs.x * axes[0], centre + 1.2 * signs.y * axes[1], centre + signs.z * axes[2],
                0.48 + 0.45 * cos(2.1 * gem + vec3(0, 2, 4)));
            if (face == 0) groups[gem + 1] = Group(centre, 1.2, 8 * gem + 1, 8 * gem + 9);
            if (gem + face == 0) {
                // The floor is one huge triangle.
                triangles[0] = Triangle(vec3(-300, 0, -100), vec3(300, 0, -100), vec3(0, 0, 100), vec3(0.7));
                groups[0] = Group(vec3(0), FAR, 0, 1);
            }
        }
    #endif
#endif

#ifdef PROGRAM_trace
    #pragma PARAM DISPATCH_OVER traced;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 8, local_size_y = 8) in;
        layout(rgba32f) writeonly uniform image2D traced;

        // The nearest triangle along a ray, or -1, by the method of Moller and Trumbore.
        int nearest(vec3 origin, vec3 ray, out float reach) {
            int found = -1;
            reach = FAR;
            for (int g = 0; g < groups.length(); g++) {
                Group group = groups[g];
                vec3 toCentre = group.centre - origin;
                if (distance(toCentre, max(dot(toCentre, ray), 0) * ray) > group.radius) continue;
                for (uint i = group.first; i < group.end; i++) {
                    vec3 a = triangles[i].a, ab = triangles[i].b - a, ac = triangles[i].c - a;
                    vec3 p = cross(ray, ac), q = cross(origin - a, ab);
                    vec3 uvt = vec3(dot(origin - a, p), dot(ray, q), dot(ac, q)) / dot(ab, p);
                    if (uvt.x >= 0 && uvt.y >= 0 && uvt.x + uvt.y <= 1 && uvt.z > 0.001 && uvt.z < reach) {
                        reach = uvt.z;
                        found = int(i);
                    }
                }
            }
            return found;
        }

        void main() {
            ivec2 pixel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(traced);
            if (any(greaterThanEqual(pixel, size))) return;

            vec3 origin = EYE, ray = normalize(vec3((pixel + 0.5 - 0.5 * size) / size.y - vec2(0, 0.25), -1.3));
            vec3 light = vec3(0), share = vec3(1);
            float firstReach = FAR, reach;
            for (int bounce = 0; bounce < bounces; bounce++) {
                int i = nearest(origin, ray, reach);
                if (bounce == 0) firstReach = reach;
                if (i < 0) {
                    light += share * mix(HAZE, vec3(0.15, 0.35, 0.8), clamp(3 * ray.y, 0, 1));
                    break;
                }
                Triangle hit = triangles[i];
                vec3 normal = normalize(cross(hit.b - hit.a, hit.c - hit.a));
                normal = faceforward(normal, ray, normal);
                origin += reach * ray + 0.001 * normal;
                if (i == 0 && mod(floor(origin.x) + floor(origin.z), 2) == 0) hit.paint *= 0.45;

                float sun = nearest(origin, SUN, reach) < 0 ? max(dot(normal, SUN), 0) : 0;
                light += share * hit.paint * (0.12 + 0.8 * sun);
                share *= 0.15 + 0.3 * hit.paint;
                ray = reflect(ray, normal);
            }
            imageStore(traced, pixel, vec4(light, firstReach));
        }
    #endif
#endif

#ifdef PROGRAM_show
    #ifdef FRAGMENT_SHADER
        uniform sampler2D traced;
        out vec4 color;
        void main() {
            vec4 texel = texelFetch(traced, ivec2(gl_FragCoord.xy), 0);
            float haze = texel.a < FAR ? smoothstep(7, 28, texel.a) : 0;
            color = vec4(sqrt(mix(texel.rgb, HAZE, haze)), 1);
        }
    #endif
#endif
