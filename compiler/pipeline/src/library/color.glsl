// Colour spaces and tone mapping. Light adds up in linear values, while pictures, colour pickers and
// the window hold sRGB, so a lit pixel usually ends as `linear_to_srgb(tonemap_aces(light))`.

/// Decodes a stored colour into linear light.
vec3 srgb_to_linear(vec3 srgb) {
    vec3 curve = pow((max(srgb, 0.0) + 0.055) / 1.055, vec3(2.4));
    return mix(curve, srgb / 12.92, lessThanEqual(srgb, vec3(0.04045)));
}

/// Decodes a stored colour, and keeps its alpha.
vec4 srgb_to_linear(vec4 srgb) { return vec4(srgb_to_linear(srgb.rgb), srgb.a); }

/// Encodes linear light for the window.
vec3 linear_to_srgb(vec3 linear) {
    vec3 curve = 1.055 * pow(max(linear, 0.0), vec3(1.0 / 2.4)) - 0.055;
    return mix(curve, linear * 12.92, lessThanEqual(linear, vec3(0.0031308)));
}

/// Encodes linear light, and keeps its alpha.
vec4 linear_to_srgb(vec4 linear) { return vec4(linear_to_srgb(linear.rgb), linear.a); }

/// The colour that CSS writes as `#ff8800`, from `0xff8800`. It stays in sRGB.
vec3 hex_to_rgb(uint hex) {
    return vec3(uvec3(hex) >> uvec3(16, 8, 0) & 255u) / 255.0;
}

/// From hue, saturation and value, each from 0 to 1. The hue wraps: 0 is red, 1/3 green, 2/3 blue.
vec3 hsv_to_rgb(vec3 hsv) {
    // How far each primary's hue is from this one, in sixths of the circle.
    vec3 away = 6.0 * abs(fract(hsv.x - vec3(0, 1, 2) / 3.0 + 0.5) - 0.5);
    return hsv.z * (1.0 - hsv.y * clamp(away - 1.0, 0.0, 1.0));
}

/// To hue, saturation and value. A grey has hue 0.
vec3 rgb_to_hsv(vec3 rgb) {
    float value = max(rgb.r, max(rgb.g, rgb.b)), chroma = value - min(rgb.r, min(rgb.g, rgb.b));
    if (chroma <= 0.0) return vec3(0, 0, value);
    float sixths = value == rgb.r ? (rgb.g - rgb.b) / chroma
        : value == rgb.g ? 2.0 + (rgb.b - rgb.r) / chroma
        : 4.0 + (rgb.r - rgb.g) / chroma;
    return vec3(fract(sixths / 6.0), chroma / value, value);
}

/// How bright a linear colour looks, with the weights of Rec. 709.
float luminance(vec3 linear) {
    return dot(linear, vec3(0.2126, 0.7152, 0.0722));
}

/// Squeezes linear light of any strength into 0 to 1, gently: `light / (1 + light)`.
vec3 tonemap_reinhard(vec3 light) {
    light = max(light, 0.0);
    return light / (1.0 + light);
}

/// Squeezes linear light into 0 to 1 with the contrast of film: Narkowicz's fit of the ACES curve.
vec3 tonemap_aces(vec3 light) {
    // The curve passes 1 before 8, and its squares would overflow far above that.
    light = clamp(light, 0.0, 8.0);
    return min(light * (2.51 * light + 0.03) / (light * (2.43 * light + 0.59) + 0.14), 1.0);
}
