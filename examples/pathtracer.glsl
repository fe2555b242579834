// A path tracer: glass, metal and paint in a room with one lamp.
//
// Each frame follows one more random path through every pixel, and averages it with those before, so
// the picture clears while the camera rests. Drag to orbit, and turn the wheel to zoom.

#define GLSLC_CAMERA camera_orbit(vec3(0, 2.1, 6.6), vec3(0, 1.4, 0))
#include <camera>
#include <color>
#include <lighting>
#include <random>

#pragma PARAM TITLE "Path tracer";
#pragma PARAM WIDTH 560;
#pragma PARAM HEIGHT 350;

// The mean light of each pixel, and in alpha how many paths it has had.
#pragma TEXTURE film format=rgba32f;

#define BOUNCES 6
#define EXPOSURE 0.65

const int MATTE = 0, GLAZED = 1, METAL = 2, GLASS = 3, GLOWING = 4;

struct Material { int kind; vec3 color; float blur; };
struct Ball { vec3 centre; float radius; Material material; };
struct Hit { float travel; vec3 normal; Material material; };

const Ball LAMP = Ball(vec3(0.9, 3.25, -0.1), 0.5, Material(GLOWING, vec3(22, 19, 15), 0));
const Ball BALLS[] = {
    LAMP,
    Ball(vec3(-0.3, 1, -0.9), 1, Material(METAL, vec3(0.92), 0)),
    Ball(vec3(1.7, 0.75, 1), 0.75, Material(GLASS, vec3(0.98), 0)),
    Ball(vec3(-2.1, 0.7, 0.7), 0.7, Material(GLAZED, vec3(0.03, 0.12, 0.6), 0)),
    Ball(vec3(-0.4, 0.4, 1.7), 0.4, Material(METAL, vec3(1, 0.7, 0.25), 0.25)),
};

// Two corners of the room, which is open at the front.
const vec3 LOW = vec3(-3.6, 0, -2.7), HIGH = vec3(3.6, 4, 4.5);

void meetBall(inout Hit hit, vec3 from, vec3 along, Ball ball) {
    vec3 toCentre = ball.centre - from;
    float middle = dot(toCentre, along);
    float depthSquared = ball.radius * ball.radius - dot(toCentre, toCentre) + middle * middle;
    float depth = sqrt(max(depthSquared, 0)), travel = middle > depth ? middle - depth : middle + depth;
    if (depthSquared > 0 && travel > 0 && travel < hit.travel)
        hit = Hit(travel, (along * travel - toCentre) / ball.radius, ball.material);
}

// Only its inner side is there, so the camera can look in from anywhere.
void meetWall(inout Hit hit, vec3 from, vec3 along, vec3 normal, float offset, vec3 color) {
    float approach = -dot(along, normal), travel = (dot(from, normal) + offset) / approach;
    vec3 point = from + along * travel;
    bool isInRoom = point == clamp(point, LOW - 0.001, HIGH + 0.001);
    if (approach > 0 && travel > 0 && travel < hit.travel && isInRoom)
        hit = Hit(travel, normal, Material(MATTE, color, 0));
}

Hit trace(vec3 from, vec3 along) {
    // What meets nothing sees the evening sky.
    Hit hit = Hit(1e9, -along, Material(GLOWING, vec3(0.2, 0.25, 0.36), 0));
    ivec2 tile = ivec2(floor((from - along * from.y / along.y).xz / 0.9));
    meetWall(hit, from, along, vec3(0, 1, 0), 0, vec3((tile.x + tile.y & 1) == 0 ? 0.75 : 0.3));
    meetWall(hit, from, along, vec3(0, 0, 1), -LOW.z, vec3(0.7));
    meetWall(hit, from, along, vec3(0, -1, 0), HIGH.y, vec3(0.5));
    meetWall(hit, from, along, vec3(1, 0, 0), -LOW.x, vec3(0.7, 0.12, 0.06));
    meetWall(hit, from, along, vec3(-1, 0, 0), HIGH.x, vec3(0.06, 0.45, 0.45));
    for (int i = 0; i < BALLS.length(); i++) meetBall(hit, from, along, BALLS[i]);
    return hit;
}

// A random bounce seldom finds the lamp, so a matte point also sends a ray straight at it.
vec3 lampLight(vec3 point, vec3 normal) {
    vec3 toLamp = LAMP.centre + LAMP.radius * random_in_sphere() - point, along = normalize(toLamp);
    Hit blocker = Hit(length(toLamp), along, LAMP.material);
    for (int i = 1; i < BALLS.length(); i++) meetBall(blocker, point, along, BALLS[i]);
    float size = LAMP.radius / distance(LAMP.centre, point);
    return blocker.material.kind == GLOWING ? LAMP.material.color * size * size * max(dot(normal, along), 0) : vec3(0);
}

vec3 followPath(vec3 from, vec3 along) {
    vec3 light = vec3(0), tint = vec3(1);
    bool hasCountedLamp = false;
    for (int bounce = 0; bounce < BOUNCES; bounce++) {
        Hit hit = trace(from, along);
        Material material = hit.material;
        if (material.kind == GLOWING) {
            if (!hasCountedLamp || material != LAMP.material) light += tint * material.color;
            break;
        }
        bool isInside = dot(along, hit.normal) > 0;
        vec3 point = from + along * hit.travel, normal = isInside ? -hit.normal : hit.normal;
        vec3 bent = refract(along, normal, isInside ? 1.5 : 1 / 1.5);
        // Glass and glaze mirror more at a grazing angle, and all of it where no ray can bend out.
        float cosine = -dot(isInside ? bent : along, normal);
        bool mirrors = random() < fresnel(vec3(0.04), cosine).x;

        hasCountedLamp = false;
        if (material.kind == METAL) {
            along = normalize(reflect(along, normal) + material.blur * random_in_sphere());
            tint *= material.color;
        } else if (material.kind != MATTE && mirrors) {
            along = reflect(along, normal);
        } else if (material.kind == GLASS) {
            along = bent;
            tint *= material.color;
        } else {
            along = random_cosine_hemisphere(normal);
            tint *= material.color;
            light += tint * lampLight(point, normal);
            hasCountedLamp = true;
        }
        // A step off the surface, or rounding would meet it again.
        from = point + 0.001 * sign(dot(along, normal)) * normal;
    }
    return light;
}

#ifdef PROGRAM_expose
    #pragma PARAM DISPATCH_OVER film;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 8, local_size_y = 8) in;
        layout(rgba32f) uniform image2D film;
        void main() {
            ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
            vec4 before = camera_moved() ? vec4(0) : imageLoad(film, pixel);
            // A cap on the rare, very bright paths trades a little light for far fewer specks.
            vec3 light = min(followPath(camera_eye(), camera_ray(pixel + random_vec2())), 5);
            imageStore(film, pixel, vec4(mix(before.rgb, light, 1 / (before.a + 1)), before.a + 1));
        }
    #endif
#endif

#ifdef PROGRAM_develop
    #ifdef FRAGMENT_SHADER
        uniform sampler2D film;
        out vec4 color;
        void main() {
            vec3 light = texelFetch(film, ivec2(gl_FragCoord.xy), 0).rgb;
            color = vec4(linear_to_srgb(tonemap_aces(EXPOSURE * light)), 1);
        }
    #endif
#endif
