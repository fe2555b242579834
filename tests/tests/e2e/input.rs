//! `<input>`: edges, motion, the wheel, typed text and `quit()`, from scripts and in a window.

use crate::snippets::{app, compute};
use crate::window::{display, wait_for_words};
use glslc_plan::{Command, HostValue};
use glslc_tests::{App, Picture, Xvfb};

const INCLUDE: &str = "#include <input>\n";

/// Stores the expression in `result[frame]`.
fn each_frame(expression: &str) -> App {
    let body = format!("result[engineBuffer.frame] = uint({expression});");
    app(&[INCLUDE, &compute(0, &body)])
}

fn frames(app: &App, count: usize, script: &str) -> Vec<i32> {
    let run = app.run(&format!("--frames {count}")).input(script);
    run.ints("Out")[..count].to_vec()
}

#[test]
fn an_edge_lasts_one_frame_and_a_tap_has_both() {
    let script = "1 _ down\n2 _ down\n3 _ up\n4 _ up\n5 _ down\n5 _ up\n7 _ down\n8 _ up\n8 _ down";
    for (kind, code, event) in [
        ("key", "KEY_MENU", "key KEY_MENU"),
        ("mouse", "MOUSE_BUTTON_RIGHT", "button right"),
    ] {
        // Its neighbour, and a code that does not exist, stay quiet.
        let app = each_frame(&format!(
            "int({kind}_just_pressed({code})) + 2 * int({kind}_just_released({code}))
            + 4 * int({kind}_just_pressed({code} - 1) || {kind}_just_released({code} + 32))"
        ));
        let seen = frames(&app, 10, &script.replace('_', event));
        assert_eq!(seen, [0, 1, 0, 2, 0, 3, 0, 1, 3, 0], "{kind}");
    }
}

#[test]
fn motion_and_the_wheel_are_sums_over_a_frame() {
    let app = app(&[
        INCLUDE,
        &compute(
            0,
            "vec2 seen[] = { mouse_position(), mouse_motion(), 2.0 * mouse_wheel() };
            for (int i = 0; i < 6; i++) result[i] = int(seen[i / 2][i % 2]);",
        ),
    ]);
    let script = "1 mouse 90 50\n1 mouse 100 60\n2 mouse 0 0\n2 mouse 97 65
        2 wheel 0 1\n2 wheel -0.5 2";
    for (count, wanted) in [
        (2, [100, 60, 0, 0, 0, 0]),
        (3, [97, 65, -3, 5, -1, 6]),
        (4, [97, 65, 0, 0, 0, 0]),
    ] {
        let run = app.run(&format!("--frames {count}")).input(script);
        assert_eq!(run.ints("Out")[..6], wanted);
    }
}

#[test]
fn long_text_arrives_whole_and_is_recorded() {
    let app = app(&[
        INCLUDE,
        "layout(std430) buffer Text { uint count; uint strays; uint text[64]; };",
        &compute(
            0,
            "for (int i = 0; i < typed_count(); i++) text[count++] = typed_character(i);
            strays += typed_character(-1) + typed_character(typed_count());
            result[engineBuffer.frame] = typed_count() + int(100.0 * mouse_wheel().y);",
        ),
    ]);
    let script = r#"1 text "Žluťoučký # \"kůň\" \\ 🐎 0123456789abcdef" # comment
        2 text the end # comment
        3 wheel 0 0.25"#;
    let text = r#"Žluťoučký # "kůň" \ 🐎 0123456789abcdefthe end"#;
    let length = text.chars().count() as u32;
    let check = |flags: &str, script: &str| {
        let capture = app.run(flags).input(script);
        let capture = capture.capture(&["Text.bin", "Out.bin"]);
        let words = capture.uints("Text");
        assert_eq!(words[..2], [length, 0]);
        let typed = words[2..][..length as usize].iter();
        assert!(typed.copied().eq(text.chars().map(u32::from)));
        assert_eq!(capture.uints("Out")[..4], [0, 32, length - 32, 25]);
    };
    check("--frames 4 --record-input played.txt", script);
    check("", &String::from_utf8(app.read("played.txt")).unwrap());
}

#[test]
fn an_app_pays_only_for_what_it_reads() {
    let uploaded = |app: &App| -> Vec<HostValue> {
        let file = app.plan();
        let plan = file.plan();
        assert_eq!(plan.quit, None);
        let uploads = plan
            .gl
            .later_frames
            .iter()
            .filter_map(|command| match command {
                Command::Upload(id) => Some(&plan.uploads[id.index()].fields),
                _ => None,
            });
        uploads.flatten().map(|&(value, _)| value).collect()
    };
    let unused = each_frame("1");
    assert_eq!(uploaded(&unused), [HostValue::Frame]);
    let file = unused.plan();
    let mut names = file.plan().buffers.iter().map(|buffer| &buffer.name);
    assert!(!names.any(|name| name.starts_with("Glslc")));
    assert_eq!(
        uploaded(&each_frame("mouse_wheel().y")),
        [HostValue::Frame, HostValue::Wheel]
    );
}

#[test]
fn quitting_ends_the_run_with_its_captures() {
    let app = display(
        INCLUDE,
        "result[0] = 7; if (key_just_pressed(KEY_Q)) quit();",
    );
    let run = app.run("--frames 1000").input("4 key KEY_Q down");
    assert_eq!(run.uints("Out")[15], 5);

    let screen = Xvfb::start();
    let mut window = screen.open(app.glslrun("app.plan --screenshot last.png"));
    wait_for_words(&mut window, &[7]);
    window.xdotool("key q");
    window.process.wait().assert_status(0);
    assert_eq!(
        Picture::decode(&app.read("last.png")).pixel(0, 0),
        [7, 0, 0]
    );
}

#[test]
fn a_window_gives_edges_motion_the_wheel_and_composed_text() {
    let app = display(
        INCLUDE,
        "result[0] = 1;
        result[1] += uint(key_just_pressed(KEY_A));
        result[2] += uint(key_just_released(KEY_A));
        for (int i = 0; i < typed_count(); i++) {
            result[3] = typed_character(i);
            result[4] = min(result[4] + 1, 3);
        }
        result[5] += int(mouse_wheel().y);
        result[6] = int(mouse_position().x);
        if (mouse_pressed(MOUSE_BUTTON_LEFT)) result[7] += int(mouse_motion().x);
        result[8] += uint(mouse_just_pressed(MOUSE_BUTTON_LEFT));",
    );
    let screen = Xvfb::start();
    let command = app.build().glslrun("app.plan").env("LC_ALL", "C.UTF-8");
    let mut window = screen.open(command);
    wait_for_words(&mut window, &[1, 0, 0, 0, 0]);
    // Held until it has repeated twice.
    window.xdotool("keydown a");
    wait_for_words(&mut window, &[1, 1, 0, 'a' as i32, 3]);
    window.xdotool("keyup a key shift+b ctrl+c Return");
    wait_for_words(&mut window, &[1, 1, 1, 'B' as i32]);
    window.xdotool("key --delay 400 dead_acute e");
    wait_for_words(&mut window, &[1, 1, 1, 'é' as i32]);
    window.move_mouse(50, 30);
    window.xdotool("click 4 click 4 click 4 click 5");
    wait_for_words(&mut window, &[1, 1, 1, 'é' as i32, 3, 2, 50]);
    window.xdotool("mousedown 1");
    window.move_mouse(70, 30);
    wait_for_words(&mut window, &[1, 1, 1, 'é' as i32, 3, 2, 70, 20, 1]);
}
