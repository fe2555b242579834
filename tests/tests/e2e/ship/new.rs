//! `glslc new` and `glslc completions`.

use glslc_tests::{App, Driver, Invocation};
use std::collections::HashSet;

#[test]
fn every_template_builds_cleanly_and_moves() {
    for template in ["fullscreen", "compute", "3d"] {
        let app = App::at("demos/first.glsl").flags("--deny-warnings");
        let output = app
            .glslc("new demos/first --template")
            .arg(template)
            .succeeds();
        output.assert_prints("glslc run demos/first.glsl");
        app.compile("test")
            .args("--size 64x36 --frames 3")
            .succeeds();
        let first = app.run("--size 160x90").picture();
        let colors: HashSet<_> = first.pixels.iter().collect();
        assert!(colors.len() > 30, "{template} has {} colours", colors.len());
        for driver in Driver::ALL {
            let later = app.run("--size 160x90 --frames 4 --fps 2").on(driver);
            assert!(later.picture().differences(&first) > 500, "{template}");
        }
    }
}

#[test]
fn it_overwrites_nothing() {
    let app = App::new("// mine");
    for name in ["app", "app.glsl"] {
        app.glslc("new")
            .arg(name)
            .fails(1)
            .assert_says("exists already");
    }
    assert_eq!(app.read("app.glsl"), b"// mine");
    app.glslc("new .").fails(2).assert_says("folder");
    app.glslc("new a --template 4d")
        .fails(2)
        .assert_says("compute");
    app.glslc("new v1.2").succeeds();
    assert_eq!(app.files(), ["app.glsl", "v1.2.glsl"]);
}

#[test]
fn bash_completes_commands_and_flags() {
    let app = App::new("");
    app.write(
        "glslc.bash",
        app.glslc("completions bash").succeeds().stdout,
    );
    for (words, wanted) in [("bu", "build bundle"), ("test --record-", "--record-input")] {
        let script = format!(
            "source glslc.bash; COMP_WORDS=(glslc {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _glslc glslc \"${{COMP_WORDS[-1]}}\" \"${{COMP_WORDS[-2]}}\"; echo \"${{COMPREPLY[@]}}\""
        );
        let bash = Invocation::new("bash").arg("-c").arg(script);
        assert_eq!(bash.folder(app.folder()).succeeds().stdout.trim(), wanted);
    }
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        app.glslc("completions")
            .arg(shell)
            .succeeds()
            .assert_prints("record-input");
    }
    app.glslc("completions dos").fails(2).assert_says("zsh");
}
