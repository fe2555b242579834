//! Valid GLSL that is seldom written, each kind met in other people's shaders.

use super::assert_followed;
use crate::snippets::{app, compute, stage};
use glslc_tests::App;

#[track_caller]
fn assert_gives(shared: &str, body: &str, wanted: u32) {
    let app = app(&[shared, &compute(0, body)]);
    assert_eq!(app.diagnostics_without_driver(), []);
    assert_followed(&app);
    assert_eq!(app.run("").uints("Out")[0], wanted, "{body}");
}

#[test]
fn constants() {
    assert_gives(
        "buffer B { uint a[gl_LocalInvocationID.length()]; };",
        "a[2] = 1; result[0] = a.length();",
        3,
    );
    assert_gives(
        "uint a[floatBitsToInt(ldexp(0.5, -127)) + 2];",
        "result[0] = a.length();",
        2,
    );
    assert_gives(
        "#if GL_FRAGMENT_PRECISION_HIGH == 1\nconst uint N = 4;\n#endif",
        "result[0] = N;",
        4,
    );
}

#[test]
fn atomics_of_floats() {
    let shared =
        "#extension GL_INTEL_shader_atomic_float_minmax : require\nbuffer B { float most; };";
    assert_gives(shared, "atomicMax(most, 5); result[0] = uint(most);", 5);
}

#[test]
fn a_function_is_judged_by_the_stages_that_reach_it() {
    let shared = "float edge(float x) { return fwidth(x); } float twice(float x) { return 2 * x; }";
    assert_gives(shared, "result[0] = uint(twice(4));", 8);
    app(&[shared, &compute(0, "result[0] = uint(edge(4));")])
        .error()
        .assert_at(5, "fragment");
}

#[test]
fn a_setting_may_have_a_name_that_only_drivers_refuse() {
    let app = app(&[
        "uniform uint packed = 3;",
        &compute(0, "result[0] = packed;"),
    ]);
    assert_eq!(app.run("--set packed=9").uints("Out")[0], 9);
}

#[test]
fn a_patch_has_a_constant_length() {
    let evaluation = "layout(triangles) in; float room[gl_in.length()];
        void main() { result[0] = uint(room.length() == gl_MaxPatchVertices); gl_Position = vec4(0); }";
    let app = app(&[
        "#pragma PROGRAM_0_PARAM DRAW 3;",
        &stage(0, "VERTEX", "void main() {}"),
        &stage(0, "TESS_EVALUATION", evaluation),
    ]);
    assert_followed(&app);
    assert_eq!(app.run("").uints("Out")[0], 1);
}

#[test]
fn a_one_pass_shader_may_read_a_sampler_of_its_own() {
    let source = "uniform sampler2D before;
        void mainImage(out vec4 color, vec2 pixel) { color = texture(before, pixel) + vec4(0, 1, 0, 0); }";
    App::new(source)
        .run("--size 2x2")
        .picture()
        .assert_filled([0, 255, 0]);
}

#[test]
fn what_only_the_driver_knows_is_passed_on_and_noted() {
    let shared = "#extension GL_ARB_texture_rectangle : require
        #pragma TEXTURE plain size=1x1;\nuniform sampler2DRect plain;";
    let app = app(&[
        shared,
        &compute(0, "result[0] = 5 + uint(texture2DRect(plain, vec2(0)).r);"),
    ]);
    assert!(
        app.plan()
            .plan()
            .optimisations
            .concat()
            .contains("as written")
    );
    assert_eq!(app.run("").uints("Out")[0], 5);
    assert_eq!(app.diagnostics_without_driver()[0].code, "E0202");
}
