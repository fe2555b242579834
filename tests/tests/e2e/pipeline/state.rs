//! Depth, stencil, culling, blending and the window's own parameters.

use super::short::*;

const RED: &str = "vec4(1, 0, 0, 1)";
const GREEN: &str = "vec4(0, 1, 0, 1)";

/// `color` in one column of the window, and nothing elsewhere.
fn column(x: usize, params: &str, depth: &str, color: &str) -> String {
    sheet(params, depth, color).replace(
        "{ color =",
        &format!("{{ if (int(gl_FragCoord.x) != {x}) discard; color ="),
    )
}

#[test]
fn every_depth_test_passes_what_it_names() {
    // Whether it passes when nearer, level and farther.
    let tests = [
        ("off", "111"),
        ("less", "100"),
        ("lequal", "110"),
        ("equal", "010"),
        ("greater", "001"),
        ("gequal", "011"),
        ("notequal", "101"),
        ("always", "111"),
    ];
    let mut parts = vec![sheet("DEPTH_TEST always", "0", "vec4(0)")];
    for (x, (test, passes)) in tests.iter().enumerate() {
        let params = format!("DEPTH_TEST {test}; DEPTH_WRITE off; BLEND add; DRAW 3 3");
        let vertex = format!(
            "flat out int k; void main() {{ k = gl_InstanceID; gl_Position = vec4({CORNER}, 0.5 * (k - 1), 1); }}"
        );
        let color =
            format!("vec4(equal(ivec4(k), ivec4(0, 1, 2, 3))) * float(int(gl_FragCoord.x) == {x})");
        parts.push(program(
            &params,
            &[
                ("VERTEX", &vertex),
                ("FRAGMENT", &fragment("flat in int k;", &color)),
            ],
        ));
        parts.push(format!(
            "//! pixel {x} 4 ={}",
            passes.replace('0', " 0").replace('1', " 255")
        ));
    }
    check(&Vec::from_iter(parts.iter().map(String::as_str)));
}

#[test]
fn every_blend_mode_mixes_as_it_says() {
    let over = |x, mode: &str| column(x, &format!("BLEND {mode}"), "0", "vec4(0.4, 0.2, 0, 0.25)");
    check(&[
        "#pragma PARAM CLEAR_COLOR 0.4 0.8 1 1;",
        &over(0, "alpha"), &over(1, "premultiplied"), &over(2, "add"), &over(3, "off"), &over(4, "multiply"),
        &column(5, "", "0", "vec4(0.4, 0.2, 0, 0.25)"),
        "//! run --frames 2\n//! pixel 0 0 = 102 166 191\n//! pixel 1 0 = 179 204 191\n//! pixel 2 0 = 204 255 255
//! pixel 3 0 = 102 51 0\n//! pixel 4 0 = 41 41 0\n//! pixel 5 0 = 102 51 0\n//! pixel 6 0 = 102 204 255",
    ]);
}

#[test]
fn the_stencil_masks_counts_and_is_cleared_each_frame() {
    check(&[
        &column(1, "STENCIL always 5 keep keep replace", "0", RED),
        &column(2, "STENCIL always 0 keep keep incr; REPEAT 5", "0", RED),
        &column(3, "STENCIL never 5 replace keep keep", "0", RED),
        &column(4, "STENCIL always 5 keep replace keep; DEPTH_TEST greater", "0", RED),
        &column(5, "STENCIL always 0 keep keep invert", "0", RED),
        &fill("STENCIL equal 5", "", GREEN),
        &column(7, "", "0", RED),
        "//! run --frames 2\n//! pixel 0 0 = 26 26 26\n//! pixel 1 0 = 0 255 0\n//! pixel 2 0 = 0 255 0
//! pixel 3 0 = 0 255 0\n//! pixel 4 0 = 0 255 0\n//! pixel 5 0 = 255 0 0\n//! pixel 7 0 = 255 0 0",
    ]);
}

#[test]
fn raster_state_stays_with_its_program() {
    let clockwise = |x, params| column(x, params, "0", GREEN).replace("vec4(p,", "vec4(p.yx,");
    check(&[
        "#pragma PARAM ENABLE_CULL_FACE;",
        &column(0, "CULL front", "0", GREEN), &column(1, "", "0", GREEN),
        &clockwise(2, "CULL back"), &clockwise(3, "CULL off"), &clockwise(4, "CULL front"), &clockwise(5, ""),
        &column(6, "WIREFRAME", "0", GREEN), &column(7, "", "0", GREEN),
        "//! run --frames 2\n//! pixel 0 3 = 26 26 26\n//! pixel 1 3 = 0 255 0\n//! pixel 2 3 = 26 26 26\n//! pixel 3 3 = 0 255 0
//! pixel 4 3 = 0 255 0\n//! pixel 5 3 = 26 26 26\n//! pixel 6 3 = 26 26 26\n//! pixel 7 3 = 0 255 0",
    ]);
}

#[test]
fn depth_state_does_not_reach_the_next_program_or_the_next_clear() {
    check(&[
        &sheet(
            "DEPTH_TEST less",
            "-0.5 + 0.2 * engineBuffer.frame",
            "vec4(0, 0, engineBuffer.frame, 1)",
        ),
        &column(0, "", "0.9", GREEN),
        &column(1, "DEPTH_TEST less; DEPTH_WRITE off", "0.9", GREEN),
        "//! run --frames 2\n//! pixel 0 0 = 0 255 0\n//! pixel 1 0 = 0 0 255",
    ]);
}

#[test]
fn a_multisampled_window_averages_its_samples() {
    check(&[
        "#pragma PARAM SAMPLES 4;\n#pragma PARAM CLEAR_COLOR 0 0 0 1;",
        &column(0, "", "0", "vec4(gl_SampleID == 0)"),
        &column(1, "ALPHA_TO_COVERAGE", "0", "vec4(1, 1, 1, 0)"),
        &column(2, "", "0", "vec4(1, 1, 1, 0)"),
        "//! pixel 0 0 = 64 64 64\n//! pixel 1 0 = 0 0 0\n//! pixel 2 0 = 255 255 255",
    ]);
}

#[test]
fn a_wireframe_has_edges_and_no_inside() {
    let vertex = "void main() { gl_Position = vec4(gl_VertexID == 1 ? 0.875 : -0.875, gl_VertexID == 2 ? 0.875 : -0.875, 0, 1); }";
    check(&[
        &program(
            "DRAW 3; WIREFRAME",
            &[("VERTEX", vertex), ("FRAGMENT", &fragment("", GREEN))],
        ),
        "//! pixel 0 4 = 0 255 0\n//! pixel 3 7 = 0 255 0\n//! pixel 2 5 = 26 26 26",
    ]);
}
