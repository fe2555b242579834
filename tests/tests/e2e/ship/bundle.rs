//! `glslc bundle`.

use super::{painting, painting_source};
use glslc_tests::{App, Invocation, Picture, Xvfb, binary};
use std::fs;

/// With nothing of ours, or anyone's, on `PATH`.
fn alone(app: &App, program: &str, flags: &str) -> Invocation {
    let command = Invocation::new(app.path(program)).args(flags);
    let command = command.env("PATH", "").env("LIBGL_ALWAYS_SOFTWARE", "1");
    command.folder(app.folder())
}

#[test]
fn a_bundle_runs_alone_and_takes_the_flags_of_glslrun() {
    let source = painting_source("red, frame / 255.0, 1");
    let app = App::new(format!("uniform float red = 0;\n{source}"));
    app.glslc("bundle app.glsl -o demo").succeeds();
    let plan = app.plan().bytes().len() as u64;
    let size = |path| fs::metadata(path).unwrap().len();
    assert!(size(app.path("demo")) <= size(binary("glslrun")) + 2 * plan);
    for file in ["app.glsl", "app.plan"] {
        fs::remove_file(app.path(file)).unwrap();
    }
    fs::rename(app.path("demo"), app.path("moved")).unwrap();

    let flags = "--headless --frames 41 --set red=1 --screenshot last.png";
    alone(&app, "moved", flags).succeeds();
    Picture::decode(&app.read("last.png")).assert_filled([255, 40, 255]);
    alone(&app, "moved", "--help")
        .succeeds()
        .assert_prints("Usage: moved [OPTIONS]\n");
    let screen = Xvfb::start();
    let window = screen.open(alone(&app, "moved", ""));
    assert_eq!(window.title(), "app");
    window.close();
}

#[test]
fn a_damaged_bundle_says_so_in_a_line() {
    let app = painting("1, 0, 0");
    app.glslc("bundle app.glsl").succeeds();
    let runtime = fs::metadata(binary("glslrun")).unwrap().len();
    for (damage, why) in [
        ("truncate -s -1 copy".into(), "end is missing"),
        (format!("truncate -s {runtime} copy"), "end is missing"),
        (
            format!(
                "printf XY | dd of=copy bs=1 seek={} conv=notrunc",
                runtime + 40
            ),
            "altered",
        ),
    ] {
        // Written by a child: a file that this process has open may be busy when it is run.
        let script = Invocation::new("sh")
            .arg("-c")
            .arg(format!("cp app copy && {damage}"));
        script.folder(app.folder()).succeeds();
        let output = alone(&app, "copy", "--headless").fails(1);
        output
            .assert_says("this bundle is damaged")
            .assert_says(why);
        assert_eq!(output.stderr.lines().count(), 1);
    }
}

#[test]
fn the_runtime_is_found_on_path_and_must_match() {
    let app = painting("1, 0, 0");
    let copy = Invocation::new("cp").arg(binary("glslc")).arg(app.folder());
    copy.succeeds();
    let bundle = || alone(&app, "glslc", "bundle app.glsl -o demo");
    bundle()
        .fails(3)
        .assert_says("there is none beside glslc or on PATH");

    let mut older = fs::read(binary("glslrun")).unwrap();
    let label = b"\0glslrun stamp ";
    let at = older.windows(label.len()).position(|bytes| bytes == label);
    older[at.unwrap() + label.len()] = b'9';
    app.write("glslrun", older);
    bundle().fails(3).assert_says("another version");
    assert!(!app.path("demo").exists());

    bundle()
        .env("PATH", binary("glslrun").parent().unwrap())
        .succeeds();
    alone(&app, "demo", "--headless").succeeds();
}

#[test]
fn it_overwrites_no_source_and_keeps_the_last_bundle_after_an_error() {
    let app = App::new("#include \"part.h\"\n")
        .file("part.h", "// mine")
        .file("other.glsl", "// mine")
        .file("bare", "// mine")
        .file("broken.glsl", painting_source("nothing"));
    for flags in [
        "app.glsl -o ./part.h",
        "app.glsl -o other.glsl",
        "app.glsl -o app.glsl",
        "bare",
    ] {
        app.glslc("bundle").args(flags).fails(2).assert_says("-o");
    }
    app.glslc("bundle broken.glsl -o bare").fails(1);
    for file in ["part.h", "other.glsl", "bare"] {
        assert_eq!(app.read(file), b"// mine");
    }
}
