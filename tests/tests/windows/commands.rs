//! Building, running, testing, recording and bundling, with no window to be seen.

use crate::wine::{Wine, executable};
use crate::{assert_shows, painting};
use glslc_tests::{App, Invocation, repository};
use std::fs;

const FLAGS: &str = "--frames 20 --size 160x120";

fn pong() -> App {
    App::new(fs::read(repository().join("examples/pong.glsl")).unwrap())
}

#[test]
fn plans_run_on_either_system_with_the_same_pixels() {
    let (wine, app) = (Wine::start(), pong());
    let wanted = app.run(FLAGS).picture();
    wine.glslc(&app, "build app.glsl -o own.plan").succeeds();
    for (command, file) in [
        (wine.glslrun(&app, "own.plan"), "own.png"),
        (wine.glslrun(&app, "app.plan"), "from-linux.png"),
        (app.glslrun("own.plan"), "on-linux.png"),
        (wine.glslc(&app, "run app.glsl"), "direct.png"),
    ] {
        let command = command.args(FLAGS).args("--headless --screenshot");
        command.arg(file).succeeds();
        assert_shows(&app, file, &wanted);
    }
}

#[test]
fn several_apps_are_tested_against_pictures_from_linux() {
    let wine = Wine::start();
    let app = pong().file("flat.glsl", painting("", "1, 0, 0"));
    let test = format!("test app.glsl flat.glsl {FLAGS} --tolerance 0 --expect");
    app.glslc(&test).args("pictures/ --update").succeeds();
    let output = wine.glslc(&app, &test).arg("pictures\\").succeeds();
    output.assert_prints("2 passed, 0 failed");

    app.write("flat.glsl", painting("", "0, 1, 0"));
    let output = wine.glslc(&app, &test).arg("pictures\\").fails(1);
    output.assert_prints("FAILED  flat.glsl");
    output.assert_prints("1 passed, 1 failed");
}

#[test]
fn a_recording_has_the_frames_of_linux() {
    let wine = Wine::start();
    let app = App::new(painting("", "engineBuffer.frame / 4.0, 0, 1"));
    let record = r"run app.glsl --headless --frames 3 --record été\%02d.png";
    wine.glslc(&app, record).succeeds();
    for frame in 0..3 {
        let wanted = app.run(&format!("--frames {}", frame + 1)).picture();
        assert_shows(&app, &format!("été/{frame:02}.png"), &wanted);
    }
}

#[test]
fn a_bundle_is_an_exe_that_runs_alone() {
    let (wine, app) = (Wine::start(), pong());
    wine.glslc(&app, "bundle app.glsl -o demo").succeeds();
    app.write("flat.glsl", painting("", "1, 0, 0"));
    for output in ["", "-o v1.2", "-o LOUD.EXE"] {
        wine.glslc(&app, "bundle flat.glsl").args(output).succeeds();
    }
    wine.glslc(&app, "bundle flat.glsl -o app.glsl").fails(2);
    let names = "LOUD.EXE app.glsl demo.exe flat.exe flat.glsl v1.2.exe";
    assert_eq!(app.files().join(" "), names);

    let run = wine.run(&app, "demo.exe", FLAGS);
    run.args("--headless --screenshot demo.png").succeeds();
    assert_shows(&app, "demo.png", &app.run(FLAGS).picture());
}

#[test]
fn both_commands_ask_for_the_fast_gpu() {
    for name in ["glslc", "glslrun"] {
        let dump = Invocation::new("x86_64-w64-mingw32-objdump").arg("-p");
        let headers = dump.arg(executable(name)).succeeds().stdout;
        let (_, exports) = headers
            .split_once("[Ordinal/Name Pointer] Table")
            .expect(name);
        let table = exports.split("\n\n").next().unwrap();
        for export in [
            "NvOptimusEnablement",
            "AmdPowerXpressRequestHighPerformance",
        ] {
            assert!(table.contains(export), "{name} exports only {table}");
        }
    }
}

#[test]
fn a_console_has_colour_without_term() {
    let (wine, app) = (Wine::start(), App::new(""));
    let in_console = |no_color: &str| {
        let script = wine.host(&app, "script").arg("-qec");
        (script
            .arg("wine \"$PROGRAM\" missing.plan")
            .arg("/dev/null"))
        .env("PROGRAM", executable("glslrun"))
        .env("NO_COLOR", no_color)
        .without_env("TERM")
    };
    // Wine's console does not act on the codes, but shows them.
    let colored = in_console("").without_env("NO_COLOR").fails(1);
    colored.assert_prints("31merror");
    let plain = in_console("1").fails(1);
    assert!(!plain.assert_prints("error").stdout.contains("31m"));
    let piped = wine.glslrun(&app, "missing.plan").fails(1);
    assert!(!piped.assert_says("error:").stderr.contains('\x1b'));
}
