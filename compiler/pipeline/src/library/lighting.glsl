// Lights, and two ways to shade a surface with one. Add up the results for several. Colours are
// linear and may pass 1: a light of colour 1 shows a matte surface that faces it in its own colour.

/// A light of any kind, which a buffer can hold. All zeros is a light that is off.
struct Light {
    /// Where a point or spot light is.
    vec3 position;
    /// Whether it is infinitely far away, as the sun is.
    bool isDirectional;
    /// Where a directional or spot light shines to, with length 1.
    vec3 direction;
    /// The cosine of the angle at which a spot starts to fade.
    float innerCosine;
    /// The colour times the strength; for a point or spot light, at a distance of 1.
    vec3 color;
    /// The cosine of the angle at which a spot ends.
    float outerCosine;
};

/// Parallel rays that travel along `direction`, which may have any length.
Light light_directional(vec3 direction, vec3 color) {
    return Light(vec3(0), true, normalize(direction), -1.0, color, -2.0);
}

/// A bulb, which fades with the square of the distance.
Light light_point(vec3 position, vec3 color) {
    return Light(position, false, vec3(0), -1.0, color, -2.0);
}

/// A bulb that shines along `direction`: fully within `innerRadians` of it, and not beyond `outerRadians`.
Light light_spot(vec3 position, vec3 direction, float innerRadians, float outerRadians, vec3 color) {
    return Light(position, false, normalize(direction), cos(innerRadians), color, cos(outerRadians));
}

vec3 glslc_unitOrZero(vec3 vector) { return vector * inversesqrt(max(dot(vector, vector), 1e-30)); }

/// The unit vector from a point toward the light.
vec3 light_toward(Light light, vec3 point) {
    return light.isDirectional ? -light.direction : glslc_unitOrZero(light.position - point);
}

/// How much of the light reaches a point, after the distance and a spot's cone.
vec3 light_arriving(Light light, vec3 point) {
    if (light.isDirectional) return light.color;
    vec3 away = point - light.position;
    float inside = dot(glslc_unitOrZero(away), light.direction) - light.outerCosine;
    float cone = smoothstep(0.0, 1.0, inside / max(light.innerCosine - light.outerCosine, 1e-6));
    return light.color * cone / max(dot(away, away), 1e-8);
}

/// The share of light that a surface mirrors, from its share head-on and the cosine between the
/// view and the normal: Schlick's approximation.
vec3 fresnel(vec3 headOn, float cosine) {
    float grazing = clamp(1.0 - cosine, 0.0, 1.0), squared = grazing * grazing;
    return mix(headOn, vec3(1), squared * squared * grazing);
}

/// The light that a point with a unit `normal` sends to `eye`: a matte colour, and a highlight that
/// tightens as `shininess` grows. Both fade as the surface turns from the light.
vec3 shade_blinn_phong(Light light, vec3 point, vec3 normal, vec3 eye, vec3 diffuse, vec3 specular, float shininess) {
    vec3 toLight = light_toward(light, point), halfway = glslc_unitOrZero(toLight + glslc_unitOrZero(eye - point));
    float highlight = pow(max(dot(normal, halfway), 1e-6), shininess);
    return (diffuse + specular * highlight) * light_arriving(light, point) * max(dot(normal, toLight), 0.0);
}

/// The light that a point with a unit `normal` sends to `eye`, for glTF's physically based material:
/// GGX facets with height-correlated Smith masking, over a matte base. `metallic` and `roughness` go from 0 to 1.
vec3 shade_pbr(Light light, vec3 point, vec3 normal, vec3 eye, vec3 baseColor, float metallic, float roughness) {
    vec3 toLight = light_toward(light, point), toEye = glslc_unitOrZero(eye - point);
    vec3 halfway = glslc_unitOrZero(toLight + toEye);
    float lit = max(dot(normal, toLight), 0.0), seen = max(dot(normal, toEye), 1e-4);
    float aligned = clamp(dot(normal, halfway), 0.0, 1.0), mirrored = dot(toEye, halfway);
    // A perfect mirror would show a light that has no size nowhere.
    float width = max(roughness * roughness, 0.002), width2 = width * width;
    float spread = mix(1.0, width2, aligned * aligned);
    float facets = width2 / max(spread * spread, 1e-12);
    float visible = 0.5 / (lit * sqrt(mix(seen * seen, 1.0, width2)) + seen * sqrt(mix(lit * lit, 1.0, width2)));
    vec3 matte = baseColor * (1.0 - metallic) * (1.0 - fresnel(vec3(0.04), mirrored));
    vec3 gloss = fresnel(mix(vec3(0.04), baseColor, metallic), mirrored) * facets * visible;
    return (matte + gloss) * light_arriving(light, point) * lit;
}
