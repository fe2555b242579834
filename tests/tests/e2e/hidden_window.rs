//! Without EGL, as on Windows, every context needs a window, and all share one event loop.

use crate::snippets::{HEADER, cover, paint};
use glslc_tests::{App, Editor, Invocation, Picture, Xvfb, wait_for};

fn painting(color: &str) -> String {
    [HEADER, &cover(), &paint(1, &format!("vec4({color}, 1)"))].concat()
}

fn without_egl(screen: &Xvfb, command: Invocation) -> Invocation {
    (screen.attach(command)).without_driver()
}

#[test]
fn a_window_opens_after_the_build() {
    let (app, screen) = (App::new(painting("1, 0, 0")), Xvfb::start());
    let mut window = screen.open(without_egl(&screen, app.glslc("run app.glsl")));
    window.wait_for_pixel(5, 5, [255, 0, 0]);
    window.close();
}

#[test]
fn a_watched_window_reloads() {
    let (app, screen) = (App::new(painting("1, 0, 0")), Xvfb::start());
    let mut window = screen.open(without_egl(&screen, app.glslc("run app.glsl --watch")));
    window.wait_for_pixel(5, 5, [255, 0, 0]);
    for (color, pixel) in [("0, 1, 0", [0, 255, 0]), ("0, 0, 1", [0, 0, 255])] {
        app.write("app.glsl", painting(color));
        window.wait_for_pixel(5, 5, pixel);
    }
    window.close();
}

#[test]
fn a_headless_watch_runs_each_build() {
    let (app, screen) = (App::new(painting("1, 0, 0")), Xvfb::start());
    let watch = app.glslc("run app.glsl --watch --headless --screenshot out.png");
    let process = without_egl(&screen, watch).spawn();
    let picture_after = |runs| {
        wait_for(|| {
            let output = process.so_far();
            let is_done = output.stderr.matches("waiting for a change").count() >= runs;
            is_done.then_some(()).ok_or(output.to_string())
        });
        Picture::decode(&app.read("out.png"))
    };
    picture_after(1).assert_filled([255, 0, 0]);
    app.write("app.glsl", painting("0, 1, 0"));
    picture_after(2).assert_filled([0, 255, 0]);
}

#[test]
fn several_apps_are_tested() {
    let app = App::new(painting("1, 0, 0")).file("other.glsl", painting("0, 1, 0"));
    let test = "test app.glsl other.glsl --expect pictures/";
    app.glslc(test).arg("--update").succeeds();
    let screen = Xvfb::start();
    let output = without_egl(&screen, app.glslc(test)).succeeds();
    output.assert_prints("2 passed, 0 failed");
}

#[test]
fn the_language_server_checks_types() {
    let (app, screen) = (App::new(""), Xvfb::start());
    let mut editor = Editor::start(&app, without_egl(&screen, app.glslc("lsp"))).initialized();
    editor.open("app.glsl", &painting("vec2(1) * vec3(1)"));
    assert_eq!(editor.diagnostics("app.glsl").len(), 1);
}
