//! Drives, backslashes, accents and letter case.

use crate::painting;
use crate::wine::{Wine, windows_path};
use glslc_tests::{App, Editor, Picture};
use serde_json::json;

#[test]
fn includes_take_drives_backslashes_and_accents() {
    let app = App::new("")
        .file("été 1/néw/red.glsl", "#pragma once\nconst float RED = 1;")
        .file("loin/grün.glsl", "const float GREEN = 0.2;")
        .file("búsqueda/tools/blue.glsl", "const float BLUE = 0.4;");
    let includes = [
        r"néw\red.glsl",
        r"..\été 1/NÉW\Red.glsl",
        &windows_path(&app.path("loin/grün.glsl")),
        r"tools\blue.glsl",
    ];
    let includes = includes
        .map(|path| format!("#include \"{path}\"\n"))
        .concat();
    app.write("été 1/jeu.glsl", painting(&includes, "RED, GREEN, BLUE"));
    let wine = Wine::start();
    let run = || {
        (wine.glslc(&app, "run --headless --message-format short --screenshot"))
            .arg(windows_path(&app.path("été 1/résultat.png")))
            .arg(windows_path(&app.path("été 1/jeu.glsl")))
            .args(r"-I .\búsqueda")
    };
    run().succeeds();
    Picture::decode(&app.read("été 1/résultat.png")).assert_filled([255, 51, 102]);

    app.write("loin/grün.glsl", "\nconst float GREEN = nothing;");
    run().fails(1).assert_says("grün.glsl:2:21: error");
}

#[test]
fn the_language_server_takes_uris_with_drives() {
    const APP: &str = "été 1/app.glsl";
    const HEADER: &str = "été 1/néw/red.glsl";
    let source = painting(r#"#include "néw\Red.glsl""#, "RED, 0, 0");
    let app = App::new("").file(APP, &source);
    app.write(HEADER, "const float RED = 1;");
    let wine = Wine::start();
    let editor = Editor::start(&app, wine.glslc(&app, "lsp"));
    let mut editor = editor.on_drive("z%3A").initialized();

    // Only the app that includes it can tell that the name is declared nowhere.
    editor.open(HEADER, "const float RED = nowhere;");
    let found = editor.diagnostics_when(HEADER, |found| !found.is_empty());
    assert!(found[0]["message"].to_string().contains("nowhere"));
    editor.edit(HEADER, json!(null), "\nconst float RED = 1;");
    editor.open(APP, &source);
    assert!(editor.diagnostics(APP).is_empty());

    let name = json!({ "line": 6, "character": 28 });
    let open = editor.ask("definition", APP, name.clone()).to_string();
    assert!(open.contains(&editor.uri(HEADER)), "{open}");
    editor.close(HEADER);
    let closed = editor.ask("definition", APP, name).to_string();
    let uri = editor.uri(HEADER).replace("z%3A", "Z:");
    assert!(
        closed.to_lowercase().contains(&uri.to_lowercase()),
        "{closed}"
    );

    let after_backslash = json!({ "line": 0, "character": 14 });
    let files = editor.ask("completion", APP, after_backslash).to_string();
    assert!(files.contains("\"red.glsl\""), "{files}");
}
