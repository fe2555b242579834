//! `<draw>`, `<text>` and `<ui>`.

mod draw;
mod text;
mod ui;

use glslc_tests::App;

const BLACK: [u8; 3] = [0; 3];
const WHITE: [u8; 3] = [255; 3];

/// An app on black whose one invocation runs `body`.
fn app(shared: &str, body: &str) -> App {
    App::new(source(shared, body)).flags("--deny-warnings")
}

/// `shared` is line 1, and `body` line 6 if `shared` is one line.
fn source(shared: &str, body: &str) -> String {
    format!(
        "{shared}
#ifdef PROGRAM_main
#ifdef COMPUTE_SHADER
layout(local_size_x = 1) in;
void main() {{
{body}
}}
#endif
#endif
#pragma PARAM CLEAR_COLOR 0 0 0 1;
"
    )
}
