// Random numbers. Each invocation of every stage has its own sequence, and a new one each frame,
// with no set-up. A run with a fixed clock repeats exactly. None of this is fit for cryptography.

/// Scrambles a number: each bit of it changes about half the bits of the result.
uint hash_uint(uint value) {
    value += 0x9e3779b9u;
    value = (value ^ value >> 16) * 0x85ebca6bu;
    value = (value ^ value >> 13) * 0xc2b2ae35u;
    return value ^ value >> 16;
}

/// Scrambles two numbers into one. For floats, pass `floatBitsToUint(point)`.
uint hash_uint(uvec2 value) { return hash_uint(value.x + hash_uint(value.y)); }
/// Scrambles three numbers into one.
uint hash_uint(uvec3 value) { return hash_uint(value.x + hash_uint(value.yz)); }
/// Scrambles four numbers into one.
uint hash_uint(uvec4 value) { return hash_uint(value.x + hash_uint(value.yzw)); }

// A float has 24 bits, and more would sometimes round up to 1.
float glslc_fraction(uint bits) { return float(int(bits >> 8)) / 16777216.0; }

/// From 0 up to but not including 1, and always the same for one number.
float hash_float(uint value) { return glslc_fraction(hash_uint(value)); }
/// From 0 up to 1, and always the same for two numbers, such as a cell of a grid.
float hash_float(uvec2 value) { return glslc_fraction(hash_uint(value)); }
/// From 0 up to 1, and always the same for three numbers.
float hash_float(uvec3 value) { return glslc_fraction(hash_uint(value)); }
/// From 0 up to 1, and always the same for four numbers.
float hash_float(uvec4 value) { return glslc_fraction(hash_uint(value)); }

uvec4 glslc_invocationKey() {
#if defined(COMPUTE_SHADER)
    return uvec4(gl_GlobalInvocationID, 0);
#elif defined(VERTEX_SHADER)
    return uvec4(gl_VertexID, gl_InstanceID, gl_DrawID, 1);
#elif defined(TESS_CONTROL_SHADER)
    return uvec4(gl_InvocationID, gl_PrimitiveID, 0, 2);
#elif defined(TESS_EVALUATION_SHADER)
    return uvec4(floatBitsToUint(gl_TessCoord.xy), gl_PrimitiveID, 3);
#elif defined(GEOMETRY_SHADER)
    return uvec4(gl_InvocationID, gl_PrimitiveIDIn, 0, 4);
#else
    return uvec4(ivec2(gl_FragCoord.xy), floatBitsToUint(gl_FragCoord.z), 5);
#endif
}

uint glslc_randomState = hash_uint(
    glslc_invocationKey() + uvec4(0, 0, 0, hash_uint(uvec3(engineBuffer.frame, engineIteration, GLSLC_PROGRAM_HASH))));

/// Restarts this invocation's sequence. One seed gives the same numbers in every frame and stage.
void random_seed(uint seed) {
    glslc_randomState = hash_uint(seed);
}

/// The next 32 random bits.
uint random_uint() {
    glslc_randomState += 0x9e3779b9u;
    return hash_uint(glslc_randomState);
}

/// From 0 up to but not including 1.
float random() {
    return glslc_fraction(random_uint());
}

/// Two calls of `random()`.
vec2 random_vec2() {
    float x = random();
    return vec2(x, random());
}

/// Three calls of `random()`.
vec3 random_vec3() {
    vec2 xy = random_vec2();
    return vec3(xy, random());
}

/// From `low` to `high`.
float random_range(float low, float high) { return mix(low, high, random()); }
/// A point in the rectangle with those corners.
vec2 random_range(vec2 low, vec2 high) { return mix(low, high, random_vec2()); }
/// A point in the box with those corners.
vec3 random_range(vec3 low, vec3 high) { return mix(low, high, random_vec3()); }

/// From `low` to `high`, both included.
int random_int(int low, int high) {
    uint bits = random_uint(), count = uint(high - low) + 1u;
    // The count of all integers wraps to 0.
    return low + int(count == 0u ? bits : bits % count);
}

/// A point on the circle of radius 1: a direction in the plane.
vec2 random_on_circle() {
    float angle = radians(360.0) * random();
    return vec2(cos(angle), sin(angle));
}

/// A point in the disc of radius 1, evenly by area.
vec2 random_in_disc() {
    vec2 direction = random_on_circle();
    return direction * sqrt(random());
}

/// A point on the sphere of radius 1: a direction in space.
vec3 random_on_sphere() {
    vec2 around = random_on_circle();
    float z = 1.0 - 2.0 * random();
    return vec3(around * sqrt(1.0 - z * z), z);
}

/// A point in the ball of radius 1, evenly by volume.
vec3 random_in_sphere() {
    vec3 direction = random_on_sphere();
    return direction * pow(1.0 - random(), 1.0 / 3.0);
}

/// A direction on the side of a unit `normal`, as likely as its cosine to it: a matte bounce.
vec3 random_cosine_hemisphere(vec3 normal) {
    // Slightly inside the sphere, so that the sum is never zero.
    return normalize(normal + 0.9999 * random_on_sphere());
}

/// Normally distributed, with mean 0 and standard deviation 1.
float random_gaussian() {
    float across = random_on_circle().x;
    return across * sqrt(max(-2.0 * log(1.0 - random()), 0.0));
}
