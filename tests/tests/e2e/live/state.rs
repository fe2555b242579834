//! What survives a reload.

use super::*;

/// Only a build that sees frame 0 runs this, so what a later one shows was carried over.
fn at_start(body: &str) -> String {
    program(
        "start",
        "",
        &format!("if (engineBuffer.frame == 0) {{ {body} }}"),
    )
}

#[test]
fn members_keep_their_values_by_name_and_type() {
    let first = "struct Dot { int id; vec2 at; };
        layout(std430) buffer State { int a, gone, retyped; mat2 m; int grown[2], cut[4]; Dot dots[3]; };";
    let fill = at_start(
        "a = 11; gone = 12; retyped = 13; m = mat2(1, 2, 3, 4); grown = int[](21, 22);
        cut = int[](31, 32, 33, 34); dots[2] = Dot(41, vec2(42, 43));",
    );
    let (app, screen) = (App::new(source(&[first, &fill], &["a"])), Xvfb::start());
    let mut window = watch(&screen, &app, "");
    wait_for_words(&mut window, &[11]);
    let second = "struct Dot { vec3 extra; vec2 at; int id; };
        layout(std140) buffer State {
            int added; Dot dots[5]; int cut[2], grown[3]; layout(row_major) mat2 m; uint retyped; int a;
        };";
    let words = [
        "a",
        "added",
        "retyped",
        "m[0][1]",
        "m[1][0]",
        "grown[1]",
        "grown[2]",
        "cut[1]",
        "dots[2].id",
        "dots[2].at.y",
        "dots[2].extra.x",
        "dots[4].id",
    ];
    app.write("app.glsl", source(&[second], &words));
    wait_for_words(&mut window, &[11, 0, 0, 2, 3, 22, 0, 32, 41, 43, 0, 0]);
}

#[test]
fn the_clock_goes_on_and_only_the_edited_program_is_replaced() {
    let count = program("count", "", "frames++; total += engineBuffer.deltaTime;");
    let parts = [
        "layout(std430) buffer State { double total; uint frames; };",
        &count,
    ];
    let words = |mark| {
        [
            mark,
            "frames - engineBuffer.frame",
            "total > engineBuffer.currentTime",
            "frames",
        ]
    };
    let (app, screen) = (App::new(source(&parts, &words("1"))), Xvfb::start());
    let mut window = watch(&screen, &app, "");
    wait_for_words(&mut window, &[1, 1]);
    let before = wait_for_count(&mut window, 3, 20);
    app.write("app.glsl", source(&parts, &words("2")));
    wait_for_words(&mut window, &[2, 1, 0]);
    assert!(word(&window.picture(), 3) > before);
    window
        .close()
        .assert_says("reloaded: 1 of 2 programs changed\n");
}

#[test]
fn a_setting_keeps_its_value_until_its_default_changes() {
    let text = |default, mark| {
        source(
            &[&format!("uniform int a = 1;\nuniform int b = {default};")],
            &["a", "b", mark],
        )
    };
    let (app, screen) = (App::new(text(2, "0")), Xvfb::start());
    let mut window = watch(&screen, &app, "--set a=10 --set b=20");
    wait_for_words(&mut window, &[10, 20, 0]);
    app.write("app.glsl", text(2, "1"));
    wait_for_words(&mut window, &[10, 20, 1]);
    app.write("app.glsl", text(3, "1"));
    wait_for_words(&mut window, &[10, 3, 1]);
}

#[test]
fn a_texture_keeps_its_texels_until_its_format_changes() {
    let text = |keys: &str, format: &str, mark| {
        let declared =
            format!("#pragma TEXTURE ink {keys};\nlayout({format}) uniform image2D ink;");
        let fill = at_start("imageStore(ink, ivec2(1), vec4(77));");
        source(&[&declared, &fill], &["imageLoad(ink, ivec2(1)).r", mark])
    };
    let (app, screen) = (App::new(text("size=4x4", "r32f", "0")), Xvfb::start());
    let mut window = watch(&screen, &app, "");
    wait_for_words(&mut window, &[77, 0]);
    app.write("app.glsl", text("size=4x4", "r32f", "1"));
    wait_for_words(&mut window, &[77, 1]);
    app.write("app.glsl", text("size=8x2", "r32f", "2"));
    wait_for_words(&mut window, &[77, 2]);
    app.write("app.glsl", text("size=8x2", "rg32f", "3"));
    wait_for_words(&mut window, &[0, 3]);
}

#[test]
fn a_pass_that_reads_its_own_target_loses_no_frame() {
    let feedback = "#pragma TEXTURE sum size=2x2 format=r32f;\nuniform sampler2D sum;
        #ifdef PROGRAM_add\n#pragma PARAM TARGET sum;\n#ifdef FRAGMENT_SHADER
        out float next;\nvoid main() { next = texelFetch(sum, ivec2(0), 0).r + 1; }\n#endif\n#endif";
    let text = |mark| {
        source(
            &[feedback],
            &["texelFetch(sum, ivec2(0), 0).r - engineBuffer.frame", mark],
        )
    };
    let (app, screen) = (App::new(text("0")), Xvfb::start());
    let mut window = watch(&screen, &app, "");
    wait_for_words(&mut window, &[1, 0]);
    app.write("app.glsl", text("1"));
    wait_for_words(&mut window, &[1, 1]);
}

#[test]
fn a_program_that_stops_repeating_counts_from_zero() {
    let text = |params| {
        let note = program("note", params, "last = 100 + int(engineIteration);");
        source(
            &["layout(std430) buffer State { int last; };", &note],
            &["last"],
        )
    };
    let (app, screen) = (App::new(text("REPEAT 3")), Xvfb::start());
    let mut window = watch(&screen, &app, "");
    wait_for_words(&mut window, &[102]);
    app.write("app.glsl", text(""));
    wait_for_words(&mut window, &[100]);
}

#[test]
fn a_string_in_a_buffer_keeps_its_text() {
    let with_title = |title: &str, mark: &str| {
        let show = format!(
            "draw_text(\"{title}\", vec2(10, 300), 30, vec4(1)); draw_text(kept, vec2(10, 100), 30, vec4(1));
            if (engineBuffer.frame == 0) kept = \"You found the key\";"
        );
        let parts = [
            "#include <text>\nbuffer State { String kept; };",
            &program("write", "", &show),
        ];
        source(&parts, &[mark, "engineBuffer.frame"])
    };
    let line = |picture: &Picture| -> Vec<_> {
        let places = (100..130).flat_map(|y| (16..400).map(move |x| (x, y)));
        places.map(|(x, y)| picture.pixel(x, y)).collect()
    };
    let (app, screen) = (App::new(with_title("Title", "1")), Xvfb::start());
    let mut window = watch(&screen, &app, "");
    wait_for_words(&mut window, &[1]);
    wait_for_count(&mut window, 1, 3);
    let before = line(&window.picture());
    assert!(before.iter().any(|&pixel| pixel != BLUE));
    app.write(
        "app.glsl",
        with_title("A much longer title than before", "2"),
    );
    wait_for_words(&mut window, &[2]);
    assert!(line(&window.picture()) == before);
}
