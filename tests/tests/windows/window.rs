//! A real window, after the compiler's hidden one.

use crate::wine::Wine;
use crate::{assert_shows, painting};
use glslc_tests::{App, Picture, wait_for};
use std::time::Duration;

#[test]
fn a_window_shows_the_pixels_of_linux() {
    let source = painting("", "gl_FragCoord.xy / 64, 1").replace("WIDTH 64", "WIDTH 200");
    let (wine, app) = (Wine::start(), App::new(source));
    let wanted = app.run("").picture();
    for command in [
        wine.glslc(&app, "run app.glsl"),
        wine.glslrun(&app, "app.plan"),
    ] {
        let mut window = wine.screen.open(command);
        window.wait_for(|picture| {
            let is_same = picture.size() == wanted.size() && picture.differences(&wanted) == 0;
            is_same.then_some(()).ok_or(format!("it shows {picture:?}"))
        });
        window.close();
    }
}

#[test]
fn a_watched_window_reloads() {
    let header = |color| format!("const vec3 COLOR = vec3({color});");
    let app = App::new(painting(r#"#include "été\color.glsl""#, "COLOR"));
    app.write("été/color.glsl", header("1, 0, 0"));
    let wine = Wine::start();
    let mut window = wine.screen.open(wine.glslc(&app, "run app.glsl --watch"));
    window.wait_for_pixel(5, 5, [255, 0, 0]);
    for (color, pixel) in [("0, 1, 0", [0, 255, 0]), ("0, 0, 1", [0, 0, 255])] {
        app.write("été/color.glsl", header(color));
        window.wait_for_pixel(5, 5, pixel);
    }
    window.close().assert_says("reloaded: 1 of 1");
}

#[test]
fn a_headless_watch_runs_each_build() {
    let (wine, app) = (Wine::start(), App::new(painting("", "1, 0, 0")));
    let watch = wine.glslc(&app, "run app.glsl --watch --headless --screenshot out.png");
    let mut process = watch.spawn();
    for (runs, color) in [(1, "1, 0, 0"), (2, "0, 1, 0")] {
        if runs > 1 {
            app.write("app.glsl", painting("", color));
        }
        wait_for(|| {
            process.assert_running();
            let output = process.so_far();
            let is_done = output.stderr.matches("waiting for a change").count() >= runs;
            is_done.then_some(()).ok_or(output.to_string())
        });
        let wanted = App::new(painting("", color)).run("").picture();
        assert_shows(&app, "out.png", &wanted);
    }
}

#[test]
fn dragging_the_title_bar_is_not_a_long_frame() {
    const HELD: Duration = Duration::from_secs(3);
    let timer = "layout(std430) buffer Times { float longest; };
        #ifdef PROGRAM_time
        #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            if (engineBuffer.frame > 2) longest = max(longest, float(engineBuffer.deltaTime));
        }
        #endif
        #endif";
    let counter = "unpackUnorm4x8(engineBuffer.frame).rg, 1";
    let source = painting(timer, counter).replace("WIDTH 64", "WIDTH 300");
    let (wine, app) = (Wine::start(), App::new(source));
    wine.glslc(&app, "bundle app.glsl -o drag").succeeds();
    // Wine then draws the title bar itself, and follows a drag inside the app's thread as Windows does.
    (wine.run(&app, "reg", "add"))
        .arg(r"HKCU\Software\Wine\AppDefaults\drag.exe\X11 Driver")
        .args("/v Decorated /d N /f")
        .succeeds();
    let command = wine.run(&app, "drag.exe", "--dump Times=times.bin");
    let mut window = wine.screen.open(command);
    let frame = |picture: &Picture| match picture.pixel(150, 50) {
        [low, high, 255] => u16::from_le_bytes([low, high]),
        _ => 0,
    };
    let await_frame = |window: &mut glslc_tests::Window, least| {
        window.wait_for(|picture| {
            (frame(picture) >= least)
                .then_some(())
                .ok_or("too early".into())
        })
    };
    await_frame(&mut window, 10);

    window.move_mouse(150, 12);
    window.xdotool("mousedown 1 sleep 0.3 mousemove_relative 20 20 sleep 0.3");
    window.xdotool("mousemove_relative 20 20 sleep 0.3");
    let before = frame(&window.picture());
    std::thread::sleep(HELD);
    assert_eq!(
        frame(&window.picture()),
        before,
        "the drag must stop the app"
    );
    window.xdotool("mouseup 1");
    await_frame(&mut window, before + 10);
    window.close();

    let longest = f32::from_le_bytes(app.read("times.bin")[..4].try_into().unwrap());
    assert!(
        longest > 0.0 && longest < HELD.as_secs_f32() / 2.0,
        "{longest} s"
    );
}
