//! Bare `mainImage` files, `#include <shadertoy>` and `glslc import`.

mod channels;
mod confinement;
mod import;
mod inputs;
mod webgl;

use glslc_tests::{App, Run};
use serde_json::{Value, json};

const GREEN: [u8; 3] = [0, 255, 0];

/// A `mainImage` with that body, which has `color` and `pixel`.
fn main_image(body: &str) -> String {
    format!("void mainImage(out vec4 color, in vec2 pixel) {{\n{body}\n}}\n")
}

/// An app whose texture `probe` holds these `vec4` expressions, one a texel.
fn probe(pragmas: &str, code: &str, values: &[&str]) -> App {
    let (count, values) = (values.len(), values.join(", "));
    let body = main_image(&format!("color = vec4[]({values})[int(pixel.x)];"));
    App::new(format!(
        "#pragma TEXTURE probe size={count}x1 format=rgba32f;\n#pragma PARAM TARGET probe;\n\
         {pragmas}\n{code}\n{body}"
    ))
}

fn probed(run: Run) -> Vec<[f32; 4]> {
    run.floats("probe").as_chunks().0.to_vec()
}

/// A pass in the API's shape. `kind` is a buffer's letter, or else the pass's type.
fn pass(kind: &str, inputs: &[Value], code: &str) -> Value {
    match "ABCD".find(kind) {
        Some(index) => json!({
            "type": "buffer", "name": format!("Buffer {kind}"), "code": code, "inputs": inputs,
            "outputs": [{ "id": 257 + index, "channel": 0 }],
        }),
        None => json!({ "type": kind, "name": "", "code": code, "inputs": inputs, "outputs": [] }),
    }
}

fn input(channel: u32, kind: &str, id: usize, path: &str) -> Value {
    json!({
        "channel": channel, "ctype": kind, "id": id, "src": path,
        "sampler": { "filter": "nearest", "wrap": "clamp", "vflip": "true", "srgb": "false" },
    })
}

fn buffer(channel: u32, letter: &str) -> Value {
    input(channel, "buffer", 257 + "ABCD".find(letter).unwrap(), "")
}

fn shader(passes: &[Value]) -> Value {
    let info = json!({ "id": "abc123", "name": "Tide", "username": "marin" });
    json!({ "Shader": { "info": info, "renderpass": passes } })
}

/// The imported app, and what the import said.
#[track_caller]
fn imported(json: &Value) -> (App, String) {
    let app = App::at("app.glsl").file("toy.json", json.to_string());
    let said = app.glslc("import toy.json -o app.glsl").succeeds().stderr;
    (app, said)
}

fn source(app: &App) -> String {
    String::from_utf8(app.read("app.glsl")).unwrap()
}

#[test]
fn the_example_flows_and_answers_the_mouse_and_the_keys() {
    let app = App::example("marbling");
    let picture = |script| app.run("--size 96x54 --frames 8").input(script).picture();
    let still = picture("");
    assert!(still.differences(&app.run("--size 96x54").picture()) > 50);
    let stirred = picture("0 mouse 40 27\n0 button left down\n2 mouse 46 27\n3 mouse 52 27");
    assert!(stirred.differences(&still) > 20);
    assert_eq!(stirred.pixel(2, 2), still.pixel(2, 2));
    // The current is shown with a constant blue of sqrt(0.25).
    let current = picture("1 key KEY_V down\n2 key KEY_V up");
    assert!(
        current
            .pixels
            .iter()
            .all(|pixel| pixel[2].abs_diff(128) <= 1)
    );
}
