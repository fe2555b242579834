//! Every kind and format of texture, and how each is sampled.

use super::short::*;
use glslc_plan::{Format, FormatClass};

#[test]
fn every_kind_is_written_as_an_image_and_read_through_a_sampler() {
    // The GLSL suffix, the keys, where to store, and the read of that place.
    let kinds = [
        ("1D", "size=4", "3", "texelFetch(@, 3, 0)"),
        (
            "2D",
            "size=4x2",
            "ivec2(3, 1)",
            "texelFetch(@, ivec2(3, 1), 0)",
        ),
        (
            "3D",
            "size=4x2x3",
            "ivec3(3, 1, 2)",
            "texelFetch(@, ivec3(3, 1, 2), 0)",
        ),
        (
            "Cube",
            "size=1x1",
            "ivec3(0, 0, 3)",
            "texture(@, vec3(0, -1, 0))",
        ),
        (
            "1DArray",
            "size=4x3",
            "ivec2(3, 2)",
            "texelFetch(@, ivec2(3, 2), 0)",
        ),
        (
            "2DArray",
            "size=4x2x3",
            "ivec3(3, 1, 2)",
            "texelFetch(@, ivec3(3, 1, 2), 0)",
        ),
        (
            "CubeArray",
            "size=1x1x2",
            "ivec3(0, 0, 9)",
            "texture(@, vec4(0, -1, 0, 1))",
        ),
        (
            "2DRect",
            "size=4x2",
            "ivec2(3, 1)",
            "texelFetch(@, ivec2(3, 1))",
        ),
        ("Buffer", "size=4", "3", "texelFetch(@, 3)"),
        (
            "2DMS",
            "size=4x2 samples=4",
            "ivec2(3, 1), 2",
            "texelFetch(@, ivec2(3, 1), 2)",
        ),
        (
            "2DMSArray",
            "size=4x2x3 samples=4",
            "ivec3(3, 1, 2), 2",
            "texelFetch(@, ivec3(3, 1, 2), 2)",
        ),
    ];
    for (prefix, format) in [("", "r32f"), ("i", "r32i"), ("u", "r32ui")] {
        let mut parts = vec![results(1..=kinds.len() as u32)];
        for (at, (kind, keys, place, read)) in kinds.iter().enumerate() {
            let (name, read) = (format!("t{at}"), read.replace('@', &format!("t{at}")));
            parts.push(format!("#pragma TEXTURE {name} {keys} filter=nearest;"));
            parts.push(compute(
                "",
                &format!("layout({format}) uniform {prefix}image{kind} {name};"),
                &format!("imageStore({name}, {place}, {prefix}vec4({at} + 1));"),
            ));
            parts.push(compute(
                "",
                &format!("uniform {prefix}sampler{kind} {name};"),
                &format!("result[{at}] = uint({read}.x);"),
            ));
        }
        check(&Vec::from_iter(parts.iter().map(String::as_str)));
    }
}

#[test]
fn every_colour_format_is_drawn_into_and_holds_its_channels() {
    let formats: Vec<_> = Format::ALL
        .iter()
        .filter(|format| !format.is_depth())
        .collect();
    assert_eq!(formats.len(), 39 + 1, "GLSL's image formats, and sRGB");
    let (mut parts, mut wanted) = (Vec::new(), Vec::new());
    for group in formats.chunks(8) {
        let (mut names, mut outputs, mut writes, mut samplers, mut reads) =
            <(String, String, String, String, String)>::default();
        for (location, format) in group.iter().enumerate() {
            let (name, info) = (format!("t_{}", format.info().name), format.info());
            // Each value reads back as 3 after scaling, and only from a format of its class.
            let (prefix, value, scale) = match info.class {
                FormatClass::Int => ("i", "-3", "-1.0"),
                FormatClass::Uint => ("u", "3", "1.0"),
                FormatClass::Float => ("", "6", "0.5"),
                FormatClass::Snorm => ("", "0.5", "6.0"),
                _ => ("", "7", "3.0"),
            };
            parts.push(format!(
                "#pragma TEXTURE {name} size=2x2 format={};",
                info.name
            ));
            names += &format!(" {name}");
            outputs += &format!("layout(location = {location}) out {prefix}vec4 o{location};");
            writes += &format!("o{location} = {prefix}vec4({value});");
            samplers += &format!("uniform {prefix}sampler2D {name};");
            reads += &format!(
                "result[{}] = uint(dot(vec4(equal(round(texture({name}, vec2(0.5)) * {scale}), vec4(3))).rgb, vec3(1)));",
                wanted.len()
            );
            let letters = info.name.trim_start_matches('s').replace("11f_", "");
            wanted.push(
                ["r", "rg", "rgb"]
                    .iter()
                    .filter(|start| letters.starts_with(**start))
                    .count() as u32,
            );
        }
        parts.push(program(
            &format!("TARGET{names}"),
            &[("FRAGMENT", &format!("{outputs} void main() {{ {writes} }}"))],
        ));
        parts.push(compute("", &samplers, &reads));
    }
    parts.push(results(wanted));
    check(&Vec::from_iter(parts.iter().map(String::as_str)));
}

#[test]
fn an_srgb_target_stores_encoded_values_and_reads_back_linear() {
    let app = app(&[
        "#pragma TEXTURE t format=srgb8_alpha8;",
        &fill("TARGET t", "", "vec4(0.5)"),
        &fill("", "uniform sampler2D t;", "texture(t, vec2(0.5))"),
    ]);
    let capture = app.run("").capture(&["t.bin"]);
    assert!(capture.bytes("t")[0].abs_diff(188) <= 1);
    capture.picture().assert_filled([128; 3]);
}

#[test]
fn filters_and_wraps() {
    // Two texels, 0 and 100, read at these places.
    let cases = [
        ("", 0.5, 50),
        ("filter=nearest", 0.55, 100),
        ("", 1.25, 0),
        ("wrap=clamp", 1.75, 100),
        ("wrap=mirror", 1.25, 100),
        ("wrap=mirror", 1.75, 0),
    ];
    let mut parts = vec![results(cases.map(|(.., value)| value))];
    for (at, (keys, u, _)) in cases.iter().enumerate() {
        parts.push(format!(
            "#pragma TEXTURE t{at} size=2x1 format=r32f {keys};"
        ));
        parts.push(fill(
            &format!("TARGET t{at}"),
            "",
            "vec4(100 * floor(gl_FragCoord.x))",
        ));
        parts.push(compute(
            "",
            &format!("uniform sampler2D t{at};"),
            &format!("result[{at}] = uint(round(texture(t{at}, vec2({u}, 0.5)).x));"),
        ));
    }
    check(&Vec::from_iter(parts.iter().map(String::as_str)));
}

#[test]
fn mipmaps_are_remade_between_a_write_and_the_next_read() {
    let mean = |at| {
        compute(
            "",
            "uniform sampler2D t;",
            &format!("result[{at}] = uint(round(textureLod(t, vec2(0.5), 2).x));"),
        )
    };
    check(&[
        "#pragma TEXTURE t size=4x4 format=r32f filter=mipmap;",
        &mean(0),
        &fill(
            "TARGET t",
            "",
            "vec4(gl_FragCoord.x < 1 ? 40 * (engineBuffer.frame + 1) : 0)",
        ),
        &mean(1),
        &compute(
            "",
            "layout(r32f) uniform image2D t;",
            "imageStore(t, ivec2(3), vec4(160));",
        ),
        &mean(2),
        "//! run --frames 2\n//! buffer Out u32 = 20 20 30",
    ]);
}

#[test]
fn signed_and_depth_textures_have_mipmaps_too() {
    let quarter = "void main() { gl_FragDepth = float(gl_FragCoord.x < 1); }";
    check(&[
        "#pragma TEXTURE s size=4x4 format=r16_snorm filter=mipmap;\n#pragma TEXTURE d size=4x4 format=depth32f filter=mipmap;",
        &fill("TARGET s", "", "vec4(gl_FragCoord.x < 1)"),
        &program(
            "DEPTH_TARGET d; DEPTH_TEST always",
            &[("FRAGMENT", quarter)],
        ),
        &compute(
            "",
            "uniform sampler2D s, d;",
            "result[0] = uint(round(100 * textureLod(s, vec2(0.5), 2).x));
            result[1] = uint(round(100 * textureLod(d, vec2(0.5), 2).x));",
        ),
        "//! buffer Out u32 = 25 25",
    ]);
}

#[test]
fn each_element_of_an_array_is_a_texture() {
    check(&[
        "#pragma TEXTURE layers size=2x2 format=r32f;",
        &compute(
            "",
            "layout(r32f) uniform image2D layers[3];",
            "for (int i = 0; i < 3; i++) imageStore(layers[i], ivec2(0), vec4(i + 1));",
        ),
        &fill("TARGET layers[1]", "", "vec4(9)"),
        &compute(
            "",
            "uniform sampler2D layers[3];",
            "for (int i = 0; i < 3; i++) result[i] = uint(texelFetch(layers[i], ivec2(0), 0).x);",
        ),
        "//! buffer Out u32 = 1 9 3",
    ]);
}
