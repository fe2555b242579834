//! The flags of `glslrun`, headless.

use crate::snippets::{app, compute, cover, paint};
use glslc_tests::{App, Driver, Invocation, repository};
use serde_json::json;

/// Counts frames in the first word, then logs an `int` expression for each.
fn log(expression: &str) -> App {
    app(&[&compute(0, &format!("result[++result[0]] = {expression};"))])
}

#[test]
fn headless_is_one_frame_unless_told() {
    let app = log("1");
    assert_eq!(app.run("").uints("Out")[0], 1);
    assert_eq!(app.run("--frames 9 --vsync off").uints("Out")[0], 9);
}

#[test]
fn fps_is_a_clock_and_not_a_speed_limit() {
    let app = log("int(round(engineBuffer.currentTime + 0.001 * engineBuffer.deltaTime))");
    let seconds = app.run("--frames 3 --fps 0.001").uints("Out");
    assert_eq!(seconds[1..4], [0, 1001, 2001]);
}

#[test]
fn events_apply_before_the_frame_that_they_name() {
    let app = log("100 * engineBuffer.mouseX + 10 * engineBuffer.keys[KEY_W]
        + engineBuffer.mouse[MOUSE_BUTTON_LEFT]");
    let script = "# a comment
        1 key KEY_W down

        2 button left down  # another
        3 key KEY_W up
        3 mouse -4 0
        4 button left up
        99 key KEY_W down";
    let states = app.run("--frames 5").input(script).ints("Out");
    assert_eq!(states[1..6], [0, 10, 11, -399, -400]);
}

#[test]
fn a_resize_event_changes_the_size_and_keeps_the_state() {
    let app = app(&[
        &cover(),
        &compute(0, "result[++result[0]] = engineBuffer.width;"),
        &paint(1, "vec4(0, 0, 1, 1)"),
    ]);
    let run = app.run("--frames 3").input("1 resize 71 45");
    let capture = run.capture(&["Out.bin"]);
    assert_eq!(capture.uints("Out")[..4], [3, 32, 71, 71]);
    let picture = capture.picture();
    assert_eq!(picture.assert_filled([0, 0, 255]).size(), (71, 45));
}

#[test]
fn a_bad_input_line_is_named() {
    let app = log("1");
    for line in ["1 key KEY_WW down", "1 jump", "x mouse 1 1", "1 resize 0 0"] {
        let output = app.run("").input(&format!("0 mouse 1 1\n{line}")).fails(1);
        output.assert_says("input.txt:2");
    }
    let missing = app.run("--input absent.txt").fails(1);
    missing.assert_says("absent.txt");
}

#[test]
fn a_screenshot_is_opaque_with_the_top_row_first() {
    let app = app(&[
        &cover(),
        &paint(0, "vec4(floor(gl_FragCoord.xy) / 255, 0, 0)"),
    ]);
    for driver in Driver::ALL {
        let picture = app.run("--size 33x21").on(driver).picture();
        assert_eq!(picture.rgba(0, 0), [0, 20, 0, 255]);
        assert_eq!(picture.rgba(32, 20), [32, 0, 0, 255]);
    }
}

#[test]
fn a_json_dump_goes_by_member() {
    let app = app(&[
        "struct Thing { vec3 at; int id; };
        layout(std430) buffer World { uint count; Thing things[2]; mat2 turn; bool on; };",
        &compute(
            0,
            "count = 4000000000u; things[1] = Thing(vec3(1.5, 2.5, 3.5), -7);
            turn = mat2(0.5, 1.5, 2.5, 3.5); on = true;",
        ),
    ]);
    let world = app.run("").json("World");
    assert_eq!(world["count"], 4_000_000_000u32);
    assert_eq!(world["things"][1], json!({"at": [1.5, 2.5, 3.5], "id": -7}));
    assert_eq!(world["turn"], json!([[0.5, 1.5], [2.5, 3.5]]));
    assert_eq!(world["on"], true);
}

#[test]
fn a_texture_dump_is_raw_from_row_0_or_an_upright_picture() {
    let app = app(&[
        "writeonly uniform image2D dots_1x2;",
        &compute(0, "imageStore(dots_1x2, ivec2(0), vec4(1, 0.2, 0, 0.4));"),
    ]);
    let capture = app.run("").capture(&["dots_1x2.bin", "dots_1x2.png"]);
    assert_eq!(capture.bytes("dots_1x2"), [255, 51, 0, 102, 0, 0, 0, 0]);
    let pixels = capture.texture("dots_1x2").pixels;
    assert_eq!(pixels, [[0; 4], [255, 51, 0, 102]]);
}

#[test]
fn a_dump_of_an_unknown_name_lists_the_known_ones() {
    let app = log("1");
    let output = app.build().glslrun("app.plan --headless --dump Otu=x.bin");
    let output = output.output();
    assert!(matches!(output.status, Some(1 | 2)), "{output}");
    output.assert_says("Otu").assert_says("Out");
    assert_eq!(app.files(), ["app.glsl", "app.plan"]);
}

#[test]
fn a_screenshot_that_cannot_be_written_is_named() {
    let output = log("1").run("--screenshot app.glsl/shot.png").fails(1);
    output.assert_says("shot.png");
}

#[test]
fn wrong_usage_has_status_2() {
    let app = log("1");
    for flags in [
        "--frames many",
        "--fps 0",
        "--fps nan",
        "--size 10",
        "--size 0x10",
        "--vsync maybe",
        "--dump Out",
        "--fast",
    ] {
        let flag = flags.split(' ').next().unwrap();
        app.run(flags).fails(2).assert_says(flag);
    }
    app.glslrun("").fails(2);
}

#[test]
fn with_no_display_it_says_what_to_pass() {
    let app = log("1");
    for command in [app.build().glslrun("app.plan"), app.compile("run")] {
        command.fails(3).assert_says("--headless");
    }
}

#[test]
fn a_size_past_the_drivers_limit_has_status_3() {
    log("1").run("--size 30000x8").fails(3).assert_says("30000");
}

#[test]
fn the_runtime_links_no_parser() {
    let tree = Invocation::new(env!("CARGO"))
        .args("tree --locked --package glslrun --edges normal --prefix none")
        .folder(repository())
        .succeeds();
    tree.assert_prints("glow ");
    for name in ["pest", "glsl-lang", "glslc-grammar", "codespan", "lalrpop"] {
        let linked = tree.stdout.lines().any(|line| line.starts_with(name));
        assert!(!linked, "glslrun depends on {name}");
    }
}

#[test]
fn start_time_moves_the_clock_and_not_the_delta() {
    let app = log("int(round(100 * engineBuffer.currentTime + 10000 * engineBuffer.deltaTime))");
    let times = app.run("--frames 2 --fps 10 --start-time -2.5").ints("Out");
    assert_eq!(times[1..3], [-250, -240 + 1000]);
    app.run("--start-time nan").fails(2);
}
