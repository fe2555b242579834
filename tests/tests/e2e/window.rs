//! Real windows. The app paints its state, and the test reads it off the screen.

use crate::snippets::{app, compute, cover, draw, paint};
use glslc_tests::{App, Invocation, Picture, Weston, Window, Xvfb};

/// An app that runs `body` each frame and shows `result[i]` as the colour of pixel (i, 0), in 24
/// bits. Word 15 counts frames.
pub fn display(params: &str, body: &str) -> App {
    let fragment = "
        out vec4 color;
        void main() { color = unpackUnorm4x8(result[min(int(gl_FragCoord.x), 15)]); }";
    app(&[
        "#pragma PARAM WIDTH 200;\n#pragma PARAM HEIGHT 120;",
        params,
        &cover(),
        &compute(0, &format!("result[15]++; {body}")),
        &draw(1, fragment),
    ])
}

fn word(picture: &Picture, index: u32) -> i32 {
    let [r, g, b] = picture.pixel(index, 0);
    i32::from_le_bytes([0, r, g, b]) >> 8
}

#[track_caller]
pub fn wait_for_words(window: &mut Window, wanted: &[i32]) {
    window.wait_for(|picture| {
        let found: Vec<_> = (0..wanted.len() as u32).map(|i| word(picture, i)).collect();
        let complaint = format!("it shows {found:?}, not {wanted:?}");
        (found == wanted).then_some(()).ok_or(complaint)
    });
}

fn open<'a>(screen: &'a Xvfb, app: &App) -> Window<'a> {
    screen.open(app.build().glslrun("app.plan"))
}

const SIZE_AND_MOUSE: &str = "
    result[0] = engineBuffer.width; result[1] = engineBuffer.height;
    result[2] = engineBuffer.mouseX; result[3] = engineBuffer.mouseY;";

#[test]
fn a_window_has_its_title_and_size_and_closes() {
    let app = display("#pragma PARAM TITLE \"Žlutý kůň\";", SIZE_AND_MOUSE);
    let screen = Xvfb::start();
    let mut window = screen.open(app.build().glslrun("app.plan --screenshot last.png"));
    wait_for_words(&mut window, &[200, 120]);
    assert_eq!(window.title(), "Žlutý kůň");
    assert_eq!(window.size(), (200, 120));
    window.close();
    assert_eq!(word(&Picture::decode(&app.read("last.png")), 0), 200);
}

#[test]
fn keys_are_physical_positions() {
    // X key codes, then GLFW's: W, Space, Escape, Up, left Shift, F5, keypad 7, the key left of 1.
    let keys = [
        (25, 87),
        (65, 32),
        (9, 256),
        (111, 265),
        (50, 340),
        (71, 294),
        (79, 327),
        (49, 96),
    ];
    let app = display(
        "",
        "result[0] = 1; result[1] = 0;
        for (uint key = 0; key <= KEY_LAST; key++) if (key_pressed(key)) result[1] += key;",
    );
    let screen = Xvfb::start();
    let mut window = open(&screen, &app);
    for (x_code, code) in keys {
        wait_for_words(&mut window, &[1, 0]);
        // A leading zero keeps xdotool from reading a one-digit code as that digit's key.
        window.xdotool(&format!("keydown 0{x_code}"));
        wait_for_words(&mut window, &[1, code]);
        window.xdotool(&format!("keyup 0{x_code}"));
    }
    wait_for_words(&mut window, &[1, 0]);
}

#[test]
fn the_mouse_and_its_buttons_arrive() {
    let buttons = "for (int i = 0; i < 3; i++) result[4 + i] = engineBuffer.mouse[i];";
    let app = display("", &format!("{SIZE_AND_MOUSE}{buttons}"));
    let screen = Xvfb::start();
    let mut window = open(&screen, &app);
    window.move_mouse(150, 30);
    wait_for_words(&mut window, &[200, 120, 150, 30, 0, 0, 0]);
    for (x_button, [left, right, middle]) in [(1, [1, 0, 0]), (3, [0, 1, 0]), (2, [0, 0, 1])] {
        window.xdotool(&format!("mousedown {x_button}"));
        wait_for_words(&mut window, &[200, 120, 150, 30, left, right, middle]);
        window.xdotool(&format!("mouseup {x_button}"));
    }
    wait_for_words(&mut window, &[200, 120, 150, 30, 0, 0, 0]);
}

#[test]
fn a_press_shorter_than_a_frame_is_seen_for_one() {
    let app = display(
        "",
        "result[0] = 1;
        result[1] += uint(key_pressed(KEY_A));
        result[2] += uint(mouse_pressed(MOUSE_BUTTON_LEFT));
        result[3] = uint(key_pressed(KEY_B));",
    );
    let screen = Xvfb::start();
    let mut window = open(&screen, &app);
    window.move_mouse(50, 50);
    wait_for_words(&mut window, &[1, 0, 0, 0]);
    // While the app is stopped, no frame can fall between a press and its release.
    window.process.signal("STOP");
    window.xdotool("key a click 1");
    window.process.signal("CONT");
    wait_for_words(&mut window, &[1, 1, 1, 0]);
    window.xdotool("keydown b");
    wait_for_words(&mut window, &[1, 1, 1, 1]);
}

#[test]
fn losing_focus_releases_held_keys() {
    let app = display("", "result[0] = 1 + uint(key_pressed(KEY_W));");
    let screen = Xvfb::start();
    let other = open(&screen, &app);
    other.xdotool("windowmove %w 400 300");
    let mut window = open(&screen, &app);
    window.xdotool("keydown w");
    wait_for_words(&mut window, &[2]);
    other.focus();
    wait_for_words(&mut window, &[1]);
}

#[test]
fn a_resize_reaches_the_app_and_restarts_nothing() {
    let app = display(
        "",
        "result[0] = engineBuffer.width; result[1] = engineBuffer.height;
        if (result[2] == 0) result[2] = engineBuffer.width;",
    );
    let screen = Xvfb::start();
    let mut window = open(&screen, &app);
    wait_for_words(&mut window, &[200, 120, 200]);
    for (width, height) in [(333, 251), (64, 48)] {
        window.resize(width, height);
        // The words are read from the top row, which only a grown viewport reaches.
        wait_for_words(&mut window, &[width as i32, height as i32, 200]);
    }
}

#[test]
fn a_minimised_window_comes_back_and_never_has_size_zero() {
    let app = display(
        "",
        "result[0] = 1 + uint(key_pressed(KEY_W));
        if (engineBuffer.width * engineBuffer.height == 0) result[1] = 1;",
    );
    let screen = Xvfb::start();
    let mut window = open(&screen, &app);
    wait_for_words(&mut window, &[1, 0]);
    window.minimise();
    window.focus();
    window.xdotool("keydown w");
    wait_for_words(&mut window, &[2, 0]);
    window.xdotool("keyup w");
    window.close();
}

#[test]
fn a_captured_cursor_is_unbounded() {
    let app = display("#pragma PARAM CURSOR_DISABLED;", SIZE_AND_MOUSE);
    let screen = Xvfb::start();
    let mut window = open(&screen, &app);
    wait_for_words(&mut window, &[200, 120]);
    window.wait_for(|picture| {
        screen.xdotool("mousemove_relative -- 90 -50");
        let (x, y) = (word(picture, 2), word(picture, 3));
        let past_the_screen = x > 1000 && y < -500;
        past_the_screen.then_some(()).ok_or(format!("at {x}, {y}"))
    });
    assert_eq!(window.pointer(), (199, 0), "held in the top right corner");
}

#[test]
fn on_a_dense_screen_the_mouse_and_the_size_share_their_pixels() {
    let app = display("", SIZE_AND_MOUSE);
    let screen = Xvfb::start();
    let command = screen.attach(app.build().glslrun("app.plan"));
    let mut window = screen.adopt(command.env("WINIT_X11_SCALE_FACTOR", "2").spawn());
    let (width, height) = window.size();
    window.move_mouse(width - 3, height - 5);
    let wanted = [width, height, width - 3, height - 5];
    wait_for_words(&mut window, &wanted.map(|n| n as i32));
}

#[test]
fn the_real_clock_is_the_sum_of_its_deltas() {
    let app = app(&[
        "layout(std430) buffer Clock { float now, sum, first; };",
        &compute(
            0,
            "now = float(engineBuffer.currentTime);
            sum += float(engineBuffer.deltaTime);
            if (result[0]++ == 0) first = now - sum;",
        ),
    ]);
    let screen = Xvfb::start();
    let command = app
        .build()
        .glslrun("app.plan --frames 20 --dump Clock=clock.json");
    screen.attach(command).succeeds();
    let clock: serde_json::Value = serde_json::from_slice(&app.read("clock.json")).unwrap();
    let [now, sum, first] = ["now", "sum", "first"].map(|key| clock[key].as_f64().unwrap());
    assert!(sum > 0.0 && (now - first - sum).abs() < 1e-3, "{clock}");
}

/// The run flags work in a window as they do headless.
#[track_caller]
fn assert_replays(attach: impl Fn(Invocation) -> Invocation) {
    let app = app(&[
        &cover(),
        &compute(0, "result[0] += 20 * uint(key_pressed(KEY_W));"),
        &paint(1, "vec4(result[0] / 255.0, engineBuffer.currentTime, 1, 1)"),
    ])
    .file("keys.txt", "2 key KEY_W down");
    for vsync in ["on", "off"] {
        let flags = "--frames 5 --fps 10 --size 90x70 --input keys.txt --screenshot out.png";
        let command = app.build().glslrun("app.plan --vsync").arg(vsync);
        attach(command.args(flags)).succeeds();
        let picture = Picture::decode(&app.read("out.png"));
        assert_eq!(picture.assert_filled([60, 102, 255]).size(), (90, 70));
    }
}

#[test]
fn the_run_flags_work_on_x11() {
    let screen = Xvfb::start();
    assert_replays(|command| screen.attach(command));
}

#[test]
fn the_run_flags_work_on_wayland() {
    let compositor = Weston::start();
    assert_replays(|command| compositor.attach(command));
}
