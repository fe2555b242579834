//! A full-screen backdrop is drawn after the solid things that hide it.

use super::rules::{assert_notes, compute, fullscreen, program};

/// A red triangle over the bottom left half of the window.
fn thing(id: &str, params: &[&str], fragment: &str) -> String {
    let vertex = "void main() { gl_Position = vec4(gl_VertexID == 1 ? 1 : -1, gl_VertexID == 2 ? 1 : -1, 0.9, 1); }";
    let fragment = format!("out vec4 color; {fragment}");
    program(
        id,
        &[params, &["DRAW 3"]].concat(),
        &[("VERTEX", vertex), ("FRAGMENT", &fragment)],
    )
}

const RED: &str = "void main() { color = vec4(1, 0, 0, 0.5); }";
const LESS: &str = "DEPTH_TEST less";

#[test]
fn a_backdrop_goes_last_only_behind_solid_things() {
    let sky = "color = vec4(0, gl_FragCoord.xy / 50.0, 1);";
    let behind =
        |params: &[&str], fragment| fullscreen(&[], sky) + &thing("thing", params, fragment);
    let solid = thing("thing", &[LESS], RED);
    let holes = "void main() { color = vec4(1); if (gl_FragCoord.x < 9.0) discard; }";
    let early_holes = format!("layout(early_fragment_tests) in; {holes}");
    let tinted =
        "buffer Tint { float tint; };".to_owned() + &fullscreen(&[], "color = vec4(tint);");
    assert_notes(
        "moved `show` after `thing`",
        vec![
            (true, behind(&[LESS], holes)),
            (
                true,
                behind(&[LESS], RED) + &thing("glass", &["BLEND alpha"], RED),
            ),
            (
                true,
                "#pragma PARAM SAMPLES 4;".to_owned() + &behind(&[LESS], RED),
            ),
            (false, behind(&[], RED)),
            (false, behind(&[LESS], &early_holes)),
            (false, behind(&[LESS, "BLEND alpha"], RED)),
            (false, behind(&[LESS, "DEPTH_WRITE off"], RED)),
            (false, behind(&[LESS, "CLEAR_DEPTH"], RED)),
            (
                false,
                fullscreen(&[], "color = vec4(gl_FragCoord.z);") + &solid,
            ),
            (
                false,
                thing("earlier", &[LESS], holes) + &behind(&[LESS], RED),
            ),
            (
                false,
                tinted + &compute("fade", &[], "tint += 0.1;") + &solid,
            ),
        ],
    );
}
