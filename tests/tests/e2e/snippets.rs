//! Pieces of apps in the classic format, so that a test shows only what it is about.

use glslc_tests::{App, Case};

/// A small window, and sixteen words for results.
pub const HEADER: &str = "
#pragma PARAM WIDTH 32;
#pragma PARAM HEIGHT 32;
layout(std430) buffer Out { uint result[16]; };
";

/// One stage in its program's block.
pub fn stage(id: u32, stage: &str, code: &str) -> String {
    format!("\n#ifdef PROGRAM_{id}\n#ifdef PROGRAM_{id}_{stage}_SHADER\n{code}\n#endif\n#endif\n")
}

/// A compute program of one invocation a group, with this body of `main`.
pub fn compute(id: u32, body: &str) -> String {
    let code = format!("layout(local_size_x = 1) in;\nvoid main() {{\n{body}\n}}");
    stage(id, "COMPUTE", &code)
}

/// The buffer `Cover` and draw command 0, for a triangle over the whole target.
pub fn cover() -> String {
    let fill = "cover = vec2[](vec2(-1, -1), vec2(3, -1), vec2(-1, 3));
        set_drawcommand(0, 3, 1, 0, 0, 0);";
    "\nlayout(std430) buffer Cover { vec2 cover[3]; };".to_owned() + &compute(900, fill)
}

/// A graphics program that draws `Cover` with this fragment stage.
pub fn draw(id: u32, fragment: &str) -> String {
    let vertex = "in vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }";
    format!("\n#pragma PROGRAM_{id}_PARAM VBO Cover;")
        + &stage(id, "VERTEX", vertex)
        + &stage(id, "FRAGMENT", fragment)
}

/// As `draw`, with this expression as the colour.
pub fn paint(id: u32, color: &str) -> String {
    let fragment = format!("out vec4 color; void main() {{ color = {color}; }}");
    draw(id, &fragment)
}

/// The header, then the parts.
pub fn app(parts: &[&str]) -> App {
    App::new(HEADER.to_owned() + &parts.join("\n"))
}

/// Checks the `//!` lines among the parts, on both drivers.
#[track_caller]
pub fn check(parts: &[&str]) {
    Case::new(&(HEADER.to_owned() + &parts.join("\n"))).check();
}

#[track_caller]
pub fn assert_close(found: &[f32], wanted: &[f32]) {
    let close = |(a, b): (&f32, &f32)| (a - b).abs() < 1e-3;
    let same = found.len() >= wanted.len() && found.iter().zip(wanted).all(close);
    assert!(same, "found {found:?}, wanted {wanted:?}");
}
