//! Each hint is applied, and the app must then build without a word and be right.

use crate::snippets::{HEADER, compute, stage};
use glslc_tests::{App, Diagnostic};
use image::{Rgb, RgbImage};

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];

#[track_caller]
fn only(app: &App, code: &str) -> Diagnostic {
    let mut all = app.diagnostics_without_driver();
    assert!(
        all.len() == 1 && all[0].code == code,
        "wanted {code}: {all:#?}"
    );
    all.remove(0)
}

fn mended(source: &str) -> App {
    App::new(source).flags("--deny-warnings")
}

fn paint(id: u32, params: &str, color: &str) -> String {
    let code = format!("out vec4 color; void main() {{ color = {color}; }}");
    params.to_owned() + &stage(id, "FRAGMENT", &code)
}

#[test]
fn a_name_from_a_module_names_that_module() {
    for (module, body) in [
        ("random", "result[0] = 7 + uint(random() + 0 * random());"),
        (
            "debug",
            "printf(\"%d\\n\", 1); assert(true); result[0] = 7;",
        ),
        (
            "text",
            "draw_text(\"Hi\", vec2(0), 9, vec4(1)); result[0] = 7;",
        ),
        ("text", "result[0] = 6 + uint(ALIGN_RIGHT);"),
        ("text", "String none; result[0] = 7;"),
    ] {
        let source = format!("#version 450\n{HEADER}{}", compute(0, body));
        let error = only(&App::new(&source), "E0202");
        assert_eq!(error.advised("#include"), format!("#include <{module}>"));
        assert_eq!(mended(&error.mend(&source)).run("").uints("Out")[0], 7);
    }
}

#[test]
fn a_built_in_names_its_stage_or_its_extension() {
    let in_compute = |body| HEADER.to_owned() + &compute(0, body);
    for body in [
        "result[0] = uint(dFdx(1.0));",
        "result[0] = uint(gl_FragCoord.x);",
    ] {
        let error = only(&App::new(in_compute(body)), "E0202");
        assert!(
            error.message.contains("needs a fragment stage"),
            "{error:?}"
        );
    }
    let source = "buffer Sum { float sum; };".to_owned() + &in_compute("atomicAdd(sum, 1.5);");
    let error = only(&App::new(&source), "E0204");
    let app = mended(&format!("{}\n{source}", error.advised("#extension")));
    assert_eq!(app.run("--frames 2").floats("Sum")[0], 3.0);
}

#[test]
fn a_misspelt_entry_is_mended() {
    let source = "void mainimage(out vec4 color, vec2 pixel) { color = vec4(1, 0, 0, 1); }";
    let app = App::new(source);
    app.compile("test").fails(1).assert_says("no program");
    let app = mended(&only(&app, "W0107").mend(source));
    app.run("--size 2x2").picture().assert_filled(RED);
}

#[test]
fn another_tools_uniform_gets_its_value() {
    for (declaration, word, wanted) in [
        (
            "uniform vec3 iResolution;",
            "iResolution.y + iResolution.z",
            33,
        ),
        ("uniform ivec2 u_resolution;", "u_resolution.x", 32),
        ("uniform int u_frame;", "u_frame", 60),
        ("uniform float u_time;", "round(u_time * 10)", 10),
        ("uniform vec2 mouse;", "mouse.x * 100 + mouse.y * 4", 29),
    ] {
        let source = [
            HEADER,
            declaration,
            &compute(0, &format!("result[0] = uint({word});")),
        ]
        .concat();
        let warning = only(&App::new(&source), "W0404");
        let ty = declaration.split(' ').nth(1).unwrap();
        let app = mended(&source.replace(declaration, warning.advised(ty)));
        let run = app.run("--frames 61").input("0 mouse 8 8");
        assert_eq!(run.uints("Out")[0], wanted, "{declaration}");
    }
}

#[test]
fn one_group_becomes_enough() {
    let code = "layout(local_size_x = 4) in; void main() { result[gl_GlobalInvocationID.x] = 1; }";
    let source = HEADER.to_owned() + &stage(0, "COMPUTE", code);
    let warning = only(&App::new(&source), "W0503");
    let app = mended(&source.replace(code, &format!("{}\n{code}", warning.advised("#pragma"))));
    assert_eq!(app.run("").uints("Out"), [1; 16]);
}

#[test]
fn a_counted_global_moves_into_a_buffer() {
    let source = [
        HEADER,
        "uint score = 0;",
        &compute(0, "result[0] = ++score;"),
    ]
    .concat();
    let warning = only(&App::new(&source), "W0201");
    let app = mended(&source.replace("uint score = 0;", warning.advised("buffer")));
    assert_eq!(app.run("--frames 5").uints("Out")[0], 5);
}

#[test]
fn an_alpha_gets_written() {
    let code = "out vec4 color; void main() { color.rgb = vec3(0, 1, 0); }";
    let source = "#pragma PROGRAM_0_PARAM BLEND alpha;".to_owned() + &stage(0, "FRAGMENT", code);
    let warning = only(&App::new(&source), "W0302");
    let app = mended(&source.replace("; }", &format!("; {} }}", warning.advised("color"))));
    app.run("--size 2x2").picture().assert_filled(GREEN);
}

#[test]
fn a_shared_depth_is_cleared_once_and_the_picture_stays() {
    let half = |id: u32, left: i32, color: &str| {
        let vertex = format!(
            "void main() {{ gl_Position = vec4((gl_VertexID & 1) + {left}, gl_VertexID >> 1, 0, 1); }}"
        );
        let params = ["TARGET scene", "DEPTH_TARGET depth", "DRAW 3"]
            .map(|param| format!("#pragma PROGRAM_{id}_PARAM {param};\n"));
        paint(id, &params.concat(), color) + &stage(id, "VERTEX", &vertex)
    };
    let sky = paint(
        0,
        "#pragma PROGRAM_0_PARAM TARGET scene;",
        "vec4(0, 0, 1, 1)",
    );
    let rest = [
        half(1, -1, "vec4(1, 0, 0, 1)"),
        half(2, 0, "vec4(0, 1, 0, 1)"),
        paint(
            3,
            "uniform sampler2D scene;",
            "texelFetch(scene, ivec2(gl_FragCoord.xy), 0)",
        ),
    ];
    for (sky, behind) in [(sky.as_str(), BLUE), ("", [0; 3])] {
        let source = [HEADER, sky, &rest.concat()].concat();
        let warning = only(&App::new(&source), "W0501");
        let line = warning
            .advised("#pragma")
            .replace("PARAM", "PROGRAM_1_PARAM");
        let app = mended(&(source + &line));
        let picture = app.run("--frames 2").picture();
        picture
            .assert_pixel(2, 13, RED)
            .assert_pixel(18, 13, GREEN)
            .assert_pixel(16, 28, behind);
    }
}

#[test]
fn bytes_become_elements() {
    let fill = compute(
        0,
        "corners[0] = vec2(-1); corners[1] = vec2(3, -1); corners[2] = vec2(-1, 3);",
    );
    let vertex = "in vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }";
    let params = "#pragma PROGRAM_1_PARAM VBO Corners;\n#pragma PROGRAM_1_PARAM DRAW 3;";
    let draw = paint(1, params, "vec4(0, 1, 0, 1)") + &stage(1, "VERTEX", vertex);
    for (members, code) in [
        ("vec2 corners[];", "E0502"),
        ("vec4 before; vec2 corners[];", "E0403"),
    ] {
        let source =
            format!("#pragma BUFFER Corners size=3;\nbuffer Corners {{ {members} }};{fill}{draw}");
        let error = only(&App::new(&source), code);
        error.assert_at(1, "bytes");
        let source = error
            .mend(&source)
            .replace("in vec2 corner;", "in vec2 corners_in;")
            .replace("vec4(corner,", "vec4(corners[gl_VertexID],");
        mended(&source)
            .run("--size 4x4")
            .picture()
            .assert_filled(GREEN);
    }
}

#[test]
fn six_files_on_a_channel_become_a_cube() {
    let source = "#pragma TEXTURE iChannel0 file=\"r.png,r.png,r.png,r.png,r.png,g.png\";
        void mainImage(out vec4 color, vec2 pixel) { color = texture(iChannel0, vec3(0, 0, -1)); }";
    let app = App::new(source);
    for (name, color) in [("r.png", RED), ("g.png", GREEN)] {
        RgbImage::from_pixel(2, 2, Rgb(color))
            .save(app.path(name))
            .unwrap();
    }
    let errors = app.diagnostics_without_driver();
    let lines: Vec<_> = errors.iter().map(|own| own.advised("uniform")).collect();
    assert_eq!(lines, ["uniform samplerCube iChannel0;"; 2]);
    app.write("app.glsl", format!("{}\n{source}", lines[0]));
    app.flags("--deny-warnings")
        .run("--size 2x2")
        .picture()
        .assert_filled(GREEN);
}
