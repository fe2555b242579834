//! The library's comments, on the reference page and in an editor.

use super::outline::{Module, modules};
use glslc_tests::{App, Editor, repository};
use serde_json::json;
use std::{env, fs};

const UPDATE: &str = "GLSLC_UPDATE_DOCS=1 cargo test --workspace --test e2e library::reference";

const INTRODUCTION: &str = "\
# The standard library

`#include <name>` takes a module that is built into the compiler. What an app does not use is left out
of its plan. An app's own definition of one of these names wins, and the app's macros do not reach the
library, except those that start with `GLSLC_`. Names that start with `glslc_` or `Glslc` are the
library's own. [The built-ins](language.md) need no include.

```glsl
#define GLSLC_CAMERA camera_orbit(vec3(0, 1, 4), vec3(0))
#include <camera>
#include <color>
#include <lighting>
#include <noise>
#include <shapes>

#ifdef PROGRAM_planet
    #pragma PARAM DRAW SPHERE_VERTICES;
    #pragma PARAM CULL back;
    #ifdef VERTEX_SHADER
        out vec3 point;
        void main() {
            point = sphere_vertex(gl_VertexID).position;
            gl_Position = camera_view_projection() * vec4(point, 1);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 point;
        out vec4 color;
        void main() {
            bool isLand = noise_fbm(2 * point, 5) > 0.03;
            vec3 paint = srgb_to_linear(hex_to_rgb(isLand ? 0x6a9440 : 0x1c4f8c));
            Light sun = light_directional(vec3(1, -1, -1), vec3(1.5));
            vec3 light = shade_pbr(sun, point, normalize(point), camera_eye(), paint, 0, isLand ? 0.9 : 0.4);
            color = vec4(linear_to_srgb(tonemap_aces(light)), 1);
        }
    #endif
#endif
```
";

fn row(declaration: &str, comment: &str) -> String {
    let [declaration, comment] = [declaration, comment].map(|cell| cell.replace('|', "\\|"));
    format!("| `{declaration}` | {comment} |\n")
}

fn page(modules: &[Module]) -> String {
    let links: Vec<_> = (modules.iter())
        .map(|Module { name, .. }| format!("[`<{name}>`](#{name})"))
        .collect();
    let mut page = format!(
        "<!-- Made from the comments in compiler/pipeline/src/library by: {} -->\n\n{INTRODUCTION}\nThe modules: {}.\n",
        UPDATE,
        links.join(", ")
    );
    for Module { name, about, items } in modules {
        page += &format!("\n## `<{name}>`\n\n{about}\n\n| name | meaning |\n| --- | --- |\n");
        for item in items {
            page += &row(&item.declaration, &item.comment);
            // A struct that explains no member is not meant to be looked into.
            let is_open = item.members.iter().any(|(_, comment)| !comment.is_empty());
            for (member, comment) in item.members.iter().filter(|_| is_open) {
                page += &row(member, comment).replacen("| ", "| &emsp;", 1);
            }
        }
    }
    page
}

#[test]
fn every_module_and_public_name_has_a_comment() {
    let mut bare = Vec::new();
    for module in modules() {
        assert!(
            !module.about.is_empty() && !module.items.is_empty(),
            "<{}>",
            module.name
        );
        let items = module.items.iter().filter(|item| item.comment.is_empty());
        bare.extend(items.map(|item| format!("<{}>: {}", module.name, item.declaration)));
    }
    assert!(
        bare.is_empty(),
        "add a `///` comment, or the prefix `glslc_`: {bare:#?}"
    );
}

#[test]
fn the_page_is_current() {
    let (path, wanted) = (repository().join("docs/library.md"), page(&modules()));
    if env::var_os("GLSLC_UPDATE_DOCS").is_some() {
        fs::write(&path, &wanted).unwrap();
    }
    let found = fs::read_to_string(path)
        .unwrap_or_default()
        .replace('\r', "");
    assert!(found == wanted, "docs/library.md is stale; run `{UPDATE}`");
}

#[test]
fn hover_shows_a_comment_for_every_public_name() {
    let app = App::new("");
    let mut editor = Editor::new(&app);
    for Module { name, items, .. } in modules() {
        let file = format!("{name}-user.glsl");
        let uses: String = items
            .iter()
            .map(|item| format!("{};\n", item.name))
            .collect();
        editor.open(
            &file,
            &format!("#include <{name}>\nvoid user() {{\n{uses}}}\n"),
        );
        for (index, item) in items.iter().enumerate() {
            let hover = editor.ask("hover", &file, json!({ "line": index + 2, "character": 1 }));
            let said = hover["contents"]["value"].as_str().unwrap_or_default();
            let mut overloads = items.iter().filter(|other| other.name == item.name);
            let is_shown = overloads.any(|other| said.replace('\n', " ").contains(&other.comment));
            assert!(is_shown, "{} of <{name}>: {said}", item.name);
        }
    }
}
