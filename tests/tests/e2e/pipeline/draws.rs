//! Primitives, stages, vertex formats and the ways to say how much is drawn.

use super::short::*;

/// A program whose vertex stage runs `body` and draws nothing.
fn probe(params: &str, inputs: &str, body: &str) -> String {
    let vertex = format!("{inputs}\nvoid main() {{ {body} gl_Position = vec4(9, 9, 9, 1); }}");
    let stages = [("VERTEX", &*vertex), ("FRAGMENT", &fragment("", "vec4(1)"))];
    program(&format!("PRIMITIVE points;{params}"), &stages)
}

/// Counts in `result[at]` the primitives that a draw assembles.
fn count_primitives(at: usize, params: &str, input: &str) -> String {
    let geometry = format!(
        "layout({input}) in; layout(points, max_vertices = 1) out;
        void main() {{ atomicAdd(result[{at}], 1); }}"
    );
    let vertex = "void main() { gl_Position = vec4(0, 0, 0, 1); }";
    program(
        params,
        &[
            ("VERTEX", vertex),
            ("GEOMETRY", &geometry),
            ("FRAGMENT", &fragment("", "vec4(1)")),
        ],
    )
}

#[test]
fn every_primitive_assembles_twelve_vertices_its_own_way() {
    let kinds = [
        ("points", "points", 12),
        ("lines", "lines", 6),
        ("line_strip", "lines", 11),
        ("line_loop", "lines", 12),
        ("triangles", "triangles", 4),
        ("triangle_strip", "triangles", 10),
        ("triangle_fan", "triangles", 10),
        ("lines_adjacency", "lines_adjacency", 3),
        ("line_strip_adjacency", "lines_adjacency", 9),
        ("triangles_adjacency", "triangles_adjacency", 2),
        ("triangle_strip_adjacency", "triangles_adjacency", 4),
    ];
    let mut parts = vec![results(kinds.map(|(.., count)| count))];
    for (at, (kind, input, _)) in kinds.iter().enumerate() {
        parts.push(count_primitives(
            at,
            &format!("DRAW 12; PRIMITIVE {kind}"),
            input,
        ));
    }
    check(&Vec::from_iter(parts.iter().map(String::as_str)));
}

#[test]
fn the_largest_index_restarts_a_strip_only_where_asked() {
    let strip = |at, more: &str| {
        count_primitives(
            at,
            &format!("PRIMITIVE line_strip; DRAW 6; {more}"),
            "lines",
        )
    };
    check(&[
        "buffer Wide { uint wide[6]; }; buffer Narrow { uint narrow[3]; };",
        &compute(
            "",
            "",
            "wide = uint[](0, 1, 2, 0xFFFFFFFFu, 3, 4); narrow = uint[](0x10000u, 0xFFFF0002u, 0x40003u);",
        ),
        &strip(0, "EBO Wide; PRIMITIVE_RESTART"),
        &strip(1, "EBO Narrow u16; PRIMITIVE_RESTART"),
        &strip(2, "EBO Narrow u16"),
        "//! buffer Out u32 = 3 3 5",
    ]);
}

#[test]
fn points_take_their_size() {
    let vertex = "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 4; }";
    let points = program(
        "PRIMITIVE points; DRAW 1",
        &[("VERTEX", vertex), ("FRAGMENT", &fragment("", "vec4(1)"))],
    );
    assert_eq!(app(&[&points]).run("").picture().count([255; 3]), 16);
}

#[test]
fn tessellation_draws_patches() {
    let control = "layout(vertices = 1) out; void main() {
        result[0] = gl_PatchVerticesIn;
        gl_TessLevelOuter = float[](2, 2, 2, 2); gl_TessLevelInner = float[](2, 2); }";
    let left_half = "layout(quads) in; void main() { gl_Position = vec4(gl_TessCoord.xy * vec2(1, 2) - 1, 0, 1); }";
    let alone = "layout(triangles) in; void main() {
        result[1] = gl_PatchVerticesIn; gl_Position = vec4(gl_TessCoord.xy, 0, 1); }";
    let (vertex, red, green) = (
        "void main() {}",
        fragment("", "vec4(1, 0, 0, 1)"),
        fragment("", "vec4(0, 1, 0, 1)"),
    );
    check(&[
        &program(
            "DRAW 4; PATCH_VERTICES 4",
            &[
                ("VERTEX", vertex),
                ("TESS_CONTROL", control),
                ("TESS_EVALUATION", left_half),
                ("FRAGMENT", &red),
            ],
        ),
        &program(
            "DRAW 3",
            &[
                ("VERTEX", vertex),
                ("TESS_EVALUATION", alone),
                ("FRAGMENT", &green),
            ],
        ),
        "//! buffer Out u32 = 4 3\n//! pixel 1 1 = 255 0 0\n//! pixel 4 3 = 0 255 0\n//! pixel 6 6 = 26 26 26",
    ]);
}

#[test]
fn vertices_follow_the_declared_padding_or_else_are_packed() {
    check(&[
        "struct V { float skipped; vec3 a; int b; dvec2 c; };
        layout(std430) buffer Structs { V structs[2]; };
        layout(std430) buffer Padded { vec3 padded[2]; };
        layout(std140) buffer Spread { float spread[2]; };
        layout(std430) buffer Tight { float tight[10]; };
        layout(std430) buffer Other { vec4 other[2]; };",
        &compute(
            "",
            "",
            "structs[1] = V(1, vec3(2, 3, 4), -5, dvec2(6, 7)); padded[1] = vec3(8, 9, 10);
            spread[1] = 11; tight[5] = 12; tight[9] = 13; other[0] = vec4(0, 0, 14, 15);",
        ),
        &probe(
            "VBO Structs; DRAW 2",
            "in dvec2 c; in int b; in vec3 a;",
            "if (gl_VertexID == 1) { result[0] = uint(a.z); result[1] = -b; result[2] = uint(c.y); }",
        ),
        &probe(
            "VBO Padded; DRAW 2",
            "in vec3 v;",
            "if (gl_VertexID == 1) result[3] = uint(v.x);",
        ),
        &probe(
            "VBO Spread; DRAW 2",
            "in float v;",
            "if (gl_VertexID == 1) result[4] = uint(v);",
        ),
        &probe(
            "VBO Tight; DRAW 2",
            "layout(location = 1) in vec2 w; layout(location = 0) in vec3 v;",
            "if (gl_VertexID == 1) { result[5] = uint(v.x); result[6] = uint(w.y); }",
        ),
        &probe(
            "VBO Other; DRAW 4",
            "in vec2 v;",
            "if (gl_VertexID == 1) result[7] = uint(v.y);",
        ),
        "//! buffer Out u32 = 4 5 7 8 11 12 13 15",
    ]);
}

#[test]
fn instances_advance_by_their_divisors_and_may_be_matrices() {
    check(&[
        "struct I { mat3 turn; uint id; };
        layout(std430) buffer Each { I each[4]; }; layout(std430) buffer Pairs { mat4 pairs[2]; };
        layout(std430) buffer Own { float own[1]; };",
        &compute(
            "",
            "",
            "own[0] = 1000; for (int i = 0; i < 4; i++) { each[i] = I(mat3(i + 1), 10 * i); pairs[i / 2] = mat4(100 * (i / 2 + 1)); }",
        ),
        &probe(
            "VBO Own; DRAW 1 4; INSTANCE_VBO Each turn id; INSTANCE_VBO Pairs pair divisor=2",
            "in mat3 turn; in float v; in mat4 pair; in uint id;",
            "result[gl_InstanceID] = uint(v + turn[2][2] + pair[3][3]) + id;",
        ),
        "//! buffer Out u32 = 1101 1112 1223 1234",
    ]);
}

#[test]
fn a_range_of_commands_counts_from_zero_and_keeps_its_bases() {
    check(&[
        "buffer Values { uint values[8]; }; buffer Indices { uint indices[2]; }; buffer Each { uint each[4]; };",
        &compute("", "", "for (int i = 0; i < 8; i++) { values[i] = 10 * i; each[i / 2] = i / 2 + 1; } indices = uint[](0, 2);
            set_drawcommand(4, 1, 1, 0, 0, 0); set_drawcommand(5, 1, 1, 1, 3, 2);
            set_drawcommand(6, 1, 1, 0, 1, 0); set_drawcommand(7, 1, 1, 0, 0, 0);"),
        &probe("VBO Values; EBO Indices; INSTANCE_VBO Each e; DRAW_COMMANDS 5 2", "in uint v; in uint e;",
            "result[gl_DrawID] = v + e + 100 * gl_BaseVertex + 1000 * gl_BaseInstance;"),
        "//! buffer Out u32 = 2353 111 0",
    ]);
}

#[test]
fn the_gpu_decides_how_many_commands_are_drawn() {
    let mark = |at: u32, params| {
        probe(
            params,
            "",
            &format!("atomicOr(result[{at}], 1u << gl_DrawID);"),
        )
    };
    check(&[
        "#pragma BUFFER List count=4;
        struct Plain { uint count, instanceCount, first, baseInstance; };
        buffer List { DrawCommand list[]; }; buffer Count { uint n; }; buffer Many { uint many; };
        buffer Both { uint total; DrawCommand both[4]; }; buffer Arrays { Plain arrays[4]; };",
        &compute("", "", "for (int i = 0; i < 4; i++) { both[i] = list[i] = DrawCommand(1, 1, 0, 0, 0); arrays[i] = Plain(1, 1, 0, 0); }
            n = 2; total = 3; many = 4;"),
        &mark(0, "DRAW_INDIRECT List"),
        &mark(1, "DRAW_INDIRECT List Count"),
        &mark(2, "DRAW_INDIRECT Both Both"),
        &mark(3, "DRAW_INDIRECT List Many"),
        &mark(4, "DRAW_INDIRECT Arrays"),
        "//! buffer Out u32 = 15 3 7 15 15",
    ]);
}
