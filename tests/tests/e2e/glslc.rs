//! The `glslc` command: its subcommands, streams and exit statuses.

use crate::snippets::{app, compute, cover, paint};
use glslc_tests::App;
use serde_json::Value;

/// Has an undeclared name at 4:29.
const BROKEN: &str = "#ifdef PROGRAM_0
#ifdef PROGRAM_0_COMPUTE_SHADER
layout(local_size_x = 1) in;
void main() { float   x  =  sped; }
#endif
#endif
";

fn green() -> App {
    app(&[
        &cover(),
        &compute(7, "result[0] = 1;"),
        &paint(3, "vec4(0, result[0], 0, 1)"),
    ])
}

#[test]
fn build_names_the_plan_after_the_app() {
    let app = green();
    app.glslc("build app.glsl").succeeds();
    assert_eq!(app.files(), ["app.glsl", "app.plan"]);
    assert_eq!(app.read("app.plan")[..12], *b"GLSLPLAN\x02\0\0\0");
}

#[test]
fn check_writes_nothing() {
    let app = green();
    assert_eq!(app.glslc("check app.glsl").succeeds().stdout, "");
    assert_eq!(app.files(), ["app.glsl"]);
}

#[test]
fn an_error_shows_the_users_own_line() {
    let output = App::new(BROKEN).glslc("check app.glsl").fails(1);
    output.assert_says("app.glsl:4:29");
    output.assert_says("void main() { float   x  =  sped; }");
    assert!(
        !output.stderr.contains('\x1b'),
        "colour in a file: {output}"
    );
    assert_eq!(output.stdout, "");
}

#[test]
fn errors_come_in_short_and_json_forms() {
    let app = App::new(BROKEN);
    let error = app.error();
    assert_eq!(
        (&*error.file, error.line, error.column),
        ("app.glsl", 4, 29)
    );
    let short = app.glslc("check app.glsl --message-format short").fails(1);
    short.assert_says(&format!("app.glsl:4:29: error[{}]: ", error.code));
}

#[test]
fn a_missing_vertex_buffer_is_an_error_at_its_pragma() {
    let source = "#pragma PROGRAM_0_PARAM EBO Nowhere;".to_owned() + &cover();
    let app = App::new(source + &paint(0, "vec4(1)"));
    app.error().assert_at(1, "Nowhere");
}

#[test]
fn a_failed_build_keeps_the_old_plan() {
    let app = green();
    let before = app.build().read("app.plan");
    app.write("app.glsl", BROKEN);
    app.glslc("build app.glsl -o app.plan").fails(1);
    assert!(app.read("app.plan") == before);
    assert_eq!(app.files(), ["app.glsl", "app.plan"]);
}

#[test]
fn a_build_never_overwrites_its_source() {
    let app = green();
    let before = app.read("app.glsl");
    let output = app.glslc("build app.glsl -o ./app.glsl").output();
    assert!(matches!(output.status, Some(1 | 2)), "{output}");
    assert!(app.read("app.glsl") == before);
}

#[test]
fn files_that_cannot_be_read_or_written_are_named() {
    let app = green();
    let unread = app.glslc("build absent.glsl").fails(1);
    unread.assert_says("absent.glsl");
    let unwritten = app.glslc("build app.glsl -o app.glsl/x.plan").fails(1);
    unwritten.assert_says("x.plan");
}

#[test]
fn wrong_usage_has_status_2() {
    let app = green();
    for arguments in ["", "build", "biuld app.glsl", "build app.glsl --fast"] {
        assert_ne!(app.glslc(arguments).fails(2).stderr, "");
    }
    app.glslc("--help").succeeds().assert_prints("inspect");
    let version = app.glslc("--version").succeeds();
    version.assert_prints(env!("CARGO_PKG_VERSION"));
}

#[test]
fn a_call_meant_for_shaderc_names_the_mix_up() {
    let app = App::new("").file("x.frag", "#version 450\nvoid main() {}");
    for arguments in ["x.frag -o x.spv", "-fshader-stage=frag x.frag", "-c x.frag"] {
        app.glslc(arguments).fails(2).assert_says("shaderc");
    }
}

#[test]
fn a_driver_that_is_too_old_has_status_3() {
    let app = green();
    app.build();
    for command in [
        app.compile("run --headless"),
        app.glslrun("app.plan --headless"),
    ] {
        let output = command.env("MESA_GL_VERSION_OVERRIDE", "4.1").fails(3);
        output.assert_says("4.5");
    }
}

#[test]
fn run_builds_and_runs_and_leaves_no_plan() {
    let app = green();
    let flags = "--headless --frames 2 --size 9x5 --screenshot out.png";
    app.glslc("run app.glsl").args(flags).succeeds();
    let picture = glslc_tests::Picture::decode(&app.read("out.png"));
    assert_eq!(picture.assert_filled([0, 255, 0]).size(), (9, 5));
    assert_eq!(app.files(), ["app.glsl", "out.png"]);

    let broken = App::new(BROKEN).glslc("run app.glsl --headless").fails(1);
    broken.assert_says("app.glsl:4:29");
}

#[test]
fn inspect_lists_resources_and_commands() {
    let output = green().build().glslc("inspect app.plan").succeeds();
    for word in ["Out", "result", "64", "Cover", "DrawCommandBuffer"] {
        output.assert_prints(word);
    }
    let text = output.stdout.to_lowercase();
    let dispatch = text.find("dispatch").expect(&text);
    assert!(text[dispatch..].contains("draw"), "{text}");
}

#[test]
fn inspect_writes_json() {
    let output = green().build().glslc("inspect app.plan --json").succeeds();
    let plan: Value = serde_json::from_str(&output.stdout).unwrap();
    let buffers = plan["buffers"].as_array().unwrap();
    let out = buffers.iter().find(|buffer| buffer["name"] == "Out");
    assert_eq!(out.unwrap()["size"], 64);
    let programs = plan["programs"].as_array().unwrap();
    let names: Vec<_> = programs.iter().map(|program| &program["name"]).collect();
    assert_eq!(names, ["900 + 7", "3"]);
}

#[test]
fn inspect_writes_a_graph() {
    let app = green();
    let output = app.build().glslc("inspect app.plan --dot").succeeds();
    output.assert_prints("Cover").assert_prints("->");
    let graph = output.stdout.trim();
    assert!(graph.starts_with("digraph") && graph.ends_with('}'));
    app.glslc("inspect app.plan --dot --json").fails(2);
}
