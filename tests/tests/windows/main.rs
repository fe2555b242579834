//! The Windows build under Wine, held against the Linux build. `scripts/windows test` runs these.

mod commands;
mod paths;
mod window;
mod wine;

use glslc_tests::{App, Picture};

/// A 64x48 app whose every pixel has this colour.
fn painting(shared: &str, color: &str) -> String {
    format!(
        "{shared}
#pragma PARAM WIDTH 64;
#pragma PARAM HEIGHT 48;
#ifdef PROGRAM_paint
#ifdef FRAGMENT_SHADER
out vec4 color;
void main() {{ color = vec4({color}, 1); }}
#endif
#endif
"
    )
}

#[track_caller]
fn assert_shows(app: &App, file: &str, wanted: &Picture) {
    let found = Picture::decode(&app.read(file));
    assert_eq!(found.size(), wanted.size(), "{file}");
    assert_eq!(found.differences(wanted), 0, "{file}");
}
