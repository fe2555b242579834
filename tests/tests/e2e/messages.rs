//! Where errors point, what they say, and that each fault gives one.

use glslc_tests::{App, Diagnostic, glsl_files};

/// The declarations are on line 4, and the statements start on line 7.
fn fragment(declarations: &str, statements: &str) -> String {
    format!(
        "#ifdef PROGRAM_a\n#ifdef FRAGMENT_SHADER\nout vec4 color;\n{declarations}\nvoid main() {{\nvec2 uv = gl_FragCoord.xy; color = vec4(1);\n{statements}\n}}\n#endif\n#endif\n"
    )
}

fn marked(source: &str, error: &Diagnostic) -> String {
    let line = source.lines().nth(error.line as usize - 1).unwrap();
    line.chars()
        .take(error.end_column as usize - 1)
        .skip(error.column as usize - 1)
        .collect()
}

fn codes(app: &App) -> Vec<String> {
    app.diagnostics()
        .into_iter()
        .map(|diagnostic| diagnostic.code)
        .collect()
}

#[test]
fn one_error_marks_the_offending_expression() {
    for (declarations, statements, range, words) in [
        (
            "",
            "\t/* žluť 色 */\tvec3 c  =  uv * 2.0;",
            "uv * 2.0",
            "`c` has type `vec3`",
        ),
        (
            "",
            "vec2 a = uv, b = color.rgb;",
            "color.rgb",
            "`b` has type `vec2`",
        ),
        (
            "const vec3 A = vec3(0), B = 1;",
            "color[B] = 1;",
            "1",
            "type `int`, but `B`",
        ),
        (
            "",
            "for (vec3 i = 0; i < 3; i++)\ncolor[i] = 1;",
            "0",
            "type `int`, but `i`",
        ),
        ("", "iff (uv.x > 0) discard;", "iff", "no keyword"),
        ("", "Foo f; color.x = f.x;", "Foo", "no type"),
        ("S early; struct S { float a; };", "", "S", "no type"),
        ("", "color = uv;", "uv", "type `vec2`"),
        (
            "",
            "color.xy = uv * 2.0 + color.rgb - uv;",
            "uv * 2.0 + color.rgb",
            "`vec2` and `vec3`",
        ),
        ("", "color.x = 1.0 + uv.x % 2.0 - 3.0;", "uv.x % 2.0", "`%`"),
        (
            "",
            "if (uv < 1.0 && true) discard;",
            "uv < 1.0",
            "`vec2` and `float`",
        ),
        ("", "if (uv.x) discard;", "uv.x", "`bool`"),
        ("", "color = vec4(uv, 1);", "vec4(uv, 1)", "gives 3"),
        (
            "float f(float x) { return vec2(x); }",
            "",
            "vec2(x)",
            "`f` returns `float`",
        ),
        (
            "float f(float x) { return f(x); }",
            "color.x = f(1);",
            "f",
            "recursion",
        ),
        (
            "#define SQUARE(x) ((x) * (x))",
            "color.x = SQUARE(uv);",
            "SQUARE(uv)",
            "`vec2`",
        ),
        (
            "#define BAD (nope + 1)",
            "color.x = BAD; color.y = BAD;",
            "nope",
            "`nope`",
        ),
        (
            "",
            "vec2 p = vec3(1);\nfloat z = p.z;\ncolor.rgb = p;",
            "vec3(1)",
            "`p`",
        ),
        (
            "",
            "color = vec4(sin(uv.x), 1, 1, max(1, 2);",
            ")",
            "expected `)`",
        ),
        ("", "float3 c = float3(1, 2, 3);", "float3", "no type"),
        ("", "float größe = 1;\ncolor.x = größe;", "öß", "letter"),
        (
            "#defien HALF 0.5",
            "color.x = HALF;",
            "defien",
            "no directive",
        ),
    ] {
        let source = fragment(declarations, statements);
        let error = App::new(&source).error();
        assert_eq!(marked(&source, &error), range, "{error:?}");
        assert!(error.message.contains(words), "{error:?}");
    }
}

#[test]
fn the_likely_fix_is_offered() {
    for (declarations, statements, hint) in [
        ("", "color.x = lerp(0, 1, uv.x);", "did you mean `mix`?"),
        ("", "gl_FragColor = color;", "declare `out vec4 color;`"),
        (
            "",
            "color.x = sin(engineBuffer.currentTime);",
            "with `float(…)`",
        ),
        (
            "",
            "color.x = max(uv.x);",
            "genType max(genType x, float y)",
        ),
        ("", "color.x = uv.z;", "`xy`, `rg` or `st`"),
        (
            "struct S { float name; };",
            "S s[2]; s[0].b = 1;",
            "the members are `name`",
        ),
        (
            "",
            "{ float inner = 1; } color.x = inner;",
            "its scope has ended",
        ),
        ("", "color.x = (float)1;", "no casts"),
        ("", "if (uv.x = 1) discard;", "did you mean `==`?"),
        (
            "layout(locaton = 1) out vec4 b;",
            "",
            "did you mean `location`?",
        ),
    ] {
        let app = App::new(fragment(declarations, statements));
        app.compile("check").fails(1).assert_says(hint);
    }
}

#[test]
fn no_fault_hides_an_unrelated_type_error() {
    for (declarations, statement, code) in [
        ("", "color.x = 1 − uv.x;", "E0011"),
        ("", "color.x = 1 @ 2;", "E0011"),
        ("", "color.x = 1", "E0201"),
        ("", "color.x = nope;", "E0202"),
        ("", "int first = 2.5;", "E0205"),
        ("#pragma PARAM BLEND nope;", "", "E0101"),
        ("#verison 450", "", "E0005"),
        (
            "#include \"missing.glsl\"",
            "color.x = fromTheMissingFile();",
            "E0001",
        ),
    ] {
        let source = fragment(declarations, &format!("{statement}\nint whole = 1.5;"));
        assert_eq!(codes(&App::new(&source)), [code, "E0205"], "{source}");
    }
    let source = fragment("", "int whole = 1.5;");
    assert_eq!(
        codes(&App::new(source.replacen("#endif", "", 1))),
        ["E0003", "E0205"]
    );
    assert_eq!(codes(&App::new(source + "#endif\n")), ["E0205", "E0004"]);
}

fn two_stages(vertex: &str, fragment: &str) -> App {
    App::new(format!(
        "#ifdef PROGRAM_a\n#pragma PARAM DRAW 3;\n#ifdef VERTEX_SHADER\n{vertex}\n#endif\n#ifdef FRAGMENT_SHADER\nout vec4 color;\n{fragment}\n#endif\n#endif\n"
    ))
}

#[test]
fn link_faults_come_once_and_beside_other_errors() {
    let reader = "in vec3 tint; void main() { color = vec4(tint, 1); }";
    let unrelated = "out vec2 tint;\nvoid main() { int whole = 1.5; }";
    assert_eq!(codes(&two_stages(unrelated, reader)), ["E0205", "E0302"]);
    let same_fault = "out vec3 tnit;\nvoid main() { tint = vec3(1); }";
    assert_eq!(codes(&two_stages(same_fault, reader)), ["E0202"]);
    let settings = two_stages(
        "uniform float u; void main() { gl_Position = vec4(u); }",
        "uniform int u; void main() { color = vec4(u); }",
    );
    assert_eq!(codes(&settings), ["E0407"]);
}

#[test]
fn a_fault_in_a_shared_include_comes_once_in_that_file() {
    let app = App::new(format!(
        "#include \"lib/shade.glsl\"\n{}{}",
        fragment("", ""),
        fragment("", "").replace("PROGRAM_a", "PROGRAM_b")
    ));
    let error = app
        .file(
            "lib/shade.glsl",
            "// č\nfloat shade() {\n\treturn brihgt;\n}\n",
        )
        .error();
    assert_eq!(
        (&*error.file, error.line, error.column, error.end_column),
        ("lib/shade.glsl", 3, 9, 15)
    );
}

#[test]
fn each_format_goes_to_its_stream() {
    let app = App::new(fragment("", "color.x = nope;"));
    let check = |format| {
        app.compile("check")
            .args("--message-format")
            .arg(format)
            .fails(1)
    };
    assert_eq!(
        check("short").stderr,
        "app.glsl:7:11: error[E0202]: there is no variable `nope` here\n"
    );
    let (json, human) = (check("json"), check("human"));
    assert_eq!(
        (json.stdout.lines().count(), &*json.stderr, &*human.stdout),
        (1, "", "")
    );
    assert!(
        human
            .stderr
            .lines()
            .last()
            .unwrap()
            .contains("`glslc explain E0202`")
    );
}

#[test]
fn a_warning_is_silenced_or_denied() {
    let source = fragment("buffer Theme { vec4 tint; };", "color = tint;");
    assert_eq!(codes(&App::new(&source)), ["W0402"]);
    let denied = App::new(&source).flags("--deny-warnings");
    denied.compile("build").fails(1).assert_says("W0402");
    assert_eq!(denied.files(), ["app.glsl"]);
    assert!(codes(&denied.flags("--deny-warnings --allow w0402")).is_empty());
    assert!(codes(&App::new(format!("#pragma ALLOW W0501 W0402;\n{source}"))).is_empty());
    assert_eq!(codes(&App::new(&source).flags("--allow W0501")), ["W0402"]);
    App::new(&source)
        .flags("--allow E0202")
        .compile("check")
        .fails(2);
}

#[test]
fn the_examples_get_no_warning() {
    for path in glsl_files("examples") {
        assert_eq!(App::at(&path).diagnostics(), [], "{}", path.display());
    }
}

#[test]
fn a_declaration_in_another_stage_is_shown() {
    let app = two_stages(
        "out vec2 uv; void main() { uv = vec2(0); }",
        "void main() { color = uv.xyxy; }",
    );
    app.compile("check").fails(1).assert_says("`in vec2 uv;`");
}

#[test]
fn a_misspelling_is_named_as_the_cause() {
    let source = fragment("", "");
    assert_eq!(
        codes(&App::new(source.replacen("#endif", "#endfi", 1))),
        ["E0005"]
    );
    assert_eq!(
        codes(&App::new(fragment("#pragma BLEND add;", ""))),
        ["W0101"]
    );
    let vertex = "#ifdef VERTX_SHADER\nvoid main() {}\n#endif\n#ifdef FRAGMENT";
    let app =
        App::new(fragment("in vec4 tint;", "color = tint;").replace("#ifdef FRAGMENT", vertex));
    assert_eq!(codes(&app), ["E0301", "W0105"]);
    app.compile("check")
        .fails(1)
        .assert_says("may be the cause");
}

#[test]
fn an_endif_that_is_missing_before_an_else_is_one_error() {
    let shared = "#ifdef A\n    #ifdef B\n#else\n    float grey = 0.5;\n#endif\n";
    let app = App::new(shared.to_owned() + &fragment("", "color.x = grey;"));
    app.error().assert_at(2, "#endif");
}
