// Smooth noise in two and three dimensions, with about one feature a unit: scale the point to change
// that. One point always gives one value. It includes `<random>`.

#include <random>

// Its first and second derivatives are zero at 0 and 1, which hides the grid.
vec3 glslc_fade(vec3 t) { return t * t * t * (10.0 + t * (6.0 * t - 15.0)); }

// Blends the corners of a square, given in the order 00, 10, 01, 11.
float glslc_blendCorners(vec4 corners, vec2 weight) {
    vec2 rows = mix(corners.xz, corners.yw, weight.x);
    return mix(rows.x, rows.y, weight.y);
}

uvec4 glslc_cornerHashes(ivec3 cell) {
    uvec3 at = uvec3(cell);
    return uvec4(hash_uint(at), hash_uint(at + uvec3(1, 0, 0)), hash_uint(at + uvec3(0, 1, 0)), hash_uint(at + uvec3(1, 1, 0)));
}

// Ten bits of each hash, as the middle of one of 1,024 steps from 0 to 1.
vec4 glslc_tenBits(uvec4 hashes, int field) { return (vec4(ivec4(hashes >> 10 * field & 1023u)) + 0.5) / 1024.0; }

float glslc_valueLayer(ivec3 cell, vec2 weight) {
    return glslc_blendCorners(glslc_tenBits(glslc_cornerHashes(cell), 0), weight);
}

/// From 0 to 1: random heights at whole coordinates, blended. The cheapest, and a little blocky.
float noise_value(vec2 point) {
    return glslc_valueLayer(ivec3(floor(point), 0), glslc_fade(vec3(fract(point), 0)).xy);
}

/// Value noise in space, from 0 to 1.
float noise_value(vec3 point) {
    ivec3 cell = ivec3(floor(point));
    vec3 weight = glslc_fade(fract(point));
    return mix(glslc_valueLayer(cell, weight.xy), glslc_valueLayer(cell + ivec3(0, 0, 1), weight.xy), weight.z);
}

float glslc_gradientLayer(ivec3 cell, vec3 offset, vec2 weight) {
    uvec4 hashes = glslc_cornerHashes(cell);
    vec4 heights = (2.0 * glslc_tenBits(hashes, 0) - 1.0) * (offset.x - vec4(0, 1, 0, 1))
        + (2.0 * glslc_tenBits(hashes, 1) - 1.0) * (offset.y - vec4(0, 0, 1, 1))
        + (2.0 * glslc_tenBits(hashes, 2) - 1.0) * offset.z;
    return glslc_blendCorners(heights, weight);
}

/// From -1 to 1, and mostly within half of that: random slopes through 0 at whole coordinates,
/// blended. Perlin's kind of noise.
float noise_gradient(vec2 point) {
    vec3 offset = vec3(fract(point), 0);
    return glslc_gradientLayer(ivec3(floor(point), 0), offset, glslc_fade(offset).xy);
}

/// Gradient noise in space, from -1 to 1.
float noise_gradient(vec3 point) {
    ivec3 cell = ivec3(floor(point));
    vec3 offset = fract(point), weight = glslc_fade(offset);
    float below = glslc_gradientLayer(cell, offset, weight.xy);
    float above = glslc_gradientLayer(cell + ivec3(0, 0, 1), offset - vec3(0, 0, 1), weight.xy);
    return clamp(mix(below, above, weight.z), -1.0, 1.0);
}

vec3 glslc_featurePoint(ivec3 cell) {
    return (vec3(ivec3(uvec3(hash_uint(uvec3(cell))) >> uvec3(0, 10, 20) & 1023u)) + 0.5) / 1024.0;
}

vec2 glslc_twoLeast(vec2 least, float next) { return vec2(min(least.x, next), clamp(next, least.x, least.y)); }

/// The distances to the nearest (x) and second nearest (y) of scattered points, one in each of the
/// unit cells around. `y - x` is 0 on the borders of their regions. Worley's kind of noise.
vec2 noise_cellular(vec2 point) {
    vec2 least = vec2(100);
    for (int y = -1; y <= 1; y++) for (int x = -1; x <= 1; x++) {
        vec2 away = vec2(x, y) + glslc_featurePoint(ivec3(ivec2(floor(point)) + ivec2(x, y), 0)).xy - fract(point);
        least = glslc_twoLeast(least, dot(away, away));
    }
    return sqrt(least);
}

/// The distances to the nearest (x) and second nearest (y) of points scattered in space.
vec2 noise_cellular(vec3 point) {
    vec2 least = vec2(100);
    for (int z = -1; z <= 1; z++) for (int y = -1; y <= 1; y++) for (int x = -1; x <= 1; x++) {
        vec3 away = vec3(x, y, z) + glslc_featurePoint(ivec3(floor(point)) + ivec3(x, y, z)) - fract(point);
        least = glslc_twoLeast(least, dot(away, away));
    }
    return sqrt(least);
}

/// From -1 to 1: layers of `noise_gradient`, each twice as fine and half as strong as the last.
/// For clouds and terrain.
float noise_fbm(vec2 point, int octaves) {
    float sum = 0.0, strength = 0.5;
    for (int octave = 0; octave < octaves; octave++) {
        sum += strength * noise_gradient(point);
        // The shift keeps the layers' zeros apart.
        point = 2.0 * point + vec2(17.37, 5.61);
        strength *= 0.5;
    }
    return octaves > 0 ? sum / (1.0 - 2.0 * strength) : 0.0;
}

/// Layers of gradient noise in space, from -1 to 1.
float noise_fbm(vec3 point, int octaves) {
    float sum = 0.0, strength = 0.5;
    for (int octave = 0; octave < octaves; octave++) {
        sum += strength * noise_gradient(point);
        point = 2.0 * point + vec3(17.37, 5.61, 11.23);
        strength *= 0.5;
    }
    return octaves > 0 ? sum / (1.0 - 2.0 * strength) : 0.0;
}
