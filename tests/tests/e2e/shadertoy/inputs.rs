//! Bare files and the `i…` inputs.

use super::{GREEN, main_image, probe, probed};
use glslc_tests::App;

#[test]
fn a_bare_file_draws_from_the_bottom_left() {
    let app = App::new(main_image("color = vec4(pixel / iResolution.xy, 0, 0);"));
    let picture = app.flags("--deny-warnings").run("--size 4x2").picture();
    picture
        .assert_pixel(0, 1, [32, 64, 0])
        .assert_pixel(3, 0, [223, 191, 0]);
}

#[test]
fn the_window_gets_an_alpha_of_one() {
    // Blending shows the alpha that a screenshot would hide.
    let code = main_image("color = vec4(0, 1, 0, 0);");
    let app = App::new(format!("#pragma PARAM BLEND alpha;\n{code}"));
    app.run("--size 2x2").picture().assert_filled(GREEN);
}

#[test]
fn a_bare_file_may_keep_its_code_in_an_include_and_declare_the_inputs() {
    let header =
        "uniform vec3 iResolution; uniform highp float iTime; uniform float iChannelTime[4];";
    let code = header.to_owned() + &main_image("color = vec4(0, iTime * iResolution.x, 0, 1);");
    let app = App::new("#include \"toy.glsl\"").file("toy.glsl", code);
    app.run("--size 2x2 --fps 2 --frames 2")
        .picture()
        .assert_filled(GREEN);
}

#[test]
fn the_clock_and_the_size_serve_in_global_initialisers_too() {
    let values = [
        "clock",
        "vec4(iResolution, iSampleRate)",
        "iDate",
        "vec4(iChannelTime[3])",
    ];
    let app = probe(
        "",
        "vec4 clock = vec4(iTime, iTimeDelta, iFrame, iFrameRate);",
        &values,
    );
    let expected = [
        [0.75, 0.25, 3.0, 4.0],
        [6.0, 5.0, 1.0, 44100.0],
        [2000.0, 0.0, 1.0, 0.75],
        [0.0; 4],
    ];
    assert_eq!(probed(app.run("--size 6x5 --fps 4 --frames 4")), expected);
    // Frame 1 is 40 days and 6 hours on.
    let later = probed(app.run(&format!("--frames 2 --fps {}", 1.0 / (40.25 * 86400.0))));
    assert_eq!(later[2], [2000.0, 1.0, 10.0, 21600.0]);
}

#[test]
fn the_mouse_follows_the_sign_rules() {
    let app = probe("", "", &["iMouse"]);
    let script = "0 mouse 10 20\n1 button left down\n2 mouse 30 45\n3 button left up\n3 mouse 5 5\n\
                  4 button right down\n5 button left down";
    let expected = [
        [0.0, 0.0, 0.0, 0.0],
        [10.0, 30.0, 10.0, 30.0],
        [30.0, 5.0, 10.0, -30.0],
        [30.0, 5.0, -10.0, -30.0],
        [30.0, 5.0, -10.0, -30.0],
        [5.0, 45.0, 5.0, 45.0],
    ];
    for (frames, mouse) in (1..).zip(expected) {
        let run = app.run(&format!("--size 60x50 --frames {frames}"));
        assert_eq!(probed(run.input(script)), [mouse], "after {frames} frames");
    }
}

#[test]
fn the_keyboard_has_held_fresh_and_toggled_rows() {
    let code = "float row(int y) { return texelFetch(iChannel2, ivec2(37, y), 0).x; }";
    let values = [
        "vec4(row(0), row(1), row(2), 0)",
        "iChannelResolution[2].xyzz",
    ];
    let app = probe("#pragma PARAM SAMPLER iChannel2 iKeyboard;", code, &values);
    let script = "1 key KEY_LEFT down\n3 key KEY_LEFT up\n4 key KEY_LEFT down";
    let expected = [[0, 0, 0], [1, 1, 1], [1, 0, 1], [0, 0, 1], [1, 1, 0]];
    for (frames, rows) in (1..).zip(expected) {
        let found = probed(app.run(&format!("--frames {frames}")).input(script));
        assert_eq!(
            found[0][..3],
            rows.map(|row| row as f32),
            "after {frames} frames"
        );
        assert_eq!(found[1], [256.0, 3.0, 1.0, 1.0]);
    }
}

#[test]
fn keys_have_javascripts_codes() {
    let keys = "BACKSPACE 8 ENTER 13 RIGHT_SHIFT 16 LEFT_CONTROL 17 ESCAPE 27 SPACE 32 PAGE_DOWN 34 \
                UP 38 DOWN 40 DELETE 46 7 55 Z 90 KP_3 99 KP_DIVIDE 111 F12 123 SLASH 191 BACKSLASH 220";
    let words: Vec<_> = keys.split(' ').collect();
    let script: String = words
        .chunks(2)
        .map(|key| format!("0 key KEY_{} down\n", key[0]))
        .collect();
    let codes: Vec<usize> = words.chunks(2).map(|key| key[1].parse().unwrap()).collect();
    let app = probe(
        "#pragma PARAM SAMPLER iChannel0 iKeyboard;",
        "",
        &["texture(iChannel0, pixel)"],
    );
    let texels = app.run("").input(&script).bytes("iKeyboard");
    assert_eq!(
        (0..256)
            .filter(|&code| texels[code] == 255)
            .collect::<Vec<_>>(),
        codes
    );
}

#[test]
fn an_empty_channel_is_black_with_a_warning_where_it_is_read() {
    let sizes = probe("", "", &["iChannelResolution[1].xyzz"]).flags("--deny-warnings");
    assert_eq!(probed(sizes.run("")), [[0.0; 4]]);
    let app = App::new(main_image("color = texture(iChannel1, pixel).rabb;"));
    app.run("--size 2x2").picture().assert_filled(GREEN);
    let [warning] = &app.diagnostics()[..] else {
        panic!("wanted one warning")
    };
    warning.assert_at(2, "iChannel1");
    assert_eq!(warning.file, "app.glsl");
}

#[test]
fn a_failed_assertion_paints_its_pixel() {
    let body = "color = vec4(1); st_assert(pixel.x > 1.); st_assert(pixel.x < 2., 2);";
    let picture = App::new(main_image(body)).run("--size 3x1").picture();
    assert_eq!(
        [0, 1, 2].map(|x| picture.pixel(x, 0)),
        [[255, 0, 0], [255; 3], [0, 0, 255]]
    );
}

#[test]
fn errors_point_into_the_users_text() {
    let error = App::new(main_image("float a, b;\ncolor = vec4(iTme);")).error();
    error.assert_at(3, "iTme");
    assert_eq!((error.file.as_str(), error.column), ("app.glsl", 14));
    App::new("\nvoid mainImage(out vec3 color) {}")
        .error()
        .assert_at(2, "mainImage");
    App::new(main_image("float a\ncolor = vec4(a);"))
        .error()
        .assert_at(2, ";");

    let block =
        |code: &str| format!("#ifdef PROGRAM_a\n#ifdef FRAGMENT_SHADER\n{code}\n#endif\n#endif");
    let without_module = App::new(block(&main_image("color = vec4(1);")));
    without_module
        .compile("check")
        .fails(1)
        .assert_says("#include <shadertoy>");
    let misspelt = App::new(block(
        "#include <shadertoy>\nvoid mainimage(out vec4 c, vec2 p) {}",
    ));
    misspelt.error().assert_at(4, "mainImage");
}

#[test]
fn derivatives_hold_along_the_diagonal_of_a_shader_that_reads_the_mouse() {
    let source = "void mainImage(out vec4 color, vec2 pixel) {
        color = vec4(8.0 * fwidth((pixel + iMouse.xy) / iResolution.xy), 0, 1);
    }";
    for flags in ["", "-O0"] {
        let picture = App::new(source).flags(flags).run("--size 40x20").picture();
        picture.assert_filled([51, 102, 0]);
    }
}
