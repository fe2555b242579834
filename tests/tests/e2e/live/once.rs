//! When a `ONCE` program runs again.

use super::*;

#[test]
fn it_runs_again_only_for_its_own_code_or_what_it_fills() {
    let text = |before: &str, read: &str, filled: &str, params: &str, step: &str, mark| {
        let blocks = format!(
            "#include <debug>
            layout(std430) buffer Read {{ int zero; {read} }};
            layout(std430) buffer Filled {{ int runs[2]; {filled} }};"
        );
        let body = format!("printf(\"seeding\\n\"); atomicAdd(runs[zero], {step});");
        source(
            &[&blocks, before, &program("seed", params, &body)],
            &["runs[0]", mark],
        )
    };
    let neighbour = program("neighbour", "", "assert(zero == 0);");
    let edits = [
        (text(&neighbour, "", "", "ONCE;DISPATCH 1", "1", "1"), 1),
        (
            text("// moved\n", "int more;", "", "ONCE;DISPATCH 1", "1", "2"),
            1,
        ),
        (text("", "", "", "ONCE;DISPATCH 1", "10", "3"), 11),
        (text("", "", "int more;", "ONCE;DISPATCH 1", "10", "4"), 21),
        (text("", "", "int more;", "ONCE;DISPATCH 2", "10", "5"), 41),
    ];
    let (app, screen) = (
        App::new(text("", "", "", "ONCE;DISPATCH 1", "1", "0")),
        Xvfb::start(),
    );
    let mut window = watch(&screen, &app, "");
    wait_for_words(&mut window, &[1, 0]);
    for (mark, (text, runs)) in (1..).zip(edits) {
        app.write("app.glsl", text);
        wait_for_words(&mut window, &[runs, mark]);
    }
    let output = window.close();
    output.assert_says("running `seed` once");
    assert_eq!(output.stdout, "seeding\n".repeat(5));
}

#[test]
fn a_skipped_program_still_hands_on_its_work_group_counts() {
    let text = |step: i32| {
        let parts = [
            "layout(std430) buffer A { int first; };
            layout(std430) buffer B { int second; };
            layout(std430) buffer C { int groups; };",
            &program("first", "ONCE", "first++; workGroupBuffer.x = 5;"),
            &program("second", "ONCE", &format!("atomicAdd(second, {step});")),
            &program("third", "ONCE;DISPATCH 1", "workGroupBuffer.x = 3;"),
            &program("steady", "", "groups = int(gl_NumWorkGroups.x);"),
        ];
        source(&parts, &["first", "second", "groups"])
    };
    let screen = Xvfb::start();
    for flags in ["", "-O0"] {
        let app = App::new(text(1));
        let mut window = watch(&screen, &app, flags);
        wait_for_words(&mut window, &[1, 5, 3]);
        app.write("app.glsl", text(100));
        wait_for_words(&mut window, &[1, 505, 3]);
    }
}

#[test]
fn the_counts_start_afresh_when_a_merged_program_that_writes_them_changes() {
    let text = |step: i32, counts: &str| {
        let parts = [
            "layout(std430) buffer A { int step, groups; };",
            &program("first", "DISPATCH 1", &format!("step = {step};")),
            &program("count", "DISPATCH 1", counts),
            &program("steady", "", "groups = int(gl_NumWorkGroups.x);"),
        ];
        source(&parts, &["step", "groups"])
    };
    let counts = "if (step == 1) workGroupBuffer.x = 5;";
    let (screen, app) = (Xvfb::start(), App::new(text(1, counts)));
    let mut window = watch(&screen, &app, "");
    wait_for_words(&mut window, &[1, 5]);
    app.write("app.glsl", text(2, counts));
    wait_for_words(&mut window, &[2, 5]);
    app.write("app.glsl", text(2, &counts.replace('5', "6")));
    wait_for_words(&mut window, &[2, 1]);
}

#[test]
fn a_skipped_draw_keeps_its_picture_and_gains_mipmaps() {
    let text = |filter: &str, word| {
        let paint = format!(
            "#pragma TEXTURE ramp size=4x4 format=r32f filter={filter};\nuniform sampler2D ramp;
            #ifdef PROGRAM_paint\n#pragma PARAM ONCE;\n#pragma PARAM CLEAR;\n#pragma PARAM TARGET ramp;
            #ifdef FRAGMENT_SHADER\nout float value;
            void main() {{ value = 10 * gl_FragCoord.x + engineBuffer.frame; }}\n#endif\n#endif"
        );
        source(&[&paint], &[word])
    };
    let (app, screen) = (
        App::new(text("nearest", "texelFetch(ramp, ivec2(0), 0).r")),
        Xvfb::start(),
    );
    let mut window = watch(&screen, &app, "");
    wait_for_words(&mut window, &[5]);
    app.write(
        "app.glsl",
        text("mipmap", "round(texelFetch(ramp, ivec2(0), 2).r)"),
    );
    wait_for_words(&mut window, &[20]);
}
