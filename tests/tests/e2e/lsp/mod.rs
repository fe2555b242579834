//! `glslc lsp`, through its standard input and output.

mod completion;
mod control;
mod diagnostics;
mod navigation;
mod protocol;
mod rename;
mod signatures;

use glslc_tests::{App, Editor};
use serde_json::{Value, json};

const FILE: &str = "app.glsl";

/// Comments such as `/*body*/` mark where tests type.
const APP: &str = "\
#define COUNT 8
/*top*/
struct Body { vec3 position; float mass; vec2 trail[4]; };
#pragma BUFFER World count=COUNT;
/// All that moves.
layout(std430) buffer World { float time; Body bodies[]; } world;
#pragma TEXTURE glow size=32x16 format=rgba16f;
uniform float speed = 2.0;

/// Twice as far.
vec3 stretch(vec3 by) { return by * 2.0; }

#ifdef PROGRAM_move
    #pragma PARAM DISPATCH_OVER COUNT;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        layout(rgba16f) uniform image2D glow;
        void advance(uint slot, float delta) {
            { float hidden = 1.0; }
            Body body = world.bodies[slot], other = body;
            /*body*/
            for (int turn = 0; turn < 2; turn++) body.mass += turn;
            world.bodies[slot].position = stretch(body.position) * delta;
        }
        void main() {
            advance(gl_GlobalInvocationID.x, key_pressed(KEY_W) ? speed : 0.0);
            imageStore(glow, ivec2(0), vec4(1));
        }
    #endif
#endif

#ifdef PROGRAM_show
    /*show*/
    #ifdef FRAGMENT_SHADER
        uniform sampler2D glow;
        out vec4 color;
        void main() {
            float delta = world.time;
            color = texture(glow, vec2(delta));
        }
    #endif
#endif
";

fn editing(text: &str) -> (App, Editor) {
    let app = App::new("");
    let mut editor = Editor::new(&app);
    editor.open(FILE, text);
    (app, editor)
}

/// The position of the `|` in `context`, the rest of which is found in `text`.
#[track_caller]
fn at(text: &str, context: &str) -> Value {
    let start = text
        .find(&context.replace('|', ""))
        .unwrap_or_else(|| panic!("no {context}"));
    let before = &text[..start + context.find('|').unwrap()];
    let line = before.rsplit('\n').next().unwrap();
    json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
}
