//! `SAMPLER`, the buffers' order, and media.

use super::{GREEN, buffer, imported, input, main_image, pass, shader, source};
use glslc_tests::App;
use serde_json::Value;

fn sampled(mut input: Value, key: &str, value: &str) -> Value {
    input["sampler"][key] = value.into();
    input
}

/// An uncompressed TGA picture of one column, top row first.
fn column(rows: &[[u8; 3]]) -> Vec<u8> {
    let header = [
        0,
        0,
        2,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        1,
        0,
        rows.len() as u8,
        0,
        24,
        32,
    ];
    let texels = rows.iter().flat_map(|&[r, g, b]| [b, g, r]);
    header.into_iter().chain(texels).collect()
}

#[test]
fn a_buffer_sees_earlier_ones_from_this_frame_and_the_rest_from_the_last() {
    let common = "#define AT(channel) texelFetch(channel, ivec2(pixel), 0).x";
    let inputs = [buffer(0, "A"), buffer(1, "B"), buffer(3, "D")];
    let code = |step: &str| {
        main_image(&format!(
            "color = vec4({step}, AT(iChannel0), AT(iChannel1), AT(iChannel3));"
        ))
    };
    let (app, said) = imported(&shader(&[
        pass(
            "image",
            &inputs,
            &main_image("color = vec4(0, AT(iChannel3) == -3.375, 0, 0);"),
        ),
        pass("D", &inputs, &code("AT(iChannel3) - 1.125")),
        pass("B", &inputs, &code("AT(iChannel1) + 1000.25")),
        pass("common", &[], common),
        pass("A", &inputs, &code("AT(iChannel0) + 1.")),
    ]));
    assert_eq!(said, "");
    let app = app.flags("--deny-warnings");
    let capture =
        app.run("--size 1x1 --frames 3")
            .capture(&["bufferA.bin", "bufferB.bin", "bufferD.bin"]);
    assert_eq!(capture.floats("bufferA"), [3.0, 2.0, 2000.5, -2.25]);
    assert_eq!(capture.floats("bufferB"), [3000.75, 3.0, 2000.5, -2.25]);
    assert_eq!(capture.floats("bufferD"), [-3.375, 3.0, 3000.75, -2.25]);
    capture.picture().assert_filled(GREEN);
}

#[test]
fn each_channel_has_its_own_filter_and_wrap() {
    let inputs = [
        buffer(0, "A"),
        sampled(buffer(1, "A"), "filter", "linear"),
        sampled(buffer(2, "A"), "wrap", "repeat"),
        sampled(buffer(3, "A"), "filter", "mipmap"),
    ];
    // Buffer A is 0 on the left and 8 on the right.
    let reads =
        "color = vec4(texture(iChannel0, vec2(1.25, .5)).x, texture(iChannel1, vec2(.375, .5)).x,
        texture(iChannel2, vec2(1.25, .5)).x, textureLod(iChannel3, vec2(.25), 1.).x);";
    let (app, _) = imported(&shader(&[
        pass("A", &[], &main_image("color = vec4(floor(pixel.x) * 8.);")),
        pass("B", &inputs, &main_image(reads)),
        pass(
            "C",
            &[sampled(buffer(0, "C"), "filter", "mipmap")],
            &main_image("color += pixel.x + textureLod(iChannel0, vec2(0), 1.);"),
        ),
        pass("image", &[], &main_image("")),
    ]));
    let capture = app
        .run("--size 2x2 --frames 2")
        .capture(&["bufferB.bin", "bufferC.bin"]);
    assert_eq!(capture.floats("bufferB")[..4], [8.0, 2.0, 0.0, 4.0]);
    assert_eq!(capture.floats("bufferC")[0], 1.5);
}

#[test]
fn a_pixel_that_the_image_discards_keeps_its_colour() {
    let image = main_image("if (iFrame > 0) discard; color.g = 1.;");
    let (app, _) = imported(&shader(&[pass("image", &[], &image)]));
    let app = app.flags("--deny-warnings");
    app.run("--size 2x2 --frames 3")
        .picture()
        .assert_filled(GREEN);
}

#[test]
fn macros_in_common_leave_the_wiring_alone() {
    let common = "#define bufferA iChannel1\n#define iChannel0 iChannel1\n#define nearest 3";
    let (app, _) = imported(&shader(&[
        pass("common", &[], common),
        pass("A", &[], &main_image("color.g = 1.;")),
        pass(
            "image",
            &[buffer(0, "B"), buffer(1, "A")],
            &main_image("color = texture(bufferA, pixel);"),
        ),
    ]));
    app.flags("--deny-warnings")
        .run("--size 2x2")
        .picture()
        .assert_filled(GREEN);
}

#[test]
fn a_picture_is_a_placeholder_until_it_is_supplied_and_each_channel_flips_it() {
    let picture = |channel| input(channel, "texture", 5, "/media/a/wood.tga");
    let body = "vec2 uv = pixel / 2.; color = pixel.x < 1. ? texture(iChannel0, uv) : texture(iChannel1, uv);";
    let inputs = [picture(0), sampled(picture(1), "vflip", "false")];
    let (app, said) = imported(&shader(&[pass("image", &inputs, &main_image(body))]));
    assert!(said.contains("placeholder") && source(&app).contains("file=\"media/wood.tga\""));
    let warnings = app.diagnostics();
    assert!(
        warnings.len() == 2
            && warnings
                .iter()
                .all(|warning| warning.message.contains("wood.tga"))
    );
    assert_eq!(app.run("--size 2x2").picture().count([0; 3]), 0);

    let (red, app) = ([255, 0, 0], app.flags("--deny-warnings"));
    app.write("media/wood.tga", column(&[red, GREEN]));
    let picture = app.run("--size 2x2").picture();
    picture.assert_pixel(0, 0, red).assert_pixel(0, 1, GREEN);
    picture.assert_pixel(1, 0, GREEN).assert_pixel(1, 1, red);

    app.write("media/wood.tga", "not a picture");
    app.compile("check").fails(1).assert_says("cannot decode");
}

#[test]
fn cubes_and_volumes_have_their_types_in_common_too() {
    let common = "vec4 look() {
        return vec4(texture(iChannel0, vec3(0, -1, 0)).r, texture(iChannel1, vec3(.5, .5, .9)).r,
            iChannelResolution[1].z / 5., 1);
    }";
    let inputs = [
        input(0, "cubemap", 22, "/media/a/sky.tga"),
        input(1, "volume", 39, "/media/a/fog.bin"),
    ];
    let image = pass("image", &inputs, &main_image("color = look();"));
    let (app, _) = imported(&shader(&[pass("common", &[], common), image]));
    assert_eq!(app.diagnostics().len(), 2);
    app.run("--size 1x1").succeeds();

    for (face, ending) in (0..).zip(["", "_1", "_2", "_3", "_4", "_5"]) {
        app.write(&format!("media/sky{ending}.tga"), column(&[[face * 40; 3]]));
    }
    let header = [
        *b"BIN\n",
        [1, 0, 0, 0],
        [1, 0, 0, 0],
        [2, 0, 0, 0],
        [1, 0, 0, 0],
    ]
    .concat();
    app.write("media/fog.bin", [&header[..], &[10, 200]].concat());
    let app = app.flags("--deny-warnings");
    app.run("--size 1x1")
        .picture()
        .assert_filled([120, 200, 102]);

    app.write("media/fog.bin", [&header[..], &[10]].concat());
    app.compile("check").fails(1).assert_says("last slice");
}

#[test]
fn what_is_unsupported_is_named_and_the_rest_still_runs() {
    let inputs = [
        input(0, "music", 18, "/media/a/song.mp3"),
        input(1, "video", 11, "/media/a/clip.webm"),
        input(2, "webcam", 31, "/presets/webcam.png"),
        input(3, "cubemap", 41, "/media/previz/cubemap00.png"),
    ];
    let body = "color = texture(iChannel0, pixel) + texture(iChannel3, vec3(1)); color.g = 1.;";
    let (app, said) = imported(&shader(&[
        pass("image", &inputs, &main_image(body)),
        pass(
            "sound",
            &[],
            "vec2 mainSound(int at, float time) {\n return vec2(0); }",
        ),
        pass("cubemap", &[], "void mainCubemap() {}"),
    ]));
    for what in [
        "sound (music)",
        "a video",
        "a webcam",
        "is the cubemap pass",
        "the sound pass",
        "the cubemap pass is",
    ] {
        assert!(
            said.lines()
                .any(|line| line.contains(what) && line.contains("unsupported")),
            "{what}: {said}"
        );
    }
    assert!(source(&app).contains("// vec2 mainSound("));
    app.run("--size 2x2").picture().assert_filled(GREEN);
}

fn reader(pragma: &str) -> App {
    App::new(format!(
        "#pragma TEXTURE ids size=1 format=r32ui;
        #ifdef PROGRAM_paint
        #pragma PARAM TARGET scene;
        #ifdef FRAGMENT_SHADER
        out vec4 color; void main() {{ color = vec4(0, gl_FragCoord.x < 1., 0, 1); }}
        #endif\n#endif
        #ifdef PROGRAM_show
        #pragma PARAM SAMPLER {pragma};
        #ifdef FRAGMENT_SHADER
        uniform sampler2D source; uniform usampler2D ids; out vec4 color;
        void main() {{ color = texture(source, vec2(1.75, .5)); }}
        #endif\n#endif"
    ))
}

#[test]
fn any_program_can_bind_a_sampler() {
    reader("source scene wrap=mirror")
        .run("--size 2x1")
        .picture()
        .assert_filled(GREEN);
    reader("source scene")
        .run("--size 2x1")
        .picture()
        .assert_filled([0; 3]);
}

#[test]
fn a_faulty_binding_is_reported_at_its_pragma() {
    reader("source scnee").error().assert_at(9, "scnee");
    reader("source").error().assert_at(9, "lacks a value");
    reader("source scene filter=cubic")
        .error()
        .assert_at(9, "cubic");
    reader("source scene size=2").error().assert_at(9, "size");
    reader("source ids").error().assert_at(9, "sampler2D");
    let all = reader("sorce scene").diagnostics();
    all.iter()
        .find(|one| !one.is_error())
        .unwrap()
        .assert_at(9, "no sampler `sorce`");
}
