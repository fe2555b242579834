// A cube, a sphere and a plane that need no buffer: `#pragma PARAM DRAW CUBE_VERTICES;` in the
// program, and `cube_vertex(gl_VertexID)` in its vertex stage. Each reaches from -1 to 1, in
// triangles that run counter-clockwise from outside.

/// One corner of a triangle.
struct ShapeVertex {
    /// From -1 to 1.
    vec3 position;
    /// Points outward, with length 1.
    vec3 normal;
    /// From 0 to 1, so that a picture is upright and not mirrored.
    vec2 uv;
};

/// How many vertices `cube_vertex(index)` has.
#define CUBE_VERTICES 36
/// How many vertices `sphere_vertex(index)` has.
#define SPHERE_VERTICES 3072
/// How many vertices `plane_vertex(index)` has.
#define PLANE_VERTICES 6
/// How many vertices a sphere or a plane has with that many columns and rows.
#define GRID_VERTICES(columns, rows) (6 * (columns) * (rows))

ivec2 glslc_gridCorner(int index, int columns) {
    // A bit for each of a cell's six vertices: 00, 10, 11, then 00, 11, 01.
    ivec2 corner = ivec2(0x16, 0x34) >> index % 6 & 1;
    return corner + ivec2(index / 6 % columns, index / 6 / columns);
}

/// A cube with the whole picture on each face. The faces are +X, -X, +Y, -Y, +Z and -Z, six vertices each.
ShapeVertex cube_vertex(int index) {
    int face = index / 6;
    vec3 normal = vec3(equal(ivec3(face / 2), ivec3(0, 1, 2))) * (face % 2 == 0 ? 1.0 : -1.0);
    vec3 up = face / 2 == 1 ? vec3(0, 0, -normal.y) : vec3(0, 1, 0);
    vec2 uv = vec2(glslc_gridCorner(index % 6, 1));
    return ShapeVertex(normal + (2.0 * uv.x - 1.0) * cross(up, normal) + (2.0 * uv.y - 1.0) * up, normal, uv);
}

/// A sphere of that many columns around the y axis, and rows from the bottom pole to the top. The
/// middle of the picture faces +Z.
ShapeVertex sphere_vertex(int index, int columns, int rows) {
    ivec2 corner = glslc_gridCorner(index, columns);
    // The seam and the poles get the very same points from all sides, so that no crack shows.
    float around = radians(360.0) * float(corner.x % columns) / float(columns);
    float rise = radians(180.0) * float(corner.y) / float(rows), ring = corner.y % rows == 0 ? 0.0 : sin(rise);
    vec3 point = vec3(-ring * sin(around), -cos(rise), -ring * cos(around));
    return ShapeVertex(point, point, vec2(corner) / vec2(columns, rows));
}

/// A sphere of 32 columns and 16 rows.
ShapeVertex sphere_vertex(int index) { return sphere_vertex(index, 32, 16); }

/// A floor at y = 0 that faces up, cut into that many columns and rows. The top of the picture is at -Z.
ShapeVertex plane_vertex(int index, int columns, int rows) {
    vec2 uv = vec2(glslc_gridCorner(index, columns)) / vec2(columns, rows);
    return ShapeVertex(vec3(2.0 * uv.x - 1.0, 0, 1.0 - 2.0 * uv.y), vec3(0, 1, 0), uv);
}

/// A floor of two triangles.
ShapeVertex plane_vertex(int index) { return plane_vertex(index, 1, 1); }
