//! The parameters of the classic format.

use crate::snippets::{app, check, compute, cover, paint, stage};
use glslc_tests::{App, BACKGROUND};

#[test]
fn the_window_has_defaults() {
    let app = App::at("my demo.glsl").file("my demo.glsl", "");
    let window = app.plan().plan().window.clone();
    assert_eq!((window.width, window.height), (512, 512));
    assert_eq!(window.title, "my demo");
    assert!(window.vsync && !window.capture_cursor && !window.print_frame_times);
}

#[test]
fn the_last_setting_wins_wherever_it_stands() {
    let app = app(&[
        "#pragma PARAM TITLE First;\n#pragma PARAM HEIGHT \"24\";",
        &compute(
            0,
            "#pragma PARAM WIDTH 48;\nresult[0] = engineBuffer.width;",
        ),
        "#pragma PARAM TITLE \"Two words; more\";",
    ]);
    assert_eq!(app.plan().plan().window.title, "Two words; more");
    let capture = app.run("").capture(&["Out.bin"]);
    assert_eq!(capture.picture().size(), (48, 24));
    assert_eq!(capture.uints("Out")[0], 48);
}

#[test]
fn a_title_is_text_and_not_code() {
    let app = App::new("#pragma PARAM TITLE \"Žlutý // it's /* here\";\n#pragma PARAM WIDTH 8;");
    let window = app.plan().plan().window.clone();
    assert_eq!(window.title, "Žlutý // it's /* here");
    assert_eq!(window.width, 8);
}

#[test]
fn once_runs_in_the_first_frame_at_its_place() {
    check(&[
        "//! run --frames 3\n//! buffer Out u32 = 1231313",
        &compute(0, "result[0] = 10 * result[0] + 1;"),
        &compute(1, "result[0] = 10 * result[0] + 2;"),
        &compute(2, "result[0] = 10 * result[0] + 3;"),
        "#pragma PROGRAM_1_PARAM ONCE;",
    ]);
}

#[test]
fn a_parameter_may_stand_in_another_programs_block() {
    check(&[
        "//! run --frames 3\n//! buffer Out u32 = 3 1",
        &compute(1, "#pragma PROGRAM_11_PARAM ONCE;\nresult[0]++;"),
        &compute(11, "result[1]++;"),
    ]);
}

#[test]
fn what_is_drawn_once_is_cleared_in_the_next_frame() {
    let once = "#pragma PROGRAM_0_PARAM ONCE;";
    let app = app(&[&cover(), &paint(0, "vec4(1)"), once]);
    app.run("--frames 1").picture().assert_filled([255; 3]);
    app.run("--frames 2").picture().assert_filled(BACKGROUND);
}

/// Covers the window in that colour, from the position that the expression makes of `corner`.
fn layer(id: u32, position: &str, color: &str) -> String {
    let vertex = format!("in vec2 corner; void main() {{ gl_Position = vec4({position}, 1); }}");
    let fragment = format!("out vec4 color; void main() {{ color = vec4({color}, 1); }}");
    format!("#pragma PROGRAM_{id}_PARAM VBO Cover;")
        + &stage(id, "VERTEX", &vertex)
        + &stage(id, "FRAGMENT", &fragment)
}

#[test]
fn the_depth_test_keeps_the_nearer_and_starts_afresh_each_frame() {
    let near_then_far = cover()
        + &layer(0, "corner, engineBuffer.currentTime", "1, 0, 0")
        + &layer(1, "corner, 0.5", "0, 1, 0");
    check(&["//! pixel 16 16 = 0 255 0", &near_then_far]);
    check(&[
        "//! run --frames 3\n//! pixel 16 16 = 255 0 0",
        "#pragma PARAM ENABLE_DEPTH_TEST;",
        &near_then_far,
    ]);
}

#[test]
fn culling_drops_clockwise_triangles() {
    let front_then_back =
        cover() + &layer(0, "corner, 0", "1, 0, 0") + &layer(1, "corner.yx, 0", "0, 1, 0");
    check(&["//! pixel 16 16 = 0 255 0", &front_then_back]);
    check(&[
        "//! pixel 16 16 = 255 0 0",
        "#pragma PARAM ENABLE_CULL_FACE;",
        &front_then_back,
    ]);
}

#[test]
fn the_default_stencil_test_passes_everything() {
    check(&[
        "//! pixel 16 16 = 0 0 255",
        "#pragma PARAM ENABLE_STENCIL_TEST;",
        &cover(),
        &paint(0, "vec4(0, 0, 1, 1)"),
    ]);
}

#[test]
fn benchmark_turns_vsync_off_and_prints_frame_times() {
    let app = app(&["#pragma PARAM BENCHMARK;"]);
    assert!(!app.plan().plan().window.vsync);
    let printed = app.run("--frames 3").succeeds().stdout;
    assert!(printed.contains("ms"), "{printed}");
}
