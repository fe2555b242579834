// Signed distances: how far a point is from a shape's surface, and negative inside it. Shapes are
// centred on the origin, so pass `point - centre`. Subtracting r from a distance rounds the shape by r.

/// In the plane: a disc.
float sdf_circle(vec2 point, float radius) {
    return length(point) - radius;
}

/// In the plane: a rectangle that reaches `halfSize` each way.
float sdf_box(vec2 point, vec2 halfSize) {
    vec2 beyond = abs(point) - halfSize;
    float farthest = max(beyond.x, beyond.y);
    return farthest > 0.0 ? length(max(beyond, 0.0)) : farthest;
}

/// In space: a box that reaches `halfSize` each way.
float sdf_box(vec3 point, vec3 halfSize) {
    vec3 beyond = abs(point) - halfSize;
    float farthest = max(beyond.x, max(beyond.y, beyond.z));
    return farthest > 0.0 ? length(max(beyond, 0.0)) : farthest;
}

/// In the plane: a rectangle of the same size, with its corners rounded by `radius`.
float sdf_rounded_box(vec2 point, vec2 halfSize, float radius) { return sdf_box(point, halfSize - radius) - radius; }
/// In space: a box of the same size, with its edges rounded by `radius`.
float sdf_rounded_box(vec3 point, vec3 halfSize, float radius) { return sdf_box(point, halfSize - radius) - radius; }

/// In space: all within `radius` of the line from `start` to `end`.
float sdf_capsule(vec3 point, vec3 start, vec3 end, float radius) {
    vec3 line = end - start;
    float along = dot(point - start, line) / max(dot(line, line), 1e-30);
    return distance(point, start + line * clamp(along, 0.0, 1.0)) - radius;
}

/// In the plane: a line with round ends.
float sdf_capsule(vec2 point, vec2 start, vec2 end, float radius) {
    return sdf_capsule(vec3(point, 0), vec3(start, 0), vec3(end, 0), radius);
}

float glslc_sideOf(vec2 point, vec2 start, vec2 end) { return determinant(mat2(end - start, point - start)); }

/// In the plane: a triangle with its corners in any order.
float sdf_triangle(vec2 point, vec2 a, vec2 b, vec2 c) {
    float edge = min(sdf_capsule(point, a, b, 0.0), min(sdf_capsule(point, b, c, 0.0), sdf_capsule(point, c, a, 0.0)));
    vec3 sides = vec3(glslc_sideOf(point, a, b), glslc_sideOf(point, b, c), glslc_sideOf(point, c, a));
    return all(greaterThan(sides, vec3(0))) || all(lessThan(sides, vec3(0))) ? -edge : edge;
}

/// In the plane: a regular polygon whose corners are `radius` from the centre, one of them on +x.
float sdf_polygon(vec2 point, int sides, float radius) {
    float wedge = radians(360.0) / float(sides);
    // Turns the point until the nearest side stands upright on the right. `atan(0, 0)` is undefined.
    float angle = point == vec2(0) ? 0.0 : mod(atan(point.y, point.x), wedge) - 0.5 * wedge;
    vec2 beyond = length(point) * vec2(cos(angle), abs(sin(angle))) - radius * vec2(cos(0.5 * wedge), sin(0.5 * wedge));
    return beyond.y > 0.0 ? length(beyond) : beyond.x;
}

/// In space: a ball.
float sdf_sphere(vec3 point, float radius) {
    return length(point) - radius;
}

/// In space: all that is behind the plane through the origin with that unit `normal`.
float sdf_plane(vec3 point, vec3 normal) {
    return dot(point, normal);
}

/// In space: a cylinder around the y axis.
float sdf_cylinder(vec3 point, float radius, float halfHeight) {
    return sdf_box(vec2(length(point.xz), point.y), vec2(radius, halfHeight));
}

/// In space: a cone around the y axis, with its base at `-halfHeight` and its tip at `halfHeight`.
float sdf_cone(vec3 point, float radius, float halfHeight) {
    return sdf_triangle(vec2(length(point.xz), point.y), vec2(-radius, -halfHeight), vec2(radius, -halfHeight), vec2(0, halfHeight));
}

/// In space: a ring around the y axis, of all within `tubeRadius` of a circle.
float sdf_torus(vec3 point, float radius, float tubeRadius) {
    return sdf_circle(vec2(length(point.xz) - radius, point.y), tubeRadius);
}

/// What is in either shape.
float sdf_union(float a, float b) { return min(a, b); }
/// What is in both shapes.
float sdf_intersect(float a, float b) { return max(a, b); }
/// What is in `a` and not in `b`.
float sdf_subtract(float a, float b) { return max(a, -b); }

/// A union that melts the shapes together where their distances differ by less than `blend`.
float sdf_smooth_union(float a, float b, float blend) {
    float overlap = max(blend - abs(a - b), 0.0);
    return min(a, b) - overlap * overlap / max(4.0 * blend, 1e-30);
}

/// An intersection with its seam rounded over `blend`.
float sdf_smooth_intersect(float a, float b, float blend) { return -sdf_smooth_union(-a, -b, blend); }
/// What is in `a` and not in `b`, with the seam rounded over `blend`.
float sdf_smooth_subtract(float a, float b, float blend) { return -sdf_smooth_union(-a, b, blend); }

/// Hollows a shape into a wall of that thickness, centred on its surface.
float sdf_shell(float shape, float thickness) { return abs(shape) - 0.5 * thickness; }
