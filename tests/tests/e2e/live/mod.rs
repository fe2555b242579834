//! `glslc run` in a real window. Each app paints its state, and the test reads it off the screen.

mod data;
mod files;
mod once;
mod panel;
mod state;
mod window;

use glslc_tests::{App, Picture, Window, Xvfb, wait_for};

/// A 640x400 app that runs the `parts` and then shows each of the `words`, an `int` of 24 bits, as
/// the colour of pixel (i, 0). The rest of the window is blue.
fn source(parts: &[&str], words: &[&str]) -> String {
    let cases: String = (words.iter().enumerate())
        .map(|(index, word)| format!("if (x == {index}) word = int({word});\n"))
        .collect();
    format!(
        "#pragma PARAM WIDTH 640;\n#pragma PARAM HEIGHT 400;\n{}
#ifdef PROGRAM_show
#ifdef FRAGMENT_SHADER
out vec4 color;
void main() {{
    int x = int(gl_FragCoord.x), word = 0xff0000;
    if (x < 16) {{ {cases} }}
    color = unpackUnorm4x8(uint(word));
}}
#endif
#endif
",
        parts.join("\n")
    )
}

const BLUE: [u8; 3] = [0, 0, 255];

/// A compute program of one invocation a group.
fn program(name: &str, params: &str, body: &str) -> String {
    let params: String = params
        .split_terminator(';')
        .map(|param| format!("#pragma PARAM {param};\n"))
        .collect();
    format!(
        "#ifdef PROGRAM_{name}\n{params}#ifdef COMPUTE_SHADER
layout(local_size_x = 1) in;\nvoid main() {{ {body} }}\n#endif\n#endif\n"
    )
}

fn watch<'a>(screen: &'a Xvfb, app: &App, flags: &str) -> Window<'a> {
    screen.open(app.glslc("run app.glsl --watch").args(flags))
}

fn word(picture: &Picture, index: usize) -> i32 {
    let [r, g, b] = picture.pixel(index as u32, 0);
    i32::from_le_bytes([0, r, g, b]) >> 8
}

#[track_caller]
fn wait_for_words(window: &mut Window, wanted: &[i32]) {
    window.wait_for(|picture| {
        let found: Vec<_> = (0..wanted.len())
            .map(|index| word(picture, index))
            .collect();
        let complaint = format!("it shows {found:?}, not {wanted:?}");
        (found == wanted).then_some(()).ok_or(complaint)
    });
}

/// Waits until that word is at least `least`, and returns it.
#[track_caller]
fn wait_for_count(window: &mut Window, index: usize, least: i32) -> i32 {
    window.wait_for(|picture| match word(picture, index) {
        count if count >= least => Ok(count),
        count => Err(format!("word {index} is {count}, below {least}")),
    })
}

#[track_caller]
fn wait_for_message(process: &glslc_tests::Process, text: &str, times: usize) {
    wait_for(|| {
        let output = process.so_far();
        let is_said = output.stderr.matches(text).count() >= times;
        is_said
            .then_some(())
            .ok_or_else(|| format!("no {text:?}: {output}"))
    });
}
