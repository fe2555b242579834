//! Edits that change the window itself.

use super::*;

/// A near green quad and then a far red one, with a slanted edge.
fn scene(params: &str) -> String {
    format!(
        "{params}
#ifdef PROGRAM_0
#pragma PARAM DRAW 3 2;
#ifdef VERTEX_SHADER
flat out int far;
void main() {{
    far = gl_InstanceID;
    gl_Position = vec4(vec2[](vec2(-1), vec2(1, -1), vec2(-1, 0.7))[gl_VertexID], 0.5 * far, 1);
}}
#endif
#ifdef FRAGMENT_SHADER
flat in int far;
out vec4 color;
void main() {{ color = vec4(far, 1 - far, 0, 1); }}
#endif
#endif"
    )
}

#[test]
fn size_title_depth_and_samples_change_in_the_open_window() {
    let small = "#pragma PARAM WIDTH 100;\n#pragma PARAM HEIGHT 100;\n";
    let large =
        "#pragma PARAM WIDTH 200;\n#pragma PARAM HEIGHT 150;\n#pragma PARAM TITLE \"New\";\n";
    let (app, screen) = (App::new(scene(small)), Xvfb::start());
    let mut window = watch(&screen, &app, "");
    window.wait_for_pixel(5, 95, [255, 0, 0]);
    let edits = [
        format!("{small}#pragma PARAM ENABLE_DEPTH_TEST;"),
        format!("{large}#pragma PARAM ENABLE_DEPTH_TEST;\n#pragma PARAM SAMPLES 4;"),
        large.into(),
    ];
    for params in edits {
        let wanted = App::new(scene(&params)).run("").picture();
        app.write("app.glsl", scene(&params));
        window.wait_for(|picture| {
            let is_same = picture.size() == wanted.size() && picture.differences(&wanted) == 0;
            is_same
                .then_some(())
                .ok_or(format!("{picture:?} is not as a fresh run draws {params}"))
        });
    }
    assert_eq!(window.title(), "New");

    window.resize(300, 200);
    app.write(
        "app.glsl",
        scene(&format!("{large}#pragma PARAM ENABLE_DEPTH_TEST;")),
    );
    window.wait_for_pixel(5, 145, [0, 255, 0]);
    assert_eq!(window.size(), (300, 200), "the user's size stays");
}
