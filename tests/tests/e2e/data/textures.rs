//! Arrays and pictures, into and out of textures.

use super::*;
use crate::meaning::generator::random::Random;
use glslc_tests::Driver;
use image::{ImageFormat, RgbImage};
use std::f64::consts::TAU;

fn ramp(shape: &str, count: u8) -> Vec<u8> {
    floats(shape, (0..count).map(f32::from))
}

/// An app that stores a `vec4` in `Out`.
fn probing(head: &str, value: &str) -> App {
    let program = compute(0, &format!("probe = {value};"));
    App::new(format!(
        "{head}\nlayout(std430) buffer Out {{ vec4 probe; }};\n{program}"
    ))
}

/// Red above blue.
fn flag(width: u32, height: u32, format: ImageFormat) -> Vec<u8> {
    let color = |_, y| {
        if y < height / 2 {
            [255, 0, 0]
        } else {
            [0, 0, 255]
        }
        .into()
    };
    let mut file = std::io::Cursor::new(Vec::new());
    RgbImage::from_fn(width, height, color)
        .write_to(&mut file, format)
        .unwrap();
    file.into_inner()
}

const SIZE_AND_CORNER: &str = "vec4(textureSize(map, 0), texelFetch(map, ivec2(0), 0).rb)";

#[test]
fn an_array_is_height_by_width_by_channels_with_the_top_row_first() {
    // The keys, the sampler's type, a probe, the shape, and what the probe finds in 0, 1, 2…
    let flat = "texelFetch(map, ivec2(1, 0), 0)";
    for (keys, ty, probe, shape, wanted) in [
        ("", "sampler2D", flat, "(4, 3, 2)", [20.0, 21.0, 0.0, 1.0]),
        (
            "flip=off",
            "sampler2D",
            flat,
            "(4, 3, 2)",
            [2.0, 3.0, 0.0, 1.0],
        ),
        (
            "",
            "sampler3D",
            "texelFetch(map, ivec3(1, 0, 1), 0)",
            "(2, 4, 3, 1)",
            [22.0, 0.0, 0.0, 1.0],
        ),
        (
            "filter=nearest",
            "samplerCube",
            "texture(map, vec3(-1, 0.5, 0.5))",
            "(6, 2, 2, 1)",
            [5.0, 0.0, 0.0, 1.0],
        ),
    ] {
        let head = format!("#pragma TEXTURE map file=\"in.npy\" {keys};\nuniform {ty} map;");
        let app = probing(&head, probe).file("in.npy", ramp(shape, 24));
        for flags in ["", "--load map=in.npy"] {
            let capture = app
                .run(&format!("{flags} --dump map=out.npy"))
                .capture(&["Out.bin"]);
            assert_eq!(capture.floats("Out"), wanted, "{ty} {keys} {flags}");
            assert_eq!(
                app.read("out.npy"),
                app.read("in.npy"),
                "{ty} {keys} {flags}"
            );
        }
    }
}

#[test]
fn numbers_are_converted_to_the_format_or_refused() {
    let head = "#pragma TEXTURE map size=2x1 format=rgba8;\nuniform sampler2D map;";
    let app = probing(head, "texelFetch(map, ivec2(1, 0), 0)")
        .file("bytes.npy", npy("'|u1'", "(1, 2, 3)", &[1, 2, 3, 4, 5, 6]))
        .file(
            "unit.npy",
            floats("(1, 2, 4)", [0.0, 0.2, 0.4, 1.0].repeat(2)),
        )
        .file(
            "over.npy",
            floats("(1, 2, 3)", [0.0, 0.0, 0.0, 0.0, 1.5, 0.0]),
        )
        .file("tall.npy", floats("(2, 1, 4)", [0.0; 8]))
        .file("raw.bin", [9; 8]);
    let texels = |file| app.run(&format!("--load map={file}")).bytes("map");
    assert_eq!(texels("bytes.npy"), [1, 2, 3, 255, 4, 5, 6, 255]);
    assert_eq!(texels("unit.npy"), [0, 51, 102, 255].repeat(2));
    assert_eq!(texels("raw.bin"), [9; 8]);
    for (file, why) in [
        (
            "over.npy",
            "row 1, column 2, counted from 1: 1.5 does not fit",
        ),
        ("tall.npy", "shape is (2, 1, 4), but `map` is (1, 2, 4)"),
        ("app.glsl", "`map` takes 8"),
    ] {
        app.run(&format!("--load map={file}"))
            .fails(1)
            .assert_says(why);
    }
}

#[test]
fn only_a_texture_that_its_file_sizes_takes_the_size_of_another() {
    let with = |keys| {
        let head = format!("#pragma TEXTURE map {keys};\nuniform sampler2D map;");
        probing(&head, SIZE_AND_CORNER)
            .file("small.png", flag(2, 2, ImageFormat::Png))
            .file("large.png", flag(6, 4, ImageFormat::Png))
    };
    let probe = |app: &App| app.run("--load map=large.png").floats("Out");
    assert_eq!(probe(&with("file=\"small.png\"")), [6.0, 4.0, 0.0, 1.0]);
    assert_eq!(probe(&with("size=3x8")), [3.0, 8.0, 0.0, 1.0]);
    assert_eq!(probe(&with("size=3x8 flip=off")), [3.0, 8.0, 1.0, 0.0]);
}

#[test]
fn mipmaps_and_a_sampled_target_start_from_the_loaded_texels() {
    let app = probing(
        "#pragma TEXTURE map size=2x2 format=r32f filter=mipmap;
        #pragma TEXTURE own size=2x2 format=r32f;
        uniform sampler2D map, own;
        #ifdef PROGRAM_add
        #pragma PARAM TARGET own;
        #ifdef FRAGMENT_SHADER
        out float sum;
        void main() { sum = texelFetch(own, ivec2(gl_FragCoord.xy), 0).r + 10; }
        #endif
        #endif",
        "texelFetch(map, ivec2(0), 1)",
    );
    app.write("in.npy", ramp("(2, 2)", 4));
    let run = app.run("--load map=in.npy --load own=in.npy");
    let capture = run.capture(&["Out.bin", "own.bin"]);
    assert_eq!(capture.floats("Out")[0], 1.5);
    assert_eq!(capture.floats("own"), [12.0, 13.0, 10.0, 11.0]);
}

#[test]
fn under_glslc_run_a_file_is_all_that_a_texture_needs() {
    let whole = npy("'<i8'", "(1, 2)", &[(-3i64).to_le_bytes(), [0; 8]].concat());
    let deep = "vec4(textureSize(map, 0), texelFetch(map, ivec3(0, 0, 1), 0).r)";
    for (ty, probe, name, file, wanted) in [
        (
            "sampler2D",
            SIZE_AND_CORNER,
            "in.bmp",
            flag(6, 4, ImageFormat::Bmp),
            "6.0,4.0,0.0,1.0",
        ),
        (
            "isampler2D",
            SIZE_AND_CORNER,
            "in.npy",
            whole,
            "2.0,1.0,-3.0,0.0",
        ),
        (
            "sampler3D",
            deep,
            "in.npy",
            ramp("(2, 4, 3)", 24),
            "3.0,4.0,2.0,21.0",
        ),
    ] {
        let app = probing(&format!("uniform {ty} map;"), probe).file(name, file);
        let run = app
            .compile("run")
            .args("--headless --deny-warnings --dump Out=csv:- --load");
        run.arg(format!("map={name}"))
            .succeeds()
            .assert_prints(wanted);
    }
    let app = probing(
        "#pragma TEXTURE map size=2x2;\nuniform sampler2D map;",
        SIZE_AND_CORNER,
    );
    app.write("in.bmp", flag(2, 2, ImageFormat::Bmp));
    app.run("--load map=in.bmp")
        .fails(1)
        .assert_says("use `glslc run`");
}

#[test]
fn one_plan_of_the_fft_transforms_fields_of_any_size() {
    let (app, random) = (App::example("fft"), Random::new(1));
    for (width, height, driver) in [(16, 8, Driver::Llvmpipe), (15, 14, Driver::Zink)] {
        let field =
            Vec::from_iter((0..width * height).map(|_| random.below(200) as f64 / 100.0 - 1.0));
        let data = Vec::from_iter(field.iter().flat_map(|value| value.to_le_bytes()));
        app.write(
            "in.npy",
            npy("'<f8'", &format!("({height}, {width})"), &data),
        );
        let flags = format!("--size {width}x{height} --load field=in.npy --dump spectrum=out.npy");
        app.run(&flags).on(driver).succeeds();

        let header = floats(&format!("({height}, {width}, 2)"), []);
        let out = app.read("out.npy");
        let found = out.strip_prefix(&header[..]).unwrap().as_chunks().0;
        assert_eq!(found.len(), 2 * field.len());
        for (index, &bytes) in found.iter().enumerate() {
            let (wave, part) = (index / 2, [f64::cos, f64::sin][index % 2]);
            let term = |(at, value): (usize, &f64)| {
                let across = (at % width * (wave % width)) as f64 / width as f64;
                let down = (at / width * (wave / width)) as f64 / height as f64;
                value * part(-TAU * (across + down))
            };
            let wanted: f64 = field.iter().enumerate().map(term).sum();
            let found = f64::from(f32::from_le_bytes(bytes));
            assert!(
                (found - wanted).abs() < 1e-4,
                "{index}: {found}, not {wanted}"
            );
        }
    }
    app.run("--load field=in.npy")
        .fails(1)
        .assert_says("--size 15x14");

    let alone = app.run("--size 64x64").capture(&["spectrum.bin"]);
    assert!(alone.floats("spectrum").iter().all(|&value| value == 0.0));
    assert!(alone.picture().pixel(32, 32)[0] > 200 && alone.picture().pixel(0, 0)[0] < 60);
}
