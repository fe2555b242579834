//! Where each warning about a silent fault starts and stops.

use crate::snippets::{app, compute, stage};
use glslc_tests::App;

#[track_caller]
fn assert_warns(parts: &[&str], code: &str, is_due: bool) {
    let all = app(parts).diagnostics_without_driver();
    let codes: Vec<_> = all.iter().map(|own| own.code.as_str()).collect();
    assert_eq!(
        codes,
        Vec::from_iter(is_due.then_some(code)),
        "{parts:?}: {all:#?}"
    );
}

#[test]
fn a_file_that_is_no_app() {
    for (text, code, hint) in [
        ("{\"Shader\": {\"info\": [1, 2]}}", "E0201", "glslc import"),
        (
            "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n",
            "E0201",
            "#pragma MESH",
        ),
        ("float twice(float x) { return 2 * x; }", "W0107", "#ifdef"),
    ] {
        let app = App::new(text);
        let all = app.diagnostics_without_driver();
        assert!(all.len() == 1 && all[0].code == code, "{all:#?}");
        all[0].advised(hint);
        app.compile("test").fails(1);
    }
    let empty = App::new("#pragma PARAM WIDTH 8;\n// Nothing yet.");
    assert_eq!(empty.diagnostics(), []);
    empty.compile("test").succeeds();
}

#[test]
fn a_uniform_of_another_tool() {
    for (shared, word, is_due) in [
        ("uniform float fGlobalTime;", "fGlobalTime", true),
        (
            "uniform mat4 modelViewMatrix;",
            "modelViewMatrix[0][0]",
            true,
        ),
        ("uniform float time = 0;", "time", false),
        (
            "#pragma UNIFORM time max=9;\nuniform float time;",
            "time",
            false,
        ),
        ("uniform float u_time;", "1", false),
        ("uniform float speed;", "speed", false),
    ] {
        assert_warns(
            &[shared, &compute(0, &format!("result[0] = uint({word});"))],
            "W0404",
            is_due,
        );
    }
}

#[test]
fn one_group() {
    let kernel = |size: u32, body: &str| {
        stage(
            1,
            "COMPUTE",
            &format!("layout(local_size_x = {size}) in; void main() {{ {body} }}"),
        )
    };
    let each = "result[gl_GlobalInvocationID.x] = 1;";
    let image = "layout(rgba8) uniform image2D canvas;";
    assert_warns(
        &[
            image,
            &kernel(
                64,
                "imageStore(canvas, ivec2(gl_GlobalInvocationID), vec4(1));",
            ),
        ],
        "W0503",
        true,
    );
    assert_warns(&[&kernel(16, each)], "W0503", false);
    assert_warns(
        &["#pragma PROGRAM_1_PARAM DISPATCH 1;", &kernel(4, each)],
        "W0503",
        false,
    );
    assert_warns(
        &[&compute(0, "workGroupBuffer.x = 4;"), &kernel(4, each)],
        "W0503",
        false,
    );
    assert_warns(
        &[
            "#include <random>",
            &kernel(1, "result[0] = uint(random());"),
        ],
        "W0503",
        false,
    );
}

#[test]
fn an_unwritten_alpha() {
    for (param, code, is_due) in [
        (
            "BLEND premultiplied",
            "out vec3 c; void main() { c = vec3(1); }",
            true,
        ),
        (
            "ALPHA_TO_COVERAGE",
            "out vec4 c; void main() { c.xy = vec2(1); c.z = 1; }",
            true,
        ),
        (
            "BLEND add",
            "out vec3 c; void main() { c = vec3(1); }",
            false,
        ),
        (
            "BLEND alpha",
            "out vec4 c; void main() { c.rgb = vec3(1); c[3] = 1; }",
            false,
        ),
        (
            "BLEND alpha",
            "out vec4 c; void set(out vec4 o) { o = vec4(1); } void main() { set(c); }",
            false,
        ),
    ] {
        assert_warns(
            &[
                &format!("#pragma PROGRAM_0_PARAM {param};"),
                &stage(0, "FRAGMENT", code),
            ],
            "W0302",
            is_due,
        );
    }
}

#[test]
fn one_layer_of_several() {
    let paint = stage(0, "FRAGMENT", "out vec4 c; void main() { c = vec4(1); }");
    for (size, is_due) in [("4x4x2", true), ("4x4x1", false)] {
        let pragmas =
            format!("#pragma TEXTURE layers size={size};\n#pragma PROGRAM_0_PARAM TARGET layers;");
        assert_warns(&[&pragmas, &paint], "W0504", is_due);
    }
}

#[test]
fn a_global_that_does_not_last() {
    let shared =
        "float x = 1; float next() { return x = x * 3; } void reset(out float own) { own = 0; }";
    for (body, is_due) in [
        ("if (key_pressed(KEY_A)) x -= 1; else x++;", true),
        ("x += 2 * float(engineBuffer.deltaTime);", true),
        ("next();", true),
        ("next(); next();", false),
        ("for (int i = 0; i < 4; i++) x += 1;", false),
        ("x = 5; x++;", false),
        ("reset(x); x++;", false),
        ("x += result[1];", false),
    ] {
        assert_warns(
            &[shared, &compute(0, &format!("{body} result[0] = uint(x);"))],
            "W0201",
            is_due,
        );
    }
}

/// The driver itself shows where the cut is.
#[test]
fn a_loop_that_llvmpipe_cuts() {
    let shared =
        "uint turns; void inner() { for (uint j = 300; j > 0; j--) turns += result[1] + 1; }";
    for (body, wanted, is_due) in [
        (
            "for (int i = 0; i < 65535; i++) turns = turns * (result[1] + 1) + 1;",
            65_535,
            false,
        ),
        (
            "for (int i = 0; i <= 70000; i++) turns = turns * (result[1] + 1) + 1;",
            70_001,
            true,
        ),
        ("for (int i = 0; i < 200; i++) inner();", 60_000, false),
        ("for (int i = 0; i < 600; i += 2) inner();", 90_000, true),
        (
            "for (int i = 0; i < 70000; i++) if (++turns == 9) break;",
            9,
            false,
        ),
    ] {
        let parts = [
            shared,
            &compute(0, &format!("turns = 0; {body} result[0] = turns;")),
        ];
        assert_warns(&parts, "W0202", is_due);
        assert_eq!(
            app(&parts).run("").uints("Out")[0] != wanted,
            is_due,
            "{body}"
        );
    }
}
