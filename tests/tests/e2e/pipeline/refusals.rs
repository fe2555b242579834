//! What cannot work is an error of the build, at its place.

use super::short::*;
use glslc_tests::App;

/// Each app must fail with that status, and with an error on the last line that holds its mark.
#[track_caller]
fn refuse(status: i32, cases: &[(&str, &[&str])]) {
    let mut wrong = Vec::new();
    for (mark, parts) in cases {
        let text = source(parts);
        let line = text[..text.rfind(mark).unwrap()].matches('\n').count() + 1;
        let output = App::new(&text)
            .compile("check")
            .args("--message-format short")
            .output();
        let said = format!("{}{}", output.stdout, output.stderr);
        let is_placed = said
            .lines()
            .any(|said| said.starts_with(&format!("app.glsl:{line}:")) && said.contains("error"));
        if !is_placed || said.contains("cannot run") || output.status != Some(status) {
            wrong.push(format!(
                "{mark:?}, line {line}: status {:?}: {said}",
                output.status
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn white(params: &str) -> String {
    fill(params, "", "vec4(1)")
}

fn reads(ty: &str) -> String {
    compute(
        "",
        &format!("uniform {ty} t;"),
        "result[0] = textureSize(t, 0).x;",
    )
}

fn draws(params: &str, inputs: &str) -> String {
    let vertex = format!("{inputs}\nvoid main() {{ gl_Position = vec4(1); }}");
    program(
        params,
        &[("VERTEX", &vertex), ("FRAGMENT", &fragment("", "vec4(1)"))],
    )
}

#[test]
fn textures_that_do_not_fit_their_use() {
    refuse(
        1,
        &[
            (
                "TARGET",
                &["#pragma TEXTURE a samples=4;", &white("TARGET a b")],
            ),
            (
                "DEPTH_TARGET",
                &[
                    "#pragma TEXTURE a samples=4;",
                    &white("TARGET a; DEPTH_TARGET d"),
                ],
            ),
            (
                "TARGET",
                &["#pragma TEXTURE a size=4x4;", &white("TARGET a b")],
            ),
            ("TARGET", &[&white("TARGET a a")]),
            (
                "DEPTH_TARGET",
                &["#pragma TEXTURE d format=rgba8;", &white("DEPTH_TARGET d")],
            ),
            (
                "TARGET",
                &["#pragma TEXTURE d format=depth24;", &white("TARGET d")],
            ),
            (
                "TARGET",
                &["#pragma TEXTURE t format=r32ui;", &white("TARGET t")],
            ),
            (
                "uniform",
                &["#pragma TEXTURE t format=r32ui;", &reads("sampler2D")],
            ),
            (
                "uniform",
                &["#pragma TEXTURE t format=rgba8;", &reads("isampler2D")],
            ),
            (
                "uniform",
                &["#pragma TEXTURE t format=rgba8;", &reads("sampler2DShadow")],
            ),
            ("uniform", &[&reads("sampler2D")]),
            (
                "uniform",
                &[
                    "#pragma TEXTURE t size=4x4;",
                    &reads("sampler2D"),
                    &reads("samplerCube"),
                ],
            ),
            (
                "TEXTURE",
                &["#pragma TEXTURE t size=4x2;", &reads("samplerCube")],
            ),
            (
                "TEXTURE",
                &["#pragma TEXTURE t size=window;", &reads("sampler3D")],
            ),
            (
                "TEXTURE",
                &["#pragma TEXTURE t size=window/0;", &reads("sampler2D")],
            ),
            (
                "TEXTURE",
                &[
                    "#pragma TEXTURE t size=4x4x4 samples=4;",
                    &reads("sampler3D"),
                ],
            ),
            (
                "TEXTURE",
                &[
                    "#pragma TEXTURE t format=r8ui filter=mipmap;",
                    &reads("usampler2D"),
                ],
            ),
            (
                "uniform",
                &[
                    "#pragma TEXTURE t format=rgba16f;",
                    &compute(
                        "",
                        "layout(r32f) uniform image2D t;",
                        "imageStore(t, ivec2(0), vec4(1));",
                    ),
                ],
            ),
            (
                "DEPTH_TARGET",
                &[
                    "#pragma TEXTURE d format=depth24;",
                    &white("DEPTH_TARGET d; STENCIL always 1"),
                ],
            ),
        ],
    );
}

#[test]
fn work_that_does_not_fit_its_buffers_or_its_stages() {
    let three = "buffer V { vec2 v[3]; };";
    let control = "layout(vertices = 3) out; void main() {}";
    let geometry = "layout(lines) in; layout(points, max_vertices = 1) out; void main() {}";
    refuse(
        1,
        &[
            ("DRAW", &[three, &draws("VBO V; DRAW 4", "in vec2 p;")]),
            ("DRAW", &[three, &draws("EBO V; DRAW 7", "")]),
            (
                "DRAW",
                &[
                    three,
                    &draws("INSTANCE_VBO V p divisor=2; DRAW 3 7", "in vec2 p;"),
                ],
            ),
            ("DRAW", &[&draws("DRAW 3000000000", "")]),
            ("DRAW", &[&draws("DRAW -1", "")]),
            ("DRAW", &[&draws("DRAW_COMMANDS 99 2", "")]),
            (
                "DRAW",
                &["buffer V { uint v; };", &draws("DRAW_INDIRECT V", "")],
            ),
            (
                "DRAW",
                &[
                    "struct C { uint count, instanceCount, first, base; }; buffer V { C v[5]; };",
                    &draws("EBO Out; DRAW_INDIRECT V", ""),
                ],
            ),
            (
                "DISPATCH",
                &[
                    "buffer V { uint v; };",
                    &compute("DISPATCH_INDIRECT V", "", ""),
                ],
            ),
            ("DISPATCH", &[&compute("DISPATCH_OVER nothing", "", "")]),
            ("in vec2 p", &[&draws("DRAW 3", "in vec2 p;")]),
            (
                "INSTANCE",
                &[three, &draws("VBO V; INSTANCE_VBO V q", "in vec2 p;")],
            ),
            ("PRIMITIVE", &[&white("PRIMITIVE points")]),
            ("PATCH", &[&draws("PATCH_VERTICES 4", "")]),
            ("REPEAT", &[&compute("REPEAT 2000000000", "", "")]),
            (
                "TESS_CONTROL",
                &[&program(
                    "DRAW 3",
                    &[("VERTEX", "void main() {}"), ("TESS_CONTROL", control)],
                )],
            ),
            (
                "PRIMITIVE",
                &[&program(
                    "PRIMITIVE points",
                    &[("VERTEX", "void main() {}"), ("GEOMETRY", geometry)],
                )],
            ),
            (
                "int v",
                &[
                    &compute("", "buffer V { float v; };", "v = 1;"),
                    &compute("", "uniform V { int v; };", "result[0] = v;"),
                ],
            ),
            (
                "int speed",
                &[
                    &compute("", "uniform float speed;", "result[0] = uint(speed);"),
                    &compute("", "uniform int speed;", "result[0] = speed;"),
                ],
            ),
            (
                "BUFFER",
                &["#pragma BUFFER Out count=4;", &compute("", "", "")],
            ),
        ],
    );
}

#[test]
fn a_limit_of_the_driver_has_status_3() {
    let kernel = |code: &str| program("", &[("COMPUTE", code)]);
    let evaluation = "layout(triangles) in; void main() {}";
    let geometry = "layout(triangles) in; layout(points, max_vertices = 99999) out; void main() {}";
    refuse(
        3,
        &[
            ("SAMPLES", &["#pragma PARAM SAMPLES 64;", &white("")]),
            (
                "TEXTURE",
                &["#pragma TEXTURE t samples=64;", &white("TARGET t")],
            ),
            (
                "TEXTURE",
                &["#pragma TEXTURE t size=100000x1;", &white("TARGET t")],
            ),
            (
                "TEXTURE",
                &[
                    "#pragma TEXTURE t size=1x1x50000;",
                    &reads("sampler2DArray"),
                ],
            ),
            ("TARGET", &[&white("TARGET a b c d e f g h i")]),
            ("DISPATCH", &[&compute("DISPATCH 1 70000", "", "")]),
            (
                "PATCH",
                &[&program(
                    "PATCH_VERTICES 999",
                    &[
                        ("VERTEX", "void main() {}"),
                        ("TESS_EVALUATION", evaluation),
                    ],
                )],
            ),
            (
                "buffer B",
                &[&compute("", "buffer B { uint v; } b[40];", "b[39].v = 1;")],
            ),
            (
                "buffer B",
                &[&compute(
                    "",
                    "buffer B { uint v[100000000]; };",
                    "v[0] = 1;",
                )],
            ),
            (
                "uniform B",
                &[&compute(
                    "",
                    "uniform B { vec4 v[100000]; };",
                    "result[0] = uint(v[0].x);",
                )],
            ),
            ("in mat4", &[&draws("VBO Out", "in mat4 m[9];")]),
            (
                "location",
                &[&program(
                    "",
                    &[(
                        "FRAGMENT",
                        "layout(location = 12) out vec4 o; void main() { o = vec4(1); }",
                    )],
                )],
            ),
            (
                "local_size",
                &[&kernel("layout(local_size_x = 4096) in; void main() {}")],
            ),
            (
                "local_size",
                &[&kernel(
                    "layout(local_size_x = 64, local_size_y = 64) in; void main() {}",
                )],
            ),
            (
                "shared",
                &[&compute(
                    "",
                    "shared uint big[100000];",
                    "big[result[0]] = 1; result[1] = big[result[2]];",
                )],
            ),
            (
                "max_vertices",
                &[&program(
                    "",
                    &[("VERTEX", "void main() {}"), ("GEOMETRY", geometry)],
                )],
            ),
        ],
    );
}
