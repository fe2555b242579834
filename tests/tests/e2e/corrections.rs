//! Where the original engine is wrong. An unused vertex input is in `tests/cases/classic`, and
//! the barriers are in `resources`.

use crate::snippets::{app, check, compute, cover, draw, paint, stage};
use glslc_tests::Driver;

const FLAT_COLOR: &str = "flat in vec3 shade; out vec4 c; void main() { c = vec4(shade, 1); }";

/// Draws three vertices, each a `vec2 corner` and then `words`, which `inputs` must turn into the
/// colour (51, 102, 204) through the expression `shade`.
#[track_caller]
fn check_vertex_inputs(inputs: &str, words: &str, shade: &str) {
    let vertex = format!(
        "layout(location = 0) in vec2 corner;
        {inputs}
        flat out vec3 shade;
        void main() {{ shade = vec3({shade}) / 255; gl_Position = vec4(corner, 0, 1); }}"
    );
    let fill = format!(
        "uint rest[] = uint[]({words});
        int at = 0;
        for (int v = 0; v < 3; v++) {{
            mesh[at++] = floatBitsToUint(v == 1 ? 3.0 : -1.0);
            mesh[at++] = floatBitsToUint(v == 2 ? 3.0 : -1.0);
            for (int i = 0; i < rest.length(); i++) mesh[at++] = rest[i];
        }}
        set_drawcommand(0, 3, 1, 0, 0, 0);"
    );
    check(&[
        "//! pixel 1 1 = 51 102 204
        //! pixel 30 30 = 51 102 204
        #define F(x) floatBitsToUint(float(x))
        #define D(x) unpackDouble2x32(x).r, unpackDouble2x32(x).g
        layout(std430) buffer Mesh { uint mesh[128]; };
        #pragma PROGRAM_1_PARAM VBO Mesh;",
        &compute(0, &fill),
        &stage(1, "VERTEX", &vertex),
        &stage(1, "FRAGMENT", FLAT_COLOR),
    ]);
}

#[test]
fn an_input_that_feeds_only_an_unused_varying_keeps_its_place() {
    check_vertex_inputs(
        "layout(location = 1) in vec2 uv; layout(location = 2) in vec3 tint;
        layout(location = 3) in float last; out vec2 ignored;",
        "F(9), F(9), F(51), F(102), F(204), F(9)",
        "(ignored = uv, tint)",
    );
}

#[test]
fn integer_inputs_stay_exact() {
    check_vertex_inputs(
        "layout(location = 1) in ivec2 low; layout(location = 2) in uint high;",
        "uint(-51), 1000000102u, 4000000204u",
        "-low.x, low.y - 1000000000, high - 4000000000u",
    );
}

#[test]
fn double_inputs_stay_exact() {
    check_vertex_inputs(
        "layout(location = 1) in double one; layout(location = 2) in dvec2 two;",
        "D(1000000000051.0lf), D(102.0lf), D(204.0lf)",
        "one - 1000000000000.0lf, two",
    );
}

#[test]
fn matrix_inputs_take_a_location_for_each_column() {
    check_vertex_inputs(
        "layout(location = 1) in mat2x3 m; layout(location = 3) in float after;",
        "F(9), F(51), F(9), F(9), F(9), F(102), F(204)",
        "m[0].y, m[1].z, after",
    );
}

#[test]
fn commands_without_indices_are_twenty_bytes_apart() {
    let vertex = "
        in vec2 corner;
        flat out vec3 shade;
        void main() {
            shade = vec3(gl_DrawID, 10 * gl_BaseInstance, 100 * gl_InstanceID) / 255;
            gl_Position = vec4(corner, 0, 1);
        }";
    check(&[
        "//! pixel 2 29 = 10 0 0
        //! pixel 29 2 = 99 70 100
        //! pixel 16 16 = 26 26 26
        layout(std430) buffer Corners { float xy[12]; };
        #pragma PROGRAM_1_PARAM VBO Corners;",
        &compute(
            0,
            "xy = float[](-1, -1, 0, -1, -1, 0, 1, 1, 0, 1, 1, 0);
            set_drawcommand(10, 3, 1, 0, 0, 0);
            set_drawcommand(99, 3, 2, 3, 7, 0);",
        ),
        &stage(1, "VERTEX", vertex),
        &stage(1, "FRAGMENT", FLAT_COLOR),
    ]);
}

#[test]
fn a_custom_framebuffer_has_its_own_viewport_and_all_its_outputs() {
    let fragment = "
        layout(location = 1) out vec4 second_64x8;
        layout(location = 0) out vec4 first_64x8;
        void main() { first_64x8 = vec4(1, 0, 0, 1); second_64x8 = vec4(0, 0, 1, 1); }";
    let app = app(&[
        &cover(),
        "#pragma PROGRAM_0_PARAM CUSTOM_FRAMEBUFFER;",
        &draw(0, fragment),
        &paint(1, "vec4(0, 1, 0, 1)"),
    ]);
    for driver in Driver::ALL {
        let run = app.run("--frames 2").on(driver);
        let capture = run.capture(&["first_64x8.png", "second_64x8.png"]);
        let first = capture.texture("first_64x8");
        assert_eq!(first.assert_filled([255, 0, 0]).size(), (64, 8));
        capture.texture("second_64x8").assert_filled([0, 0, 255]);
        capture.picture().assert_filled([0, 255, 0]);
    }
}

#[test]
fn images_can_be_read() {
    check(&[
        "//! run --frames 3\n//! buffer Out u32 = 102\nlayout(rgba8) uniform image2D sum_1x1;",
        &compute(
            0,
            "vec4 before = imageLoad(sum_1x1, ivec2(0));
            imageStore(sum_1x1, ivec2(0), before + 0.2);
            result[0] = uint(round(255 * before.r));",
        ),
    ]);
}

#[test]
fn new_buffers_and_textures_are_zero() {
    let app = app(&[
        "layout(std430) buffer Large_100000 { uint large[]; };
        layout(rgba8) uniform image2D blank_100x100;",
        &compute(
            0,
            "large[0] = 0; imageStore(blank_100x100, ivec2(0), vec4(0));",
        ),
    ]);
    for driver in Driver::ALL {
        let run = app.run("").on(driver);
        let capture = run.capture(&["Large_100000.bin", "blank_100x100.bin"]);
        assert!(capture.bytes("Large_100000") == [0; 100_000]);
        assert!(capture.bytes("blank_100x100") == [0; 40_000]);
    }
}

#[test]
fn parameters_in_comments_and_dead_code_are_ignored() {
    check(&[
        "//! run --frames 3
        //! buffer Out u32 = 3 32 32
        // #pragma PROGRAM_0_PARAM ONCE;
        /*
        #pragma PARAM WIDTH 7;
        */
        #if 0
            #pragma PARAM HEIGHT 7;
            #pragma PROGRAM_0_PARAM ONCE;
        #endif",
        &compute(
            0,
            "result[0]++; result[1] = engineBuffer.width; result[2] = engineBuffer.height;",
        ),
    ]);
}

#[test]
fn bindings_and_uniform_locations_change_nothing() {
    check(&[
        "//! run --frames 2
        //! buffer Out u32 = 32 2 3 4 5 255 0
        layout(std430, binding = 0) buffer A { uint a; };
        layout(std430, binding = 1) buffer B { uint b; };
        layout(std430, binding = 2) buffer C { uint c; };
        layout(std430, binding = 2) buffer D { uint d; };
        layout(std430, binding = 5000) buffer E { uint e; };
        layout(rgba8, binding = 0, location = 1) uniform image2D lit_1x1;
        layout(rgba8, binding = 0, location = 1) uniform image2D dark_1x1;",
        &compute(
            0,
            "a = engineBuffer.width; b = 2; c = 3; d = 4; e = 5;
            set_drawcommand(0, 9, 9, 9, 9, 9);
            imageStore(lit_1x1, ivec2(0), vec4(1));
            imageStore(dark_1x1, ivec2(0), vec4(0));",
        ),
        &compute(
            1,
            "result[0] = a; result[1] = b; result[2] = c; result[3] = d; result[4] = e;
            result[5] = uint(255 * imageLoad(lit_1x1, ivec2(0)).r);
            result[6] = uint(255 * imageLoad(dark_1x1, ivec2(0)).r);",
        ),
    ]);
}

#[test]
fn tessellation_stages_run() {
    let control = "
        layout(vertices = 1) out;
        void main() {
            gl_TessLevelOuter = float[](2, 2, 2, 2);
            gl_TessLevelInner = float[](2, 2);
        }";
    let right_half = "
        layout(quads) in;
        void main() { gl_Position = vec4(gl_TessCoord.x, 2 * gl_TessCoord.y - 1, 0, 1); }";
    check(&[
        "//! pixel 8 16 = 26 26 26\n//! pixel 24 2 = 255 0 0\n//! pixel 24 29 = 255 0 0",
        &cover(),
        &paint(0, "vec4(1, 0, 0, 1)"),
        &stage(0, "TESS_CONTROL", control),
        &stage(0, "TESS_EVALUATION", right_half),
    ]);
}
