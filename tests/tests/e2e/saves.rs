//! `persist` buffers, from one run to the next.

use crate::meaning::generator::random::Random;
use crate::snippets::compute;
use glslc_tests::{App, Invocation, Process, Xvfb, repository, wait_for};
use serde_json::json;
use std::fs;
use std::time::Duration;

const SAVE: &str = "--save-file app.save";

fn source(members: &str, body: &str) -> String {
    format!(
        "#include <debug>
        #pragma PARAM WIDTH 16;
        #pragma PARAM HEIGHT 16;
        #pragma BUFFER Save persist;
        layout(std430) buffer Save {{ {members} }};
        {}",
        compute(0, body)
    )
}

fn counter() -> App {
    App::new(source("uint frames = 10u;", "frames++;"))
}

#[test]
fn a_headless_run_uses_only_the_file_that_is_named() {
    let app = counter();
    let home = app.path("home");
    let run = |flags| app.run(flags).env("XDG_DATA_HOME", home.to_str().unwrap());
    for _ in 0..2 {
        assert_eq!(run("").uints("Save"), [11]);
    }
    assert_eq!(
        run("--frames 3 --save-file new/app.save").uints("Save"),
        [13]
    );
    assert_eq!(run("--save-file new/app.save").uints("Save"), [14]);
    assert!(!home.exists());

    app.write("in.json", r#"{"frames": 50}"#);
    run("--save-file new/app.save --load Save=in.json").succeeds();
    let test = app
        .compile("test")
        .args("--save-file new/app.save --dump Save=csv:-");
    test.succeeds().assert_prints("frames\n111\n");
    for flags in [
        "--save-file app.plan",
        "--save-file x.bin --dump Save=x.bin",
    ] {
        run(flags).fails(2);
    }
}

#[test]
fn a_save_survives_added_removed_and_reordered_members() {
    let first = "struct Item { int id; vec2 at; };\n".to_owned()
        + &source(
            "int best, gone, retyped; Item items[2]; float cut[3];",
            "best = 1; gone = 2; retyped = 3; items[1] = Item(4, vec2(5, 6)); cut = float[](7, 8, 9);",
        );
    let app = App::new(first);
    app.run(SAVE).succeeds();
    let second = "struct Item { vec2 at; bool worn; int id; };\n".to_owned()
        + &source(
            "float cut[2]; int added = 9; Item items[3]; float retyped; int best = 99;",
            "",
        );
    let next = App::new(second).file("app.save", app.read("app.save"));
    let empty = json!({"at": [0.0, 0.0], "worn": false, "id": 0});
    let item = json!({"at": [5.0, 6.0], "worn": false, "id": 4});
    let wanted = json!({
        "cut": [7.0, 8.0], "added": 9, "items": [empty, item, empty], "retyped": 0.0, "best": 1
    });
    assert_eq!(next.run(SAVE).json("Save"), wanted);
}

#[test]
fn a_buffer_that_the_app_no_longer_has_stays_in_the_save() {
    let app = counter();
    app.run(SAVE).succeeds();
    let other = App::new(source("uint frames;", "frames = 5u;").replace("Save", "Other"));
    other
        .run(&format!("--save-file {}", app.path("app.save").display()))
        .succeeds();
    assert_eq!(app.run(SAVE).uints("Save"), [12]);
}

#[test]
fn a_save_of_format_1_still_loads() {
    let save = fs::read(repository().join("plans/prebuilt/saves/v1.save")).unwrap();
    assert_eq!(save[..12], *b"GLSLSAVE\x01\0\0\0");
    let members = "uint best; vec2 places[2]; double hours; bool has_won;";
    let app = App::new(source(members, "")).file("app.save", save);
    let wanted = json!({
        "best": 4200, "places": [[1.0, 2.0], [3.0, 4.5]], "hours": 0.125, "has_won": true
    });
    assert_eq!(app.run(SAVE).json("Save"), wanted);
}

#[test]
fn a_damaged_save_is_set_aside_and_a_newer_one_is_left_alone() {
    let app = counter();
    app.run(SAVE).succeeds();
    let good = app.read("app.save");
    let altered = |at: usize| {
        let mut bytes = good.clone();
        bytes[at] += 1;
        bytes
    };
    let damaged = [
        ("app.save.damaged", good[..good.len() - 1].to_vec()),
        ("app.save.damaged2", altered(good.len() - 4)),
        ("app.save.damaged3", b"my notes".to_vec()),
    ];
    for (aside, bytes) in &damaged {
        app.write("app.save", bytes);
        let capture = app.run(SAVE).capture(&["Save.bin"]);
        capture.output.assert_says("damaged").assert_says(aside);
        assert_eq!(capture.uints("Save"), [11]);
    }
    for (aside, bytes) in damaged {
        assert_eq!(app.read(aside), bytes);
    }
    app.write("app.save", altered(8));
    app.run(SAVE).fails(1).assert_says("format 2");
    assert_eq!(app.read("app.save"), altered(8));
}

#[test]
fn a_full_disk_leaves_the_last_save() {
    let app = App::new(source("uint frames; uint bulk[100000];", "frames++;"));
    app.run(SAVE).succeeds();
    let before = app.read("app.save");
    let run = app.glslrun("app.plan --headless").args(SAVE);
    run.ulimit("-f 100")
        .fails(1)
        .assert_says("cannot write app.save");
    assert!(app.read("app.save") == before);
}

#[test]
fn a_string_cannot_persist() {
    let app = App::new(format!("#include <text>\n{}", source("String name;", "")));
    assert!(app.error().message.contains("cannot persist"));
}

#[test]
fn a_window_saves_under_its_title_and_nowhere_else() {
    let (screen, long) = (Xvfb::start(), "é".repeat(200));
    for (title, start) in [
        ("My Game", "My Game"),
        ("../../x", "%2E%2E%2F%2E%2E%2Fx"),
        ("..", "%2E%2E"),
        ("NUL", "%4EUL"),
        (&long, "éé"),
    ] {
        let text = source("uint runs;", "if (engineBuffer.frame == 0) runs++;");
        let app = App::new(format!("#pragma PARAM TITLE \"{title}\";\n{text}"));
        app.glslc("bundle app.glsl -o demo").succeeds();
        let home = app.path("deep/home");
        let bundle = Invocation::new(app.path("demo")).env("LIBGL_ALWAYS_SOFTWARE", "1");
        let bundle = bundle.without_env("WAYLAND_DISPLAY").args("--frames 2");
        screen.attach(bundle.env("XDG_DATA_HOME", &home)).succeeds();

        let only_child = |folder: &std::path::Path| {
            let children = Vec::from_iter(fs::read_dir(folder).unwrap());
            assert_eq!(children.len(), 1, "{children:?}");
            children[0].as_ref().unwrap().path()
        };
        let folder = only_child(&only_child(&only_child(&app.path("deep"))));
        let name = folder.strip_prefix(home.join("glslc")).unwrap();
        assert!(name.to_str().unwrap().starts_with(start), "{name:?}");
        assert_eq!(only_child(&folder), folder.join("app.save"));

        let again = app.compile("run").args("--frames 1 --dump Save=csv:-");
        let again = screen.attach(again.env("XDG_DATA_HOME", &home));
        again.succeeds().assert_prints("runs\n2\n");
    }
}

/// Starts a run that has no end in sight, and returns once it has played a frame.
fn start(app: &App, command: Invocation) -> Process {
    let mut process = command.folder(app.folder()).args(SAVE).spawn();
    wait_for(|| {
        process.assert_running();
        let output = process.so_far();
        (output.stdout.contains("begun"))
            .then_some(())
            .ok_or(output.to_string())
    });
    process
}

const ENDLESS: &str = "app.plan --headless --frames 1000000000";
const ANNOUNCE: &str = r#"if (engineBuffer.frame == 0) printf("begun\n");"#;

#[test]
fn a_signal_or_a_closed_window_saves_first() {
    let body = format!("{ANNOUNCE} if (engineBuffer.frame == 0) runs++;");
    let app = App::new(source("uint runs;", &body)).flags("--debug");
    for signal in ["TERM", "INT", "HUP"] {
        let process = start(
            &app,
            app.build().glslrun(ENDLESS).args("--dump Save=early.bin"),
        );
        process.signal(signal);
        process.wait().assert_status(1).assert_says("interrupted");
    }
    assert!(!app.path("early.bin").exists());
    let screen = Xvfb::start();
    screen
        .adopt(start(&app, screen.attach(app.glslrun("app.plan"))))
        .close();
    assert_eq!(app.run(SAVE).uints("Save"), [5]);
}

#[test]
fn a_run_that_is_killed_leaves_a_whole_save() {
    // Large, so that a kill can fall into the write.
    let members = "uint first; uint bulk[1000000]; uint last;";
    let app = App::new(source(members, &format!("{ANNOUNCE} last = ++first;"))).flags("--debug");
    let (random, mut before) = (Random::new(15), 0);
    let stamp = || {
        let modified = fs::metadata(app.path("app.save")).and_then(|own| own.modified());
        modified.ok()
    };
    for round in 0..5 {
        let (old, files) = (stamp(), app.build().files());
        let process = start(&app, app.glslrun(ENDLESS));
        let wait_until = |has_happened: &dyn Fn() -> bool| {
            for _ in 0..60_000 {
                if has_happened() {
                    return;
                }
                std::thread::sleep(Duration::from_millis(1));
            }
            panic!("nothing is saved: {}", process.so_far());
        };
        match round {
            0 => wait_until(&|| stamp() != old),
            1 | 2 => wait_until(&|| stamp() != old || app.files() != files),
            _ => std::thread::sleep(Duration::from_millis(random.below(2500) as u64)),
        }
        process.signal("KILL");
        process.wait();

        let capture = app.run(SAVE).capture(&["Save.bin"]);
        assert_eq!(capture.output.stderr, "");
        let words = capture.uints("Save");
        assert_eq!(words[0], words[1_000_001]);
        assert!(words[0] > before.max(1), "{} after {before}", words[0]);
        before = words[0];
    }
}
