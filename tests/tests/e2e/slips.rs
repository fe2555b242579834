//! Small slips that would otherwise pass in silence.

use crate::snippets::{app, compute};
use glslc_tests::App;

#[test]
fn a_main_that_no_stage_sees_is_a_warning() {
    let vertex =
        "#pragma PARAM DRAW 3;\n#ifdef VERTEX_SHADER\nvoid main() { gl_Position = vec4(0); }";
    for (source, line) in [
        ("#ifdef PROGRAM_a\nvoid main() {}\n#endif".to_owned(), 2),
        (
            format!("#ifdef PROGRAM_a\n{vertex}\n#else\nvoid main() {{}}\n#endif\n#endif"),
            6,
        ),
        (
            "#if defined(PROGRAM_1) && defined(COMPUTE_SHADER)\nvoid main() {}\n#endif".into(),
            2,
        ),
    ] {
        let found: Vec<_> = App::new(&source)
            .diagnostics()
            .into_iter()
            .map(|found| (found.code, found.line))
            .collect();
        assert_eq!(found, [("W0106".to_owned(), line)], "{source}");
    }
    assert_eq!(
        App::new("#ifdef OLD\nvoid main() {}\n#endif").diagnostics(),
        []
    );
}

#[test]
fn an_own_engine_buffer_is_not_filled_by_the_host() {
    let own = "buffer EngineBuffer { uint mine; } own;";
    let app = app(&[
        own,
        &compute(0, "result[0] = ++own.mine; result[1] = engineBuffer.width;"),
    ]);
    assert_eq!(app.run("--frames 2").uints("Out")[..2], [2, 32]);
}

#[test]
fn line_renumbers_the_lines_after_it() {
    let app = app(&[&compute(
        0,
        "#line 100\nresult[0] = __LINE__;\nresult[1] = __LINE__;",
    )]);
    assert_eq!(app.run("").uints("Out")[..2], [100, 101]);
}

#[test]
fn an_unclosed_quote_in_a_pragma_is_an_error() {
    App::new("\n#pragma PARAM TITLE \"abc")
        .error()
        .assert_at(2, "never closed");
}

#[test]
fn a_binary_file_is_no_app() {
    let app = App::new("");
    app.glslc("build app.glsl -o made.plan").succeeds();
    app.glslrun("made.plan --headless --screenshot made.png")
        .succeeds();
    app.glslc("check made.plan").fails(1).assert_says("glslrun");
    app.glslc("check made.png")
        .fails(1)
        .assert_says("not a text file");
}

#[test]
fn a_run_overwrites_none_of_the_apps_files() {
    let source = "#pragma BUFFER Out file=\"start.bin\";";
    let app = app(&[source, &compute(0, "result[0] = 9;")]).file("start.bin", [1; 4]);
    for watch in ["", "--watch"] {
        app.glslc(&format!(
            "run app.glsl --headless --dump Out=start.bin {watch}"
        ))
        .fails(2)
        .assert_says("own files");
    }
    assert_eq!(app.read("start.bin"), [1; 4]);
}
