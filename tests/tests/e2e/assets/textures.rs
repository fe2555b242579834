//! `file=` with the other keys of a texture, with every kind of sampler, and for a buffer.

use super::*;
use glslc_plan::{Format, FormatClass};
use glslc_tests::Driver;

const SHOW: &str = "
    #ifdef PROGRAM_show
    #ifdef FRAGMENT_SHADER
    out vec4 color;
    void main() { vec2 uv = gl_FragCoord.xy / 16; color = COLOR; }
    #endif
    #endif";

#[track_caller]
fn assert_shows(app: &App, wanted: [[u8; 4]; 4]) {
    for driver in Driver::ALL {
        let picture = app.run("--size 16x16").on(driver).picture();
        let corners = [(1, 1), (14, 1), (1, 14), (14, 14)];
        assert_eq!(
            corners.map(|(x, y)| picture.rgba(x, y)),
            wanted,
            "{driver:?}"
        );
    }
}

fn showing(declarations: &str, color: &str) -> App {
    App::new(format!("{declarations}\n#define COLOR {color}{SHOW}")).file("a.png", quarters())
}

#[test]
fn a_picture_is_upright_unless_flip_is_off() {
    for (keys, wanted) in [
        ("", [RED, GREEN, BLUE, WHITE]),
        ("flip=off", [BLUE, WHITE, RED, GREEN]),
    ] {
        let texture = format!(
            "#pragma TEXTURE a file=\"a.png\" filter=nearest {keys};\nuniform sampler2D a;"
        );
        assert_shows(&showing(&texture, "texture(a, uv)"), wanted);
    }
}

#[test]
fn a_cube_s_sides_are_upright() {
    let files = [r#""a.png""#; 6].join(",");
    let cube =
        format!("#pragma TEXTURE sky file={files} filter=nearest;\nuniform samplerCube sky;");
    // By the specification, the +Z face has +X on its right, and the +X face has -Z there.
    for ray in ["vec3(2 * uv - 1, 1)", "vec3(1, 2 * uv.y - 1, 1 - 2 * uv.x)"] {
        assert_shows(
            &showing(&cube, &format!("texture(sky, {ray})")),
            [RED, GREEN, BLUE, WHITE],
        );
    }
}

/// `0.png` to `11.png`, each with its number as its red level.
fn numbered() -> App {
    (0..12).fold(App::new(""), |app, n| {
        app.file(&format!("{n}.png"), filled(2, 2, [n, 0, 0, 255]))
    })
}

#[test]
fn several_files_fill_faces_layers_and_arrays_of_samplers() {
    let list = |count| {
        (0..count)
            .map(|n| format!("\"{n}.png\""))
            .collect::<Vec<_>>()
            .join(",")
    };
    let declarations = format!(
        r#"#pragma TEXTURE cube file={six};
        #pragma TEXTURE cubes file={twelve};
        #pragma TEXTURE layers file="3.png", "1.png" , "2.png" wrap=clamp;
        #pragma TEXTURE quoted file="4.png,5.png, 6.png";
        #pragma TEXTURE comma file="a,b.png";
        #pragma TEXTURE volume file={six};
        #pragma TEXTURE each file={twelve};
        #pragma TEXTURE own[1] file="9.png";
        #pragma TEXTURE own file="8.png";
        uniform samplerCube cube;
        uniform samplerCubeArray cubes;
        uniform sampler2DArray layers, quoted;
        uniform sampler3D volume;
        uniform sampler2D each[12], own[3], comma;
        #define AT(name, where) 255 * textureLod(name, where, 0).r
        const vec3 X = vec3(1, 0, 0), Y = X.yxy, Z = X.yyx;"#,
        six = list(6),
        twelve = list(12)
    );
    assert_facts(
        numbered().file("a,b.png", filled(1, 1, RED)),
        &declarations,
        &[
            (
                "AT(cube, X), AT(cube, -X), AT(cube, Y), AT(cube, -Y)",
                [0.0, 1.0, 2.0, 3.0],
            ),
            (
                "AT(cube, Z), AT(cube, -Z), AT(cubes, vec4(Y, 0)), AT(cubes, vec4(-Z, 1))",
                [4.0, 5.0, 2.0, 11.0],
            ),
            (
                "AT(layers, 0 * Z), AT(layers, Z), AT(layers, 2 * Z), AT(quoted, 2 * Z)",
                [3.0, 1.0, 2.0, 6.0],
            ),
            (
                "textureSize(volume, 0), 255 * texelFetch(volume, ivec3(4 * Z), 0).r",
                [2.0, 2.0, 6.0, 4.0],
            ),
            ("AT(comma, X.xy)", [255.0; 4]),
        ],
    );
    assert_facts(
        numbered().file("a,b.png", filled(1, 1, RED)),
        &declarations,
        &[
            (
                "AT(each[0], X.xy), AT(each[2], X.xy), AT(each[10], X.xy), AT(each[11], X.xy)",
                [0.0, 2.0, 10.0, 11.0],
            ),
            (
                "AT(own[0], X.xy), AT(own[1], X.xy), AT(own[2], X.xy), 0",
                [8.0, 9.0, 8.0, 0.0],
            ),
        ],
    );
}

#[test]
fn sizes_mipmaps_and_the_other_kinds() {
    let app = App::new("").file("a.png", quarters());
    assert_facts(
        app.file("row.png", png(3, &[RED, GREEN, BLUE]))
            .file("big.png", filled(4, 6, GREEN)),
        r#"#pragma TEXTURE mips file="a.png" filter=mipmap;
        #pragma TEXTURE shrunk file="a.png" size=1;
        #pragma TEXTURE named_8x4 file="a.png";
        #pragma TEXTURE mixed file="a.png","big.png" size=8x8 filter=mipmap;
        #pragma TEXTURE line file="row.png";
        #pragma TEXTURE texels file="row.png";
        #pragma TEXTURE rows file="row.png","row.png";
        #pragma TEXTURE rectangle file="a.png";
        #pragma TEXTURE loaded file="a.png";
        #pragma TEXTURE whole file="a.png";
        uniform sampler2D mips, shrunk, named_8x4;
        uniform sampler2DArray mixed;
        uniform sampler1D line;
        uniform samplerBuffer texels;
        uniform sampler1DArray rows;
        uniform sampler2DRect rectangle;
        uniform usampler2D whole;
        layout(rgba32f) uniform image2D loaded;"#,
        &[
            ("texelFetch(mips, ivec2(0), 1)", [0.5, 0.5, 0.5, 1.0]),
            ("texelFetch(shrunk, ivec2(0), 0)", [0.5, 0.5, 0.5, 1.0]),
            (
                "textureSize(named_8x4, 0), textureSize(rows, 0)",
                [8.0, 4.0, 3.0, 2.0],
            ),
            ("texelFetch(mixed, ivec3(0, 7, 0), 0)", unit(RED)),
            ("texelFetch(mixed, ivec3(0, 0, 1), 3)", unit(GREEN)),
            ("texelFetch(line, 2, 0)", unit(BLUE)),
            ("texelFetch(texels, 1)", unit(GREEN)),
            ("texelFetch(rectangle, ivec2(1))", unit(GREEN)),
            ("imageLoad(loaded, ivec2(0, 1))", unit(RED)),
            ("texelFetch(whole, ivec2(0), 0)", [0.0, 0.0, 255.0, 255.0]),
        ],
    );
}

#[test]
fn every_colour_format_takes_a_picture_of_odd_width() {
    let formats: Vec<_> = Format::ALL
        .iter()
        .filter(|format| !format.is_depth())
        .collect();
    let mut pixels = [GREEN; 9];
    pixels[2] = [102, 51, 85, 0];
    for some in formats.chunks(14) {
        let (mut declarations, mut facts) = (String::new(), Vec::new());
        for &&format in some {
            let (info, name) = (format.info(), format.info().name);
            let (prefix, mut wanted) = match info.class {
                FormatClass::Int => ("i", [102.0, 51.0, 85.0, 0.0]),
                FormatClass::Uint => ("u", [102.0, 51.0, 85.0, 0.0]),
                _ if format == Format::Srgb8Alpha8 => ("", [0.133, 0.033, 0.091, 0.0]),
                _ => ("", [0.4, 0.2, 0.3333, 0.0]),
            };
            let channels = usize::from(info.channels);
            wanted[channels..].copy_from_slice(&[0.0, 0.0, 0.0, 1.0][channels..]);
            declarations += &format!(
                "#pragma TEXTURE as_{name} file=\"a.png\" format={name};\nuniform {prefix}sampler2D as_{name};\n"
            );
            facts.push((format!("texelFetch(as_{name}, ivec2(2), 0)"), wanted));
        }
        let facts: Vec<_> = facts
            .iter()
            .map(|(code, wanted)| (code.as_str(), *wanted))
            .collect();
        assert_facts(
            App::new("").file("a.png", png(3, &pixels)),
            &declarations,
            &facts,
        );
    }
}

#[test]
fn a_picture_can_be_drawn_over_and_read_back() {
    let app = showing(
        r#"#pragma TEXTURE a file="a.png" filter=nearest;
        uniform sampler2D a;
        #ifdef PROGRAM_invert
        #pragma PARAM TARGET a;
        #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = texelFetch(a, ivec2(gl_FragCoord.xy), 0).bgra; }
        #endif
        #endif"#,
        "texture(a, uv)",
    );
    assert_shows(&app, [BLUE, GREEN, RED, WHITE]);
}

#[test]
fn paths_start_at_the_file_that_names_them() {
    let part = r#"#pragma TEXTURE a file="art\a.png";
        #pragma BUFFER Table file="../table.bin";"#;
    let app = App::new("")
        .file("lib/part.glsl", part)
        .file("lib/art/a.png", filled(1, 1, BLUE));
    assert_facts(
        app.file(
            "table.bin",
            [1.5f32, 2.5, 3.5].map(f32::to_le_bytes).concat(),
        ),
        "#include \"lib/part.glsl\"\nuniform sampler2D a;\nlayout(std430) buffer Table { float table[]; };",
        &[
            ("texelFetch(a, ivec2(0), 0)", unit(BLUE)),
            (
                "table[0], table[1], table[2], table.length()",
                [1.5, 2.5, 3.5, 3.0],
            ),
        ],
    );
}

#[test]
fn two_textures_of_one_picture_share_its_bytes() {
    let app = App::new(
        "#pragma TEXTURE a file=\"a.png\";\n#pragma TEXTURE b file=\"a.png\" filter=nearest;",
    );
    let file = app.file("a.png", quarters()).plan();
    assert_eq!(file.plan().textures.len(), 2);
    assert_eq!(file.bulk(), [BLUE, WHITE, RED, GREEN].concat());
}
