use super::*;

const NONE: [Value; 0] = [];

fn range(text: &str, start: &str, end: &str) -> Value {
    json!({ "start": at(text, start), "end": at(text, end) })
}

#[test]
fn they_are_those_of_the_command_line() {
    let text = APP
        .replace("/*body*/", "vec2 v = body.position;")
        .replace("/*show*/", "#pragma PARAM BLNED add;");
    let expected = App::new(&text).diagnostics();
    let found = editing(&text).1.diagnostics(FILE);
    assert_eq!((found.len(), expected.len()), (2, 2));
    for ((found, expected), severity) in found.iter().zip(expected).zip([1, 2]) {
        assert_eq!(found["code"], expected.code);
        assert_eq!(found["severity"], severity);
        assert_eq!(
            found["range"]["start"],
            json!({ "line": expected.line - 1, "character": expected.column - 1 })
        );
        assert!(
            found["message"]
                .as_str()
                .unwrap()
                .starts_with(&expected.message)
        );
    }
}

#[test]
fn a_quick_fix_mends_a_misspelling_in_utf16_and_crlf() {
    let name = "new folder/café #1.glsl";
    let app = App::new("");
    let mut editor = Editor::new(&app);
    for (mark, typed, wrong, right) in [
        ("/*body*/", "/* 🌍é */\tbody.mass = sped;", "sped", "speed"),
        ("/*body*/", "/* 🌍🌍 */ body.mas = 1.0;", "mas ", "mass"),
        (
            "/*show*/",
            "#pragma PARAM /* 🌍 */ BLNED add;",
            "BLNED",
            "BLEND",
        ),
    ] {
        let text = APP.replace(mark, typed).replace('\n', "\r\n");
        editor.open(name, &text);
        let place = range(
            &text,
            &format!("|{wrong}"),
            &format!("{}|{}", wrong.trim(), &wrong[wrong.trim().len()..]),
        );
        assert_eq!(editor.diagnostics(name)[0]["range"], place);
        let actions = editor.ask("codeAction", name, place["start"].clone());
        assert_eq!(
            actions[0]["edit"]["changes"][editor.uri(name)],
            json!([{ "range": place, "newText": right }])
        );
        editor.edit(name, place, right);
        assert_eq!(editor.diagnostics(name), NONE);
        editor.close(name);
    }
}

#[test]
fn a_quick_fix_adds_a_missing_include() {
    let header = "float roll() { return random(); }";
    for text in [&APP.replace("/*body*/", "body.mass = random();"), header] {
        let (_app, mut editor) = editing(text);
        let actions = editor.ask("codeAction", FILE, at(text, "|random"));
        assert_eq!(actions[0]["title"], "Add `#include <random>`");
        let edit = &actions[0]["edit"]["changes"][editor.uri(FILE)][0];
        editor.edit(
            FILE,
            edit["range"].clone(),
            edit["newText"].as_str().unwrap(),
        );
        assert_eq!(editor.diagnostics(FILE), NONE);
    }
}

#[test]
fn a_burst_of_edits_is_checked_less_often_than_typed() {
    let (_app, mut editor) = editing(APP);
    let start = at(APP, "|/*body*/");
    let typed = "body.mass = 1.0 + 2.0 + 3.0 + 4.0 + 5.0 + 6.0 + 7.0 + 8.0;";
    for letter in typed.chars().rev() {
        editor.edit(
            FILE,
            json!({ "start": start, "end": start }),
            &letter.to_string(),
        );
    }
    assert_eq!(editor.diagnostics(FILE), NONE);
    assert!(editor.notifications.len() < typed.len());
}

#[test]
fn editing_a_header_rechecks_the_app_and_closing_it_returns_to_the_disk() {
    let text = APP
        .replace("/*top*/", "#include \"a.glsl\"")
        .replace("/*body*/", "helper();");
    let app = App::new("").file("a.glsl", "void helper() {}");
    let mut editor = Editor::new(&app);
    editor.open(FILE, &text);
    assert_eq!(editor.diagnostics(FILE), NONE);
    editor.open("a.glsl", "void renamed() {}");
    let found = editor.diagnostics_when(FILE, |found| !found.is_empty());
    assert_eq!(found[0]["range"]["start"], at(&text, "|helper"));
    editor.close("a.glsl");
    editor.diagnostics_when(FILE, <[_]>::is_empty);

    app.write("a.glsl", "\nvoid helper() { int i = 1.5; }");
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(
        editor.diagnostics_when("a.glsl", |found| !found.is_empty())[0]["range"]["start"]["line"],
        1
    );
    let found = editor.diagnostics_when(FILE, |found| !found.is_empty());
    assert_eq!(found[0]["range"]["start"], at(&text, "|\"a.glsl"));
    editor.close(FILE);
    editor.diagnostics_when("a.glsl", <[_]>::is_empty);
}

#[test]
fn an_include_may_exist_only_in_the_editor() {
    let app = App::new("").file("apps/other.txt", "");
    let mut editor = Editor::new(&app);
    editor.open(
        "apps/a.glsl",
        &APP.replace("/*top*/", "#include \"../new.glsl\""),
    );
    assert_eq!(editor.diagnostics("apps/a.glsl")[0]["code"], "E0001");
    editor.open("new.glsl", "float unsaved;");
    editor.diagnostics_when("apps/a.glsl", <[_]>::is_empty);
}

#[test]
fn a_header_is_checked_within_the_closed_app_that_includes_it() {
    let app = App::new(APP.replace("/*show*/", "#include \"lib/outer.glsl\""))
        .file("lib/outer.glsl", "#include \"deep/inner.glsl\"")
        .file("lib/deep/inner.glsl", "");
    let mut editor = Editor::new(&app);
    let name = "lib/deep/inner.glsl";
    editor.open(name, "float now() { return world.time; }");
    assert_eq!(editor.diagnostics(name), NONE);
    editor.edit(name, Value::Null, "float now() { return world.tiem; }");
    assert_eq!(editor.diagnostics(name)[0]["code"], "E0203");
}

#[test]
fn a_header_that_nothing_includes_is_checked_alone() {
    let (_app, mut editor) = editing(
        "uniform sampler2D t;\nshared float s;\nuint id() { return gl_LocalInvocationIndex; }",
    );
    assert_eq!(editor.diagnostics(FILE), NONE);
    editor.edit(
        FILE,
        Value::Null,
        "\nfloat f() { vec2 v = vec3(1); return v.x; }",
    );
    let found = editor.diagnostics(FILE);
    assert_eq!((found.len(), &found[0]["code"]), (1, &json!("E0205")));
    editor.edit(
        FILE,
        Value::Null,
        "void mainimage(out vec4 color, vec2 at) {}",
    );
    assert_eq!(editor.diagnostics(FILE)[0]["code"], "W0107");
}

#[test]
fn without_a_driver_all_is_checked() {
    let app = App::new("");
    let server = app.glslc("lsp").without_driver();
    let mut editor = Editor::start(&app, server).initialized();
    editor.open(FILE, APP);
    assert_eq!(editor.diagnostics(FILE), NONE);
    let is_diagnostics = |note: &Value| note["method"] == "textDocument/publishDiagnostics";
    assert!(editor.notifications.iter().all(is_diagnostics));
    assert!(
        editor
            .ask("hover", FILE, at(APP, "buffer |World"))
            .to_string()
            .contains("400 bytes")
    );
    editor.edit(
        FILE,
        Value::Null,
        &APP.replace("/*body*/", "slot = 1 +;")
            .replace("/*show*/", "#pragma PARAM BLNED add;"),
    );
    let codes: Vec<_> = editor
        .diagnostics(FILE)
        .iter()
        .map(|found| found["code"].clone())
        .collect();
    assert_eq!(codes, ["E0201", "W0101"]);
    editor.edit(
        FILE,
        Value::Null,
        &APP.replace("/*body*/", "vec2 v = body.position;"),
    );
    assert_eq!(editor.diagnostics(FILE)[0]["code"], "E0205");
}
