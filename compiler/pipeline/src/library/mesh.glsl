// The materials, textures and bounds of the mesh that a program names with `#pragma PARAM MESH`.
// A program that names none gets the app's only mesh. Colours are as the file stores them.

// The compiler writes the mesh's own numbers in place of each `GLSLC_MESH_…`.

/// How many parts the mesh has. Each has one material.
const int MESH_PARTS = GLSLC_MESH_PARTS;
/// The lowest corner of the mesh's bounding box, after `fit`.
const vec3 MESH_MIN = GLSLC_MESH_MIN;
/// The highest corner of the mesh's bounding box, after `fit`.
const vec3 MESH_MAX = GLSLC_MESH_MAX;
/// The centre of the mesh's bounding box.
const vec3 MESH_CENTER = 0.5 * (MESH_MIN + MESH_MAX);
/// The radius of a sphere around `MESH_CENTER` that holds the mesh.
const float MESH_RADIUS = 0.5 * distance(MESH_MIN, MESH_MAX);

/// In a vertex stage, the part being drawn. Hand it to the fragment stage in a `flat out int`.
#define mesh_part() gl_DrawID

/// A part's colours and factors, without its textures. Both kinds are filled for OBJ and glTF.
struct MeshMaterial {
    /// The diffuse colour, and the opacity.
    vec4 baseColor;
    vec3 emissive;
    float metallic;
    /// For Blinn-Phong lighting, with `shininess`.
    vec3 specular;
    float shininess;
    float roughness;
    /// A fragment with less alpha is a hole; 0 for a material without holes.
    float alphaCutoff;
    float normalScale;
    bool doubleSided;
};

// Each map is -1, or a layer in bits 0 to 11, a page in 12 to 23, the wraps of u and v in two
// bits each, whether it is pixelated in bit 28, and whether its alpha is ignored in bit 29.
struct GlslcMeshPart {
    MeshMaterial material;
    ivec4 maps;
};

layout(std430) readonly buffer GLSLC_MESH_TABLE { GlslcMeshPart glslc_meshParts[GLSLC_MESH_PARTS]; };
uniform sampler2DArray GLSLC_MESH_PAGES[GLSLC_MESH_PAGE_COUNT];

// The page's sampler repeats, so any other wrap stays half a texel inside the level that it reads.
vec4 glslc_meshLevelTexel(sampler2DArray page, int map, vec2 uv, ivec2 size, int level) {
    ivec2 wrap = ivec2(map >> 24, map >> 26) & 3;
    vec2 margin = 0.5 / vec2(max(size >> level, 1));
    uv = mix(uv, 1.0 - abs(mod(uv, 2.0) - 1.0), equal(wrap, ivec2(2)));
    uv = mix(clamp(uv, margin, 1.0 - margin), uv, equal(wrap, ivec2(0)));
    return textureLod(page, vec3(uv, map & 4095), float(level));
}

vec4 glslc_meshPageTexel(sampler2DArray page, int map, vec2 uv) {
    if (!GLSLC_MESH_HAS_SAMPLERS) return texture(page, vec3(uv, map & 4095));
    ivec2 size = textureSize(page, 0).xy;
    mat2 slopes = mat2(GLSLC_MESH_SLOPES);
    float texels = max(length(slopes[0] * vec2(size)), length(slopes[1] * vec2(size)));
    float level = min(log2(max(texels, 1.0)), float(findMSB(max(size.x, size.y))));
    if ((map >> 28 & 1) == 1 && texels <= 1.0) uv = (floor(uv * vec2(size)) + 0.5) / vec2(size);
    vec4 finer = glslc_meshLevelTexel(page, map, uv, size, int(level));
    return mix(finer, glslc_meshLevelTexel(page, map, uv, size, int(ceil(level))), fract(level));
}

vec4 glslc_meshTexel(int part, int slot, vec2 uv, vec4 absent) {
    // A map that no part has, or every part, costs no test once `slot` is folded in.
    if (!GLSLC_MESH_HAS_MAPS[slot]) return absent;
    int map = glslc_meshParts[part].maps[slot];
    if (GLSLC_MESH_LACKS_MAPS[slot] && map < 0) return absent;
    int page = GLSLC_MESH_PAGE_COUNT > 1 ? map >> 12 & 4095 : 0;
    // An index into an array of samplers must be the same throughout a draw, as a drawn part is.
    if (GLSLC_MESH_IS_DRAWN) return glslc_meshPageTexel(GLSLC_MESH_PAGES[page], map, uv);
    vec4 texel = absent;
    for (int i = 0; i < GLSLC_MESH_PAGE_COUNT; i++) {
        if (i == page) texel = glslc_meshPageTexel(GLSLC_MESH_PAGES[i], map, uv);
    }
    return texel;
}

/// The material of a part.
MeshMaterial mesh_material(int part) {
    return glslc_meshParts[part].material;
}

/// The material's base colour times its texture. Multiply by the vertex `color` to use that too.
vec4 mesh_base_color(int part, vec2 uv) {
    vec4 texel = glslc_meshTexel(part, 0, uv, vec4(1.0));
    if ((glslc_meshParts[part].maps.x >> 29 & 1) == 1) texel.a = 1.0;
    // A channel that all parts share, as textured ones usually do, need not be looked up.
    return mix(GLSLC_MESH_FIRST_COLOR, glslc_meshParts[part].material.baseColor, GLSLC_MESH_COLOR_VARIES) * texel;
}

/// The interpolated normal, bent by the part's normal map, with length 1.
vec3 mesh_normal(int part, vec2 uv, vec3 normal, vec4 tangent) {
    normal = normalize(normal);
    if (!GLSLC_MESH_HAS_MAPS.y) return normal;
    vec3 bend = 2.0 * glslc_meshTexel(part, 1, uv, vec4(0.5, 0.5, 1.0, 1.0)).xyz - 1.0;
    bend.xy *= glslc_meshParts[part].material.normalScale;
    vec3 across = normalize(tangent.xyz - normal * dot(normal, tangent.xyz));
    return normalize(mat3(across, cross(normal, across) * tangent.w, normal) * bend);
}

/// How metallic (x) and how rough (y) the surface is: the material's factors times their texture.
vec2 mesh_metallic_roughness(int part, vec2 uv) {
    vec4 texel = glslc_meshTexel(part, 2, uv, vec4(1.0));
    return vec2(glslc_meshParts[part].material.metallic, glslc_meshParts[part].material.roughness) * texel.bg;
}

/// The light that the surface gives off: the material's colour times its texture.
vec3 mesh_emissive(int part, vec2 uv) {
    vec4 texel = glslc_meshTexel(part, 3, uv, vec4(1.0));
    return glslc_meshParts[part].material.emissive * texel.rgb;
}
