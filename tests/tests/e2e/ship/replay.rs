//! `--record-input` in a real window, and the script's events for time.

use glslc_tests::{App, Picture, Window, Xvfb};

/// Folds all that each frame sees into a hash. The picture shows W, A's presses and the mouse.
const WITNESS: &str = "
#pragma PARAM WIDTH 120;
#pragma PARAM HEIGHT 90;
layout(std430) buffer Seen { uint hash, frames, taps, firstWidth; double time, delta; };
#ifdef PROGRAM_look
#ifdef COMPUTE_SHADER
layout(local_size_x = 1) in;
void fold(uvec2 words) { hash = (hash * 31 + words.x) * 31 + words.y; }
void main() {
    if (frames++ == 0) firstWidth = engineBuffer.width;
    time = engineBuffer.currentTime;
    delta = engineBuffer.deltaTime;
    fold(unpackDouble2x32(time));
    fold(unpackDouble2x32(delta));
    fold(uvec2(engineBuffer.width, engineBuffer.height));
    fold(uvec2(engineBuffer.mouseX, engineBuffer.mouseY));
    for (uint key = 0; key <= KEY_LAST; key++) fold(uvec2(key_pressed(key), mouse_pressed(key % 8)));
    taps += uint(key_pressed(KEY_A));
}
#endif
#endif
#ifdef PROGRAM_show
#ifdef FRAGMENT_SHADER
out vec4 color;
void main() { color = vec4(key_pressed(KEY_W), taps, engineBuffer.mouseX < -200, 1); }
#endif
#endif
";
const RECORD: &str = "app.plan --record-input played.txt --dump Seen=played.bin";

fn play<'a>(screen: &'a Xvfb, app: &App, flags: &str) -> Window<'a> {
    let mut window = screen.open(app.build().glslrun(RECORD).args(flags));
    window.wait_for_pixel(5, 5, [0, 0, 0]);
    window
}

#[track_caller]
fn assert_replays(app: &App, words: &[&str]) {
    let script = String::from_utf8(app.read("played.txt")).unwrap();
    for word in words {
        assert!(script.contains(word), "no {word:?} in the script");
    }
    let replayed = app.run("--input played.txt").bytes("Seen");
    assert_eq!(replayed, app.read("played.bin"));
}

#[test]
fn a_played_run_replays_to_the_same_state() {
    let app = App::new(WITNESS);
    let screen = Xvfb::start();
    let other = screen.open(app.build().glslrun("app.plan"));
    other.xdotool("windowmove %w 400 300");
    let mut window = play(&screen, &app, "--size 150x100");
    window.move_mouse(40, 30);
    // While the app is stopped, no frame can fall between a press and its release.
    window.process.signal("STOP");
    window.xdotool("key a click 3");
    window.process.signal("CONT");
    window.wait_for_pixel(5, 5, [0, 255, 0]);
    window.resize(201, 133);
    window.xdotool("keydown w");
    window.wait_for_pixel(200, 132, [255, 255, 0]);
    other.focus();
    window.wait_for_pixel(5, 5, [0, 255, 0]);
    window.xdotool("keyup w");
    window.close();
    let events = [
        "0 resize 150 100",
        "resize 201 133",
        "KEY_W up",
        "button right down",
    ];
    assert_replays(&app, &events);
}

#[test]
fn a_captured_cursor_replays_and_ctrl_c_saves_it() {
    let app = App::new(format!("#pragma PARAM CURSOR_DISABLED;{WITNESS}"));
    let screen = Xvfb::start();
    let mut window = play(&screen, &app, "");
    window.xdotool("mousemove_relative -- -300 7");
    window.wait_for_pixel(5, 5, [0, 0, 255]);
    window.process.signal("INT");
    window.process.wait().assert_status(0);
    assert_replays(&app, &["mouse -"]);
}

#[test]
fn ctrl_c_reaches_a_minimised_window() {
    let app = App::new(WITNESS);
    let screen = Xvfb::start();
    let window = play(&screen, &app, "--fps 30");
    window.minimise();
    window.process.signal("INT");
    window.process.wait().assert_status(0);
    assert_replays(&app, &[" end"]);
}

#[test]
fn pong_replays_to_the_same_picture() {
    let app = App::example("pong");
    let screen = Xvfb::start();
    let flags = "--size 160x100 --record-input played.txt --screenshot played.png";
    let command = app.build().glslrun("app.plan --dump Game=played.bin");
    let window = screen.open(command.args(flags));
    window.xdotool("keydown w sleep 0.3 keyup w keydown s sleep 0.1 keyup s");
    window.close();
    let replayed = app.run("--input played.txt").capture(&["Game.bin"]);
    assert_eq!(replayed.bytes("Game"), app.read("played.bin"));
    let played = Picture::decode(&app.read("played.png"));
    assert_eq!(replayed.picture(), played);
}

#[test]
fn the_date_replays_too() {
    let app =
        App::new("void mainImage(out vec4 color, vec2 at) { color = fract(iDate.wzyx / 7); }");
    let flags = "app.plan --size 8x8 --frames 3 --record-input played.txt --screenshot played.png";
    let screen = Xvfb::start();
    screen.attach(app.build().glslrun(flags)).succeeds();
    let played = Picture::decode(&app.read("played.png"));
    assert_eq!(app.run("--input played.txt").picture(), played);
}

#[test]
fn a_script_sets_the_clock_and_the_length_unless_flags_do() {
    let app = App::new(WITNESS);
    let script = "1 time 5\n2 time 7 0.25\n3 end";
    for (flags, frames, time, delta) in [
        ("", 3, 7.0, 0.25),
        ("--frames 2", 2, 5.0, 5.0),
        ("--frames 6", 6, 7.05, 1.0 / 60.0),
        ("--fps 4", 3, 0.5, 0.25),
    ] {
        let seen = app.run(flags).input(script).json("Seen");
        assert_eq!(seen["frames"], frames);
        for (name, wanted) in [("time", time), ("delta", delta)] {
            let found = seen[name].as_f64().unwrap();
            assert!((found - wanted).abs() < 1e-12, "{flags}: {name} is {found}");
        }
    }
}

#[test]
fn a_script_replaces_nothing_that_the_run_needs() {
    let app = App::new(WITNESS).file("in.txt", "0 mouse 1 1");
    for flags in ["app.glsl", "app.plan", "./in.txt --input in.txt"] {
        app.run(&format!("--record-input {flags}")).fails(2);
    }
    assert_eq!(app.read("in.txt"), b"0 mouse 1 1");
    app.run("--record-input no/in.txt")
        .fails(1)
        .assert_says("no folder");
}
