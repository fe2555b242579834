//! The command: the shapes of JSON, and the files that it writes.

use super::{GREEN, imported, main_image, pass, shader, source};
use glslc_tests::App;
use serde_json::{Value, json};

fn exported(id: &str, name: &str) -> Value {
    let sampler = json!({ "filter": "linear", "wrap": "clamp", "vflip": true });
    let input = json!({ "id": "XsXGR8", "type": "buffer", "filepath": "", "channel": 2, "sampler": sampler });
    let image =
        "// Licence: CC0\r\n".to_owned() + &main_image("color = texture(iChannel2, pixel);");
    json!({
        "ver": "0.1",
        "info": { "id": id, "name": name, "username": "marin", "description": "Two\nlines" },
        "renderpass": [
            { "type": "image", "name": "Image", "code": image, "inputs": [input],
              "outputs": [{ "id": "4dfGRr", "channel": 0 }] },
            { "type": "buffer", "name": "Buf B", "code": main_image("color.g = 1.;"), "inputs": [],
              "outputs": [{ "id": "XsXGR8", "channel": 0 }] },
        ],
    })
}

#[test]
fn the_exports_shape_is_read_alone_and_in_a_list_and_keeps_the_credit() {
    let one = exported("abc123", "Tide");
    for json in [
        one.clone(),
        json!([one]),
        json!({ "numShaders": 1, "shaders": [one] }),
    ] {
        let (app, said) = imported(&json);
        assert_eq!(said, "");
        let source = source(&app);
        assert!(
            source.starts_with("// Tide, by marin\n// https://www.shadertoy.com/view/abc123\n")
        );
        assert!(
            source.contains("\n// Licence: CC0\nvoid mainImage(")
                && source.contains("// Two\n// lines\n")
        );
        app.run("--size 2x2").picture().assert_filled(GREEN);
        assert_eq!(app.plan().plan().window.title, "Tide");
    }
}

#[test]
fn several_shaders_go_to_a_folder_or_are_chosen_from() {
    let all = json!([
        exported("a1", "Tide"),
        exported("b2", "../Tide"),
        exported("c3", "")
    ]);
    let app = App::at("app.glsl").file("all.json", all.to_string());
    app.glslc("import all.json -o app.glsl")
        .fails(2)
        .assert_says("--shader")
        .assert_says("b2");
    app.glslc("import all.json --shader d4")
        .fails(2)
        .assert_says("a1 (Tide)");
    assert_eq!(app.files(), ["all.json"]);
    app.glslc("import all.json --shader b2 -o app.glsl")
        .succeeds();
    assert!(source(&app).contains("view/b2"));

    app.write("all/shader.glsl", "mine");
    app.glslc("import all.json")
        .fails(1)
        .assert_says("shader.glsl");
    assert!(!app.path("all/tide.glsl").exists());
    let written = app.glslc("import all.json -o toys").succeeds().stdout;
    assert_eq!(
        written,
        "toys/tide.glsl\ntoys/tide_2.glsl\ntoys/shader.glsl\n"
    );
}

#[test]
fn nothing_is_overwritten_without_force() {
    let json = exported("a1", "Tide").to_string();
    let app = App::at("toy.glsl")
        .file("toy.json", &json)
        .file("toy.glsl", "mine");
    app.glslc("import toy.json").fails(1).assert_says("--force");
    assert_eq!(app.read("toy.glsl"), b"mine");
    app.glslc("import toy.json -o ./toy.json --force").fails(2);
    assert_eq!(app.read("toy.json"), json.as_bytes());
    app.glslc("import toy.json --force").succeeds();
    assert!(app.read("toy.glsl").starts_with(b"// Tide"));
}

#[test]
fn what_is_no_shader_is_refused_with_the_reason() {
    let image = pass("image", &[], "");
    let twice = shader(&[image, pass("A", &[], ""), pass("A", &[], "")]).to_string();
    for (text, reason) in [
        ("void mainImage() {}", "line 1"),
        (&"[".repeat(100_000), "not JSON"),
        (r#"{"Error": "Shader not found"}"#, "Shader not found"),
        ("[]", "no shader"),
        ("[7]", "renderpass"),
        (r#"{"renderpass": [{"type": "image"}]}"#, "`code`"),
        (r#"{"renderpass": []}"#, "Image"),
        (&twice, "bufferA"),
    ] {
        let app = App::at("app.glsl").file("toy.json", text);
        app.glslc("import toy.json")
            .fails(1)
            .assert_says("toy.json")
            .assert_says(reason);
        assert_eq!(app.files(), ["toy.json"]);
    }
    App::new("")
        .glslc("import none.json")
        .fails(1)
        .assert_says("none.json");
}
