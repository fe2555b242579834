// Picks a small grid of texels from one layer of a texture. SAMPLER and FETCH are defined for its kind.

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform SAMPLER source;
layout(std430, binding = 0) buffer Preview {
    uint width, height, columns, rows, layer;
    vec4 texels[];
};

// A cube has no texelFetch.
vec3 toward(vec2 uv, uint face) {
    float s = 2.0 * uv.x - 1.0, t = 2.0 * uv.y - 1.0;
    return vec3[](vec3(1, -t, -s), vec3(-1, -t, s), vec3(s, 1, t),
                  vec3(s, -1, -t), vec3(s, -t, 1), vec3(-s, -t, -1))[face];
}

void main() {
    uvec2 cell = gl_GlobalInvocationID.xy;
    if (cell.x >= columns || cell.y >= rows) return;
    vec2 uv = (vec2(cell) + 0.5) / vec2(columns, rows);
    ivec2 at = ivec2(uv * vec2(width, height));
    texels[(rows - 1u - cell.y) * columns + cell.x] = vec4(FETCH);
}
