//! What the watcher follows, and what a broken edit does.

use super::*;
use std::fs;
use std::os::unix::fs::symlink;

const OVERLAY_RED: [u8; 3] = [0xff, 0x6b, 0x6b];

#[track_caller]
fn wait_for_overlay(window: &mut Window, is_wanted: bool) {
    window.wait_for(|picture| {
        let red = picture.count(OVERLAY_RED);
        let is_right = if is_wanted { red >= 640 } else { red == 0 };
        is_right.then_some(()).ok_or(format!("{red} red pixels"))
    });
}

#[test]
fn every_way_of_saving_is_followed() {
    let text = |number: i32| source(&[], &[&number.to_string()]);
    let (app, screen) = (App::new(text(1)), Xvfb::start());
    let mut window = watch(&screen, &app, "");
    wait_for_words(&mut window, &[1]);
    app.write("app.glsl", text(2));
    wait_for_words(&mut window, &[2]);
    for number in [3, 4] {
        app.write("app.tmp", text(number));
        fs::rename(app.path("app.tmp"), app.path("app.glsl")).unwrap();
        wait_for_words(&mut window, &[number]);
    }
    fs::rename(app.path("app.glsl"), app.path("app.glsl~")).unwrap();
    app.write("app.glsl", text(5));
    wait_for_words(&mut window, &[5]);
    for number in 10..=60 {
        app.write("app.glsl", text(number));
    }
    wait_for_words(&mut window, &[60]);
    let output = window.close();
    assert_eq!(output.stderr.matches("F1 opens the panel").count(), 1);
}

#[test]
fn includes_and_assets_are_followed_through_links_and_before_they_exist() {
    let data = "#include \"link.glsl\"
        #pragma BUFFER Data file=\"data.bin\";
        layout(std430) buffer Data { int data[]; };";
    let app = App::new(source(&[data], &["VALUE", "data[0]"]))
        .file("far/a.glsl", "#define VALUE 1")
        .file("far/b.glsl", "#include \"later/c.glsl\"")
        .file("data.bin", 7i32.to_le_bytes());
    symlink("far/a.glsl", app.path("link.glsl")).unwrap();
    let screen = Xvfb::start();
    let mut window = watch(&screen, &app, "");
    wait_for_words(&mut window, &[1, 7]);
    app.write("far/a.glsl", "#define VALUE 2");
    wait_for_words(&mut window, &[2, 7]);
    app.write("data.bin", 8i32.to_le_bytes());
    wait_for_words(&mut window, &[2, 8]);
    symlink("far/b.glsl", app.path("new link")).unwrap();
    fs::rename(app.path("new link"), app.path("link.glsl")).unwrap();
    wait_for_message(&window.process, "later/c.glsl", 1);
    app.write("later/c.glsl", "#define VALUE 3");
    wait_for_words(&mut window, &[3, 8]);
}

#[test]
fn a_broken_edit_leaves_the_last_build_running_under_its_error() {
    let text = |value| source(&[], &[value, "engineBuffer.frame"]);
    let (app, screen) = (App::new(text("1")), Xvfb::start());
    let mut window = watch(&screen, &app, "--screenshot last.png");
    wait_for_words(&mut window, &[1]);
    app.write("app.glsl", text("mistake"));
    wait_for_overlay(&mut window, true);
    window
        .process
        .so_far()
        .assert_says("mistake")
        .assert_says("app.glsl:9:");
    let frame = word(&window.picture(), 1);
    wait_for_count(&mut window, 1, frame + 3);
    wait_for_words(&mut window, &[1]);
    app.write("app.glsl", text("2"));
    wait_for_words(&mut window, &[2]);
    wait_for_overlay(&mut window, false);
    app.write("app.glsl", text("another"));
    wait_for_overlay(&mut window, true);
    window.close();
    assert_eq!(
        Picture::decode(&app.read("last.png")).count(BLUE),
        638 * 400
    );
}

#[test]
fn a_broken_first_build_opens_the_window_and_waits() {
    let parts = [
        "uniform int level = 1;\nlayout(std430) buffer S { int width; };",
        &program(
            "size",
            "ONCE",
            "width = engineBuffer.width + int(engineBuffer.frame);",
        ),
    ];
    let (app, screen) = (App::new(source(&parts, &["mistake"])), Xvfb::start());
    let mut window = watch(&screen, &app, "--set level=9 --dump S=s.bin");
    window.wait_for(|picture| {
        (picture.count(OVERLAY_RED) >= 512)
            .then_some(())
            .ok_or("no overlay".into())
    });
    app.write("app.glsl", source(&parts, &["level", "width"]));
    wait_for_words(&mut window, &[9, 640]);
    assert_eq!((window.size(), window.title()), ((640, 400), "app".into()));
    window.close();
    assert_eq!(app.read("s.bin"), 640i32.to_le_bytes());

    app.write("app.glsl", "#error no");
    let window = watch(&screen, &app, "");
    window.xdotool("key alt+F4");
    window.process.wait().assert_status(1);
}

#[test]
fn a_failed_assertion_is_reported_anew_and_forgotten_once_fixed() {
    let text = |condition: &str, number| {
        source(
            &[
                "#include <debug>",
                &program("check", "", &format!("assert({condition});")),
            ],
            &[number],
        )
    };
    let (app, screen) = (App::new(text("engineBuffer.width < 0", "1")), Xvfb::start());
    let mut window = watch(&screen, &app, "");
    wait_for_message(&window.process, "assertion failed", 1);
    app.write("app.glsl", text("engineBuffer.width < 0", "2"));
    wait_for_message(&window.process, "assertion failed", 2);
    app.write("app.glsl", text("engineBuffer.width > 0", "3"));
    wait_for_words(&mut window, &[3]);
    window.close();
}

#[test]
fn headless_runs_again_after_each_good_build() {
    let text = |value| source(&[], &[value, "engineBuffer.frame"]);
    let app = App::new(text("1"));
    let process = app
        .glslc("run app.glsl --watch --headless --frames 3 --screenshot out.png")
        .spawn();
    for (round, (value, shown)) in [("1", 1), ("mistake", 1), ("2", 2)].into_iter().enumerate() {
        if round > 0 {
            app.write("app.glsl", text(value));
        }
        wait_for(|| {
            wait_for_message(&process, "waiting for a change", round + 1);
            let picture = Picture::decode(&app.read("out.png"));
            let words = [word(&picture, 0), word(&picture, 1)];
            (words == [shown, 2])
                .then_some(())
                .ok_or(format!("{words:?}"))
        });
    }
    process.so_far().assert_says("mistake");
}
