//! `check` and `build` on a machine without OpenGL.

use crate::snippets::{app, compute};
use glslc_tests::{App, glsl_files};

#[test]
fn every_example_builds_into_the_plan_that_a_driver_would_confirm() {
    for path in glsl_files("examples") {
        let app = App::at(&path).flags("--deny-warnings");
        let output = app
            .compile("build")
            .args("-o alone.plan")
            .without_driver()
            .succeeds();
        assert_eq!(output.stderr.lines().count(), 1, "{output}");
        output.assert_says("no OpenGL").assert_says("portable");
        app.compile("build")
            .args("--portable -o held.plan")
            .succeeds();
        assert!(
            app.read("alone.plan") == app.read("held.plan"),
            "{}",
            path.display()
        );
    }
}

#[test]
fn such_a_plan_runs() {
    let app = app(&[&compute(0, "result[0] = 6 * 7;")]);
    app.compile("build").without_driver().succeeds();
    app.glslrun("app.plan --headless --dump Out=out.bin")
        .succeeds();
    assert_eq!(app.read("out.bin")[..4], 42u32.to_le_bytes());
}

#[test]
fn the_errors_are_the_same() {
    let app = app(&[&compute(
        0,
        "vec2 a = vec3(1);\nresult[0] = nothing;\nsin(1, 2);",
    )]);
    assert_eq!(app.diagnostics_without_driver().len(), 3);
    assert_eq!(app.diagnostics_without_driver(), app.diagnostics());
}

#[test]
fn what_runs_the_app_still_needs_one() {
    let app = app(&[&compute(0, "result[0] = 1;")]);
    for command in ["test", "run --headless"] {
        app.compile(command)
            .without_driver()
            .fails(3)
            .assert_says("EGL");
    }
}
