//! Pieces of apps in the short spelling. Parameters are separated by `;`.

use glslc_tests::{App, Case};

/// An 8 by 8 window, and words for results.
const HEADER: &str = "#pragma PARAM WIDTH 8;
#pragma PARAM HEIGHT 8;
layout(std430) buffer Out { uint result[64]; };
";

/// Corner `gl_VertexID` of a counter-clockwise triangle over the whole target.
pub const CORNER: &str = "vec2(gl_VertexID % 3 == 1 ? 3 : -1, gl_VertexID % 3 == 2 ? 3 : -1)";

/// A program, which `source` names.
pub fn program(params: &str, stages: &[(&str, &str)]) -> String {
    let mut text = "#ifdef PROGRAM_?\n".to_owned();
    for param in params.split(';').filter(|param| !param.is_empty()) {
        text += &format!("#pragma PARAM {};\n", param.trim());
    }
    for (stage, code) in stages {
        text += &format!("#ifdef {stage}_SHADER\n{code}\n#endif\n");
    }
    text + "#endif"
}

/// One invocation a group.
pub fn compute(params: &str, declarations: &str, body: &str) -> String {
    let code = format!("layout(local_size_x = 1) in;\n{declarations}\nvoid main() {{ {body} }}");
    program(params, &[("COMPUTE", &code)])
}

/// A full-screen program with this expression as its colour.
pub fn fill(params: &str, declarations: &str, color: &str) -> String {
    program(params, &[("FRAGMENT", &fragment(declarations, color))])
}

pub fn fragment(declarations: &str, color: &str) -> String {
    format!("{declarations}\nout vec4 color; void main() {{ color = {color}; }}")
}

/// Covers the target at a depth from -1 to 1, which may depend on `p`, the position.
pub fn sheet(params: &str, depth: &str, color: &str) -> String {
    let vertex = format!("void main() {{ vec2 p = {CORNER}; gl_Position = vec4(p, {depth}, 1); }}");
    let stages = [("VERTEX", &*vertex), ("FRAGMENT", &fragment("", color))];
    program(&format!("DRAW 3;{params}"), &stages)
}

pub fn source(parts: &[&str]) -> String {
    let named =
        |(index, part): (usize, &&str)| part.replace("PROGRAM_?", &format!("PROGRAM_p{index}"));
    let parts: Vec<_> = parts.iter().enumerate().map(named).collect();
    format!("{HEADER}{}\n", parts.join("\n"))
}

pub fn app(parts: &[&str]) -> App {
    App::new(source(parts))
}

/// Checks the `//!` lines among the parts, on both drivers.
#[track_caller]
pub fn check(parts: &[&str]) {
    Case::new(&source(parts)).check();
}

/// The line that expects these first words of `result`.
pub fn results(words: impl IntoIterator<Item = u32>) -> String {
    let words: Vec<_> = words.into_iter().map(|word| word.to_string()).collect();
    format!("//! buffer Out u32 = {}", words.join(" "))
}
